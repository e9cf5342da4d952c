package tutor

import (
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
)

// -doto-, the loop within a unit.

type doto struct {
	label        *label
	loop         loop
	pos          interp.Pos
	parts        int
	body, repeat int
}

func compileDoto(c *compiler, t tag) op {
	t, rest := c.thenCalculations(t)
	defer c.calculations(rest)
	items := c.args(t, 3, 4)
	d := &doto{label: c.namedLabel(items[0]), loop: c.loop(items[1:]), pos: c.stmt.Pos, body: c.pc() + 1}
	if d.label.placed {
		c.failf(items[0], "the label of a -doto- must come after it")
	}
	if err := c.scope.Limits.CheckNesting(len(c.blocks.dotos) + 1); err != nil {
		c.failAt(d.pos, "%v", err)
	}
	d.parts = c.parts/2 + partsPerStep
	c.blocks.dotos, d.label.dotos = append(c.blocks.dotos, d), append(d.label.dotos, d)
	c.emit(regular, d.pos, func(s *station) {
		if !d.loop.start(s) {
			s.pc = d.repeat + 1
		}
	})
	return nil
}

// repeat emits the statement that takes a -doto- round again.
func (c *compiler) repeat(d *doto) {
	next, body, b := d.loop.Next, d.body, &c.blocks
	d.repeat, c.parts, c.emitted = c.pc(), d.parts, 1
	run := func(s *station) {
		if next(&s.mem) {
			s.pc = body
		}
	}
	if n := d.repeat - body; n > 0 && b.calculated == d.repeat && n <= len(b.calculations) {
		if k := c.scope.NewKernel(d.loop.Loop, b.calculations[len(b.calculations)-n:]); k != nil {
			run = c.kernelLoop(d, k, run)
		}
	}
	c.emit(regular, d.pos, run)
}

// kernelLoop repeats a body of nothing but calculations for the rest of the
// time slice, without going back to the machine between statements.
func (c *compiler) kernelLoop(d *doto, k *expr.Kernel, plain op) op {
	const entrySteps = 10
	body, steps := d.body, 1+k.Size()/partsPerStep
	c.bytes += int64(k.Size()) * partBytes
	return func(s *station) {
		if most := s.credit / steps; most > 0 {
			passes, rest := k.Run(&s.mem, most)
			s.owe(entrySteps + passes*steps)
			if rest >= 0 {
				s.pc = body + rest
				return
			}
		}
		plain(s)
	}
}
