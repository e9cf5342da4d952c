package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/cmd/carrel/internal/showpanel"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/store"
)

type projectorFlags struct {
	benchFlags
	kind, port            string
	address, tray, shadow string // options of the wiring
}

func projectorCommand() *cobra.Command {
	f := &projectorFlags{}
	cmd := &cobra.Command{
		Use:   "projector",
		Short: "Drive real slide projectors, or rehearse a show",
		Long: `Projector gives one order to a real projector and waits until it is carried out, or plays a show.
The kinds are:

  ektapro  Kodak's P-Com on a serial port; also a Carousel behind Carrel's controller firmware
  gpio     a Carousel's contacts on relays at GPIO pins: --port FORWARD+REVERSE[,lamp=PIN][,active=low]
  relay    the same on the DTR (forward) and RTS (reverse) lines of a serial port

Ctrl-C turns the lamp off and opens every contact.`,
		Example: "  carrel projector --kind ektapro --port /dev/ttyUSB0 goto 12\n" +
			"  carrel projector --kind gpio --port GPIO17+GPIO27 show 1-40 --each 8s",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return usagef("want a verb: %s", verbsOf(cmd)) },
	}
	fs := cmd.PersistentFlags()
	fs.StringVar(&f.kind, "kind", "", "ektapro (the default), gpio or relay")
	fs.StringVar(&f.port, "port", "", "the port or pins, as `PATH[,option=value]`")
	fs.StringVar(&f.Data, "data", "", "the `directory` that keeps trays' positions, shows' places and lamp hours")
	fs.StringVar(&f.address, "address", "",
		"an Ektapro's `address`, 0 (the default) to 15, or a projector's name; several, as 0,1; or all")
	fs.StringVar(&f.tray, "tray", "", "the `size` of a Carousel's tray: 80 (the default) or 140")
	fs.StringVar(&f.shadow, "shadow", "", "compare an Ektapro with the model, and keep its timings in this `file`")
	fs.StringArrayVar(&f.Attach, "attach", nil, "name a projector, as `NAME=KIND:PATH[,option=value]`")
	f.add(fs)
	for _, v := range projectorVerbs {
		cmd.AddCommand(f.verbCommand(v))
	}
	cmd.AddCommand(f.showCommand())
	cmd.AddCommand(f.remoteCommands()...)
	return cmd
}

func verbsOf(cmd *cobra.Command) string {
	var names []string
	for _, c := range cmd.Commands() {
		names = append(names, c.Name())
	}
	return strings.Join(names, ", ")
}

// withOperator gives a job an operator that has the flags' parameters, memory
// and trace. If the job is interrupted, its projectors are parked.
func (f *projectorFlags) withOperator(c projection.Config, job func(*projection.Operator) error) (err error) {
	c.Params, err = f.params(projection.Sections())
	if err != nil {
		return err
	}
	if f.Data == "" {
		f.Data, err = store.DefaultDir()
		if err != nil {
			return err
		}
	}
	c.Carousel = param.Get(c.Params, "carousel", carousel.DefaultParams())
	c.Memory = store.Dir(filepath.Join(f.Data, projection.Folder), interp.DefaultLimits())
	op, err := projection.New(c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, op.Close()) }()
	return f.traced(op.Bus, func() error {
		err := job(op)
		if errors.Is(err, context.Canceled) {
			op.Park()
			return nil
		}
		return err
	})
}

// A projectorSession is a person at the command line, with one projector.
type projectorSession struct {
	*projection.Projector
	ctx      context.Context
	out      io.Writer
	operator *projection.Operator
}

// operate does a job with each projector that the flags name, one after another.
// If a show has the port, the verb goes to the show instead.
func (f *projectorFlags) operate(cmd *cobra.Command, kinds []string, job func(*projectorSession) error) error {
	if slices.Contains([]string{"status", "next", "prev"}, cmd.Name()) {
		ports, err := f.showPorts()
		if err != nil {
			return err
		}
		if port := portWithShow(cmd.Context(), ports); port != "" {
			return passToShow(cmd, port, "")
		}
	}
	parts, err := f.parts(cmd.Name() == "status")
	if err != nil {
		return err
	}
	var errs []error
	for _, part := range parts {
		if len(parts) > 1 {
			fmt.Fprintf(cmd.OutOrStdout(), "projector %s:\n", part.Name)
		}
		if kinds != nil && !slices.Contains(kinds, part.Plan.Kind) {
			return usagef("%s is only for the kind %s", cmd.Name(), strings.Join(kinds, " or "))
		}
		errs = append(errs, f.operateOne(cmd, part, job))
	}
	return errors.Join(errs...)
}

func (f *projectorFlags) operateOne(cmd *cobra.Command, part projection.Part, job func(*projectorSession) error) error {
	if showpanel.Running(cmd.Context(), part.Plan.Path) {
		return passToShow(cmd, part.Plan.Path, part.Plan.Key())
	}
	return f.withOperator(projection.Config{Notice: noticesTo(cmd)}, func(op *projection.Operator) error {
		projector, err := op.Connect(mainProjector, part.Plan)
		if err != nil {
			return err
		}
		return job(&projectorSession{projector, cmd.Context(), cmd.OutOrStdout(), op})
	})
}

// wait runs until the orders are carried out, and returns any fault.
func (o *projectorSession) wait() error {
	if err := o.operator.Run(o.ctx, o.operator.Idle); err != nil {
		return err
	}
	if fault := o.Status().Fault; fault != "" {
		return fmt.Errorf("%s: %s", o.Plan.Path, fault)
	}
	return nil
}

// where says where the tray is, and how well that is known.
func where(p *projection.Projector, s carousel.Status) string {
	switch {
	case !p.Plan.Answers():
		return "sent to every projector; none answers such an order"
	case !s.Sure:
		return fmt.Sprintf("slot %d, unconfirmed", s.Slot)
	case s.Empty:
		return fmt.Sprintf("slot %d, empty", s.Slot)
	case p.Stepper != nil:
		return fmt.Sprintf("slide %d, by count", s.Slot)
	}
	return fmt.Sprint("slide ", s.Slot)
}
