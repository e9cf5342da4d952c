package machine

import (
	"math/rand/v2"
	"time"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// The ports, as the families see them. Each is described where it is promised,
// under the same name in the package tutor, which converts them.

// A Host is what all the stations of a site share.
type Host struct {
	Records     interp.Records
	Timing      Timing
	Instruction time.Duration
	Now         func() time.Time
	After       func(d time.Duration, f func())
	Notice      func(message string)
	Meanwhile   func(d time.Duration, f func()) (cancel func())
	Library     func(name string) (*interp.Lesson, error)
}

// Timing holds the figures that decide when things happen.
type Timing struct {
	Instructions int
	Steps        int
	Background   int
	Shortest     time.Duration
	Retry        time.Duration
	Rest         time.Duration
}

// backgroundRest is the instructions' time that a lesson in the background
// leaves to others after a time slice.
func (t *Timing) backgroundRest() int64 {
	return int64(t.Background) * int64(t.Steps) * int64(t.Instructions)
}

// A Station is one student's view of the world.
type Station struct {
	Number      int
	Student     string
	Meter       *interp.Meter
	Rand        *rand.Rand
	Display     Display
	Keyboard    Keyboard
	Peripherals Peripherals
	Enter       func(*interp.Lesson)
	Explain     interp.Explainer
	Forgiving   func() bool
	NoAuthor    bool
	NoCalc      bool
	Named       bool
	Store       func(bytes int64) error
}

// A Display is the panel, and the line that leads to it.
type Display interface {
	screen.Display
	Load(slot int, columns [8]uint16)
	Delay(d time.Duration)
	Flow() error
	Catchup() error
}

// Forever is the time-out of a wait that has none.
const Forever time.Duration = -1

// A Keyboard is the station's input.
type Keyboard interface {
	Key(timeout time.Duration) (keyset.Key, error)
	Sleep(d time.Duration) error
	Press(k keyset.Key)
	Enable(touch, external bool)
}

// Peripherals are the terminal's other outputs.
type Peripherals interface {
	Slide(image int, lamp, shutterOpen bool)
	Play(track, sector, length int)
	Record(track, sector, length int)
	Ext(value int)
	Beep()
}
