package expr

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// quickly runs instructions until the credit is too little for a statement,
// which it reports, or until one needs [Code.slowly]. That one has been charged
// for and has made its load. It returns the credit that is left.
//
// It is one long function that calls no other, once the small ones are inlined.
// A single call would have Go keep the registers in memory, and halve its speed.
// So whatever is rare, and every fault, is left to slowly.
func (c *Code) quickly(m *Memory, ctl *Control, r *registers, credit int) (left int, spent bool) {
	in, student := &c.instructions[r.ip], m.student
	n, x, w := r.n, r.x, r.w
	_ = student[0] // so that it is not checked again
run:
	for {
		if credit < int(in.steps) {
			r.ip = int(in.place)
			return credit, true
		}
		credit -= int(in.steps)
		if in.op == jump { // so common, and so little work, that it is spared the switch
			in = in.to
			continue
		}
		if in.load != 0 {
			w = student[in.load]
			n = w.Int()
		}
		switch in.op {
		case nothing:
		case constant:
			w = word.Word(in.k)
			n = w.Int()
		case constantFloat:
			x = math.Float64frombits(uint64(in.k))
		case toFloat:
			x = float64(n)
		case toInt:
			if !(math.Abs(x) < exactIntegers) {
				break run
			}
			n = nearest(x)
		case packInt:
			w = word.FromInt(n)
		case packFloat:
			if !word.Ordinary(x) {
				break run
			}
			w = word.FromFloat(x)
			if in.v != 0 {
				student[in.v] = w
			}
		case unpackInt:
			n = w.Int()
		case unpackFloat:
			x = w.Float()
		case saveInt:
			m.saved[in.a] = uint64(n)
		case saveFloat:
			m.saved[in.a] = math.Float64bits(x)
		case saveWord:
			m.saved[in.a] = uint64(w)
		case restoreWord:
			w = word.Word(m.saved[in.a])

		case loadFloat:
			x = student[in.v].Float()
		case loadWord, loadFloatWord, storeWord, loadField, storeField:
			i, bank := in.index(student, n), m.Banks[in.bank&3]
			if in.from == fromFloatVariable {
				index := student[in.v].Float()
				if !(math.Abs(index) < exactIntegers) {
					break run
				}
				i = in.k + nearest(index)
			}
			if uint64(i-int64(in.a)) >= uint64(in.b) || uint64(i) >= uint64(len(bank)) {
				break run
			}
			switch in.op {
			case loadWord:
				w = bank[i]
				n = w.Int()
			case loadFloatWord:
				w = bank[i]
				x = w.Float()
			case storeWord:
				bank[i] = w
			case loadField:
				n = in.field().Get(bank[i])
			default:
				bank[i] = in.field().Put(bank[i], w)
			}
		case loadSegment, storeSegment:
			i, bank := uint64(in.index(student, n)), m.Banks[in.bank&3]
			words := i * uint64(in.b) >> reciprocalBits
			at := words + uint64(in.a)
			if i >= mostSegments || at >= uint64(len(bank)) {
				break run
			}
			field := in.field()
			field.Skip = int(i-words*uint64(in.skip)) * field.Width
			if in.op == loadSegment {
				n = field.Get(bank[at])
			} else {
				bank[at] = field.Put(bank[at], w)
			}

		case add:
			n += in.operand(student)
		case subtract:
			n -= in.operand(student)
		case multiply:
			by := in.operand(student)
			if !bothSmall(n, by) && !productFits(n, by) {
				break run
			}
			n = n*by + int64(in.b)
		case remainder, quotient:
			by := in.operand(student)
			switch {
			case by == 0:
				break run
			case in.op == remainder:
				n %= by
			default:
				n /= by
			}
		case halve:
			if uint64(n) >= exactIntegers/2 {
				break run
			}
			n = (n + in.k) >> (in.b & 63)
		case negate:
			n = -n
		case isEqual:
			n = truth(n == in.operand(student))
		case isLess:
			n = truth(n < in.operand(student))
		case isNot:
			n = truth(n >= 0)
		case invert:
			n = ^n

		case addSaved:
			n += int64(m.saved[in.a])
		case subtractSaved:
			n = int64(m.saved[in.a]) - n
		case multiplySaved:
			by := int64(m.saved[in.a])
			if !bothSmall(n, by) && !productFits(n, by) {
				break run
			}
			n *= by
		case orderSaved:
			first := int64(m.saved[in.a])
			n = truth(first < n) - truth(first > n)
		case andSaved:
			n = int64(m.saved[in.a]) & n >> 63
		case orSaved:
			n = (int64(m.saved[in.a]) | n) >> 63

		case addFloat, subtractFloat, multiplyFloat, divideFloat, orderFloat, notAbove, notBelow:
			if in.b != 0 {
				x = student[uint8(in.b)].Float()
			}
			y := math.Float64frombits(uint64(in.k))
			switch in.from {
			case fromFloatVariable:
				y = student[in.v].Float()
			case fromSaved:
				x, y = math.Float64frombits(m.saved[in.a]), x
			}
			switch in.op {
			case addFloat:
				x += y
			case subtractFloat:
				x -= y
			case multiplyFloat:
				x = float64(x * y) // the conversion stops Go fusing it with a sum, as some machines would
			case divideFloat:
				if y == 0 {
					break run
				}
				x /= y
			case orderFloat:
				n = order(x, y, Equal(x, y))
			case notAbove:
				n = truth(x <= y || Equal(x, y))
			default:
				n = truth(x >= y || Equal(x, y))
			}
		case negateFloat:
			x = 0 - x
		case square:
			x = float64(x * x)

		case mask:
			w &= in.bits(m, student)
			n = w.Int()
		case union:
			w |= in.bits(m, student)
			n = w.Int()
		case diff:
			w ^= in.bits(m, student)
			n = w.Int()
		case complement:
			w = w.Not()
			n = w.Int()
		case rotate:
			w = w.RotateLeft(uint8(in.k))
			n = w.Int()
		case shift:
			w = w.ShiftRight(uint8(in.k))
			n = w.Int()

		case jumpClear:
			in = in.branch(w&word.Word(in.k) == 0)
			continue
		case jumpSet:
			in = in.branch(w&word.Word(in.k) != 0)
			continue
		case jumpEqual:
			in = in.branch(n == in.operand(student))
			continue
		case jumpUnequal:
			in = in.branch(n != in.operand(student))
			continue
		case jumpLess:
			in = in.branch(n < in.operand(student))
			continue
		case jumpAtLeast:
			in = in.branch(n >= in.operand(student))
			continue
		case choose:
			in = c.instructions[int(in.place)+2+int(min(max(n, -1), in.k))].to
			continue

		case setArgs:
			ctl.Args = int(in.k)
		case attach:
			top, depth := len(ctl.Stack), ctl.depth()+1
			if top == cap(ctl.Stack) || depth > mostLevels || top >= mostFrames {
				break run
			}
			ctl.Args = int(in.k)
			ctl.Stack = ctl.Stack[:top+1]
			f := &ctl.Stack[top]
			f.Back, f.depth = int(in.at)+1, depth
			f.locals, f.call = m.Banks[Local], c.remarks[in.place]
			m.Banks[Local] = nil
			in = in.to
			continue
		case detach:
			if len(ctl.Stack) == 0 {
				break run
			}
			in = &c.instructions[c.entries[ctl.Pop(m)]]
			continue

		case checkInt:
			if uint64(n+word.MaxInt) > 2*word.MaxInt {
				break run
			}
		case checkCopy:
			if w == word.Ones {
				break run
			}
		case morePasses:
			r.passes--
			if r.passes > 0 {
				in = in.to
				continue
			}
		default:
			break run
		}
		if in.store != 0 {
			student[in.store] = word.FromInt(n)
		}
		in = in.next
	}
	r.ip, r.n, r.x, r.w = int(in.place), n, x, w
	return credit, false
}

