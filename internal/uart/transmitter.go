package uart

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

// A transmitter puts the port's characters on a wire, one at a time.
//
// While the device keeps step, each is one signal on that wire, of the port's
// own length. Otherwise the characters cross a second wire, NAME.sent, which is
// in the port's format, and the first carries what the device makes of them, at
// the moment when it does.
type transmitter struct {
	port    *Port
	wire    *bus.Serial
	device  Format
	sampler *sampler
	sent    *bus.Serial // nil until it is needed

	queue []outgoing
	head  int

	// Characters sent back to back are timed from the first, so the rate is exact.
	origin, end time.Duration
	halves      int64
}

// An outgoing is a character or, if space is set, a break of that length.
type outgoing struct {
	value byte
	space time.Duration
}

func newTransmitter(p *Port, wire *bus.Serial) *transmitter {
	t := &transmitter{port: p, wire: wire, device: wireFormat(wire)}
	t.sampler = newSampler(p.bus, &t.device, func(value uint32, status bus.Status) {
		wire.SendTimed(value, status, 0)
	})
	wire.OnIdle = t.next
	return t
}

func (t *transmitter) queued() int { return len(t.queue) - t.head }

func (t *transmitter) sending() bool { return t.wire.Busy() || t.sent != nil && t.sent.Busy() }

func (t *transmitter) discard() { t.queue, t.head = t.queue[:0], 0 }

func (t *transmitter) put(o outgoing) {
	if t.head > len(t.queue)/2 {
		t.queue, t.head = t.queue[:copy(t.queue, t.queue[t.head:])], 0
	}
	t.queue = append(t.queue, o)
	t.next()
}

func (t *transmitter) next() {
	for t.queued() > 0 && !t.sending() {
		o := t.queue[t.head]
		t.head++
		switch {
		case o.space > 0:
			t.sendBreak(o.space)
		case t.port.words != nil:
			t.sendWord(o.value)
		default:
			t.sendCharacter(o.value)
		}
	}
	if t.port.OnSent != nil {
		t.port.OnSent()
	}
}

func (t *transmitter) sendWord(c byte) {
	if word, whole := t.port.words.Feed(c); whole && !t.port.unplugged {
		t.wire.Send(word)
	}
}

func (t *transmitter) sendCharacter(c byte) {
	f := t.port.txFormat
	levels, length := f.levels(uint32(c), 0), t.length(f)
	switch {
	case t.port.unplugged:
		t.wire.SendTimed(uint32(c), bus.Lost, length)
	case f == t.device:
		t.wire.Send(uint32(c))
	case t.device.keepsStep(f):
		value, status := t.device.read(levels)
		t.wire.SendTimed(value, status, length)
	default:
		t.sentWire(f).SendTimed(uint32(levels>>1), 0, length)
		t.sampler.character(t.port.bus.Now(), f, levels)
	}
}

func (t *transmitter) sendBreak(d time.Duration) {
	switch now := t.port.bus.Now(); {
	case t.port.unplugged:
		t.wire.SendTimed(0, bus.Break|bus.Lost, d)
	case d >= t.device.after(t.device.halves()) || t.port.words != nil:
		t.wire.SendTimed(0, bus.Break, d)
	default: // so short that it looks like a character
		t.sentWire(t.port.txFormat).SendTimed(0, bus.Break, d)
		t.sampler.space(now, now+d)
	}
}

// length returns how long a character takes if it starts now.
func (t *transmitter) length(f Format) time.Duration {
	now := t.port.bus.Now()
	if now != t.end {
		t.origin, t.halves = now, 0
	}
	t.halves += f.halves()
	t.end = t.origin + f.after(t.halves)
	return t.end - now
}

// restart is for a change of format: the next character is timed from its own start.
func (t *transmitter) restart() { t.origin, t.halves = t.end, 0 }

// sentWire returns the wire that shows what the port really sends. Its values
// include any check bit, since a wire has no mark or space parity.
func (t *transmitter) sentWire(f Format) *bus.Serial {
	want := bus.Frame{Rate: f.Rate, Data: f.stopBit() - 1, Stop: 1}
	if t.sent != nil {
		if have, _ := t.sent.Frame(); have == want {
			return t.sent
		}
	}
	t.sent = t.port.bus.NewSerial(t.wire.Name()+".sent", want)
	t.sent.LogOnly, t.sent.OnIdle = true, t.next
	t.sent.Decode = func(v uint64) string { return fmt.Sprintf("0x%02x at %g baud", v, f.Baud()) }
	return t.sent
}
