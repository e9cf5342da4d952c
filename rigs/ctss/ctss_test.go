package ctss_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/rigtest"
)

var consoles = []string{"ibm2741", "ibm1050", "tty35", "tty37"}

// parrot repeats what it is told, and has a long speech for the word TALK.
var parrot = "(HELLO)(TALK ((0) (" + strings.Repeat("ON AND ", 1500) + "END)))(NONE ((0) (1)))"

func start(t rigtest.T, flags ...string) *rigtest.Rig {
	t.Helper()
	return rigtest.New(t).Write("parrot.eliza", parrot).Start("parrot.eliza", flags...)
}

func eachConsole(t *testing.T, test func(*testing.T, *rigtest.Rig)) {
	for _, model := range consoles {
		t.Run(model, func(t *testing.T) { test(t, start(t, "--terminal", model)) })
	}
}

func TestEraseAndKill(t *testing.T) {
	eachConsole(t, func(_ *testing.T, r *rigtest.Rig) {
		for typed, want := range map[string]string{
			"cax#t": "CAT", `dogs"`: "DOG", "no@yes": "YES", "why?so": "SO", "ab\bc": "AC", "a;b 5%": "AB 5",
		} {
			r.Say(typed)
			r.Reply(want)
		}
	})
	r := start(t, "--set", "ctss.edit=false")
	r.Say("a#b@c")
	r.Reply("A#B@C")
}

func TestHintIsGivenOnce(t *testing.T) {
	r, hints := start(t), 0
	r.Current().OnHint(func(string) { hints++ })
	r.Say("a#b@")
	assert.Zero(t, hints)
	r.Say("what?")
	r.Say(`"this"`)
	assert.Equal(t, 1, hints)
}

func TestAQuickReplyWaitsForTheCarrier(t *testing.T) {
	for _, model := range consoles {
		r := start(t, "--terminal", model)
		r.Press("QUIT")
		for width := 1; width < 130; width += 8 {
			r.Say("none" + strings.Repeat(" ", width))
			assert.Regexp(t, `^\nW \d+\.\d\n 'NONE' NOT FOUND`, r.Text(), "%s from column %d", model, width)
		}
	}
}

func TestLongOutputPassesThroughThePool(t *testing.T) {
	eachConsole(t, func(_ *testing.T, r *rigtest.Rig) {
		r.Say("talk")
		r.Reply(strings.Repeat("ON AND ", 1500) + "END")
	})
}

func TestALongStallLosesNothing(t *testing.T) {
	r := start(t, "--terminal", "tty35")
	r.Fault("line1.down", "delay", "20m", "after", "100")
	r.Say("talk")
	r.Reply(strings.Repeat("ON AND ", 1500) + "END")
}

func TestPastedTextLosesNothingAndKeepsItsOrder(t *testing.T) {
	eachConsole(t, func(t *testing.T, r *rigtest.Rig) {
		var paste, want string
		for i := range 30 {
			paste += fmt.Sprintf("LINE %d OF MANY\n\n", i)
			want += fmt.Sprintf("LINE %d OF MANY\n\nLINE %[1]d OF MANY\n", i)
		}
		r.Type(paste)
		assert.Contains(t, r.Current().Text(), want)
	})
}

func TestInterruptAndQuitStopThePrintingAtOnce(t *testing.T) {
	for key, want := range map[string]string{
		"ATTN": `^[ONAD ]{0,5}INT\.\n$`,
		"QUIT": `^[ONAD ]{0,5}QUIT,\nR \d*\.\d{3}\+\d*\.\d{3}\n\n$`,
	} {
		eachConsole(t, func(t *testing.T, r *rigtest.Rig) {
			r.Current().Say("talk")
			r.Wait(20 * time.Second)
			r.Press(key)
			assert.Regexp(t, want, strings.TrimSpace(r.Text()[:1])+strings.TrimLeft(r.Text()[1:], " "))
			if key == "QUIT" {
				r.Say("r eliza")
				r.See("PLEASE HELLO")
			}
			r.Say("again")
			r.Reply("AGAIN")
		})
	}
}

func TestReadyLineShowsTheCyclesCharged(t *testing.T) {
	readyAfter := func(replies int) string {
		r := start(t, "--set", "eliza66.load=0", "--set", "ctss.seek=0s",
			"--set", "ctss.disk=0s", "--set", "ctss.command=0")
		for range replies {
			r.Say("one")
		}
		r.Press("QUIT")
		return strings.Fields(r.Text())[2]
	}
	assert.Equal(t, ".000+.000", readyAfter(0))
	assert.Equal(t, "1.866+.000", readyAfter(10), "10 x (54,100 + 850 + 400) x 1.7 x 2 us, in sixtieths")
}

