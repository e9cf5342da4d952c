//go:build unix

package firmware

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/firmware/board"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/rigtest"
)

var (
	dataPin, clockPin, keysPin = board.Digital(2), board.Digital(3), board.Digital(4)
	fastJumper, invertJumper   = board.Digital(6), board.Digital(7)
)

const wasReset = protocol.Status + 2

// An adapter is the firmware, with its pins on a model of a PLATO terminal.
type adapter struct {
	*board.Board
	bus      *bus.Bus
	down, up *bus.Serial // the USB serial port
	terminal *plato.Terminal

	frames []uint32        // all 21 bits of each that the pins have carried
	ends   []time.Duration // and when its last bit was read
	damage map[int]uint32  // bits to invert on the way, by the frame's number
	heard  []protocol.Input
}

type wiring struct {
	model    string
	inverted bool
	keyRate  physic.Frequency // the terminal's, if not the usual
}

func newAdapter(t *testing.T, b *bus.Bus, w wiring) *adapter {
	config := plato.Configure(w.model, param.Set{})
	if w.keyRate != 0 {
		config.Line.Up = w.keyRate
	}
	a := &adapter{
		Board:    newBoard(t, b, "plato/plato.hex"),
		bus:      b,
		terminal: plato.New(b, "far", config),
		damage:   map[int]uint32{},
	}
	a.down, a.up = b.NewSerial("usb.down", bridge.Plain(9600)), b.NewSerial("usb.up", bridge.Plain(9600))
	a.Serial(a.down, a.up)
	var inputs protocol.TCPInputs
	a.up.OnReceive = func(c uint32, _ bus.Status) {
		if in, whole := inputs.Feed(byte(c)); whole {
			a.heard = append(a.heard, in)
		}
	}
	a.receiveWords(w.inverted)
	a.sendKeys(w.inverted)
	a.Drive(invertJumper, !w.inverted)
	a.Drive(fastJumper, config.Line.Up < physic.KiloHertz)
	a.Power(true)
	return a
}

// receiveWords is the terminal's shift register: it waits for a 1, and takes 20 bits more.
func (a *adapter) receiveWords(inverted bool) {
	var bit, frame uint32
	a.Watch(dataPin, func(l board.Level) { bit = map[bool]uint32{true: 1}[l == board.High != inverted] })
	a.Watch(clockPin, func(l board.Level) {
		if l != board.High {
			return
		}
		frame = frame<<1 | bit
		if frame>>20 == 0 {
			return
		}
		got := frame ^ a.damage[len(a.frames)]
		a.frames, a.ends, frame = append(a.frames, frame), append(a.ends, a.bus.Now()), 0
		status := map[bool]bus.Status{true: bus.ParityError}[bits.OnesCount32(got&(1<<20-1))%2 == 1]
		a.terminal.Line().Down.OnReceive(got>>1&(1<<19-1), status)
	})
}

// sendKeys puts each frame that the terminal sends on the pin, bit by bit.
func (a *adapter) sendKeys(inverted bool) {
	up := a.terminal.Line().Up
	frame, _ := up.Frame()
	a.Drive(keysPin, inverted)
	up.OnIdle = func(next func()) func() {
		return func() {
			a.Drive(keysPin, inverted)
			next()
		}
	}(up.OnIdle)
	up.Tap(func(e bus.Event) {
		levels := frame.Levels(uint32(e.Value), e.Status)
		for i := range frame.Len() {
			high := levels>>i&1 == 1 && e.Status&bus.Lost == 0
			a.bus.After(bus.Clock{Rate: frame.Rate}.Edge(int64(i)), func() { a.Drive(keysPin, high != inverted) })
		}
	})
}

// startAdapter returns one that has said it is there.
func startAdapter(t *testing.T, w wiring) *adapter {
	t.Parallel()
	b := bus.New(1, time.Time{})
	t.Cleanup(b.Close)
	a := newAdapter(t, b, w)
	require.Equal(t, []protocol.Input{wasReset}, a.run(200*ms))
	return a
}

// run returns what the host hears in the time.
func (a *adapter) run(d time.Duration) []protocol.Input {
	a.heard = nil
	a.bus.RunUntil(a.bus.Now() + d)
	return a.heard
}

func (a *adapter) send(data ...byte) {
	for _, c := range data {
		a.down.Send(uint32(c))
	}
}

