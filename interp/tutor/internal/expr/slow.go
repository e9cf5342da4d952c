package expr

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Ended is what [Code.Run] returns when a unit ends that nothing had attached.
const Ended = -1

// Run runs a statement that has been charged for, and then those that it leads
// to, charging the credit for each. It returns the first that it does not run:
// one that is not code, or that there is too little credit for. If alone is set,
// that is the very next. It may panic with a [*Fault].
func (c *Code) Run(m *Memory, ctl *Control, statement int, alone bool) (next int) {
	c.prepare(m)
	r := registers{ip: int(c.entries[statement])}
	paid := int(c.instructions[r.ip].steps)
	for {
		// What is held back is a debt, or else all the credit.
		held := min(ctl.Credit, 0)
		if alone {
			held = ctl.Credit
		}
		left, spent := c.quickly(m, ctl, &r, ctl.Credit-held+paid)
		ctl.Credit, paid = held+left, 0
		in := &c.instructions[r.ip]
		if spent || in.op == leave {
			return int(in.at)
		}
		ctl.At = int(in.at)
		switch note := c.remarks[r.ip]; {
		case in.op == detach:
			return Ended
		case note != nil && note.batched:
			c.slowlyInBatch(m, ctl, &r)
		default:
			c.slowly(m, ctl, &r)
		}
	}
}

// evaluate runs the code of one expression, which has no statements.
func (c *Code) evaluate(m *Memory, r *registers) {
	c.prepare(m)
	for {
		c.quickly(m, nil, r, 0)
		if c.instructions[r.ip].op == leave {
			return
		}
		c.slowly(m, nil, r)
	}
}

func (c *Code) prepare(m *Memory) {
	if m.student == nil {
		m.Words(Student, 0, 0)
	}
	if len(m.saved) < c.saved {
		m.saved = make([]uint64, c.saved)
	}
}

// slowly does the operation of one instruction, and its store.
func (c *Code) slowly(m *Memory, ctl *Control, r *registers) {
	in, note := &c.instructions[r.ip], c.remarks[r.ip]
	r.ip++
	switch in.op {
	case loadWord, loadFloatWord, storeWord, loadField, storeField,
		loadSegment, storeSegment, loadAnySegment, storeAnySegment:
		r.access(m, in, note)
	case attach:
		ctl.Args = int(in.k)
		ctl.push(m, int(in.at)+1, 1, note)
		r.ip = int(in.a)
	case newLocals:
		if in.b == 0 || m.Banks[Local] == nil {
			ctl.NewLocals(m, int(in.k))
		}
	case beginBatch:
		r.batch, r.passes = note.batch, note.batch.begin(m, ctl)
		if r.passes == 0 {
			r.ip = int(in.a)
		}
	case readSystem:
		if note.system.Float != nil {
			r.x = note.system.Float(m.Host)
		} else {
			r.n = note.system.Int(m.Host)
		}
	default:
		r.calculate(m, in, note)
	}
	if in.store != 0 {
		m.student[in.store] = word.FromInt(r.n)
	}
}

// calculate does the arithmetic that is rare, or that has met with a fault.
func (r *registers) calculate(m *Memory, in *instruction, note *remark) {
	switch in.op {
	case toInt:
		r.n = round(r.x)
	case packFloat:
		r.w = word.FromFloat(finite(r.x))
		if in.v != 0 {
			m.student[in.v] = r.w
		}
	case multiply, multiplySaved:
		tooLarge()
	case remainder, quotient:
		divisionByZero(0)
	case divideFloat:
		divisionByZero(r.x)
	case halve:
		r.n = round(float64(r.n) / float64(int64(1)<<in.b))
	case callInt:
		if in.from == fromSaved {
			r.n = note.function.ints(int64(m.saved[in.a]), r.n)
		} else {
			r.n = note.function.ints(r.n, 0)
		}
	case callFloat:
		if in.from == fromSaved {
			r.x = note.function.apply(math.Float64frombits(m.saved[in.a]), r.x)
		} else {
			r.x = note.function.apply(r.x, 0)
		}
	case checkBounds:
		note.checkBounds(r.n)
	case checkSegment:
		note.checkSegment(r.n)
	case countBits:
		r.n = int64(r.w.Count())
	case maskLeft:
		r.setWord((word.Ones >> max(r.n, 0)).Not())
	case rotateSaved:
		r.setWord(word.Word(m.saved[in.a]).Rotate(r.n))
	case shiftSaved:
		r.setWord(word.Word(m.saved[in.a]).Shift(r.n))
	case packFraction:
		r.w = fractionBits(finite(r.x))
	case inRange:
		index, last := math.Float64frombits(m.saved[in.a]), math.Float64frombits(m.saved[in.a+1])
		if r.x < 0 {
			index, last = last, index
		}
		r.n = truth(index <= last || Equal(index, last))
	}
}

func (r *registers) setWord(w word.Word) { r.w, r.n = w, w.Int() }

// fractionBits returns the bits that a listing's $mask$ takes for a number:
// those of an integer if it is whole, and otherwise its floating-point form.
func fractionBits(x float64) word.Word {
	if whole := math.Round(x); Equal(x, whole) && math.Abs(x) < 1<<(word.Bits-1) {
		return word.FromInt(int64(whole))
	}
	return word.FromFloat(x)
}

// access loads or stores a variable whose bank has yet to be made, or fails to.
func (r *registers) access(m *Memory, in *instruction, note *remark) {
	index, field := in.index(m.student, r.n), in.field()
	if in.from == fromFloatVariable {
		index = in.k + round(m.student[in.v].Float())
	}
	switch in.op {
	case loadSegment, storeSegment:
		note.checkSegment(index + 1)
		index, field = locate(int64(in.a), index, field)
	case loadAnySegment, storeAnySegment:
		index, field = locate(r.n-1, int64(m.saved[in.a])-1, field)
	default:
		if note != nil && note.detail != nil {
			note.checkBounds(index - in.k)
		}
	}
	cell := &m.Words(in.bank, int(max(min(index, math.MaxInt-1), math.MinInt)), 1)[0]
	switch in.op {
	case loadWord:
		r.setWord(*cell)
	case loadFloatWord:
		r.w, r.x = *cell, cell.Float()
	case storeWord:
		*cell = r.w
	case loadField, loadSegment, loadAnySegment:
		r.n = field.Get(*cell)
	default:
		*cell = field.Put(*cell, r.w)
	}
}

// locate returns the variable and the field of a segment. Both indexes count from 0.
func locate(first, segment int64, field word.Field) (int64, word.Field) {
	perWord := int64(word.Bits / field.Width)
	field.Skip = int(segment%perWord) * field.Width
	return first + segment/perWord, field
}

func (d *detail) checkBounds(i int64) {
	if i < d.low || i > d.high {
		faultf("the index %d of %s is not from %d to %d", i, d.name, d.low, d.high)
	}
}

func (d *detail) checkSegment(i int64) {
	if i < 1 {
		faultf("the index %d of %s is less than 1", i, d.name)
	}
}
