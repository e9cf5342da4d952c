package bridge

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/sideband"
	"github.com/carrel/carrel/internal/telnet"
)

// Capacity is the most bytes that a link queues for output.
const Capacity = 64 << 10

// A Link is the bus's end of a stream of bytes. Like a device it belongs to
// the bus's goroutine, and it works only while a [bus.Pacer] runs the bus.
//
// Open a link before writing to it. It counts as up until it hears otherwise.
// One that is never opened, as in a replay, hears from its inlet alone and
// writes nowhere.
type Link struct {
	// OnUp is called on each connection. It is the moment to redraw a screen.
	OnUp func()
	// OnDown is called when the connection is lost. What was queued is gone.
	OnDown func(reason string)
	// OnReceive is called with bytes as they come.
	OnReceive func(data string)
	// OnSent is called when Queued has fallen.
	OnSent func()
	// OnBreak is called when the port itself reports a break. If it is nil, a
	// break is received as a zero byte.
	OnBreak func()
	// OnEcho is called when the far end starts or stops printing what is typed.
	OnEcho func(farEnd bool)
	// OnEOF is called when the far end has finished sending: see [Options.HalfClose].
	OnEOF func()
	// OnMode and OnLines are called when the caller of an [RFC2217Server] changes
	// the rate or format, and DTR or RTS.
	OnMode  func(serial.Mode)
	OnLines func(dtr, rts bool)

	bus      *bus.Bus
	name     string
	options  Options
	mail     *Mailbox
	pump     *pump // nil until opened
	up, lost bool
	queued   int
	release  func() // the hold on the bus while output is queued
	throttle *bus.Serial
}

// New returns a link whose inlet has the given name.
func New(b *bus.Bus, name string, o Options) *Link {
	if o.Frame.Rate == 0 {
		o.Frame = Plain(9600)
	}
	l := &Link{bus: b, name: name, options: o, up: true, release: func() {}}
	l.mail = NewMailbox(b, name, l.hear)
	return l
}

// Open connects the link, and connects it again whenever it is lost, to one of:
//
//	/dev/ttyUSB0, COM3           a serial port, or another program's pseudo-terminal
//	usb:VENDOR:PRODUCT[:SERIAL]  a USB serial adapter, in whatever socket
//	pty:LINK                     a new pseudo-terminal, and a symbolic link to it
//	tcp:HOST:PORT                a server
//	rfc2217:HOST:PORT            a serial port on a device server
//	listen:[HOST:]PORT           whoever calls; the host is 127.0.0.1 unless given
//
// Without [Options.Wrap], a server or caller that opens with Telnet is reported,
// and nothing that it sends is received.
//
// The error says what is wrong with the port, for a person.
func (l *Link) Open(path string) error {
	d, err := newDialer(path, l.options)
	if err != nil {
		return err
	}
	var first Port
	if d.passive {
		l.mail.Put("down nobody has called " + path)
	} else {
		first, err = d.dial(context.Background())
		if err != nil && !l.options.Wait {
			return err
		} else if err != nil {
			l.mail.Put("down " + err.Error())
		}
	}
	l.pump = startPump(l.mail, l.options, d, first)
	return nil
}

// Adopt gives the link a port that is already open, such as an accepted
// connection. When that is lost the link stays down.
func (l *Link) Adopt(port Port) { l.pump = startPump(l.mail, l.options, dialer{}, port) }

// Frame returns the format of the port.
func (l *Link) Frame() bus.Frame { return l.options.Frame }

// Up reports whether the link is connected.
func (l *Link) Up() bool { return l.up }

// Write queues bytes, and holds the bus until they have left. It reports false,
// and queues none, if the link is down or they would exceed [Capacity].
func (l *Link) Write(data ...byte) bool {
	if !l.up || l.queued+len(data) > Capacity {
		return false
	}
	if len(data) > 0 {
		l.queue(parcel{data: string(data)})
	}
	return true
}

// Break queues a break. A port that has none sends a zero byte, which is how a
// break is read.
func (l *Link) Break(d time.Duration) {
	l.queueSignal(func(port Port) error { return sideband.SendBreak(port, d) })
}

// queueSignal queues something to do to the port, which counts as one byte.
func (l *Link) queueSignal(do func(Port) error) {
	if l.up && l.queued < Capacity {
		l.queue(parcel{data: "\x00", instead: do})
	}
}

func (l *Link) queue(p parcel) {
	l.setQueued(l.queued + len(p.data))
	if l.pump != nil {
		l.pump.queue(p)
	}
}

