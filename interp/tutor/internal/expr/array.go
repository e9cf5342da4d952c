package expr

import "slices"

// MostElements is the size of the largest true array.
const MostElements = 255

func array(s shape, elements []*node) *node {
	return link(node{op: opArray, detail: &detail{shape: s}}, elements...)
}

// tabulate makes an array of the given shape from its elements' positions.
func tabulate(s shape, element func(row, column int) *node) *node {
	if max(s.rows, 1)*s.columns > MostElements {
		fail(FormTooBig, "an array has at most %d elements", MostElements)
	}
	var elements []*node
	for row := range max(s.rows, 1) {
		for column := range s.columns {
			elements = append(elements, element(row, column))
		}
	}
	return array(s, elements)
}

// spread turns an operation on whole arrays into one on each element.
// It returns nil for an operation on single numbers.
func spread(n *node) *node {
	switch n.op {
	case opDot:
		return dot(wantArray(n.args[0]), wantArray(n.args[1]))
	case opCross:
		return cross(wantArray(n.args[0]), wantArray(n.args[1]))
	case opWhole:
		return n.whole(wantArray(n.args[0]))
	}
	i := slices.IndexFunc(n.args, func(a *node) bool { return a.op == opArray })
	if i < 0 {
		return nil
	}
	model := n.args[i]
	if n.op == opAssign && i != 0 {
		fail(FormBad, "a whole array cannot be assigned to a single variable")
	}
	elements := make([]*node, len(model.args))
	for e := range elements {
		args := slices.Clone(n.args)
		for j, a := range args {
			if a.op != opArray {
				continue
			}
			if a.shape != model.shape {
				fail(FormBad, "the arrays differ in shape")
			}
			args[j] = a.args[e]
		}
		elements[e] = build(*n, args...)
	}
	if n.op == opAssign {
		return link(node{op: opAssignAll}, elements...)
	}
	return array(model.shape, elements)
}

func wantArray(n *node) *node {
	if n.op != opArray {
		fail(FormBad, "a whole array is needed here")
	}
	return n
}

func reduce(terms []*node, combine func(a, b *node) *node) *node {
	total := terms[0]
	for _, t := range terms[1:] {
		total = combine(total, t)
	}
	return total
}

func by(op op) func(a, b *node) *node { return func(a, b *node) *node { return operation(op, a, b) } }

// dot is the matrix product. A list is a row on the left and a column on the right.
func dot(a, b *node) *node {
	inner, columns := b.shape.rows, b.shape.columns
	if inner == 0 {
		inner, columns = columns, 1
	}
	if a.shape.columns != inner {
		fail(FormBad, "a matrix product needs as many columns on the left as rows on the right")
	}
	product := tabulate(shape{a.shape.rows, columns}, func(row, column int) *node {
		terms := make([]*node, inner)
		for k := range terms {
			terms[k] = operation(opMultiply, a.args[row*inner+k], b.args[k*columns+column])
		}
		return reduce(terms, by(opAdd))
	})
	switch {
	case b.shape.rows != 0:
		return product
	case a.shape.rows == 0:
		return product.args[0]
	}
	return array(shape{0, a.shape.rows}, product.args)
}

func cross(a, b *node) *node {
	if len(a.args) != 3 || len(b.args) != 3 {
		fail(FormBad, "a vector product needs two arrays of three elements")
	}
	return tabulate(shape{0, 3}, func(_, i int) *node {
		j, k := (i+1)%3, (i+2)%3
		forwards, backwards := operation(opMultiply, a.args[j], b.args[k]), operation(opMultiply, a.args[k], b.args[j])
		return operation(opSubtract, forwards, backwards)
	})
}

func reducer(combine func(a, b *node) *node) func(*node) *node {
	return func(a *node) *node { return reduce(a.args, combine) }
}

func calling(name string) func(a, b *node) *node {
	return func(a, b *node) *node { return call(functions[name], a, b) }
}

// wholeFunction returns the function of a whole array that has the name, or nil.
func wholeFunction(name string) func(*node) *node {
	switch name {
	case "Sum":
		return reducer(by(opAdd))
	case "Prod":
		return reducer(by(opMultiply))
	case "Min":
		return reducer(calling("min"))
	case "Max":
		return reducer(calling("max"))
	case "And":
		return reducer(by(opAnd))
	case "Or":
		return reducer(by(opOr))
	case "Rev":
		return reverse
	case "Transp":
		return transpose
	}
	return nil
}

func reverse(a *node) *node {
	elements := slices.Clone(a.args)
	slices.Reverse(elements)
	return array(a.shape, elements)
}

func transpose(a *node) *node {
	if a.shape.rows == 0 {
		return a
	}
	return tabulate(shape{a.shape.columns, a.shape.rows}, func(row, column int) *node {
		return a.args[column*a.shape.columns+row]
	})
}
