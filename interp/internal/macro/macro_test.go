package macro

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func TestArithmeticAgreesWithMathBig(t *testing.T) {
	limits := interp.DefaultLimits()
	number := rapid.Custom(func(t *rapid.T) string {
		digits := rapid.StringMatching(`[0-9]{1,20}|[09]{17,21}|1?0{17,20}`).Draw(t, "digits")
		return rapid.SampledFrom([]string{"", "-"}).Draw(t, "sign") + strings.Repeat(digits,
			rapid.SampledFrom([]int{1, 1, 1, 2, 250}).Draw(t, "times"))
	})
	testenv.Property(t, func(t *rapid.T) {
		m := New(Dialect{Separator: ','}, interp.NewMeter(new(interptest.Student), false, limits), limits)
		x, y := number.Draw(t, "x"), number.Draw(t, "y")
		a, _ := new(big.Int).SetString(x, 10)
		b, _ := new(big.Int).SetString(y, 10)
		want := map[Operator]*big.Int{
			'+': new(big.Int).Add(a, b),
			'-': new(big.Int).Sub(a, b),
			'*': new(big.Int).Mul(a, b),
		}
		if sign := big.NewInt(int64(b.Sign())); b.Sign() != 0 {
			want['/'] = new(big.Int).Div(new(big.Int).Mul(a, sign), new(big.Int).Abs(b)) // Euclidean, so it rounds down
		}
		for op, n := range want {
			for _, prefix := range []string{"", "n="} {
				got, err := m.Reckon(op, []byte(prefix+x), []byte(y), 0)
				require.NoError(t, err)
				require.Equal(t, prefix+n.String(), string(got), "%c", op)
			}
		}
		require.Equal(t, a.Cmp(b), Compare([]byte(x), []byte(y)))
	})
}

func TestProtectedFindsTheMatchingParenthesis(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.SliceOfN(rapid.SampledFrom([]byte("(()))'*\xa8\xa9\x00\x80")), 0, 40).Draw(t, "text")
		text = append([]byte("(("), text...)
		require.Equal(t, Weigh(string(text), len(text)).Surplus, protected(text))
	})
}
