package tutor

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// reasons plays a lesson, and returns what it explains as lines of "line kind text".
func reasons(t *testing.T, text, typed string) string {
	b := &blindStation{keys: []Key(strings.ReplaceAll(typed, "\n", "\x00")), waits: 100}
	for i, k := range b.keys {
		b.keys[i] = cmp.Or(k, KeyNext)
	}
	limits := interp.DefaultLimits()
	site, mistakes := NewSite(interptest.Lesson(t, limits, "l.tutor", text), b.host(blindRecords{}))
	require.Empty(t, mistakes)
	var all strings.Builder
	require.NoError(t, site.Run(&Station{
		Number: 1, Meter: interp.NewMeter(b, false, limits), Display: b, Keyboard: b, Peripherals: b,
		Explain: func(r interp.Reason) { fmt.Fprintln(&all, r.Line, r.Kind, strings.TrimSpace(r.Text)) },
	}))
	return all.String()
}

func TestJudgmentsAndBranchesAreExplained(t *testing.T) {
	const lesson = `unit    ask
arrow   505
answer  tawny owl
wrong   <a> tawny duck
if      ntries=1
.       write   Wetter.
endif
do      ntries>1,x,more
unit    more
`
	assert.Equal(t, `1 place unit ask
0 input tawny duck
3 rejected "tawny duck" does not fit -answer- "tawny owl": a word that it needs is missing; `+
		`the word "duck" is not expected.
4 step "tawny duck" fits -wrong- "<a> tawny duck".
5 step The condition "ntries=1" is true, so the lines under it are done.
0 output Wetter.
8 step The value of "ntries>1" sends -do- to unit more.
4 wrong -wrong- judges "tawny duck" wrong: the author expected this mistake.
`, reasons(t, lesson, "tawny duck\n"))
}

func TestTheVerdictIsTheOneThatStands(t *testing.T) {
	got := reasons(t, "arrow   505\nanswer  owl\njudge   wrong\n", "owl\n")
	assert.Contains(t, got, `3 wrong -judge- judges "owl" wrong`)
	assert.NotContains(t, got, " right ")
	assert.Contains(t, reasons(t, "arrow   505\nanswer  owl\n", "emu\n"), `1 default Nothing at this arrow fits "emu"`)
}

func TestExplainingChangesNothing(t *testing.T) {
	for seed := range uint64(40) {
		told := 0
		watched := witnessed(t, seed, func(st *Station) { st.Explain = func(interp.Reason) { told++ } })
		require.Equal(t, witnessed(t, seed, func(*Station) {}), watched, "lesson %d", seed)
		require.NotZero(t, told)
	}
}
