package tutor

import (
	"math/rand/v2"
	"time"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// A Host is what all the stations of a site share. No field is nil unless it says so.
type Host struct {
	Files   interp.Files
	Records interp.Records
	Timing  Timing
	// Instruction is the time that the processor takes over one.
	Instruction time.Duration
	// Now returns the virtual calendar time.
	Now func() time.Time
	// After calls f once, d from now, on no station's coroutine: f must not
	// wait. The site counts as at rest meanwhile.
	After func(d time.Duration, f func())
	// Notice tells the operator something that no student is shown.
	Notice func(message string)

	// Meanwhile, if not nil, calls f every d by the wall clock until it is
	// cancelled, between events. Nothing that a lesson sees may depend on f.
	Meanwhile func(d time.Duration, f func()) (cancel func())
	// Library, if not nil, finds a lesson that is not beside the site's own.
	// It fails with [fs.ErrNotExist] if it has none of that name.
	Library func(name string) (*interp.Lesson, error)
}

// A Station is one student's view of the world. No field is nil but Enter.
//
// A lesson runs on the station's own coroutine, and gives way to the other
// stations only in calls that return an error. Each of those, the Meter's too,
// fails once with [interp.ErrInterrupt] after the student has pressed STOP1.
//
// When the line drops, the coroutine unwinds by a panic that must not be
// swallowed. Deferred calls may still use every port: nothing waits any more,
// the Meter only counts, and what would have waited fails with ErrInterrupt.
type Station struct {
	Number  int // from 1
	Student string
	Meter   *interp.Meter
	Rand    *rand.Rand

	Display     Display
	Keyboard    Keyboard
	Peripherals Peripherals

	// Enter is told of each lesson before it starts, so that the terminal can
	// be given that lesson's microfiche.
	Enter func(*interp.Lesson)
	// Forgiving, if set, reports whether typing after a wrong answer is to start
	// a new one, as though every arrow had -force firsterase-.
	Forgiving func() bool
	// Explain, if set, is told why the lesson does what it does.
	Explain interp.Explainer

	NoAuthor bool // the student is no author, whatever their name and course
	NoCalc   bool // there is no TERM-calc
	Named    bool // the name is the student's own, even if it is one that a rig gives to the nameless
	// Store, if set, is told about how many bytes the station adds to the records. It may refuse them.
	Store func(bytes int64) error
}

// A Mode says what drawing does to the dots.
type Mode = screen.Mode

// The modes.
const (
	ModeWrite   = screen.Write   // light the figure's dots
	ModeErase   = screen.Erase   // darken them
	ModeRewrite = screen.Rewrite // light them, and darken the rest of a character's cell
	ModeInverse = screen.Inverse // the opposite of ModeRewrite; a PLATO IV erases
)

// AltFont + n is the character in slot n of the terminal's loadable memories,
// from 0 to 127. Slots 63 and 127 cannot be shown.
const AltFont = screen.AltFont

// A SlowFigure is one that took a real host longer than its lines need.
type SlowFigure = screen.SlowFigure

// The slow figures.
const (
	SizedCharacter = screen.SizedCharacter // a character drawn in lines
	MinuteLine     = screen.MinuteLine     // a -draw- with one point
)

// A Display is the 512 x 512 panel, with (0,0) at its bottom left corner.
// Coordinates wrap. Drawing only queues output, and never waits.
type Display interface {
	// Clear erases the whole screen.
	Clear()
	// Text draws characters in a row of 8 x 16 cells, the first with its
	// bottom left dot at (x,y). Each rune fills one cell, and none is a control.
	Text(mode Mode, x, y int, text []rune)
	Dot(mode Mode, x, y int)
	Line(mode Mode, x1, y1, x2, y2 int)
	// Block fills or clears a rectangle, both corners included.
	Block(mode Mode, x1, y1, x2, y2 int)
	// Slowly calls draw, and then keeps the line silent for what is left of the
	// time that a real host spent on such a figure.
	Slowly(figure SlowFigure, draw func())
	// Load gives a slot its pattern: columns from the left, the bottom dot in
	// bit 0. Loading what is already there costs nothing.
	Load(slot int, columns [8]uint16)
	// Delay keeps the line silent for d, to the nearest word.
	Delay(d time.Duration)

	// Flow tells the Meter that something was shown, and waits while the
	// host's output buffer is full. Call it after each statement that draws.
	Flow() error
	// Catchup waits until the terminal has drawn all that was queued.
	Catchup() error
}

// Forever is the time-out of a wait that has none.
const Forever time.Duration = -1

// A Keyboard is the station's input: keyset, touch panel and external devices.
// Keys wait in order until they are read. STOP throws away queued output as it
// arrives, and is then read like any other key; STOP1 is never read.
type Keyboard interface {
	// Key returns the next key, or KeyTimeUp after the time-out. With 0 it
	// only looks. The station is at rest while it waits, time-out or not.
	Key(timeout time.Duration) (Key, error)
	// Sleep waits for d, during which the station is not at rest.
	Sleep(d time.Duration) error
	// Press queues a key as if it had come up the line. It never waits, so any
	// station or timer may call it. KeyStop1 interrupts the lesson.
	Press(k Key)
	// Enable says whether touches and external input are wanted.
	// At first neither is, and what is not wanted is dropped.
	Enable(touch, external bool)
}

// Peripherals are the terminal's other outputs. They share its line, so each
// acts in order with the drawing. None waits.
type Peripherals interface {
	// Slide selects microfiche image 0 to 255, and sets the lamp and shutter.
	Slide(image int, lamp, shutterOpen bool)
	// Play plays a message of the audio disk: a track from 0 to 127, a first
	// sector from 0 to 31, and a length from 1 to 127 sectors.
	Play(track, sector, length int)
	// Record records a message at the same kind of address.
	Record(track, sector, length int)
	// Ext sends the low 15 bits of a value to the external connector.
	Ext(value int)
	// Beep sounds the tone of a terminal that has one.
	Beep()
}

// A Key is an input. One below KeyNext is the character on a key of the
// keyset, shifted or not: printable ASCII, one of × ÷ ⇐ Σ Δ ∪ ∩, or \b for the
// shifted space bar. Other characters are typed as KeyAccess and then a key.
type Key rune

// The function keys. A name ending in 1 is the shifted key.
const (
	KeyNext Key = 0x110000 + iota
	KeyNext1
	KeyBack
	KeyBack1
	KeyHelp
	KeyHelp1
	KeyLab
	KeyLab1
	KeyData
	KeyData1
	KeyStop
	KeyStop1
	KeyErase
	KeyErase1
	KeyEdit
	KeyEdit1
	KeyCopy
	KeyCopy1
	KeySuper
	KeySuper1
	KeySub
	KeySub1
	KeyAns
	KeyTerm
	KeyMicro
	KeyFont
	KeySquare
	KeyAccess
	KeyTab
	KeyCR      // shifted TAB
	KeyAssign1 // shifted ⇐
	KeyTimeUp  // no key: a time-out
)

const (
	// KeyTouch + 16×column + row is a touch. The 32-dot squares are counted
	// from 0 at the bottom left corner.
	KeyTouch Key = 0x120000
	// KeyExternal + n is the byte n from an external device.
	KeyExternal Key = 0x120100
)
