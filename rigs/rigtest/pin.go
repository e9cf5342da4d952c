package rigtest

import (
	"fmt"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
)

// A pin is a [gpio.PinIO] that either is on a contact or senses a model.
type pin struct {
	bench   *Bench
	name    string
	contact *bus.Contact // nil for a sensor
	sense   func() bool  // a sensor's level
	pull    gpio.Pull
	output  bool
	pwm     *bus.Timer // nil unless it is pulsing

	level   bool
	edge    gpio.Edge // the kind to watch for
	latched bool      // one has come, and WaitForEdge has not yet reported it
	setUps  int       // counts the calls that end a wait
}

func (b *Bench) contactPin(c *bus.Contact) *pin {
	p := &pin{bench: b, name: c.Name(), contact: c, level: c.Closed(), pull: gpio.Float}
	c.Watch(p.see)
	return p
}

func (b *Bench) sensorPin(name string, sense func() bool) *pin {
	p := &pin{bench: b, name: name, sense: sense, level: sense(), pull: gpio.Float}
	b.sensors = append(b.sensors, p)
	return p
}

// see takes the level as it is now.
func (p *pin) see(level bool) {
	if level == p.level {
		return
	}
	p.level = level
	kind := gpio.FallingEdge
	if level {
		kind = gpio.RisingEdge
	}
	p.latched = p.latched || p.edge == kind || p.edge == gpio.BothEdges
}

// refresh brings the level up to date with all that is due at this instant.
func (p *pin) refresh() {
	p.bench.runUntil(p.bench.bus.Now())
	if p.sense != nil {
		p.see(p.sense())
	}
}

// watchFor starts afresh: it forgets any edge, ends any wait and stops any pulsing.
func (p *pin) watchFor(edge gpio.Edge) {
	if p.sense != nil {
		p.level = p.sense()
	}
	p.edge, p.latched = edge, false
	p.setUps++
	if p.pwm != nil {
		p.pwm.Stop()
		p.pwm = nil
	}
}

func (p *pin) String() string         { return p.name }
func (p *pin) Name() string           { return p.name }
func (p *pin) Number() int            { return -1 }
func (p *pin) DefaultPull() gpio.Pull { return gpio.Float }

// Halt ends any wait for an edge, and any pulsing. On a live bench a steady
// output stays as it is, as it does in periph's own drivers.
func (p *pin) Halt() error {
	if p.bench.live == nil {
		return p.In(gpio.PullNoChange, gpio.NoEdge)
	}
	p.bench.do(func() {
		if p.pwm != nil {
			p.contact.Set(false)
		}
		p.watchFor(gpio.NoEdge)
	})
	return nil
}

func (p *pin) Function() string {
	function := "In/"
	p.bench.do(func() {
		if p.output {
			function = "Out/"
		}
	})
	return function + p.Read().String()
}

func (p *pin) Pull() (pull gpio.Pull) {
	p.bench.do(func() { pull = p.pull })
	return pull
}

// In lets go of a contact that the pin was working: no pull-up is strong enough
// for a relay. One that a device works is left alone.
func (p *pin) In(pull gpio.Pull, edge gpio.Edge) error {
	p.bench.do(func() {
		if pull != gpio.PullNoChange {
			p.pull = pull
		}
		if p.output {
			p.output = false
			p.watchFor(gpio.NoEdge)
			p.contact.Set(false)
			p.refresh() // letting go is no edge to report
		}
		p.watchFor(edge)
	})
	return nil
}

func (p *pin) Read() (l gpio.Level) {
	p.bench.do(func() {
		p.refresh()
		l = gpio.Level(p.level)
	})
	return l
}

// WaitForEdge reports an edge that has come since In or the last call, or waits
// for one. Several count as one. NewBench's pins see only those within the call.
func (p *pin) WaitForEdge(timeout time.Duration) (seen bool) {
	p.bench.do(func() {
		if p.bench.live == nil {
			p.refresh()
			p.latched = false
		}
		setUps := p.setUps
		over := func() bool { return p.latched || p.setUps != setUps }
		_ = p.bench.await(timeout, over) // waiting for ever is reported as no edge
		if p.setUps == setUps {
			seen, p.latched = p.latched, false
		}
	})
	return seen
}

func (p *pin) Out(l gpio.Level) error {
	if p.contact == nil {
		return fmt.Errorf("%s is a sensor, and cannot be an output", p.name)
	}
	p.bench.do(func() {
		p.output = true
		p.watchFor(gpio.NoEdge)
		p.contact.Set(bool(l))
	})
	return nil
}

// PWM pulses the contact until the next Out, In or Halt. A frequency of 0 is 1 kHz.
func (p *pin) PWM(duty gpio.Duty, f physic.Frequency) error {
	switch {
	case p.bench.live == nil || p.contact == nil:
		return fmt.Errorf("%s has no PWM", p.name)
	case !duty.Valid() || f < 0 || f > physic.MegaHertz:
		return fmt.Errorf("%s cannot pulse at %v with a duty of %v", p.name, f, duty)
	case duty == 0 || duty == gpio.DutyMax:
		return p.Out(duty != 0)
	case f == 0:
		f = physic.KiloHertz
	}
	p.bench.do(func() {
		p.output = true
		p.watchFor(gpio.NoEdge)
		p.pulse(bus.Clock{Origin: p.bench.bus.Now(), Rate: f}, float64(duty)/float64(gpio.DutyMax))
	})
	return nil
}

func (p *pin) pulse(clock bus.Clock, share float64) {
	period, high := int64(0), false
	p.pwm = p.bench.bus.NewTimer(func() {
		high = !high
		p.contact.Set(high)
		start, end := clock.Edge(period), clock.Edge(period+1)
		if high {
			p.pwm.At(start + time.Duration(share*float64(end-start)))
		} else {
			period++
			p.pwm.At(end)
		}
	})
	p.pwm.After(0)
}
