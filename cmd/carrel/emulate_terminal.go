package main

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/hardware/models"
)

func emulateTerminalCommand(m models.Model) *cobra.Command {
	var e emulation
	cmd := &cobra.Command{
		Use:   m.Name + " --pty LINK",
		Short: sentence(m.Title) + ", whose host is your program",
		Long: "This is " + m.Title + `. It prints what comes to be on its paper or screen.
Its wires are down (to it) and up. With --control, the lines "type TEXT" and "press KEY"
work its keyboard.`,
		Example: "  carrel emulate " + m.Name + " --pty /tmp/" + m.Name + " --control",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := e.build(m, models.Setup{}); err != nil {
				return err
			}
			switch terminal := e.device.Terminal.(type) {
			case devices.Printer:
				e.beforeSleep = terminal.Paper().Copy(e.out(cmd), &paper.Stream{}).Flush
			case devices.Screen:
				e.beforeSleep = e.screenPrinter(e.out(cmd), terminal)
			}
			return e.run(cmd, sentence(m.Title))
		},
	}
	cmd.Flags().BoolVar(&e.checkBit, "check-bit", false,
		"on a pseudo-terminal or socket, carry the check bit as one more data bit")
	e.addFlags(cmd)
	return cmd
}

// screenPrinter returns a function that prints the screen's text when it has
// changed and the line is at rest, or once a second while the line is busy.
func (e *emulation) screenPrinter(out io.Writer, screen devices.Screen) func() {
	var changes uint64
	var text string
	var printed time.Duration
	return func() {
		if screen.Changes() == changes || e.device.Down.Busy() && e.bus.Now() < printed+time.Second {
			return
		}
		changes, printed = screen.Changes(), e.bus.Now()
		if now := e.device.Text(); now != text {
			text = now
			fmt.Fprintf(out, "--- the screen at %v\n%s\n", printed.Round(time.Millisecond), text)
		}
	}
}
