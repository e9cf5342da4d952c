package ektapro

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/bus"
)

// DriverParams say how a driver keeps watch.
type DriverParams struct {
	Timeout   time.Duration `param:"timeout" min:"20ms" max:"1m" basis:"option" doc:"the wait for a reply"`
	Quiet     time.Duration `param:"quiet" min:"5ms" max:"10s" basis:"option" doc:"the silence awaited after a bad reply"`
	Poll      time.Duration `param:"poll" min:"5ms" max:"10s" basis:"option" doc:"between questions while the projector is busy"`
	Heartbeat time.Duration `param:"heartbeat" min:"50ms" basis:"option" doc:"between questions while it rests"`
	Patience  time.Duration `param:"patience" basis:"option" doc:"how long trouble must last to be reported"`
	Stuck     time.Duration `param:"stuck" min:"1s" basis:"option" doc:"how long a move may take"`
	Reset     time.Duration `param:"reset" max:"1m" basis:"estimated" doc:"the silence kept after a reset" source:"mechascan's comments: asking within 2 s can raise a command error"`
}

// DefaultDriverParams returns figures that also suit the carousel controller
// firmware, which restarts when its port is opened and takes 84 s at the longest.
func DefaultDriverParams() DriverParams {
	return DriverParams{
		Timeout: 300 * time.Millisecond, Quiet: 30 * time.Millisecond, Poll: 40 * time.Millisecond,
		Heartbeat: 2 * time.Second, Patience: 3 * time.Second, Stuck: 2 * time.Minute, Reset: 2 * time.Second,
	}
}

// A Line is the computer's end of a chain of projectors. It serves their
// drivers in turn, one question at a time.
type Line struct {
	// Log, if set, is given each command and reply.
	Log *Log

	bus     *bus.Bus
	params  DriverParams
	write   func(command []byte)
	proc    *bus.Proc
	alarm   *bus.Timer
	drivers []*Driver
	serving *Driver // whose turn it is
	heard   []byte
	sent    command // the latest
	offline string
	free    time.Duration // when all that has been sent will have arrived
	clearAt time.Duration // when the next cue is due, or 0
}

// NewLine returns a line that gives each command to write, which must send its
// bytes with no pause between them and not keep the slice.
func NewLine(b *bus.Bus, p DriverParams, write func(command []byte)) *Line {
	l := &Line{bus: b, params: p, write: write}
	l.proc = b.Spawn(l.run)
	l.alarm = b.NewTimer(l.proc.Wake)
	return l
}

// Connect returns a line on a pair of wires that have the [Frame].
func Connect(b *bus.Bus, p DriverParams, down, up *bus.Serial) *Line {
	l := NewLine(b, p, func(command []byte) {
		if down.Queued() > 256 {
			return // a stalled wire is as good as a cut one
		}
		for _, c := range command {
			down.Send(uint32(c))
		}
	})
	up.OnReceive = func(value uint32, _ bus.Status) { l.Receive(byte(value)) }
	return l
}

// mostHeard is enough bytes to know that they are no reply.
const mostHeard = 16

// Receive takes a byte from the projectors.
func (l *Line) Receive(c byte) {
	if len(l.heard) < mostHeard {
		l.heard = append(l.heard, c)
	}
	l.proc.Wake()
}

// SetOffline says why nothing can be sent, or with "" that it can again.
func (l *Line) SetOffline(reason string) {
	l.offline = reason
	for _, d := range l.drivers {
		d.lose()
		d.due = 0
		d.report()
	}
	l.proc.Wake()
}

func (l *Line) run(p *bus.Proc) {
	for {
		if len(l.drivers) == 0 {
			p.Wait()
			continue
		}
		d := slices.MinFunc(l.drivers, func(a, b *Driver) int { return cmp.Compare(a.next(), b.next()) })
		next := d.next()
		if l.keptClear() && next+mostPutOff > l.clearAt {
			next = max(next, l.clearAt+1)
		}
		if next <= l.bus.Now() {
			l.serving = d
			d.attend()
			continue
		}
		l.alarm.SetBackground(!slices.ContainsFunc(l.drivers, func(d *Driver) bool { return d.Status().Busy }))
		l.alarm.At(next)
		p.Wait()
	}
}

const (
	// commandTime is how long a command takes to cross the line.
	commandTime = 3125 * time.Microsecond
	// longestTurn is enough for all the orders and the question that begin a driver's turn.
	longestTurn = 8 * commandTime
	// mostPutOff keeps a stream of cues from starving the drivers.
	mostPutOff = 4 * longestTurn
)

// keptClear reports whether what is begun now could be in the way of a cue.
func (l *Line) keptClear() bool {
	now := l.bus.Now()
	return l.clearAt > 0 && now <= l.clearAt && now+longestTurn > l.clearAt
}

func (l *Line) send(c command) {
	l.free = max(l.free, l.bus.Now()) + commandTime
	l.sent = c
	l.Log.command(c)
	l.write(l.sent[:])
}

// listen waits until n bytes have been heard, for at most d.
func (l *Line) listen(n int, d time.Duration) {
	l.alarm.SetBackground(false)
	l.alarm.After(d)
	soonest := l.free + l.params.Timeout/8
	for len(l.heard) < n && l.alarm.Pending() {
		if len(l.heard) == 0 && d > l.params.Quiet && l.mustYield() {
			l.alarm.At(soonest)
		}
		l.proc.Wait()
	}
	l.alarm.Stop()
}

// mustYield reports whether a projector that has stopped answering is keeping
// another of a show from its next slide. It is then given less time to answer.
func (l *Line) mustYield() bool {
	atWork := func(d *Driver) bool { return d.cued && !d.troubled && !d.status.Sure }
	return l.serving.cued && l.serving.troubled && slices.ContainsFunc(l.drivers, atWork)
}

// hush discards what has been heard, and fails unless silence follows.
func (l *Line) hush() error {
	l.Log.reply(l.heard)
	l.heard = l.heard[:0]
	l.listen(mostHeard, l.params.Quiet)
	if len(l.heard) > 0 {
		return l.garbled()
	}
	return nil
}

// ask returns a projector's reply, which is valid until the next question.
func (l *Line) ask(address int, question operation) ([]byte, error) {
	if l.offline != "" {
		return nil, errors.New(l.offline)
	}
	if len(l.heard) > 0 { // a projector never speaks unasked
		return nil, l.garbled()
	}
	l.send(encode(address, question, 0))
	l.listen(replyLength(question), l.params.Timeout)
	switch reply := l.heard; {
	case len(reply) == 0:
		return nil, fmt.Errorf("no reply from address %d: "+
			"check the power, the address switch, and that the cable is straight and not crossed", address)
	case !answers(reply, question) || reply[0] != replyHeader(address):
		return nil, l.garbled()
	default:
		l.Log.reply(reply)
		l.heard = l.heard[:0]
		return reply, nil
	}
}

func (l *Line) garbled() error {
	if bytes.Contains(l.heard, l.sent[:]) && l.sent[0] != 0 {
		return errors.New("the port hears its own commands: " +
			"there is a loop in the cable, or something other than a projector on it")
	}
	start := l.heard[:min(len(l.heard), 5)]
	return fmt.Errorf("garbled reply (% X): "+
		"probably the wrong speed, as P-Com is 9600 baud 8N1; or a bad cable, or not a projector", start)
}
