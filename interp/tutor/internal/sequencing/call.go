package sequencing

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// -do-, -join- and -goto-, which lead to another unit within the same main unit.

// A targets is the tag of one of them, without the loop that it may have.
type targets struct {
	compiler.Choice[*machine.Target]
	from *machine.Unit
}

func compileTargets(c *compiler.Compiler, items []tag) targets {
	return targets{compiler.NewChoice(c, items, c.Target), c.Here()}
}

// emit adds the statement that goes to the chosen unit. For q it assembles quit.
func (ts targets) emit(c *compiler.Compiler, class machine.Class, attach bool, quit expr.Arm) {
	c.Parts += compiler.CommandParts
	c.EmitCode(class, c.Statement.Pos, ts.Code(func(to *machine.Target) expr.Arm {
		switch {
		case to == nil:
			return nil
		case to.Unit == nil:
			return quit
		}
		return func(a *expr.Assembler) { a.Call(ts.call(to, attach)) }
	}))
	if ts.Condition != nil {
		c.ExplainBranch(explainTargets(c.Statement.Command, ts.Text, ts.Items, c.PC()))
	}
}

func (ts targets) call(to *machine.Target, attach bool) expr.Call {
	u := to.Unit
	call := expr.Call{
		Start:      u.Start,
		Parameters: u.Parameters,
		Results:    to.Results,
		Attach:     attach,
		Locals:     u.Owner.Locals,
		Within:     u != u.Owner && u.Owner == ts.from.Owner,
	}
	for _, argument := range to.Arguments {
		call.Arguments = append(call.Arguments, argument.Expr)
	}
	return call
}

// compileAttach compiles -do- and -join-, which differ only in their class.
func compileAttach(class machine.Class) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		items := c.Args(t, 1, machine.Many)
		for i := max(len(items)-3, 1); i < len(items)-1; i++ {
			if compiler.Assigns(items[i]) {
				emitIteration(c, class, compileTargets(c, items[:i]), c.Loop(items[i:]))
				return nil
			}
		}
		compileTargets(c, items).emit(c, class, true, (*expr.Assembler).Return)
		return nil
	}
}

// emitIteration emits an iterative -do- as three statements: start, attach and repeat.
func emitIteration(c *compiler.Compiler, class machine.Class, ts targets, l expr.Loop) {
	body, end, parts := c.PC()+1, c.PC()+3, c.Parts
	c.EmitCode(class, c.Statement.Pos, func(a *expr.Assembler) { a.StartLoop(l, end) })
	c.Parts = parts
	ts.emit(c, class, true, func(a *expr.Assembler) { a.Jump(end) })
	c.EmitCode(class, c.Statement.Pos, func(a *expr.Assembler) { a.RepeatLoop(l, body) })
}

// compileGoto takes a blank tag for q.
func compileGoto(c *compiler.Compiler, t tag) op {
	ts := targets{Choice: compiler.Choice[*machine.Target]{Items: []*machine.Target{{}}}}
	if !t.Blank() {
		ts = compileTargets(c, t.Split(compiler.Separators))
	}
	ts.emit(c, machine.Regular, false, (*expr.Assembler).Return)
	return nil
}
