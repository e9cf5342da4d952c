package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/uart"
)

func emulateLineCommand() *cobra.Command {
	var e emulation
	var baud, format string
	cmd := &cobra.Command{
		Use:   "line --pty A --pty B",
		Short: "A null-modem cable with real timing and faults",
		Long: `This is a cable between two programs, on which each character takes its time.
Its wires are a-to-b and b-to-a. A check bit that fits in the byte is carried as it is sent.
Each end's DTR is the other's DSR and DCD, and its RTS the other's CTS.`,
		Example: `  carrel emulate line --pty /tmp/a --pty /tmp/b --baud 110 --format 8N2 \
    --fault 'a-to-b flip 3 after 10'`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			frame, err := bridge.Reframe(bridge.Plain(9600), baud, format)
			if err != nil {
				return usagef("%w", err)
			}
			if _, err := e.params(nil); err != nil {
				return err
			}
			e.buildLine(frame)
			return e.run(cmd, "A line of "+bridge.Describe(frame))
		},
	}
	cmd.Flags().StringVar(&baud, "baud", "9600", "the `rate`, such as 134.5")
	cmd.Flags().StringVar(&format, "format", "8N1", "data `bits`, parity and stop bits")
	e.addFlags(cmd)
	return cmd
}

func (e *emulation) buildLine(frame bus.Frame) {
	wireFrame := frame
	if frame.Parity != bus.NoParity && frame.Data < 8 { // a cable checks nothing
		wireFrame.Data, wireFrame.Parity = frame.Data+1, bus.NoParity
	}
	ab, ba := e.bus.NewSerial("a-to-b", wireFrame), e.bus.NewSerial("b-to-a", wireFrame)
	ab.Decode = func(v uint64) string { return fmt.Sprintf("%+q", string([]byte{byte(v)})) }
	ba.Decode = ab.Decode
	a, b := uart.New(e.bus, ab, ba, nil), uart.New(e.bus, ba, ab, nil)
	if e.lockstep {
		a.SetFormat(uart.FormatOf(frame))
		b.SetFormat(uart.FormatOf(frame))
	}
	if len(e.servers) > 0 || e.lockstep { // no other kind of end has modem lines
		aDTR, aRTS := e.bus.NewContact("a.dtr", 0), e.bus.NewContact("a.rts", 0)
		bDTR, bRTS := e.bus.NewContact("b.dtr", 0), e.bus.NewContact("b.rts", 0)
		a.Connect(uart.Modem{DTR: aDTR, RTS: aRTS, DSR: bDTR, DCD: bDTR, CTS: bRTS})
		b.Connect(uart.Modem{DTR: bDTR, RTS: bRTS, DSR: aDTR, DCD: aDTR, CTS: aRTS})
	}
	e.device = models.Nothing(e.bus, "a cable")
	e.ends, e.wires = []*uart.Port{a, b}, []*bus.Wire{&ab.Wire, &ba.Wire}
}
