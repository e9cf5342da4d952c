package projection

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/param"
)

// rehearse returns each finding as LINE: MESSAGE.
func rehearse(t *testing.T, wirings []string, text string, settings ...string) (findings []string, unmet int) {
	params, err := param.Parse(Sections(), settings)
	require.NoError(t, err)
	r := &Rehearsal{Params: params, Parts: partsOf(t, wirings)}
	require.NoError(t, r.Play(t.Context(), &Player{Sheet: sheetOf(t, text), Rest: time.Second}))
	for _, f := range r.Findings {
		findings = append(findings, fmt.Sprint(f.Cue.Line, ": ", f.Message))
	}
	return findings, r.Unmet()
}

func TestRehearsalNamesWhatCannotBeMet(t *testing.T) {
	for _, c := range []struct {
		wirings []string
		sheet   string
		setting string
		want    string
		unmet   int
	}{
		{chainOf(3), everyKind, "", `^$`, 0},
		{chainOf(2), "4 0 1 | 5 1 1 dissolve 2s | 8 0 40 | 20 end", "",
			`^3: slide 40 would be 2.5\d s late: projector 0 needs 3.44 s to go from slot 1 to 40.* has 1.00 s$`, 1},
		{chainOf(2), "4 0 1 | 5 1 1 | 6 0 40 | 7 1 dark", "",
			`^3: slide 40 would be 2.\d+ s late, and so never seen`, 1},
		{chainOf(2), "4 0 1 | 5 1 1 dissolve 4s | 8 0 2", "", `^3: .* cannot start until 1.00 s after the cue$`, 1},
		{chainOf(2), "0 0 1 | 4 1 1 | 8 0 40 | 12 1 2 | 13 loop", "", `^1: from the second round on, slide 1`, 1},
		{chainOf(2), "4 0 1 | 5 1 1 | 7 0 2", "carousel.cycle=2.5s", `^3: slide 2 would be 0.\d+ s late`, 1},
		{chainOf(1), "0 0 1 | 1 wait | 1 0 40 | 1 wait | 1 0 2", "", `^$`, 0},
		{[]string{"gpio:F,lamp=L"}, "0 0 2 | 30 0 1 | 200 end", "", `^2: slide 1 .* needs 96.00 s`, 1},
		{[]string{"gpio:F+R,lamp=L"}, "0 0 1 dissolve 1s | 9 0 2 dissolve 1s", "", `^1: .* has no dimmer[^|]*$`, 0},
		{[]string{"gpio:F+R,lamp=L"}, "0 0 4 | 9 end", "carousel.cycle=2s", `^1: .* would be at slot \d, not 4`, 1},
	} {
		findings, unmet := rehearse(t, c.wirings, c.sheet, strings.Fields(c.setting)...)
		assert.Regexp(t, c.want, strings.Join(findings, "|"), c.sheet)
		assert.Equal(t, c.unmet, unmet, c.sheet)
	}
}

func TestRehearsalKnowsTheLine(t *testing.T) {
	var sheet string
	var twoChains []string
	for n := range 16 {
		sheet += fmt.Sprintf("4 %d 1 add|", n)
		twoChains = append(twoChains, fmt.Sprintf("ektapro:chain%d,address=%d", n%2, n))
	}
	findings, unmet := rehearse(t, chainOf(16), sheet)
	require.Equal(t, 7, unmet)
	assert.Contains(t, findings[6], "16: slide 1 would be 0.040 s late: the line")
	findings, _ = rehearse(t, twoChains, sheet)
	assert.Empty(t, findings)
}