// Queued returns the number of bytes written that are not known to have left.
func (l *Link) Queued() int { return l.queued }

// Full reports whether a writer that can wait should do so, until OnSent.
func (l *Link) Full() bool {
	if !l.options.Paced {
		return l.queued >= 1024
	}
	return l.queued >= int(min(max(time.Second/4/l.options.Frame.Duration(), 8), 1024))
}

// Throttle stalls a wire whenever the link is Full, so that a slow terminal, or
// its XOFF, holds the machine back. Nil lets go of the wire.
func (l *Link) Throttle(wire *bus.Serial) {
	if l.throttle != nil {
		l.throttle.Stall(false)
	}
	l.throttle = wire
	l.setQueued(l.queued)
}

func (l *Link) setQueued(n int) {
	if l.queued == 0 && n > 0 {
		l.release = l.bus.Hold()
	} else if n == 0 {
		l.release()
	}
	l.queued = n
	if l.throttle != nil {
		l.throttle.Stall(l.Full())
	}
}

// HoldInput stops or resumes reading, so that a sender who floods the link has
// to wait. A few thousand bytes may be on their way already.
func (l *Link) HoldInput(held bool) {
	if l.pump != nil {
		l.mail.change(func() { l.pump.held = held })
	}
}

// SetLines sets DTR and RTS of a serial port, here or on a device server, at once.
func (l *Link) SetLines(dtr, rts bool) error {
	if l.pump == nil {
		return errDown
	}
	return l.pump.setLines(dtr, rts)
}

var errDown = errors.New("the port is not connected")

// Close disconnects for good. Output that is still queued is lost.
func (l *Link) Close() error {
	l.mail.Close()
	l.up = false
	l.setQueued(0)
	if l.pump == nil {
		return nil
	}
	return l.pump.stop()
}

// hear takes a message from the pump, live or replayed.
func (l *Link) hear(message string) {
	switch verb, rest, _ := strings.Cut(message, " "); verb {
	case "up":
		l.up = true
		if l.lost {
			l.notice("connected")
		}
		if l.OnUp != nil {
			l.OnUp()
		}
	case "down":
		l.up, l.lost = false, true
		l.setQueued(0)
		l.notice(rest + "; waiting for it")
		if l.OnDown != nil {
			l.OnDown(rest)
		}
	case "note":
		l.notice(rest)
	case "data":
		l.receive(rest)
	case "sent":
		n, _ := strconv.Atoi(rest)
		l.setQueued(l.queued - min(max(n, 0), l.queued))
		if l.OnSent != nil {
			l.OnSent()
		}
	default:
		l.hearSignal(verb, rest)
	}
}

func (l *Link) receive(data string) {
	if l.OnReceive != nil {
		l.OnReceive(data)
	}
}

// hearSignal takes news that is not data: see the package internal/sideband.
func (l *Link) hearSignal(verb, rest string) {
	switch {
	case verb == "break" && l.OnBreak != nil:
		l.OnBreak()
	case verb == "break":
		l.receive("\x00")
	case verb == "echo" && l.OnEcho != nil:
		l.OnEcho(rest == "far")
	case verb == "eof" && l.OnEOF != nil:
		l.OnEOF()
	case verb == "mode" && l.OnMode != nil:
		var m telnet.Mode
		if _, err := fmt.Sscan(rest, &m.Baud, &m.Data, &m.Parity, &m.Stop); err == nil {
			l.OnMode(fromNumbers(m))
		}
	case verb == "lines" && l.OnLines != nil:
		var dtr, rts bool
		if _, err := fmt.Sscan(rest, &dtr, &rts); err == nil {
			l.OnLines(dtr, rts)
		}
	}
}

func (l *Link) notice(message string) {
	if l.options.Notice != nil {
		l.options.Notice(l.name + ": " + message)
	}
}

// Join makes the link the far end of two wires, which set the pace: what
// arrives by out is written, and what is read is sent on in. It sets OnReceive,
// the OnReceive of out and the OnIdle of in. Bytes pass as they are.
func (l *Link) Join(out, in *bus.Serial) {
	const backlog = 256
	out.OnReceive = func(value uint32, _ bus.Status) { l.Write(byte(value)) }
	in.OnIdle = func() { l.HoldInput(false) }
	l.OnReceive = func(data string) {
		for _, c := range []byte(data) {
			in.Send(uint32(c))
		}
		l.HoldInput(in.Queued() > backlog)
	}
}
