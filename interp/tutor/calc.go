package tutor

import (
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Calculations and assignments.

func calcFamily() family {
	return family{commands: map[string]command{
		"calc":    {compile: compileCalc},
		"calcc":   {compile: compileCalcc},
		"calcs":   {compile: compileCalcs},
		"add1":    {compile: compileAdd(1)},
		"sub1":    {compile: compileAdd(-1)},
		"set":     {compile: compileSet},
		"iferror": {compile: compileIferror},
	}}
}

type calcState struct {
	formok, opcnt, varcnt int
	computed              computed
	permutation           permutation
}

func integer(n int) word.Word { return word.FromInt(int64(n)) }

func compileCalc(c *compiler, t tag) op {
	c.calculations(t)
	return nil
}

// calculations emits a statement for each line of a tag, so that a mistake
// costs that line alone.
func (c *compiler) calculations(t tag) {
	for _, line := range t.Lines() {
		line = line.Trim()
		if !line.Blank() && c.full() == nil {
			c.try(func() { c.calcLine(line) })
		}
	}
}

// calcLine compiles a calculation, or a label, -branch- or -doto- that has been
// written among them.
func (c *compiler) calcLine(line tag) {
	first, rest, _ := line.Cut(" ")
	switch name := first.String(); {
	case c.blocks.labels[name] != nil && innerLabel(line) == name:
		c.label(name, rest)
	case !c.steers(line):
		c.emitCalculation(line)
	case name == "branch":
		compileBranch(c, rest)
	default:
		compileDoto(c, rest)
	}
}

// emitCalculation emits an expression that is there for its assignments, and
// notes it for a -doto- that may be able to make a kernel of it.
func (c *compiler) emitCalculation(t tag) {
	e, b := c.calculation(t).Expr, &c.blocks
	if e.Equates() {
		c.warnf(t, "= compares, and the result is not used; to assign, write ⇐ or :=")
	}
	if b.calculated != c.pc() {
		b.calculations = nil
	}
	b.calculations, b.calculated = append(b.calculations, e), c.pc()+1
	run := e.Effect()
	caught := catching(func(s *station) { run(&s.mem) })
	c.emit(regular, t.Pos(), func(s *station) {
		if s.iferror == nil {
			run(&s.mem) // a call shorter
		} else {
			caught(s)
		}
	})
}

// catching lets -iferror- take the faults of a calculation.
func catching(run op) op {
	return func(s *station) {
		if s.iferror == nil {
			run(s)
		} else if expr.Try(func() { run(s) }) != nil {
			s.owe(transferSteps)
			s.goTo(s.iferror, nil)
		}
	}
}

func compileIferror(c *compiler, t tag) op {
	return c.pointer(t, func(s *station) **unit { return &s.iferror })
}

func compileCalcc(c *compiler, t tag) op {
	which := choose(c, c.args(t, 2, many), func(t tag) func(*expr.Memory) {
		if t.Blank() {
			return nil
		}
		return c.calculation(t).Effect()
	})
	return catching(func(s *station) {
		if run := which(s); run != nil {
			run(&s.mem)
		}
	})
}

func compileCalcs(c *compiler, t tag) op {
	items := c.args(t, 2, many)
	left, first, ok := cutAssignment(items[1])
	if !ok {
		c.failf(items[1], "-calcs- is written condition,variable⇐value,value...")
	}
	v := c.variable(left)
	items[1] = first
	which := choose(c, items, func(t tag) func(*expr.Memory) word.Word {
		if t.Blank() {
			return nil
		}
		return v.Receiver(c.expr(t).Expr)
	})
	return catching(func(s *station) {
		if value := which(s); value != nil {
			v.setWord(s, value(&s.mem))
		}
	})
}

func compileAdd(n int64) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		all := each(c.args(t, 1, many), c.variable)
		for _, v := range all {
			c.noteCounter(v)
		}
		return func(s *station) {
			for _, v := range all {
				if v.IsFloat() {
					v.set(s, v.Float(&s.mem)+float64(n))
				} else {
					v.SetInt(&s.mem, v.Int(&s.mem)+n)
				}
			}
		}
	}
}

// compileSet fills the elements of an array, or successive variables.
func compileSet(c *compiler, t tag) op {
	left, right, ok := cutAssignment(t)
	if !ok {
		c.failf(t, "-set- is written array⇐value,value...")
	}
	values := c.args(right, 1, 2*expr.Common.Size())
	if n := len(values) - 1; n > 0 && values[n].Blank() {
		values = values[:n]
	}
	targets, err := c.arrayExpr(left).Successive(len(values))
	c.check(left, err)
	receivers := make([]func(*expr.Memory) word.Word, len(values))
	for i, value := range values {
		if !value.Blank() {
			receivers[i] = targets[i].Receiver(c.expr(value).Expr)
		}
	}
	return func(s *station) {
		for i, value := range receivers {
			if value != nil {
				targets[i].SetWord(&s.mem, value(&s.mem))
			}
		}
	}
}
