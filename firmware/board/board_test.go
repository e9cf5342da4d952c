//go:build unix

package board_test

import (
	"errors"
	"os/exec"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioutil"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/firmware/board"
	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/rigtest"
)

func buildMeter(t *testing.T) string {
	elf, hex := filepath.Join(t.TempDir(), "meter.elf"), filepath.Join(t.TempDir(), "meter.hex")
	for _, words := range [][]string{
		{"avr-gcc", "-mmcu=atmega328p", "-DF_CPU=16000000UL", "-Os", "-o", elf, "testdata/meter.c"},
		{"avr-objcopy", "-O", "ihex", elf, hex},
	} {
		out, err := exec.Command(testenv.Tool(t, words[0]), words[1:]...).CombinedOutput()
		require.NoError(t, err, "%s", out)
	}
	return hex
}

// A meter is testdata/meter.c on a live bench.
type meter struct {
	*board.Board
	bench       *rigtest.Bench
	port        *rigtest.Port
	button, led gpio.PinIO
}

func newMeter(t *testing.T, hex string, baud physic.Frequency) *meter {
	m := &meter{bench: rigtest.Live(t)}
	var down, up *bus.Serial
	var button, led *bus.Contact
	var err error
	m.bench.Do(func(b *bus.Bus) {
		m.Board, err = board.New(b, hex)
		if err != nil {
			return
		}
		frame := bus.Frame{Rate: baud * physic.Hertz, Data: 8, Parity: bus.EvenParity, Stop: 1}
		down, up = b.NewSerial("meter.down", frame), b.NewSerial("meter.up", frame)
		button, led = b.NewContact("button", 0), b.NewContact("led", 0)
		m.Serial(down, up)
		m.Sense(board.Digital(2), board.Low, button)
		m.Relay(board.Digital(13), board.High, led)
		m.SetAnalog(1, 1250*physic.MilliVolt)
		m.Power(true)
	})
	if errors.Is(err, board.ErrNoSimulator) {
		testenv.Missing(t, "%v", err)
	}
	require.NoError(t, err)
	m.port, m.button, m.led = m.bench.Port(down, up), m.bench.Pin(button), m.bench.Pin(led)
	require.NoError(t, m.port.SetReadTimeout(20*time.Millisecond))
	time.Sleep(time.Millisecond)
	return m
}

func (m *meter) ask(question byte) (byte, error) {
	answer := []byte{0}
	err := m.port.Tx([]byte{question}, answer)
	return answer[0], err
}

func TestAUsersOwnProgram(t *testing.T) {
	hex := buildMeter(t)
	bubble := func(name string, test func(*testing.T)) {
		t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
	}
	bubble("pins and port", func(t *testing.T) {
		m := newMeter(t, hex, 57600)
		volts, err := m.ask('v')
		require.NoError(t, err)
		assert.InDelta(t, 64, volts, 1, "a quarter of the range")
		for _, pressed := range []gpio.Level{gpio.Low, gpio.High} {
			require.NoError(t, m.button.Out(pressed))
			state, err := m.ask('b')
			require.NoError(t, err)
			assert.Equal(t, bool(pressed), state == '1')
		}
		_, err = m.port.Write([]byte("p"))
		require.NoError(t, err)
		width, err := gpioutil.PulseIn(m.led, gpio.High, time.Second)
		require.NoError(t, err)
		assert.InDelta(t, 5*time.Millisecond, width, float64(time.Microsecond))

		_, err = m.ask('q')
		require.Error(t, err)
		assert.NoError(t, m.Close(), "to sleep for good is no crash")
	})
	bubble("a byte is heard as it ends", func(t *testing.T) {
		m := newMeter(t, hex, 57600)
		const character = 11 * time.Second / 57600
		for range 3 {
			began := time.Now()
			_, err := m.ask('b')
			require.NoError(t, err)
			assert.InDelta(t, 2*character, time.Since(began), float64(character/10))
		}
		assert.NoError(t, m.Close())
	})
	bubble("the wrong speed", func(t *testing.T) {
		m := newMeter(t, hex, 9600)
		state, _ := m.ask('b')
		assert.NotEqual(t, byte('0'), state, "the wires are not at the program's speed")
		require.NoError(t, m.port.SetMode(&serial.Mode{BaudRate: 9600}))
		assert.NoError(t, m.Close())
	})
	bubble("a crash", func(t *testing.T) {
		m := newMeter(t, hex, 57600)
		_, err := m.ask('x')
		require.Error(t, err)
		assert.ErrorContains(t, m.Close(), "the program crashed at address")
	})
}