// branch returns the instruction to run after a test, which has nothing to store.
func (in *instruction) branch(taken bool) *instruction {
	if taken {
		return in.to
	}
	return in.next
}

// operand returns the integer operand.
func (in *instruction) operand(student *studentWords) int64 {
	if in.v == 0 {
		return in.k
	}
	return in.k + student[in.v].Int()
}

// bits returns the operand of a bit operation. There is no variable 0, and its word is always zero.
func (in *instruction) bits(m *Memory, student *studentWords) word.Word {
	if in.from == fromSaved {
		return word.Word(m.saved[in.a])
	}
	return word.Word(in.k) | student[in.v]
}

// index returns the place from 0 of a variable, or of a segment among its fellows.
// An index in a floating-point variable is left to the caller, as rounding it may fail.
func (in *instruction) index(student *studentWords, n int64) int64 {
	if in.from == fromRegister {
		return in.k + n
	}
	return in.k + student[in.v].Int()
}

// signedField is added to the width of a field that holds a signed number.
const signedField = 64

func (in *instruction) field() word.Field {
	return word.Field{Skip: int(in.skip), Width: int(in.width % signedField), Signed: in.width >= signedField}
}

// A segment's index is divided by multiplying it by a reciprocal of so many
// bits, which is exact for more segments than any bank holds.
const (
	reciprocalBits = 30
	mostSegments   = 1 << 20
)

func order(x, y float64, equal bool) int64 {
	switch {
	case equal:
		return 0
	case x < y:
		return -1
	}
	return 1
}
