// Package ibm2741 models the IBM 2741 and 1050: Selectric typewriters on a
// half-duplex line.
//
// The frame and the time of a carrier return are from IBM's manual for the 2740
// interface, and the code from the tables of the CTSS supervisor. The sequence
// that turns the line around is general knowledge, not checked against IBM's
// GA24-3415. The 1050 is given the same one: how the 7750 polled it was not found.
package ibm2741

import (
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/internal/typing"
	"github.com/carrel/carrel/devices/paper"
)

// Columns is the width of a line.
const Columns = 130

// Params are the terminal's timings.
type Params struct {
	Baud   physic.Frequency `param:"baud" basis:"documented" doc:"line speed" source:"IBM 2740 interface manual: 133.2 to 135.6"`
	Index  time.Duration    `param:"index" basis:"documented" max:"1m" doc:"fixed part of a carrier return" source:"IBM 2740 interface manual: 1.5 character times"`
	Travel time.Duration    `param:"travel" basis:"estimated" max:"1s" doc:"carrier return, for each column" source:"the IBM 2740 interface manual's rule, taking its unit for an inch"`
	Break  time.Duration    `param:"break" basis:"estimated" min:"1ms" max:"1m" doc:"space sent by the attention key" source:"general knowledge"`
}

// DefaultParams returns the timings of both models.
func DefaultParams() Params {
	return Params{
		Baud:  134500 * physic.MilliHertz,
		Index: 100 * time.Millisecond, Travel: 6690 * time.Microsecond, Break: 200 * time.Millisecond,
	}
}

// Frame returns the framing of the line.
func (p Params) Frame() bus.Frame {
	return bus.Frame{Rate: p.Baud, Data: 6, Parity: bus.OddParity, Stop: 1}
}

// Wiring is how one terminal is installed.
type Wiring struct {
	Station  int  // for the accounts of the bus
	Is1050   bool // it calls itself a 1050
	Down, Up *bus.Serial
	// Pause, if set, is asked after each key whether the typist should stop
	// until Proceed is called.
	Pause func(struck rune) bool
	// NoKey, if set, is told of each character that is left out for want of a key.
	NoKey func(r rune)
}

// state is whose turn it is.
type state uint8

const (
	transmit state = iota // the keyboard is unlocked
	waiting               // for the host's EOA
	receive
)

// A Terminal is a [devices.Terminal] and a [devices.Printer].
type Terminal struct {
	params   Params
	wiring   Wiring
	bus      *bus.Bus
	keyboard typing.Keyboard
	carriage *typing.Carriage
	frame    time.Duration
	state    state
	upper    bool
	prefixed bool
}

// New connects a terminal to wires that have its Frame, and switches it on.
func New(b *bus.Bus, p Params, w Wiring) *Terminal {
	t := &Terminal{params: p, wiring: w, bus: b, frame: p.Frame().Duration()}
	t.carriage = typing.NewCarriage(b, w.Station, t.strikeNext)
	t.keyboard.Pause, t.keyboard.NoKey = w.Pause, w.NoKey
	w.Down.OnReceive, w.Down.Decode = t.receive, describe
	w.Up.OnIdle, w.Up.Decode = t.strikeNext, describe
	t.unlock()
	return t
}

// Model implements [devices.Terminal].
func (t *Terminal) Model() string {
	if t.wiring.Is1050 {
		return "ibm1050"
	}
	return "ibm2741"
}

// Paper implements [devices.Printer].
func (t *Terminal) Paper() *paper.Roll { return &t.carriage.Roll }

// LastKey implements [devices.Terminal].
func (t *Terminal) LastKey() time.Duration { return t.keyboard.Last() }

// Waiting returns the number of characters that have yet to be typed.
func (t *Terminal) Waiting() int { return t.keyboard.Len() }

// Locked reports whether the keyboard waits for the host to give the line back.
func (t *Terminal) Locked() bool { return t.state != transmit }

