package rigtest

import (
	"errors"
	"fmt"
	"os"
	"time"

	"go.bug.st/serial"
	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
)

// A Port is the computer's end of a model's serial line, as a [serial.Port] and
// a [conn.Conn]. It starts in the model's own format. In any other speed or
// length of character, both ends hear garbage.
//
// As on a real port, a Read that times out returns 0 and no error, and a break
// is read as a zero byte. After Close, calls fail with [os.ErrClosed].
type Port struct {
	bench     *Bench
	name      string
	down, up  *bus.Serial
	dtr, rts  *bus.Contact // nil if not wired
	own, mode bus.Frame    // the model's format, and the one set here
	timeout   time.Duration
	unread    []byte
	closed    bool
}

var (
	_ serial.Port = (*Port)(nil)
	_ conn.Conn   = (*Port)(nil)
)

const (
	portBuffer = 4096 // bytes each way, as in Linux
	txTimeout  = time.Second
)

func (b *Bench) newPort(name string, f bus.Frame) *Port {
	p := &Port{bench: b, name: name, own: f, mode: f, timeout: serial.NoTimeout}
	p.down, p.up = b.bus.NewSerial(name+".down", f), b.bus.NewSerial(name+".up", f)
	p.up.OnReceive = p.receive
	return p
}

// bits returns the length of a character between its start and stop bits.
func bits(f bus.Frame) int { return f.Len() - 1 - f.Stop }

// agrees reports whether the two ends can make out each other's characters.
func (p *Port) agrees() bool {
	ratio := float64(p.mode.Rate) / float64(p.own.Rate)
	return ratio > 0.96 && ratio < 1.04 && bits(p.mode) == bits(p.own)
}

func (p *Port) receive(value uint32, status bus.Status) {
	c := bridge.Pack(p.own, value)
	if status&bus.Break != 0 {
		c = 0
	} else if !p.agrees() {
		c = ^c | 0x80
	}
	if len(p.unread) < portBuffer {
		p.unread = append(p.unread, c&byte(1<<p.mode.Data-1))
	}
}

func (p *Port) send(c byte) {
	value, sound := bridge.Unpack(p.own, bridge.Pack(p.mode, uint32(c)))
	switch {
	case !p.agrees():
		p.down.Break(p.own.Len())
	case sound:
		p.down.Send(value)
	default: // the wire makes its own check bit, so it has to be told to spoil this one
		_ = p.down.Inject(bus.Fault{Kind: bus.Flip, Skip: p.down.Queued()}) // bit 0 is always there
		p.down.Send(value ^ 1)
	}
}

// use calls f with the bench locked, unless the port is closed.
func (p *Port) use(f func() error) (err error) {
	p.bench.do(func() {
		if !p.closed {
			err = f()
		}
		if p.closed {
			err = os.ErrClosed
		}
	})
	return err
}

// Read waits in virtual time for at least one byte.
func (p *Port) Read(buf []byte) (n int, err error) {
	err = p.use(func() error {
		err := p.bench.await(p.timeout, func() bool { return len(p.unread) > 0 || p.closed })
		n = copy(buf, p.unread)
		p.unread = p.unread[n:]
		return err
	})
	return n, err
}

// Write queues bytes, and waits only if thousands are queued already.
func (p *Port) Write(data []byte) (n int, err error) {
	err = p.use(func() error {
		for ; n < len(data); n++ {
			if err := p.bench.await(-1, func() bool { return p.down.Queued() < portBuffer }); err != nil {
				return err
			}
			p.send(data[n])
		}
		return nil
	})
	return n, err
}

// Drain waits in virtual time until all that was written has arrived.
func (p *Port) Drain() error {
	return p.use(func() error { return p.bench.await(-1, func() bool { return !p.down.Busy() }) })
}

// Break holds the line at space for that long, and waits for the end of it.
func (p *Port) Break(d time.Duration) error {
	_ = p.use(func() error { // Drain fails likewise
		p.down.Break(int(bus.Clock{Rate: p.own.Rate}.Next(d)))
		return nil
	})
	return p.Drain()
}

// SetMode sets the speed and format. It has no mark or space parity.
func (p *Port) SetMode(mode *serial.Mode) error {
	f := bridge.Plain(9600)
	if mode.BaudRate != 0 {
		f.Rate = physic.Frequency(mode.BaudRate) * physic.Hertz
	}
	if mode.DataBits != 0 {
		f.Data = mode.DataBits
	}
	parity, ok := map[serial.Parity]bus.Parity{serial.NoParity: bus.NoParity, serial.EvenParity: bus.EvenParity, serial.OddParity: bus.OddParity}[mode.Parity]
	f.Parity = parity
	if !ok || f.Rate < 0 || f.Data < 5 || f.Data > 8 {
		return fmt.Errorf("rigtest: cannot set the mode %+v", *mode)
	}
	return p.use(func() error { p.mode = f; return nil })
}

// SetReadTimeout sets how much virtual time a Read may take, or [serial.NoTimeout].
func (p *Port) SetReadTimeout(t time.Duration) error {
	if t < 0 && t != serial.NoTimeout {
		return errors.New("rigtest: a timeout cannot be negative")
	}
	return p.use(func() error { p.timeout = t; return nil })
}

// ResetInputBuffer discards what has arrived.
func (p *Port) ResetInputBuffer() error { return p.use(func() error { p.unread = nil; return nil }) }

// ResetOutputBuffer discards what has not begun to leave.
func (p *Port) ResetOutputBuffer() error { return p.use(func() error { p.down.Discard(); return nil }) }

// SetDTR sets the line, which matters only to [Carousel.Relays].
func (p *Port) SetDTR(on bool) error { return p.use(func() error { return setLine(p.dtr, on) }) }

// SetRTS sets the line, which matters only to [Carousel.Relays].
func (p *Port) SetRTS(on bool) error { return p.use(func() error { return setLine(p.rts, on) }) }

func setLine(c *bus.Contact, on bool) error {
	if c != nil {
		c.Set(on)
	}
	return nil
}

// GetModemStatusBits reports every line off: the models have data lines only.
func (p *Port) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	return &serial.ModemStatusBits{}, p.use(func() error { return nil })
}

// Close drops DTR and RTS, and ends any Read that is waiting.
func (p *Port) Close() (err error) {
	p.bench.do(func() { p.closed, err = true, errors.Join(setLine(p.dtr, false), setLine(p.rts, false)) })
	return err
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
	} else if err := p.Drain(); err != nil {
		return err
	}
	return p.use(func() error {
		timeout := p.timeout
		if timeout < 0 {
			timeout = txTimeout
		}
		for i := range r {
			_ = p.bench.await(timeout, func() bool { return len(p.unread) > 0 })
			if len(p.unread) == 0 {
				return fmt.Errorf("%s: got %d of %d bytes: %w", p.name, i, len(r), os.ErrDeadlineExceeded)
			}
			r[i], p.unread = p.unread[0], p.unread[1:]
		}
		return nil
	})
}
