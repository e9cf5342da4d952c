package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
)

type projectorFlags struct {
	benchFlags
	kind, port string
	options    map[string]*string // flags that are options of the wiring
}

func projectorCommand() *cobra.Command {
	f := &projectorFlags{}
	cmd := &cobra.Command{
		Use:   "projector",
		Short: "Drive a real slide projector",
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
	fs.StringVar(&f.Data, "data", "", "the `directory` where a tray's position and a show's place are kept")
	f.options = map[string]*string{
		"address": fs.String("address", "", "an Ektapro's `address`: 0 (the default) to 15, or all"),
		"tray":    fs.String("tray", "", "the `size` of a Carousel's tray: 80 (the default) or 140"),
		"shadow":  fs.String("shadow", "", "compare an Ektapro with the model, and write its timings to this `file`"),
	}
	f.add(fs)
	for _, v := range projectorVerbs {
		cmd.AddCommand(f.verbCommand(v))
	}
	cmd.AddCommand(f.showCommand())
	return cmd
}

func verbsOf(cmd *cobra.Command) string {
	var names []string
	for _, c := range cmd.Commands() {
		names = append(names, c.Name())
	}
	return strings.Join(names, ", ")
}

// plan takes the wiring from the flags, or else from the config file.
func (f *projectorFlags) plan() (projection.Plan, error) {
	wiring := cmp.Or(f.kind, "ektapro") + ":" + f.port
	if f.port == "" {
		wiring = ""
		for _, a := range f.Attach {
			if text, ok := strings.CutPrefix(a, "projector="); ok {
				wiring = text
			}
		}
	}
	if wiring == "" {
		return projection.Plan{}, errors.New("want --port, or a --config file that has [attach.projector]")
	}
	spec, err := bridge.ParseSpec(wiring)
	if err != nil {
		return projection.Plan{}, err
	}
	spec.Kind = cmp.Or(strings.ToLower(f.kind), spec.Kind)
	for name, value := range f.options {
		if *value != "" {
			spec.Options[name] = *value
		}
	}
	return projection.Parse(spec)
}

// A projectorSession is a person at the command line, with one projector.
type projectorSession struct {
	*projection.Projector
	ctx      context.Context
	out      io.Writer
	operator *projection.Operator
	plan     projection.Plan
}

// operate connects the projector and does a job. If that is interrupted, the
// projector is parked.
func (f *projectorFlags) operate(cmd *cobra.Command, kinds []string, job func(*projectorSession) error) (err error) {
	o := &projectorSession{ctx: cmd.Context(), out: cmd.OutOrStdout()}
	o.plan, err = f.plan()
	if err != nil {
		return &rigs.UsageError{Err: err}
	} else if kinds != nil && !slices.Contains(kinds, o.plan.Kind) {
		return usagef("%s is only for the kind %s", cmd.Name(), strings.Join(kinds, " or "))
	}
	c := projection.Config{Notice: noticesTo(cmd)}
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
	o.operator, err = projection.New(c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.operator.Close()) }()
	return f.traced(o.operator.Bus, func() (err error) {
		o.Projector, err = o.operator.Connect("projector", o.plan)
		if err != nil {
			return err
		}
		err = job(o)
		if errors.Is(err, context.Canceled) {
			o.operator.Park()
			return nil
		}
		return err
	})
}

// wait runs until the orders are carried out, and returns any fault.
func (o *projectorSession) wait() error {
	if err := o.operator.Run(o.ctx, o.operator.Idle); err != nil {
		return err
	}
	if fault := o.Status().Fault; fault != "" {
		return fmt.Errorf("%s: %s", o.plan.Path, fault)
	}
	return nil
}

// where says where the tray is, and how well that is known.
func (o *projectorSession) where(s carousel.Status) string {
	switch {
	case !o.plan.Answers():
		return "sent to every projector; none answers such an order"
	case !s.Sure:
		return fmt.Sprintf("slot %d, unconfirmed", s.Slot)
	case s.Empty:
		return fmt.Sprintf("slot %d, empty", s.Slot)
	case o.Stepper != nil:
		return fmt.Sprintf("slide %d, by count", s.Slot)
	}
	return fmt.Sprint("slide ", s.Slot)
}
