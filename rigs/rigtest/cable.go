package rigtest

import (
	"io/fs"
	"syscall"

	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/uart"
)

// These methods of a Port are for the test, and not for the driver. They act on
// the hardware, so they work on a port that has been closed too.

// Unplug pulls the serial cable out of the device. As with a real one, no call
// fails: nothing crosses, and every modem line is off at its far end.
func (p *Port) Unplug() { p.bench.do(func() { p.line.SetPlugged(false) }) }

// Plug puts the cable back.
func (p *Port) Plug() { p.bench.do(func() { p.line.SetPlugged(true) }) }

// RemoveAdapter pulls a USB serial adapter out of the computer. The open port is
// dead for good: Read fails with [serial.PortClosed], and the rest with EIO.
func (p *Port) RemoveAdapter() {
	p.bench.do(func() {
		p.removed = true
		p.line.DiscardOutput()
		p.line.SetOutputs(false, false)
		if p.open != nil {
			p.open.orphan = true
			p.open = nil
		}
	})
}

// InsertAdapter puts the adapter back, so that [Port.Open] works again.
func (p *Port) InsertAdapter() { p.bench.do(func() { p.removed = false }) }

// Open stands in for [serial.Open], for a driver that opens its own port, or opens
// it again. It returns a new port on the same wires. It fails with
// [serial.PortBusy] while another is open, so close the one that the bench gave
// you first, and with ENOENT while the adapter is removed.
func (p *Port) Open(mode *serial.Mode) (serial.Port, error) {
	format, err := p.format(mode)
	if err != nil {
		return nil, err
	}
	lines := serial.ModemOutputBits{DTR: true, RTS: true}
	if mode.InitialStatusBits != nil {
		lines = *mode.InitialStatusBits
	}
	opened := &Port{socket: p.socket, timeout: serial.NoTimeout}
	p.bench.do(func() {
		switch {
		case p.removed || p.bench.ended():
			err = &fs.PathError{Op: "open", Path: p.name, Err: syscall.ENOENT}
		case p.open != nil:
			err = uart.PortError(serial.PortBusy)
		default:
			p.open = opened
			p.line.SetFormat(format)
			p.line.DiscardInput()
			p.line.SetOutputs(lines.DTR, lines.RTS)
		}
	})
	if err != nil {
		return nil, err
	}
	return opened, nil
}

// Modem is the contacts that a port's modem lines lead to. A line is on while its
// contact is closed, and one that is nil is not wired.
type Modem struct {
	DTR, RTS          *bus.Contact // the port works these
	CTS, DSR, DCD, RI *bus.Contact // and reads these
}

// ConnectModem wires the port's modem lines to a device of your own.
func (p *Port) ConnectModem(m Modem) { p.bench.do(func() { p.line.Connect(uart.Modem(m)) }) }

// LineErrors counts what has gone wrong with the characters that a port received.
type LineErrors struct{ Framing, Parity, Overrun, Breaks int }

// Errors returns the counts so far, which go.bug.st/serial has no way to report.
// The simpler ports of [NewBench] count nothing.
func (p *Port) Errors() (counts LineErrors) {
	p.bench.do(func() { counts = LineErrors(p.line.Errors()) })
	return counts
}
