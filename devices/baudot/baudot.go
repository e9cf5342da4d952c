// Package baudot models a five-bit teleprinter, such as a Teletype Model 15 or
// 28 or a Creed 7, and has the code that such machines speak.
//
// The code tables and the speeds are general knowledge, not checked against a
// maker's manual. The real machines send a stop of 1.42 or 1.5 bits. A wire has
// whole bits, so the model sends 2, and is up to 8% slower than they were.
package baudot

import (
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/internal/typing"
	"github.com/carrel/carrel/devices/paper"
)

// Name is what --terminal and --set know the model by.
const Name = "baudot"

// Columns is the width of a line.
const Columns = 72

// Params are a teleprinter's timings and fittings.
type Params struct {
	Baud    physic.Frequency `param:"baud" basis:"estimated" doc:"line speed: 45.45Hz, 50Hz or 75Hz, by its gears" source:"general knowledge: 60 words a minute, the usual American gears"`
	Return  time.Duration    `param:"return" basis:"estimated" max:"1m" doc:"carriage return from the right margin" source:"the two characters that operators sent after it"`
	Break   time.Duration    `param:"break" basis:"estimated" min:"1ms" max:"1m" doc:"how long the break key is held" source:"a little over two characters"`
	Figures string           `param:"figures" basis:"option" oneof:"ita2,us" doc:"what the upper shift prints"`
	Unshift bool             `param:"unshift" basis:"option" doc:"a space returns it to letters"`
}

// DefaultParams returns an ITA2 machine of 45.45 baud.
func DefaultParams() Params {
	return Params{
		Baud:    45450 * physic.MilliHertz,
		Return:  330 * time.Millisecond,
		Break:   400 * time.Millisecond,
		Figures: "ita2",
	}
}

// Frame returns the framing of the line.
func (p Params) Frame() bus.Frame { return bus.Frame{Rate: p.Baud, Data: 5, Stop: 2} }

// Shift returns the shift of such a machine that has just been switched on.
func (p Params) Shift() Shift {
	s := Shift{Unshifts: p.Unshift}
	if p.Figures == "us" {
		s.Figures = US
	}
	return s
}

// Wiring is how one teleprinter is installed.
type Wiring struct {
	Station  int // for the accounts of the bus
	Down, Up *bus.Serial
	// FullDuplex leaves it to the host to echo what is typed.
	FullDuplex bool
	// NoKey, if set, is told of each character that is left out for want of a key.
	NoKey func(r rune)
}

// A Teleprinter is a [devices.Terminal] and a [devices.Printer].
type Teleprinter struct {
	params   Params
	wiring   Wiring
	bus      *bus.Bus
	keyboard typing.Keyboard
	carriage *typing.Carriage
	basket   Shift  // the printer's
	typist   Shift  // the shift last typed
	owed     []Code // the rest of the keys for one character
}

// New connects a teleprinter to wires that have its Frame.
func New(b *bus.Bus, p Params, w Wiring) *Teleprinter {
	t := &Teleprinter{params: p, wiring: w, bus: b, basket: p.Shift(), typist: p.Shift()}
	t.carriage = typing.NewCarriage(b, w.Station, t.strikeNext)
	t.keyboard.NoKey = w.NoKey
	w.Down.OnReceive = t.receive
	w.Up.OnIdle = t.strikeNext
	w.Down.Decode = func(value uint64) string { return Code(value).String() }
	w.Up.Decode = w.Down.Decode
	return t
}

// Model implements [devices.Terminal].
func (t *Teleprinter) Model() string { return Name }

// Paper implements [devices.Printer].
func (t *Teleprinter) Paper() *paper.Roll { return &t.carriage.Roll }

// LastKey implements [devices.Terminal].
func (t *Teleprinter) LastKey() time.Duration { return t.keyboard.Last() }

// Waiting returns the number of characters that have yet to be typed.
func (t *Teleprinter) Waiting() int { return t.keyboard.Len() }

// SetFullDuplex says whether it is left to the host to echo what is typed.
func (t *Teleprinter) SetFullDuplex(on bool) { t.wiring.FullDuplex = on }

// Keys implements [devices.Terminal]. ATTN is another name for BREAK.
func (t *Teleprinter) Keys() []string { return []string{"RETURN", "BREAK", "ATTN", "LTRS", "FIGS"} }

// Type implements [devices.Terminal]. The typist shifts as the text needs, and
// ends a line with CR and LF.
func (t *Teleprinter) Type(text string) {
	t.keyboard.Add(text)
	t.strikeNext()
}

// The ASCII codes that stand for the shift keys in the keyboard's queue.
const shiftOut, shiftIn = '\x0e', '\x0f'

// Press implements [devices.Terminal].
func (t *Teleprinter) Press(key string) {
	switch key {
	case "RETURN":
		t.Type("\n")
	case "FIGS":
		t.Type(string(shiftOut))
	case "LTRS":
		t.Type(string(shiftIn))
	default:
		t.keyboard.Abandon(t.bus.Now())
		t.owed = nil
		t.typist.Forget()
		t.wiring.Up.Break(int(bus.Clock{Rate: t.params.Baud}.Next(t.params.Break)))
	}
}

func (t *Teleprinter) strikeNext() {
	if t.wiring.Up.Busy() || t.carriage.Moving() {
		return
	}
	for len(t.owed) == 0 {
		key, ok := t.keyboard.Peek()
		if !ok {
			return
		}
		t.owed = t.spell(key)
		if len(t.owed) == 0 {
			t.keyboard.Skip()
		} else {
			t.keyboard.Strike(t.bus.Now())
		}
	}
	code := t.owed[0]
	t.owed = t.owed[1:]
	t.wiring.Up.Send(uint32(code))
	if !t.wiring.FullDuplex {
		t.print(code, paper.Student)
	}
}

// spell returns the keys that type a character.
func (t *Teleprinter) spell(key rune) []Code {
	switch key {
	case '\n':
		return []Code{CR, LF}
	case shiftOut:
		t.typist.Decode(FIGS)
		return []Code{FIGS}
	case shiftIn:
		t.typist.Decode(LTRS)
		return []Code{LTRS}
	}
	return t.typist.Append(nil, key)
}

func (t *Teleprinter) receive(value uint32, status bus.Status) {
	now := t.bus.Now()
	t.bus.Spend(t.wiring.Station, bus.CostLine, now-t.params.Frame().Duration(), now)
	if status&bus.Break != 0 {
		return
	}
	t.print(Code(value), paper.Lesson)
	if !t.wiring.FullDuplex {
		t.typist.Forget() // the host may have shifted the printer
	}
}

func (t *Teleprinter) print(c Code, by paper.Author) {
	roll := &t.carriage.Roll
	switch r := t.basket.Decode(c); {
	case r == '\r':
		t.carriage.Return(t.params.Return * time.Duration(min(roll.Column(), Columns)) / Columns)
	case r == '\n':
		roll.Feed(by)
	case r >= ' ':
		t.carriage.Strike(r, by)
	}
}
