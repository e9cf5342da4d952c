package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/cmd/carrel/internal/lockstep"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/traffic"
	"github.com/carrel/carrel/internal/uart"
	"github.com/carrel/carrel/rigs"
)

func emulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "emulate",
		Short: "Offer a timed model to other people's software",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return usagef("want a device: %s", verbsOf(cmd)) },
	}
	for _, m := range models.All() {
		switch {
		case !m.Serial:
		case m.Name == "ektapro":
			cmd.AddCommand(emulateEktaproCommand(m))
		case m.Name == "carousel":
			cmd.AddCommand(emulateCarouselCommand(m))
		default:
			cmd.AddCommand(emulateTerminalCommand(m))
		}
	}
	cmd.AddCommand(emulateLineCommand())
	return cmd
}

// An emulation is a model with its wires led out to other software.
type emulation struct {
	benchFlags
	ptys, ports, servers []string
	faults               []string
	control, lockstep    bool
	checkBit             bool

	bus    *bus.Bus
	device *models.Device
	ends   []*uart.Port // where the other software is
	wires  []*bus.Wire  // that a fault strikes if it names none
	// beforeSleep, if set, prints what the model has come to show.
	beforeSleep func()
}

func (e *emulation) addFlags(cmd *cobra.Command) {
	fs := cmd.Flags()
	fs.StringArrayVar(&e.ptys, "pty", nil, "make a pseudo-terminal, and this symbolic `link` to it")
	fs.StringArrayVar(&e.ports, "port", nil, "use this `path`: a serial port, tcp:HOST:PORT or listen:PORT")
	fs.StringArrayVar(&e.servers, "rfc2217", nil,
		"serve RFC 2217 at `HOST:PORT`, where the client's speed, format and modem lines count")
	fs.BoolVar(&e.lockstep, "lockstep", false, "answer lines of JSON on standard input, in exact virtual time")
	fs.StringArrayVar(&e.faults, "fault", nil, "inject `'[WIRE] KIND ...'` at the start: drop, flip, delay or cut")
	fs.BoolVar(&e.control, "control", false, "read faults, keys and actions from standard input, one a line")
	e.Speed = 1
	fs.Var(&e.Speed, "speed", "times the real device's pace, or max")
	e.add(fs)
	cmd.MarkFlagsMutuallyExclusive("lockstep", "control")
	cmd.MarkFlagsMutuallyExclusive("lockstep", "speed")
	e.bus = bus.New(1, time.Now())
}

// build puts a model on the bus, with --set in effect.
func (e *emulation) build(m models.Model, setup models.Setup) (err error) {
	setup.Params, err = e.params(m.Sections)
	if err != nil {
		return err
	}
	e.device = m.Build(e.bus, setup)
	e.ends = []*uart.Port{e.device.NewPort()}
	e.wires = []*bus.Wire{&e.device.Down.Wire, &e.device.Up.Wire}
	if e.device.Forward != nil {
		e.wires = []*bus.Wire{&e.device.Forward.Wire, &e.device.Reverse.Wire}
	}
	return nil
}

// out returns where to print what the model does. In lockstep, standard output is the protocol's.
func (e *emulation) out(cmd *cobra.Command) io.Writer {
	if e.lockstep {
		return io.Discard
	}
	return cmd.OutOrStdout()
}

// obey carries out a line of --control or --fault.
func (e *emulation) obey(line string) error {
	switch verb, rest, _ := strings.Cut(line, " "); {
	case verb == "type":
		return e.device.Type(rest)
	case verb == "press":
		return e.device.Press(strings.TrimSpace(rest))
	case e.device.Actions[strings.TrimSpace(line)] != nil:
		return e.device.Press(strings.TrimSpace(line))
	}
	return e.inject(strings.Fields(line))
}

// inject gives a fault to the wire that its first word names, or else to both.
func (e *emulation) inject(words []string) error {
	wires := e.wires
	if len(words) > 0 {
		if wire, err := e.device.Wire(words[0]); err == nil {
			words, wires = words[1:], []*bus.Wire{wire}
		}
	}
	fault, err := bus.ParseFault(words...)
	if err != nil {
		return fmt.Errorf("%w; the wires are %s and %s", err, e.wires[0].Name(), e.wires[1].Name())
	}
	for _, w := range wires {
		if err := w.Inject(fault); err != nil {
			return err
		}
	}
	return nil
}

// run serves the model, which what names, until an interrupt or the end of a lockstep's input.
func (e *emulation) run(cmd *cobra.Command, what string) error {
	if err := e.checkPlaces(); err != nil {
		return err
	}
	if !cmd.Flags().Changed("config") { // a config file serves a whole installation
		_, others := rigs.SplitSettings(e.Set, e.device.Sections)
		for _, setting := range others {
			noticesTo(cmd)("warning: --set " + setting + " is for another device, and changes nothing here")
		}
	}
	for _, fault := range e.faults {
		if err := e.obey(fault); err != nil {
			return usagef("--fault %q: %w", fault, err)
		}
	}
	defer func() {
		for _, in := range e.bus.Unstruck() {
			noticesTo(cmd)("warning: " + traffic.NeverStruck(in))
		}
	}()
	return e.traced(e.bus, func() error {
		if e.lockstep {
			return e.serveLockstep(cmd)
		}
		return e.serve(cmd, what)
	})
}

func (e *emulation) serve(cmd *cobra.Command, what string) (err error) {
	places, closeAll, err := e.connect(noticesTo(cmd))
	defer func() { err = errors.Join(err, closeAll()) }()
	if err != nil {
		return err
	}
	pacer, err := bus.NewPacer(e.bus, float64(e.Speed))
	if err != nil {
		return err
	}
	pacer.BeforeSleep = e.beforeSleep
	fmt.Fprintf(cmd.OutOrStdout(), "%s is ready on %s. Ctrl-C ends it.\n", what, strings.Join(places, " and "))
	if e.control {
		go e.readControl(cmd)
	}
	err = pacer.Run(cmd.Context(), nil)
	if errors.Is(err, context.Canceled) {
		err = nil
	}
	return errors.Join(err, pacer.Close())
}

func (e *emulation) readControl(cmd *cobra.Command) {
	for lines := bufio.NewScanner(cmd.InOrStdin()); lines.Scan(); {
		if line := strings.TrimSpace(lines.Text()); line != "" {
			e.bus.Post(func() {
				if err := e.obey(line); err != nil {
					noticesTo(cmd)(err.Error())
				}
			})
		}
	}
}

func (e *emulation) serveLockstep(cmd *cobra.Command) error {
	for _, port := range e.ends {
		port.SetOutputs(true, true) // as when a port is opened
	}
	bench := lockstep.Bench{
		Bus: e.bus, Ports: e.ends,
		Fault: e.obey, Type: e.device.Type, Press: e.device.Press, State: e.state,
	}
	return bench.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
}

// state returns what an onlooker sees of the model.
func (e *emulation) state() any {
	var state struct {
		*carousel.State                  // of the first projector
		Projectors      []carousel.State `json:"projectors,omitempty"`
		Text            *string          `json:"text,omitempty"`
	}
	for _, p := range e.device.Projectors {
		state.Projectors = append(state.Projectors, p.State())
		state.State = &state.Projectors[0]
	}
	if len(state.Projectors) == 1 {
		state.Projectors = nil
	}
	if e.device.Terminal != nil {
		state.Text = new(e.device.Text())
	}
	return state
}

// sentence returns a model's title as the start of a sentence.
func sentence(title string) string { return strings.ToUpper(title[:1]) + title[1:] }
