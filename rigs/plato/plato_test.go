package plato_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/rigs/rigtest"
)

func start(tb testing.TB, lesson string, flags ...string) *rigtest.Rig {
	tb.Helper()
	return rigtest.New(tb).Write("x.tutor", lesson).Start("x.tutor", flags...)
}

func terminalOf(rig *rigtest.Rig) *plato.Terminal { return rig.Current().Terminal().(*plato.Terminal) }

// setups are the flags for each kind of terminal and line.
var setups = [][]string{nil, {"--terminal=plato5"}, {"--terminal=plato5", "--set=platoline.protocol=ascii"}}

// page fills lines 1 to 30, which takes ten seconds.
var page = "at      101\nwrite   " + strings.Repeat(strings.Repeat("many words ", 5)+"again\n        ", 30) +
	"the end\n"

func encodePNG(t *testing.T, img image.Image) string {
	var buf bytes.Buffer
	require.NoError(t, png.Encode(&buf, img))
	return buf.String()
}

func TestEveryTerminalShowsTheSameDots(t *testing.T) {
	const lesson = `char    1,1,3,7,15,31,63,127,255
at      505
write   Égalité H₂O π≠3 {font}a{font}
        ◆ next line
erase   3
at      507
erase   2,2
size    2
write   Big
circle  40
fill    300,300;330,310
catchup
`
	want := terminalOf(start(t, lesson)).Image()
	for _, flags := range setups[1:] {
		require.True(t, encodePNG(t, want) == encodePNG(t, terminalOf(start(t, lesson, flags...)).Image()), "%v", flags)
	}
}

func TestAFlippedBitCostsOnlyTime(t *testing.T) {
	clean, rig := start(t, "pause\n"+page), start(t, "pause\n"+page)
	clean.Press("NEXT")
	rig.Fault("line1.down", "flip", "4", "3", "after", "200")
	rig.Press("NEXT")
	require.Equal(t, clean.Text(), rig.Text())
	// The damaged word, six while the report comes back, and the LDM that ends the error.
	require.InDelta(t, 8*time.Second/60, rig.Elapsed()-clean.Elapsed(), 2)
}

func TestStopThrowsAwayOutput(t *testing.T) {
	for _, flags := range setups {
		const after = "char    1,1,1,1,1,1,1,1,1\nslide   9\n" +
			"pause   keys=next\nat      3201\nplot    1\nwrite   After\n"
		rig := start(t, "pause\n"+page+after, flags...)
		require.NoError(t, rig.Current().Press("NEXT"))
		rig.Wait(2 * time.Second)
		rig.Press("STOP")
		rig.Took(0, time.Second)
		rig.See("many words")
		rig.Not().See("the end")
		rig.Slide(9)
		rig.Press("NEXT")
		rig.At(3202, "After")
		rig.Dot(7, 0)
	}
}

func TestALessonThatDrawsForEverIsHeldBack(t *testing.T) {
	rig := start(t, `pause
1again  n1⇐n1+1
at      101
write   «t,n1» «t,n1» «t,n1»
branch  key=stop,x,1again
erase
write   stopped at «s,n1<2000»
`)
	require.NoError(t, rig.Current().Press("NEXT"))
	rig.Wait(time.Minute)
	rig.Press("STOP")
	rig.Took(0, 3*time.Second)
	rig.See("stopped at -1")
}

func TestALoopStarvesNobody(t *testing.T) {
	rig := start(t, "pause\n1loop\nbranch  key=lab,1loop,x\nwrite   x\n")
	rig.Type("a")
	alone := rig.Elapsed()
	const loopers = 10
	for n := 2; n <= loopers+2; n++ {
		rig.Station(n, "")
	}
	me := rig.Current()
	for n := 2; n <= loopers+1; n++ {
		rig.Station(n, "")
		require.NoError(t, rig.Current().Press("LAB"))
	}
	turns := map[int]time.Duration{}
	rig.Bus().Account(func(s bus.Span) {
		if s.Cost == bus.CostProcessor {
			turns[s.Station] += s.End - s.Start
		}
	})
	rig.Wait(2 * time.Second)
	me.Type("a")
	rig.Wait(alone + (loopers+4)*5200*time.Microsecond)
	require.Equal(t, "x\n", me.Text(), "a key waits for one slice of each looper")
	for n := 2; n <= loopers+1; n++ {
		require.InDelta(t, turns[2], turns[n], float64(5*time.Millisecond))
	}

	require.NoError(t, rig.Current().Press("STOP1"))
	rig.Wait(time.Second)
	require.True(t, rig.Current().Ended(), "STOP1 ends a loop")
}

