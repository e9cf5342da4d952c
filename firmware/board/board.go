// Package board runs a hex file for an Arduino Uno (an ATmega328P at 16 MHz) on a
// bus, with its serial port and pins wired to any model.
//
// The processor is libsimavr's, in a process of its own, which the package builds
// on first use: see [ErrNoSimulator]. The bus owns its clock. It runs up to the
// bus's next event, or until a pin or the serial port has something to say, and
// then waits. So what comes out is timed to the cycle, what goes in arrives within
// an instruction, and every run is the same.
//
// The serial port runs at the speed and format that the program gives it, and a
// device that is set otherwise hears garbage. libsimavr has no flags for errors of
// framing or parity, a deep queue that hides overruns, and an EEPROM that is
// written at once. There is no bootloader.
package board

import (
	"errors"
	"fmt"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/uart"
)

// A Pin is one of the processor's: 8 times its port, of B, C and D, plus its bit.
type Pin int

// Digital returns the pin that an Arduino Uno labels D0 to D13. As in a sketch,
// 14 to 19 are A0 to A5. It panics for any other number.
func Digital(n int) Pin {
	switch {
	case n < 0 || n > 19:
		panic(fmt.Sprintf("board: an Uno has no pin %d", n))
	case n < 8:
		return Pin(16 + n)
	case n < 14:
		return Pin(n - 8)
	}
	return Pin(8 + n - 14)
}

// A Level is the state of a pin as the processor drives it.
type Level int

// The levels.
const (
	Low Level = iota
	High
	Floating // it is an input, or the power is off
)

// A Board is an Arduino Uno. It starts with the power off and the EEPROM erased.
//
// Its clock is a background timer, so run the bus with RunUntil, a pacer or a live
// bench. All its methods but Close belong to the bus's goroutine: call them from an
// event, between runs, or within the bench's Do.
type Board struct {
	// Horizon is how far the processor may run ahead of a bus with nothing
	// scheduled, and so how late an input may be that no event led to, such as a
	// pin that a driver sets. It starts at a millisecond. Less is slower to run.
	Horizon time.Duration

	bus       *bus.Bus
	simulator *simulator
	clock     *bus.Timer
	watchers  map[Pin][]func(Level)
	levels    map[Pin]Level

	port      *uart.Port // nil until Serial
	format    uart.Format
	character time.Duration // the time of one on the wire to the port
}

// New loads a file of Intel hex, as avr-objcopy and the Arduino tools write it.
// The caller must call Close.
func New(b *bus.Bus, hexFile string) (*Board, error) {
	program, err := readHexFile(hexFile)
	if err != nil {
		return nil, err
	}
	sim, err := startSimulator()
	if err != nil {
		return nil, err
	}
	for address, c := range program {
		sim.tell("flash", address, c)
	}
	board := &Board{
		Horizon:   time.Millisecond,
		bus:       b,
		simulator: sim,
		watchers:  map[Pin][]func(Level){},
		levels:    map[Pin]Level{},
	}
	board.clock = b.NewTimer(board.run)
	board.clock.SetBackground(true)
	board.clock.After(0)
	return board, nil
}

// Close ends the simulator, and returns whatever went wrong while it ran, such as
// a crash of the program. Any goroutine may call it.
func (b *Board) Close() error { return b.simulator.close() }

// Power switches the board on or off. Only its EEPROM survives.
func (b *Board) Power(on bool) {
	if on {
		b.simulator.tell("on")
	} else {
		b.simulator.tell("off")
	}
}

// Hang traps the program in a loop, for its watchdog to find.
func (b *Board) Hang() { b.simulator.tell("hang") }

// SetEEPROM writes bytes from an address on, while the power is off.
func (b *Board) SetEEPROM(address int, data ...byte) {
	for i, c := range data {
		b.simulator.tell("eeprom", address+i, c)
	}
}

// Drive holds an input pin high or low.
func (b *Board) Drive(pin Pin, high bool) {
	level := Low
	if high {
		level = High
	}
	b.simulator.tell("pin", int(pin), int(level))
}

