package rigtest

import (
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"go.bug.st/serial"
	"periph.io/x/conn/v3"

	"github.com/carrel/carrel/internal/uart"
)

// A Port is the computer's end of a model's serial line, as a [serial.Port] and
// a [conn.Conn]. It starts in the model's own format.
//
// It behaves as go.bug.st/serial does on Linux. A character takes the time of the
// port's own format, stop bits included, and in any other format than the model's
// each end hears what a UART would. A break is read as a zero byte, and so is a
// damaged character if the port has parity. Beyond 4,096 unread bytes, more are
// lost. A Read that times out returns 0 and no error, and one on a closed port a
// *[serial.PortError] with the code [serial.PortClosed].
//
// The ports that [NewBench] gives its Ektapro, Carousel and typewriters are
// simpler. Characters take the model's time, there is no mark or space parity,
// DTR and RTS start low, and after Close calls fail with [os.ErrClosed].
type Port struct {
	*socket
	timeout time.Duration
	closed  bool
	orphan  bool                    // its adapter was removed while it was open
	opening *serial.ModemOutputBits // DTR and RTS are set to these at the next call
}

// A socket is what outlasts the closing and opening of a port.
type socket struct {
	bench   *Bench
	name    string
	line    line
	stepped bool  // line is a steppedLine
	open    *Port // nil while it is closed
	removed bool
}

// A line is a port's hardware: a [uart.Port] or a steppedLine.
type line interface {
	SetFormat(uart.Format)
	Write(byte)
	Break(time.Duration)
	Queued() int
	Busy() bool
	DiscardOutput()
	Unread() int
	Read([]byte) int
	DiscardInput()
	Errors() uart.Errors
	SetPlugged(bool)
	Connect(uart.Modem)
	Outputs() (dtr, rts bool)
	SetOutputs(dtr, rts bool)
	Inputs() uart.Inputs
}

var (
	_ serial.Port = (*Port)(nil)
	_ conn.Conn   = (*Port)(nil)
)

const txTimeout = time.Second

func (b *Bench) newPort(name string, l line, opening *serial.ModemOutputBits) *Port {
	s := &socket{bench: b, name: name, line: l}
	s.open = &Port{socket: s, timeout: serial.NoTimeout, opening: opening}
	return s.open
}

// openPort returns a port that has just been opened, so that DTR and RTS are high.
func (b *Bench) openPort(name string, l line) *Port {
	l.SetOutputs(true, true)
	return b.newPort(name, l, nil)
}

func (p *Port) dead() bool { return p.closed || p.orphan || p.bench.ended() }

// deadError returns the error for a call on a port that is no longer open. Apart
// from Read, the library gives a bare errno on Linux and a PortError on Windows.
// This error matches either.
func (p *Port) deadError() error {
	switch {
	case p.stepped:
		return os.ErrClosed
	case p.orphan && !p.closed:
		return fmt.Errorf("%w: %w", uart.PortError(serial.PortClosed), syscall.EIO)
	}
	return fmt.Errorf("%w: %w (%w)", uart.PortError(serial.PortClosed), syscall.EBADF, os.ErrClosed)
}

// use calls f with the bench locked, unless the port is closed.
func (p *Port) use(f func() error) (err error) {
	p.bench.do(func() {
		if !p.dead() {
			if p.opening != nil {
				p.line.SetOutputs(p.opening.DTR, p.opening.RTS)
				p.opening = nil
			}
			err = f()
		}
		if p.dead() {
			err = p.deadError()
		}
	})
	return err
}

// await waits until ready, or until the port is closed.
func (p *Port) await(timeout time.Duration, ready func() bool) error {
	return p.bench.await(timeout, func() bool { return p.dead() || ready() })
}

// Read waits for at least one byte.
func (p *Port) Read(buf []byte) (n int, err error) {
	err = p.use(func() error {
		err := p.bench.await(p.timeout, p.readable)
		if !p.dead() {
			n = p.line.Read(buf)
		}
		return err
	})
	if closed, ok := errors.AsType[*serial.PortError](err); ok {
		return 0, closed // bare, as drivers assert its type
	}
	return n, err
}

func (p *Port) readable() bool { return p.line.Unread() > 0 || p.dead() }

