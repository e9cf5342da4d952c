package projection

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/param"
)

// models are a show's projectors with a model in the place of each real one.
type models struct {
	*bus.Bus
	params     param.Set
	projectors []*Projector
	mechanisms []*carousel.Projector
	ektapros   []*ektapro.Model // nil for a projector on contacts
	chains     map[string]*modelChain
}

type modelChain struct {
	down, up *bus.Serial
	line     *ektapro.Line
}

// newModels builds the models, and lets the drivers find them.
func newModels(params param.Set, parts []Part, trays []*slides.Set) (*models, error) {
	m := &models{Bus: bus.New(1, time.Time{}), params: params, chains: map[string]*modelChain{}}
	for i, part := range parts {
		figures, err := part.Plan.figures(param.Get(params, "carousel", carousel.DefaultParams()))
		if err != nil {
			m.Close()
			return nil, err
		}
		var tray *slides.Set
		if trays != nil {
			tray = trays[i]
		}
		mechanism := carousel.New(m.Bus, figures, tray)
		p := &Projector{Name: part.Name, Plan: part.Plan, bus: m.Bus, figures: figures}
		var model *ektapro.Model
		if part.Plan.Kind == "ektapro" {
			model = m.wireEktapro(p, mechanism)
		} else {
			m.wireContacts(p, mechanism)
		}
		m.projectors = append(m.projectors, p)
		m.mechanisms = append(m.mechanisms, mechanism)
		m.ektapros = append(m.ektapros, model)
	}
	return m, m.Settle(time.Hour)
}

// fault returns what is wrong with a model, which only its parameters can cause.
func (m *models) fault() error {
	for _, p := range m.projectors {
		if p.Down() {
			return fmt.Errorf("projector %s: %s", p.Name, p.Status().Fault)
		}
	}
	return nil
}

func (m *models) wireEktapro(p *Projector, mechanism *carousel.Projector) *ektapro.Model {
	c := m.chains[p.Plan.Path]
	if c == nil {
		c = &modelChain{
			down: m.NewSerial(p.Name+".down", ektapro.Frame()),
			up:   m.NewSerial(p.Name+".up", ektapro.Frame()),
		}
		c.line = ektapro.Connect(m.Bus, param.Get(m.params, "pcom", ektapro.DefaultDriverParams()), c.down, c.up)
		c.line.Log = ektapro.NewLog(m.Bus, p.Name)
		m.chains[p.Plan.Path] = c
	}
	params := param.Get(m.params, "ektapro", ektapro.DefaultParams())
	p.Ektapro = c.line.Driver(p.Plan.address, params.FadeUnit)
	p.Controller, p.HasLamp = p.Ektapro, true
	return ektapro.NewModel(m.Bus, params, p.Plan.address, mechanism, c.down, c.up)
}

func (m *models) wireContacts(p *Projector, mechanism *carousel.Projector) {
	forward, reverse := m.NewContact(p.Name+".forward", 0), m.NewContact(p.Name+".reverse", 0)
	mechanism.Remote(forward, reverse)
	p.contacts.Forward = forward
	pins := p.Plan.pins()
	if p.Plan.Kind == "relay" || pins[1] != "" {
		p.contacts.Reverse = reverse
	}
	p.HasLamp = pins[2] != ""
	if p.HasLamp {
		p.contacts.Lamp = m.NewContact(p.Name+".lamp", 0)
		p.contacts.Lamp.OnChange = func(closed bool) {
			mechanism.SetLamp(0)
			if closed {
				mechanism.SetLamp(carousel.FullLamp)
			}
		}
	} else {
		mechanism.SetLamp(carousel.FullLamp)
	}
	p.stepping = param.Get(m.params, "remote", carousel.DefaultStepperParams())
	p.Stepper = carousel.NewStepper(m.Bus, p.stepping, p.figures.Tray, 0, p.contacts)
	p.Controller = p.Stepper
}
