package projection

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
)

// A Projector is a controller with a real projector at the other end, or in a
// rehearsal a model.
type Projector struct {
	carousel.Controller
	Ektapro *ektapro.Driver   // nil unless that is the controller
	Stepper *carousel.Stepper // likewise
	HasLamp bool              // Light does something
	Name    string            // as a show calls it
	Plan    Plan

	bus      *bus.Bus
	figures  carousel.Params // what its mechanism is taken to be
	stepping carousel.StepperParams
	contacts carousel.Contacts
	pulsed   time.Time // when a contact last closed
}

// Show projects a slide, or darkens the screen for 0. With no say over the lamp,
// the nearest thing to darkness is the empty slot 0.
func (p *Projector) Show(slide int) {
	if slide != 0 || !p.HasLamp {
		p.Seek(slide)
	}
	p.Light(min(slide, 1)*carousel.FullLamp, 0)
}

// Lamp returns how bright the lamp has been told to be. One that Carrel cannot
// switch is taken to be on.
func (p *Projector) Lamp() int {
	switch {
	case p.Ektapro != nil:
		return p.Ektapro.Level()
	case !p.HasLamp || p.contacts.Lamp.Closed():
		return carousel.FullLamp
	}
	return 0
}

// Down reports whether the projector can be of no use until a fault is mended.
// A doubtful count of steps is no reason to stop: nobody may come for weeks.
func (p *Projector) Down() bool {
	if p.Stepper != nil {
		return p.Stepper.Offline()
	}
	return p.Status().Fault != ""
}

// restsAt reports whether the tray is known to be at rest at a slot.
func (p *Projector) restsAt(slot int) bool {
	s := p.Status()
	if p.Stepper != nil {
		return s.Slot == slot && !s.Busy && !p.Down()
	}
	return s.Slot == slot && s.Sure && !p.Down()
}

// fadeOf returns how long the lamp takes over a fade: one with no dimmer cuts.
func (p *Projector) fadeOf(length time.Duration) time.Duration {
	if p.Ektapro == nil || !p.Ektapro.Dims() {
		return 0
	}
	return length
}

// takeCues darkens the lamp, and makes ready for cue.
func (p *Projector) takeCues() {
	if p.Ektapro != nil {
		p.Ektapro.TakeCues()
		return
	}
	p.Light(0, 0)
}

// cue fades the lamp up or down at once, and returns when that begins to be seen.
func (p *Projector) cue(on bool, fade time.Duration) time.Duration {
	switch {
	case p.Ektapro != nil:
		return p.Ektapro.Cue(on, p.fadeOf(fade))
	case on:
		p.Light(carousel.FullLamp, 0)
	default:
		p.Light(0, 0)
	}
	return p.bus.Now()
}

// moveTime predicts how long the tray takes from one slot to another.
func (p *Projector) moveTime(from, to int) time.Duration {
	figures := p.figures
	if tray := p.Status().Tray; tray != 0 {
		figures.Tray = tray
	}
	slots := figures.Way(from, to)
	switch {
	case p.Stepper == nil:
		return figures.Change(slots)
	case slots < 0 && p.contacts.Reverse == nil:
		slots += figures.Tray + 1
	case slots == 0:
		return 0
	}
	return time.Duration(max(slots, -slots))*p.stepping.Period - p.seenEarly()
}

// seenEarly is how long before its controller rests a slide is seen. That is
// only so where the lamp is always on.
func (p *Projector) seenEarly() time.Duration {
	if p.HasLamp {
		return 0
	}
	return max(p.stepping.Period-p.figures.Cycle, 0)
}
