package rigtest

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/uart"
)

// A steppedLine is the simpler port that NewBench gives its Ektapro, Carousel
// and typewriters, and that tests written for it count on. Characters always
// take the model's own time, and are either understood or plain garbage.
type steppedLine struct {
	*uart.Port // for the modem lines alone

	down      *bus.Serial
	own, mode bus.Frame // the model's format, and the one set here
	unread    []byte
	unplugged bool
}

func newSteppedLine(b *bus.Bus, down, up *bus.Serial) *steppedLine {
	l := &steppedLine{Port: uart.New(b, down, up, nil), down: down}
	l.own, _ = down.Frame()
	l.mode = l.own
	up.OnReceive = l.receive
	return l
}

func (l *steppedLine) SetFormat(f uart.Format) {
	parities := map[uart.Parity]bus.Parity{uart.Even: bus.EvenParity, uart.Odd: bus.OddParity}
	l.mode = bus.Frame{Rate: f.Rate, Data: f.Data, Parity: parities[f.Parity], Stop: 1}
}

// bits returns the length of a character between its start and stop bits.
func bits(f bus.Frame) int { return f.Len() - 1 - f.Stop }

// agrees reports whether the two ends can make out each other's characters.
func (l *steppedLine) agrees() bool {
	ratio := float64(l.mode.Rate) / float64(l.own.Rate)
	return ratio > 0.96 && ratio < 1.04 && bits(l.mode) == bits(l.own)
}

func (l *steppedLine) receive(value uint32, status bus.Status) {
	c := bridge.Pack(l.own, value)
	if status&bus.Break != 0 {
		c = 0
	} else if !l.agrees() {
		c = ^c | 0x80
	}
	if len(l.unread) < uart.Buffer && !l.unplugged {
		l.unread = append(l.unread, c&byte(1<<l.mode.Data-1))
	}
}

func (l *steppedLine) Write(c byte) {
	value, sound := bridge.Unpack(l.own, bridge.Pack(l.mode, uint32(c)))
	switch {
	case l.unplugged:
		l.down.Pause(l.own.Len())
	case !l.agrees():
		l.down.Break(l.own.Len())
	case sound:
		l.down.Send(value)
	default: // the wire makes its own check bit, so it has to be told to spoil this one
		_ = l.down.Inject(bus.Fault{Kind: bus.Flip, Skip: l.down.Queued()}) // bit 0 is always there
		l.down.Send(value ^ 1)
	}
}

func (l *steppedLine) Break(d time.Duration) {
	length := int(bus.Clock{Rate: l.own.Rate}.Next(d))
	if l.unplugged {
		l.down.Pause(length)
	} else {
		l.down.Break(length)
	}
}

func (l *steppedLine) Read(buf []byte) int {
	n := copy(buf, l.unread)
	l.unread = l.unread[n:]
	return n
}

func (l *steppedLine) SetPlugged(plugged bool) {
	l.unplugged = !plugged
	l.Port.SetPlugged(plugged)
}

func (l *steppedLine) Queued() int    { return l.down.Queued() }
func (l *steppedLine) Busy() bool     { return l.down.Busy() }
func (l *steppedLine) DiscardOutput() { l.down.Discard() }
func (l *steppedLine) Unread() int    { return len(l.unread) }
func (l *steppedLine) DiscardInput()  { l.unread = nil }
