package tutor

import (
	"fmt"
	"iter"
	"maps"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/spell"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

type tag = source.Tag

// A compiler turns statements into a program, in one pass once the units have
// been named.
type compiler struct {
	prog     *program
	mistakes interp.Diagnostics

	rest []source.Statement // those after the one being compiled
	stmt source.Statement
	unit *unit // nil in the initial entry unit

	emitted   int   // the statements that stmt has emitted
	parts     int   // the size of the expressions since the last of them
	bytes     int64 // roughly what the program takes up
	collected int64 // what was in use when garbage was last collected
	hints     int
	deferred  []deferred

	scope   expr.Scope
	defines defineCompiler
	blocks  blockCompiler
	groups  map[string]keySet
}

type deferred struct {
	stmt source.Statement
	unit *unit
	pc   int
	f    func()
}

// compile returns a program that lacks the statements which have mistakes.
// It is nil only if the lesson is over a limit.
func compile(l *interp.Lesson) (*program, interp.Diagnostics) {
	p := &program{lesson: l, listing: source.IsListing(l.Text), byName: map[string]*unit{}, terms: map[string]pointer{}}
	c := &compiler{prog: p}
	c.scope = expr.Scope{System: language.system, Constants: language.constants, Uses: p.noteUse, Listing: p.listing, Hint: c.hint, Limits: l.Limits}
	c.startDefines()
	c.stmt.Pos.File = l.File
	c.rest = c.read(l)
	c.reserve()
	if c.full() == nil {
		c.nameUnits()
		c.startUnit()
	}
	for len(c.rest) > 0 && c.full() == nil {
		c.stmt, c.emitted, c.parts = c.rest[0], 0, 0
		c.rest[0], c.rest = source.Statement{}, c.rest[1:] // so that its tag can be freed
		c.try(c.statement)
		c.collect()
	}
	if err := c.full(); err != nil {
		return nil, append(c.mistakes, c.stmt.Pos.Errorf("%v", err)).Sorted()
	}
	c.endUnit()
	for _, d := range c.deferred {
		c.stmt, c.unit = d.stmt, d.unit
		if !c.try(d.f) {
			for pc := d.pc; pc < len(p.code)-1 && p.places[pc].pos == d.stmt.Pos && (pc == d.pc || p.places[pc].continued); pc++ {
				p.code[pc].states = 0
			}
		}
	}
	for _, f := range language.families {
		if f.finish != nil {
			c.try(func() { f.finish(c) })
		}
	}
	return p, c.mistakes.Sorted()
}

func (c *compiler) statement() {
	name := c.stmt.Command
	cmd, known := language.commands[name]
	if !known {
		cmd, known = language.commands[strings.ToLower(name)]
	}
	switch {
	case !c.canSplit(c.stmt.Tag):
	case name == "":
		c.failf(c.stmt.Tag, "this line has no command, and there is no statement for it to continue")
	case isLabel(name):
		c.label(name, c.stmt.Tag)
	case !known:
		c.failAt(c.stmt.Pos, "there is no command -%s-%s", clip(name), c.hint(name, maps.Keys(language.commands)))
	default:
		if run := cmd.compile(c, c.stmt.Tag); run != nil {
			c.parts += commandParts
			c.emit(cmd.class, c.stmt.Pos, run)
		}
	}
}

// A step is a few nanoseconds of this machine's time: a statement, or a few
// parts of an expression.
const (
	partsPerStep = 3
	commandParts = 12 // what any command but a calculation costs besides
)

// emit adds a statement to the program.
func (c *compiler) emit(cl class, pos interp.Pos, run op) {
	states := [...]state{regular: inRegular, judging: inJudging, universal: inRegular | inJudging | inSearch}[cl]
	c.prog.code = append(c.prog.code, statement{run, int32(1 + c.parts/partsPerStep), states})
	c.prog.places = append(c.prog.places, origin{pos, c.here(), c.stmt.Command, c.emitted > 0})
	c.emitted, c.parts = c.emitted+1, 0
	c.bytes += statementBytes
}

// pc returns the place of the next statement to be emitted.
func (c *compiler) pc() int { return len(c.prog.code) }

// here returns the unit being compiled, which may be the initial entry unit.
func (c *compiler) here() *unit {
	if c.unit == nil {
		return c.prog.ieu
	}
	return c.unit
}

// later calls f when the whole lesson has been read. If it fails, the present
// statement is skipped.
func (c *compiler) later(f func()) {
	c.deferred = append(c.deferred, deferred{c.stmt, c.unit, c.pc(), f})
	c.bytes += 2 * statementBytes
}

// A rejection unwinds the compiling of a statement whose mistake has been noted.
type rejection struct{}

// try calls f, and reports whether it got through without failing.
func (c *compiler) try(f func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (rejection{}) {
			panic(r)
		}
	}()
	f()
	return true
}

// failf reports a mistake and abandons the statement. It does not return.
func (c *compiler) failf(t tag, format string, args ...any) { c.failAt(t.Pos(), format, args...) }

func (c *compiler) failAt(pos interp.Pos, format string, args ...any) {
	c.errorAt(pos, format, args...)
	panic(rejection{})
}

// errorAt reports a mistake and goes on.
func (c *compiler) errorAt(pos interp.Pos, format string, args ...any) {
	if !c.mistakes.Full() {
		c.report(pos.Errorf(format, args...))
	}
}

func (c *compiler) warnf(t tag, format string, args ...any) { c.report(t.Pos().Warnf(format, args...)) }

func (c *compiler) report(d interp.Diagnostic) {
	if d.File == "" {
		d.Pos = c.stmt.Pos
	}
	c.mistakes.Add(d)
}

// hint suggests the nearest name, until a lesson has had its share of searches.
func (c *compiler) hint(name string, known iter.Seq[string]) string {
	const most = 500
	c.hints++
	if c.hints > most || len(name) == 1 { // every letter is near every other
		return ""
	}
	return spell.Hint(name, known)
}

// clip shortens text for a message.
func clip(text string) string {
	const most = 40
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

// count says how many arguments are wanted.
func count(least, most int) string {
	switch {
	case most == 0:
		return "no tag"
	case least == 1 && most == 1:
		return "1 argument"
	case least == most:
		return fmt.Sprint(most, " arguments")
	case least+1 == most:
		return fmt.Sprint(least, " or ", most, " arguments")
	case most >= many:
		return fmt.Sprint(least, " or more arguments")
	}
	return fmt.Sprint(least, " to ", most, " arguments")
}
