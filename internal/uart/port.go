package uart

import (
	"time"

	"github.com/carrel/carrel/bus"
)

// A Port is a computer's end of two wires. It belongs to the bus's goroutine,
// and none of its methods waits.
type Port struct {
	// OnReceive, if set, is given each character in place of the buffer that Read empties.
	OnReceive func(c byte, status bus.Status)
	// OnSent, if set, is called when Queued may have fallen.
	OnSent func()
	// OnModem, if set, is called when Inputs may have changed.
	OnModem func()

	bus                *bus.Bus
	tx                 *transmitter
	txFormat, rxFormat Format
	words              Words // nil if a character is a byte
	unplugged          bool

	device  Format // of the wire that it receives
	sampler *sampler
	sampled bool // the character now on that wire is the sampler's
	unread  []byte
	errors  Errors

	modem    Modem
	dtr, rts bool
	unwatch  []func()
}

// Errors counts what has gone wrong with the characters that a port received.
type Errors struct{ Framing, Parity, Overrun, Breaks int }

// Buffer is the number of bytes that a port holds each way, as in Linux.
const Buffer = 4096

// New returns a port in the wires' own format, with DTR and RTS off. It takes
// over the OnIdle of out and the OnReceive of in.
//
// Wires that no UART could work, being synchronous or over eight bits wide, get
// an adapter that turns words into bytes: words if that is not nil, and
// otherwise one that sends whole bytes, the highest first. Its format is fixed.
func New(b *bus.Bus, out, in *bus.Serial, words Words) *Port {
	p := &Port{bus: b, words: words, device: wireFormat(in)}
	outFrame, _ := out.Frame()
	inFrame, _ := in.Frame()
	if words == nil && (needsAdapter(outFrame) || needsAdapter(inFrame)) {
		p.words = &bigEndian{out: (out.Bits() + 7) / 8, in: (in.Bits() + 7) / 8}
	}
	p.txFormat, p.rxFormat = FormatOf(outFrame), FormatOf(inFrame)
	p.tx = newTransmitter(p, out)
	p.sampler = newSampler(b, &p.rxFormat, p.accept)
	in.OnReceive = p.receive
	in.Tap(p.hear)
	return p
}

func wireFormat(wire *bus.Serial) Format {
	frame, _ := wire.Frame()
	f := FormatOf(frame)
	f.msbFirst = frame.MSBFirst
	return f
}

// Format returns the format in which the port sends.
func (p *Port) Format() Format { return p.txFormat }

// Adapted reports whether the port is behind an adapter, so that its format has no effect.
func (p *Port) Adapted() bool { return p.words != nil }

// SetFormat changes the format, from the next character on.
func (p *Port) SetFormat(f Format) {
	p.txFormat, p.rxFormat = f, f
	p.tx.restart()
}

// Write queues a byte. The caller should wait while Queued is [Buffer] or more.
func (p *Port) Write(c byte) { p.tx.put(outgoing{value: c}) }

// Break queues a time for which the line is held at space.
func (p *Port) Break(d time.Duration) {
	if d > 0 {
		p.tx.put(outgoing{space: d})
	}
}

// Queued returns the number of bytes that have not begun to leave.
func (p *Port) Queued() int { return p.tx.queued() }

// Busy reports whether anything is leaving, or waits to.
func (p *Port) Busy() bool { return p.tx.queued() > 0 || p.tx.sending() }

// DiscardOutput forgets what has not begun to leave.
func (p *Port) DiscardOutput() { p.tx.discard() }

// Unread returns the number of bytes that have arrived and not been read.
func (p *Port) Unread() int { return len(p.unread) }

// Read takes as many of those as fit in buf.
func (p *Port) Read(buf []byte) int {
	n := copy(buf, p.unread)
	p.unread = p.unread[:copy(p.unread, p.unread[n:])]
	return n
}

// DiscardInput forgets what has not been read.
func (p *Port) DiscardInput() { p.unread = p.unread[:0] }

// Errors returns the counts so far.
func (p *Port) Errors() Errors { return p.errors }

// SetPlugged pulls the cable out or puts it back. While it is out, nothing
// crosses in either direction, and every modem line is off at its far end.
func (p *Port) SetPlugged(plugged bool) {
	p.unplugged = !plugged
	p.SetOutputs(p.dtr, p.rts)
	p.modemChanged(false)
}

// hear sees each character from the device as it starts, and leaves it to the
// sampler if the port cannot keep step with it.
func (p *Port) hear(e bus.Event) {
	p.sampled = p.words == nil && p.rxFormat != p.device && !p.rxFormat.keepsStep(p.device)
	switch {
	case !p.sampled || p.unplugged || e.Status&bus.Lost != 0:
	case e.Status&bus.Break != 0:
		p.sampler.space(e.Start, e.End)
	default:
		p.sampler.character(e.Start, p.device, p.device.levels(uint32(e.Value), e.Status))
	}
}

// receive is given each character from the device as it ends.
func (p *Port) receive(value uint32, status bus.Status) {
	switch {
	case p.sampled:
	case p.words != nil:
		p.receiveWord(value, status)
	case status&bus.Break != 0:
		p.accept(0, bus.Break)
	default:
		p.accept(p.rxFormat.read(p.device.levels(value, status)))
	}
}

// receiveWord passes on a word as bytes. An adapter drops a damaged one.
func (p *Port) receiveWord(word uint32, status bus.Status) {
	if status != 0 {
		p.count(status)
		return
	}
	for _, c := range p.words.Append(nil, word) {
		p.accept(uint32(c), 0)
	}
}

// accept takes a character as Linux does in raw mode. A break is a zero byte. So
// is a damaged character if the format has parity, and otherwise it is left as it came.
func (p *Port) accept(value uint32, status bus.Status) {
	if p.unplugged {
		return
	}
	p.count(status)
	if status != 0 && p.rxFormat.Parity != None {
		value = 0
	}
	switch {
	case p.OnReceive != nil:
		p.OnReceive(byte(value), status)
	case len(p.unread) < Buffer:
		p.unread = append(p.unread, byte(value))
	default:
		p.errors.Overrun++
	}
}

func (p *Port) count(status bus.Status) {
	switch {
	case status&bus.Break != 0:
		p.errors.Breaks++
	case status&bus.ParityError != 0:
		p.errors.Parity++
	case status&bus.FramingError != 0:
		p.errors.Framing++
	}
}
