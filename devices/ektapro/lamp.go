package ektapro

import (
	"time"

	"github.com/carrel/carrel/devices/carousel"
)

// A ramp is the course of a lamp's brightness: a straight line, and then level.
type ramp struct {
	from, to   int
	start, end time.Duration
}

// at returns the brightness at a time. It rounds away from where the ramp
// began, so that even a very slow fade is seen to begin at once.
func (r ramp) at(t time.Duration) int {
	if t >= r.end || r.from == r.to {
		return r.to
	}
	span := time.Duration(max(r.to-r.from, r.from-r.to))
	moved := int(span*(t-r.start)/(r.end-r.start)) + 1
	if r.to < r.from {
		return r.from - moved
	}
	return r.from + moved
}

// Level returns the brightness that the lamp should have now. It is the
// driver's own reckoning, since a projector cannot be asked.
func (d *Driver) Level() int { return d.ramp.at(d.now()) }

// AssumeLevel says how bright the lamp is, for the next fade to start from.
// A driver that has not been told starts a fade from the opposite end.
func (d *Driver) AssumeLevel(level int) {
	d.steps.Stop()
	d.ramp = ramp{from: level, to: level}
	d.fading = false
	d.levelKnown = true
}

// Dims reports whether the lamp can fade. Carrel's controller firmware has only
// a relay for it.
func (d *Driver) Dims() bool { return !d.controller }

// TakeCues darkens the lamp and makes ready for [Driver.Cue]. From then on the
// driver keeps closer watch, since a wrong slide would spoil a show: it asks
// twice as often, and reports trouble in a third of the time.
func (d *Driver) TakeCues() {
	d.cued = true
	d.standby, d.shutter = 0, 1
	d.Light(0, 0)
}

// Cue starts to fade the lamp to full or to nothing. Unlike [Driver.Light] it
// does not wait for its turn on the line, which may be listening for a projector
// that will never answer. It returns the time at which the order will have arrived.
func (d *Driver) Cue(on bool, length time.Duration) time.Duration {
	d.level, d.fade = 0, 0
	if on {
		d.level = carousel.FullLamp
	}
	d.beginRamp(length)
	if units, fits := d.fadeUnits(length); fits {
		d.send(fade, units|int(bit(on, fadeUp)))
	} else {
		d.stepLamp()
	}
	// The order may be lost, so the level is repeated soon after it is reached.
	d.due = min(d.due, d.ramp.end+d.line.params.Poll)
	d.line.proc.Wake()
	return d.line.free
}

// KeepClear asks that the line be free of other traffic at the time of the next
// cue. It replaces any earlier request on the same line.
func (d *Driver) KeepClear(at time.Duration) { d.line.clearAt = at }

// beginRamp starts the way from the present brightness to the one wished for.
func (d *Driver) beginRamp(length time.Duration) {
	from := d.Level()
	if !d.levelKnown && d.level == 0 {
		from = carousel.FullLamp
	}
	d.steps.Stop()
	d.ramp = ramp{from: from, to: d.level, start: d.now(), end: d.now() + length}
	d.levelKnown = true
	d.fading = length > 0
}

// fadeUnits reports whether P-Com's own fade can take exactly that long.
func (d *Driver) fadeUnits(length time.Duration) (units int, fits bool) {
	if length <= 0 || length%d.fadeUnit != 0 || length/d.fadeUnit >= fadeUp {
		return 0, false
	}
	return int(length / d.fadeUnit), true
}

// orderLamp sends all that is wished of the lamp, the shutter and standby.
func (d *Driver) orderLamp() {
	if d.standby == 0 {
		d.send(standby, 0)
	}
	switch {
	case d.level == none:
	case d.fade > 0 || d.ramp.to != d.level || !d.levelKnown:
		d.orderFade()
	default:
		d.stepLamp() // which also takes up a fade that trouble broke off
	}
	if d.cued {
		d.send(fadeLow, 0)
		d.send(fadeHigh, carousel.FullLamp)
	}
	switch d.shutter {
	case 0:
		d.send(closeShutter, 0)
	case 1:
		d.send(openShutter, 0)
	}
	if d.standby == 1 {
		d.send(standby, 1)
	}
}

func (d *Driver) orderFade() {
	units, fits := d.fadeUnits(d.fade)
	d.beginRamp(d.fade)
	d.fade = 0
	switch {
	case !fits || d.cued: // the limits are then kept for cues
		d.stepLamp()
	case d.level > 0 && d.level >= d.ramp.from:
		d.send(fadeLow, 0)
		d.send(fadeHigh, d.level)
		d.send(fade, units|fadeUp)
	default:
		d.send(fadeHigh, carousel.FullLamp)
		d.send(fadeLow, d.level)
		d.send(fade, units)
	}
}

// repeatLevel sends the brightness again, since it cannot be read back. It
// leaves a fade of the projector's own alone.
func (d *Driver) repeatLevel() {
	if d.level == none || d.now() < d.ramp.end && !d.steps.Pending() {
		return
	}
	ended := d.fading && d.now() >= d.ramp.end
	if ended || d.cued || !d.status.Busy && d.address < FirstGroup {
		d.sendLevel()
	}
}

func (d *Driver) sendLevel() {
	d.sentLevel = d.Level()
	d.fading = d.now() < d.ramp.end
	d.send(brightness, d.sentLevel)
}

// stepLamp sends the present brightness, and steps through the rest of the ramp.
func (d *Driver) stepLamp() {
	d.sendLevel()
	d.awaitStep()
}

// nextStep leaves out a step that would change nothing or hold up a cue.
// It never leaves out the last.
func (d *Driver) nextStep() {
	inTheWay := d.line.keptClear() || d.line.free > d.now()+fastestStep
	if d.now() >= d.ramp.end || d.Level() != d.sentLevel && !inTheWay {
		d.sendLevel()
	}
	d.awaitStep()
}

// fastestStep is one cycle of the mains. A lamp's dimmer can follow no faster.
const fastestStep = 20 * time.Millisecond

// awaitStep spaces the steps so that all the fades on a line take at most half
// of it. The rest is for moves, questions and cues.
func (d *Driver) awaitStep() {
	if d.now() >= d.ramp.end {
		return
	}
	stepping := time.Duration(1)
	for _, other := range d.line.drivers {
		if other != d && other.steps.Pending() {
			stepping++
		}
	}
	interval := max(fastestStep, 2*commandTime*stepping)
	d.steps.At(min(d.now()+interval, d.ramp.end))
}
