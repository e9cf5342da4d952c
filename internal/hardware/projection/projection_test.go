package projection

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/gpio/gpiotest"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/testenv"
)

type memory map[string][]byte

func (m memory) Write(name string, data []byte) error { m[name] = data; return nil }

func (m memory) Read(name string) ([]byte, error) {
	if m[name] == nil {
		return nil, fs.ErrNotExist
	}
	return m[name], nil
}

func sample(t *testing.T, name string) []byte {
	data, err := os.ReadFile(testenv.Root(t, "testdata", "formats", name))
	require.NoError(t, err)
	return data
}

func plan(t *testing.T, text string) Plan {
	spec, err := bridge.ParseSpec(text)
	require.NoError(t, err)
	p, err := Parse(spec)
	require.NoError(t, err)
	return p
}

// A loggedPin notes when it is driven low.
type loggedPin struct {
	gpiotest.Pin
	lows []time.Time
}

func (p *loggedPin) Out(l gpio.Level) error {
	if !l {
		p.lows = append(p.lows, time.Now())
	}
	return p.Pin.Out(l)
}

func quickOperator(t *testing.T, m memory) *Operator {
	params, err := param.Parse(Sections(), []string{"remote.pulse=10ms", "remote.period=30ms"})
	require.NoError(t, err)
	slow := carousel.DefaultParams()
	slow.Cycle = time.Minute // no stall of a test machine is to count as one
	op, err := New(Config{Params: params, Carousel: slow, Memory: m, Notice: func(m string) { t.Error(m) }})
	require.NoError(t, err)
	return op
}

func TestPins(t *testing.T) {
	pins := map[string]*loggedPin{}
	for _, name := range []string{"F", "R", "L"} {
		pins[name] = &loggedPin{Pin: gpiotest.Pin{N: name}}
		require.NoError(t, gpioreg.Register(pins[name]))
		t.Cleanup(func() { require.NoError(t, gpioreg.Unregister(name)) })
	}
	wiring := plan(t, "gpio:F+R,lamp=L,active=low")
	m := memory{fileName("tray", wiring.Key()): sample(t, "tray-v1.json")}
	session := func(use func(*Operator, *Projector)) {
		op := quickOperator(t, m)
		p, err := op.Connect("projector", wiring)
		require.NoError(t, err)
		use(op, p)
		require.NoError(t, op.Close())
		for name, pin := range pins {
			assert.Equal(t, gpio.High, pin.Read(), "contact %s is left closed", name)
		}
	}

	session(func(op *Operator, p *Projector) {
		p.Show(14)
		require.NoError(t, op.Bus.Settle(time.Minute)) // as a computer does that has been held up
		assert.Equal(t, gpio.Low, pins["L"].Read())
		require.Equal(t, []int{0, 3}, []int{len(pins["F"].lows), len(pins["R"].lows)})
		assert.GreaterOrEqual(t, pins["R"].lows[2].Sub(pins["R"].lows[0]), 60*time.Millisecond)
	})
	session(func(op *Operator, p *Projector) {
		assert.Equal(t, carousel.Status{Tray: 80, Slot: 14, Sure: true}, p.Status())
		p.Show(40)
		require.NoError(t, op.Run(context.Background(), func() bool { return len(pins["F"].lows) == 2 }))
		op.Park()
	})
	session(func(op *Operator, p *Projector) {
		assert.Equal(t, carousel.Status{Tray: 80, Slot: 16, Sure: true}, p.Status())
		p.Show(40)
		op.Bus.RunUntil(0) // and the process dies with the contact closed
	})
	session(func(_ *Operator, p *Projector) { assert.Contains(t, p.Status().Fault, "may be wrong") })
}

func TestAnAbsentRelayBoardKeepsItsCount(t *testing.T) {
	op := quickOperator(t, memory{})
	p, err := op.Connect("projector", plan(t, "relay:"+filepath.Join(t.TempDir(), "absent")+",wait=true"))
	require.NoError(t, err)
	p.Show(3)
	require.NoError(t, op.Run(t.Context(), op.Idle))
	assert.Contains(t, p.Status().Fault, "no such port")
	assert.Empty(t, op.Memory)
	require.NoError(t, op.Close())
}

func TestMistakesInWiring(t *testing.T) {
	for text, want := range map[string]string{
		"leitz:x":              "want ektapro, gpio or relay",
		"ektapro:x,address=16": "0 to 15",
		"ektapro:x,lamp=4":     `no option "lamp"`,
		"gpio:x,shadow=f":      "reports back",
		"relay:tcp:x:1":        "real serial port",
		"relay:x,tray=100":     "80 or 140",
	} {
		spec, err := bridge.ParseSpec(text)
		require.NoError(t, err)
		_, err = Parse(spec)
		assert.ErrorContains(t, err, want)
	}
}

// A gallery is an Ektapro and its driver, in virtual time.
type gallery struct {
	*bus.Bus
	projector *Projector
	mechanism *carousel.Projector
	model     *ektapro.Model
	down      *bus.Serial
}

func newGallery(t *testing.T, params carousel.Params) *gallery {
	g := &gallery{Bus: bus.New(1, time.Time{})}
	t.Cleanup(g.Close)
	up := g.NewSerial("up", ektapro.Frame())
	g.down, g.mechanism = g.NewSerial("down", ektapro.Frame()), carousel.New(g.Bus, params, nil)
	g.model = ektapro.NewModel(g.Bus, ektapro.DefaultParams(), 0, g.mechanism, g.down, up)
	d := ektapro.Connect(g.Bus, ektapro.DefaultDriverParams(), g.down, up).Driver(0, ektapro.DefaultParams().FadeUnit)
	g.projector = &Projector{Controller: d, Ektapro: d, HasLamp: true}
	return g
}

