package scenario_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs/scenario"
)

func TestMistakesOnTheBenchAreExplained(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir()) // for the waveforms
	for script, want := range map[string]string{
		"bench vt100":                                            "want one of ektapro",
		"bench tty33 --set tty35.baud=300":                       "for another device than a Teletype Model 33",
		"bench tty33 --set tty99.baud=300":                       `no device "tty99"`,
		"bench tty33 --speed max":                                "unknown flag",
		"bench tty33\nsay hello":                                 "needs a lesson",
		"start builtin:adviser\nsend 0x07":                       "use bench in place of start",
		"bench ektapro\n! see x":                                 "no keyboard, paper or screen",
		"bench tty33\n! slide 1":                                 "shows no slides",
		"bench carousel\nsend 0x07":                              "only contacts",
		"bench ibm2741\nsend hello":                              "has a code of 6 bits",
		"bench ibm2741\nsend 123":                                "has a code of 6 bits",
		"bench carousel\npress FORWARD\n! expect forward 1":      "carries no text",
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
		"bench ektapro --attach projecter=ektapro:none":          "DEVICE is terminal, projector",
		"bench ektapro --attach projector@1=gpio:GPIO17":         "the scenario is for an Ektapro",
	} {
		assert.ErrorContains(t, scenario.Run("s.txtar", []byte(script)), want, script)
	}
}

func TestAMisspeltNumberGivesAWarning(t *testing.T) {
	for command, want := range map[string]string{
		"send 0x07,0xc0":         `"0x07,0xc0" was taken as text`,
		`send \x07`:              "was taken as text",
		"send 0o17":              "was taken as text",
		"! expect up 0x06, 0xcd": `"0x06," was taken as text`,
		"send 0x07 1968 0x 0xZ":  "",
	} {
		path := filepath.Join(t.TempDir(), "s.txtar")
		require.NoError(t, os.WriteFile(path, []byte("bench tty33\n"+command), 0o666))
		var warnings strings.Builder
		options := scenario.Options{Warn: func(message string) { warnings.WriteString(message) }}
		require.NoError(t, options.RunFile(path), command)
		if want == "" {
			assert.Empty(t, warnings.String(), command)
		} else {
			assert.Contains(t, warnings.String(), want, command)
		}
	}
}
