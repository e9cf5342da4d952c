package expr

import (
	"math"
	"math/bits"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Code for the value of a tree. Each operation is written once, for the
// register that suits it, and converted to the others. Variables and constants
// suit all three, and so a string or minus zero is copied unchanged.

// asInt leaves the value in n, rounded.
func (a *Assembler) asInt(t *node) {
	if t.float {
		a.rounded(t)
		return
	}
	switch t.op {
	case opSystem:
		a.emitWith(instruction{op: readSystem}, remark{detail: t.detail})
	case opField, opSegment:
		a.loadPart(t)
	case opBounded:
		a.asInt(t.args[0])
		a.emitWith(instruction{op: checkBounds}, remark{detail: t.detail})
	case opAssign:
		a.assignment(t.args[0], t.args[1])
		a.do(unpackInt)
	case opNegate:
		a.asInt(t.args[0])
		a.do(negate)
	case opAdd:
		a.integers(t, add, addSaved)
	case opSubtract:
		a.integers(t, subtract, subtractSaved)
	case opMultiply:
		a.integers(t, multiply, multiplySaved)
	case opCall:
		a.intCall(t)
	case opEqual, opUnequal, opLess, opGreater, opAtMost, opAtLeast:
		a.truth(t)
	case opAnd:
		a.bothInts(t, instruction{op: andSaved}, remark{})
	case opOr:
		a.bothInts(t, instruction{op: orSaved}, remark{})
	case opCount:
		a.asOperandBits(t.args[0])
		a.do(countBits)
	default:
		a.asWord(t) // constants, whole variables and bit operations set n too
	}
}

// rounded is asInt for a floating-point value. An integer that is divided by a
// power of two need never be one.
func (a *Assembler) rounded(t *node) {
	if t.op == opDivide && !t.args[0].float && a.batch == nil {
		const largest = 1 << 20
		if by, v, ok := t.args[1].intOperand(); ok && v == 0 && by > 1 && by <= largest && by&(by-1) == 0 {
			a.asInt(t.args[0])
			a.emit(instruction{op: halve, k: by / 2, b: int32(bits.TrailingZeros64(uint64(by)))})
			return
		}
	}
	a.asFloat(t)
	a.do(toInt)
}

// commuted returns the operands of a sum or product, the simpler one last,
// unless that would read a variable after it has been assigned to.
func (t *node) commuted(simple func(*node) bool) (first, second *node) {
	first, second = t.args[0], t.args[1]
	if (t.op == opAdd || t.op == opMultiply) && simple(first) && !simple(second) && !second.assigns {
		return second, first
	}
	return first, second
}

func (a *Assembler) integers(t *node, withOperand, withSaved opcode) {
	first, second := t.commuted((*node).isIntOperand)
	k, v, ok := second.intOperand()
	if !ok {
		a.bothInts(t, instruction{op: withSaved}, remark{})
		return
	}
	a.asInt(first)
	if withOperand != add || v != 0 || !a.addToProduct(k) {
		a.emit(instruction{op: withOperand, k: k, v: v})
	}
}

// addToProduct has the last instruction add a constant, if it is a multiply that can.
func (a *Assembler) addToProduct(k int64) bool {
	in := a.extensible(multiply)
	if in == nil || in.b != 0 || k != int64(int32(k)) {
		return false
	}
	in.b = int32(k)
	return true
}

// bothInts emits an instruction that has the first operand saved, and the second in n.
func (a *Assembler) bothInts(t *node, in instruction, note remark) {
	a.asInt(t.args[0])
	a.save(saveInt, func(place int32) {
		a.asInt(t.args[1])
		in.from, in.a = fromSaved, place
		a.emitWith(in, note)
	})
}

func (a *Assembler) intCall(t *node) {
	f, first, last := t.function, t.args[0], t.args[len(t.args)-1]
	k, v, simple := last.intOperand()
	switch {
	case f.ints == nil || first.float || last.float:
		a.floatCall(t)
		a.do(toInt)
	case len(t.args) == 1 && f.quick != nothing:
		a.asInt(first)
		a.do(f.quick)
	case len(t.args) == 1:
		a.asInt(first)
		a.emitWith(instruction{op: callInt}, remark{detail: t.detail})
	case f.quick != nothing && simple:
		a.asInt(first)
		a.emit(instruction{op: f.quick, k: k, v: v})
	default:
		a.bothInts(t, instruction{op: callInt}, remark{detail: t.detail})
	}
}

// asFloat leaves the value in x.
func (a *Assembler) asFloat(t *node) {
	if t.op == opConstant {
		a.emit(instruction{op: constantFloat, k: int64(math.Float64bits(t.floatValue()))})
		return
	}
	if !t.float {
		a.asInt(t)
		a.do(toFloat)
		return
	}
	switch t.op {
	case opUnit:
		a.asFloat(floatConstant(1))
	case opSystem:
		a.emitWith(instruction{op: readSystem}, remark{detail: t.detail})
	case opVariable:
		if v := t.studentNumber(); v != 0 {
			a.emit(instruction{op: loadFloat, v: v})
			return
		}
		a.reach(a.addressOf(loadFloatWord, t), false)
	case opAssign:
		a.asWord(t)
		a.do(unpackFloat)
	case opNegate:
		a.asFloat(t.args[0])
		a.do(negateFloat)
	case opCall:
		a.floatCall(t)
	case opPower:
		a.power(t)
	default:
		first, second := t.commuted((*node).isFloatOperand)
		a.asFloat(first)
		a.withFloat(addFloat+opcode(t.op-opAdd), second)
	}
}

// withFloat emits an operation on x and a second value.
func (a *Assembler) withFloat(op opcode, second *node) {
	if !second.isFloatOperand() {
		a.save(saveFloat, func(place int32) {
			a.asFloat(second)
			a.emit(instruction{op: op, from: fromSaved, a: place})
		})
		return
	}
	in := a.extensible(loadFloat)
	if in != nil {
		in.op, in.b, in.v = op, int32(in.v), 0
	} else {
		ip := a.emit(instruction{op: op})
		in = &a.code.instructions[ip]
	}
	if second.op == opConstant {
		in.from, in.k = fromOperand, int64(math.Float64bits(second.floatValue()))
	} else {
		in.from, in.v = fromFloatVariable, second.studentNumber()
	}
}

var powerDetail = &detail{function: &function{two: power}}

func (a *Assembler) power(t *node) {
	if !t.isSquare() {
		a.floatCall(&node{args: t.args, detail: powerDetail})
		return
	}
	a.asFloat(t.args[0])
	a.do(square)
}

func (a *Assembler) floatCall(t *node) {
	a.asFloat(t.args[0])
	if len(t.args) == 1 {
		a.emitWith(instruction{op: callFloat}, remark{detail: t.detail})
		return
	}
	a.save(saveFloat, func(place int32) {
		a.asFloat(t.args[1])
		a.emitWith(instruction{op: callFloat, from: fromSaved, a: place}, remark{detail: t.detail})
	})
}

// A test is a comparison of n with an operand: for equality or for less, and perhaps negated.
type test struct {
	less, negated bool
	k             int64
	v             uint8
}

// compare leaves in n what a test needs to decide a comparison. Integers are
// compared exactly, and anything else within the tolerances.
func (a *Assembler) compare(t *node) test {
	first, second := t.args[0], t.args[1]
	if first.float || second.float {
		a.asFloat(first)
		a.withFloat(orderFloat, second)
		return testFor(t.op, 0, 0)
	}
	a.asInt(first)
	return a.compareWith(t.op, second)
}

// compareWith is compare for integers, the first of which is in n.
func (a *Assembler) compareWith(relation op, second *node) test {
	k, v, simple := second.intOperand()
	if !simple {
		a.save(saveInt, func(place int32) {
			a.asInt(second)
			a.emit(instruction{op: orderSaved, a: place})
		})
	}
	return testFor(relation, k, v)
}

func testFor(relation op, k int64, v uint8) test {
	if relation == opAtMost || relation == opGreater {
		k++ // at most k is less than k+1
	}
	return test{
		less:    relation != opEqual && relation != opUnequal,
		negated: relation == opUnequal || relation == opGreater || relation == opAtLeast,
		k:       k,
		v:       v,
	}
}

// truth leaves the value of a comparison in n.
func (a *Assembler) truth(t *node) {
	test, op := a.compare(t), isEqual
	if test.less {
		op = isLess
	}
	a.emit(instruction{op: op, k: test.k, v: test.v})
	if test.negated {
		a.do(invert)
	}
}

// jumpOn emits a jump that is taken if a test comes out as wanted, and returns its place.
func (a *Assembler) jumpOn(t test, wanted bool) int {
	holds, fails := jumpEqual, jumpUnequal
	if t.less {
		holds, fails = jumpLess, jumpAtLeast
	}
	if wanted == t.negated {
		holds = fails
	}
	return a.emit(instruction{op: holds, k: t.k, v: t.v})
}

// isTrue tests n for being true, which is to say negative.
var isTrue = test{less: true}

// jumpIf is jumpOn for the truth of any value.
func (a *Assembler) jumpIf(t *node, wanted bool) int {
	if masked := t.testedBits(); masked != nil {
		op := jumpSet
		if wanted == (t.op == opEqual) {
			op = jumpClear
		}
		a.bitOperand(masked, 0)
		return a.emit(instruction{op: op, k: int64(masked.args[1].bits)})
	}
	if t.op >= opEqual && t.op <= opAtLeast {
		return a.jumpOn(a.compare(t), wanted)
	}
	a.asInt(t)
	return a.jumpOn(isTrue, wanted)
}

// testedBits returns the left side of "(x $mask$ k)=0" or its opposite, or nil.
// The mask must lack a bit, or it could leave minus zero, which is also 0.
func (t *node) testedBits() *node {
	if t.op != opEqual && t.op != opUnequal || t.args[0].op != opMask {
		return nil
	}
	k, zero := t.args[0].args[1], t.args[1]
	if k.op != opConstant || k.float || k.bits == word.Ones || zero.op != opConstant || zero.float || zero.bits != 0 {
		return nil
	}
	return t.args[0]
}

// asWord leaves the bits of the value in w.
func (a *Assembler) asWord(t *node) {
	switch {
	case t.op == opConstant:
		a.emit(instruction{op: constant, k: int64(t.bits)})
	case t.op == opVariable:
		a.loadVariable(t)
	case t.op == opAssign:
		a.assignment(t.args[0], t.args[1])
	case t.op >= opRotate && t.op <= opLeftMask:
		a.bitOperation(t)
	case t.op == opNegate && !t.float && (t.args[0].op == opConstant || t.args[0].op >= opRotate):
		a.asOperandBits(t) // which is how minus zero is made on purpose
	case t.float:
		a.asFloat(t)
		a.do(packFloat)
	default:
		a.asInt(t)
		a.do(packInt)
	}
}

// asOperandBits is asWord for the operand of a bit operation. A variable gives
// its bits whichever way it is named, and a calculation is rounded to an integer.
func (a *Assembler) asOperandBits(t *node) {
	switch {
	case t.op == opNegate && !t.float:
		a.asOperandBits(t.args[0])
		a.do(complement)
	case t.op == opVariable || !t.float:
		a.asWord(t)
	default:
		a.asInt(t)
		a.do(packInt)
	}
}

// bitOperand is asOperandBits for one of an operation's own, which in a listing may be a fraction.
func (a *Assembler) bitOperand(t *node, i int) {
	operand := t.args[i]
	if t.detail == nil || !t.fractions || !operand.float || operand.op == opVariable {
		a.asOperandBits(operand)
		return
	}
	a.asFloat(operand)
	a.do(packFraction)
}

func (a *Assembler) bitOperation(t *node) {
	if t.op == opLeftMask {
		a.asInt(t.args[0])
		a.do(maskLeft)
		return
	}
	a.bitOperand(t, 0)
	switch t.op {
	case opComplement:
		a.do(complement)
	case opRotate:
		a.move(t.args[1], rotate, rotateSaved)
	case opShift:
		a.move(t.args[1], shift, shiftSaved)
	default:
		a.combine(t, mask+opcode(t.op-opMask))
	}
}

// move rotates or shifts w.
func (a *Assembler) move(places *node, byConstant, byValue opcode) {
	if k, v, ok := places.intOperand(); ok && v == 0 && k >= 0 && k <= word.Bits {
		a.emit(instruction{op: byConstant, k: k})
		return
	}
	a.save(saveWord, func(place int32) {
		a.asInt(places)
		a.emit(instruction{op: byValue, a: place})
	})
}

// combine joins w with the second operand of a $mask$, $union$ or $diff$.
func (a *Assembler) combine(t *node, op opcode) {
	switch second := t.args[1]; {
	case second.op == opConstant && !second.float:
		a.emit(instruction{op: op, k: int64(second.bits)})
	case second.studentNumber() != 0:
		a.emit(instruction{op: op, v: second.studentNumber()})
	default:
		a.save(saveWord, func(place int32) {
			a.bitOperand(t, 1)
			a.emit(instruction{op: op, from: fromSaved, a: place})
		})
	}
}
