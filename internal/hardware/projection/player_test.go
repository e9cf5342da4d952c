package projection

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/param"
)

const ms = time.Millisecond

// A theatre is a show on models. It watches the mechanisms themselves, and
// takes nothing on the show's word.
type theatre struct {
	*models
	t        *testing.T
	stage    *Stage
	zero     time.Duration // the bus's time when the show's clock started
	rises    [][]sighting  // for each projector, when a slide began to be seen
	falls    [][]sighting  // and when one began to go
	movedLit int           // moves that began with the lamp on
	progress []Progress
	notices  []notice
	sound    []string
}

type sighting struct {
	at    time.Duration
	slide int
}

type notice struct {
	at   time.Duration
	text string
}

// chainOf returns the wiring of so many Ektapros on one port.
func chainOf(n int) (wirings []string) {
	for address := range n {
		wirings = append(wirings, fmt.Sprint("ektapro:chain,address=", address))
	}
	return wirings
}

func partsOf(t *testing.T, wirings []string) (parts []Part) {
	for i, wiring := range wirings {
		parts = append(parts, Part{fmt.Sprint(i), plan(t, wiring)})
	}
	return parts
}

func newTheatre(t *testing.T, wirings []string, trays []*slides.Set, settings ...string) *theatre {
	params, err := param.Parse(Sections(), settings)
	require.NoError(t, err)
	m, err := newModels(params, partsOf(t, wirings), trays)
	require.NoError(t, err)
	t.Cleanup(m.Close)
	th := &theatre{models: m, t: t, rises: make([][]sighting, len(wirings)), falls: make([][]sighting, len(wirings))}
	note := func(text string) { th.notices = append(th.notices, notice{m.Now(), text}) }
	th.stage = &Stage{Bus: m.Bus, Projectors: m.projectors, Notice: note, Sound: th}
	th.stage.Progress = func(p Progress) { th.progress = append(th.progress, p) }
	for i, p := range m.projectors {
		(&Operator{Config: Config{Notice: note}}).Announce("projector "+p.Name, p)
		th.watch(i)
	}
	return th
}

func (th *theatre) watch(i int) {
	last, light := th.mechanisms[i].State(), 0
	th.mechanisms[i].OnChange = func() {
		s, before := th.mechanisms[i].State(), light
		light = 0
		if s.Showing {
			light = s.Lamp
		}
		switch {
		case before == 0 && light > 0:
			th.rises[i] = append(th.rises[i], sighting{th.Now(), s.Slot})
		case before == carousel.FullLamp && light < before:
			th.falls[i] = append(th.falls[i], sighting{th.Now(), s.Slot})
		}
		if last.Phase == carousel.Resting && s.Phase != carousel.Resting && s.Lamp > 0 {
			th.movedLit++
		}
		last = s
	}
}

func (th *theatre) Play(from time.Duration)   { th.hear(fmt.Sprint("play ", from.Round(100*ms))) }
func (th *theatre) Pause()                    { th.hear("pause") }
func (th *theatre) Resume(from time.Duration) { th.hear(fmt.Sprint("resume ", from.Round(100*ms))) }

func (th *theatre) hear(what string) {
	if th.sound == nil {
		th.zero = th.Now() + lead
	}
	th.sound = append(th.sound, fmt.Sprint((th.Now()-th.zero).Round(100*ms), " ", what))
}

// begin starts a show, and runs until its clock does or it waits.
func (th *theatre) begin(show Show) {
	show.Start(th.stage)
	for th.stage.State() == Cueing {
		require.True(th.t, th.Step())
	}
}

func sheetOf(t *testing.T, text string) *cuesheet.Sheet {
	sheet, err := cuesheet.Parse("f", strings.ReplaceAll(text, "|", "\n"))
	require.NoError(t, err)
	return sheet
}

func (th *theatre) play(text string) *Player {
	p := &Player{Sheet: sheetOf(th.t, text), Rest: 10 * time.Second}
	th.begin(p)
	return p
}