// SetAnalog holds one of the inputs A0 to A5 at a voltage from 0 to 5 V.
// It panics for any other input.
func (b *Board) SetAnalog(input int, v physic.ElectricPotential) {
	if input < 0 || input > 5 {
		panic(fmt.Sprintf("board: an Uno has no input A%d", input))
	}
	b.simulator.tell("analog", input, int(min(max(v, 0), 5*physic.Volt)/physic.MilliVolt))
}

// Watch calls f at each change of an output pin.
func (b *Board) Watch(pin Pin, f func(Level)) { b.watchers[pin] = append(b.watchers[pin], f) }

// Relay closes a contact while a pin is at the given level.
func (b *Board) Relay(pin Pin, active Level, c *bus.Contact) {
	b.Watch(pin, func(l Level) { c.Set(l == active) })
	if level, driven := b.levels[pin]; driven {
		c.Set(level == active)
	}
}

// Sense holds an input pin at the given level while a contact is closed, and at
// the other while it is open. A button to ground is active Low.
func (b *Board) Sense(pin Pin, active Level, c *bus.Contact) {
	follow := func(closed bool) { b.Drive(pin, closed == (active == High)) }
	c.Watch(follow)
	follow(c.Closed())
}

// Serial joins the board's serial port to a wire to it and a wire from it. It takes
// over the OnReceive of rx and the OnIdle of tx.
func (b *Board) Serial(rx, tx *bus.Serial) {
	b.port = uart.New(b.bus, tx, rx, nil)
	b.port.OnReceive = func(c byte, _ bus.Status) { b.simulator.tell("uart", c) }
	frame, _ := rx.Frame()
	b.character = frame.Duration()
	if b.format.Rate != 0 {
		b.port.SetFormat(b.format)
	}
}

// A cycle at 16 MHz is 62.5 ns.
const clockRate = 16 * physic.MegaHertz

func cycles(d time.Duration) int64   { return (2*int64(d) + 124) / 125 }
func duration(n int64) time.Duration { return time.Duration(n * 125 / 2) }

// run lets the processor go on until the next thing that could affect it.
func (b *Board) run() {
	ahead := max(b.Horizon, time.Microsecond)
	if b.port != nil && b.Horizon <= time.Millisecond {
		ahead = min(ahead, b.character) // then a byte that is sent meanwhile still arrives on time
	}
	until := b.bus.Now() + ahead
	if next, ok := b.bus.Next(); ok {
		until = min(until, next)
	}
	for _, r := range b.simulator.run(cycles(until)) {
		if r.what == "at" {
			b.clock.At(duration(r.cycle))
		} else {
			b.bus.After(duration(r.cycle)-b.bus.Now(), func() { b.hear(r) })
		}
	}
}

// hear acts on a report, at its time.
func (b *Board) hear(r report) {
	switch {
	case r.what == "pin":
		pin, level := Pin(r.value/4), Level(r.value%4)
		b.levels[pin] = level
		for _, f := range b.watchers[pin] {
			f(level)
		}
	case r.what == "crash":
		b.simulator.fail(fmt.Errorf("the program crashed at address %#x, after %v", r.value, b.bus.Now()))
	case r.what == "format" && r.value != 0:
		b.format = formatOf(r.value>>16, byte(r.value))
		if b.port != nil {
			b.port.SetFormat(b.format)
		}
	case r.what == "uart" && b.port != nil:
		if b.port.Queued() > uart.Buffer {
			b.simulator.fail(errors.New("the program writes to its serial port without waiting for it to be ready"))
			return
		}
		b.port.Write(byte(r.value))
	}
}

// formatOf reads the length of a bit, and the register UCSR0C.
func formatOf(cyclesPerBit int64, layout byte) uart.Format {
	return uart.Format{
		Rate:       clockRate / physic.Frequency(cyclesPerBit),
		Data:       5 + int(layout>>1&3),
		Parity:     []uart.Parity{uart.None, uart.None, uart.Even, uart.Odd}[layout>>4&3],
		StopHalves: 2 + 2*int(layout>>3&1),
	}
}
