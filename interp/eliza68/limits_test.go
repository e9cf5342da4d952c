package eliza68_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func TestLimits(t *testing.T) {
	const doubled = "L='(A), FOR I=1 STEP 1 UNTIL I .G. 60 DO L=LISTOF(L, '+, L) : "
	for program, limit := range map[string]string{
		"*A GOTO A":                                      "step",
		"*A NEWTOP('A, DAHIN)":                           "step",
		"*A L=LISTOF(1, 2), GOTO A":                      "step",
		"*A SCRIPT(2, 'MAIN), GOTO A":                    "step",
		"*A TXTPRT('(A), '(NOTYPE DISK A B)), GOTO A":    "step",
		doubled + "TYPE(L)":                              "step",
		"DEFINE(F(X) = F(X)), F(1)":                      "nesting",
		"L='(EVAL(L)), EVAL(L)":                          "nesting",
		"NEWTOP(TEM, TEM), TYPE(TEM)":                    "nesting",
		"NEWTOP(TEM, TEM), EVAL(TEM)":                    "nesting",
		"NEWTOP(TEM, TEM), LSSCPY(TEM, LIST(K))":         "nesting",
		"TYPE('SPACE(1E9) ')":                            "file size",
		"*A NEWTOP(1, TEM), GOTO A":                      "memory",
		"*A TEM=LISTOF(TEM), GOTO A":                     "memory",
		"V='(ARRAY), FOR I=1 STEP 1 UNTIL 0 DO V(I)=I :": "memory",
		"R=SEQRDR(TEM), NEWBOT(1, TEM), SEQLR(R), *A NEWBOT(1, TEM), POPTOP(TEM), GOTO A": "memory",
		doubled + "LSSCPY(L, TEM)": "memory",
		doubled + "EVAL(L)":        "memory",
	} {
		s := newSitting()
		s.limits.Steps, s.limits.Memory, s.limits.Nesting = 2_000_000, 2<<20, 300
		printed := s.play(t, script("", program), "hello")
		assert.Regexp(t, `^main.script:\d+:\d+: .*`+limit+" limit.*\n(TO MAKE ROOM.*\n)?NOTHING$", printed, program)
		assert.True(t, s.waits(), program)
	}
}

func TestAFullMemoryLosesOnlyTheLargestLists(t *testing.T) {
	s := newSitting()
	s.limits.Memory = 2 << 20
	const fill = "OWN(HEAP.), KEPT='(STILL HERE). *FILL LIST(HEAP), *A NEWTOP(1, HEAP), GOTO A"
	text := script("(FILL (F ((0) () FILL) NOKEY))", fill)
	const full = `main.script:3:\d+: NEWTOP: memory limit.*\nTO MAKE ROOM, THESE ARE NOW EMPTY: HEAP\n`
	assert.Regexp(t, "^"+full+full+"STILL HERE 0\nREADY$", s.play(t, text, "fill", "fill", "$ type(kept, count(heap))"))
}

func TestAMemoryFullOfKeywordsBeginsTheLessonAgain(t *testing.T) {
	s := newSitting()
	s.limits.Memory = 2 << 20
	text := script("(FILL (F ((0) () FILL) NOKEY))",
		"TYPE('HELLO '). *FILL FOR I=1 STEP 1 UNTIL 0 DO ADDKEY(SA(1), LISTOF('W, I, '=, 'V)) :")
	printed := s.play(t, text, "fill", "oh", "well")
	assert.Regexp(t, "^HELLO\n.*memory limit.*\nTHERE IS NO ROOM TO GO ON.*\nHELLO\nNOTHING$", printed)
	assert.True(t, s.waits())
}

// All that compiling allocates, garbage included, must fit the limit.
func TestAnySourceIsCompiledOrRefusedWithinTheMemoryLimit(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Memory = 8 << 20
	for _, statement := range []string{"X=X+1, ", "TOP(TEM), ", "(), ", "TYPE('A LONGER TEXT ', X), "} {
		for _, n := range []int{500, 1000, 2000, 4000, 16_000} {
			lesson := interptest.Lesson(t, limits, "s", script("", strings.Repeat(statement, n)))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, diags := eliza68.Compile(lesson, eliza68.DefaultParams())
			runtime.ReadMemStats(&after)
			assert.Less(t, int64(after.TotalAlloc-before.TotalAlloc), limits.Memory, "%d of %s", n, statement)
			switch n {
			case 500:
				assert.NoError(t, diags.Err())
			case 16_000:
				assert.ErrorContains(t, diags.Err(), "memory limit")
			}
		}
	}
}

func TestALongConversationNeedsNoMoreMemory(t *testing.T) {
	s, main := course()
	s.limits.Memory = 2 << 20
	var inputs []string
	for i := range 500 {
		inputs = append(inputs, fmt.Sprint("word", i), "go back", "i don't know", "when i say a i mean b")
	}
	assert.NotContains(t, s.play(t, main, inputs...), "limit")
	assert.True(t, s.waits(), "%v", s.err)
}
