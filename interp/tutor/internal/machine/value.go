package machine

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Many is the most arguments of a command that takes any number.
const Many = math.MaxInt32

// A Number is a compiled expression.
type Number struct{ *expr.Expr }

// Float returns the value.
func (n Number) Float(m *Machine) float64 { return n.Expr.Float(&m.Mem) }

// Word returns its bits.
func (n Number) Word(m *Machine) word.Word { return n.Expr.Word(&m.Mem) }

// Int64 returns the rounded value in full.
func (n Number) Int64(m *Machine) int64 { return n.Expr.Int(&m.Mem) }

// Bool reports whether the value is true, which is to say negative.
func (n Number) Bool(m *Machine) bool { return n.Expr.Int(&m.Mem) < 0 }

// Int returns the rounded value. Where an int has 32 bits, it is the nearest
// that fits.
func (n Number) Int(m *Machine) int {
	return int(max(min(n.Expr.Int(&m.Mem), math.MaxInt), -math.MaxInt))
}

// Pick returns which of the items in a conditional form is chosen: the first
// for a negative value, the second for 0, and so on to the last.
func (n Number) Pick(m *Machine, items int) int {
	value := n.Int(m)
	item := min(max(value, -1), items-2) + 1
	if m.Explaining() && items > 1 {
		m.explainChoice(value, item, items)
	}
	return item
}

// Quantity returns the value and its dimensions.
func (n Number) Quantity(m *Machine) (float64, expr.Dimensions) {
	d, ok := n.Dimensions(&m.Mem)
	if !ok {
		m.Failf("the units in the expression do not agree")
	}
	return n.Float(m), d
}

// A Variable is an expression that can be assigned to.
type Variable struct{ *expr.Variable }

// Get returns the variable as an expression to be read.
func (v Variable) Get() Number { return Number{v.Expr} }

// SetFloat stores a number, which an integer variable rounds.
func (v Variable) SetFloat(m *Machine, x float64) { v.Variable.SetFloat(&m.Mem, x) }

// SetInt stores a whole number.
func (v Variable) SetInt(m *Machine, n int) { v.Variable.SetInt(&m.Mem, int64(n)) }

// SetWord stores bits as they are.
func (v Variable) SetWord(m *Machine, w word.Word) { v.Variable.SetWord(&m.Mem, w) }

// Words returns n variables from this one on. They are good until the station
// next waits or is charged.
func (v Variable) Words(m *Machine, n int) []word.Word {
	if !v.Whole() {
		m.Failf("a whole variable is needed, not a segment")
	}
	if n < 0 {
		m.Failf("the length %d is negative", n)
	}
	bank, index := v.Address(&m.Mem)
	words := m.Mem.Words(bank, index, n)
	m.Owe(n / 8)
	return words
}

// Text returns the variables that hold n characters from this one on.
func (v Variable) Text(m *Machine, n int) []word.Word {
	if n < 0 || n > Many/2 {
		m.Failf("a string cannot have %d characters", n)
	}
	words := v.Words(m, sixbit.Words(n))
	m.Owe(n / 2)
	return words
}

// Store packs a string into the variables from this one on, and fills the last
// with nulls.
func (v Variable) Store(m *Machine, codes []byte) { sixbit.Pack(v.Text(m, max(len(codes), 1)), codes) }

// StoreUpTo fills the variables that hold n characters with at most n codes.
func (v Variable) StoreUpTo(m *Machine, codes []byte, n int) {
	if n == 0 {
		v.Store(m, nil)
		return
	}
	sixbit.Pack(v.Text(m, n), codes[:min(n, len(codes))])
}

// Characters is a stored string: variables, or the word that is some
// expression's value.
type Characters struct {
	Value Number
	First Variable
}

// Codes returns the first n characters.
func (x Characters) Codes(m *Machine, n int) []byte {
	if x.Value.Expr == nil {
		return sixbit.Unpack(x.First.Text(m, n), n)
	}
	if n < 0 {
		m.Failf("a string cannot have %d characters", n)
	}
	return sixbit.Unpack([]word.Word{x.Value.Word(m)}, min(n, sixbit.PerWord))
}

// Truth returns TUTOR's value for a condition.
func Truth(b bool) int {
	if b {
		return -1
	}
	return 0
}

// Numbers are the arguments of a command whose last ones may be left out.
type Numbers []Number

// Float returns argument i, or the fallback if there is none.
func (ns Numbers) Float(m *Machine, i int, fallback float64) float64 {
	if i >= len(ns) || ns[i].Expr == nil {
		return fallback
	}
	return ns[i].Float(m)
}

// Int is Float for a whole number.
func (ns Numbers) Int(m *Machine, i, fallback int) int {
	if i >= len(ns) || ns[i].Expr == nil {
		return fallback
	}
	return ns[i].Int(m)
}

// Integer returns the word that holds n.
func Integer(n int) word.Word { return word.FromInt(int64(n)) }
