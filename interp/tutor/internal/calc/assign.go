package calc

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Calculations and assignments.

func calcCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{
			"calc":    compileCalc,
			"calcc":   compileCalcc,
			"calcs":   compileCalcs,
			"add1":    compileAdd(1),
			"sub1":    compileAdd(-1),
			"set":     compileSet,
			"iferror": compileIferror,
		},
		EnterLesson: enterLesson,
	}
}

func compileCalc(c *compiler.Compiler, t tag) op {
	emitCalculations(c, t)
	return nil
}

// emitCalculations emits a statement for each line of a tag, so that a mistake
// costs that line alone.
func emitCalculations(c *compiler.Compiler, t tag) {
	for _, line := range t.Lines() {
		line = line.Trim()
		if !line.Blank() && c.Full() == nil {
			c.Try(func() { compileCalcLine(c, line) })
		}
	}
}

// compileCalcLine compiles a calculation, or a label, -branch- or -doto- that has been
// written among them.
func compileCalcLine(c *compiler.Compiler, line tag) {
	first, rest, _ := line.Cut(" ")
	switch name := first.String(); {
	case blocksOf(c).labels[name] != nil && innerLabel(line) == name:
		compileLabel(c, name, rest)
	case !steers(c, line):
		emitCalculation(c, line)
	case name == "branch":
		compileBranch(c, rest)
	default:
		compileDoto(c, rest)
	}
}

// emitCalculation emits an expression that is there for its assignments, and
// notes it for a -doto- that may be able to make a kernel of it.
func emitCalculation(c *compiler.Compiler, t tag) {
	e, b := c.Calculation(t).Expr, blocksOf(c)
	if e.Equates() {
		c.Warnf(t, "= compares, and the result is not used; to assign, write ⇐ or :=")
	}
	if b.calculated != c.PC() {
		b.calculations = nil
	}
	b.calculations, b.calculated = append(b.calculations, e), c.PC()+1
	run := e.Effect()
	caught := catching(func(m *machine.Machine) { run(&m.Mem) })
	c.Emit(machine.Regular, t.Pos(), func(m *machine.Machine) {
		if m.IfError == nil {
			run(&m.Mem) // a call shorter
		} else {
			caught(m)
		}
	})
}

// catching lets -iferror- take the faults of a calculation.
func catching(run op) op {
	return func(m *machine.Machine) {
		if m.IfError == nil {
			run(m)
		} else if expr.Try(func() { run(m) }) != nil {
			m.Owe(machine.TransferSteps)
			m.GoTo(m.IfError, nil)
		}
	}
}

func compileIferror(c *compiler.Compiler, t tag) op {
	return c.Pointer(t, func(m *machine.Machine) **machine.Unit { return &m.IfError })
}

func compileCalcc(c *compiler.Compiler, t tag) op {
	which := compiler.Choose(c, c.Args(t, 2, machine.Many), func(t tag) func(*expr.Memory) {
		if t.Blank() {
			return nil
		}
		return c.Calculation(t).Effect()
	})
	return catching(func(m *machine.Machine) {
		if run := which(m); run != nil {
			run(&m.Mem)
		}
	})
}

func compileCalcs(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, machine.Many)
	left, first, ok := compiler.CutAssignment(items[1])
	if !ok {
		c.Failf(items[1], "-calcs- is written condition,variable⇐value,value...")
	}
	v := c.Variable(left)
	items[1] = first
	which := compiler.Choose(c, items, func(t tag) func(*expr.Memory) word.Word {
		if t.Blank() {
			return nil
		}
		return v.Receiver(c.Expr(t).Expr)
	})
	return catching(func(m *machine.Machine) {
		if value := which(m); value != nil {
			v.SetWord(m, value(&m.Mem))
		}
	})
}

func compileAdd(n int64) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		all := compiler.Each(c.Args(t, 1, machine.Many), c.Variable)
		for _, v := range all {
			c.NoteCounter(v)
		}
		return func(m *machine.Machine) {
			for _, v := range all {
				if v.IsFloat() {
					v.SetFloat(m, v.Get().Float(m)+float64(n))
				} else {
					v.Variable.SetInt(&m.Mem, v.Get().Int64(m)+n)
				}
			}
		}
	}
}

// compileSet fills the elements of an array, or successive variables.
func compileSet(c *compiler.Compiler, t tag) op {
	left, right, ok := compiler.CutAssignment(t)
	if !ok {
		c.Failf(t, "-set- is written array⇐value,value...")
	}
	values := c.Args(right, 1, 2*expr.Common.Size())
	if n := len(values) - 1; n > 0 && values[n].Blank() {
		values = values[:n]
	}
	targets, err := c.ArrayExpr(left).Successive(len(values))
	c.Check(left, err)
	receivers := make([]func(*expr.Memory) word.Word, len(values))
	for i, value := range values {
		if !value.Blank() {
			receivers[i] = targets[i].Receiver(c.Expr(value).Expr)
		}
	}
	return func(m *machine.Machine) {
		for i, value := range receivers {
			if value != nil {
				targets[i].SetWord(&m.Mem, value(&m.Mem))
			}
		}
	}
}
