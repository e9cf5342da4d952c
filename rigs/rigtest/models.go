package rigtest

import (
	"errors"
	"slices"
	"time"

	"go.bug.st/serial"
	"periph.io/x/conn/v3/gpio"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/uart"
)

// build puts a model on the bench, within do. The name is one of the table's.
func (b *Bench) build(name string, setup models.Setup) (*models.Device, *Port) {
	model, err := models.Find(name)
	if err != nil {
		panic("rigtest: " + err.Error())
	}
	setup.Name = b.name(model.Name)
	d := model.Build(b.bus, setup)
	if b.live == nil {
		return d, b.openSteppedPort(setup.Name, d)
	}
	return d, b.openModelPort(setup.Name, d)
}

// openModelPort returns a port on a device. A Carousel's relays share its
// contacts with its pins, so their port counts as opened when it is first used.
func (b *Bench) openModelPort(name string, d *models.Device) *Port {
	if d.Forward != nil {
		return b.newPort(name, d.NewPort(), &serial.ModemOutputBits{DTR: true, RTS: true})
	}
	return b.openPort(name, d.NewPort())
}

func (b *Bench) openSteppedPort(name string, d *models.Device) *Port {
	line := newSteppedLine(b.bus, d.Down, d.Up)
	line.Connect(uart.Modem{DTR: d.Forward, RTS: d.Reverse})
	p := b.newPort(name, line, nil)
	p.stepped = true
	return p
}

// A Projector is a model on a bench, as an onlooker sees it.
type Projector struct {
	bench     *Bench
	mechanism *carousel.Projector
}

// State returns what can be seen of it.
func (p Projector) State() (s carousel.State) {
	p.bench.do(func() { s = p.mechanism.State() })
	return s
}

// Slide returns the slot over the gate, and whether its slide is on the screen.
func (p Projector) Slide() (number int, showing bool) {
	s := p.State()
	return s.Slot, s.Showing
}

// Jam makes the next slide catch.
func (p Projector) Jam() { p.bench.do(p.mechanism.Jam) }

// An Ektapro is a projector that speaks P-Com.
type Ektapro struct {
	Projector
	Port *Port
}

// Ektapro adds one with a full tray, at an address from 0 to 15.
// For the usual figures pass [carousel.DefaultParams].
func (b *Bench) Ektapro(address int, params carousel.Params) (e *Ektapro) {
	b.do(func() {
		d, port := b.build("ektapro", models.Setup{Addresses: []int{address}, Mechanism: &params})
		e = &Ektapro{Projector{b, d.Projectors[0]}, port}
	})
	return e
}

// A Carousel is a projector with only a remote's contacts. Its lamp is on.
type Carousel struct {
	Projector
	// Forward and Reverse close their contacts while they are high.
	Forward, Reverse gpio.PinIO
	// Light is a photocell on the screen, high while the shutter is open.
	Light gpio.PinIO
	// Relays works the same contacts by DTR and RTS. On a [Live] bench both lines
	// go high when it is first used, as they do when a real port is opened, and
	// the relays follow them once they have been steady for a millisecond.
	Relays serial.Port
}

// Carousel adds one with a full tray.
func (b *Bench) Carousel(params carousel.Params) (c *Carousel) {
	b.do(func() {
		d, relays := b.build("carousel", models.Setup{Mechanism: &params})
		mechanism := d.Projectors[0]
		c = &Carousel{
			Projector: Projector{b, mechanism},
			Forward:   b.contactPin(d.Forward),
			Reverse:   b.contactPin(d.Reverse),
			Light:     b.sensorPin(relays.name+".light", func() bool { return mechanism.State().Shutter }),
			Relays:    relays,
		}
	})
	return c
}

// A Typewriter is a printing terminal, whose host is your driver.
type Typewriter struct {
	Port *Port

	device *models.Device
}

// Teletype adds one that leaves it to the host to echo.
func (b *Bench) Teletype(model teletype.Model) *Typewriter { return b.typewriter(model.Name()) }

// IBM2741 adds one that has just been switched on. Its port starts at 134 baud
// with six data bits and odd parity.
func (b *Bench) IBM2741() *Typewriter { return b.typewriter("ibm2741") }

func (b *Bench) typewriter(name string) *Typewriter {
	t := &Typewriter{}
	b.do(func() { t.device, t.Port = b.build(name, models.Setup{}) })
	return t
}

// Type queues keys, which are struck as time passes.
func (t *Typewriter) Type(text string) { t.Port.bench.do(func() { t.device.Terminal.Type(text) }) }

