package rigtest

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"go.bug.st/serial"
	"periph.io/x/conn/v3/gpio"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/devices/teletype"
)

// A Bench holds models for a driver of your own to be tested against, behind the
// interfaces that it already uses for the real things.
//
// Virtual time passes only within a call that waits: a Read, a Drain, a Tx, a
// WaitForEdge, or [Bench.Sleep], which the driver should be given in place of
// time.Sleep. Any goroutine may call, but timing is repeatable only from one.
type Bench struct {
	bus     *bus.Bus
	mu      sync.Mutex
	stirred chan struct{} // closed, and replaced, after each call
	names   map[string]int
}

// NewBench returns an empty bench at time zero. It needs no closing.
func NewBench() *Bench {
	return &Bench{bus: bus.New(1, time.Time{}), stirred: make(chan struct{}), names: map[string]int{}}
}

// Bus returns the bench's bus, for taps and traces.
func (b *Bench) Bus() *bus.Bus { return b.bus }

// Now returns the virtual time.
func (b *Bench) Now() (now time.Duration) {
	b.do(func() { now = b.bus.Now() })
	return now
}

// Sleep lets virtual time pass.
func (b *Bench) Sleep(d time.Duration) { b.do(func() { b.bus.RunUntil(b.bus.Now() + d) }) }

// Fault injects a fault into a wire. The words are those of [bus.ParseFault].
// A model's wires are named after it, such as ektapro.down and ektapro.up, or
// carousel.forward; those of a second of its kind start ektapro2.
func (b *Bench) Fault(wire string, words ...string) (err error) {
	b.do(func() {
		w, missing := b.bus.Wire(wire)
		fault, wrong := bus.ParseFault(words...)
		err = errors.Join(missing, wrong)
		if err == nil {
			err = w.Inject(fault)
		}
	})
	return err
}

func (b *Bench) do(f func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	f()
	close(b.stirred)
	b.stirred = make(chan struct{})
}

// forever is how long, by the wall clock, a wait with no end in sight gives other
// goroutines to bring one about.
const forever = 5 * time.Second

var errForever = errors.New("rigtest: this would wait for ever, as nothing more is going to happen")

// await runs the bus until ready, within do. A negative timeout is none.
func (b *Bench) await(timeout time.Duration, ready func() bool) error {
	for deadline := b.bus.Now() + timeout; !ready(); {
		switch next, ok := b.bus.Next(); {
		case ok && (timeout < 0 || next <= deadline):
			b.bus.Step()
		case timeout >= 0:
			b.bus.RunUntil(deadline)
			return nil
		case !b.yield():
			return errForever
		}
	}
	return nil
}

// yield waits for another goroutine's call, and reports whether one came.
func (b *Bench) yield() bool {
	stirred := b.stirred
	b.mu.Unlock()
	defer b.mu.Lock()
	select {
	case <-stirred:
		return true
	case <-time.After(forever):
		return false
	}
}

func (b *Bench) name(kind string) string {
	b.names[kind]++
	if b.names[kind] > 1 {
		return fmt.Sprint(kind, b.names[kind])
	}
	return kind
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
		e = &Ektapro{Projector{b, carousel.New(b.bus, params, nil)}, b.newPort(b.name("ektapro"), ektapro.Frame())}
		model := ektapro.NewModel(b.bus, ektapro.DefaultParams(), address, e.mechanism, e.Port.down, e.Port.up)
		model.Log = ektapro.NewLog(b.bus, e.Port.name)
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
	// Relays works the same contacts by DTR and RTS.
	Relays serial.Port
}

// Carousel adds one with a full tray.
func (b *Bench) Carousel(params carousel.Params) (c *Carousel) {
	b.do(func() {
		name, mechanism := b.name("carousel"), carousel.New(b.bus, params, nil)
		forward, reverse := b.bus.NewContact(name+".forward", 0), b.bus.NewContact(name+".reverse", 0)
		mechanism.Remote(forward, reverse)
		mechanism.SetLamp(carousel.FullLamp)
		relays := b.newPort(name, ektapro.Frame())
		relays.dtr, relays.rts = forward, reverse
		c = &Carousel{
			Projector: Projector{b, mechanism}, Forward: b.outputPin(forward), Reverse: b.outputPin(reverse), Relays: relays,
			Light: b.inputPin(name+".light", func() bool { return mechanism.State().Shutter }),
		}
	})
	return c
}

// A Typewriter is a printing terminal, whose host is your driver.
type Typewriter struct {
	Port *Port

	terminal interface {
		devices.Terminal
		devices.Printer
	}
}

// Teletype adds one that leaves it to the host to echo.
func (b *Bench) Teletype(model teletype.Model) (t *Typewriter) {
	b.do(func() {
		params := model.DefaultParams()
		t = &Typewriter{Port: b.newPort(b.name(model.Name()), model.Frame(params))}
		t.terminal = teletype.New(b.bus, model, params, teletype.Wiring{Down: t.Port.down, Up: t.Port.up, FullDuplex: true})
	})
	return t
}

// IBM2741 adds one that has just been switched on. Its port starts at 134 baud
// with six data bits and odd parity.
func (b *Bench) IBM2741() (t *Typewriter) {
	b.do(func() {
		params := ibm2741.DefaultParams()
		t = &Typewriter{Port: b.newPort(b.name("ibm2741"), params.Frame())}
		t.terminal = ibm2741.New(b.bus, params, ibm2741.Wiring{Down: t.Port.down, Up: t.Port.up})
	})
	return t
}

// Type queues keys, which are struck as time passes.
func (t *Typewriter) Type(text string) { t.Port.bench.do(func() { t.terminal.Type(text) }) }

// Break strikes the break or attention key.
func (t *Typewriter) Break() { t.Port.bench.do(func() { t.terminal.Press("BREAK") }) }

// Text returns what is on the paper.
func (t *Typewriter) Text() (text string) {
	t.Port.bench.do(func() { text = paper.Text(t.terminal.Paper().Since(0)) })
	return text
}
