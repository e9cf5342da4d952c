package models

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/uart"
)

func mechanismSection() param.Section {
	return param.Section{Name: "carousel", Defaults: carousel.DefaultParams()}
}

func (d *Device) addMechanism(s Setup) *carousel.Projector {
	params := param.Get(s.Params, "carousel", carousel.DefaultParams())
	if s.Mechanism != nil {
		params = *s.Mechanism
	}
	mechanism := carousel.New(d.bus, params, s.Slides)
	d.Projectors = append(d.Projectors, mechanism)
	return mechanism
}

// jam makes each projector's next slide catch.
func (d *Device) jam() {
	for _, p := range d.Projectors {
		p.Jam()
	}
}

func ektaproModel() Model {
	return Model{
		Name: "ektapro", Title: "an Ektapro", Place: "projector", Serial: true,
		Sections: []param.Section{mechanismSection(), {Name: "ektapro", Defaults: ektapro.DefaultParams()}},
		build:    buildEktapro,
	}
}

func buildEktapro(d *Device, s Setup) {
	d.addSerial(ektapro.Frame(), ektapro.Frame())
	log := ektapro.NewLog(d.bus, d.ownName())
	params := param.Get(s.Params, "ektapro", ektapro.DefaultParams())
	if len(s.Addresses) == 0 {
		s.Addresses = []int{0}
	}
	d.Actions = map[string]func(){}
	for _, address := range s.Addresses {
		mechanism := d.addMechanism(s)
		model := ektapro.NewModel(d.bus, params, address, mechanism, d.Down, d.Up)
		model.Log = log
		d.Ektapros = append(d.Ektapros, model)
		for name, action := range map[string]func(){
			"jam":   mechanism.Jam,
			"power": model.Reset,
			"off":   func() { model.SetPower(false) },
			"on":    func() { model.SetPower(true) },
		} {
			d.Actions[name] = both(d.Actions[name], action)
			if len(s.Addresses) > 1 {
				d.Actions[fmt.Sprint(name, " ", address)] = action
			}
		}
	}
}

// both returns an action that does first, which may be nil, and then second.
func both(first, second func()) func() {
	if first == nil {
		return second
	}
	return func() {
		first()
		second()
	}
}

func carouselModel() Model {
	return Model{
		Name: "carousel", Title: "a Carousel", Place: "projector", Serial: true,
		Sections: []param.Section{mechanismSection(), {Name: "remote", Defaults: carousel.DefaultStepperParams()}},
		build:    buildCarousel,
	}
}

func buildCarousel(d *Device, s Setup) {
	mechanism := d.addMechanism(s)
	d.Forward = d.bus.NewContact(d.wireName("forward"), 0)
	d.Reverse = d.bus.NewContact(d.wireName("reverse"), 0)
	mechanism.Remote(d.Forward, d.Reverse)
	mechanism.SetLamp(carousel.FullLamp)

	// A port that works relays still has data lines, which lead nowhere.
	d.Down = d.bus.NewSerial(d.wireName("down"), ektapro.Frame())
	d.Up = d.bus.NewSerial(d.wireName("up"), ektapro.Frame())
	d.Down.LogOnly, d.Up.LogOnly = true, true
	d.modem = d.relays

	pulse := param.Get(s.Params, "remote", carousel.DefaultStepperParams()).Pulse
	button := func(c *bus.Contact) func() {
		return func() {
			c.Set(true)
			d.bus.After(pulse, func() { c.Set(false) })
		}
	}
	d.Actions = map[string]func(){"jam": d.jam, "forward": button(d.Forward), "reverse": button(d.Reverse)}
}

// glitch is the longest change of a modem line that a relay ignores. It lets a
// driver set DTR and RTS in two calls, as the serial libraries make it do.
const glitch = time.Millisecond

// relays makes DTR close the Carousel's forward contact, and RTS its reverse.
func (d *Device) relays() uart.Modem {
	dtr, rts := d.bus.NewContact(d.wireName("dtr"), 0), d.bus.NewContact(d.wireName("rts"), 0)
	follow := d.bus.NewTimer(func() {
		d.Forward.Set(dtr.Closed())
		d.Reverse.Set(rts.Closed())
	})
	dtr.OnChange = func(bool) { follow.After(glitch) }
	rts.OnChange = dtr.OnChange

	// The projector looks only when both relays have moved, or it would see one first.
	sense := d.Forward.OnChange
	look := d.bus.NewTimer(func() { sense(d.Forward.Closed()) })
	d.Forward.OnChange = func(bool) { look.After(0) }
	d.Reverse.OnChange = d.Forward.OnChange
	return uart.Modem{DTR: dtr, RTS: rts}
}
