package calc

import (
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// -doto-, the loop within a unit.

type doto struct {
	label        *label
	loop         expr.Loop
	pos          interp.Pos
	parts        int
	body, repeat int
}

func compileDoto(c *compiler.Compiler, t tag) op {
	t, rest := thenCalculations(c, t)
	defer emitCalculations(c, rest)
	items := c.Args(t, 3, 4)
	d := &doto{label: namedLabel(c, items[0]), loop: c.Loop(items[1:]), pos: c.Statement.Pos, body: c.PC() + 1}
	if d.label.placed {
		c.Failf(items[0], "the label of a -doto- must come after it")
	}
	if err := c.Scope.Limits.CheckNesting(len(blocksOf(c).dotos) + 1); err != nil {
		c.FailAt(d.pos, "%v", err)
	}
	d.parts = c.Parts/2 + compiler.PartsPerStep
	blocksOf(c).dotos, d.label.dotos = append(blocksOf(c).dotos, d), append(d.label.dotos, d)
	c.EmitCode(machine.Regular, d.pos, func(a *expr.Assembler) { a.StartLoop(d.loop, d.repeat+1) })
	return nil
}

// emitRepeat emits the statement that takes a -doto- round again.
func emitRepeat(c *compiler.Compiler, d *doto) {
	d.repeat = c.PC()
	c.Parts, c.Emitted = d.parts, 1
	batch := batchOf(c, d)
	if batch == nil {
		c.EmitCode(machine.Regular, d.pos, func(a *expr.Assembler) { a.RepeatLoop(d.loop, d.body) })
		return
	}
	c.Bytes += int64(batch.Size()) * compiler.PartBytes
	c.EmitCode(machine.Regular, d.pos, func(a *expr.Assembler) { a.RepeatBatch(batch, d.body) })
}

// batchOf returns a loop as one that is charged by the pass, if its body is
// nothing but calculations of the right kind.
func batchOf(c *compiler.Compiler, d *doto) *expr.Batch {
	b, n := blocksOf(c), d.repeat-d.body
	if n == 0 || b.calculated != d.repeat || n > len(b.calculations) {
		return nil
	}
	return expr.NewBatch(d.loop, b.calculations[len(b.calculations)-n:])
}
