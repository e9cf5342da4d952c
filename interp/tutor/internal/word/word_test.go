package word

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestIntegersAreOnesComplement(t *testing.T) {
	words := map[int64]Word{0: 0, 1: 1, -1: Ones - 1, -39: 0o77777777777777777730, MaxInt: Ones >> 1, -MaxInt: sign}
	for n, w := range words {
		assert.Equal(t, w, FromInt(n))
		assert.Equal(t, n, w.Int())
	}
	assert.Zero(t, Ones.Int(), "minus zero")
}

func TestFloatingPointPatterns(t *testing.T) {
	for x, w := range map[float64]Word{
		0:       0,
		1:       0o17204000000000000000,
		3:       0o17216000000000000000,
		-3:      0o60561777777777777777,
		0.25:    0o17164000000000000000,
		1 << 46: 0o17764000000000000000,
		1 << 47: 0o20004000000000000000, // the exponent has no minus zero
		1 << 48: 0o20014000000000000000,
	} {
		assert.Equal(t, w, FromFloat(x), "%v", x)
		assert.Equal(t, x, w.Float(), "%v", x)
	}
}

func TestFloatingPointEdges(t *testing.T) {
	assert.Equal(t, Word(0o17146314631463146315), FromFloat(0.1), "rounded, not cut")
	assert.Equal(t, FromFloat(2), FromFloat(math.Nextafter(2, 0)), "rounding carries")
	assert.Zero(t, FromFloat(1e-300))
	assert.Zero(t, FromFloat(math.Copysign(0, -1)))
	assert.InEpsilon(t, 1e-293, FromFloat(1e-293).Float(), 1e-14)
	assert.Equal(t, 5.0, Word(0o20000000000000000005).Float(), "not normalised")
	assert.Equal(t, math.Inf(-1), Word(0o37764000000000000000).Not().Float())
	assert.Zero(t, Ones.Float())
}

func TestFloatsKeep48Bits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		x := math.Ldexp(r.NormFloat64(), r.IntN(1800)-900)
		w := FromFloat(x)
		require.InEpsilon(t, x, w.Float(), 0x1p-48)
		require.Equal(t, w, FromFloat(w.Float()))
		require.Equal(t, w.Not(), FromFloat(-x))
	}
}

func TestShifts(t *testing.T) {
	assert.Equal(t, Word(0o31), Word(0o10000000000000000003).Rotate(3))
	assert.Equal(t, Word(0o30000000000000000000), Word(3).Rotate(-3))
	assert.Equal(t, Word(5), Word(5).Rotate(60))
	assert.Equal(t, Word(0o77500000000000000012), Word(0o50000000000000001234).Shift(6))
	assert.Equal(t, Ones, sign.Shift(1000))
	assert.Equal(t, Word(0o50), Word(5).Shift(-3))
	assert.Equal(t, Word(5), Word(5).Shift(math.MinInt64).Shift(-52))
}

func TestFields(t *testing.T) {
	f := Field{Skip: 3, Width: 6, Signed: true}
	w := f.Put(Ones, FromInt(-5))
	assert.Equal(t, Word(0o77277777777777777777), w)
	assert.Equal(t, int64(-5), f.Get(w))
	f.Signed = false
	assert.Equal(t, int64(0o72), f.Get(w))
	assert.Equal(t, Word(0o00100000000000000000), f.Put(0, 0o101), "the high bits are lost")
}
