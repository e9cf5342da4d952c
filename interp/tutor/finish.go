package tutor

import (
	"errors"
	"time"

	"github.com/carrel/carrel/interp"
)

// The -finish- unit, which runs as a student is leaving.

// finishInstructions is all the processing that a -finish- unit is allowed.
const finishInstructions = 1_000_000

var errFinish = errors.New("a -finish- unit may not wait, nor run for so long")

// A finisher stands in for the processor and the keyset while a -finish- unit
// runs, so that nothing waits and the unit cannot go on for long.
type finisher struct {
	Keyboard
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

func (*finisher) Key(timeout time.Duration) (Key, error) {
	if timeout != 0 {
		return KeyTimeUp, interp.ErrInterrupt
	}
	return KeyTimeUp, nil
}

func (s *station) runFinish() {
	u := s.site.visit.finish
	if u == nil {
		return
	}
	env, f, main := *s.env, &finisher{s.env.Keyboard, finishInstructions}, s.main
	s.env.Keyboard, s.env.Meter, s.site.screen.hurried = f, interp.NewMeter(f, false, interp.DefaultLimits()), true
	s.site.visit.finish, s.judge.stage, s.stepping, s.nextnow, s.asides = nil, noArrow, false, nil, 0
	s.alarms, s.ahead, s.halted = [alarmCount]alarm{}, nil, running
	if _, _, err := s.attempt(func() { s.perform(u) }); err != nil {
		s.host.Notice(err.Error())
	}
	*s.env, s.site.screen.hurried, s.main = env, false, main
}
