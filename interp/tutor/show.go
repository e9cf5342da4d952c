package tutor

import (
	"math"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/show"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The commands that show the value of an expression.

// formats compile the tag of each, whether it is a statement or an embed.
var formats = map[string]func(*compiler, tag) func(*station) string{
	"show":  compileShow,
	"showz": compileShowz,
	"showt": compileShowt,
	"showe": compileShowe,
	"showo": compileShowo,
	"showa": compileShowa,
	"text":  compileText,
}

func showFamily() family {
	commands := map[string]command{}
	for name, format := range formats {
		commands[name] = command{compile: func(c *compiler, t tag) op {
			pieces := []piece{{shown: format(c, t)}}
			return func(s *station) { s.show(pieces) }
		}}
	}
	return family{commands: commands}
}

// whole returns all the digits of an expression that is an integer.
func (n number) whole(s *station) string { return strconv.FormatInt(n.Int(&s.mem), 10) }

// shown returns a value that is to be displayed. Recovered lessons print the
// averages of empty tables, so there a division by zero is shown as 0/0 or 1/0.
func (n number) shown(s *station) (x float64) {
	if !s.prog.listing {
		return n.float(s)
	}
	if fault := expr.Try(func() { x = n.float(s) }); fault != nil {
		x = fault.Quotient
		if x == 0 {
			panic(fault)
		}
	}
	return x
}

// roundoff is the size below which the book's comparisons take a number for 0.
const roundoff = 1e-9

// compileShow takes a value, its significant figures, and the size below which
// it is shown as 0.
func compileShow(c *compiler, t tag) func(*station) string {
	items := c.args(t, 1, 3)
	value, rest := c.expr(items[0]), c.optional(items[1:])
	if !value.IsFloat() && len(rest) == 0 {
		return value.whole
	}
	return func(s *station) string {
		x, figures := value.shown(s), rest.int(s, 0, show.Figures)
		if math.Abs(x) < rest.float(s, 1, roundoff) {
			x = 0
		}
		return show.Number(x, figures)
	}
}

func compileShowz(c *compiler, t tag) func(*station) string {
	args := numbers(c.exprs(t, 1, 2))
	return func(s *station) string { return show.Zeros(args[0].shown(s), args.int(s, 1, show.Figures)) }
}

// table returns the elements of a value, which may be a whole array: a row to a line.
func (c *compiler) table(t tag, gap string, format func(*station, number) string) func(*station) string {
	value := c.arrayExpr(t)
	if value.Single() {
		return func(s *station) string { return format(s, value) }
	}
	_, columns := value.Shape()
	elements := value.Elements()
	if columns <= 1 {
		columns = len(elements)
	}
	return func(s *station) string {
		var text strings.Builder
		for i, element := range elements {
			if i%columns > 0 {
				text.WriteString(gap)
			} else if i > 0 {
				text.WriteByte('\n')
			}
			text.WriteString(format(s, number{element}))
		}
		return text.String()
	}
}

// compileShowt takes the digits before and after the point as 4.3 or as 4,3.
func compileShowt(c *compiler, t tag) func(*station) string {
	items := c.args(t, 1, 3)
	field := c.optional(items[1:])
	return c.table(items[0], "", func(s *station, n number) string {
		usual := 8.0
		if n.IsFloat() {
			usual = 4.3
		}
		format := max(0, min(field.float(s, 0, usual), 1000))
		before := int(format + 1e-6)
		after := field.int(s, 1, int(math.Round(10*(format-float64(before)))))
		if after <= 0 && !n.IsFloat() {
			return show.Tabular(n.whole(s), before, 0)
		}
		return show.Tabular(show.Fixed(n.shown(s), after), before, after)
	})
}

func compileShowe(c *compiler, t tag) func(*station) string {
	items := c.args(t, 1, 2)
	figures := c.optional(items[1:])
	return c.table(items[0], " ", func(s *station, n number) string {
		return show.Exponential(n.shown(s), figures.int(s, 0, show.Figures))
	})
}

func compileShowo(c *compiler, t tag) func(*station) string {
	items := c.args(t, 1, 2)
	digits := c.optional(items[1:])
	return c.table(items[0], " ", func(s *station, n number) string {
		return show.Octal(uint64(n.word(s)), digits.int(s, 0, 20))
	})
}

func compileShowa(c *compiler, t tag) func(*station) string {
	items := c.args(t, 1, 2)
	if len(items) == 1 {
		return c.table(items[0], " ", func(s *station, n number) string { return sixbit.Text(n.word(s)) })
	}
	text, length := c.chars(items[0]), c.expr(items[1])
	return func(s *station) string { return sixbit.Decode(text.codes(s, max(length.int(s), 0))) }
}

// compileText shows so many words as lines, each ended by a word whose last two
// characters are null.
func compileText(c *compiler, t tag) func(*station) string {
	items := c.args(t, 2, 2)
	first, length := c.wholeVariable(items[0]), c.expr(items[1])
	return func(s *station) string {
		var codes []byte
		words := first.words(s, length.int(s))
		for i, w := range words {
			codes = append(codes, sixbit.Unpack(words[i:], sixbit.PerWord)...)
			if w&0o7777 == 0 {
				codes = append(codes, sixbit.Encode("\n")...)
			}
		}
		return sixbit.Decode(codes)
	}
}