// Whatever a rehearsal says of a random sheet must be what the mechanisms do.
func TestRehearsalTellsTheTruth(t *testing.T) {
	var met, late int
	for seed := range uint64(150) {
		random := bus.New(seed, time.Time{}).Rand("sheet")
		text, at := "0 0 1|4 1 1|8 2 1|", 8*time.Second
		for n := range 12 {
			at += time.Duration(100+random.IntN(4000)) * ms
			fade := time.Duration(random.IntN(2)*random.IntN(40)) * 50 * ms
			add := []string{"", "", "add"}[random.IntN(3)]
			text += fmt.Sprintf("%v %d %d dissolve %v %s|", at, random.IntN(3), 2+n+12*random.IntN(3), fade, add)
		}
		text += "+9 end"
		r := &Rehearsal{Parts: partsOf(t, chainOf(3))}
		require.NoError(t, r.Play(t.Context(), &Player{Sheet: sheetOf(t, text)}))
		require.Len(t, r.Landings, 15, "seed %d", seed)

		th := newTheatre(t, chainOf(3), nil)
		th.play(text)
		th.until(at.Seconds() + 9)
		require.Zero(t, th.movedLit, "seed %d", seed)
		for _, l := range r.Landings {
			off := th.offset(th.rises[l.CueInfo.Projector], l.Slide, l.At+l.Late)
			switch {
			case l.Missed:
				require.Equal(t, never, off, "seed %d, line %d", seed, l.Line)
			case l.Late > 0:
				late++
				require.LessOrEqual(t, off.Abs(), Tolerance, "seed %d, line %d", seed, l.Line)
			default:
				met++
				// The model's own fade takes its first step one cycle after the order.
				require.LessOrEqual(t, off.Abs(), 2*Tolerance, "seed %d, line %d", seed, l.Line)
			}
		}
	}
	assert.Greater(t, min(met, late), 100)
}

func TestRehearsalUsesEachProjectorsOwnTimings(t *testing.T) {
	file := filepath.Join(t.TempDir(), "slow.toml")
	require.NoError(t, os.WriteFile(file, []byte("version = 1\n[set]\ncarousel.cycle = \"2.5s\"\n"), 0o600))
	wirings := []string{"ektapro:a", "ektapro:b,shadow=" + file}
	findings, _ := rehearse(t, wirings, "0 0 1 | 2 1 1 | 4 0 2 | 6 1 2")
	require.Len(t, findings, 1)
	assert.Contains(t, findings[0], "projector 1 needs 2.50 s")

	r := &Rehearsal{Parts: partsOf(t, []string{"ektapro:a,shadow=" + file + "x"})}
	assert.ErrorContains(t, r.Play(t.Context(), &Player{Sheet: sheetOf(t, "0 0 1")}), "timings of shadow mode")
	r = &Rehearsal{Parts: partsOf(t, chainOf(1))}
	assert.EqualError(t, r.Play(t.Context(), &Player{Sheet: sheetOf(t, "0 0 1|5 0 81")}),
		"f:2: there is no slide 81: the tray of projector 0 holds 80")
}

func TestFindingProjectors(t *testing.T) {
	wiring := func(port string, named ...string) Wiring {
		w := Wiring{Named: map[string]bridge.Spec{}}
		if port != "" {
			w.Port = plan(t, port).Spec
		}
		for _, entry := range named {
			name, text, _ := strings.Cut(entry, "=")
			w.Named[name] = plan(t, text).Spec
		}
		return w
	}
	gallery := wiring("", "left=ektapro:a", "right=ektapro:b,address=3", "old=gpio:F+R")
	for _, c := range []struct {
		wiring     Wiring
		name, want string
	}{
		{wiring("ektapro:a"), "5", "ektapro:a@5"},
		{wiring("", "projector=ektapro:a"), "1", "ektapro:a@1"},
		{wiring("gpio:F+R"), "0", "gpio:F+R@0"},
		{wiring("gpio:F+R"), "1", "has no address"},
		{wiring("ektapro:a"), "left", "[attach.left]"},
		{gallery, "old", "gpio:F+R@0"},
		{gallery, "3", "ektapro:b@3"},
		{gallery, "4", "no projector has the address 4"},
		{gallery, "middle", "there are left, old, right"},
		{wiring("", "left=ektapro:a", "right=ektapro:b"), "0", "left and right have the address 0"},
	} {
		part, err := c.wiring.Find(c.name)
		got := part.Plan.Key()
		if err != nil {
			got = err.Error()
		}
		assert.Contains(t, got, c.want)
	}
}
