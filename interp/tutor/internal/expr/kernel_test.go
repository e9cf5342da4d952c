package expr

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

type loopMaker struct{ *rand.Rand }

func (g loopMaker) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g loopMaker) variable() string {
	return g.oneOf("a", "b", "z", "v6", "n7", "v(30+i)", "v(30+i)", "v(29+i)", "n(60+i)", "n(60+i)", "n(30+i)", "v(i)", "v(v6+40)", "L(i)", "L(2)", "nc(i)")
}

func (g loopMaker) expression(depth int) string {
	if depth == 0 {
		return g.oneOf(g.variable(), g.variable(), "i", "3", "0", "-0", ".1", "1e200", "'ab'")
	}
	a, b := g.expression(g.IntN(depth)), g.expression(g.IntN(depth))
	return fmt.Sprintf(g.oneOf("(%s+%s)", "(%s+%s)", "(%s-%s)", "(%s×%s)", "(%s/%s)", "(%s $mod$ %s)", "(%s $idiv$ %s)", "max(%s,%s)", "(%s**%s)",
		"(-%s)%.0s", "(%s**2)%.0s", "sqrt(%s)%.0s", "int(%s)%.0s", "sign(%s)%.0s", "abs(%s)%.0s"), a, b)
}

// play runs a loop to its end, with or without a kernel.
func play(l Loop, k *Kernel, body []*Expr, m *Memory) (passes int, fault *Fault) {
	rounds := 0
	fault = Try(func() {
		for more, rest := l.Start(m), 0; more; {
			rounds++
			if rounds > 200 {
				faultf("endless")
			}
			for _, e := range body[rest:] {
				e.Effect()(m)
			}
			rest = -1
			if k != nil {
				var n int
				n, rest = k.Run(m, 5)
				passes += n
			}
			if rest < 0 {
				more, rest = l.Next(m), 0
			}
		}
	})
	return passes, fault
}

func TestKernelsAgreeWithClosures(t *testing.T) {
	g := loopMaker{rand.New(rand.NewPCG(4, 8))}
	inKernels := 0
	for range 2000 {
		s, m := desk(t)
		require.Nil(t, s.Define("i", nil, g.oneOf("n3", "v3")))
		compile := func(text string) *Expr {
			e, err := s.Compile(text)
			require.Nil(t, err, text)
			return e
		}
		var body []*Expr
		var texts []string
		for range 1 + g.IntN(3) {
			texts = append(texts, g.variable()+"⇐"+g.expression(g.IntN(3)))
			body = append(body, compile(texts[len(texts)-1]))
		}
		l, _ := NewLoop(compile("i⇐1"), compile(g.oneOf("20", "7.5", "ab/9")), compile(g.oneOf("1", "1", "3")))
		if g.IntN(5) == 0 {
			l, _ = NewLoop(compile("i⇐19"), compile("2"), compile("-2"))
		}
		for i := 28; i < 58; i++ {
			m.Banks[Student][i], m.Banks[Student][i+30] = word.FromFloat(g.NormFloat64()*9), word.FromInt(g.Int64N(99)-9)
		}
		m.Banks[Student][35], m.Banks[Student][66] = 0o01020304, word.Ones
		other := &Memory{}
		other.Banks[Student] = slices.Clone(m.Banks[Student])

		_, want := play(l, nil, body, m)
		if want != nil && want.Cause == "endless" { // the body has overwritten the index
			continue
		}
		passes, got := play(l, s.NewKernel(l, body), body, other)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got), texts) // a quotient may be NaN
		require.True(t, slices.Equal(m.Banks[Student], other.Banks[Student]) && slices.Equal(m.Banks[Common], other.Banks[Common]), texts)
		inKernels += passes
	}
	require.Greater(t, inKernels, 5000)
}
