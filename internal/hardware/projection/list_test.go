package projection

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices/slides"
)

func (th *theatre) list(text string, fade time.Duration) *List {
	l := &List{Each: 10 * time.Second, Fade: fade, Memory: Forgetful{}}
	if text != "" {
		var err error
		l.Items, err = ParseList("", text, l.Each)
		require.NoError(th.t, err)
	}
	th.begin(l)
	return l
}

// shown lists the cues that have been reported, as PROJECTOR:SLIDE.
func (th *theatre) shown() (cues []string) {
	for _, p := range th.progress {
		cues = append(cues, fmt.Sprint(p.Projector.Name, ":", p.Slide))
	}
	return cues
}

func TestAListAlternatesAndDissolves(t *testing.T) {
	th := newTheatre(t, chainOf(2), nil)
	th.list("1-4", 2*time.Second)
	for seconds, want := range []string{1: "0:1", 11: "0:1 1:2", 13: "1:2", 21: "0:3 1:2", 35: "1:4", 45: "0:1"} {
		if want != "" {
			assert.Equal(t, want, th.wallAt(float64(seconds)))
		}
	}
	th.until(3605)
	assert.Less(t, th.offset(th.rises[0], 1, time.Hour).Abs(), 2*Tolerance, "drift")
	assert.Len(t, th.sound, 91)
	assert.Zero(t, th.movedLit)
}

func TestAnOddListKeepsItsSlidesOnTheirProjectors(t *testing.T) {
	th := newTheatre(t, chainOf(2), nil)
	th.list("1-3", time.Second)
	th.until(60)
	assert.Equal(t, []string{"0:1", "1:2", "0:3", "0:1", "1:2", "0:3"}, th.shown())
	assert.Zero(t, th.movedLit)
}

func TestAListKeepsTimeWithoutOneProjector(t *testing.T) {
	for _, harm := range []func(*theatre){
		func(th *theatre) { th.mechanisms[1].Jam() },
		func(th *theatre) { th.ektapros[1].SetPower(false) },
	} {
		th := newTheatre(t, chainOf(2), nil)
		th.list("1-4", time.Second)
		th.until(15)
		harm(th)
		assert.Empty(t, th.wallAt(75))
		th.ektapros[1].SetPower(true)
		assert.Equal(t, "1:2", th.wallAt(95))
		for i, slide := range []int{1, 3, 1, 3, 1} {
			assert.Less(t, th.offset(th.rises[0], slide, time.Duration(i)*20*time.Second).Abs(), 3*Tolerance)
		}
	}
}

// pictures is a folder that has some files.
type pictures []string

func (p pictures) List(string) []string        { return p }
func (p pictures) Read(string) ([]byte, error) { return nil, nil }

func TestABareShowPassesOverEmptySlots(t *testing.T) {
	tray := slides.Open(pictures{"002.png", "003.png", "007.png"})
	for _, fade := range []time.Duration{0, time.Second} {
		th := newTheatre(t, chainOf(1), []*slides.Set{tray})
		th.list("", fade)
		th.until(250)
		require.Equal(t, []string{"0:2", "0:3", "0:7", "0:2", "0:3", "0:7", "0:2"}, th.shown()[:7])
		assert.Less(t, th.rises[0][6].at-th.rises[0][5].at, 15*time.Second, "the second time it does not look")
		assert.Contains(t, th.sound[1], "play 0s")
	}

	th := newTheatre(t, chainOf(2), []*slides.Set{slides.Open(pictures{"1.png", "2.png"}), tray})
	th.list("", time.Second)
	th.until(400)
	assert.Equal(t, []string{"0:1", "0:2", "1:2", "1:3", "1:7", "0:1"}, th.shown()[:6])

	th = newTheatre(t, chainOf(1), []*slides.Set{slides.Open(pictures{"100.png"})})
	(&List{Each: time.Minute, Memory: Forgetful{}}).Start(th.stage)
	th.until(120)
	require.Len(t, th.notices, 1)
	assert.Contains(t, th.notices[0].text, "every slot is empty")
}

func TestAListIsPausedAndStepped(t *testing.T) {
	for _, projectors := range []int{1, 2} {
		th := newTheatre(t, chainOf(projectors), nil)
		th.stage.Wait = true
		l := th.list("11-14", 0)
		slideAfter := func(seconds time.Duration) int {
			th.RunUntil(th.Now() + seconds*time.Second)
			for _, m := range th.mechanisms {
				if slide, showing := m.Slide(); showing {
					return slide
				}
			}
			return 0
		}
		assert.Zero(t, slideAfter(60))
		th.stage.Trigger()
		assert.Equal(t, 11, slideAfter(5))
		th.stage.Pause()
		assert.Equal(t, 11, slideAfter(60))
		require.NoError(t, l.GoTo(4))
		assert.Equal(t, 14, slideAfter(60))
		l.Step(true)
		assert.Equal(t, 13, slideAfter(60))
		assert.Equal(t, Place{Round: 1, Cue: 3, At: 20 * time.Second}, l.Place())
		th.stage.Resume()
		assert.Equal(t, 14, slideAfter(12))
		slideAfter(60)
		assert.Equal(t, Waiting, th.stage.State())
		th.stage.Trigger()
		assert.Equal(t, 11, slideAfter(5))
		assert.Equal(t, 2, l.Place().Round)
		assert.False(t, slices.ContainsFunc(th.progress, func(p Progress) bool { return p.Missed || p.Late > 0 }))
	}
}

func TestLampHours(t *testing.T) {
	th := newTheatre(t, chainOf(2), nil)
	p := th.projectors[0]
	kept := memory{fileName("lamp", p.Plan.Key()): sample(t, "lamp-v1.json")}
	op := &Operator{Bus: th.Bus, Config: Config{Memory: kept, Notice: func(m string) { t.Error(m) }}}
	log := op.LampLog(p)
	level, known := log.Level()
	assert.Equal(t, []any{12.5, 300, true}, []any{log.Hours(), level, known})
	log.Count()
	th.play("0 0 1 | 15 1 1 | 60 loop")
	th.until(4 * 3600)
	assert.InDelta(t, 13.5, log.Hours(), 0.01)
	assert.InDelta(t, 13.5, op.LampLog(p).Hours(), 0.17, "as saved")
	log.Renew()
	assert.Zero(t, op.LampLog(p).Hours())
}
