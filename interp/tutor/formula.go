package tutor

import (
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// Expressions that are compiled while the lesson runs: a student's, and -compute-.

func formulaFamily() family {
	return family{
		commands: map[string]command{"compute": {compile: compileCompute}},
		variables: map[string]variableFunc{
			"formok": func(s *station) int { return s.formok },
			"opcnt":  func(s *station) int { return s.opcnt },
			"varcnt": func(s *station) int { return s.varcnt },
		},
	}
}

// A formula is an expression in the student's own terms.
type formula struct {
	expr                  *expr.Expr // nil if it has a mistake
	formok, opcnt, varcnt int
}

// formula compiles text with the names of the set "student".
func (s *station) formula(text string, assignOK bool) *formula {
	const stepsPerPart = 40
	scope := s.prog.student
	e, err := scope.CompileStudent(text, assignOK)
	s.owe(transferSteps + stepsPerPart*(len(text)+int(scope.Work)))
	if err != nil {
		return &formula{formok: int(err.Form)}
	}
	s.owe(stepsPerPart * e.Size())
	return &formula{e, int(expr.FormOK), e.Operations, e.Variables}
}

// value evaluates the formula, and sets the system variables that describe it.
func (f *formula) value(s *station) (x float64, ok bool) {
	s.formok, s.opcnt, s.varcnt = f.formok, f.opcnt, f.varcnt
	if f.formok != int(expr.FormOK) {
		return 0, false
	}
	s.owe(f.expr.Size())
	if expr.Try(func() { x = f.expr.Float(&s.mem) }) != nil || x-x != 0 {
		s.owe(transferSteps)
		s.formok = int(expr.FormFault)
		return 0, false
	}
	return x, true
}

// quantity is value for a formula that may have scientific units.
func (f *formula) quantity(s *station) (x float64, d expr.Dimensions, ok bool) {
	x, ok = f.value(s)
	if !ok {
		return 0, d, false
	}
	if expr.Try(func() { d, ok = f.expr.Dimensions(&s.mem) }) != nil || !ok {
		s.formok = int(expr.FormUnits)
		return 0, d, false
	}
	return x, d, true
}

// computed keeps the latest formulas of -compute-. A pointer to one is its
// serial number, so that one which has been dropped is known to be.
type computed struct {
	serial   int
	formulas []*formula
}

const mostComputed = 64

func (k *computed) find(pointer int) *formula {
	if pointer < 1 || pointer > k.serial || pointer <= k.serial-mostComputed {
		return nil
	}
	return k.formulas[(pointer-1)%mostComputed]
}

func (k *computed) keep(f *formula) (pointer int) {
	if len(k.formulas) < mostComputed {
		k.formulas = append(k.formulas, nil)
	}
	k.formulas[k.serial%mostComputed] = f
	k.serial++
	return k.serial
}

func compileCompute(c *compiler, t tag) op {
	items := c.args(t, 3, 4)
	result, text, length := c.variable(items[0]), c.chars(items[1]), c.expr(items[2])
	pointers := each(items[3:], c.variable)
	return func(s *station) {
		var f *formula
		for _, p := range pointers {
			f = s.computed.find(p.get().int(s))
		}
		if f == nil {
			f = s.formula(sixbit.Decode(text.codes(s, length.int(s))), true)
			if len(pointers) > 0 && f.expr != nil {
				pointers[0].setInt(s, s.computed.keep(f))
			}
		}
		if x, ok := f.value(s); ok {
			result.set(s, x)
		}
	}
}
