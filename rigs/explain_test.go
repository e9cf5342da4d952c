package rigs_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
)

func TestTheRigTellsOfEachTurn(t *testing.T) {
	told := map[interp.ReasonKind]string{}
	listen := func(_ int, r interp.Reason) { told[r.Kind] += r.Text }
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:trac", Rig: "bare", OnReason: listen})
	require.NoError(t, err)
	site.Station(1).Say("#(ad,20,22)")
	require.NoError(t, site.Bus().Settle(time.Hour))
	require.NoError(t, site.Close())
	require.Equal(t, "#(ad,20,22)", told[interp.KindInput])
	require.Contains(t, told[interp.KindOutput], "42")
}

func TestEveryLanguageExplainsAndChangesNoTrace(t *testing.T) {
	for lesson, inputs := range map[string][]string{
		"adviser":    {"I am stuck"},
		"moon":       {"4 7"},
		"trac":       {"#(ad,1,2)"},
		"interview":  {"I live in a town"},
		"careers":    {"Ann", "yes"},
		"crossroads": {"Ann", "yes"},
		"curves":     {"", "x+77"},
	} {
		var reasons strings.Builder
		traceOf := func(explain bool) []byte {
			file := filepath.Join(t.TempDir(), "trace.jsonl")
			c := rigs.Config{Lesson: "builtin:" + lesson, Trace: file, Explain: explain, ExplainTo: &reasons}
			site, err := rigs.Open(c)
			require.NoError(t, err)
			for _, input := range inputs {
				require.NoError(t, site.Bus().Settle(time.Hour))
				site.Station(1).Say(input)
			}
			require.NoError(t, site.Bus().Settle(time.Hour))
			require.NoError(t, site.Close())
			trace, err := os.ReadFile(file)
			require.NoError(t, err)
			return trace
		}
		plain := traceOf(false)
		require.Empty(t, reasons.String(), lesson)
		require.True(t, bytes.Equal(plain, traceOf(true)), lesson)
		require.NotEmpty(t, reasons.String(), lesson)
		for line := range strings.Lines(reasons.String()) {
			require.Regexp(t, `^.+:\d+: \S`, line, lesson)
		}
	}
}
