package expr

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// What a counting loop of plain arithmetic is charged.
//
// Such a loop costs the modelled processor less than its statements would one
// by one, as though its variables were kept in registers. So as many passes as
// the time slice has room for are paid for at once, as a batch. They run on the
// same instructions as any other code.
//
// A batch ends early at a calculation that meets with anything out of the
// ordinary. That calculation and the rest of its pass are charged as usual.

// PartsPerStep is how many parts of an expression make one step of a lesson's work.
const PartsPerStep = 3

// batchSteps is what it costs to begin a batch.
const batchSteps = 10

// A Batch is a loop that is charged by the pass.
type Batch struct {
	loop    Loop
	last    *Expr
	body    []*Expr
	size    int
	scalars []*scalar        // the first is the loop's index
	windows map[*node]window // for each variable whose place is worked out
}

// Size returns the cost of one pass, on the scale of [Expr.Size].
func (b *Batch) Size() int { return b.size }

func (b *Batch) steps() int { return 1 + b.size/PartsPerStep }

// window returns where a variable must lie for the batch to go on. The batch may be nil.
func (b *Batch) window(v *node) (window, bool) {
	if b == nil {
		return window{}, false
	}
	w, ok := b.windows[v]
	return w, ok
}

// begin pays for as many passes as there are credit and room for, and returns how many.
func (b *Batch) begin(m *Memory, ctl *Control) (passes int) {
	most := ctl.Credit / b.steps()
	if most <= 0 {
		return 0
	}
	if index, ok := b.ordinaryIndex(m); ok {
		_ = Try(func() { // the loop's own test will meet any fault again
			if left := (b.last.Float(m) - index) / b.loop.step.floatValue(); left >= 1 {
				passes = int(min(left, float64(most)))
			}
		})
	}
	ctl.Credit -= batchSteps + passes*b.steps()
	return passes
}

// ordinaryIndex returns the loop's index, if that is a whole number of ordinary
// size and no variable of the loop holds anything odd.
func (b *Batch) ordinaryIndex(m *Memory) (float64, bool) {
	const largest = 1 << 40
	for _, s := range b.scalars {
		if bank := m.Banks[s.bank]; s.index >= len(bank) || !ordinary(bank[s.index], s.float) {
			return 0, false
		}
	}
	s := b.scalars[0]
	w := m.Banks[s.bank][s.index]
	index := float64(w.Int())
	if s.float {
		index = w.Float()
	}
	return index, math.Abs(index) < largest && index == math.Trunc(index)
}

// ordinary reports whether a word is the same after being unpacked and packed.
func ordinary(w word.Word, float bool) bool {
	if !float {
		return w != word.Ones
	}
	x := w.Float()
	return x-x == 0 && word.FromFloat(x) == w
}

// RepeatBatch is [Assembler.RepeatLoop] for a loop that is charged by the pass.
// Its body begins at a statement, and has one for each calculation.
func (a *Assembler) RepeatBatch(b *Batch, body int) {
	none, at := a.emitWith(instruction{op: beginBatch}, remark{batch: b}), a.at
	pass := a.settle()
	a.advance(b.loop.index, intConstant(int64(b.loop.step.floatValue())))
	a.settle()
	a.batch = b
	for i, e := range b.body {
		a.at = int32(body + i)
		a.assignInBatch(e.root.args[0], e.root.args[1])
		a.settle()
	}
	a.batch, a.at = nil, at
	a.emit(instruction{op: morePasses, a: int32(pass)})
	a.land(none)
	a.RepeatLoop(b.loop, body)
}

// assignInBatch is assign, but it also checks that the value is an ordinary one.
func (a *Assembler) assignInBatch(target, value *node) {
	_, fixed := value.fixed()
	copied := value.op == opVariable && !fixed && value.float == target.float
	if target.float {
		a.asFloat(value)
		if copied {
			a.do(checkFloatCopy)
		}
		a.do(packFloat)
		a.put(target)
		return
	}
	a.asInt(value)
	if copied {
		a.do(checkCopy)
	}
	a.do(checkInt)
	if v := target.studentNumber(); v != 0 {
		a.store(v)
		return
	}
	a.do(packInt)
	a.put(target)
}

// slowlyInBatch is [Code.slowly] within a batch. Unless the instruction goes
// well, it gives back what was paid for later passes, and goes to the
// calculation's own statement. No calculation has changed anything by then.
func (c *Code) slowlyInBatch(m *Memory, ctl *Control, r *registers) {
	in := &c.instructions[r.ip]
	switch {
	case in.op == checkFloatCopy && ordinary(r.w, true):
		r.ip++
	case (in.op == callInt || in.op == callFloat) && Try(func() { c.slowly(m, ctl, r) }) == nil:
	default:
		ctl.Credit += (r.passes - 1) * r.batch.steps()
		r.ip = int(c.entries[in.at])
	}
}
