package carousel

import (
	"cmp"
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

// StepperParams are the timings of a controller that works a remote's contacts.
type StepperParams struct {
	Pulse  time.Duration `param:"pulse" min:"10ms" max:"10s" basis:"estimated" doc:"how long a contact is closed" source:"owners use 200 to 500 ms forwards; no figure was found for reverse"`
	Period time.Duration `param:"period" min:"20ms" max:"1m" basis:"estimated" doc:"from one pulse to the next" source:"a cycle of 1 s, and a margin"`
}

// DefaultStepperParams returns timings that suit every model we found figures for.
func DefaultStepperParams() StepperParams {
	return StepperParams{Pulse: 300 * time.Millisecond, Period: 1200 * time.Millisecond}
}

// Contacts are what a [Stepper] closes. Without Reverse it goes the long way
// round, and without Lamp it cannot work the lamp.
type Contacts struct{ Forward, Reverse, Lamp *bus.Contact }

// A Stepper is a [Controller] for a projector that has only a remote's contacts.
// Nothing comes back from them, so it counts steps, and Sure means that it knows
// of no reason to doubt its count. It never closes both contacts.
type Stepper struct {
	// OnCount, if set, is called before each pulse with sure false, and after it
	// with the new count, so that the count can be kept over a restart.
	OnCount func(slot int, sure bool)

	reporter     Reporter
	params       StepperParams
	tray         Params
	contacts     Contacts
	timer        *bus.Timer
	slot, target int
	step         int    // of the pulse under way
	refused      string // why the last order was not taken
	offline      string // why no contact can be closed
	doubt        string // why the count may be wrong
}

// NewStepper returns a controller for a tray of that size, now at the given slot.
func NewStepper(b *bus.Bus, p StepperParams, tray, slot int, c Contacts) *Stepper {
	s := &Stepper{params: p, tray: Params{Tray: tray}, contacts: c, slot: slot, target: slot}
	s.timer = b.NewTimer(s.advance)
	s.report()
	return s
}

// Status implements [Controller].
func (s *Stepper) Status() Status { return s.reporter.Status() }

// Watch implements [Controller].
func (s *Stepper) Watch(f func()) { s.reporter.Watch(f) }

// Seek implements [Controller].
func (s *Stepper) Seek(slot int) {
	s.refused = ""
	if slot < 0 || slot > s.tray.Tray {
		s.refused = fmt.Sprintf("the tray has no slot %d: it holds %d slides", slot, s.tray.Tray)
	} else {
		s.target = slot
	}
	s.resume()
}

// Light implements [Controller]. A contact can only switch the lamp.
func (s *Stepper) Light(level int, _ time.Duration) {
	if s.contacts.Lamp != nil {
		s.contacts.Lamp.Set(level > 0)
	}
}

// Park implements [Controller]. A step that has begun is finished.
func (s *Stepper) Park() {
	s.Light(0, 0)
	s.Seek(s.beyond())
}

// SetOffline says why the contacts cannot be worked, or with "" that they can
// again. A pulse that this cuts short puts the count in doubt.
func (s *Stepper) SetOffline(reason string) {
	s.offline = reason
	if reason != "" && s.step != 0 {
		s.Doubt("the link failed during a step")
	}
	s.resume()
}

// Offline reports whether the contacts cannot be worked.
func (s *Stepper) Offline() bool { return s.offline != "" }

// Doubt says why the count may be wrong. Stepping goes on, but is not Sure
// again until Place.
func (s *Stepper) Doubt(reason string) {
	s.doubt = "the count of steps may be wrong, because " + reason + ": read the slot off the tray, and give it as at=N"
	s.count()
	s.report()
}

// Place says where the tray really is.
func (s *Stepper) Place(slot int) {
	if slot >= 0 && slot <= s.tray.Tray && s.step == 0 {
		s.slot, s.doubt = slot, ""
		s.count()
	}
	s.Seek(slot)
}

func (s *Stepper) resume() {
	if s.timer.Pending() {
		s.report()
	} else {
		s.advance()
	}
}

// beyond returns the slot that the pulse under way leads to.
func (s *Stepper) beyond() int { return (s.slot + s.step + s.tray.Tray + 1) % (s.tray.Tray + 1) }

// advance ends a pulse, or starts the next.
func (s *Stepper) advance() {
	switch {
	case s.step != 0:
		s.contact().Set(false)
		s.slot, s.step = s.beyond(), 0
		s.timer.After(max(s.params.Period-s.params.Pulse, time.Millisecond))
		s.count()
	case s.slot != s.target && s.offline == "":
		s.step = 1
		if s.tray.Way(s.slot, s.target) < 0 && s.contacts.Reverse != nil {
			s.step = -1
		}
		s.count()
		s.contact().Set(true)
		s.timer.After(s.params.Pulse)
	}
	s.report()
}

func (s *Stepper) contact() *bus.Contact {
	if s.step < 0 {
		return s.contacts.Reverse
	}
	return s.contacts.Forward
}

func (s *Stepper) count() {
	if s.OnCount != nil {
		s.OnCount(s.slot, s.step == 0 && s.doubt == "")
	}
}

func (s *Stepper) report() {
	moving := s.timer.Pending()
	s.reporter.Report(Status{
		Tray: s.tray.Tray, Slot: s.slot, Busy: moving, Empty: s.slot == 0,
		Sure:  !moving && s.doubt == "" && s.offline == "",
		Fault: cmp.Or(s.refused, s.offline, s.doubt),
	})
}
