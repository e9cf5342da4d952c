// Package expr compiles TUTOR's expressions, the author's and the student's.
//
// Text is scanned, then parsed to a tree in which every defined name has been
// replaced by its meaning and every operation on a whole array by one for each
// element. The tree becomes Go closures, which hold no state: all that an
// expression reads and writes is in the [Memory] it is given.
package expr

import (
	"fmt"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A Bank is one of the sets of variables.
type Bank uint8

// The banks.
const (
	Student Bank = iota // v1 to v150, n1 to n150
	Common              // vc1 to vc1500, nc1 to nc1500
	Router              // vr1 to vr50, nr1 to nr50
	Local               // those of the unit being done
)

// Size returns the greatest number of variables in the bank.
func (b Bank) Size() int { return [...]int{150, 1500, 50, 256}[b] }

func (b Bank) suffix() string { return [...]string{"", "c", "r", "l"}[b] }

// A Memory is what expressions are evaluated against.
type Memory struct {
	// Banks holds the variables. One that is nil is made on first use.
	Banks [Local + 1][]word.Word
	// Host is handed to system variables.
	Host any
}

// Words returns n variables of a bank, from the one at an index counted from 0.
// It panics with a [*Fault] if there are not so many.
func (m *Memory) Words(b Bank, index, n int) []word.Word {
	if m.Banks[b] == nil {
		m.Banks[b] = make([]word.Word, b.Size())
	}
	bank := m.Banks[b]
	if index < 0 || index > len(bank) || n < 0 || n > len(bank)-index {
		if index >= 0 && index < len(bank) && n > 0 {
			index += n - 1
		}
		faultf("there is no variable v%s(%d): they run from 1 to %d", b.suffix(), index+1, len(bank))
	}
	return bank[index : index+n]
}

// at returns one variable.
func (m *Memory) at(b Bank, index int) *word.Word {
	if uint(index) < uint(len(m.Banks[b])) {
		return &m.Banks[b][index]
	}
	return m.outside(b, index)
}

//go:noinline
func (m *Memory) outside(b Bank, index int) *word.Word { return &m.Words(b, index, 1)[0] }

// A Fault is why an expression has no value. Evaluation panics with one, so
// that the usual case pays nothing; whoever evaluates must recover it.
type Fault struct {
	Cause string
	// Quotient is what the Cyber made of a division by zero: infinite, or not a
	// number. It is 0 for any other fault.
	Quotient float64
}

func (f *Fault) Error() string { return f.Cause }

func faultf(format string, args ...any) { panic(&Fault{Cause: fmt.Sprintf(format, args...)}) }

// Try calls f, and returns the fault if it had one.
func Try(f func()) (fault *Fault) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			fault, ok = r.(*Fault)
			if !ok {
				panic(r)
			}
		}
	}()
	f()
	return nil
}

// A Form says what is wrong with an expression. It is the value of formok.
type Form int

// The forms.
const (
	FormOK         Form = -1
	FormFault      Form = 0 // well formed, but it has no value
	FormCharacter  Form = 1
	FormBrackets   Form = 2
	FormPoints     Form = 3
	FormName       Form = 4
	FormOperator   Form = 5
	FormBad        Form = 6
	FormTarget     Form = 7
	FormOctal      Form = 8
	FormString     Form = 9
	FormDigits     Form = 10
	FormIndex      Form = 11
	FormVariables  Form = 12 // forbidden by "specs novars"
	FormOperations Form = 13 // forbidden by "specs noops"
	FormAssignment Form = 14
	FormUnits      Form = 15
	FormTooBig     Form = 16
)

// An Error is a mistake in the text of an expression.
type Error struct {
	Offset  int // in bytes
	Form    Form
	Message string
}

func (e *Error) Error() string { return e.Message }

// An Expr is a compiled expression. Evaluating it may panic with a [*Fault].
type Expr struct {
	root *node
	// Each evaluator is made when first wanted, as few expressions need two.
	float floatFunc
	int   intFunc
	word  wordFunc
	run   func(*Memory)

	// Operations and Variables count what was written, before defined names
	// were replaced.
	Operations, Variables int
}

// Float returns the value.
func (e *Expr) Float(m *Memory) float64 {
	if e.float == nil {
		e.float = e.root.asFloat()
	}
	return e.float(m)
}

// Int returns the value rounded to the nearest integer.
func (e *Expr) Int(m *Memory) int64 {
	if e.int == nil {
		e.int = e.root.asInt()
	}
	return e.int(m)
}

// Word returns the bits of the value, in floating-point form if [Expr.IsFloat].
func (e *Expr) Word(m *Memory) word.Word {
	if e.word == nil {
		e.word = e.root.asWord()
	}
	return e.word(m)
}

