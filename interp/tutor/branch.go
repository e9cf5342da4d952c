package tutor

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// Branching within a unit: labels, -branch-, -doto-, -if- and -loop-.

func branchFamily() family {
	return family{commands: map[string]command{
		"branch":  {compile: compileBranch},
		"doto":    {compile: compileDoto},
		"if":      {compile: compileIf},
		"elseif":  {compile: compileElse},
		"else":    {compile: compileElse},
		"endif":   {compile: compileEndif},
		"loop":    {compile: compileLoop},
		"reloop":  {compile: compileLoopExit(func(b *block) *int { return b.next })},
		"outloop": {compile: compileLoopExit(func(b *block) *int { return b.end })},
		"endloop": {compile: compileEndloop},
	}}
}

// blockCompiler is the structure of the unit being compiled.
type blockCompiler struct {
	units  []*unit // those still to come
	labels map[string]*label
	dotos  []*doto // those that are open, the innermost last
	open   []*block

	calculations []*expr.Expr // the latest that follow one another
	calculated   int          // the place after them
}

type label struct {
	pc, after int // of its own statement, and past the loops that it ends
	placed    bool
	dotos     []*doto  // that it ends, the outermost first
	branches  []branch // to it
}

type branch struct {
	from int
	to   *int
}

func isLabel(command string) bool { return command != "" && '0' <= command[0] && command[0] <= '9' }

// findLabels looks ahead through the unit that is starting.
func (c *compiler) findLabels() {
	c.blocks.labels = map[string]*label{}
	for _, st := range c.rest {
		if beginsUnit(st) {
			break
		}
		if isLabel(st.Command) {
			c.blocks.labels[st.Command] = &label{}
		}
		for text := c.calculationsOf(st); !text.Blank(); {
			var line tag
			line, text, _ = text.Cut("\n")
			if innerLabel(line) != "" {
				c.blocks.labels[innerLabel(line)] = &label{}
			}
		}
	}
}

// calculationsOf returns the lines of a statement that are those of a -calc-.
func (c *compiler) calculationsOf(st source.Statement) (lines tag) {
	switch command := strings.ToLower(st.Command); {
	case command == "calc" || isLabel(command):
		return st.Tag
	case command == "branch" || command == "doto":
		_, lines = c.thenCalculations(st.Tag)
	}
	return lines
}

var labelled = regexp.MustCompile(`^\d[\pL\d]*( *$| +[\pL])`)

// innerLabel returns the label with which a line of a -calc- begins, or "".
func innerLabel(line tag) string {
	text := line.Trim().String()
	if !isLabel(text) || !labelled.MatchString(text) {
		return ""
	}
	name, _, _ := strings.Cut(text, " ")
	return name
}

// steers reports whether a line of a -calc- is a -branch- or a -doto-.
func (c *compiler) steers(line tag) bool {
	name, _, more := strings.Cut(line.Trim().String(), " ")
	return more && (name == "branch" || name == "doto") && !c.defined(name)
}

func (c *compiler) namedLabel(t tag) *label {
	l := c.blocks.labels[t.String()]
	if l == nil {
		c.failf(t, "there is no label %s in this unit%s", clip(t.String()), c.hint(t.String(), maps.Keys(c.blocks.labels)))
	}
	return l
}

// label compiles a labelled statement, which is a -calc- and may end loops.
func (c *compiler) label(name string, t tag) {
	l := c.blocks.labels[name]
	if l.placed {
		c.failAt(c.stmt.Pos, "this unit already has a label %s", clip(name))
	}
	l.pc, l.placed = c.pc(), true
	c.calculations(t)
	for open := c.blocks.dotos; len(l.dotos) > 0; open = c.blocks.dotos {
		d := open[len(open)-1]
		c.blocks.dotos = open[:len(open)-1]
		if d.label != l {
			c.errorAt(d.pos, "this -doto- runs past the label %s, which ends a -doto- around it", clip(name))
			d.label.dotos = d.label.dotos[:len(d.label.dotos)-1]
			c.prog.code[d.body-1].states = 0
			continue
		}
		c.repeat(d)
		if d == l.dotos[0] {
			break
		}
	}
	l.after = c.pc()
}

// endLabels closes what a -unit- or -entry- cannot be inside of, and points
// each branch at its label.
func (c *compiler) endLabels() {
	for _, b := range c.blocks.open {
		c.errorAt(b.pos, "this -%s- has no -end%[1]s- in its unit", b.command)
		c.close(b)
	}
	c.blocks.open = nil
	for _, l := range c.blocks.labels {
		for _, b := range l.branches {
			*b.to = l.from(b.from)
		}
	}
}

// from returns where a branch to the label goes. It goes round again only the
// loops that it is inside.
func (l *label) from(pc int) int {
	if len(l.dotos) == 0 {
		return l.pc
	}
	inside, _ := slices.BinarySearchFunc(l.dotos, pc+1, func(d *doto, pc int) int { return d.body - pc })
	switch {
	case inside == 0 || pc >= l.after:
		return l.after
	case inside == len(l.dotos):
		return l.pc
	}
	return l.dotos[inside-1].repeat
}

// thenCalculations splits off the continuation lines of a -branch- or -doto-
// that are calculations.
func (c *compiler) thenCalculations(t tag) (own, calculations tag) {
	lines := t.Lines()
	for i, line := range lines[1:] {
		if (assigns(line) || c.steers(line)) && !strings.HasSuffix(lines[i].Trim().String(), ",") {
			return t.Through(lines[i]), line.Through(t)
		}
	}
	return t, tag{}
}

func compileBranch(c *compiler, t tag) op {
	t, rest := c.thenCalculations(t)
	defer c.calculations(rest)
	which := choose(c, c.args(t, 1, many), func(t tag) *int {
		var l *label
		if t.Blank() || t.String() == "x" || !c.try(func() { l = c.namedLabel(t) }) {
			return nil
		}
		to := new(int)
		l.branches = append(l.branches, branch{c.pc(), to})
		return to
	})
	c.emit(regular, c.stmt.Pos, func(s *station) {
		if to := which(s); to != nil {
			s.pc = *to
		}
	})
	return nil
}
