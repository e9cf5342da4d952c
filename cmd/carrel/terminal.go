package main

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
)

// A terminalModel is a terminal that can stand alone, without a rig.
type terminalModel struct {
	name     string
	sections []param.Section
	// build makes the terminal, and joins its line to the host.
	build func(h *host, model string, chosen param.Set) (devices.Terminal, error)
}

var terminalModels = []terminalModel{
	selectricModel("ibm2741"), selectricModel("ibm1050"),
	teletypeModel(teletype.Model33), teletypeModel(teletype.Model35), teletypeModel(teletype.Model37),
	{name: "plato4", sections: plato.Sections(), build: buildPlato},
	{name: "plato5", sections: plato.Sections(), build: buildPlato},
}

type terminalFlags struct {
	benchFlags
	connect, port, replay string
	code                  string
	fullDuplex            bool
	quiet                 time.Duration
}

func terminalCommand() *cobra.Command {
	var f terminalFlags
	var names []string
	for _, m := range terminalModels {
		names = append(names, m.name)
	}
	cmd := &cobra.Command{
		Use:   "terminal MODEL",
		Short: "Run one emulated terminal on another host",
		Long: `Terminal runs one terminal without a rig. The models are ` + strings.Join(names, ", ") + `.

Esc is the attention or break key, and Ctrl-C leaves. When standard input is not a terminal, each
line is typed once the host has been quiet for a while, and the run ends after the last.

With --replay it prints or draws a recording of a host's output.

A PLATO terminal has the keys of "carrel run". Whether its host uses the classic framing or the
ASCII protocol is told from the first bytes, unless --code says.`,
		Example: "  carrel terminal ibm2741 --connect 127.0.0.1:7094\n  carrel terminal tty33 --port /dev/ttyUSB0 --full-duplex\n" +
			"  carrel terminal plato5 --connect 127.0.0.1:5004\n  carrel terminal plato5 --replay page.bin --speed max --screenshot page.png",
		Args:      cobra.ExactArgs(1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			i := slices.Index(names, strings.ToLower(args[0]))
			if i < 0 {
				return usagef("no terminal %q: want one of %s", args[0], strings.Join(names, ", "))
			}
			return f.run(cmd, terminalModels[i])
		},
	}
	fs := cmd.Flags()
	f.Speed = 1
	fs.StringVar(&f.connect, "connect", "", "call a host at `HOST:PORT`")
	fs.StringVar(&f.port, "port", "", "use a serial port, as `PATH[,baud=N][,format=7E1]`")
	fs.StringVar(&f.replay, "replay", "", "take a host's output from a `file`")
	fs.StringVar(&f.code, "code", "", "what the host of a 2741 or a PLATO speaks: ascii, or the terminal's `own` (default for a 2741: own with --port)")
	fs.BoolVar(&f.fullDuplex, "full-duplex", false, "leave it to a Teletype's host to echo")
	fs.DurationVar(&f.quiet, "quiet", time.Second, "how long the host must be silent before a piped line is typed")
	fs.StringVar(&f.Screenshot, "screenshot", "", "save a picture to a .png `file` at exit")
	fs.Var(&f.Speed, "speed", "times the period's pace, or max")
	f.add(fs)
	cmd.MarkFlagsOneRequired("connect", "port", "replay")
	cmd.MarkFlagsMutuallyExclusive("connect", "port", "replay")
	return cmd
}

func (f *terminalFlags) run(cmd *cobra.Command, model terminalModel) error {
	chosen, err := f.params(model.sections)
	if err != nil {
		return err
	}
	h := &host{terminalFlags: f, bus: bus.New(1, time.Now()), notice: noticesTo(cmd)}
	defer h.bus.Close()
	if f.replay != "" {
		h.unread, err = os.ReadFile(f.replay)
		if err != nil {
			return err
		}
	}
	return f.traced(h.bus, func() (err error) {
		defer func() { err = errors.Join(err, h.close()) }()
		h.terminal, err = model.build(h, model.name, chosen)
		if err != nil {
			return err
		}
		in, out := asTerminal(cmd.InOrStdin()), asTerminal(cmd.OutOrStdout())
		switch panel, isPlato := h.terminal.(*plato.Terminal); {
		case in == nil || out == nil:
			err = h.pipe(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		case isPlato:
			err = h.sitAtPlato(cmd.Context(), panel, in, out)
		default:
			err = h.sitAt(cmd.Context(), in, out)
		}
		return errors.Join(err, f.photograph(h.terminal))
	})
}

func (f *terminalFlags) photograph(terminal devices.Terminal) error {
	if f.Screenshot == "" {
		return nil
	}
	var picture image.Image
	switch t := terminal.(type) {
	case devices.Picture:
		picture = t.Image()
	case devices.Printer:
		picture = t.Paper().Image()
	}
	var buf bytes.Buffer
	if err := png.Encode(&buf, picture); err != nil {
		return err
	}
	return os.WriteFile(f.Screenshot, buf.Bytes(), 0o644)
}