// Break strikes the break or attention key.
func (t *Typewriter) Break() { t.Port.bench.do(func() { t.device.Terminal.Press("BREAK") }) }

// Text returns what is on the paper.
func (t *Typewriter) Text() (text string) {
	t.Port.bench.do(func() { text = t.device.Text() })
	return text
}

// A Model is any of Carrel's devices, with no lesson. Its fields are the ways in
// which a computer can reach it, and those that it lacks are nil.
type Model struct {
	// Port is on a serial device. A PLATO terminal's classic words are three bytes
	// there and its keys two, as they are over TCP.
	Port *Port
	// Channel is the host's end of platoline, the 7094's end of ibm7750, or the
	// 7090's end of link.
	Channel *Channel
	// FarChannel is the PDP-1's end of link.
	FarChannel *Channel

	bench  *Bench
	device *models.Device
}

// Model adds a device by the name that the scenario verb bench knows it by:
//
//	ektapro, carousel                   projectors
//	tty33, tty35, tty37, baudot         Teletypes
//	ibm2741, ibm1050                    Selectric terminals
//	philco, sanders720, plato4, plato5  screens
//	platoline                           a PLATO IV, and the host's end of its line
//	ibm7750                             a 7750 on its channel, with a Model 35 on line 4
//	link                                the link between a 7090 and a PDP-1
//
// The settings are those of --set, such as "sanders720.baud=9600".
func (b *Bench) Model(name string, settings ...string) (*Model, error) {
	model, err := models.Find(name)
	if err != nil {
		return nil, err
	}
	params, err := param.Parse(model.Sections, settings)
	if err != nil {
		return nil, err
	}
	m := &Model{bench: b}
	b.do(func() {
		name := b.name(model.Name)
		if name == "link2" {
			err = errors.New("a bench has room for one link, since its wires have fixed names")
			b.names[model.Name]--
			return
		}
		m.device = model.Build(b.bus, models.Setup{Name: name, Params: params})
		if model.Serial {
			m.Port = b.openModelPort(name, m.device)
		}
		m.Channel, m.FarChannel = b.newChannel(m.device.Near), b.newChannel(m.device.Far)
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) try(f func() error) (err error) {
	m.bench.do(func() { err = f() })
	return err
}

// Type queues keys, which are struck as time passes.
func (m *Model) Type(text string) error { return m.try(func() error { return m.device.Type(text) }) }

// Press strikes a named key, such as NEXT or BREAK, or does something else that a
// person could: jam or power at a projector, and hangup or dial at the 7750.
func (m *Model) Press(key string) error { return m.try(func() error { return m.device.Press(key) }) }

// Touch puts a finger on a dot of a PLATO terminal.
func (m *Model) Touch(x, y int) error { return m.try(func() error { return m.device.Touch(x, y) }) }

// Text returns what is on the paper or the screen.
func (m *Model) Text() (text string) {
	m.bench.do(func() { text = m.device.Text() })
	return text
}

// Dot reports whether a dot of a PLATO terminal is lit.
func (m *Model) Dot(x, y int) (lit bool) {
	m.bench.do(func() {
		panel, ok := m.device.Terminal.(devices.DotPanel)
		lit = ok && panel.Dot(x, y)
	})
	return lit
}

// Slide returns the slot over a projector's gate, and whether its slide is on the screen.
func (m *Model) Slide() (number int, showing bool) {
	m.bench.do(func() {
		if len(m.device.Projectors) > 0 {
			number, showing = m.device.Projectors[0].Slide()
		}
	})
	return number, showing
}

// A Channel is a computer's end of a path that carries blocks of words.
type Channel struct {
	bench  *Bench
	end    *models.End
	blocks [][]uint64
}

func (b *Bench) newChannel(end *models.End) *Channel {
	if end == nil {
		return nil
	}
	c := &Channel{bench: b, end: end}
	end.OnReceive = func(words []uint64) { c.blocks = append(c.blocks, slices.Clone(words)) }
	return c
}

// Send queues a block, and returns at once.
func (c *Channel) Send(words ...uint64) (err error) {
	c.bench.do(func() { err = c.end.Send(words) })
	return err
}

// Receive waits for the next block, and returns nil if none has come within the
// timeout. A negative timeout is none.
func (c *Channel) Receive(timeout time.Duration) (words []uint64) {
	c.bench.do(func() {
		_ = c.bench.await(timeout, func() bool { return len(c.blocks) > 0 }) // a wait that cannot end gives nil too
		if len(c.blocks) > 0 {
			words, c.blocks = c.blocks[0], c.blocks[1:]
		}
	})
	return words
}
