package panel

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
)

// faultOutcomes answer the fault buttons, since an idle wire shows nothing of a fault.
var faultOutcomes = map[string]string{
	"drop":     "The next thing sent on %s will be lost.",
	"flip":     "The next thing sent on %s will have a bit inverted.",
	"delay 2s": "The next thing sent on %s will wait 2 s.",
	"cut":      "%s is cut until you mend it.",
	"mend":     "%s is mended. A terminal that still waits for what was lost needs an interrupt, or a new start.",
}

// control carries out one of the teacher's commands.
func (t *tab) control(c command) error {
	live := t.lesson
	if live.site == nil {
		return nil
	}
	switch c.Do {
	case "pause", "play":
		live.pacer.SetPaused(c.Do == "pause")
	case "step":
		live.step()
	case "speed":
		var speed rigs.Speed
		if err := speed.Set(c.Text); err != nil {
			return fmt.Errorf("%.20q is no speed: %w", c.Text, err)
		}
		live.pacer.SetSpeed(float64(speed))
	case "rewind":
		if err := live.whyNoRewind(); err != nil {
			return err
		}
		to := time.Duration(min(max(c.Number, 0), live.bus.Now().Seconds()) * float64(time.Second))
		live.next = func() { live.rewind(to) }
	case "fault":
		if err := live.site.Fault(c.Wire, strings.Fields(c.Text)...); err != nil {
			return err
		}
		if outcome := faultOutcomes[c.Text]; outcome != "" {
			t.tell(fmt.Sprintf(outcome, c.Wire))
		}
	case "watch":
		t.watching = int(c.Number)
		if t.watching == t.number {
			t.watching = 0
		}
	}
	return nil
}

// step pauses, and runs until something more is put on a wire.
func (live *liveLesson) step() {
	const mostEvents = 10_000
	live.pacer.SetPaused(true)
	start, crossed := live.bus.Now(), false
	defer live.bus.Tap(func(bus.Event) { crossed = true })()
	for range mostEvents {
		if !live.bus.Step() || crossed && live.bus.Now() > start {
			break
		}
	}
	live.bus.RunUntil(live.bus.Now())
}

func (live *liveLesson) whyNoRewind() error {
	switch {
	case len(live.services) > 0 || len(live.config.Attach) > 0:
		return errors.New("real devices cannot be rewound")
	case live.entry.remote():
		return errors.New("someone else's host cannot be rewound")
	case live.history == nil || live.history.overflowed:
		return errors.New("this sitting is too long to rewind")
	}
	return nil
}

// rewind replays the inputs up to a moment on a new site, and pauses there.
// Nothing is written meanwhile: the lesson sees the stored data as it was.
func (live *liveLesson) rewind(to time.Duration) {
	inputs := live.history.begin(to)
	live.shut()
	live.history.forgetWrites()
	live.open()
	if live.site != nil && live.pacer != nil {
		live.bus.Replay(inputs)
		live.bus.RunUntil(to)
		live.pacer.SetPaused(true)
	}
	live.history.end()

	// A station stays with the tab that has its number and its student.
	taken := map[*rigs.Station]bool{}
	for _, t := range live.tabs {
		if st := t.station(); st != nil && (t.student == "" || st.Student() == strings.TrimSpace(t.student)) {
			taken[st] = true
			t.welcome(st)
		} else {
			t.number = 0
		}
	}
	for _, st := range live.stations() {
		if !taken[st] {
			st.SignOff()
		}
	}
	for _, t := range live.tabs {
		if t.number == 0 {
			t.signOn()
		}
	}
}