// words returns those that the pins have carried from a frame on, but for idle ones.
func (a *adapter) words(from int) (words []protocol.Word) {
	for _, frame := range a.frames[from:] {
		if w := protocol.Word(frame >> 1 & (1<<19 - 1)); w != protocol.NOP {
			words = append(words, w)
		}
	}
	return words
}

// staircase returns the output that draws so many joined lines, in which one word
// lost or repeated would show, and the picture.
func staircase(steps int) ([]byte, *plasma.Panel) {
	e, want := protocol.NewClassic(protocol.PlatoIV), new(plasma.Panel)
	for i := range steps {
		e.Line(plasma.Write, i, i%2*50, i+1, (i+1)%2*50)
		want.Line(plasma.Write, i, i%2*50, i+1, (i+1)%2*50)
	}
	e.Text(plasma.Write, 0, 400, []protocol.Code{1, 2, 3, 4, 5, 6})
	for i := range 6 {
		want.Char(plasma.Write, 8*i, 400, plasma.Char(1+i))
	}
	e.Flush()
	return e.TakeBytes(), want
}

func samePicture(a, b *plasma.Panel) bool { return slices.Equal(a.Image().Pix, b.Image().Pix) }

func TestAdapterFrames(t *testing.T) {
	for _, inverted := range []bool{false, true} {
		t.Run(fmt.Sprint("inverted=", inverted), func(t *testing.T) {
			a := startAdapter(t, wiring{model: "plato5", inverted: inverted})
			from := len(a.frames)
			a.send(0x7F, 0x91, 0xC8, 0x18, 0x81, 0xF0) // the letter H, and the request for the type
			assert.Equal(t, []protocol.Input{0o363}, a.run(time.Second))
			frames := slices.Compact(slices.Clone(a.frames[from:]))
			want := []uint32{0o4000000, 0b1_1111111010001001000_0, 0b1_0011000000001110000_1, 0o4000000}
			assert.Equal(t, want, frames)
			assert.InDelta(t, time.Second, a.ends[60]-a.ends[0], 300e3, "60 words a second, with no gaps")
		})
	}
}

func TestAdapterKeys(t *testing.T) {
	for _, rate := range []physic.Frequency{121, 126, 131, 1245, 1275} {
		t.Run(fmt.Sprint(int64(rate), " bits a second"), func(t *testing.T) {
			a := startAdapter(t, wiring{keyRate: rate * physic.Hertz})
			inputs := []protocol.Input{0, 0o777, 0o1377, 0o101, 0o1252, 0o525, 0o26, 1, 0o1000}
			a.terminal.Send(inputs...) // with no gap between them
			assert.Equal(t, inputs, a.run(120*time.Second/time.Duration(rate)+10*ms))
		})
	}
}

func TestAdapterIgnoresNoise(t *testing.T) {
	a := startAdapter(t, wiring{})
	require.NoError(t, a.terminal.Line().Up.Inject(bus.Fault{Kind: bus.Flip, Bit: 3}))
	a.terminal.Send(0o101, 0o102)
	assert.Equal(t, []protocol.Input{0o102}, a.run(300*ms), "a wrong parity")
	for _, pulse := range []time.Duration{50 * time.Microsecond, 2 * ms, 350 * ms} { // the last is a broken wire
		a.bus.After(ms, func() { a.Drive(keysPin, true) })
		a.bus.After(ms+pulse, func() { a.Drive(keysPin, false) })
		assert.Empty(t, a.run(pulse+120*ms), "a pulse of %v", pulse)
	}
	a.terminal.Send(0o103)
	assert.Equal(t, []protocol.Input{0o103}, a.run(200*ms))
}

func TestAdapterFlowControl(t *testing.T) {
	a := startAdapter(t, wiring{})
	output, want := staircase(300)
	for len(output) > 0 { // a host that takes 0.2 s to obey
		n := min(len(output), 64*3)
		a.send(output[:n]...)
		output = output[n:]
		for paused := slices.Contains(a.run(200*ms), protocol.PauseOutput); paused; {
			paused = !slices.Contains(a.run(200*ms), protocol.ResumeOutput)
			require.Less(t, a.bus.Now(), 5*time.Second)
		}
	}
	assert.Greater(t, a.bus.Now(), 2*time.Second, "the host was paused")
	assert.NotContains(t, a.run(5500*ms-a.bus.Now()), wasReset)
	assert.True(t, samePicture(want, a.terminal.Panel()), "the line was never short of a word")
}

