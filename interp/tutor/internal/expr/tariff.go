package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Which loops are charged by the pass, and how much a pass costs: one part for
// each operation that a machine with plenty of registers would need.

// mostValues is how many registers that machine has.
const mostValues = 256

// A scalar is a variable of a batch whose place is constant.
type scalar struct {
	bank            Bank
	index           int
	float, assigned bool
	value           value
}

// A value is the number of something that has been worked out in a pass.
type value int

// A computation is a conversion or a load, which is paid for once until the
// next assignment.
type computation struct {
	load, float bool
	of          value
	bank        Bank
	offset      int
	window      window
}

// A tariff counts the operations of a pass. It panics with unsuited if the loop
// cannot be a batch.
type tariff struct {
	*Batch
	values value
	known  map[computation]value
}

type unsuited struct{}

func suited(ok bool) {
	if !ok {
		panic(unsuited{})
	}
}

// NewBatch returns a loop as one that is charged by the pass, or nil. Its body
// must be assignments of arithmetic to whole variables, which leave alone the
// index and the last value, and its step must be a constant whole number.
func NewBatch(l Loop, body []*Expr) (b *Batch) {
	defer func() {
		if r := recover(); r == (unsuited{}) {
			b = nil
		} else if r != nil {
			panic(r)
		}
	}()
	const longestStep, loopParts = 1 << 20, 2
	suited(l.step.op == opConstant && l.last.size < mostValues && len(body) < mostValues)
	step := l.step.floatValue()
	suited(step != 0 && math.Abs(step) < longestStep && step == math.Trunc(step))

	b = &Batch{loop: l, last: &Expr{root: l.last}, body: body, size: loopParts, windows: map[*node]window{}}
	t := tariff{Batch: b, known: map[computation]value{}}
	index := t.scalar(l.index)
	for _, e := range body {
		suited(e.root.op == opAssign && e.root.size < mostValues)
		t.findScalars(e.root)
	}
	suited(!index.assigned)
	t.invariant(l.last)
	for _, e := range body {
		t.assignment(e.root.args[0], e.root.args[1])
	}
	return b
}

func (t *tariff) newValue() value {
	t.values++
	suited(t.values <= mostValues)
	return t.values
}

// operation counts one operation, whose operands have been counted.
func (t *tariff) operation() value {
	t.size++
	return t.newValue()
}

// once counts a computation, unless its value is still known.
func (t *tariff) once(c computation) value {
	if t.known[c] == 0 {
		t.known[c] = t.operation()
	}
	return t.known[c]
}

func (t *tariff) scalar(v *node) *scalar {
	index, fixed := v.fixed()
	suited(fixed)
	for _, s := range t.scalars {
		if s.bank == v.bank && s.index == index {
			suited(s.float == v.float)
			return s
		}
	}
	s := &scalar{bank: v.bank, index: index, float: v.float, value: t.newValue()}
	t.scalars = append(t.scalars, s)
	return s
}

func (t *tariff) findScalars(n *node) {
	if _, fixed := n.fixed(); fixed {
		t.scalar(n)
	}
	for _, operand := range n.args {
		t.findScalars(operand)
	}
	if n.op == opAssign {
		if _, fixed := n.args[0].fixed(); fixed {
			t.scalar(n.args[0]).assigned = true
		}
	}
}

// invariant checks that the body cannot change a value.
func (t *tariff) invariant(n *node) {
	if n.op == opVariable {
		s := t.scalar(n)
		suited(!s.assigned && s != t.scalars[0])
		return
	}
	suited(n.op == opConstant || n.op >= opNegate)
	for _, operand := range n.args {
		t.invariant(operand)
	}
}

func (t *tariff) assignment(target, source *node) {
	suited(target.op == opVariable && (source.op != opConstant || source.bits != word.Ones))
	if _, fixed := source.fixed(); source.op == opVariable && !fixed && source.float == target.float {
		t.element(source)
		t.operation() // the check that it can be copied as a number
	}
	t.count(source, target.float)
	if _, fixed := target.fixed(); fixed {
		t.size++
		clear(t.known)
		return
	}
	load := t.element(target)
	clear(t.known)
	t.once(load) // the store, after which a load is free
}

// element counts the index of a variable, notes its window, and returns its load.
func (t *tariff) element(v *node) computation {
	index, offset := v.index()
	within, likeliest := window{0, v.bank.Size()}, offset+1
	if index.op == opBounded {
		within = within.bounded(index, offset)
		index, likeliest = index.args[0], within.from
	}
	within = t.clearOfScalars(v.bank, within, likeliest)
	t.windows[v] = within
	of := t.count(index, false)
	return computation{load: true, float: v.float, of: of, bank: v.bank, offset: offset, window: within}
}

// clearOfScalars narrows a window to a part that has no scalar in it: the one
// that holds the likeliest element or, failing that, the longest.
func (t *tariff) clearOfScalars(bank Bank, w window, likeliest int) window {
	suited(w.from < w.to)
	walls := []int{w.from - 1, w.to}
	for _, s := range t.scalars {
		if s.bank == bank && s.index >= w.from && s.index < w.to {
			walls = append(walls, s.index)
		}
	}
	slices.Sort(walls)
	var parts []window
	for i, wall := range walls[1:] {
		part := window{walls[i] + 1, wall}
		if part.from <= likeliest && likeliest < part.to {
			return part
		}
		parts = append(parts, part)
	}
	return slices.MaxFunc(parts, func(a, b window) int { return cmp.Compare(a.to-a.from, b.to-b.from) })
}

// count counts what it takes to have a tree's value as a floating-point number or an integer.
func (t *tariff) count(n *node, float bool) value {
	_, fixed := n.fixed()
	switch {
	case n.op == opConstant && (float || !n.float):
		return t.newValue()
	case fixed && (n.float == float || t.scalar(n) == t.scalars[0]): // the index is kept both ways
		return t.scalar(n).value
	case n.float != float:
		return t.once(computation{float: float, of: t.count(n, n.float)})
	case n.op == opVariable:
		return t.once(t.element(n))
	case n.op == opNegate:
		t.newValue() // the zero that it is taken from
		return t.apply(n.args, float)
	case n.op >= opAdd && n.op <= opDivide:
		return t.apply(n.args, float)
	case n.isSquare():
		return t.apply(n.args[:1], true)
	}
	suited(n.op == opCall || n.op == opPower)
	t.size += callParts
	if !float && (n.function.ints == nil || n.args[0].float || n.args[len(n.args)-1].float) {
		t.apply(n.args, true)
		return t.operation() // rounding it
	}
	return t.apply(n.args, float)
}

func (t *tariff) apply(operands []*node, float bool) value {
	for _, operand := range operands {
		t.count(operand, float)
	}
	return t.operation()
}
