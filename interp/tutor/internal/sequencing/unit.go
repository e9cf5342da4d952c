package sequencing

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Units, and the commands that attach one to another or move between them.

func unitCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{
			"unit":   compiler.CompileUnit,
			"unitop": compiler.CompileUnit,
			"entry":  compiler.CompileEntry,
			"do":     compileAttach(machine.Regular),
			"join":   compileAttach(machine.Universal),
			"goto":   compileGoto,
			"jump":   compileJump,
			"exit":   compileExit,
			"use":    func(*compiler.Compiler, tag) op { return nil }, // only one that failed is left by now
			"return": compileReturn,
		},
		Variables: compiler.IntVariables{"args": func(m *machine.Machine) int { return m.Args }},
	}
}

func compileJump(c *compiler.Compiler, t tag) op {
	which := compiler.Choose(c, c.Args(t, 1, machine.Many), c.Target)
	return func(m *machine.Machine) {
		if to := which(m); to != nil && to.Unit == nil {
			m.Undo()
		} else if to != nil {
			arguments := m.Evaluate(to.Arguments, nil)
			m.Args = machine.Passed(arguments)
			panic(&machine.Transfer{To: to.Unit, Arguments: arguments})
		}
	}
}

// compileExit goes up so many levels, or all of them for a blank or negative tag.
func compileExit(c *compiler.Compiler, t tag) op {
	levels := c.Exprs(t, 0, 1)
	return func(m *machine.Machine) {
		n := -1
		if len(levels) > 0 {
			n = levels[0].Int(m)
		}
		for ; n != 0 && len(m.Stack) > 0; n-- {
			m.Undo()
		}
	}
}

// compileReturn ends a unit, and hands values to the variables that follow the
// semicolon in "do unit(arguments;results)".
func compileReturn(c *compiler.Compiler, t tag) op {
	list := c.Arguments(t)
	return func(m *machine.Machine) {
		var few [4]machine.Argument
		var results []*expr.Variable
		values := m.Evaluate(list, few[:0])
		if n := len(m.Stack); n > 0 {
			results = m.Stack[n-1].Results()
		}
		m.Undo()
		m.Args = machine.Passed(values)
		m.Assign(results, values)
	}
}
