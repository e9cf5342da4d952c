package thor_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/rigtest"
)

const kite = `KEYS
- START SAY (*READY.*) $
- NOKEY SAY (0) $
- ONE SAY (*OK*) $
- TWO TRANSFER ONE $
- CALL SUBR (BACK, 0 $ L) $ L SAY (*OK*) $
- BACK RETURN (1) $
- NOTE BELIEF (0) $ DUMP $
- FLOOD BELIEF (0) $ L DUMP $ GO L $
- SPIN L GO L $
- ROUND TRANSFER ROUND $
- AGAIN STACK (AGAIN) $ REKEY $
- DEEP L SUBR (DEEP, 0 $ L) $
* FINISH *`

func start(t *testing.T, flags ...string) *rigtest.Rig {
	t.Helper()
	return rigtest.New(t).Write("kite.colby", kite).Start("kite.colby", flags...)
}

func TestEveryHopIsInTheTrace(t *testing.T) {
	r := start(t)
	var hops []string
	text := map[string]string{}
	r.Bus().Tap(func(e bus.Event) {
		name := e.Wire.Name()
		if _, seen := text[name]; !seen && strings.Count(name, ".") == 1 {
			hops = append(hops, name)
		}
		text[name] += e.Text()
	})
	r.Say("high")
	want := []string{"line1.up", "line1.down", "pdp1.busy", "link.up", "ibm7090.busy", "disk.ibm7090", "link.down"}
	assert.Equal(t, want, hops)
	assert.Equal(t, "HIGH/", text["line1.up"])
	assert.Contains(t, text["link.up"], "HIGH  ")
	assert.Contains(t, text["link.down"], "HIGH  ")
	assert.Equal(t, "CRLFHIGHCRLF", text["line1.down"])
	_, pending := r.Bus().Next()
	assert.False(t, pending, "an idle rig schedules nothing")
}

func TestEachPageCostsATurnOfTheDisk(t *testing.T) {
	took := func(input string) time.Duration {
		r := start(t, "--terminal=philco")
		r.Say(input)
		return r.Elapsed()
	}
	const turn, slack = time.Second / 30, float64(6 * time.Millisecond) // for the statements
	assert.InDelta(t, turn, took("two")-took("one"), slack)
	assert.InDelta(t, 2*turn, took("call")-took("one"), slack)
}

func TestADamagedBlockIsSeenToBeRetried(t *testing.T) {
	r := start(t)
	var verdicts []string
	r.Bus().Tap(func(e bus.Event) {
		if name := e.Wire.Name(); e.Value == 1 && (name == "link.up.good" || name == "link.up.bad") {
			verdicts = append(verdicts, name)
		}
	})
	r.Fault("link.up", "flip", "after", "4")
	r.Say("x")
	r.Reply("X")
	assert.Equal(t, []string{"link.up.bad", "link.up.good"}, verdicts)
}

func TestTheOperatorIsToldWhyTheLinkStalled(t *testing.T) {
	var notices []string
	notice := func(m string) { notices = append(notices, m) }
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:interview", Notice: notice})
	require.NoError(t, err)
	defer func() { require.NoError(t, site.Close()) }()
	require.NoError(t, site.Fault("link.down.ready", "cut", "1m"))
	site.Bus().RunUntil(2 * time.Minute)
	assert.Equal(t, []string{
		"the link between the 7090 and the PDP-1 has stalled: " +
			"link.down: no answer to the interrupt within 250ms (tried 4 times)",
		"the link between the 7090 and the PDP-1 is working again",
	}, notices)
	assert.Contains(t, site.Station(1).Text(), "STILL TRYING.\nI AM MAKING A STUDY")
}

func TestRepliesSlowAsOtherUsersAreAdded(t *testing.T) {
	var last time.Duration
	for _, users := range []int{0, 6, 12, 19} {
		r := start(t, "--terminal=philco", fmt.Sprint("--set=thor.users=", users))
		var total time.Duration
		for range 100 {
			r.Say("two")
			total += r.Elapsed()
		}
		assert.Greater(t, total, last*5/4, "%d users", users)
		last = total
	}
}

