// Package line models the link between a PLATO host and one terminal, and what
// each end does to recover from a damaged word.
//
// Towards the terminal, 21-bit frames fill synchronous slots, exactly 60 a
// second. Keys come back in asynchronous 12-bit frames. Both ends count the
// words modulo 128. After a parity error the terminal ignores its output and
// reports its count; the host answers with an LDM word that loads that count,
// and sends again from the first word lost. A word that vanishes altogether
// looks like an empty slot, and is not noticed.
//
// Sources: Stifle, The PLATO V Terminal (1978); Koning's description of the
// Network Interface Unit. They leave unclear whether a report is repeated, and
// that the host sends the words again is an inference.
package line

import (
	"strconv"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plato/protocol"
)

// Params are the figures of a line.
type Params struct {
	Down   physic.Frequency `param:"down" basis:"documented" min:"1Hz" doc:"bits a second to the terminal" source:"Koning, description of the PLATO Network Interface Unit"`
	Up     physic.Frequency `param:"up" basis:"documented" min:"1Hz" doc:"bits a second from the terminal" source:"Koning, description of the PLATO Network Interface Unit"`
	Repeat time.Duration    `param:"repeat" basis:"estimated" min:"1ms" doc:"between a terminal's reports of one error" source:"no source says that it repeats them; a few round trips"`

	Protocol string           `param:"protocol" basis:"option" oneof:"classic,ascii" doc:"classic words, or CDC's ASCII protocol"`
	ASCII    physic.Frequency `param:"ascii" basis:"documented" min:"1Hz" doc:"bits a second, each way, in the ASCII protocol" source:"CDC, s0ascers: the highest rate without flow control"`
}

// DefaultParams returns the figures of a PLATO IV line.
func DefaultParams() Params {
	return Params{
		Down: 1260 * physic.Hertz, Up: 126 * physic.Hertz, Repeat: 500 * time.Millisecond,
		Protocol: "classic", ASCII: 1200 * physic.Hertz,
	}
}

// DownFrame returns the frame of a classic word on its way to the terminal.
func (p Params) DownFrame() bus.Frame {
	return bus.Frame{Rate: p.Down, Data: 19, Parity: bus.EvenParity, MSBFirst: true, IdleLow: true, Synchronous: true}
}

// A Line is a pair of wires.
type Line struct {
	Down, Up *bus.Serial
	ASCII    bool // it carries bytes, and has no recovery

	bus    *bus.Bus
	params Params
}

// New adds the wires NAME.down and NAME.up to a bus.
func New(b *bus.Bus, name string, p Params) *Line {
	l := &Line{ASCII: p.Protocol == "ascii", bus: b, params: p}
	if l.ASCII {
		frame := bus.Frame{Rate: p.ASCII, Data: 7, Parity: bus.EvenParity, Stop: 1}
		l.Down, l.Up = b.NewSerial(name+".down", frame), b.NewSerial(name+".up", frame)
		l.Down.Decode = func(v uint64) string { return strconv.QuoteRuneToASCII(rune(v)) }
		l.Up.Decode = l.Down.Decode
		return l
	}
	l.Down = b.NewSerial(name+".down", p.DownFrame())
	keyFrame := bus.Frame{Rate: p.Up, Data: 10, Parity: bus.OddParity, MSBFirst: true, IdleLow: true}
	l.Up = b.NewSerial(name+".up", keyFrame)
	l.Down.Decode = func(v uint64) string { return protocol.Word(v).String() }
	l.Up.Decode = func(v uint64) string { return protocol.Input(v).String() }
	return l
}

// Slot returns the time that one word or byte takes on its way to the terminal.
func (l *Line) Slot() time.Duration {
	frame, _ := l.Down.Frame()
	return frame.Duration()
}

const countMask = 127

// A Checker is the terminal's end of the recovery.
type Checker struct {
	line    *Line
	profile protocol.Profile
	count   int
	failed  bool
	silence int // reports since anything was heard
	repeat  *bus.Timer
}

// patience is the number of unanswered reports after which the terminal counts
// as at rest, though it goes on reporting.
const patience = 8

// Start puts the checker, which must not move afterwards, on a classic line.
func (c *Checker) Start(l *Line, profile protocol.Profile) {
	*c = Checker{line: l, profile: profile, repeat: l.bus.NewTimer(c.report)}
}

// Accept counts a word from the line, and reports whether to act on it.
func (c *Checker) Accept(w protocol.Word, status bus.Status) bool {
	c.silence = 0
	switch {
	case status != 0:
		if !c.failed {
			c.failed = true
			c.report()
		}
		return false
	case w.Kind() == protocol.LDM && w&protocol.LoadCount != 0:
		recovering := c.failed
		c.count, c.failed = w.Operand()>>6&countMask, false
		c.repeat.Stop()
		return !recovering
	case c.failed:
		return false
	case w.Kind() != protocol.NOP || w != protocol.NOP && c.profile == protocol.PlatoV:
		c.count = (c.count + 1) & countMask
	}
	return true
}

func (c *Checker) report() {
	c.line.Down.Flush() // a postponed word ends a silence too
	if c.line.Up.Queued() == 0 || !c.repeat.Pending() && c.silence == 0 {
		c.line.Up.Send(uint32(protocol.WordCount) + uint32(c.count))
	}
	c.silence++
	c.repeat.SetBackground(c.silence > patience)
	c.repeat.After(c.line.params.Repeat)
}

// Close stops the reports.
func (c *Checker) Close() {
	if c.repeat != nil {
		c.repeat.Stop()
	}
}
