package expr

import "github.com/carrel/carrel/interp/tutor/internal/word"

// Code that reads and writes variables. As much as can be of each one's place
// is worked out now.

// fixed returns the index from 0 of a whole variable whose place is constant.
func (n *node) fixed() (int, bool) {
	if n.op != opVariable || n.args[0].op != opConstant {
		return 0, false
	}
	return int(n.args[0].intValue()) - 1, true
}

// studentNumber returns the number of a student variable whose place is
// constant, which an instruction can name. It is 0 for anything else.
func (n *node) studentNumber() uint8 {
	if index, fixed := n.fixed(); fixed && n.bank == Student {
		return uint8(index + 1)
	}
	return 0
}

// intOperand returns an integer as an instruction's operand, if it can be one.
func (n *node) intOperand() (k int64, v uint8, ok bool) {
	switch {
	case n.float:
		return 0, 0, false
	case n.op == opConstant:
		return n.bits.Int(), 0, true
	}
	return 0, n.studentNumber(), n.studentNumber() != 0
}

func (n *node) isIntOperand() bool {
	_, _, ok := n.intOperand()
	return ok
}

func (n *node) isFloatOperand() bool { return n.op == opConstant || n.float && n.studentNumber() != 0 }

// index returns the place from 0 of a variable as an expression and a constant
// to add to it, which saves an operation in the common v(30+i).
func (n *node) index() (at *node, offset int) {
	const small = 1 << 20
	for at = n.args[0]; at.op == opAdd; {
		rest, k := at.args[0], at.args[1]
		if rest.op == opConstant {
			rest, k = k, rest
		}
		if k.op != opConstant || k.float || max(k.bits.Int(), -k.bits.Int()) > small {
			break
		}
		at, offset = rest, offset+int(k.bits.Int())
	}
	return at, offset - 1
}

// An address is an instruction that lacks only its index.
type address struct {
	instruction
	index *node
	note  remark
}

// A window is the variables of a bank from one index up to another, counted from 0.
type window struct{ from, to int }

// addressOf returns how to reach a whole variable. The bounds of an array
// become those of the instruction, so that they cost nothing more to check.
func (a *Assembler) addressOf(op opcode, v *node) address {
	index, offset := v.index()
	to := address{instruction: instruction{op: op, bank: v.bank, k: int64(offset)}, index: index}
	within := window{0, v.bank.Size()}
	if index.op == opBounded {
		to.index, to.note.detail = index.args[0], index.detail
		within = within.bounded(index, offset)
	}
	if narrower, ok := a.batch.window(v); ok {
		within = narrower
	}
	to.a, to.b = int32(within.from), int32(max(within.to-within.from, 0))
	return to
}

// bounded narrows a window to an array's bounds, which are some places along.
func (w window) bounded(array *node, offset int) window {
	clamp := func(i int64) int { return int(min(max(i+int64(offset), int64(w.from)), int64(w.to))) }
	return window{clamp(array.low), clamp(array.high + 1)}
}

// partOf returns how to reach a field, or a segment whose first variable is fixed.
func (a *Assembler) partOf(t *node, ofField, ofSegment opcode) address {
	var to address
	if t.op == opField {
		to = a.addressOf(ofField, t.args[0])
		to.skip = uint8(t.field.Skip)
	} else {
		first, _ := t.args[0].fixed()
		perWord := word.Bits / t.field.Width
		to = address{index: t.args[1], note: remark{detail: t.detail}}
		to.instruction = instruction{op: ofSegment, bank: t.args[0].bank, k: -1, skip: uint8(perWord)}
		to.a, to.b = int32(first), int32(1<<reciprocalBits/perWord+1)
	}
	to.width = widthOf(t.field)
	return to
}

func widthOf(f word.Field) uint8 {
	if f.Signed {
		return uint8(f.Width) + signedField
	}
	return uint8(f.Width)
}

// reach emits the load or store at an address. A store's value is in w.
func (a *Assembler) reach(to address, storing bool) {
	if to.index.op == opConstant && (!to.index.float || to.note.detail == nil) {
		to.k += to.index.intValue() // a variable's has been rounded before, when the tree was built
		a.emitWith(to.instruction, to.note)
		return
	}
	segment := to.op == loadSegment || to.op == storeSegment // which take only an integer variable
	if v := to.index.studentNumber(); v != 0 && (!to.index.float || !segment) {
		to.v = v
		if to.index.float {
			to.from = fromFloatVariable
		}
		a.emitWith(to.instruction, to.note)
		return
	}
	to.from = fromRegister
	if storing {
		a.keepingWord(func() { a.asInt(to.index) })
	} else {
		a.asInt(to.index)
	}
	a.emitWith(to.instruction, to.note)
}

