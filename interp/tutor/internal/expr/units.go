package expr

// MostUnits is the number of basic scientific units that a lesson may define.
const MostUnits = 10

// Dimensions are the powers of the basic units in a quantity, in the order in
// which the units were defined.
type Dimensions [MostUnits]float64

// Equal reports whether two quantities are of the same kind.
func (d Dimensions) Equal(other Dimensions) bool {
	for i := range d {
		if !Equal(d[i], other[i]) {
			return false
		}
	}
	return true
}

// plus returns d + k×other.
func (d Dimensions) plus(k float64, other Dimensions) Dimensions {
	for i := range d {
		d[i] += float64(k * other[i])
	}
	return d
}

// Dimensions returns those of the value. It reports false if the expression
// has none, as when it adds a mass to a length.
func (e *Expr) Dimensions(m *Memory) (Dimensions, bool) { return e.root.dimensions(m) }

func (n *node) dimensions(m *Memory) (d Dimensions, ok bool) {
	var none Dimensions
	if !n.dimensioned {
		return none, true
	}
	if n.op == opUnit {
		d[n.number] = 1
		return d, true
	}
	var of [2]Dimensions
	for i, a := range n.args {
		of[i%2], ok = a.dimensions(m)
		if !ok {
			return none, false
		}
	}
	a, b := of[0], of[1]
	switch n.op {
	case opNegate:
		return a, true
	case opAssign:
		return b, true
	case opAdd, opSubtract:
		return a, a.Equal(b)
	case opMultiply:
		return a.plus(1, b), true
	case opDivide:
		return a.plus(-1, b), true
	case opPower:
		return none.plus((&Expr{root: n.args[1]}).Float(m), a), b.Equal(none)
	case opEqual, opUnequal, opLess, opGreater, opAtMost, opAtLeast:
		return none, a.Equal(b)
	case opCall:
		if degree := n.function.degree; degree != 0 {
			return none.plus(degree, a), true
		}
	}
	return none, a.Equal(none) && b.Equal(none)
}
