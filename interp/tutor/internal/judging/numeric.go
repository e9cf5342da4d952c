package judging

import (
	"fmt"
	"math"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/calc"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sentence"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// The commands that take a response as a number, a formula or a quantity.

func numericCommands() compiler.Group {
	return compiler.Group{Judging: compiler.Commands{
		"store":  compileStore,
		"storeu": compileStoreu,
		"storen": compileStoren,
		"ansv":   compileAnsv(judgedOK, false),
		"wrongv": compileAnsv(judgedWrong, false),
		"ansu":   compileAnsv(judgedOK, true),
		"wrongu": compileAnsv(judgedWrong, true),
	}}
}

// responseFormula compiles the judging copy, once.
func (s *state) responseFormula() *calc.Formula {
	a := s.arrow
	if a.formula == nil {
		a.formula = calc.CompileFormula(s.Machine, sixbit.Decode(a.codes), a.options&specOkassign != 0)
		if a.options&specNovars != 0 && a.formula.Varcnt > 0 {
			a.formula.Formok = int(expr.FormVariables)
		} else if a.options&specNoops != 0 && a.formula.Opcnt > 0 {
			a.formula.Formok = int(expr.FormOperations)
		}
	}
	return a.formula
}

// storeValue gives a variable the student's number, or judges "no" if it is too
// large for that variable.
func (s *state) storeValue(to machine.Variable, x float64) bool {
	if !to.IsFloat() && math.Abs(x) >= 1<<59 {
		calc.SetFormok(s.Machine, expr.FormFault)
		s.refuse("the number is too large")
		return false
	}
	to.SetFloat(s.Machine, x)
	return true
}

func compileStore(c *compiler.Compiler, t tag) op {
	to := c.Variable(c.Args(t, 1, 1)[0])
	return func(m *machine.Machine) {
		s := stateOf(m)
		if x, ok := s.responseFormula().Value(m); ok {
			s.storeValue(to, x)
		} else {
			s.refuse(notANumber)
		}
	}
}

func compileStoreu(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, 2)
	to, first := c.Variable(items[0]), c.WholeVariable(items[1])
	return func(m *machine.Machine) {
		s := stateOf(m)
		x, dimensions, ok := s.responseFormula().Quantity(m)
		if !ok {
			s.refuse(notANumber)
		} else if s.storeValue(to, x) {
			powers := first.Words(m, m.Program.BasicUnits)
			for i := range powers {
				powers[i] = first.Convert(word.FromFloat(dimensions[i]), true)
			}
		}
	}
}

func compileStoren(c *compiler.Compiler, t tag) op {
	to := c.Variable(c.Args(t, 1, 1)[0])
	return func(m *machine.Machine) {
		s := stateOf(m)
		s.responseWords()
		if x, start, end := sentence.FindNumber(s.text); start == end {
			s.refuse("it has no number in it")
		} else if s.storeValue(to, x) {
			s.blankOut(start, end)
		}
	}
}

// compileTolerance compiles an amount, or a percentage of the value that is wanted.
func compileTolerance(c *compiler.Compiler, optional []tag) func(m *machine.Machine, want float64) float64 {
	if len(optional) == 0 {
		return func(*machine.Machine, float64) float64 { return 0 }
	}
	t := optional[0]
	if text, ok := strings.CutSuffix(t.String(), "%"); ok {
		percent := c.Expr(t.Slice(0, len(text)))
		return func(m *machine.Machine, want float64) float64 { return math.Abs(percent.Float(m) * want / 100) }
	}
	amount := c.Expr(t)
	return func(m *machine.Machine, _ float64) float64 { return math.Abs(amount.Float(m)) }
}

// near reports whether a number is within a tolerance of another, but for roundoff.
// The absolute allowance of "=" would make all tiny quantities equal, so it
// holds only where zero is wanted.
func near(got, want, tolerance float64) bool {
	roundoff := 1e-11 * max(math.Abs(want), tolerance)
	if math.Abs(want) > 1e-6 || want == 0 {
		roundoff = max(roundoff, 1e-9)
	}
	return math.Abs(got-want) <= tolerance+roundoff
}

func compileAnsv(j judgment, withUnits bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		items := c.Args(t, 1, 2)
		value, tolerance := c.Expr(items[0]), compileTolerance(c, items[1:])
		return func(m *machine.Machine) {
			s := stateOf(m)
			var got, want float64
			var gotUnits, wantUnits expr.Dimensions
			var ok bool
			if f := s.responseFormula(); withUnits {
				got, gotUnits, ok = f.Quantity(m)
				want, wantUnits = value.Quantity(m)
			} else {
				got, ok = f.Value(m)
				want = value.Float(m)
			}
			matches := ok && gotUnits.Equal(wantUnits) && near(got, want, tolerance(m, want))
			s.consider(matches, j, func() string {
				switch {
				case !ok:
					return notANumber
				case !gotUnits.Equal(wantUnits):
					return "its units are of another kind"
				}
				return fmt.Sprintf("%.10g is not near enough to %.10g", got, want)
			})
		}
	}
}
