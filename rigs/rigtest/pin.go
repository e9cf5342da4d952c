package rigtest

import (
	"fmt"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
)

// A pin is a [gpio.PinIO] that either works a contact or senses a model.
type pin struct {
	bench   *Bench
	name    string
	contact *bus.Contact // nil for a sensor
	sense   func() bool
	pull    gpio.Pull
	edge    gpio.Edge
	output  bool
}

func (b *Bench) outputPin(c *bus.Contact) *pin {
	return &pin{bench: b, name: c.Name(), contact: c, sense: c.Closed, pull: gpio.Float}
}

func (b *Bench) inputPin(name string, sense func() bool) *pin {
	return &pin{bench: b, name: name, sense: sense, pull: gpio.Float}
}

func (p *pin) String() string         { return p.name }
func (p *pin) Name() string           { return p.name }
func (p *pin) Number() int            { return -1 }
func (p *pin) DefaultPull() gpio.Pull { return gpio.Float }

func (p *pin) Halt() error { return p.In(gpio.PullNoChange, gpio.NoEdge) }

func (p *pin) Function() (function string) {
	p.bench.do(func() { function = map[bool]string{false: "In/", true: "Out/"}[p.output] })
	return function + p.Read().String()
}

func (p *pin) Pull() (pull gpio.Pull) {
	p.bench.do(func() { pull = p.pull })
	return pull
}

// In lets go of the contact: no pull-up is strong enough for a relay.
func (p *pin) In(pull gpio.Pull, edge gpio.Edge) error {
	p.bench.do(func() {
		p.edge, p.output = edge, false
		if pull != gpio.PullNoChange {
			p.pull = pull
		}
		if p.contact != nil {
			p.contact.Set(false)
		}
	})
	return nil
}

func (p *pin) Read() (l gpio.Level) {
	p.bench.do(func() {
		p.bench.bus.RunUntil(p.bench.bus.Now())
		l = gpio.Level(p.sense())
	})
	return l
}

// WaitForEdge sees only edges that come during the call.
func (p *pin) WaitForEdge(timeout time.Duration) (seen bool) {
	p.bench.do(func() {
		was := p.sense()
		_ = p.bench.await(timeout, func() bool { // waiting for ever is reported as no edge
			now := p.sense()
			seen = now != was && (p.edge == gpio.BothEdges || p.edge == gpio.RisingEdge && now || p.edge == gpio.FallingEdge && !now)
			was = now
			return seen
		})
	})
	return seen
}

func (p *pin) Out(l gpio.Level) error {
	if p.contact == nil {
		return fmt.Errorf("%s is a sensor, and cannot be an output", p.name)
	}
	p.bench.do(func() {
		p.output = true
		p.contact.Set(bool(l))
	})
	return nil
}

func (p *pin) PWM(gpio.Duty, physic.Frequency) error { return fmt.Errorf("%s has no PWM", p.name) }
