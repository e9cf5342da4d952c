package rigs_test

import (
	"testing"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/rigtest"
)

// The benchmark among these must stay within the step limit on a timed processor too.
func TestTRACProgramsFromElsewhereRunOnCTSS(t *testing.T) {
	for _, name := range []string{"factorial-50", "hanoi-4", "bench-fib-27"} {
		want := testenv.ReadShared(t, "real", "trac", name+".expected")
		rigtest.Start(t, testenv.Shared(t, "real", "trac", name+".trac")).See(want)
	}
}
