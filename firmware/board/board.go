// Package bench runs compiled ATmega328P firmware on a bus, for tests.
//
// The processor is libsimavr's, in a process of its own, and the bus owns its
// clock: it runs up to the bus's next event, or until a pin or the serial port
// has something to say, and then waits. So what comes out is timed to the cycle,
// what goes in arrives within an instruction, and every run is the same.
//
// libsimavr has whole bytes for a serial port, with a deep queue and no errors of
// framing, and an EEPROM that is written at once.
package bench

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/testenv"
)

// A Pin is one of the processor's: 8 times its port, of B, C and D, plus its bit.
type Pin int

// Digital returns the pin that an Arduino Uno labels D0 to D13.
func Digital(n int) Pin {
	if n < 8 {
		return Pin(16 + n)
	}
	return Pin(n - 8)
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
// Its clock is a background timer, so run the bus with RunUntil or a pacer. Call
// its methods from an event or between runs.
type Board struct {
	// Horizon is how far the processor may run ahead of a bus with nothing
	// scheduled, and so how late an input may be that no event led to.
	Horizon time.Duration

	t        testing.TB
	bus      *bus.Bus
	commands *bufio.Writer
	answers  *bufio.Reader
	stderr   bytes.Buffer
	clock    *bus.Timer
	watchers map[Pin][]func(Level)
	tx       *bus.Serial
}

// New loads a hex file. The test is skipped if libsimavr is not installed.
func New(t testing.TB, b *bus.Bus, hex string) *Board {
	t.Helper()
	board := &Board{Horizon: time.Millisecond, t: t, bus: b, watchers: map[Pin][]func(Level){}}
	cmd := exec.Command(build(t), hex)
	in, err := cmd.StdinPipe()
	require.NoError(t, err)
	answers, theirs, err := os.Pipe()
	require.NoError(t, err)
	cmd.ExtraFiles, cmd.Stderr = []*os.File{theirs}, &board.stderr
	require.NoError(t, cmd.Start())
	require.NoError(t, theirs.Close())
	t.Cleanup(func() {
		require.NoError(t, in.Close())
		require.NoError(t, cmd.Wait(), "%s", &board.stderr)
		require.NoError(t, answers.Close())
	})
	board.commands, board.answers = bufio.NewWriter(in), bufio.NewReader(answers)
	board.clock = b.NewTimer(board.run)
	board.clock.SetBackground(true)
	board.clock.After(0)
	return board
}

func build(t testing.TB) string {
	t.Helper()
	cc, program := testenv.Tool(t, "gcc", "cc"), filepath.Join(t.TempDir(), "bench")
	source := testenv.Root(t, "firmware", "internal", "bench", "testdata", "bench.c")
	out, err := exec.Command(cc, "-O1", "-Wall", "-Werror", "-o", program, source, "-lsimavr", "-lelf").CombinedOutput()
	if bytes.Contains(out, []byte("simavr/")) && bytes.Contains(out, []byte("No such file")) {
		testenv.Missing(t, "needs libsimavr-dev and libelf-dev")
	}
	require.NoError(t, err, "%s", out)
	return program
}

// Power switches the board on or off. Only its EEPROM survives.
func (b *Board) Power(on bool) { b.tell(map[bool]string{true: "on", false: "off"}[on]) }

// Hang traps the program in a loop, for its watchdog to find.
func (b *Board) Hang() { b.tell("hang") }

// SetEEPROM writes bytes from an address on, while the power is off.
func (b *Board) SetEEPROM(address int, data ...byte) {
	for i, c := range data {
		b.tell("eeprom", address+i, c)
	}
}

// Drive holds an input pin high or low.
func (b *Board) Drive(pin Pin, high bool) {
	b.tell("pin", int(pin), map[bool]int{true: 1}[high])
}

// Watch calls f at each change of an output pin.
func (b *Board) Watch(pin Pin, f func(Level)) { b.watchers[pin] = append(b.watchers[pin], f) }

// Relay closes a contact while a pin is at the given level.
func (b *Board) Relay(pin Pin, active Level, c *bus.Contact) {
	b.Watch(pin, func(l Level) { c.Set(l == active) })
}

// Serial joins the board's serial port to a wire to it and a wire from it.
func (b *Board) Serial(rx, tx *bus.Serial) {
	rx.OnReceive = func(value uint32, _ bus.Status) { b.tell("uart", value) }
	b.tx = tx
}

// tell queues a command. A broken pipe shows at the next run.
func (b *Board) tell(words ...any) { fmt.Fprintln(b.commands, words...) }

// A cycle at 16 MHz is 62.5 ns.
func cycles(d time.Duration) int64   { return (2*int64(d) + 124) / 125 }
func duration(n int64) time.Duration { return time.Duration(n * 125 / 2) }

// run lets the processor go on until the next thing that could affect it.
func (b *Board) run() {
	until := b.bus.Now() + b.Horizon
	if next, ok := b.bus.Next(); ok {
		until = min(until, next)
	}
	b.tell("run", cycles(until))
	if err := b.commands.Flush(); err != nil {
		b.t.Errorf("the bench has gone: %v", err)
		return
	}
	for {
		var what string
		var cycle int64
		var value int
		if _, err := fmt.Fscanln(b.answers, &what, &cycle, &value); err != nil {
			b.t.Errorf("the bench has gone: %v", err)
			return
		}
		switch at := duration(cycle); what {
		case "at":
			b.clock.At(at)
			return
		case "uart":
			b.bus.After(at-b.bus.Now(), func() {
				if b.tx != nil {
					b.tx.Send(uint32(value))
				}
			})
		case "pin":
			b.bus.After(at-b.bus.Now(), func() {
				for _, f := range b.watchers[Pin(value/4)] {
					f(Level(value % 4))
				}
			})
		}
	}
}
