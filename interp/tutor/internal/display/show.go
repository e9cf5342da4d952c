package display

import (
	"math"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/show"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The commands that show the value of an expression.

// formats compile the tag of each, whether it is a statement or an embed.
var formats = map[string]func(*compiler.Compiler, tag) func(*machine.Machine) string{
	"show":  compileShow,
	"showz": compileShowz,
	"showt": compileShowt,
	"showe": compileShowe,
	"showo": compileShowo,
	"showa": compileShowa,
	"text":  compileText,
}

func showCommands() compiler.Group {
	commands := compiler.Commands{}
	for name, format := range formats {
		commands[name] = func(c *compiler.Compiler, t tag) op {
			pieces := []piece{{shown: format(c, t)}}
			return func(m *machine.Machine) { stateOf(m).showPieces(pieces) }
		}
	}
	return compiler.Group{Regular: commands}
}

// wholeDigits returns all the digits of an expression that is an integer.
func wholeDigits(m *machine.Machine, n machine.Number) string {
	return strconv.FormatInt(n.Int64(m), 10)
}

// shownValue returns a value that is to be displayed. Recovered lessons print the
// averages of empty tables, so there a division by zero is shown as 0/0 or 1/0.
func shownValue(m *machine.Machine, n machine.Number) (x float64) {
	if !m.Program.Listing {
		return n.Float(m)
	}
	if fault := expr.Try(func() { x = n.Float(m) }); fault != nil {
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
func compileShow(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 1, 3)
	value, rest := c.Expr(items[0]), c.Optional(items[1:])
	if !value.IsFloat() && len(rest) == 0 {
		return func(m *machine.Machine) string { return wholeDigits(m, value) }
	}
	return func(m *machine.Machine) string {
		x, figures := shownValue(m, value), rest.Int(m, 0, show.Figures)
		if math.Abs(x) < rest.Float(m, 1, roundoff) {
			x = 0
		}
		return show.Number(x, figures)
	}
}

func compileShowz(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	args := machine.Numbers(c.Exprs(t, 1, 2))
	return func(m *machine.Machine) string {
		return show.Zeros(shownValue(m, args[0]), args.Int(m, 1, show.Figures))
	}
}

// A cellFormat shows one element.
type cellFormat func(*machine.Machine, machine.Number) string

// compileTable returns the elements of a value, which may be a whole array: a row to a line.
func compileTable(c *compiler.Compiler, t tag, gap string, format cellFormat) func(*machine.Machine) string {
	value := c.ArrayExpr(t)
	if value.Single() {
		return func(m *machine.Machine) string { return format(m, value) }
	}
	_, columns := value.Shape()
	elements := value.Elements()
	if columns <= 1 {
		columns = len(elements)
	}
	return func(m *machine.Machine) string {
		var text strings.Builder
		for i, element := range elements {
			if i%columns > 0 {
				text.WriteString(gap)
			} else if i > 0 {
				text.WriteByte('\n')
			}
			text.WriteString(format(m, machine.Number{Expr: element}))
		}
		return text.String()
	}
}

// compileShowt takes the digits before and after the point as 4.3 or as 4,3.
func compileShowt(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 1, 3)
	field := c.Optional(items[1:])
	return compileTable(c, items[0], "", func(m *machine.Machine, n machine.Number) string {
		usual := 8.0
		if n.IsFloat() {
			usual = 4.3
		}
		format := max(0, min(field.Float(m, 0, usual), 1000))
		before := int(format + 1e-6)
		after := field.Int(m, 1, int(math.Round(10*(format-float64(before)))))
		if after <= 0 && !n.IsFloat() {
			return show.Tabular(wholeDigits(m, n), before, 0)
		}
		return show.Tabular(show.Fixed(shownValue(m, n), after), before, after)
	})
}

func compileShowe(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 1, 2)
	figures := c.Optional(items[1:])
	return compileTable(c, items[0], " ", func(m *machine.Machine, n machine.Number) string {
		return show.Exponential(shownValue(m, n), figures.Int(m, 0, show.Figures))
	})
}

func compileShowo(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 1, 2)
	digits := c.Optional(items[1:])
	return compileTable(c, items[0], " ", func(m *machine.Machine, n machine.Number) string {
		return show.Octal(uint64(n.Word(m)), digits.Int(m, 0, 20))
	})
}

func compileShowa(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 1, 2)
	if len(items) == 1 {
		return compileTable(c, items[0], " ", func(m *machine.Machine, n machine.Number) string {
			return sixbit.Text(n.Word(m))
		})
	}
	text, length := c.Chars(items[0]), c.Expr(items[1])
	return func(m *machine.Machine) string { return sixbit.Decode(text.Codes(m, max(length.Int(m), 0))) }
}

// compileText shows so many words as lines, each ended by a word whose last two
// characters are null.
func compileText(c *compiler.Compiler, t tag) func(*machine.Machine) string {
	items := c.Args(t, 2, 2)
	first, length := c.WholeVariable(items[0]), c.Expr(items[1])
	return func(m *machine.Machine) string {
		var codes []byte
		words := first.Words(m, length.Int(m))
		for i, w := range words {
			codes = append(codes, sixbit.Unpack(words[i:], sixbit.PerWord)...)
			if w&0o7777 == 0 {
				codes = append(codes, sixbit.Encode("\n")...)
			}
		}
		return sixbit.Decode(codes)
	}
}