func TestTenCharactersASecond(t *testing.T) {
	r := start(t, "--terminal", "tty35")
	var ends []time.Duration
	r.Bus().Tap(func(e bus.Event) {
		if e.Wire.Name() == "line1.down" {
			ends = append(ends, e.End)
		}
	})
	r.Say("abcdefghijk")
	assert.Equal(t, time.Second, ends[10]-ends[0])
}

func TestOtherUsersSlowTheReplies(t *testing.T) {
	var totals []time.Duration
	for _, users := range []string{"0", "20", "39"} {
		r, total := start(t, "--set", "ctss.users="+users), time.Duration(0)
		for range 60 {
			r.Say("hello")
			total += r.Elapsed()
		}
		totals = append(totals, total)
	}
	assert.IsIncreasing(t, totals)
}

func TestStationsSlowOneAnother(t *testing.T) {
	r := start(t)
	r.Say("hello")
	alone := r.Elapsed()
	var others []func(string)
	for n := 2; n <= 8; n++ {
		r.Station(n, "")
		others = append(others, r.Current().Say)
	}
	r.Station(1, "")
	costs := map[bus.Cost]time.Duration{}
	r.Bus().Account(func(s bus.Span) {
		if s.Station == 1 {
			costs[s.Cost] += s.End - s.Start
		}
	})
	for _, say := range others {
		say("hi")
	}
	r.Say("hello")
	r.Reply("HELLO")
	assert.Greater(t, r.Elapsed(), alone+3*time.Second)
	assert.Greater(t, costs[bus.CostQueue], 3*time.Second)
	assert.Equal(t, 2*32768*8138*time.Nanosecond, costs[bus.CostSwap], "32K out and 32K in")
}

func TestAStationCanBeUsedAgain(t *testing.T) {
	r := start(t)
	for i := range 70 {
		r.Current().Say("talk")
		r.Wait(time.Duration(i) * 100 * time.Millisecond)
		r.Station(1, fmt.Sprint("visitor", i))
		r.See("PLEASE HELLO")
	}
}

// Whatever a passing fault does, the rig settles and the quit key gets it back.
func TestRecoversFromFaults(t *testing.T) {
	wires := []string{"line1.down", "line1.up", "channele.write", "channele.read", "channele.attention"}
	testenv.Property(t, func(t *rapid.T) {
		r := start(t, "--terminal", rapid.SampledFrom(consoles).Draw(t, "console"))
		wire := rapid.SampledFrom(wires).Draw(t, "wire")
		fault := strings.Fields(rapid.SampledFrom([]string{"drop", "drop 3", "flip", "delay 2s"}).Draw(t, "fault"))
		r.Fault(wire, append(fault, "after", fmt.Sprint(rapid.IntRange(0, 20).Draw(t, "skip")))...)
		r.Say("some words")
		r.Fault(wire, "mend")
		r.Wait(5 * time.Second)
		r.Press("QUIT")
		r.Say("r eliza")
		r.Say("well")
		r.Reply("WELL")
	})
}

func TestSigrokReadsTheWaveform(t *testing.T) {
	sigrok, vcd := testenv.Tool(t, "sigrok-cli"), filepath.Join(t.TempDir(), "run.vcd")
	r := start(t, "--terminal", "tty35", "--trace", vcd)
	r.Say("every bit is there")
	r.Start("parrot.eliza") // completes the trace
	out, err := exec.CommandContext(t.Context(), sigrok, "-I", "vcd:downsample=100", "-i", vcd,
		"-P", "uart:rx=line1.down:baudrate=110:data_bits=7:parity=one", "-B", "uart=rx").Output()
	require.NoError(t, err)
	assert.Contains(t, string(out), "PLEASE\rHELLO\rEVERY BIT IS THERE\r")
}

func TestPaperKeepsRibbonAndOverstrike(t *testing.T) {
	for _, model := range []string{"ibm2741", "tty37"} {
		r := rigtest.New(t).Write("red.eliza", "(A\b_\x0eB\x0fC)(NONE ((0) (1)))")
		r.Start("red.eliza", "--terminal", model)
		roll := r.Current().Terminal().(devices.Printer).Paper()
		var got []string
		for _, m := range slices.Collect(roll.Since(roll.Len() - 5))[:4] {
			got = append(got, fmt.Sprintf("%c%d%t", m.Rune, m.Col, m.Red))
		}
		assert.Equal(t, []string{"A0false", "_0false", "B1true", "C2false"}, got)
	}
}

func BenchmarkExchange(b *testing.B) {
	for _, rig := range []string{"bare", "ctss"} {
		b.Run(rig, func(b *testing.B) {
			r := rigtest.Start(b, "builtin:adviser", "--rig", rig)
			for b.Loop() {
				r.Say("I am tired of reading about it")
			}
		})
	}
}
