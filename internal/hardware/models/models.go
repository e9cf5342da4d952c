// Package models is the table of devices that can stand on a bench with no
// lesson. The scenario verb bench, "carrel emulate" and the package rigtest all
// build theirs from it.
package models

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/uart"
)

// A Model is one kind of device.
type Model struct {
	Name     string
	Title    string // with its article, such as "a Teletype Model 33"
	Place    string // what --attach calls a real one: terminal, projector, or "" if there can be none
	Serial   bool   // a serial port can work it
	Sections []param.Section

	build func(d *Device, s Setup)
}

// All returns every model.
func All() []Model {
	return []Model{
		ektaproModel(),
		carouselModel(),
		teletypeModel(teletype.Model33),
		teletypeModel(teletype.Model35),
		teletypeModel(teletype.Model37),
		baudotModel(),
		selectricModel("ibm2741", "an IBM 2741"),
		selectricModel("ibm1050", "an IBM 1050"),
		philcoModel(),
		sandersModel(),
		platoModel("plato4", "a PLATO IV terminal"),
		platoModel("plato5", "a PLATO V terminal"),
		platoLineModel(),
		ibm7750Model(),
		linkModel(),
	}
}

// Find returns the model with that name, in any case.
func Find(name string) (Model, error) {
	var names []string
	for _, m := range All() {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Model{}, fmt.Errorf("no model %q: want one of %s", name, strings.Join(names, ", "))
}

// A Setup says how one device is to be built. Its zero value gives the usual one.
type Setup struct {
	// Name begins the names of its wires, as in NAME.down. Without one they are
	// plain down and up, unless the device's own package names them.
	Name   string
	Params param.Set

	Addresses []int            // of a chain of Ektapros; by default one, at 0
	Mechanism *carousel.Params // of a projector, in place of the section carousel
	Slides    *slides.Set      // in each tray; nil for a full one
}

// Build puts a device on a bus.
func (m Model) Build(b *bus.Bus, s Setup) *Device {
	d := &Device{Model: m, bus: b, name: s.Name}
	m.build(d, s)
	return d
}

// Nothing returns a device with no parts, for a bus that has only wires.
func Nothing(b *bus.Bus, title string) *Device { return &Device{Model: Model{Title: title}, bus: b} }

// Socket returns the model's two wires with nothing at their far end, for a real
// device to be joined to.
func (m Model) Socket(b *bus.Bus, s Setup) (*Device, error) {
	scratch := bus.New(1, time.Time{})
	defer scratch.Close()
	like := m.Build(scratch, s)
	if !m.Serial || like.down == nil || like.adapter != nil {
		return nil, fmt.Errorf("%s has no line that a serial port can carry", m.Title)
	}
	d := &Device{Model: m, bus: b, name: s.Name}
	down, _ := like.Down.Frame()
	up, _ := like.Up.Frame()
	d.addSerial(down, up)
	d.Down.Decode, d.Up.Decode = like.Down.Decode, like.Up.Decode
	return d, nil
}

// A Device is a model on a bus, with nothing yet at the computer's end.
type Device struct {
	Model

	// Down and Up are the serial wires to it and from it. They are nil for a
	// device that has none, or whose computer's end is part of the model.
	Down, Up *bus.Serial
	// Near is the computer's end of a device that takes blocks of words, and Far
	// the other computer's. Either may be nil.
	Near, Far *End

	Terminal   devices.Terminal      // may be nil
	Projectors []*carousel.Projector // in the order of their addresses
	Ektapros   []*ektapro.Model      // their electronics, if they have any
	// Forward and Reverse are a Carousel's remote control.
	Forward, Reverse *bus.Contact
	// Actions are what a person can do to it besides typing, such as jam.
	Actions map[string]func()

	bus      *bus.Bus
	name     string
	down, up *bus.Wire
	adapter  uart.Words
	modem    func() uart.Modem // makes its modem lines; may be nil
}

// An End sends and receives blocks of words.
type End struct {
	Bits int // in a word
	Most int // words in a block; 0 for any number
	// OnReceive, if set, is given each block that arrives, and must not keep it.
	OnReceive func(words []uint64)

	send func(words []uint64)
}

// Send queues a block.
func (e *End) Send(words []uint64) error {
	if len(words) == 0 {
		return errors.New("a block needs a word")
	}
	if e.Most > 0 && len(words) > e.Most {
		return fmt.Errorf("a block has at most %d words, and this has %d", e.Most, len(words))
	}
	if err := fit(words, e.Bits); err != nil {
		return err
	}
	e.send(slices.Clone(words))
	return nil
}

func (e *End) receive(words []uint64) {
	if e.OnReceive != nil {
		e.OnReceive(words)
	}
}

func fit(values []uint64, bits int) error {
	for _, v := range values {
		if v>>bits != 0 {
			return fmt.Errorf("%#x does not fit in the %d bits that this wire carries", v, bits)
		}
	}
	return nil
}

// wireName returns the full name for one of the device's wires.
func (d *Device) wireName(part string) string {
	if d.name == "" {
		return part
	}
	return d.name + "." + part
}

// ownName returns the name to give a device's package that insists on one.
func (d *Device) ownName() string {
	if d.name == "" {
		return d.Name
	}
	return d.name
}

func (d *Device) addSerial(down, up bus.Frame) {
	d.useSerial(d.bus.NewSerial(d.wireName("down"), down), d.bus.NewSerial(d.wireName("up"), up))
}

func (d *Device) useSerial(down, up *bus.Serial) {
	d.Down, d.Up = down, up
	d.down, d.up = &down.Wire, &up.Wire
}

// Wire finds a wire on the device's bus. Whatever their full names, down is the
// one to the device and up the one from it.
func (d *Device) Wire(name string) (*bus.Wire, error) {
	switch short := strings.TrimPrefix(name, d.Name+"."); {
	case short == "down" && d.down != nil:
		return d.down, nil
	case short == "up" && d.up != nil:
		return d.up, nil
	default:
		if w, err := d.bus.Wire(short); err == nil {
			return w, nil
		}
	}
	return d.bus.Wire(name)
}

// Send puts values on the way to the device, as its own computer would.
func (d *Device) Send(values []uint64) error {
	switch {
	case d.Near != nil:
		return d.Near.Send(values)
	case d.down == nil:
		return fmt.Errorf("%s has only contacts, and nothing can be sent to it", d.Title)
	}
	if err := fit(values, d.Down.Bits()); err != nil {
		return err
	}
	for _, v := range values {
		d.Down.Send(uint32(v))
	}
	return nil
}

// NewPort puts a computer's serial port at the end of a Serial device's wires.
func (d *Device) NewPort() *uart.Port {
	p := uart.New(d.bus, d.Down, d.Up, d.adapter)
	if d.modem != nil {
		p.Connect(d.modem())
	}
	return p
}

// Press does one of the Actions, or strikes a named key.
func (d *Device) Press(name string) error {
	if act := d.Actions[strings.ToLower(name)]; act != nil {
		act()
		return nil
	}
	known := slices.Sorted(maps.Keys(d.Actions))
	if d.Terminal != nil {
		key := strings.ToUpper(name)
		if slices.Contains(d.Terminal.Keys(), key) {
			d.Terminal.Press(key)
			return nil
		}
		if text, ok := TypedKey(d.Terminal, key); ok {
			d.Terminal.Type(text)
			return nil
		}
		known = append(known, d.Terminal.Keys()...)
	}
	if len(known) == 0 {
		return fmt.Errorf("%s has no keys", d.Title)
	}
	return fmt.Errorf("%s has no key %q: it has %s", d.Title, name, strings.Join(known, ", "))
}

// typedKeys name what every terminal has under some name of its own.
var typedKeys = map[string]string{"ENTER": "\n", "RUBOUT": "\b", "TAB": "\t", "SPACE": " "}

// TypedKey returns the text to type for a name such as ENTER, in any case, unless
// the terminal has a key of that name.
func TypedKey(terminal devices.Terminal, name string) (text string, ok bool) {
	name = strings.ToUpper(name)
	if slices.Contains(terminal.Keys(), name) {
		return "", false
	}
	text, ok = typedKeys[name]
	return text, ok
}

// Type queues keys.
func (d *Device) Type(text string) error {
	if d.Terminal == nil {
		return fmt.Errorf("%s has no keyboard", d.Title)
	}
	d.Terminal.Type(text)
	return nil
}

// Touch puts a finger on a dot of the screen.
func (d *Device) Touch(x, y int) error {
	panel, ok := d.Terminal.(devices.TouchPanel)
	if !ok {
		return fmt.Errorf("%s has no touch panel", d.Title)
	}
	panel.Touch(x, y)
	return nil
}

// Text returns what is on the device's paper or screen, if it has either.
func (d *Device) Text() string {
	switch t := d.Terminal.(type) {
	case devices.Printer:
		return paper.Text(t.Paper().Since(0))
	case devices.Screen:
		var text strings.Builder
		for _, line := range t.Lines() {
			text.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		return strings.TrimRight(text.String(), "\n")
	}
	return ""
}