func (th *theatre) until(seconds float64) { th.RunUntil(th.zero + time.Duration(seconds*1000)*ms) }

// wall describes what is seen, as PROJECTOR:SLIDE for each that is lit.
func (th *theatre) wall() string {
	var seen []string
	for i, m := range th.mechanisms {
		if slide, showing := m.Slide(); showing {
			seen = append(seen, fmt.Sprint(i, ":", slide))
		}
	}
	return strings.Join(seen, " ")
}

func (th *theatre) wallAt(seconds float64) string {
	th.until(seconds)
	return th.wall()
}

// offset returns how far from a time of the show the nearest sighting of a slide was.
func (th *theatre) offset(sightings []sighting, slide int, at time.Duration) time.Duration {
	nearest := never
	i, _ := slices.BinarySearchFunc(sightings, th.zero+at, func(s sighting, t time.Duration) int {
		return int((s.at - t) / ms)
	})
	for _, s := range sightings[max(i-1, 0):min(i+1, len(sightings))] {
		if off := s.at - th.zero - at; s.slide == slide && off.Abs() < nearest.Abs() {
			nearest = off
		}
	}
	return nearest
}

// requireOnTime checks each slide of a round, on the given projectors, and returns the furthest from its time.
func (th *theatre) requireOnTime(sheet *cuesheet.Sheet, round int, projectors ...int) (worst time.Duration) {
	for _, cue := range sheet.Cues {
		if cue.Slide != 0 && slices.Contains(projectors, cue.Projector) {
			off := th.offset(th.rises[cue.Projector], cue.Slide, time.Duration(round-1)*sheet.Length+cue.At).Abs()
			require.LessOrEqual(th.t, off, Tolerance, "line %d in round %d", cue.Line, round)
			worst = max(worst, off)
		}
	}
	return worst
}

// everyKind has cuts, dissolves of P-Com's own and stepped ones, superimposition,
// darkness, a change within one tray, and a length that no poll's period divides.
const everyKind = `0:00 0 1 | 0:04 1 1 dissolve 2s | 0:08.25 2 7 add | 0:11 0 40 dissolve 1.55s | 0:15 0 41
	0:18 1 2 dissolve 14s | 0:33 2 8 dissolve 1s add | 0:36 2 dark add | 0:38 0 2 dissolve 3s | 0:43 2 9 add
	0:45 1 dark dissolve 2s | 0:48 1 30 | 0:53.337 loop`

func TestADayOnThreeProjectors(t *testing.T) {
	t.Parallel()
	th := newTheatre(t, chainOf(3), nil)
	sheet := th.play(everyKind).Sheet
	th.until(24 * 60 * 60)
	rounds := int(24 * time.Hour / sheet.Length)
	// The projector, the slide and the second.
	goesOut := [][3]int{{0, 1, 4}, {1, 1, 11}, {2, 7, 11}, {0, 41, 18}, {2, 8, 36}, {0, 2, 45}, {2, 9, 45}}
	var worst time.Duration
	for round := 1; round <= rounds; round++ {
		worst = max(worst, th.requireOnTime(sheet, round, 0, 1, 2))
		start := time.Duration(round-1) * sheet.Length
		for _, out := range goesOut {
			off := th.offset(th.falls[out[0]], out[1], start+time.Duration(out[2])*time.Second).Abs()
			require.LessOrEqual(t, off, Tolerance, "%v in round %d", out, round)
			worst = max(worst, off)
		}
	}
	t.Logf("%d rounds, and the furthest cue was %v from its time", rounds, worst)
	first := th.offset(th.rises[0], 1, sheet.Length)
	assert.Equal(t, first, th.offset(th.rises[0], 1, time.Duration(rounds)*sheet.Length), "drift")
	assert.InDelta(t, 10*rounds, len(slices.Concat(th.rises...)), 10, "nothing else was seen")
	assert.Len(t, th.sound, rounds+1)
	assert.Zero(t, th.movedLit)
	assert.Empty(t, th.notices)
	assert.False(t, slices.ContainsFunc(th.progress, func(p Progress) bool { return p.Late > 0 || p.Missed }))
}

