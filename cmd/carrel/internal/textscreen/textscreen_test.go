package textscreen

import (
	"context"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/rigtest"
)

// A bench is a window on a simulated screen, and what was done in it.
type bench struct {
	*window
	done []action
}

func newBench(t *testing.T, width, height int, keys ...string) *bench {
	screen := tcell.NewSimulationScreen("")
	require.NoError(t, screen.Init())
	t.Cleanup(screen.Fini)
	screen.SetSize(width, height)
	b := &bench{}
	b.window = newWindow(screen, keys, func(a action) { b.done = append(b.done, a) })
	return b
}

func (b *bench) lines() []string {
	width, height := b.Size()
	lines := make([]string, height)
	for y := range lines {
		for x := range width {
			s, _, _ := b.Get(x, y)
			lines[y] += s
		}
	}
	return lines
}

func (b *bench) find(t *testing.T, text string) image.Point {
	t.Helper()
	for y, line := range b.lines() {
		if before, _, ok := strings.Cut(line, text); ok {
			return image.Pt(len([]rune(before)), y)
		}
	}
	require.FailNow(t, "not in the window: "+text, strings.Join(b.lines(), "\n"))
	return image.Point{}
}

func (b *bench) strike(keys ...any) {
	for _, k := range keys {
		if key, ok := k.(tcell.Key); ok {
			b.handle(tcell.NewEventKey(key, 0, 0))
			continue
		}
		for _, r := range k.(string) {
			b.handle(tcell.NewEventKey(tcell.KeyRune, r, 0))
		}
	}
}

func (b *bench) clickAt(p image.Point) {
	for _, buttons := range []tcell.ButtonMask{tcell.Button1, tcell.Button1, tcell.ButtonNone} {
		b.handle(tcell.NewEventMouse(p.X, p.Y, buttons, 0))
	}
}

// panel is 512 dots square, with a frame and a word on line 30.
type panel struct{}

func (panel) Lines() []string   { return append(make([]string, 29), "        HERE", "", "") }
func (panel) Changes() uint64   { return 1 }
func (panel) Dot(x, y int) bool { return x == 0 || y == 0 || x == 511 || y == 511 }
func (panel) Touch(int, int)    {}

func TestAPanelFitsAnyWindow(t *testing.T) {
	for _, height := range []int{24, 50} {
		b := newBench(t, 80, height, "NEXT", "HELP")
		b.show(&snapshot{face: new(camera).read(panel{})}, time.Time{})
		assert.Equal(t, image.Pt(1, 0), b.find(t, "⡏⠉"))
		assert.Equal(t, image.Pt(63, min(height-3, 31)), b.find(t, "⣀⣸"))
		b.clickAt(b.find(t, "HERE"))
		b.clickAt(b.find(t, "HELP"))
		assert.Equal(t, []action{{verb: touch, x: 68, y: 39}, {verb: press, text: "HELP"}}, b.done)
	}
}

// page is a screen of text alone.
type page []string

func (p page) Lines() []string { return p }
func (page) Changes() uint64   { return 1 }

func TestATallPageScrollsToWhatWasLastWritten(t *testing.T) {
	b, c, p := newBench(t, 80, 24), new(camera), page(slices.Repeat([]string{"text"}, 32))
	write := func(line int, text string) {
		p[line] = text
		c.face = c.read(p)
		b.show(&snapshot{face: c.face}, time.Time{})
	}
	write(31, "LAST")
	assert.Equal(t, 21, b.find(t, "LAST").Y)
	write(1, "SECOND")
	assert.Equal(t, 0, b.find(t, "SECOND").Y)
	b.strike(tcell.KeyUp, tcell.KeyUp)
	b.draw()
	assert.Equal(t, 1, b.find(t, "SECOND").Y)
}

func TestFitKeepsAllText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.SampledFrom([]weight{blank, blank, drawn, written}), 1, 40).Draw(t, "weights")
		height := rapid.IntRange(1, 45).Draw(t, "height")
		var want, got []int
		for i, w := range weights {
			if w == written {
				want = append(want, i)
			}
		}
		bands, reached := fit(weights, height), 0
		for _, b := range bands {
			require.True(t, reached <= b.top && b.top < b.bottom && b.bottom <= quarters*len(weights), "%v", bands)
			reached = b.bottom
			if b.line >= 0 {
				got = append(got, b.line)
			}
		}
		require.Equal(t, want, got)
		require.Len(t, bands, max(min(height, len(weights)), len(want)))
	})
}

