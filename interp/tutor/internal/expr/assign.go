package expr

import "github.com/carrel/carrel/interp/tutor/internal/word"

// storedIn evaluates n to the bits that a variable takes for its value.
func (n *node) storedIn(target *node) wordFunc {
	switch {
	case n.float == target.float:
		return n.asWord()
	case target.float:
		f := n.asFloat()
		return func(m *Memory) word.Word { return word.FromFloat(f(m)) }
	}
	f := n.asInt()
	return func(m *Memory) word.Word { return word.FromInt(f(m)) }
}

// putter returns a function that stores bits in the variable n.
func (n *node) putter() func(*Memory, word.Word) {
	switch n.op {
	case opField:
		bank, field := n.args[0].bank, n.field
		index, offset := n.args[0].indexer()
		return func(m *Memory, value word.Word) {
			w := m.at(bank, int(index(m))+offset)
			*w = field.Put(*w, value)
		}
	case opSegment:
		locate := n.segment()
		return func(m *Memory, value word.Word) {
			w, field := locate(m)
			*w = field.Put(*w, value)
		}
	}
	bank := n.bank
	if i, ok := n.fixed(); ok {
		return func(m *Memory, value word.Word) { *m.at(bank, i) = value }
	}
	index, offset := n.indexer()
	return func(m *Memory, value word.Word) { *m.at(bank, int(index(m))+offset) = value }
}

// assignment evaluates the right side, then any index on the left, and gives
// the bits that were assigned.
func (n *node) assignment() wordFunc {
	value, put := n.args[1].storedIn(n.args[0]), n.args[0].putter()
	return func(m *Memory) word.Word {
		w := value(m)
		put(m, w)
		return w
	}
}

// effect evaluates n and drops its value.
func (n *node) effect() func(*Memory) {
	switch {
	case n.op == opAssignAll:
		return n.assignAll()
	case n.op == opArray:
		all := make([]func(*Memory), len(n.args))
		for i, a := range n.args {
			all[i] = a.effect()
		}
		return func(m *Memory) {
			for _, f := range all {
				f(m)
			}
		}
	case n.op == opAssign && n.args[0].op == opVariable:
		return n.assignWhole()
	}
	f := n.asWord()
	return func(m *Memory) { f(m) }
}

// assignWhole is the commonest statement of all, in as few calls as may be.
func (n *node) assignWhole() func(*Memory) {
	target, source := n.args[0], n.args[1]
	bank := target.bank
	i, fixed := target.fixed()
	index, offset := target.indexer()
	if target.float && source.op >= opNegate {
		value := source.asFloat()
		if fixed {
			return func(m *Memory) {
				w := word.FromFloat(finite(value(m)))
				*m.at(bank, i) = w
			}
		}
		return func(m *Memory) {
			w := word.FromFloat(finite(value(m)))
			*m.at(bank, int(index(m))+offset) = w
		}
	}
	value := source.storedIn(target)
	if fixed {
		return func(m *Memory) {
			w := value(m)
			*m.at(bank, i) = w
		}
	}
	return func(m *Memory) {
		w := value(m)
		*m.at(bank, int(index(m))+offset) = w
	}
}

// assignAll works out every element before it stores any, so that an array
// may stand on both sides.
func (n *node) assignAll() func(*Memory) {
	values := make([]wordFunc, len(n.args))
	puts := make([]func(*Memory, word.Word), len(n.args))
	for i, a := range n.args {
		values[i], puts[i] = a.args[1].storedIn(a.args[0]), a.args[0].putter()
	}
	return func(m *Memory) {
		var results [MostElements]word.Word
		for i, value := range values {
			results[i] = value(m)
		}
		for i, put := range puts {
			put(m, results[i])
		}
	}
}

// A Loop steps a variable from a first value to a last. The last value and the
// step are evaluated afresh each time round, and the variable ends one step past.
type Loop struct {
	// Start and Next set the variable, and report whether it is in range.
	Start, Next func(*Memory) bool

	index, last, step *node
}

// NewLoop returns the loop that begins with an assignment. The step may be nil.
func NewLoop(first, last, step *Expr) (Loop, bool) {
	if first.root.op != opAssign {
		return Loop{}, false
	}
	index, by := first.root.args[0], intConstant(1)
	if step != nil {
		by = step.root
	}
	start, within := first.root.effect(), inRange(index, last.root, by)
	sum := link(node{op: opAdd, float: index.float || by.float}, index, by)
	advance := link(node{op: opAssign}, index, sum).effect()
	loop := Loop{
		Start: func(m *Memory) bool { start(m); return within(m) },
		Next:  func(m *Memory) bool { advance(m); return within(m) },
		index: index, last: last.root, step: by,
	}
	if next := countUp(index, last.root, by); next != nil {
		loop.Next = next
	}
	return loop, true
}

func inRange(index, last, step *node) func(*Memory) bool {
	i, end, by := index.asFloat(), last.asFloat(), step.asFloat()
	return func(m *Memory) bool {
		x, limit := i(m), end(m)
		if by(m) < 0 {
			return x >= limit || Equal(x, limit)
		}
		return x <= limit || Equal(x, limit)
	}
}

// countUp is Next for a plain variable and a constant step upwards, or nil.
func countUp(index, last, step *node) func(*Memory) bool {
	i, fixed := index.fixed()
	if !fixed || step.op != opConstant || step.asFloat()(nil) <= 0 {
		return nil
	}
	bank := index.bank
	if index.float {
		end, by := last.asFloat(), step.asFloat()(nil)
		return func(m *Memory) bool {
			w := m.at(bank, i)
			x := finite(w.Float() + by)
			*w = word.FromFloat(x)
			limit := end(m)
			return x <= limit || Equal(x, limit)
		}
	}
	if last.float || step.float {
		return nil
	}
	end, by := last.asInt(), step.bits.Int()
	return func(m *Memory) bool {
		w := m.at(bank, i)
		x := w.Int() + by
		*w = word.FromInt(x)
		return x <= end(m)
	}
}
