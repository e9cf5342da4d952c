package rigs_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
)

// A visit is a person at a forgiving station.
type visit struct {
	*rigs.Station
	site   *rigs.Site
	inputs []string // as the lesson read them
	hints  []string
}

func newVisit(t *testing.T, c rigs.Config) *visit {
	t.Helper()
	v := &visit{}
	c.OnReason = func(_ int, r interp.Reason) {
		if r.Kind == interp.KindInput {
			v.inputs = append(v.inputs, strings.ToUpper(r.Text))
		}
	}
	var err error
	v.site, err = rigs.Open(c)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, v.site.Close()) })
	v.Station = v.site.Station(1)
	v.OnVisitorHint(func(advice string) { v.hints = append(v.hints, advice) })
	if c.Replay == "" {
		v.Forgive(true)
	}
	v.types(t)
	return v
}

func (v *visit) types(t *testing.T, keys ...string) {
	t.Helper()
	for _, k := range keys {
		v.TypeByHand(k)
	}
	require.NoError(t, v.site.Bus().Settle(time.Hour))
}

func TestEnterSendsAQuestionWholeAtEveryTerminal(t *testing.T) {
	for rig, terminals := range map[string][]string{
		"ctss": {"ibm2741", "ibm1050", "tty35", "tty37"},
		"thor": {"tty33", "philco"},
		"isvd": {""},
		"bare": {""},
	} {
		for _, terminal := range terminals {
			v := newVisit(t, rigs.Config{Lesson: "builtin:adviser", Rig: rig, Terminal: terminal})
			v.types(t, `are you a "computex`, "\br\"?", "\n")
			v.types(t, "twice\n\n")
			assert.Equal(t, []string{`ARE YOU A "COMPUTER"?`, "TWICE"}, v.inputs, "%s %s", rig, terminal)
		}
	}
}

func TestTheMachinesOwnGestureStillSendsOnce(t *testing.T) {
	v := newVisit(t, rigs.Config{Lesson: "builtin:adviser", Rig: "thor"})
	v.types(t, "one/\n")
	v.types(t, "two\n")
	assert.Equal(t, []string{"ONE", "TWO"}, v.inputs)

	for _, rig := range []string{"ctss", "isvd"} {
		v = newVisit(t, rigs.Config{Lesson: "builtin:trac", Rig: rig})
		v.types(t, "#(ad,1,2)'\n")
		v.types(t, "#(ad,3,\n")
		v.types(t, "4)\n")
		assert.Equal(t, []string{"#(AD,1,2)", "#(AD,3,\n4)"}, v.inputs, rig)
	}
}

func TestAsItWasAQuestionMarkKillsTheLine(t *testing.T) {
	v := newVisit(t, rigs.Config{Lesson: "builtin:adviser"})
	v.Forgive(false)
	v.types(t, "why?who{\n")
	assert.Empty(t, v.inputs)
	v.types(t, "\n")
	assert.Equal(t, []string{"WHO"}, v.inputs)
	require.Len(t, v.hints, 2)
	for _, hint := range v.hints {
		assert.NotContains(t, hint, "--")
	}
}

func TestTypingAfterAWrongAnswerStartsANewOne(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "a.tutor")
	require.NoError(t, os.WriteFile(lesson, []byte("unit a\narrow 1010\nanswer cat\nwrite purr\n"), 0o600))
	for _, forgiving := range []bool{true, false} {
		v := newVisit(t, rigs.Config{Lesson: lesson})
		v.Forgive(forgiving)
		v.types(t, "dog\n")
		v.types(t, "cat\n")
		assert.Equal(t, forgiving, strings.Contains(v.Text(), "purr"))
	}
}

func TestQQIsExplainedOnce(t *testing.T) {
	v := newVisit(t, rigs.Config{Lesson: "builtin:moon"})
	v.types(t, "4 7\n")
	require.Contains(t, v.Text(), "QQ")
	assert.Equal(t, 1, strings.Count(strings.Join(v.hints, " "), "QQ"))
}

func TestAForgivenSittingReplays(t *testing.T) {
	recording := filepath.Join(t.TempDir(), "sitting.jsonl")
	v := newVisit(t, rigs.Config{Lesson: "builtin:adviser", Record: recording})
	v.types(t, "are you a computer?\n")
	require.NoError(t, v.site.Close())

	again := newVisit(t, rigs.Config{Lesson: "builtin:adviser", Replay: recording})
	for again.site.Replaying() {
		if !again.site.Bus().Step() {
			break
		}
	}
	assert.Equal(t, []string{"ARE YOU A COMPUTER?"}, again.inputs)
}
