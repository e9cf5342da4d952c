package scenario_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/rigs/scenario"
)

func TestMistakesOnTheBenchAreExplained(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir()) // for the waveforms
	for script, want := range map[string]string{
		"bench vt100":                                            "want one of ektapro",
		"bench tty33 --set tty35.baud=300":                       `no device "tty35"`,
		"bench tty33 --speed max":                                "unknown flag",
		"bench tty33\nsay hello":                                 "needs a lesson",
		"start builtin:adviser\nsend 0x07":                       "use bench in place of start",
		"bench ektapro\n! see x":                                 "no keyboard, paper or screen",
		"bench tty33\n! slide 1":                                 "shows no slides",
		"bench carousel\nsend 0x07":                              "only contacts",
		"bench ibm2741\nsend hello":                              "0x68 does not fit in the 6 bits",
		"bench tty33\n! expect up 0x100":                         "does not fit",
		"bench tty33\n! expect sideways a":                       "there are down, up",
		"bench tty33\n! expect up within 1s":                     "at least one byte",
		"bench tty33\nexpect up a within soon":                   "want a duration",
		"bench tty33\nsend a\n! gap down 0s 1s":                  "needs two characters, and 1 crossed",
		"bench tty33\nsend ab\n! gap down 2s 1s":                 "the shorter gap first",
		"bench tty33\nsend a\nsend b\nexpect down ab":            "got  0x62",
		"bench tty33\nfault down drop\nsend a\nexpect down a":    "got  nothing",
		"bench tty33\n! golden g down\n-- g --\ncarrel-golden 2": "cannot read it",
		"bench ektapro\nfault ektapro.command drop":              "only logs",
		"start builtin:interview\nfault drum.swap cut":           "only logs",
		"bench ektapro --attach projector=gpio:GPIO17":           "the scenario is for an Ektapro",
	} {
		assert.ErrorContains(t, scenario.Run("s.txtar", []byte(script)), want, script)
	}
}