func TestAdapterOverflows(t *testing.T) {
	a := startAdapter(t, wiring{})
	output, _ := staircase(400)
	a.send(output...)
	heard := slices.Compact(a.run(1300 * ms))
	assert.Equal(t, []protocol.Input{protocol.PauseOutput, wasReset}, heard[:2])
	a.send((protocol.NOP + 2).AppendTCP(nil)...)
	assert.Contains(t, a.run(100*ms), protocol.ResumeOutput)
	from := len(a.frames)
	a.run(100 * ms)
	assert.Empty(t, a.words(from))
}

func TestAdapterSendsLostWordsAgain(t *testing.T) {
	for _, model := range plato.Models() {
		t.Run(model, func(t *testing.T) {
			a := startAdapter(t, wiring{model: model})
			output, want := staircase(110)
			a.send((protocol.NOP + 1).AppendTCP(nil)...)                          // which only a V would count
			a.send((protocol.LDM | protocol.LoadCount | 55<<6).AppendTCP(nil)...) // the host's count is not the line's
			a.send(output...)
			from := len(a.frames)
			a.damage[from+10], a.damage[from+21], a.damage[from+70] = 1<<5, 1, 1<<19
			loseLastReport := func() { _ = a.terminal.Line().Up.Inject(bus.Fault{Kind: bus.Drop}) }
			a.bus.After(time.Second, loseLastReport)
			assert.Empty(t, a.run(3500*ms), "the host need not know")
			assert.True(t, samePicture(want, a.terminal.Panel()))
			assert.Greater(t, len(a.words(from)), len(output)/3+40)
		})
	}
}

func TestAdapterAsksForARedraw(t *testing.T) {
	for name, fault := range map[string]func(*adapter){
		"a byte lost":         func(a *adapter) { a.send(0x18, 0xF0) },
		"the terminal resets": func(a *adapter) { a.terminal.Send(wasReset) },
		"a count from afar":   func(a *adapter) { a.terminal.Send(protocol.WordCount + 9) },
		"the program hangs":   func(a *adapter) { a.Hang() },
	} {
		t.Run(name, func(t *testing.T) {
			a := startAdapter(t, wiring{})
			a.bus.After(500*ms, func() { fault(a) })
			require.Equal(t, []protocol.Input{wasReset}, a.run(1200*ms))
			output, want := staircase(10)
			a.send(output...)
			a.damage[len(a.frames)+5] = 1 << 9 // the counts agree again
			assert.Empty(t, a.run(700*ms))
			assert.True(t, samePicture(want, a.terminal.Panel()))
		})
	}
}

const adapterLesson = `unit     page
char     5,o177777,0,o52525,0,o125252,0,o177777,0
at       510
write    Through the Adapter
plot     5
draw     100,100;400,130;250,300;100,100
arrow    2010
answer   pi
write    Quite so.
`

func TestALessonGoesThroughTheAdapter(t *testing.T) {
	for _, model := range plato.Models() {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			lesson, port := filepath.Join(dir, "page.tutor"), filepath.Join(dir, "uno")
			require.NoError(t, os.WriteFile(lesson, []byte(adapterLesson), 0o600))
			site, err := rigs.Open(rigs.Config{Lesson: lesson, Attach: []string{"terminal=plato-adapter:pty:" + port}})
			require.NoError(t, err)
			defer func() { require.NoError(t, site.Close()) }()

			a := newAdapter(t, site.Bus(), wiring{model: model})
			usb := bridge.New(a.bus, "usb", bridge.Options{})
			usb.Join(a.up, a.down)
			require.NoError(t, usb.Open(port))
			pacer, err := bus.NewPacer(a.bus, 2)
			require.NoError(t, err)
			defer func() { require.NoError(t, errors.Join(usb.Close(), pacer.Close())) }()

			without := rigtest.Start(t, lesson, "--terminal", model)
			await := func() {
				t.Helper()
				ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
				defer cancel()
				want, got, seen := without.Current().Terminal().(*plato.Terminal).Panel(), a.terminal.Panel(), uint64(0)
				require.NoError(t, pacer.Run(ctx, func() bool {
					changed := got.Changes() != seen
					seen = got.Changes()
					return changed && samePicture(want, got)
				}), "the screen is %q", got.Lines())
			}
			without.See("Through the Adapter")
			without.Dot(72+19*8, 447) // of the loaded character
			await()
			without.Say("pi")
			without.See("Quite so.")
			a.terminal.Type("pi\n")
			await()
		})
	}
}
