package panel

import (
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
		if t.isSure(c, "rewinds") {
			live.next = func() { live.rewind(to) }
		}
	case "fault":
		live.catchUp()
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
