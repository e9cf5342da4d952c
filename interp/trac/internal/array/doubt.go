package array

import (
	"math"
	"slices"
)

// TrustedDigits is the fewest good digits that a result may have without a warning.
const TrustedDigits = 4

// precision is the rounding error of a real, relative to its size.
const precision = 0x1p-52

// digitsLeft returns how many digits of a result outlast an error of this relative size.
func digitsLeft(relativeError float64) int {
	const all = 15
	if !(relativeError < 1) { // or is not a number
		return 0
	}
	return int(min(-math.Log10(relativeError), all))
}

// A Twin estimates the rounding error of a run of sweeps. It sweeps a copy of
// the matrix that differs by a last digit here and there: where the two part
// company, the digits are noise. The zero Twin is ready.
type Twin struct {
	result, twin []float64 // after the last sweep
	lost         int       // how far short of TrustedDigits this run has been said to fall
}

// Follow is told of each sweep of a, on row k, and of its result. It returns the
// good digits of the pivot, and whether they are too few, and fewer than before in this run.
func (t *Twin) Follow(a *Array, k int, reversible bool, result []float64) (digits int, doubtful bool) {
	if result == nil || !finite(result...) {
		return 0, false // the sweep fails, and changes nothing
	}
	if !slices.Equal(a.Elements, t.result) {
		*t = Twin{twin: nudged(a.Elements)}
	}
	twin := &Array{a.Bounds, t.twin}
	at := (k - a.Bounds[0].Lower) * (a.Rows() + 1)
	digits = digitsLeft(math.Abs(1 - twin.Elements[at]/a.Elements[at]))
	t.result, t.twin = result, SWP(twin, twin, k, reversible)
	doubtful = TrustedDigits-digits > t.lost
	t.lost = max(t.lost, TrustedDigits-digits)
	return digits, doubtful
}

// nudged returns the numbers moved up or down by a rounding error or two, in a
// fixed pattern that follows no row or column.
func nudged(numbers []float64) []float64 {
	moved := make([]float64, len(numbers))
	for i, x := range numbers {
		const golden = 0x9e3779b97f4a7c15
		hash := uint64(i+1) * golden
		hash = (hash ^ hash>>32) * golden
		steps := []float64{-2, -1, 1, 2}[hash>>62]
		moved[i] = x * (1 + steps*precision)
	}
	return moved
}
