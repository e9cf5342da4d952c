package models

import (
	"fmt"

	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/philco"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/devices/sanders720"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/uart"
)

// terminalModel returns a model whose one section of parameters has its own name.
func terminalModel[P any](name, title string, defaults P, build func(*Device, P)) Model {
	return Model{
		Name: name, Title: title, Place: "terminal", Serial: true,
		Sections: []param.Section{{Name: name, Defaults: defaults}},
		build: func(d *Device, s Setup) {
			build(d, param.Get(s.Params, name, defaults))
			d.modem = d.nullModem
		},
	}
}

// nullModem wires a terminal's cable. A terminal that is switched on holds DSR,
// DCD and CTS on, and takes no notice of DTR and RTS.
func (d *Device) nullModem() uart.Modem {
	ready := d.bus.NewContact(d.wireName("ready"), 0)
	ready.Set(true)
	return uart.Modem{CTS: ready, DSR: ready, DCD: ready}
}

func teletypeModel(m teletype.Model) Model {
	title := fmt.Sprint("a Teletype Model ", int(m))
	return terminalModel(m.Name(), title, m.DefaultParams(), func(d *Device, p teletype.Params) {
		d.addSerial(m.Frame(p), m.Frame(p))
		d.Terminal = teletype.New(d.bus, m, p, teletype.Wiring{Down: d.Down, Up: d.Up, FullDuplex: true})
	})
}

func baudotModel() Model {
	build := func(d *Device, p baudot.Params) {
		d.addSerial(p.Frame(), p.Frame())
		d.Terminal = baudot.New(d.bus, p, baudot.Wiring{Down: d.Down, Up: d.Up, FullDuplex: true})
	}
	return terminalModel(baudot.Name, "a five-bit teleprinter", baudot.DefaultParams(), build)
}

func selectricModel(name, title string) Model {
	return terminalModel(name, title, ibm2741.DefaultParams(), func(d *Device, p ibm2741.Params) {
		d.addSerial(p.Frame(), p.Frame())
		d.Terminal = ibm2741.New(d.bus, p, ibm2741.Wiring{Is1050: name == "ibm1050", Down: d.Down, Up: d.Up})
	})
}

func philcoModel() Model {
	return terminalModel("philco", "a Philco display", philco.DefaultParams(), func(d *Device, p philco.Params) {
		d.addSerial(p.Frames())
		d.Terminal = philco.New(d.bus, p, philco.Wiring{Down: d.Down, Up: d.Up})
	})
}

func sandersModel() Model {
	build := func(d *Device, p sanders720.Params) {
		d.addSerial(p.Frame(), p.Frame())
		d.Terminal = sanders720.New(d.bus, p, d.Down, d.Up)
	}
	return terminalModel(sanders720.Model, "a Sanders 720", sanders720.DefaultParams(), build)
}

func platoModel(name, title string) Model {
	build := func(d *Device, s Setup) {
		terminal := plato.New(d.bus, d.ownName(), plato.Configure(name, s.Params))
		d.Terminal, d.modem = terminal, d.nullModem
		d.useSerial(terminal.Line().Down, terminal.Line().Up)
		if !terminal.Line().ASCII {
			d.adapter = &platoAdapter{}
		}
	}
	return Model{Name: name, Title: title, Place: "terminal", Serial: true, Sections: plato.Sections(), build: build}
}

// A platoAdapter carries classic words in three bytes and keys in two, as PLATO
// hosts do over TCP, and as the adapter in firmware/plato does over USB.
type platoAdapter struct{ words protocol.TCPWords }

func (a *platoAdapter) Feed(c byte) (uint32, bool) {
	word, whole := a.words.Feed(c)
	return uint32(word), whole
}

func (*platoAdapter) Append(dst []byte, input uint32) []byte {
	return protocol.Input(input).AppendTCP(dst)
}