// Write queues bytes, and waits only if thousands are queued already.
func (p *Port) Write(data []byte) (n int, err error) {
	err = p.use(func() error {
		hasRoom := func() bool { return p.line.Queued() < uart.Buffer }
		for ; n < len(data); n++ {
			if !hasRoom() {
				if err := p.await(-1, hasRoom); err != nil || p.dead() {
					return err
				}
			}
			p.line.Write(data[n])
		}
		return nil
	})
	return n, err
}

// Drain waits until all that was written has left.
func (p *Port) Drain() error {
	return p.use(func() error { return p.await(-1, func() bool { return !p.line.Busy() }) })
}

// Break holds the line at space for that long, once all that was written has
// left, and waits for the end of it.
func (p *Port) Break(d time.Duration) error {
	return p.use(func() error {
		p.line.Break(d)
		return p.await(-1, func() bool { return !p.line.Busy() })
	})
}

// SetMode sets the speed and format. It accepts 1.5 stop bits, as the library
// does on Windows, though not on Linux.
func (p *Port) SetMode(mode *serial.Mode) error {
	format, err := p.format(mode)
	if err != nil {
		return err
	}
	return p.use(func() error {
		p.line.SetFormat(format)
		return nil
	})
}

func (s *socket) format(mode *serial.Mode) (uart.Format, error) {
	format, err := uart.FromMode(*mode)
	if err == nil && s.stepped && (format.Parity == uart.Mark || format.Parity == uart.Space) {
		err = uart.PortError(serial.InvalidParity)
	}
	return format, err
}

// SetReadTimeout sets how long a Read may take, or [serial.NoTimeout].
func (p *Port) SetReadTimeout(t time.Duration) error {
	if t < 0 && t != serial.NoTimeout {
		return uart.PortError(serial.InvalidTimeoutValue)
	}
	return p.use(func() error {
		p.timeout = t
		return nil
	})
}

// ResetInputBuffer discards what has arrived.
func (p *Port) ResetInputBuffer() error { return p.change(p.line.DiscardInput) }

// ResetOutputBuffer discards what has not begun to leave.
func (p *Port) ResetOutputBuffer() error { return p.change(p.line.DiscardOutput) }

// change is use for something that cannot fail.
func (p *Port) change(f func()) error {
	return p.use(func() error {
		f()
		return nil
	})
}

// SetDTR sets the line.
func (p *Port) SetDTR(on bool) error {
	return p.change(func() {
		_, rts := p.line.Outputs()
		p.line.SetOutputs(on, rts)
	})
}

// SetRTS sets the line.
func (p *Port) SetRTS(on bool) error {
	return p.change(func() {
		dtr, _ := p.line.Outputs()
		p.line.SetOutputs(dtr, on)
	})
}

// GetModemStatusBits reads the lines from the device. On a [Live] bench a terminal
// holds CTS, DSR and DCD on. An Ektapro has data lines only. For a device of your
// own, see [Port.ConnectModem].
func (p *Port) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	var in uart.Inputs
	err := p.change(func() { in = p.line.Inputs() })
	return &serial.ModemStatusBits{CTS: in.CTS, DSR: in.DSR, RI: in.RI, DCD: in.DCD}, err
}

// Close drops DTR and RTS, and ends any call that is waiting. What has been
// written still leaves.
func (p *Port) Close() error {
	p.bench.do(func() {
		p.closed = true
		if p.open == p {
			p.open = nil
			p.line.SetOutputs(false, false)
		}
	})
	return nil
}

// String returns the model's name.
func (p *Port) String() string { return p.name }

// Duplex returns [conn.Half]: Tx reads after it has written.
func (p *Port) Duplex() conn.Duplex { return conn.Half }

// Tx sends w, and then fills r. It fails if a byte of that takes longer than the
// read timeout or, if there is none, a second.
func (p *Port) Tx(w, r []byte) error {
	if _, err := p.Write(w); err != nil {
		return err
	}
	if err := p.Drain(); err != nil {
		return err
	}
	return p.use(func() error {
		timeout := p.timeout
		if timeout < 0 {
			timeout = txTimeout
		}
		for i := range r {
			_ = p.bench.await(timeout, p.readable) // only a wait with no limit fails
			if p.dead() || p.line.Read(r[i:i+1]) == 0 {
				return fmt.Errorf("%s: got %d of %d bytes: %w", p.name, i, len(r), os.ErrDeadlineExceeded)
			}
		}
		return nil
	})
}