// keepingWord assembles code after which w is as it was.
func (a *Assembler) keepingWord(generate func()) {
	a.save(saveWord, func(place int32) {
		generate()
		a.emit(instruction{op: restoreWord, a: place})
	})
}

func (a *Assembler) loadVariable(v *node) {
	if number := v.studentNumber(); number != 0 {
		a.load = number
		return
	}
	a.reach(a.addressOf(loadWord, v), false)
}

// movable reports whether a node is a segment whose first variable is worked out.
func (n *node) movable() bool { return n.op == opSegment && n.args[0].args[0].op != opConstant }

// loadPart leaves a field or a segment in n.
func (a *Assembler) loadPart(t *node) {
	if t.movable() {
		a.reachMovable(t, loadAnySegment, func() {})
	} else {
		a.reach(a.partOf(t, loadField, loadSegment), false)
	}
}

// reachMovable works out the index of a segment and then its first variable.
// It calls last just before the load or store.
func (a *Assembler) reachMovable(t *node, op opcode, last func()) {
	a.asInt(t.args[1])
	a.emitWith(instruction{op: checkSegment}, remark{detail: t.detail})
	a.save(saveInt, func(place int32) {
		a.asInt(t.args[0].args[0])
		last()
		a.emit(instruction{op: op, bank: t.args[0].bank, width: widthOf(t.field), a: place})
	})
}

// put stores w in a variable, working out any index now. It leaves w alone.
func (a *Assembler) put(target *node) {
	switch pack := a.extensible(packFloat); {
	case pack != nil && pack.v == 0 && target.studentNumber() != 0:
		pack.v = target.studentNumber()
	case target.op == opVariable:
		a.reach(a.addressOf(storeWord, target), true)
	case target.movable():
		a.save(saveWord, func(place int32) {
			a.reachMovable(target, storeAnySegment, func() { a.emit(instruction{op: restoreWord, a: place}) })
		})
	default:
		a.reach(a.partOf(target, storeField, storeSegment), true)
	}
}

// storedIn leaves in w the bits that a variable takes for a value.
func (a *Assembler) storedIn(target, value *node) {
	switch {
	case value.float == target.float:
		a.asWord(value)
	case target.float:
		a.asFloat(value)
		a.do(packFloat)
	default:
		a.asInt(value)
		a.do(packInt)
	}
}

// assignment evaluates the right side, then any index on the left, and leaves
// the bits that were assigned in w.
func (a *Assembler) assignment(target, value *node) {
	a.storedIn(target, value)
	a.put(target)
}

// assign is assignment for when the bits are not wanted.
func (a *Assembler) assign(target, value *node) {
	if v := target.studentNumber(); v != 0 && !target.float && !value.mayBeMinusZero() {
		a.asInt(value)
		a.store(v)
		return
	}
	a.assignment(target, value)
}

// mayBeMinusZero reports whether the bits of a value might not be those of its integer.
func (n *node) mayBeMinusZero() bool {
	switch {
	case n.float:
		return false
	case n.op == opConstant:
		return n.bits == word.Ones
	}
	return n.op == opVariable || n.op == opAssign || n.op == opNegate || n.op >= opRotate
}

// effect evaluates a tree, which may be a whole array, and drops its value.
func (a *Assembler) effect(t *node) {
	switch t.op {
	case opAssignAll:
		a.assignAll(t.args)
	case opArray:
		for _, element := range t.args {
			a.effect(element)
		}
	case opAssign:
		a.assign(t.args[0], t.args[1])
	default:
		a.asWord(t)
	}
}

// assignAll works out every element before it stores any, so that an array
// may stand on both sides.
func (a *Assembler) assignAll(assignments []*node) {
	first := a.depth
	for _, t := range assignments {
		a.storedIn(t.args[0], t.args[1])
		a.keep(saveWord)
	}
	for i, t := range assignments {
		a.emit(instruction{op: restoreWord, a: int32(first + i)})
		a.put(t.args[0])
	}
	a.depth = first
}
