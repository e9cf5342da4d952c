package tutor

import (
	"math"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// many is the most arguments of a command that takes any number.
const many = math.MaxInt32

// separators may stand between any two arguments.
const separators = ",;‡"

// args splits a tag at its separators, and checks how many parts it has.
func (c *compiler) args(t tag, least, most int) []tag {
	items := t.Split(separators)
	if len(items) > most && items[len(items)-1].Blank() {
		items = items[:len(items)-1]
	}
	if len(items) < least || len(items) > most {
		c.failf(t, "-%s- takes %s, not %d", c.stmt.Command, count(least, most), len(items))
	}
	return items
}

// A number is a compiled expression.
type number struct{ *expr.Expr }

func (n number) float(s *station) float64  { return n.Float(&s.mem) }
func (n number) word(s *station) word.Word { return n.Word(&s.mem) }
func (n number) bool(s *station) bool      { return n.Int(&s.mem) < 0 }

// int returns the rounded value. Where an int has 32 bits, it is the nearest
// that fits.
func (n number) int(s *station) int { return int(max(min(n.Int(&s.mem), math.MaxInt), -math.MaxInt)) }

// pick returns which of the items in a conditional form is chosen: the first
// for a negative value, the second for 0, and so on to the last.
func (n number) pick(s *station, items int) int { return min(max(n.int(s), -1), items-2) + 1 }

// quantity returns the value and its dimensions.
func (n number) quantity(s *station) (float64, expr.Dimensions) {
	d, ok := n.Dimensions(&s.mem)
	if !ok {
		s.failf("the units in the expression do not agree")
	}
	return n.float(s), d
}

// expr compiles an expression whose value is one number.
func (c *compiler) expr(t tag) number {
	n := c.arrayExpr(t)
	if !n.Single() {
		c.failf(t, "a whole array cannot be used here")
	}
	return n
}

// arrayExpr compiles an expression whose value may be a whole array.
func (c *compiler) arrayExpr(t tag) number {
	n := c.calculation(t)
	if rows, _ := n.Shape(); rows == 0 && !n.Single() {
		c.failf(t, "an assignment to a whole array must stand alone")
	}
	return n
}

// calculation compiles any expression.
func (c *compiler) calculation(t tag) number {
	e, err := c.scope.Compile(t.String())
	c.check(t, err)
	c.parts += e.Size()
	c.bytes += exprBytes + int64(e.Size())*partBytes
	if c.full() != nil {
		panic(rejection{}) // compile reports it
	}
	if v, ok := e.Stepped(); ok {
		c.noteCounter(variable{v})
	}
	return number{e}
}

// check fails if the expression in a tag has a mistake.
func (c *compiler) check(t tag, err *expr.Error) {
	if err != nil {
		c.failf(t.From(min(err.Offset, len(t.String()))), "%s", err.Message)
	}
}

// exprs compiles a list of expressions.
func (c *compiler) exprs(t tag, least, most int) []number {
	return each(c.args(t, least, most), c.expr)
}

func each[T any](items []tag, compile func(tag) T) []T {
	all := make([]T, len(items))
	for i, item := range items {
		all[i] = compile(item)
	}
	return all
}

// constant returns the value of an expression that must be known now.
func (c *compiler) constant(t tag) int {
	x, ok := c.expr(t).Constant()
	if !ok || math.Abs(x) > many {
		c.failf(t, "a constant of ordinary size is needed here")
	}
	return int(math.Round(x))
}

// choice compiles the expression that begins a conditional form.
func (c *compiler) choice(t tag) number {
	if t.Blank() {
		c.failf(t, "the condition is missing")
	}
	n := c.expr(t)
	if n.Assigns() && strings.Contains(t.String(), "<=") {
		c.warnf(t, "<= assigns; to compare, write ≤ or =<")
	}
	return n
}

// conditional compiles a tag that is one item, or a condition and a list of
// them. A blank tag is one blank item.
func conditional[T any](c *compiler, t tag, compile func(tag) T) func(*station) T {
	items := t.Split(separators)
	if len(items) == 0 {
		items = []tag{t.Trim()}
	}
	return choose(c, items, compile)
}

func choose[T any](c *compiler, items []tag, compile func(tag) T) func(*station) T {
	if len(items) == 1 {
		only := compile(items[0])
		return func(*station) T { return only }
	}
	condition, all := c.choice(items[0]), each(items[1:], compile)
	return func(s *station) T { return all[condition.pick(s, len(all))] }
}

// A variable is an expression that can be assigned to.
type variable struct{ *expr.Variable }

func (c *compiler) variable(t tag) variable {
	v, ok := c.arrayExpr(t).Variable()
	if !ok {
		c.failf(t, "a variable is needed here")
	}
	return variable{v}
}

// wholeVariable compiles the first variable of a string or a block.
func (c *compiler) wholeVariable(t tag) variable {
	v := c.variable(t)
	if !v.Whole() {
		c.failf(t, "a whole variable is needed here, not a segment")
	}
	return v
}

func (v variable) get() number                     { return number{v.Expr} }
func (v variable) set(s *station, x float64)       { v.SetFloat(&s.mem, x) }
func (v variable) setInt(s *station, n int)        { v.SetInt(&s.mem, int64(n)) }
func (v variable) setWord(s *station, w word.Word) { v.SetWord(&s.mem, w) }

// words returns n variables from this one on. They are good until the station
// next waits or is charged.
func (v variable) words(s *station, n int) []word.Word {
	if !v.Whole() {
		s.failf("a whole variable is needed, not a segment")
	}
	if n < 0 {
		s.failf("the length %d is negative", n)
	}
	bank, index := v.Address(&s.mem)
	words := s.mem.Words(bank, index, n)
	s.owe(n / 8)
	return words
}

// text returns the variables that hold n characters from this one on.
func (v variable) text(s *station, n int) []word.Word {
	if n < 0 || n > many/2 {
		s.failf("a string cannot have %d characters", n)
	}
	words := v.words(s, sixbit.Words(n))
	s.owe(n / 2)
	return words
}

// store packs a string into the variables from this one on, and fills the last
// with nulls.
func (v variable) store(s *station, codes []byte) { sixbit.Pack(v.text(s, max(len(codes), 1)), codes) }

// characters is a stored string: variables, or the word that is some
// expression's value.
type characters struct {
	value number
	first variable
}

func (c *compiler) chars(t tag) characters {
	n := number{c.arrayExpr(t).Elements()[0]}
	if v, ok := n.Variable(); ok && v.Whole() {
		return characters{first: variable{v}}
	}
	return characters{value: n}
}

// codes returns the first n characters.
func (x characters) codes(s *station, n int) []byte {
	if x.value.Expr == nil {
		return sixbit.Unpack(x.first.text(s, n), n)
	}
	if n < 0 {
		s.failf("a string cannot have %d characters", n)
	}
	return sixbit.Unpack([]word.Word{x.value.word(s)}, min(n, sixbit.PerWord))
}

// A loop is the "index⇐first,last,step" of an iterative form.
type loop struct{ expr.Loop }

func (l loop) start(s *station) bool { return l.Start(&s.mem) }
func (l loop) next(s *station) bool  { return l.Next(&s.mem) }

// loop compiles two items, or three with the step.
func (c *compiler) loop(items []tag) loop {
	if len(items) < 2 || len(items) > 3 {
		c.failf(c.stmt.Tag, "a loop is written index⇐first,last or index⇐first,last,step")
	}
	var step *expr.Expr
	first, last := c.expr(items[0]), c.expr(items[1])
	if len(items) == 3 {
		step = c.expr(items[2]).Expr
	}
	l, ok := expr.NewLoop(first.Expr, last.Expr, step)
	if !ok {
		c.failf(items[0], "a loop begins with an assignment, such as i⇐1")
	}
	return loop{l}
}

// cutAssignment splits a tag at its first assignment arrow outside brackets.
func cutAssignment(t tag) (left, right tag, found bool) {
	for rest := t; ; {
		i := rest.Index("⇐«←<:")
		if i < 0 {
			return t, t, false
		}
		rest = rest.From(i)
		for _, arrow := range []string{"⇐", "«", "←", "<=", ":="} {
			if strings.HasPrefix(rest.String(), arrow) {
				return t.Slice(0, len(t.String())-len(rest.String())), rest.From(len(arrow)), true
			}
		}
		rest = rest.From(1)
	}
}

func assigns(t tag) bool {
	_, _, found := cutAssignment(t)
	return found
}