func (g *gallery) start(t *testing.T, l *List, rounds int, list string) (shown *[]int) {
	var err error
	l.Items, err = ParseList("", list, 10*time.Second)
	require.NoError(t, err)
	shown = new([]int)
	s := &Stage{Bus: g.Bus, Projectors: []*Projector{g.projector}, Rounds: rounds}
	s.Notice = func(m string) { t.Error(m) }
	s.Progress = func(p Progress) {
		state := g.mechanism.State()
		if p.Slide != 0 && (state.Slot != p.Slide || !state.Showing) || p.Slide == 0 && state.Lamp != 0 {
			t.Errorf("at %v the show is at slide %d, but the projector is %+v", g.Now(), p.Slide, state)
		}
		*shown = append(*shown, p.Slide)
	}
	l.Start(s)
	return shown
}

func TestAShowResumes(t *testing.T) {
	m := memory{fileName("show", Plan{}.Key()): sample(t, "show-v1.json")}
	play := func(s List, rounds int, list string, d time.Duration) []int {
		s.Memory = m
		g := newGallery(t, carousel.DefaultParams())
		shown := g.start(t, &s, rounds, list)
		g.RunUntil(d)
		return *shown
	}
	assert.Equal(t, []int{0, 3, 4}, play(List{}, 0, "3-5 dark", 25*time.Second), "from the sample's place")
	assert.Equal(t, []int{4, 5, 0}, play(List{Fade: time.Second}, 3, "3-5 1s dark", time.Hour))
	assert.Equal(t, []int{3, 4}, play(List{}, 0, "3-5 dark", 15*time.Second), "a finished show starts again")
	assert.Equal(t, []int{3}, play(List{Afresh: true}, 0, "3-5 dark", 5*time.Second))
	assert.Equal(t, []int{9}, play(List{}, 0, "9 8", 5*time.Second), "another list")

	s, g := List{Memory: m}, newGallery(t, carousel.DefaultParams())
	g.start(t, &s, 0, "1 81")
	g.RunUntil(time.Minute)
	assert.EqualError(t, s.Err(), "the show has slide 81, but the tray holds 80")
}

// Each day the cable is out for ten minutes, and a jam waits half an hour for
// someone to clear it.
func TestThirtyDaysOfAShow(t *testing.T) {
	const day = 24 * time.Hour
	g := newGallery(t, carousel.DefaultParams())
	shown := g.start(t, &List{Memory: memory{}}, 0, "1-80 5m, dark 1m")
	var heap [30]int64
	for i := range heap {
		unplugged := bus.Fault{Kind: bus.Cut, For: 10 * time.Minute}
		g.After(3*time.Hour, func() { require.NoError(t, g.down.Inject(unplugged)) })
		g.After(9*time.Hour, g.mechanism.Jam)
		g.After(9*time.Hour+30*time.Minute, g.model.Reset)
		g.RunUntil(g.Now() + day)
		require.InDelta(t, 282, len(*shown), 5, "day %d", i+1)
		*shown = (*shown)[:0]
		heap[i] = testenv.LiveHeap()
	}
	t.Logf("heap after day 2: %d, after day 30: %d", heap[1], heap[29])
	assert.Less(t, heap[29], heap[1]+64<<10)
}

func TestShadowMeasuresAndCompares(t *testing.T) {
	actual := carousel.DefaultParams()
	actual.Tray, actual.Cycle, actual.Search = 140, 1400*time.Millisecond, 5*time.Second
	g, file := newGallery(t, actual), filepath.Join(t.TempDir(), "timings.toml")
	var notes []string
	s := newShadow(g.projector.Controller, carousel.DefaultParams(), file, func(m string) { notes = append(notes, m) })
	g.RunUntil(time.Second)
	for _, slot := range []int{1, 71, 36} {
		s.Seek(slot)
		g.RunUntil(g.Now() + 10*time.Second)
	}
	g.mechanism.Place(3)
	g.RunUntil(g.Now() + 3*time.Second)
	require.Len(t, notes, 5)
	assert.Equal(t, "the tray holds 140, and the model's 80", notes[0])
	assert.Regexp(t, `^slot 1 to 71 took (4.9|5.0)\d s; the model takes 3.50 s$`, notes[2])
	assert.Equal(t, "the projector has moved to slot 3 unasked; the model is at 36", notes[4])
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Regexp(t, `version = 1\n\n\[set\]\ncarousel.tray = 140\n`+
		`carousel.cycle = "1.(3[789]|4[012]?)\d?s"\ncarousel.search = "(4.9[89]|5(.0[012])?)\d?s"\n$`, string(text))
}

func TestParseList(t *testing.T) {
	cues, err := ParseList("", "3-1 5s, 7 # the ship\nDark:2s;9", time.Minute)
	require.NoError(t, err)
	s := time.Second
	assert.Equal(t, []Item{
		{3, 5 * s, 1}, {2, 5 * s, 1}, {1, 5 * s, 1}, {7, 60 * s, 1},
		{0, 2 * s, 2}, {9, 60 * s, 2},
	}, cues)
	for text, want := range map[string]string{
		"1\n5s": "f:2: the time 5s follows no slide",
		"141":   "f:1: 141: no tray",
		"1 0s":  "cannot stay",
		"one":   `got "one"`, "# no": "f: the list has no slides",
	} {
		_, err := ParseList("f", text, s)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzList(f *testing.F) {
	f.Add("1-12 5s dark # x\n7")
	f.Fuzz(func(t *testing.T, text string) {
		cues, _ := ParseList("f", text, time.Second)
		for _, c := range cues {
			require.True(t, c.Slide >= 0 && c.Slide <= 140 && c.For > 0)
		}
	})
}
