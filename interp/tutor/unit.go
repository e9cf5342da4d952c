package tutor

import (
	"maps"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Units, and the commands that attach one to another or move between them.

func unitFamily() family {
	return family{
		commands: map[string]command{
			"unit":   {compile: compileUnit},
			"unitop": {compile: compileUnit},
			"entry":  {compile: compileEntry},
			"do":     {compile: compileAttach(regular)},
			"join":   {compile: compileAttach(universal)},
			"goto":   {compile: compileGoto},
			"jump":   {compile: compileJump},
			"exit":   {compile: compileExit},
			"return": {compile: compileReturn},
		},
		variables: map[string]variableFunc{"args": func(s *station) int { return s.args }},
	}
}

func beginsUnit(st source.Statement) bool {
	return isUnit(st) || strings.EqualFold(st.Command, "entry")
}

func isUnit(st source.Statement) bool {
	return strings.EqualFold(st.Command, "unit") || strings.EqualFold(st.Command, "unitop")
}

// heading splits the tag of a -unit- or -entry-.
func heading(t tag) (name, parameters, locals tag) {
	first, locals, _ := t.Cut("\n")
	name, parameters, _ = first.Call()
	return name, parameters, locals
}

// nameUnits makes every unit known, so that a statement may name a later one.
// A unit whose name is not allowed still ends the one before it.
func (c *compiler) nameUnits() {
	p := c.prog
	p.ieu = &unit{name: "ieu", pos: interp.Pos{File: p.lesson.File}}
	p.ieu.owner, p.first = p.ieu, p.ieu
	open := []*unit{p.ieu} // a unit and its entries
	for _, st := range c.rest {
		if !beginsUnit(st) {
			continue
		}
		t, _, _ := heading(st.Tag)
		u := &unit{name: t.String(), pos: st.Pos, owner: open[0], onPage: strings.EqualFold(st.Command, "unitop")}
		switch other := p.byName[u.name]; {
		case u.name == "" || strings.ContainsAny(u.name, " \t,;()"):
			c.errorAt(t.Pos(), "a unit needs a name of one word, with any arguments in brackets")
		case u.name == "q" || u.name == "x":
			c.errorAt(t.Pos(), "a unit cannot be called %s, which has a meaning in lists of units", u.name)
		case other != nil:
			c.errorAt(t.Pos(), "there is already a unit %s, at line %d", clip(u.name), other.pos.Line)
		default:
			p.byName[u.name] = u
		}
		if isUnit(st) {
			for _, before := range open {
				before.following = u
			}
			u.owner, open = u, open[:0]
			if p.first == p.ieu {
				p.first = u
			}
		}
		open = append(open, u)
		c.blocks.units = append(c.blocks.units, u)
	}
}

func compileUnit(c *compiler, t tag) op {
	c.endUnit()
	c.nextUnit(t)
	return nil
}

func compileEntry(c *compiler, t tag) op {
	c.endLabels()
	c.nextUnit(t)
	return nil
}

func (c *compiler) nextUnit(t tag) {
	c.unit, c.blocks.units = c.blocks.units[0], c.blocks.units[1:]
	c.startUnit()
	_, parameters, locals := heading(t)
	c.declareLocals(locals)
	c.unit.parameters = each(parameters.Split(",;"), c.variable)
}

func (c *compiler) startUnit() {
	c.here().start, c.emitted = c.pc(), 0
	c.findLabels()
}

func (c *compiler) endUnit() {
	c.endLabels()
	c.endLocals()
	c.emitted = 1 // so that the step mode does not stop for it
	c.emit(universal, c.here().pos, (*station).undo)
}

// A target is a unit named in a tag, with what is passed to it and returned by
// it. Its unit is nil for q.
type target struct {
	unit      *unit
	arguments []number // an omitted one has no Expr
	results   []variable
}

// An argument is a value on its way to a variable.
type argument struct {
	bits         word.Word
	float, given bool
}

// namedUnit returns the unit that a tag names.
func (c *compiler) namedUnit(t tag) *unit {
	name := t.Trim().String()
	u := c.prog.byName[name]
	if u == nil {
		c.failf(t, "there is no unit %s%s", clip(name), c.hint(name, maps.Keys(c.prog.byName)))
	}
	return u
}

// target compiles one item of a list of units. It returns nil for x, and for a
// unit that is missing: unfinished lessons list units that were yet to be
// written beside those that were.
func (c *compiler) target(t tag) *target {
	name, inside, _ := t.Call()
	switch name.String() {
	case "x", "":
		return nil
	case "q":
		return &target{}
	}
	to := &target{}
	if !c.try(func() { to.unit = c.namedUnit(name) }) {
		return nil
	}
	if i := inside.Index(";"); i >= 0 {
		inside, to.results = inside.Slice(0, i), each(inside.From(i+1).Split(","), c.variable)
	}
	to.arguments = c.arguments(inside)
	c.later(func() {
		if given, taken := len(to.arguments), len(to.unit.parameters); given > taken {
			c.failf(t, "unit %s takes %d argument(s), not %d", to.unit.name, taken, given)
		}
	})
	return to
}

func (c *compiler) arguments(t tag) []number {
	return each(t.Split(","), func(t tag) number {
		if t.Blank() {
			return number{}
		}
		return c.expr(t)
	})
}

// unitChoice compiles a unit, or a condition and a list of them. A blank tag is q.
func (c *compiler) unitChoice(t tag) func(*station) *target {
	if t.Blank() {
		quit := &target{}
		return func(*station) *target { return quit }
	}
	return conditional(c, t, c.target)
}

// pointer compiles a command that sets or clears a pointer to a unit.
func (c *compiler) pointer(t tag, field func(*station) **unit) op {
	choose := c.unitChoice(t)
	return func(s *station) {
		if to := choose(s); to != nil {
			*field(s) = to.unit
		}
	}
}

// evaluate works out all of a list before any of it is assigned.
func (s *station) evaluate(list []number, into []argument) []argument {
	for _, n := range list {
		if n.Expr == nil {
			into = append(into, argument{})
		} else {
			into = append(into, argument{n.word(s), n.IsFloat(), true})
		}
	}
	return into
}

// passed counts the arguments that were not omitted.
func passed(arguments []argument) (n int) {
	for _, a := range arguments {
		if a.given {
			n++
		}
	}
	return n
}

func (s *station) assign(variables []variable, values []argument) {
	for i, a := range values[:min(len(values), len(variables))] {
		if v := variables[i]; a.given {
			v.setWord(s, v.Convert(a.bits, a.float))
		}
	}
}

// goTo makes a unit the next thing to run, with local variables of its own.
func (s *station) goTo(u *unit, arguments []argument) {
	if n := u.owner.locals; n > 0 && (u == u.owner || s.mem.Banks[expr.Local] == nil || s.prog.places[s.at].unit.owner != u.owner) {
		s.mem.Banks[expr.Local] = make([]word.Word, n)
		s.owe(20 + n/4)
	}
	s.pc = u.start
	s.assign(u.parameters, arguments)
}

// pass goes to a target, with its arguments.
func (s *station) pass(to *target, attach bool) {
	var few [4]argument
	arguments := s.evaluate(to.arguments, few[:0])
	s.args = passed(arguments)
	if attach {
		s.push(1, to.results)
	}
	s.goTo(to.unit, arguments)
}

// mostLevels is how deep -do- and -join- may go.
const mostLevels = 10

func (s *station) push(levels int, results []variable) {
	f := frame{back: s.pc, depth: levels, locals: s.mem.Banks[expr.Local], results: results}
	if n := len(s.stack); n > 0 {
		f.depth += s.stack[n-1].depth
	}
	if f.depth > mostLevels || len(s.stack) >= 3*mostLevels {
		s.failf("-do- and -join- are more than %d levels deep", mostLevels)
	}
	s.stack, s.mem.Banks[expr.Local] = append(s.stack, f), nil
}

// join attaches a unit before the next statement, without using up a level.
func (s *station) join(u *unit) {
	s.push(0, nil)
	s.goTo(u, nil)
}

// undo ends the present unit: it goes back one level, or halts if there is none.
func (s *station) undo() {
	n := len(s.stack) - 1
	if n < 0 {
		s.pc, s.halted = len(s.prog.code)-1, haltEnd // the last statement is the end of a unit
		return
	}
	f := &s.stack[n]
	s.pc, s.mem.Banks[expr.Local], s.stack = f.back, f.locals, s.stack[:n]
}

// compileAttach compiles -do- and -join-, which differ only in their class.
func compileAttach(cl class) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		items := c.args(t, 1, many)
		for i := max(len(items)-3, 1); i < len(items)-1; i++ {
			if assigns(items[i]) {
				c.iterate(cl, choose(c, items[:i], c.target), c.loop(items[i:]))
				return nil
			}
		}
		which := choose(c, items, c.target)
		c.parts += commandParts
		c.emit(cl, c.stmt.Pos, func(s *station) {
			if to := which(s); to != nil && to.unit == nil {
				s.undo()
			} else if to != nil {
				s.pass(to, true)
			}
		})
		return nil
	}
}

