package projection

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
)

// A Show plays cues round and round, for a gallery. A slide's time starts when
// it is on the screen, so the show waits out a jam or an unplugged cable.
type Show struct {
	Cues   []Cue // nil for the whole tray, each slide staying for Each
	Each   time.Duration
	Rounds int           // 0 for no end
	Fade   time.Duration // down before each change, and up after it
	Afresh bool          // start at the first cue, wherever the last run stopped

	Memory Memory
	Key    string // tells this projector's show from another's
	// Progress is called as each cue reaches the screen, and Notice if the
	// place cannot be kept.
	Progress func(Progress)
	Notice   func(message string)

	projector *Projector
	proc      *bus.Proc
	stay      *bus.Timer
	done      bool
	err       error
}

// Progress is where a show has got to. Rounds and cues are counted from 1.
type Progress struct {
	Round, Cue int
	Status     carousel.Status
}

// A bookmark is the place in a show, as kept in the operator's memory.
type bookmark struct {
	versioned
	List  string `json:"list"` // a fingerprint of the order of slides
	Round int    `json:"round"`
	Cue   int    `json:"cue"`
}

// Start begins the show, at the cue where the same list was last left.
func (s *Show) Start(b *bus.Bus, p *Projector) {
	s.projector = p
	s.proc = b.Spawn(func(*bus.Proc) {
		s.err = s.play()
		s.done = true
	})
	s.stay = b.NewTimer(s.proc.Wake)
	s.stay.SetBackground(true)
	p.Watch(s.proc.Wake)
}

// Done reports whether the show is over.
func (s *Show) Done() bool { return s.done }

// Err says why the show could not be played, if so.
func (s *Show) Err() error { return s.err }

// Stop ends the show where it is.
func (s *Show) Stop() { s.proc.Kill() }

func (s *Show) play() error {
	s.await(func(st carousel.Status) bool { return st.Tray != 0 })
	if s.Cues == nil {
		s.Cues = appendRange(nil, 1, s.projector.Status().Tray, s.Each)
	}
	var order []int
	for _, c := range s.Cues {
		if tray := s.projector.Status().Tray; c.Slide > tray {
			return fmt.Errorf("the show has slide %d, but the tray holds %d", c.Slide, tray)
		}
		order = append(order, c.Slide)
	}
	start := bookmark{List: fingerprint(fmt.Sprint(order)), Round: 1, Cue: 1}
	var at bookmark
	if err := recall(s.Memory, fileName("show", s.Key), &at); err != nil {
		s.Notice(fmt.Sprint("starting at the beginning: ", err))
		at = start
	}
	if s.Afresh || at.List != start.List || at.Cue < 1 || at.Cue > len(s.Cues) || at.Round < 1 {
		at = start
	} else if s.Rounds > 0 && at.Round > s.Rounds {
		at.Round = 1 // it was left by a longer show
	}
	for saved := true; s.Rounds == 0 || at.Round <= s.Rounds; {
		saved = s.save(at, saved)
		s.present(at)
		at.Cue++
		if at.Cue > len(s.Cues) {
			at.Round, at.Cue = at.Round+1, 1
		}
	}
	s.save(start, true)
	return nil
}

func (s *Show) save(at bookmark, complain bool) (ok bool) {
	err := remember(s.Memory, fileName("show", s.Key), &at)
	if err != nil && complain {
		s.Notice(fmt.Sprint("the show will not resume after a restart: ", err))
	}
	return err == nil
}

func (s *Show) present(at bookmark) {
	p, cue := s.projector, s.Cues[at.Cue-1]
	// A doubtful count is no reason to stop: nobody may come for weeks.
	arrived := func(st carousel.Status) bool {
		counted := p.Stepper != nil && !p.Stepper.Offline()
		return !st.Busy && (st.Sure && st.Fault == "" || counted)
	}
	if s.Fade > 0 && p.Ektapro != nil {
		p.Light(0, s.Fade)
		s.await(arrived)
		if cue.Slide != 0 {
			p.Seek(cue.Slide)
			s.await(arrived)
			p.Light(carousel.FullLamp, s.Fade)
		}
	} else {
		p.Show(cue.Slide)
	}
	s.await(arrived)
	s.Progress(Progress{at.Round, at.Cue, p.Status()})
	s.stay.After(cue.For)
	s.await(func(carousel.Status) bool { return !s.stay.Pending() })
}

func (s *Show) await(ready func(carousel.Status) bool) {
	for !ready(s.projector.Status()) {
		s.proc.Wait()
	}
}