func TestStationsThatAnswerTogetherWaitForEachOther(t *testing.T) {
	var last time.Duration
	for _, n := range []int{1, 2, 10, 20} {
		r := start(t, "--terminal=philco")
		var all []*rigs.Station
		for i := range n {
			r.Station(i+1, "")
			all = append(all, r.Current())
		}
		began := r.Bus().Now()
		for _, st := range all {
			st.Say(fmt.Sprintf("n%02d", st.Number()))
		}
		require.NoError(t, r.Bus().Settle(time.Minute))
		for _, st := range all {
			assert.Equal(t, fmt.Sprintf("READY.\nN%02d/\nN%02[1]d\n", st.Number()), st.Text())
		}
		assert.Greater(t, r.Bus().Now()-began, last)
		last = r.Bus().Now() - began
	}
}

func TestTHORTakesTwentyUsers(t *testing.T) {
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:interview", Set: []string{"thor.users=19"}})
	require.NoError(t, err)
	defer func() { require.NoError(t, site.Close()) }()
	_, err = site.SignOn(2, "")
	require.ErrorContains(t, err, "THOR is full: it takes 20 users")
	site.Station(1).SignOff()
	_, err = site.SignOn(2, "")
	require.NoError(t, err)
}

// A break or a hang-up must be safe at any moment of any kind of work.
func TestBreakAndHangUp(t *testing.T) {
	for _, input := range []string{"flood", "spin", "round", "call"} {
		for after := time.Duration(0); after < 2*time.Second; after += 97 * time.Millisecond {
			r := start(t)
			r.Current().Say(input)
			r.Wait(after)
			r.Press("BREAK", "BREAK")
			r.Say("still here")
			r.Reply("STILL HERE")

			r.Current().Say(input)
			r.Wait(after)
			r.Station(1, "bob")
			r.Reply("READY.")
		}
	}
}

func TestARunawayEndsItsOwnStationWithinTheHour(t *testing.T) {
	for input, want := range map[string]string{
		"spin": "PAGE SPIN, LINE 10: STEP LIMIT", "round": "PAGE ROUND, LINE 11: STEP LIMIT",
		"again": "PAGE AGAIN, LINE 12: ENDLESS REKEY", "deep": "PAGE DEEP, LINE 13: ENDLESS RECURSION",
	} {
		r := start(t)
		r.Station(2, "")
		r.Say(input)
		r.See(want)
		require.True(t, r.Current().Ended())
		require.Error(t, r.Current().Err())
		r.Station(1, "")
		r.Say("fine")
		r.Reply("FINE")
	}
}

func TestOneStudentAtTwoStationsLosesNoBelief(t *testing.T) {
	r := start(t, "--student=ann")
	r.Station(2, "Ann")
	r.Say("note this")
	r.Station(1, "")
	r.Say("note that")
	r.Start("kite.colby", "--student=ann")
	r.Say("note more")
	r.Reply("BELIEFS - NOTE THIS. NOTE THAT. NOTE MORE.")
}

func TestRubout(t *testing.T) {
	r := start(t, "--terminal=philco")
	r.Say("kate\b\b\bite")
	r.At(201, "KITE/ KITE")
	r = start(t)
	r.Say("kitt\be")
	assert.Equal(t, "READY.\nKITT\\E/\nKITE\n", r.Current().Text())
}

func TestALongInputTakesSeveralRecords(t *testing.T) {
	r := start(t)
	long := strings.Repeat("ABCDEFG ", 30)
	r.Say(long)
	r.Reply(long)
}

func BenchmarkExchange(b *testing.B) {
	r := rigtest.New(b).Write("kite.colby", kite).Start("kite.colby")
	for b.Loop() {
		r.Say("my sky blue kite is stuck in the tree")
	}
}
