package tutor_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/rigtest"
)

// BenchmarkAgainstLua runs the same work as a lesson, on the whole PLATO rig, and
// as a program for Lua 5.4. It reports Lua's time over ours, each at its best.
func BenchmarkAgainstLua(b *testing.B) {
	lua := testenv.Tool(b, "lua5.4")
	for _, name := range []string{"sieve", "collatz"} {
		b.Run(name, func(b *testing.B) {
			stem := filepath.Join("testdata", name)
			lesson, err := os.ReadFile(stem + ".tutor")
			require.NoError(b, err)
			ours, theirs := time.Hour, time.Hour
			for b.Loop() {
				began := time.Now()
				answer, err := exec.CommandContext(b.Context(), lua, stem+".lua").Output()
				theirs = min(theirs, time.Since(began))
				require.NoError(b, err)

				began = time.Now()
				rig := rigtest.New(b).Write("work.tutor", string(lesson)).Start("work.tutor")
				ours = min(ours, time.Since(began))
				rig.See(strings.TrimSpace(string(answer)))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ours.Seconds()*1000, "ms")
			b.ReportMetric(theirs.Seconds()/ours.Seconds(), "×lua")
		})
	}
}