// iterate emits an iterative -do- as three statements: start, attach and repeat.
func (c *compiler) iterate(cl class, which func(*station) *target, l loop) {
	body, end, parts := c.pc()+1, c.pc()+3, c.parts
	c.emit(cl, c.stmt.Pos, func(s *station) {
		if !l.start(s) {
			s.pc = end
		}
	})
	c.parts = parts + commandParts
	c.emit(cl, c.stmt.Pos, func(s *station) {
		if to := which(s); to != nil && to.unit == nil {
			s.pc = end
		} else if to != nil {
			s.pass(to, true)
		}
	})
	c.emit(cl, c.stmt.Pos, func(s *station) {
		if l.next(s) {
			s.pc = body
		}
	})
}

func compileGoto(c *compiler, t tag) op {
	which := c.unitChoice(t)
	return func(s *station) {
		if to := which(s); to != nil && to.unit == nil {
			s.undo()
		} else if to != nil {
			s.pass(to, false)
		}
	}
}

func compileJump(c *compiler, t tag) op {
	which := choose(c, c.args(t, 1, many), c.target)
	return func(s *station) {
		if to := which(s); to != nil && to.unit == nil {
			s.undo()
		} else if to != nil {
			arguments := s.evaluate(to.arguments, nil)
			s.args = passed(arguments)
			panic(&transfer{to: to.unit, arguments: arguments})
		}
	}
}

// compileExit goes up so many levels, or all of them for a blank or negative tag.
func compileExit(c *compiler, t tag) op {
	levels := c.exprs(t, 0, 1)
	return func(s *station) {
		n := -1
		if len(levels) > 0 {
			n = levels[0].int(s)
		}
		for ; n != 0 && len(s.stack) > 0; n-- {
			s.undo()
		}
	}
}

// compileReturn ends a unit, and hands values to the variables that follow the
// semicolon in "do unit(arguments;results)".
func compileReturn(c *compiler, t tag) op {
	list := c.arguments(t)
	return func(s *station) {
		var few [4]argument
		var results []variable
		values := s.evaluate(list, few[:0])
		if n := len(s.stack); n > 0 {
			results = s.stack[n-1].results
		}
		s.undo()
		s.args = passed(values)
		s.assign(results, values)
	}
}
