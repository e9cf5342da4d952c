package rigs_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs/rigtest"
	"github.com/carrel/carrel/rigs/scenario"
)

const echo = "(HI)(NONE ((0) (YOU SAID 1)))"

var locking = [][2]string{{"ctss", "ibm2741"}, {"ctss", "ibm1050"}, {"isvd", "sanders720"}}

// cutInMidReply loses the end of a reply, and with it the keyboard.
func cutInMidReply(t *testing.T, r *rigtest.Rig) {
	t.Helper()
	sent := 0
	defer r.Bus().Tap(func(e bus.Event) {
		if e.Wire.Name() == "line1.down" && e.Text() != "" {
			sent++
		}
	})()
	for r.Current().Say("one"); sent < 8; {
		require.True(t, r.Bus().Step())
	}
	r.Fault("line1.down", "cut", "2s")
	r.Wait(10 * time.Second)
}

func TestALockedKeyboardIsExplainedEachTime(t *testing.T) {
	for _, c := range locking {
		t.Run(c[1], func(t *testing.T) {
			r, hints := advised(t, "a.eliza", echo, c[0], c[1])
			for n := range 2 {
				cutInMidReply(t, r)
				assert.Len(t, *hints, n, "until a key is struck")
				r.Say("two")
				r.Say("three")
				r.Wait(time.Minute)
				r.Not().See("TWO")
				require.Len(t, *hints, n+1)
				assert.Regexp(t, "keyboard is locked.*ATTN", (*hints)[n])
				r.Press("ATTN")
				r.Say("FOUR")
				r.See("YOU SAID FOUR")
			}
		})
	}
}

func TestALockedKeyboardIsExplainedWhileOthersWork(t *testing.T) {
	for _, c := range locking {
		r, hints := advised(t, "a.eliza", echo, c[0], c[1])
		cutInMidReply(t, r)
		r.Bus().After(time.Hour, func() {})
		r.Current().Type("t")
		r.Wait(10 * time.Second)
		assert.Len(t, *hints, 1, c[1])
	}
}

func TestALostReturnLocksTheKeyboardToo(t *testing.T) {
	r, hints := advised(t, "a.eliza", echo, "ctss", "ibm2741")
	r.Fault("line1.up", "cut", "2s")
	r.Type("one\n")
	r.Wait(10 * time.Second)
	r.Press("RETURN")
	require.Len(t, *hints, 1)
	r.Press("ATTN")
	r.Say("two")
	r.Reply("YOU SAID TWO")
}

func TestTypingAheadIsNoLockedKeyboard(t *testing.T) {
	for _, c := range locking {
		r, hints := advised(t, "a.eliza", echo, c[0], c[1])
		r.Fault("line1.down", "delay", "30s", "after", "40")
		for i := range 200 {
			r.Current().Type([]string{"a", "\n", "some more words", "\n", "\n"}[i%5])
			r.Wait(time.Duration(i) * 17 * time.Millisecond)
		}
		r.Wait(time.Hour)
		assert.Empty(t, *hints, c[1])
	}
}

func TestAFailedScenarioShowsTheHint(t *testing.T) {
	const script = "start builtin:adviser\nfault line1.down cut\nsay one\nfault line1.down mend\nsay two\nsee TWO"
	err := scenario.Run("t.txtar", []byte(script))
	assert.ErrorContains(t, err, "last hint: The keyboard is locked")
}
