package scenario

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/textfile"
)

const parrot = "\n-- p.eliza --\n(HELLO)(NONE ((0) (1)))\n"

func TestFailuresSayWhy(t *testing.T) {
	for script, want := range map[string]string{
		"":                                   "s.txtar:1:1: no commands",
		"see x":                              "begin with start",
		"start p.eliza\nlook":                `s.txtar:2:1: unknown command "look"`,
		"start p.eliza\nsay 'it's'":          "never closed",
		"start p.eliza\n! say x":             "no check",
		"start p.eliza\ntook 1s":             "usage: took MIN MAX",
		"start p.eliza\nwait soon":           "want a duration",
		"start p.eliza --fast":               "unknown flag",
		"start q.eliza":                      "q.eliza",
		"! start p.eliza":                    "want it to fail",
		"start p.eliza\npress HELP":          `no key "HELP"`,
		"start p.eliza\n! dot 1 1":           "has no dots",
		"start p.eliza\n! at 101 x":          "has no screen",
		"start p.eliza\ntouch 1 1":           "no touch panel",
		"start p.eliza\nslide 3":             "got  a dark screen",
		"start p.eliza\nfault line9 cut":     "line1.down",
		"start p.eliza\n! see HELLO":         "did not want to see",
		"start p.eliza\nsay a\nsee HELLO":    `got  "A"`,
		"start p.eliza\nsay a\ntook 0s 1ms":  "want 0s to 1ms",
		"start p.eliza\nsay a b\nreply A":    `want the reply "A"`,
		"start p.eliza\n-- ../out --\nhello": "outside the scenario",
	} {
		assert.ErrorContains(t, Run("s.txtar", []byte(script+parrot)), want, script)
	}
}

func TestAFailureShowsTheLineThePaperAndTheWires(t *testing.T) {
	err := Run("s.txtar", []byte("start p.eliza\n\nsay cat\nreply DOG"+parrot))
	require.Error(t, err)
	const want = `(?s)^s.txtar:4: reply DOG\nwant the reply "DOG"\ngot  "CAT"\n.*  \| cat\n.*line1.down`
	assert.Regexp(t, want, err.Error())
}

func TestScenariosAsPeopleSaveThem(t *testing.T) {
	const script = "start\tp.eliza # why not\nsay ‘it’’s\u00a0so’\n!see cat\nreply 'IT''S   SO'" + parrot
	assert.NoError(t, Run("s.txtar", []byte("\xef\xbb\xbf"+strings.ReplaceAll(script, "\n", "\r\n"))))
}

func TestALessonThatNeverRestsFails(t *testing.T) {
	for _, rig := range []string{"ctss", "bare"} {
		script := "start loop.trac --rig " + rig + "\n-- loop.trac --\n#(ds,L,(#(ps,X)#(cl,L)))#(cl,L)'"
		assert.ErrorContains(t, Run("s.txtar", []byte(script)), "did not settle")
	}
}

func FuzzParse(f *testing.F) {
	f.Add("! see 'it''s' # no")
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = parse("s.txtar", text)
		words, err := split("say " + quote(text))
		if text == textfile.Plain(text) {
			require.NoError(t, err)
			require.Equal(t, []string{"say", text}, words)
		}
	})
}
