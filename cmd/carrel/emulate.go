package main

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/param"
)

func emulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "emulate",
		Short: "Offer a timed model on a pseudo-terminal, for other people's software",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return usagef("want a device: %s", verbsOf(cmd)) },
	}
	cmd.AddCommand(emulateEktaproCommand(), emulateLineCommand())
	return cmd
}

// An emulation is a model with its wires led out to ports.
type emulation struct {
	benchFlags
	ptys, ports, faults []string
	control             bool

	bus     *bus.Bus
	wires   [2]*bus.Serial
	actions map[string]func() // besides faults
}

func (e *emulation) addFlags(cmd *cobra.Command) {
	fs := cmd.Flags()
	fs.StringArrayVar(&e.ptys, "pty", nil, "make a pseudo-terminal, and this symbolic `link` to it")
	fs.StringArrayVar(&e.ports, "port", nil, "use this `path` instead: a serial port, tcp:HOST:PORT or listen:PORT")
	fs.StringArrayVar(&e.faults, "fault", nil, "inject `'[WIRE] KIND ...'` at the start: drop, flip, delay or cut")
	fs.BoolVar(&e.control, "control", false, "read more faults from standard input, one a line")
	e.add(fs)
	e.bus = bus.New(1, time.Now())
}

// obey does an action, or injects a fault into one wire or both.
func (e *emulation) obey(line string) error {
	words, wires := strings.Fields(line), e.wires[:]
	if len(words) == 1 && e.actions[words[0]] != nil {
		e.actions[words[0]]()
		return nil
	}
	if i := slices.IndexFunc(wires, func(w *bus.Serial) bool { return len(words) > 0 && w.Name() == words[0] }); i >= 0 {
		words, wires = words[1:], wires[i:i+1]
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

// run opens one port for each end, which is a wire to it and a wire from it,
// and serves until an interrupt.
func (e *emulation) run(cmd *cobra.Command, what string, ends ...[2]*bus.Serial) error {
	var paths []string
	for _, link := range e.ptys {
		paths = append(paths, "pty:"+link)
	}
	paths = append(paths, e.ports...)
	if len(slices.Compact(slices.Clone(paths))) != len(ends) || len(paths) != len(ends) {
		return usagef("want %s", []string{"one --pty LINK, or --port", "--pty A --pty B, or --port for either"}[len(ends)-1])
	}
	for _, fault := range e.faults {
		if err := e.obey(fault); err != nil {
			return usagef("--fault %q: %w", fault, err)
		}
	}
	return e.traced(e.bus, func() (err error) {
		for i, path := range paths {
			frame, _ := ends[i][0].Frame()
			link := bridge.New(e.bus, path, bridge.Options{Frame: frame, Notice: noticesTo(cmd)})
			defer func() { err = errors.Join(err, link.Close()) }()
			link.Join(ends[i][0], ends[i][1])
			if err := link.Open(path); err != nil {
				return err
			}
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s is ready on %s. Ctrl-C ends it.\n", what, strings.Join(slices.Concat(e.ptys, e.ports), " and "))
		if e.control {
			go e.readControl(cmd)
		}
		return pace(cmd.Context(), e.bus, 1, nil)
	})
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

func emulateEktaproCommand() *cobra.Command {
	var e emulation
	var addresses []int
	var tray string
	cmd := &cobra.Command{
		Use:   "ektapro --pty LINK",
		Short: "A Kodak Ektapro 5020 that speaks P-Com",
		Long: `This is an Ektapro with a full tray. It prints each slide as it reaches the gate.
Its wires are down (to it) and up. Besides the faults of a wire, there are "jam", which catches
the next slide, and "power", which switches it off and on.`,
		Example: "  carrel emulate ektapro --pty /tmp/ektapro --fault 'up drop 3 after 30'",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if tray != "" {
				e.Set = append(e.Set, "carousel.tray="+tray)
			}
			params, err := e.params(projection.Sections())
			if err != nil {
				return err
			}
			down, up := e.bus.NewSerial("down", ektapro.Frame()), e.bus.NewSerial("up", ektapro.Frame())
			e.wires = [2]*bus.Serial{down, up}
			log := ektapro.NewLog(e.bus, "ektapro")
			var jams, resets []func()
			for i, address := range addresses {
				if address < 0 || address > 15 || slices.Contains(addresses[:i], address) {
					return usagef("--address %d: want different addresses from 0 to 15", address)
				}
				mechanism := carousel.New(e.bus, param.Get(params, "carousel", carousel.DefaultParams()), nil)
				mechanism.OnRest = func() { fmt.Fprintf(cmd.OutOrStdout(), "%d: slide %d\n", address, mechanism.State().Slot) }
				model := ektapro.NewModel(e.bus, param.Get(params, "ektapro", ektapro.DefaultParams()), address, mechanism, down, up)
				model.Log, jams, resets = log, append(jams, mechanism.Jam), append(resets, model.Reset)
			}
			e.actions = map[string]func(){"jam": each(jams), "power": each(resets)}
			return e.run(cmd, "An Ektapro", [2]*bus.Serial{up, down})
		},
	}
	cmd.Flags().IntSliceVar(&addresses, "address", []int{0}, "its `address`; several make a chain of projectors")
	cmd.Flags().StringVar(&tray, "tray", "", "the `size` of its tray: 80 (the default) or 140")
	e.addFlags(cmd)
	return cmd
}

func each(actions []func()) func() {
	return func() {
		for _, action := range actions {
			action()
		}
	}
}

func emulateLineCommand() *cobra.Command {
	var e emulation
	var baud, format string
	cmd := &cobra.Command{
		Use:   "line --pty A --pty B",
		Short: "A null-modem cable with real timing and faults",
		Long: `This is a cable between two pseudo-terminals, on which each character takes its time.
Its wires are a-to-b and b-to-a. A check bit that fits in the byte is carried as it is sent.`,
		Example: "  carrel emulate line --pty /tmp/a --pty /tmp/b --baud 110 --format 8N2 --fault 'a-to-b flip 3 after 10'",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			frame, err := bridge.Reframe(bridge.Plain(9600), baud, format)
			if err != nil {
				return usagef("%w", err)
			} else if _, err := e.params(nil); err != nil {
				return err
			}
			what := "A line of " + bridge.Describe(frame)
			if frame.Parity != bus.NoParity && frame.Data < 8 {
				frame.Data, frame.Parity = frame.Data+1, bus.NoParity
			}
			ab, ba := e.bus.NewSerial("a-to-b", frame), e.bus.NewSerial("b-to-a", frame)
			ab.Decode = func(v uint64) string { return fmt.Sprintf("%+q", string([]byte{byte(v)})) }
			e.wires, ba.Decode = [2]*bus.Serial{ab, ba}, ab.Decode
			return e.run(cmd, what, [2]*bus.Serial{ba, ab}, [2]*bus.Serial{ab, ba})
		},
	}
	cmd.Flags().StringVar(&baud, "baud", "9600", "the `rate`, such as 134.5")
	cmd.Flags().StringVar(&format, "format", "8N1", "data `bits`, parity and stop bits")
	e.addFlags(cmd)
	return cmd
}
