package site

import (
	"errors"
	"time"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/judging"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// The -finish- unit, which runs as a student is leaving.

// finishInstructions is all the processing that a -finish- unit is allowed.
const finishInstructions = 1_000_000

var errFinish = errors.New("a -finish- unit may not wait, nor run for so long")

// A finisher stands in for the processor and the keyset while a -finish- unit
// runs, so that nothing waits and the unit cannot go on for long.
type finisher struct {
	machine.Keyboard
	left int64
}

func (f *finisher) Execute(instructions int64) error {
	f.left -= instructions
	if f.left < 0 {
		return errFinish
	}
	return nil
}

func (*finisher) Disk(string, int) error    { return nil }
func (*finisher) Sleep(time.Duration) error { return nil }

func (*finisher) Key(timeout time.Duration) (keyset.Key, error) {
	if timeout != 0 {
		return keyset.TimeUp, interp.ErrInterrupt
	}
	return keyset.TimeUp, nil
}

// runFinish performs the lesson's -finish- unit, if it has named one.
func (s *sitting) runFinish() {
	u := s.visit.finish
	if u == nil {
		return
	}
	station, main := *s.Station, s.Main
	f := &finisher{s.Station.Keyboard, finishInstructions}
	s.Station.Keyboard = f
	s.Station.Meter = interp.NewMeter(f, false, interp.DefaultLimits())
	s.screen.hurried = true
	s.visit.finish = nil
	judging.Abandon(s.Machine)
	s.Abandon()
	if _, _, err := s.Attempt(func() { s.Perform(u) }); err != nil {
		s.Host.Notice(err.Error())
	}
	*s.Station, s.Main = station, main
	s.screen.hurried = false
}
