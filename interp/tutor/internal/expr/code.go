package expr

import "github.com/carrel/carrel/interp/tutor/internal/word"

// The instruction set.
//
// The evaluator has three registers, one for each way of holding a value: n is
// an integer, x is a floating-point number, and w is the 60 bits of a word.
// Every type is known when code is made, so nothing is tested as it runs.
//
// An instruction does up to four things, in this order:
//
//  1. If it begins a statement, it charges for that statement.
//  2. It may load a student variable into w and n.
//  3. It does its operation.
//  4. It may store n in a student variable.
//
// So "count⇐count+1" is one instruction, and so is "if j≤8000". Choosing the
// next instruction is the dearest part of any, which is why they are wide.

type opcode uint8

const (
	nothing opcode = iota

	// Moving values between the registers, and to and from the saved values.
	constant // w and n from the word k
	constantFloat
	toFloat
	toInt // rounds
	packInt
	packFloat // and stores w in the student variable v, if there is one
	unpackInt
	unpackFloat
	saveInt
	saveFloat
	saveWord
	restoreWord

	// Variables. A load sets both w and n, and a store takes w and changes no register.
	loadFloat // x from the student variable v
	loadWord
	loadFloatWord // sets w and x
	storeWord
	loadField
	storeField
	loadSegment
	storeSegment

	// Integers: n, and the operand k plus the student variable v.
	add
	subtract
	multiply // and then adds b
	remainder
	quotient
	halve // divides by two to the power b, and rounds
	negate
	isEqual
	isLess
	isNot
	invert

	// Integers: a saved value, and n.
	addSaved
	subtractSaved
	multiplySaved
	orderSaved // -1, 0 or 1
	andSaved
	orSaved

	// Floating-point numbers: x, and the operand that "from" names.
	// Those up to notBelow first load x from the student variable b, if there is one.
	addFloat
	subtractFloat
	multiplyFloat
	divideFloat
	orderFloat // n is -1, 0 or 1, within the tolerances
	notAbove   // n is true or false, for a loop that counts up
	notBelow
	negateFloat
	square

	// Bits: w, and the operand that "from" names. Each sets both w and n.
	mask
	union
	diff
	complement
	rotate // by k
	shift

	// Jumps to the instruction a. The tests are of n and an integer operand.
	jump
	jumpEqual
	jumpUnequal
	jumpLess
	jumpAtLeast
	jumpClear // tests the bits of w that are set in k
	jumpSet
	choose // skips from 0 to k+1 of the jumps that follow, as n is from -1 to k

	// Units.
	setArgs
	attach
	detach

	// Batches: see batch.go.
	checkInt
	checkCopy
	morePasses

	// The rest are always left to [Code.slowly].
	leave // for a statement that is not code, or at the end of an expression
	readSystem
	callInt
	callFloat
	checkBounds
	checkSegment
	loadAnySegment // whose first variable is worked out
	storeAnySegment
	countBits
	maskLeft
	rotateSaved
	shiftSaved
	packFraction
	inRange
	newLocals
	beginBatch
	checkFloatCopy
)

// A source says where an instruction finds its second value.
type source uint8

const (
	// fromOperand is k and the student variable v: their sum as integers, their
	// union as bits, and k alone as a floating-point number.
	fromOperand source = iota
	// fromFloatVariable is the student variable v. An index is k plus that, rounded.
	fromFloatVariable
	// fromSaved makes the saved value a the first of the two, and the register the second.
	fromSaved
	// fromRegister makes an index k plus n.
	fromRegister
)

type instruction struct {
	op          opcode
	load, store uint8 // the numbers of student variables, or 0 for none
	v           uint8
	from        source
	bank        Bank
	width       uint8 // of a field, in bits
	skip        uint8 // the bits to its left or, for a segment, the fields in a word
	steps       int32 // what is charged, if it begins a statement
	at          int32 // its statement
	k           int64
	// a is where a jump goes, or a saved value's place. For a variable, the
	// index from 0 must be one of the b from a on, or the slow way is taken.
	a, b int32

	// These are set by [Code.link]. Following a pointer is much cheaper than indexing the code.
	place    int32
	next, to *instruction // what follows it, and where it jumps
}

// jumps reports whether an instruction's "a" is the place of another.
func (in *instruction) jumps() bool {
	return in.op >= jump && in.op <= jumpSet || in.op == attach || in.op == morePasses
}

// A remark is what a few instructions need besides, when they are done slowly.
type remark struct {
	*detail
	results []*Variable // of an attach
	batch   *Batch
	batched bool // it is in a pass that has been paid for: see batch.go
}

// Code is a sequence of instructions. It holds no student's state.
type Code struct {
	instructions []instruction
	remarks      []*remark // for each instruction, and nil for most
	entries      []int32   // the first instruction of each statement
	saved        int       // the most values that are saved at once
}

// registers are the state of the evaluator.
type registers struct {
	ip int // the instruction
	n  int64
	x  float64
	w  word.Word

	batch  *Batch
	passes int // that are left of the batch, the present one included
}