func TestEveryKeyIsReached(t *testing.T) {
	keys := []string{"NEXT", "HELP", "HELP1", "ERASE", "ODD", "ODDER"}
	b := newBench(t, 80, 24, keys...)
	b.strike(tcell.KeyEnter, tcell.KeyF1, tcell.KeyF13, tcell.KeyBackspace2)
	b.strike(tcell.KeyCtrlK, "odd", tcell.KeyEnter)
	b.strike(tcell.KeyCtrlK, "o", tcell.KeyDown, tcell.KeyEnter)
	require.Len(t, b.done, len(keys))
	for i, key := range keys {
		assert.Equal(t, action{verb: press, text: key}, b.done[i])
	}
}

func TestPaste(t *testing.T) {
	b := newBench(t, 80, 24, "SEND")
	b.handle(tcell.NewEventPaste(true))
	b.strike("one é", tcell.KeyEnter, tcell.KeyLF, "two", tcell.KeyCtrlC, tcell.KeyTab, tcell.KeyEnter)
	b.handle(tcell.NewEventPaste(false))
	assert.Equal(t, []action{{verb: typeText, text: "one é\ntwo\t\n"}}, b.done)
}

func TestASandersInEveryView(t *testing.T) {
	const script = "SCRIPT A\nLEVEL 0\n CRT \"TOP\\S01/000/007////*\"\n KEYBOARD\nEND SCRIPT"
	r := rigtest.New(t).Write("a.minorca", script).Start("a.minorca")
	r.Type("typed")
	r.Press("RUN", "COPY")
	s := new(camera).take(r.Current())
	b := newBench(t, 80, 24, r.Current().Terminal().Keys()...)
	b.show(s, time.Time{})
	assert.Equal(t, 0, b.find(t, "TOP").Y)
	x, y, _ := b.Screen.(tcell.SimulationScreen).GetCursor()
	assert.Equal(t, b.find(t, "***typed").Add(image.Pt(8, 0)), image.Pt(x, y))
	b.find(t, "Enter SEND BLOCK")
	for _, want := range []string{"slide 7", "***TYPED", "***typed"} {
		b.strike(tcell.KeyCtrlO)
		b.draw()
		assert.LessOrEqual(t, b.find(t, want).X, 1)
	}
	for size := range 30 * 4 { // no window is too small
		b.Screen.(tcell.SimulationScreen).SetSize(size%30, size/30*2)
		for _, key := range []tcell.Key{tcell.KeyCtrlO, tcell.KeyCtrlK, tcell.KeyCtrlK} {
			b.strike(key)
			b.draw()
		}
	}
}

// scripted is a screen on which a line is typed as soon as it is ready, and then Ctrl-C.
type scripted struct {
	tcell.SimulationScreen
	keys string
}

func (s scripted) Init() error {
	err := s.SimulationScreen.Init()
	go func() {
		s.InjectKeyBytes([]byte(s.keys))
		s.InjectKey(tcell.KeyEnter, 0, 0)
		s.InjectKey(tcell.KeyCtrlC, 0, tcell.ModCtrl)
	}()
	return err
}

func TestPlay(t *testing.T) {
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:crossroads"})
	require.NoError(t, err)
	pacer, err := bus.NewPacer(site.Bus(), bus.MaxSpeed)
	require.NoError(t, err)
	window := scripted{tcell.NewSimulationScreen(""), "Ruth"}
	frontEnd := &FrontEnd{Window: window, Site: site, Station: site.Station(1), Pacer: pacer}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	require.NoError(t, frontEnd.Play(ctx))
	require.NoError(t, site.Bus().Settle(time.Hour))
	assert.Contains(t, site.Station(1).Text(), "Tell me, Ruth")
	require.NoError(t, pacer.Close())
	require.NoError(t, site.Close())
}
