package tutor

import (
	"strings"

	"github.com/carrel/carrel/interp"
)

// -if- and -loop-, which enclose indented statements.

// A block is an open -if- or -loop-. Its places are filled in as they are reached.
type block struct {
	command string
	pos     interp.Pos
	indent  int
	next    *int // the next alternative, which is nil after -else-; or a loop's test
	end     *int
	loop    *block // the innermost -loop- around it
}

func (c *compiler) openBlock(command string, next *int) *block {
	b := &block{command, c.stmt.Pos, c.stmt.Indent, next, new(int), c.innermostLoop()}
	if err := c.scope.Limits.CheckNesting(len(c.blocks.open) + 1); err != nil {
		c.failAt(b.pos, "%v", err)
	}
	c.blocks.open = append(c.blocks.open, b)
	return b
}

func (c *compiler) innermostLoop() *block {
	n := len(c.blocks.open)
	if n == 0 {
		return nil
	} else if b := c.blocks.open[n-1]; b.command != "loop" {
		return b.loop
	}
	return c.blocks.open[n-1]
}

// innermost returns the open block, which must be of the given kind.
func (c *compiler) innermost(command string) *block {
	n := len(c.blocks.open)
	if n == 0 || c.blocks.open[n-1].command != command {
		c.failAt(c.stmt.Pos, "this -%s- has no -%s- before it", c.stmt.Command, command)
	}
	return c.blocks.open[n-1]
}

func (c *compiler) close(b *block) {
	*b.end = c.pc()
	if b.command == "if" && b.next != nil {
		*b.next = c.pc()
	}
}

// condition compiles a logical expression. One with a mistake has no Expr.
func (c *compiler) condition(t tag) (n number) {
	if _, rest, _ := t.Cut("\n"); !rest.Blank() && language.commands[strings.Fields(rest.String())[0]].compile != nil {
		c.errorAt(rest.Trim().Pos(), "a statement within -%s- is indented by a period in the first column", c.stmt.Command)
		return n
	}
	c.try(func() { n = c.choice(t) })
	return n
}

// unless emits a branch that is taken if a condition is false or has a mistake.
func (c *compiler) unless(t tag, to *int) {
	n := c.condition(t)
	c.emit(regular, c.stmt.Pos, func(s *station) {
		if n.Expr == nil || !n.bool(s) {
			s.pc = *to
		}
	})
}

func (c *compiler) always(to *int) { c.emit(regular, c.stmt.Pos, func(s *station) { s.pc = *to }) }

func compileIf(c *compiler, t tag) op {
	c.unless(t, c.openBlock("if", new(int)).next)
	return nil
}

func compileElse(c *compiler, t tag) op {
	b := c.innermost("if")
	if b.next == nil {
		c.failAt(c.stmt.Pos, "this -%s- comes after the -else-", c.stmt.Command)
	}
	c.always(b.end)
	*b.next, b.next = c.pc(), nil
	if strings.EqualFold(c.stmt.Command, "else") {
		c.args(t, 0, 0)
		return nil
	}
	b.next = new(int)
	c.unless(t, b.next)
	return nil
}

func compileEndif(c *compiler, t tag) op {
	c.close(c.innermost("if"))
	c.blocks.open = c.blocks.open[:len(c.blocks.open)-1]
	c.args(t, 0, 0)
	return nil
}

func compileLoop(c *compiler, t tag) op {
	if b := c.openBlock("loop", new(c.pc())); !t.Blank() {
		c.unless(t, b.end)
	}
	return nil
}

func compileEndloop(c *compiler, t tag) op {
	b := c.innermost("loop")
	c.always(b.next)
	c.close(b)
	c.blocks.open = c.blocks.open[:len(c.blocks.open)-1]
	c.args(t, 0, 0)
	return nil
}

// compileLoopExit compiles -reloop- and -outloop-. Each belongs to the loop
// that is indented as it is or, failing that, to the innermost.
func compileLoopExit(destination func(*block) *int) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		b := c.innermostLoop()
		if b == nil {
			c.failAt(c.stmt.Pos, "this -%s- is not in a -loop-", c.stmt.Command)
		}
		for b.loop != nil && b.loop.indent < b.indent && b.loop.indent >= c.stmt.Indent {
			b = b.loop
		}
		to := destination(b)
		if t.Blank() {
			c.always(to)
		} else if n := c.condition(t); n.Expr != nil {
			c.emit(regular, c.stmt.Pos, func(s *station) {
				if n.bool(s) {
					s.pc = *to
				}
			})
		}
		return nil
	}
}
