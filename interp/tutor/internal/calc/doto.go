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
	loop         machine.Loop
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
	c.Emit(machine.Regular, d.pos, func(m *machine.Machine) {
		if !d.loop.Start(m) {
			m.PC = d.repeat + 1
		}
	})
	return nil
}

// emitRepeat emits the statement that takes a -doto- round again.
func emitRepeat(c *compiler.Compiler, d *doto) {
	next, body, b := d.loop.Next, d.body, blocksOf(c)
	d.repeat, c.Parts, c.Emitted = c.PC(), d.parts, 1
	run := func(m *machine.Machine) {
		if next(m) {
			m.PC = body
		}
	}
	if n := d.repeat - body; n > 0 && b.calculated == d.repeat && n <= len(b.calculations) {
		if k := c.Scope.NewKernel(d.loop.Loop, b.calculations[len(b.calculations)-n:]); k != nil {
			run = kernelLoop(c, d, k, run)
		}
	}
	c.Emit(machine.Regular, d.pos, run)
}

// kernelLoop repeats a body of nothing but calculations for the rest of the
// time slice, without going back to the machine between statements.
func kernelLoop(c *compiler.Compiler, d *doto, k *expr.Kernel, plain op) op {
	const entrySteps = 10
	body, steps := d.body, 1+k.Size()/compiler.PartsPerStep
	c.Bytes += int64(k.Size()) * compiler.PartBytes
	return func(m *machine.Machine) {
		if most := m.Credit / steps; most > 0 {
			passes, rest := k.Run(&m.Mem, most)
			m.Owe(entrySteps + passes*steps)
			if rest >= 0 {
				m.PC = body + rest
				return
			}
		}
		plain(m)
	}
}