func TestSixteenOnOneChain(t *testing.T) {
	th := newTheatre(t, chainOf(16), nil)
	var text string
	for n := range 32 {
		text += fmt.Sprintf("%.1f %d %d dissolve 0.45s|", float64(n)/2, n%16, 1+n/16)
	}
	sheet := th.play(text + "16 loop").Sheet
	th.until(50)
	for round := 1; round <= 3; round++ {
		th.requireOnTime(sheet, round, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
	}
}

func TestMixedKinds(t *testing.T) {
	th := newTheatre(t, []string{"ektapro:a", "gpio:F+R,lamp=L", "ektapro:b", "gpio:G+S"}, nil)
	sheet := th.play("2 0 5 | 5 1 3 dissolve 2s | 9 2 1 dissolve 2s | 12 3 1 | 16 3 2 | 20 1 1 | 26 loop").Sheet
	th.until(5.1)
	assert.Equal(t, carousel.FullLamp, th.mechanisms[1].State().Lamp, "with no dimmer it cuts")
	assert.Equal(t, "0:5 1:3", th.wallAt(6))
	assert.Equal(t, "2:1", th.wallAt(9.1))
	assert.Equal(t, "1:1", th.wallAt(23), "the one with no lamp relay is at slot 0")
	th.until(80)
	for round := 1; round <= 3; round++ {
		th.requireOnTime(sheet, round, 0, 1, 2, 3)
	}
}

func TestASheetWithNoEnd(t *testing.T) {
	th := newTheatre(t, chainOf(2), nil)
	th.stage.Rounds = 2
	p := th.play("0 0 1 | 4 1 1 | 8 0 40")
	assert.Equal(t, "0:40", th.wallAt(17.9))
	assert.Empty(t, th.wallAt(18.1))
	assert.Equal(t, 23*time.Second, p.Place().Length, "time for the tray to come back")
	assert.Equal(t, "0:1", th.wallAt(23.01))
	th.until(46)
	assert.True(t, th.stage.Done())
}

func TestWaitsPausesAndJumps(t *testing.T) {
	th := newTheatre(t, chainOf(3), nil)
	p := th.play("1 0 1 | 3 wait | 3 1 1 | 6 0 2 | 8 2 5 add | 12 1 9 | 20 loop")
	th.until(2)
	th.stage.Trigger()
	assert.Equal(t, "0:1", th.wallAt(10), "a press before the wait does nothing")
	assert.Equal(t, Waiting, th.stage.State())
	th.stage.Trigger()
	assert.Equal(t, "1:1", th.wallAt(10.02))

	th.until(11)
	th.stage.Pause()
	assert.Equal(t, "1:1", th.wallAt(30))
	th.stage.Resume()
	assert.Equal(t, "1:1", th.wallAt(31.9))
	assert.Equal(t, "0:2", th.wallAt(32.1))

	require.NoError(t, p.GoTo(5))
	assert.Equal(t, "0:2", th.wallAt(32.5), "it stays until the tray is there")
	assert.Equal(t, "1:9", th.wallAt(35))
	th.stage.Pause()
	p.Step(true)
	assert.Equal(t, "0:2 2:5", th.wallAt(50), "with the slide that it adds to")
	assert.Equal(t, Place{Round: 1, Cue: 4, At: 8 * time.Second, Length: 20 * time.Second}, p.Place())
	assert.Equal(t, Paused, th.stage.State())
	th.stage.Resume()
	assert.Equal(t, "1:9", th.wallAt(54.1))
	th.until(63)
	assert.EqualError(t, p.GoTo(6), "there is no cue 6: the show has 5")

	assert.Equal(t, []string{"0s play 0s", "3s pause", "10s resume 3s", "11s pause", "30s resume 4s", "32.1s pause"},
		th.sound[:6])
	assert.Equal(t, []string{"35s pause", "50s play 8s", "1m2s play 0s"}, th.sound[7:])
	assert.Zero(t, th.movedLit)
}

func TestAButtonStepsAShowWithNoWaits(t *testing.T) {
	th := newTheatre(t, chainOf(1), nil)
	th.play("0 0 1 | 1:00 0 2 dissolve 1s | 2:00 0 3")
	for i, want := range []string{"0:2", "0:3", "0:1"} {
		th.stage.Trigger()
		assert.Equal(t, want, th.wallAt(float64(5*i+5)))
	}
	assert.Zero(t, th.movedLit)
}

func TestTheRestKeepTime(t *testing.T) {
	for name, harm := range map[string]func(*theatre){
		"jammed":   func(th *theatre) { th.mechanisms[1].Jam() },
		"no reply": func(th *theatre) { th.ektapros[1].SetPower(false) },
	} {
		for _, manner := range []string{"answers", "silent", "error", "idle"} {
			th := newTheatre(t, chainOf(3), nil, "ektapro.after-reset="+manner)
			sheet := th.play(everyKind).Sheet
			th.until(5)
			harm(th)
			th.until(140)
			th.ektapros[1].SetPower(true)
			assert.Equal(t, "0:2 2:9", th.wallAt(150), "it does not come back on its own")
			th.until(270)
			for round := 1; round <= 5; round++ {
				th.requireOnTime(sheet, round, 0, 2)
			}
			assert.Less(t, th.offset(th.rises[1], 30, 2*sheet.Length+48*time.Second).Abs(), Tolerance, "its next cue")
			th.requireOnTime(sheet, 4, 1)
			assert.Contains(t, fmt.Sprint(th.notices), "projector 1: "+name)
			assert.Contains(t, th.notices[len(th.notices)-1].text, "projector 1: working again")
			assert.True(t, slices.ContainsFunc(th.progress, func(p Progress) bool { return p.Missed }))
		}
	}
}

// The wait for a reply that never comes must not use up the half second that another tray has in hand.
func TestASilentProjectorDoesNotHoldUpTheChain(t *testing.T) {
	th := newTheatre(t, chainOf(3), nil)
	sheet := th.play("0 0 1 | 1.5 1 1 | 3 0 2 | 4.5 1 2 | 5 2 1 add | 6.013 loop").Sheet
	th.ektapros[2].SetPower(false)
	th.until(610)
	for round := 2; round <= 100; round++ {
		th.requireOnTime(sheet, round, 0, 1)
	}
}

// strike arranges one fault, and its end within 40 s.
func (th *theatre) strike(random interface{ IntN(int) int }) {
	c, victim := th.chains["chain"], random.IntN(len(th.projectors))
	wire := []*bus.Serial{c.down, c.up}[random.IntN(2)]
	fault := bus.Fault{
		Skip:  random.IntN(40),
		Count: 1 + random.IntN(1<<random.IntN(7)),
		Bit:   random.IntN(8),
		For:   time.Duration(1+random.IntN(1<<(5+random.IntN(11)))) * ms,
	}
	switch kind := random.IntN(9); kind {
	case 4: // noise
		for range fault.Count {
			wire.Send(uint32(random.IntN(256)))
		}
	case 5:
		th.mechanisms[victim].Jam()
		th.After(fault.For, func() {
			th.mechanisms[victim].Free()
			th.ektapros[victim].Reset()
		})
	case 6:
		th.ektapros[victim].SetPower(false)
		th.After(fault.For, func() { th.ektapros[victim].SetPower(true) })
	case 7: // someone turns the tray by hand
		th.mechanisms[victim].Place(random.IntN(81))
	case 8: // the adapter is pulled out
		require.NoError(th.t, c.down.Inject(bus.Fault{Kind: bus.Cut, For: fault.For}))
		c.line.SetOffline("unplugged")
		th.After(fault.For, func() { c.line.SetOffline("") })
	default:
		fault.Kind = []bus.FaultKind{bus.Drop, bus.Flip, bus.Delay, bus.Cut}[kind]
		if fault.Kind == bus.Delay {
			fault.For /= time.Duration(fault.Count)
		}
		require.NoError(th.t, wire.Inject(fault))
	}
}

// Each seed strikes a show with up to three faults. A wrong slide may be lit for
// as long as it takes to find that out; after that it must be dark, or the subject
// of a notice. Once the faults are over, every cue must be on time again.
func TestAThousandFaults(t *testing.T) {
	t.Parallel()
	const (
		text    = "0 0 1 | 3 1 1 dissolve 1s | 5 2 3 add | 7 0 2 dissolve 0.55s | 10 1 9 | 13 2 4 | 15 loop"
		round   = 15 * time.Second
		finding = 3 * time.Second
		sample  = 50 * ms
	)
	// When each slide may be seen, from the sheet above.
	windows := map[[2]int][2]time.Duration{
		{0, 1}: {0, 4000 * ms}, {1, 1}: {3000 * ms, 7550 * ms}, {2, 3}: {5000 * ms, 7550 * ms},
		{0, 2}: {7000 * ms, 10000 * ms}, {1, 9}: {10000 * ms, 13000 * ms}, {2, 4}: {13000 * ms, round},
	}
	var wrongSlides, noticed int
	var longest time.Duration
	for seed := range uint64(1000) {
		manner := []string{"answers", "silent", "error", "idle"}[seed%4]
		th := newTheatre(t, chainOf(3), nil, "ektapro.after-reset="+manner)
		sheet := th.play(text).Sheet
		random := bus.New(seed, time.Time{}).Rand("faults")
		for range 1 + random.IntN(3) {
			th.After(time.Duration(random.IntN(15_000))*ms, func() { th.strike(random) })
		}
		var wrongFor [3]time.Duration
		for now := sample / 2; now < 4*round; now += sample {
			th.RunUntil(th.zero + now)
			for i, m := range th.mechanisms {
				slide, showing := m.Slide()
				if w := windows[[2]int{i, slide}]; !showing || now%round > w[0] && now%round < w[1] {
					wrongFor[i] = 0
					continue
				}
				wrongFor[i] += sample
				if wrongFor[i] == sample {
					wrongSlides++
				}
				if th.toldOf(i, wrongFor[i]) {
					noticed++
					continue
				}
				longest = max(longest, wrongFor[i])
				require.LessOrEqual(t, wrongFor[i], finding,
					"seed %d: projector %d shows %d at %v", seed, i, slide, now)
			}
		}
		for _, wire := range []*bus.Serial{th.chains["chain"].down, th.chains["chain"].up} {
			require.NoError(t, wire.Inject(bus.Fault{Kind: bus.Mend}))
		}
		th.RunUntil(th.zero + 6*round)
		th.requireOnTime(sheet, 6, 0, 1, 2)
		th.Close()
	}
	t.Logf("a wrong slide was lit %d times, and at most for %v with no notice", wrongSlides, longest)
	assert.Greater(t, min(wrongSlides, noticed), 100, "the faults are too mild to prove anything")
}

// toldOf reports whether a projector has a notice of trouble that still stands,
// or has had one in the time given.
func (th *theatre) toldOf(projector int, within time.Duration) bool {
	name := fmt.Sprintf("projector %d:", projector)
	for _, n := range slices.Backward(th.notices) {
		if strings.HasPrefix(n.text, name) && !strings.Contains(n.text, "working again") {
			return th.projectors[projector].Down() || n.at >= th.Now()-within
		}
	}
	return false
}
