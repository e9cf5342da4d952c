package machine

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A Place is a statement, and the trail of units that led to it.
type Place struct {
	PC     int
	Stack  []expr.Frame
	locals []word.Word
}

// Mark returns the place of the next statement.
func (m *Machine) Mark() Place { return Place{m.PC, slices.Clone(m.Stack), m.Mem.Banks[expr.Local]} }

// Resume goes back to a place, which may be used again.
func (m *Machine) Resume(p Place) {
	m.PC, m.Mem.Banks[expr.Local] = p.PC, p.locals
	m.Stack = append(m.Stack[:0], p.Stack...)
}

// A Target is a unit named in a tag, with what is passed to it and returned by
// it. Its unit is nil for q.
type Target struct {
	Unit      *Unit
	Arguments []Number // an omitted one has no Expr
	Results   []*expr.Variable
}

// An Argument is a value on its way to a variable.
type Argument struct {
	bits         word.Word
	float, given bool
}

// Evaluate works out all of a list before any of it is assigned.
func (m *Machine) Evaluate(list []Number, into []Argument) []Argument {
	for _, n := range list {
		if n.Expr == nil {
			into = append(into, Argument{})
		} else {
			into = append(into, Argument{n.Word(m), n.IsFloat(), true})
		}
	}
	return into
}

// Passed counts the arguments that were not omitted.
func Passed(arguments []Argument) (n int) {
	for _, a := range arguments {
		if a.given {
			n++
		}
	}
	return n
}

// Assign gives each variable its value, unless that was left out.
func (m *Machine) Assign(variables []*expr.Variable, values []Argument) {
	for i, a := range values[:min(len(values), len(variables))] {
		if v := variables[i]; a.given {
			v.SetWord(&m.Mem, v.Convert(a.bits, a.float))
		}
	}
}

// GoTo makes a unit the next thing to run, with local variables of its own.
func (m *Machine) GoTo(u *Unit, arguments []Argument) {
	within := u != u.Owner && m.Mem.Banks[expr.Local] != nil && m.Program.Places[m.At].Unit.Owner == u.Owner
	if n := u.Owner.Locals; n > 0 && !within {
		m.NewLocals(&m.Mem, n)
	}
	m.PC = u.Start
	m.Assign(u.Parameters, arguments)
}

// Join attaches a unit before the next statement, without using up a level.
func (m *Machine) Join(u *Unit) {
	m.Push(&m.Mem, m.PC)
	m.GoTo(u, nil)
}

// Undo ends the present unit: it goes back one level, or halts if there is none.
func (m *Machine) Undo() {
	if len(m.Stack) == 0 {
		m.PC, m.halted = len(m.Program.Code)-1, HaltEnd // the last statement is the end of a unit
		return
	}
	m.PC = m.Pop(&m.Mem)
}
