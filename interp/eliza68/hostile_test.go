package eliza68_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
)

// A fuzzer seldom spells a whole call, so this one is given the words.
func TestAnyFunctionTakesAnyArguments(t *testing.T) {
	names := rapid.SampledFrom(slices.Sorted(maps.Keys(results)))
	arguments := rapid.SampledFrom([]string{
		"L", "L", "K", "E", "RING", "A", "H", "R", "V", "V(1)", "UNSET", "0", "1", "-1", "1E30", "'A", "'TWO", "'LISTS",
		"SA(1)", "SA(5)", "KA(1)", "TABLE", "DAHIN",
		"'(0 A$ (COND) (/) (*))", "'((1,1) $ 2 ())", "'(X (1 X (A B C) Y))",
	})
	text := script("(OAK (1 K1 ((0) () SAY) NOKEY))", `L='(A ENORMOUS (B) 3), K=L, LIST(E), NEWTOP(LIST(RING), RING),
		R=SEQRDR(L), H=SEQPTR(R), SEQLR(R), A=SEQPTR(R), V='(ARRAY)`)
	call := rapid.Custom(func(r *rapid.T) string {
		to := rapid.SampledFrom([]string{"", "", "", "K=", "KEY=", "V(1)=", "STOUT="}).Draw(r, "variable")
		name := names.Draw(r, "name")
		given := rapid.SliceOfN(arguments, 1, 3).Draw(r, "arguments")
		return "$ " + to + name + "(" + strings.Join(given, ", ") + ")"
	})
	testenv.Property(t, func(r *rapid.T) {
		fuzzPlay(t, text, append(rapid.SliceOfN(call, 30, 60).Draw(r, "calls"), "oak", "$ TYPE(L, K)")...)
	})
}
