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

func TestSayingLinesOfTRAC(t *testing.T) {
	for _, rig := range []string{"ctss", "bare", "isvd", "thor"} {
		r := rigtest.Start(t, "builtin:trac", "--rig", rig)
		r.Say("#(ps,#(ml,6,#(rs))00)'")
		r.Say("7'")
		r.See("4200")
		r.Say("#(ml,")
		r.Say("")
		r.Say("  111,111)")
		r.See("12321")
	}
}
