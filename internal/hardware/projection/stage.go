package projection

import (
	"fmt"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/cuesheet"
)

// A Show is a [List] or a [Player]. Its methods belong to its bus's goroutine.
type Show interface {
	// Start begins the show on a stage.
	Start(*Stage)
	// Cues describes one round.
	Cues() []CueInfo
	Place() Place
	// GoTo goes to a cue of the present round, counted from 1. A paused show
	// shows that cue and stays paused.
	GoTo(cue int) error
	// Step goes to the next cue, or with back to the one before.
	Step(back bool)
}

// A Stage is what any show needs: projectors, a clock that can be stopped, and
// someone to tell. It serves one show, once.
type Stage struct {
	Bus          *bus.Bus
	Projectors   []*Projector
	Rounds       int    // 0 for no end
	Wait         bool   // for a trigger, before each round
	HowToTrigger string // added to the notice of a wait

	// Progress is called as each cue reaches the screen, or is missed.
	Progress func(Progress)
	Notice   func(message string)
	// Sound, if set, is kept in step with the clock.
	Sound Sound

	show  Show
	proc  *bus.Proc
	alarm *bus.Timer
	clock clock

	paused   bool
	waiting  bool // for a trigger
	hasWaits bool
	sounding bool
	jumped   bool // the sound must start anew
	done     bool
	err      error
}

// Sound is a soundtrack.
type Sound interface {
	// Play starts it anew, that far into the round.
	Play(from time.Duration)
	Pause()
	// Resume goes on after Pause, which was that far into the round.
	Resume(from time.Duration)
}

// Progress is what became of one cue. Rounds and cues are counted from 1.
type Progress struct {
	Round int
	CueInfo
	Projector *Projector
	// Late is how long after its time the cue was seen, or would have been, and
	// Why says what held it up. Both are zero within the [Tolerance].
	Late   time.Duration
	Why    string
	Missed bool // its slide was not seen at all
}

// Tolerance is how far from its time a cue may land: one cycle of the mains.
const Tolerance = 20 * time.Millisecond

// CueInfo describes a cue.
type CueInfo struct {
	Number    int
	Line      int           // 0 if it is from no file
	At        time.Duration // in a list, without the time that the changes take
	Projector int           // an index of the stage's Projectors
	Slide     int           // 0 for dark
	Fade      time.Duration
	Add       bool
	For       time.Duration // only in a list
}

// Manner says how the cue comes in, as a sheet would. It is empty for a plain cut.
func (c CueInfo) Manner() string {
	switch {
	case c.Fade > 0 && c.Add:
		return fmt.Sprintf("dissolve %v, add", c.Fade)
	case c.Fade > 0:
		return fmt.Sprint("dissolve ", c.Fade)
	case c.Add:
		return "add"
	}
	return ""
}

// A Place is where a show has got to.
type Place struct {
	Round int
	Cue   int // the latest; 0 before the first
	At    time.Duration
	// Length is that of a round, or 0 if that depends on the trays.
	Length time.Duration
}

// A State is what a show's clock is doing.
type State string

// The states.
const (
	Cueing  State = "cueing" // trays are on their way to where the show starts, or goes on
	Playing State = "playing"
	Paused  State = "paused"
	Waiting State = "waiting" // for a trigger
	Over    State = "over"
)

// State says what the clock is doing.
func (s *Stage) State() State {
	switch {
	case s.done:
		return Over
	case s.paused:
		return Paused
	case s.waiting:
		return Waiting
	case !s.clock.running:
		return Cueing
	}
	return Playing
}

// Done reports whether the show is over.
func (s *Stage) Done() bool { return s.done }

// Err says why the show could not be played, if so.
func (s *Stage) Err() error { return s.err }

// Stop ends the show where it is.
func (s *Stage) Stop() {
	s.proc.Kill()
	s.alarm.Stop()
	s.done = true
}

// Pause stops the clock and the sound. A dissolve that has begun is finished.
func (s *Stage) Pause() {
	s.paused = true
	s.clock.run(false)
	s.proc.Wake()
}

// Resume ends a pause or, if there is none, a wait.
func (s *Stage) Resume() {
	if s.paused {
		s.paused = false
	} else {
		s.waiting = false
	}
	s.proc.Wake()
}

// TogglePause pauses the show, or ends its pause.
func (s *Stage) TogglePause() {
	if s.paused {
		s.Resume()
	} else {
		s.Pause()
	}
}

// Next ends a wait, or else goes to the next cue.
func (s *Stage) Next() {
	if !s.waiting {
		s.show.Step(false)
		return
	}
	s.waiting = false
	s.proc.Wake()
}

// Trigger is a press of the show's button. It ends a wait. In a show that has
// no waits it goes to the next cue; in one that has, a visitor who presses
// again must not spoil it. A pause is left for whoever made it to end.
func (s *Stage) Trigger() {
	if !s.paused && (s.waiting || !s.hasWaits) {
		s.Next()
	}
}

// begin runs a show's body as a coroutine, which any news of a projector wakes.
func (s *Stage) begin(show Show, play func() error) {
	s.show = show
	s.clock.bus = s.Bus
	s.hasWaits = s.hasWaits || s.Wait
	s.proc = s.Bus.Spawn(func(*bus.Proc) {
		s.err = play()
		s.done = true
	})
	s.alarm = s.Bus.NewTimer(s.proc.Wake)
	s.alarm.SetBackground(true)
	for _, p := range s.Projectors {
		p.Watch(s.proc.Wake)
	}
}

// wait holds the show until a trigger.
func (s *Stage) wait() {
	s.waiting = true
	s.clock.run(false)
	place := s.show.Place()
	notice := fmt.Sprintf("waiting for a trigger, at %s of round %d", cuesheet.FormatTime(place.At), place.Round)
	s.Notice(strings.TrimSuffix(notice+": "+s.HowToTrigger, ": "))
}

// followWithSound starts or stops the sound, if the clock has.
func (s *Stage) followWithSound() {
	running := s.clock.running
	switch {
	case s.Sound == nil:
	case running && s.jumped:
		s.Sound.Play(s.show.Place().At)
	case running && !s.sounding:
		s.Sound.Resume(s.show.Place().At)
	case !running && s.sounding:
		s.Sound.Pause()
	}
	s.sounding = running
	s.jumped = s.jumped && !running
}

// checkCue refuses the number of a cue that a round of so many does not have.
func checkCue(cue, cues int) error {
	if cue < 1 || cue > cues {
		return fmt.Errorf("there is no cue %d: the show has %d", cue, cues)
	}
	return nil
}

// A clock is a show's own time. It is reckoned from the bus's, and never by
// adding up waits, so it cannot drift.
type clock struct {
	bus     *bus.Bus
	running bool
	read    time.Duration // what it read
	since   time.Duration // at this time of the bus
}

func (c *clock) now() time.Duration {
	if !c.running {
		return c.read
	}
	return c.read + c.bus.Now() - c.since
}

func (c *clock) set(t time.Duration) { c.read, c.since = t, c.bus.Now() }

func (c *clock) run(running bool) {
	c.set(c.now())
	c.running = running
}

// when returns the time of the bus at which the clock reads t, if it runs from now on.
func (c *clock) when(t time.Duration) time.Duration { return c.bus.Now() + t - c.now() }
