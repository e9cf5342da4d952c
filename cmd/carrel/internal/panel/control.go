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

// control carries out one of the owner's commands.
func (s *seat) control(c command) error {
	h := s.hall
	if h.site == nil {
		return nil
	}
	switch c.Do {
	case "pause", "play":
		h.pacer.SetPaused(c.Do == "pause")
	case "step":
		h.step()
	case "speed":
		var speed rigs.Speed
		if err := speed.Set(c.Text); err != nil {
			return fmt.Errorf("%.20q is no speed: %w", c.Text, err)
		}
		h.pacer.SetSpeed(float64(speed))
	case "rewind":
		if err := h.whyNoRewind(); err != nil {
			return err
		}
		to := time.Duration(min(max(c.Number, 0), h.bus.Now().Seconds()) * float64(time.Second))
		h.next = func() { h.rewind(to) }
	case "fault":
		if err := h.site.Fault(c.Wire, strings.Fields(c.Text)...); err != nil {
			return err
		}
		if outcome := faultOutcomes[c.Text]; outcome != "" {
			s.tell(fmt.Sprintf(outcome, c.Wire))
		}
	case "watch":
		s.watching = int(c.Number)
		if s.watching == s.number {
			s.watching = 0
		}
	default:
		return fmt.Errorf("no command %q", c.Do)
	}
	return nil
}

// step pauses, and runs until something more is put on a wire.
func (h *hall) step() {
	const mostEvents = 10_000
	h.pacer.SetPaused(true)
	start, crossed := h.bus.Now(), false
	defer h.bus.Tap(func(bus.Event) { crossed = true })()
	for range mostEvents {
		if !h.bus.Step() || crossed && h.bus.Now() > start {
			break
		}
	}
	h.bus.RunUntil(h.bus.Now())
}

func (h *hall) whyNoRewind() error {
	switch {
	case len(h.services) > 0 || len(h.config.Attach) > 0:
		return errors.New("real devices cannot be rewound")
	case h.history == nil || h.history.overflowed:
		return errors.New("this sitting is too long to rewind")
	}
	return nil
}

// rewind replays the inputs up to a moment on a new site, and pauses there.
// Nothing is written meanwhile: the lesson sees the stored data as it was.
func (h *hall) rewind(to time.Duration) {
	inputs := h.history.begin(to)
	h.shut()
	h.history.forgetWrites()
	h.open()
	if h.site != nil && h.pacer != nil {
		h.bus.Replay(inputs)
		h.bus.RunUntil(to)
		h.pacer.SetPaused(true)
	}
	h.history.end()

	// A station stays with the seat that has its number and its student.
	taken := map[*rigs.Station]bool{}
	for _, s := range h.seats {
		if st := s.station(); st != nil && (s.student == "" || st.Student() == strings.TrimSpace(s.student)) {
			taken[st] = true
			st.OnHint(s.tell)
		} else {
			s.number = 0
		}
	}
	for _, st := range h.stations() {
		if !taken[st] {
			st.SignOff()
		}
	}
	for _, s := range h.seats {
		if s.number == 0 {
			s.signOn()
		}
	}
}