// Keys implements [devices.Terminal]. BREAK is another name for ATTN, and QUIT
// is two quick pushes of it.
func (t *Terminal) Keys() []string { return []string{"RETURN", "ATTN", "BREAK", "QUIT"} }

// Type implements [devices.Terminal]. Keys wait while the keyboard is locked.
func (t *Terminal) Type(text string) {
	t.keyboard.Add(text)
	t.strikeNext()
}

// Press implements [devices.Terminal].
func (t *Terminal) Press(key string) {
	if key == "RETURN" {
		t.Type("\n")
		return
	}
	t.keyboard.Abandon(t.bus.Now())
	t.attention()
	if key == "QUIT" {
		t.wiring.Up.Pause(t.params.Frame().Len())
		t.attention()
	}
}

func (t *Terminal) attention() {
	if t.state == transmit {
		t.send(EOT)
		t.state = waiting
	} else {
		t.wiring.Up.Break(int(bus.Clock{Rate: t.params.Baud}.Next(t.params.Break)))
	}
}

// Proceed lets a paused typist go on.
func (t *Terminal) Proceed() {
	t.keyboard.Proceed()
	t.strikeNext()
}

func (t *Terminal) send(c Code) { t.wiring.Up.Send(uint32(c)) }

func (t *Terminal) unlock() {
	t.state, t.upper = transmit, false
	t.send(EOA)
}

func (t *Terminal) strikeNext() {
	for ; t.state == transmit && !t.wiring.Up.Busy() && !t.carriage.Moving(); t.keyboard.Skip() {
		r, ok := t.keyboard.Peek()
		if !ok {
			return
		}
		if key, ok := Encode(r); ok {
			t.strike(key)
			return
		}
	}
}

// strike sends a key or, if it needs the other case, the shift before it.
func (t *Terminal) strike(key Key) {
	code := key.Code
	if key.Shift != 0 && t.upper != (key.Shift == UC) {
		code = key.Shift
	} else {
		t.keyboard.Strike(t.bus.Now())
	}
	t.send(code)
	t.print(code, paper.Student)
	if code == NL {
		// The line is not given up until the carrier is home.
		t.wiring.Up.Pause(int(bus.Clock{Rate: t.params.Baud}.Next(t.carriage.Remaining() - 2*t.frame)))
		t.send(EOT)
		t.state = waiting
	}
}

func (t *Terminal) receive(value uint32, status bus.Status) {
	now := t.bus.Now()
	t.bus.Spend(t.wiring.Station, bus.CostLine, now-t.frame, now)
	switch c := Code(value); {
	case status&bus.Break != 0: // the host takes the line
		t.state = waiting
	case t.state == transmit:
	case status&bus.ParityError != 0:
		if t.state == receive {
			t.carriage.Strike('-', paper.Lesson) // the terminal's sign for a bad character
		}
	case c == EOT:
		t.unlock()
	case t.state == receive:
		t.print(c, paper.Lesson)
	case c == EOA:
		t.state, t.upper = receive, false
	}
}

func (t *Terminal) print(c Code, by paper.Author) {
	roll := &t.carriage.Roll
	if t.prefixed {
		t.prefixed = false
		if c.Glyph(false) == 'a' || c.Glyph(false) == 'b' {
			roll.SetRed(c.Glyph(false) == 'a')
		}
		return
	}
	if r := c.Glyph(t.upper); r != 0 {
		t.carriage.Strike(r, by)
		return
	}
	switch c {
	case UC, LC:
		t.upper = c == UC
	case NL:
		t.carriage.Return(t.params.Index + t.params.Travel*time.Duration(min(roll.Column(), Columns)))
		roll.Feed(by)
	case LF:
		roll.Feed(by)
	case HT:
		roll.Tab(by)
	case BS:
		t.carriage.Back()
	case PRE:
		t.prefixed = true
	case BYP, RES:
		t.carriage.Mute = c == BYP
	}
}
