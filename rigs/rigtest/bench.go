package rigtest

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/uart"
)

// A Bench holds models for a driver of your own to be tested against, behind the
// interfaces that it already uses for the real things. Any goroutine may call it.
// [Live] and [NewBench] make the two kinds, which differ in how time passes.
type Bench struct {
	bus       *bus.Bus
	mu        sync.Mutex
	live      *live         // nil if time passes only within calls
	stirred   chan struct{} // on such a bench: closed, and replaced, after each call
	names     map[string]int
	sensors   []*pin // that must be looked at after each event
	explained bool   // a failure has shown the traffic already
}

// NewBench returns an empty bench at time zero. It needs no closing.
//
// Its time passes only within a call that waits: a Read, a Drain, a Tx, a
// WaitForEdge, or [Bench.Sleep], which the driver should be given in place of
// time.Sleep. Timing is repeatable only if one goroutine makes the calls. For
// any other driver, use [Live].
func NewBench() *Bench { return benchOn(bus.New(1, time.Time{})) }

func benchOn(b *bus.Bus) *Bench {
	return &Bench{bus: b, stirred: make(chan struct{}), names: map[string]int{}}
}

// Bus returns the bench's bus, for taps and traces. That of a [Live] bench runs
// by itself, and must be touched only within [Bench.Do].
func (b *Bench) Bus() *bus.Bus { return b.bus }

// Do calls f with the bus at the present time, and nothing else running on it.
// It is the way to build a device, tap a wire or look at a model's state.
//
// Neither f nor any callback that it installs may wait, run the bus, or call the
// bench, its ports or its pins.
func (b *Bench) Do(f func(*bus.Bus)) { b.do(func() { f(b.bus) }) }

// Port returns an open serial port on a pair of wires. It takes over the OnIdle
// of toDevice and the OnReceive of fromDevice.
//
// If the wires are synchronous, or wider than a byte, the port is an adapter that
// carries each word in whole bytes, the highest first, whatever its mode.
func (b *Bench) Port(toDevice, fromDevice *bus.Serial) (p *Port) {
	b.do(func() {
		name := strings.TrimSuffix(toDevice.Name(), ".down")
		p = b.openPort(name, uart.New(b.bus, toDevice, fromDevice, nil))
	})
	return p
}

// Pin returns a contact as a pin, which is high while the contact is closed.
func (b *Bench) Pin(c *bus.Contact) (p gpio.PinIO) {
	b.do(func() { p = b.contactPin(c) })
	return p
}

// Now returns the time since the bench was made.
func (b *Bench) Now() (now time.Duration) {
	b.do(func() { now = b.bus.Now() })
	return now
}

// Sleep lets time pass. On a [Live] bench it is [time.Sleep].
func (b *Bench) Sleep(d time.Duration) {
	if b.live != nil {
		time.Sleep(d)
		return
	}
	b.do(func() { b.runUntil(b.bus.Now() + d) })
}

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

// do makes one call on the bench.
func (b *Bench) do(f func()) {
	b.lock()
	defer b.mu.Unlock()
	if b.live != nil {
		b.catchUp()
		f()
		b.stir()
		return
	}
	f()
	close(b.stirred)
	b.stirred = make(chan struct{})
}

// step runs one event, and lets the sensors see what it did.
func (b *Bench) step() {
	b.bus.Step()
	for _, p := range b.sensors {
		p.see(p.sense())
	}
}

func (b *Bench) runUntil(t time.Duration) {
	for next, ok := b.bus.Next(); ok && next <= t; next, ok = b.bus.Next() {
		b.step()
	}
	b.bus.RunUntil(t)
}

// forever is how long, by the wall clock, a wait with no end in sight gives other
// goroutines to bring one about.
const forever = 5 * time.Second

var errForever = errors.New("rigtest: this would wait for ever, as nothing more is going to happen")

// await lets time pass until ready, within do. A negative timeout is none, and
// running out of time is no error.
func (b *Bench) await(timeout time.Duration, ready func() bool) error {
	if b.live != nil {
		return b.block(timeout, ready)
	}
	for deadline := b.bus.Now() + timeout; !ready(); {
		switch next, ok := b.bus.Next(); {
		case ok && (timeout < 0 || next <= deadline):
			b.step()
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

// name returns a name for one more model of a kind.
func (b *Bench) name(kind string) string {
	b.names[kind]++
	if b.names[kind] > 1 {
		return fmt.Sprint(kind, b.names[kind])
	}
	return kind
}