// Effect returns a function that evaluates the expression for its assignments.
// It alone takes an expression whose value is a whole array.
func (e *Expr) Effect() func(*Memory) {
	if e.run == nil {
		e.run = e.root.effect()
	}
	return e.run
}

// IsFloat reports whether the value is a floating-point number.
func (e *Expr) IsFloat() bool { return e.root.float }

// Constant returns the value, if it is known without a student.
func (e *Expr) Constant() (float64, bool) {
	if e.root.op != opConstant {
		return 0, false
	}
	return e.Float(nil), true
}

// Size returns the cost of evaluating it, about one for each operation and operand.
func (e *Expr) Size() int { return e.root.size }

// Assigns reports whether the last operation is an assignment.
func (e *Expr) Assigns() bool { return e.root.op == opAssign || e.root.op == opAssignAll }

// Equates reports whether the last operation is a test for equality.
func (e *Expr) Equates() bool { return e.root.op == opEqual }

// Shape returns the rows and columns of a whole array, of which a list is one
// row, or zeros for a single number.
func (e *Expr) Shape() (rows, columns int) {
	if e.root.op != opArray {
		return 0, 0
	}
	return max(e.root.shape.rows, 1), e.root.shape.columns
}

// Elements returns the elements of a whole array by rows, or the expression
// itself if it is a single number.
func (e *Expr) Elements() []*Expr {
	if e.root.op != opArray {
		return []*Expr{e}
	}
	all := make([]*Expr, len(e.root.args))
	for i, n := range e.root.args {
		all[i] = &Expr{root: n}
	}
	return all
}

// A Variable is an expression that can be assigned to.
type Variable struct {
	*Expr
	index intFunc // nil for a segment
	put   func(*Memory, word.Word)
}

// Variable returns the expression as a variable, if it is one.
// A whole array stands for its first element.
func (e *Expr) Variable() (*Variable, bool) {
	e = e.Elements()[0]
	if !e.root.assignable() {
		return nil, false
	}
	v := &Variable{Expr: e, put: e.root.putter()}
	if e.root.op == opVariable {
		v.index = e.root.args[0].asInt()
	}
	return v, true
}

// Successive returns the first n elements of a whole array, or n variables or
// segments from this one on.
func (e *Expr) Successive(n int) (all []*Variable, err *Error) {
	defer (&parser{}).catch(&err)
	for i := range n {
		next := e.root
		switch offset := intConstant(int64(i)); {
		case next.op == opArray && i < len(next.args):
			next = next.args[i]
		case next.op == opArray:
			fail(FormIndex, "the array has only %d elements", len(next.args))
		case next.op == opVariable:
			next = next.after(offset, nil)
		case next.op == opField:
			next = next.args[0].after(offset, &next.field)
		case next.op == opSegment:
			next = build(*next, next.args[0], operation(opAdd, next.args[1], offset))
		}
		v, ok := (&Expr{root: next}).Variable()
		if !ok {
			fail(FormTarget, "an array or a variable is needed here")
		}
		all = append(all, v)
	}
	return all, nil
}

// Whole reports whether the variable is a whole word, and not a segment.
func (v *Variable) Whole() bool { return v.index != nil }

// Address returns where a whole variable is. The index counts from 0, and has
// not been checked.
func (v *Variable) Address(m *Memory) (Bank, int) { return v.root.bank, int(v.index(m)) - 1 }

// SetWord stores bits as they are.
func (v *Variable) SetWord(m *Memory, w word.Word) { v.put(m, w) }

// SetFloat stores a number, which an integer variable rounds.
func (v *Variable) SetFloat(m *Memory, x float64) {
	if v.root.float {
		v.put(m, word.FromFloat(finite(x)))
	} else {
		v.put(m, word.FromInt(round(x)))
	}
}

// SetInt stores a whole number.
func (v *Variable) SetInt(m *Memory, n int64) {
	if v.root.float {
		v.put(m, word.FromFloat(float64(n)))
	} else {
		v.put(m, word.FromInt(n))
	}
}

// Receiver returns a function that evaluates e to the bits which an assignment
// to the variable would store.
func (v *Variable) Receiver(e *Expr) func(*Memory) word.Word { return e.root.storedIn(v.root) }

// Convert returns the bits that the variable would store for a value given as
// bits, in floating-point form or not.
func (v *Variable) Convert(w word.Word, float bool) word.Word {
	switch {
	case float == v.root.float:
		return w
	case float:
		return word.FromInt(round(w.Float()))
	}
	return word.FromFloat(float64(w.Int()))
}