func TestAFullSiteKeepsEveryLineFull(t *testing.T) {
	site := openSite(t, 1008)
	requireFull(t, site, 1008)
}

func TestCatchupOutlivesALostEcho(t *testing.T) {
	rig := start(t, "pause\nwrite   one\ncatchup\nwrite   , two\n")
	rig.Fault("line1.up", "drop", "after", "1")
	rig.Press("NEXT")
	rig.See("one, two")
	rig.Took(2*time.Second, 5*time.Second)
}

func TestAnIdleStationSchedulesNothing(t *testing.T) {
	rig := start(t, "write   hello\npause\n")
	events := 0
	rig.Bus().Tap(func(bus.Event) { events++ })
	rig.Wait(time.Hour)
	require.Zero(t, events)
}

func TestHangingUpInMidPage(t *testing.T) {
	rig := start(t, "pause\n"+page+page+page)
	require.NoError(t, rig.Current().Press("NEXT"))
	rig.Wait(time.Second)
	rig.Station(1, "another")
	require.Less(t, rig.Bus().Now(), 2*time.Second)
	rig.Not().See("words")
}

func TestMicroficheShowsThroughThePanel(t *testing.T) {
	blue := image.NewRGBA(image.Rect(0, 0, 4, 4))
	draw.Draw(blue, blue.Rect, image.NewUniform(color.RGBA{B: 240, A: 255}), image.Point{}, draw.Src)
	rig := rigtest.New(t).Write("slides/007.png", encodePNG(t, blue)).
		Write("x.tutor", "dot     9,511\npause\nslide   7\npause\nslide   256+7\npause\nslide   7\npause\nslide\n").
		Start("x.tutor")
	rig.Slide(0)
	rig.Press("NEXT")
	rig.Slide(7)
	rig.Took(300*time.Millisecond, 340*time.Millisecond)
	img := rig.Current().Image()
	require.Equal(t, image.Rect(0, 0, 512, 512), img.Bounds())
	want := []color.Color{plasma.Glow, color.RGBA{B: 160, A: 255}}
	require.Equal(t, want, []color.Color{img.At(9, 0), img.At(99, 99)})
	for _, want := range []int{0, 7, 0} {
		rig.Press("NEXT")
		rig.Slide(want)
	}
}

func TestAudio(t *testing.T) {
	wav := "RIFF\x00\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00d\x00\x00\x00d\x00\x00\x00\x01\x00\x08\x00" +
		"data\xc8\x00\x00\x00" + strings.Repeat("\x80", 200)
	const lesson = "play    12\npause\nplay    12,2,1\npause\nrecord  12,0,9\npause\nplay    12\n"
	rig := rigtest.New(t).Write("audio/012.wav", wav).Write("x.tutor", lesson).Start("x.tutor")
	var heard []string
	for range 4 {
		m, playing := terminalOf(rig).Audio().Playing()
		require.True(t, playing)
		heard = append(heard, fmt.Sprint(m.Clip != nil, m.Recording, m.From, m.End-m.Start))
		rig.Press("NEXT")
	}
	want := []string{"true false 0s 2s", "true false 600ms 300ms", "false true 0s 2.7s", "false false 0s 38.1s"}
	require.Equal(t, want, heard)
}

func TestExternalDevices(t *testing.T) {
	for _, flags := range setups {
		rig := start(t, "pause   keys=next\nenable  ext\npause\next     key $mask$ o377,o77777\n", flags...)
		var sent []uint16
		terminalOf(rig).OnExternal = func(v uint16) { sent = append(sent, v) }
		terminalOf(rig).External(1)
		rig.Press("NEXT")
		terminalOf(rig).External(200)
		rig.Wait(time.Second)
		require.Equal(t, []uint16{200, 0o77777}, sent, "%v", flags)
	}
}
