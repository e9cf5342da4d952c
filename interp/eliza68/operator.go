package eliza68

import (
	"cmp"
	"math"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// How tightly operators bind.
const (
	bindOr = iota + 1
	bindAnd
	bindNot
	bindCompare
	bindSum
	bindProduct
	bindSign
	bindPower
)

var binding = map[word]int{
	".OR.": bindOr, ".AND.": bindAnd,
	".E.": bindCompare, ".NE.": bindCompare,
	".L.": bindCompare, ".LE.": bindCompare,
	".G.": bindCompare, ".GE.": bindCompare,
	"+": bindSum, "-": bindSum, "*": bindProduct, "/": bindProduct, "**": bindPower,
}

// A chain is operators applied from left to right. It is flat so that a long
// sum needs no deep recursion.
type chain struct {
	first expr
	rest  []operation
}

type operation struct {
	op word
	y  expr
}

func (c *chain) eval(m *machine) datum {
	x := m.eval(c.first)
	for _, o := range c.rest {
		switch o.op {
		case ".AND.":
			x = boolean(m.truth(x) && m.truth(m.eval(o.y)))
		case ".OR.":
			x = boolean(m.truth(x) || m.truth(m.eval(o.y)))
		case "+", "-", "*", "/", "**":
			x = m.arithmetic(o.op, x, m.eval(o.y))
		default:
			x = boolean(m.compare(o.op, x, m.eval(o.y)))
		}
	}
	return x
}

type prefix struct {
	op word
	x  expr
}

func (p prefix) eval(m *machine) datum {
	if p.op == ".NOT." {
		return boolean(!m.truth(m.eval(p.x)))
	}
	return m.arithmetic(p.op, zero, m.eval(p.x))
}

func (m *machine) arithmetic(op word, a, b datum) datum {
	outer := m.function
	m.function = op
	x, y := m.number(a), m.number(b)
	var d datum
	switch op {
	case "+":
		d = m.inMode(x+y, a, b)
	case "-":
		d = m.inMode(x-y, a, b)
	case "*":
		d = m.inMode(x*y, a, b)
	case "/":
		if y == 0 {
			m.failf("division by zero")
		}
		d = m.float(x / y)
	default:
		d = m.float(math.Pow(x, y))
	}
	m.function = outer
	return d
}

// largestInteger is the last that a float64 holds exactly.
const largestInteger = 1 << 53

// inMode makes a result an integer if both operands were.
func (m *machine) inMode(f float64, a, b datum) datum {
	_, x := a.(int64)
	_, y := b.(int64)
	if x && y && math.Abs(f) < largestInteger {
		return int64(f)
	}
	return m.float(f)
}

func (m *machine) float(f float64) datum {
	if math.IsNaN(f) {
		m.failf("the result is not a real number")
	}
	if math.IsInf(f, 0) {
		m.failf("the result is too large")
	}
	return f
}

func (m *machine) compare(op word, a, b datum) bool {
	if op == ".E." || op == ".NE." {
		return slip.Equal(a, b) == (op == ".E.")
	}
	var order int
	v, isWord := a.(word)
	if w, ok := b.(word); ok && isWord {
		order = cmp.Compare(v, w)
	} else {
		order = cmp.Compare(m.magnitude(op, a), m.magnitude(op, b))
	}
	switch op {
	case ".L.":
		return order < 0
	case ".LE.":
		return order <= 0
	case ".G.":
		return order > 0
	}
	return order >= 0
}

// magnitude gives a reader the sign of its cell's word-length indicator.
// Addresses and names of lists are positive.
func (m *machine) magnitude(op word, d datum) float64 {
	switch d := d.(type) {
	case *slip.Reader:
		if d.At.Joined {
			return -1
		}
		return 1
	case *slip.Cell, *list:
		return 1
	}
	f, ok := slip.Number(d)
	if !ok {
		m.function = op
		m.wrong(d, "a number")
	}
	return f
}
