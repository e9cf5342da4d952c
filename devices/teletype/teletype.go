package teletype

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/internal/typing"
	"github.com/carrel/carrel/devices/paper"
)

// Wiring is how one Teletype is installed.
type Wiring struct {
	Station int         // for the accounts of the bus
	Down    *bus.Serial // to the printer
	Up      *bus.Serial // from the keyboard; nil for a receive-only machine

	// FullDuplex leaves it to the host to echo what is typed.
	FullDuplex bool
	// NewLine makes one code both return the carriage and feed the paper, as
	// at MIT: CR on the 33 and 35, LF on the 37. The return key sends it.
	// Otherwise the return key sends CR, and a local copy of it also feeds.
	NewLine bool
	// Erase is the key struck for \b on a model with no backspace; 0 for none.
	Erase byte
	// Pause, if set, is asked after each key whether the typist should stop
	// until Proceed is called.
	Pause func(struck rune) bool
	// NoKey, if set, is told of each character that is left out for want of a key.
	NoKey func(r rune)
}

// A Teletype is a [devices.Terminal] and a [devices.Printer].
type Teletype struct {
	model    Model
	params   Params
	wiring   Wiring
	bus      *bus.Bus
	keyboard typing.Keyboard
	carriage *typing.Carriage
	escaped  bool
	frame    time.Duration
}

// New connects a Teletype to its wires, which must have the model's Frame.
func New(b *bus.Bus, m Model, p Params, w Wiring) *Teletype {
	t := &Teletype{model: m, params: p, wiring: w, bus: b, frame: m.Frame(p).Duration()}
	t.carriage = typing.NewCarriage(b, w.Station, t.strikeNext)
	t.keyboard.Pause, t.keyboard.NoKey = w.Pause, w.NoKey
	w.Down.OnReceive, w.Down.Decode = t.receive, describe
	if w.Up != nil {
		w.Up.OnIdle, w.Up.Decode = t.strikeNext, describe
	}
	return t
}

// Model implements [devices.Terminal].
func (t *Teletype) Model() string { return t.model.Name() }

// Paper implements [devices.Printer].
func (t *Teletype) Paper() *paper.Roll { return &t.carriage.Roll }

// LastKey implements [devices.Terminal].
func (t *Teletype) LastKey() time.Duration { return t.keyboard.Last() }

// Waiting returns the number of characters that have yet to be typed.
func (t *Teletype) Waiting() int { return t.keyboard.Len() }

// SetFullDuplex says whether it is left to the host to echo what is typed.
func (t *Teletype) SetFullDuplex(on bool) { t.wiring.FullDuplex = on }

// Keys implements [devices.Terminal]. ATTN is another name for BREAK, and QUIT
// is two quick pushes of it.
func (t *Teletype) Keys() []string { return []string{"RETURN", "BREAK", "ATTN", "QUIT"} }

// Type implements [devices.Terminal].
func (t *Teletype) Type(text string) {
	t.keyboard.Add(text)
	t.strikeNext()
}

// Press implements [devices.Terminal].
func (t *Teletype) Press(key string) {
	if key == "RETURN" || t.wiring.Up == nil {
		t.Type("\n")
		return
	}
	t.keyboard.Abandon(t.bus.Now())
	bits := int(bus.Clock{Rate: t.params.Baud}.Next(t.params.Break))
	t.wiring.Up.Break(bits)
	if key == "QUIT" {
		t.wiring.Up.Pause(bits / 4)
		t.wiring.Up.Break(bits)
	}
}

// Proceed lets a paused typist go on.
func (t *Teletype) Proceed() {
	t.keyboard.Proceed()
	t.strikeNext()
}

func (t *Teletype) strikeNext() {
	for up := t.wiring.Up; up != nil && !up.Busy() && !t.carriage.Moving(); t.keyboard.Skip() {
		key, ok := t.keyboard.Peek()
		if !ok {
			return
		}
		if code := t.code(key); code != 0 {
			t.keyboard.Strike(t.bus.Now())
			up.Send(uint32(code) | 0o200)
			t.copyLocally(code)
			return
		}
	}
}

func (t *Teletype) copyLocally(code byte) {
	if t.wiring.FullDuplex {
		return
	}
	t.print(code, paper.Student)
	if code == cr && !t.wiring.NewLine {
		t.print(lf, paper.Student)
	}
}

// code returns what a key sends, or 0 if the keyboard lacks it.
func (t *Teletype) code(key rune) byte {
	switch lower := t.model == Model37; {
	case key == '\n' && (!lower || !t.wiring.NewLine):
		return cr
	case key == bs && !lower:
		return t.wiring.Erase
	case key > del:
		return 0
	case lower:
	case 'a' <= key && key <= 'z':
		return byte(key - 'a' + 'A')
	case '`' <= key && key < del:
		return 0
	}
	return byte(key)
}

// receive prints what arrives. A Teletype checks no parity, so a damaged
// character prints as some other.
func (t *Teletype) receive(value uint32, status bus.Status) {
	now := t.bus.Now()
	t.bus.Spend(t.wiring.Station, bus.CostLine, now-t.frame, now)
	if status&bus.Break == 0 {
		t.print(byte(value)&0o177, paper.Lesson)
	}
}

func (t *Teletype) print(c byte, by paper.Author) {
	roll, m37 := &t.carriage.Roll, t.model == Model37
	if t.escaped {
		t.escape(c)
		return
	}
	switch {
	case ' ' <= c && c < del:
		if c >= '`' && !m37 {
			c -= 'a' - 'A'
		}
		t.carriage.Strike(rune(c), by)
	case c == cr || c == lf:
		newLine := t.wiring.NewLine && m37 == (c == lf)
		if c == cr || newLine {
			columns := t.model.Columns()
			t.carriage.Return(t.params.Return * time.Duration(min(roll.Column(), columns)) / time.Duration(columns))
		}
		if c == lf || newLine {
			roll.Feed(by)
		}
	case c == ht && t.model != Model33:
		roll.Tab(by)
	case (c == vt || c == ff) && t.model != Model33:
		roll.Feed(by)
	case c == bs && m37:
		t.carriage.Back()
	case c == esc && m37:
		t.escaped = by != paper.Student
	case (c == dc2 || c == dc4) && t.model == Model35:
		t.carriage.Mute = c == dc2
	}
}

func (t *Teletype) escape(c byte) {
	t.escaped = false
	switch c {
	case '3', '4':
		t.carriage.Roll.SetRed(c == '3')
	case ':', ';':
		t.carriage.Mute = c == ':'
	}
}
