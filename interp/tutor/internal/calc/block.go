package calc

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Commands that clear, move and search whole blocks of variables.

func blockCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"zero":    eachLine(compileZero),
		"transfr": compileTransfr,
		"block":   compileTransfr,
		"find":    compileFind,
		"findall": compileFindall,
		"sort":    compileSort(numericOrder),
		"sorta":   compileSort(alphabeticOrder),
		"finds":   compileFinds(numericOrder, word.Bits),
		"findsa":  compileFinds(alphabeticOrder, sixbit.PerWord),
		"inserts": compileSplice(true),
		"deletes": compileSplice(false),
	}}
}

// compileZero clears a variable, an array, a block or, with more than two
// arguments, a list of variables.
func compileZero(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, machine.Many)
	if len(items) == 2 {
		first, length := c.WholeVariable(items[0]), c.Expr(items[1])
		return func(m *machine.Machine) { clear(first.Words(m, length.Int(m))) }
	}
	var all []machine.Variable
	for _, item := range items {
		c.Variable(item)
		for _, element := range c.ArrayExpr(item).Elements() {
			v, _ := element.Variable()
			all = append(all, machine.Variable{Variable: v})
		}
	}
	return func(m *machine.Machine) {
		for _, v := range all {
			v.SetWord(m, 0)
		}
	}
}

// An Extent is where a block of words begins: at a variable, or in common,
// storage, the router's variables or the router's common.
type Extent struct {
	Words func(m *machine.Machine, n int) []word.Word
	float bool   // it was named by a floating-point variable
	kind  string // of block, or "" for a variable
}

// Changed must be called once the words have been written to.
func (e Extent) Changed(m *machine.Machine) {
	if e.kind != "" {
		m.Site.BlockChanged(e.kind)
	}
}

// ExtentKinds gives the block that each word, such as c or storage, stands for.
var ExtentKinds = map[string]string{
	"c": "common", "common": "common", "s": "storage", "storage": "storage", "routvars": "routvars", "router": "router",
}

// CompileExtent compiles a variable, or a pair such as "common,10".
func CompileExtent(c *compiler.Compiler, t tag) Extent {
	items := c.Args(t, 1, 2)
	if len(items) == 1 {
		v := c.WholeVariable(t)
		return Extent{Words: v.Words, float: v.IsFloat()}
	}
	kind, position := ExtentKinds[items[0].String()], c.Expr(items[1])
	if kind == "" {
		c.Failf(t, "a block begins at a variable, or at a place such as common,1 or storage,1")
	}
	return Extent{kind: kind, Words: func(m *machine.Machine, n int) []word.Word {
		first := position.Int(m)
		all := m.Site.Block(kind)
		if first < 1 || n < 0 || n > len(all)-(first-1) {
			m.Failf("%d words from word %d do not lie within the %d of %s", n, first, len(all), kind)
		}
		m.Owe(n / 8)
		return all[first-1:][:n]
	}}
}

// GroupsOf splits a tag at its semicolons or, if it has none, at its commas.
func GroupsOf(t tag) []source.Tag {
	if t.Index(";") >= 0 {
		return t.Split(";")
	}
	return t.Split(",")
}

func compileTransfr(c *compiler.Compiler, t tag) op {
	groups := GroupsOf(t)
	if len(groups) != 3 {
		c.Failf(t, "-%s- is written from;to;length", c.Statement.Command)
	}
	from, to, length := CompileExtent(c, groups[0]), CompileExtent(c, groups[1]), c.Expr(groups[2])
	return func(m *machine.Machine) {
		n := length.Int(m)
		words := from.Words(m, n)
		copy(to.Words(m, n), words)
		to.Changed(m)
	}
}

// A finder calls found with each offset that matches, until that returns false.
type finder func(m *machine.Machine, found func(offset int) bool)

// compileFinder compiles what -find- and -findall- share.
func compileFinder(c *compiler.Compiler, what, where, howMany tag, options []tag) finder {
	object, first, length, more := c.Expr(what), c.WholeVariable(where), c.Expr(howMany), compiler.Each(options, c.Expr)
	return func(m *machine.Machine, found func(int) bool) {
		want, step, mask := object.Word(m), 1, word.Ones
		if len(more) > 0 {
			step = more[0].Int(m)
		}
		if len(more) > 1 {
			mask = more[1].Word(m)
		}
		if step == 0 {
			m.Failf("the increment must not be 0")
		}
		list, i := first.Words(m, length.Int(m)), 0
		m.Owe(len(list) / 4)
		if step < 0 {
			i = len(list) - 1
		}
		for step = max(min(step, len(list)), -len(list)); i >= 0 && i < len(list); i += step {
			if (list[i]^want)&mask == 0 && !found(i) {
				return
			}
		}
	}
}

func compileFind(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 4, 6)
	find, result := compileFinder(c, items[0], items[1], items[2], items[4:]), c.Variable(items[3])
	return func(m *machine.Machine) {
		first := -1
		find(m, func(offset int) bool {
			first = offset
			return false
		})
		result.SetInt(m, first)
	}
}

// compileFindall stores how many words match and, in the variables after that,
// as many of their offsets as there is room for.
func compileFindall(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 5, 7)
	find := compileFinder(c, items[0], items[1], items[2], items[5:])
	result, room := c.WholeVariable(items[3]), c.Expr(items[4])
	return func(m *machine.Machine) {
		var offsets []int
		find(m, func(offset int) bool {
			offsets = append(offsets, offset)
			return true
		})
		storeList(m, result, offsets, room.Int(m))
	}
}

// storeList stores the length of a list, and then as much of it as fits in so
// many variables. A -1 ends one that falls short.
func storeList(m *machine.Machine, v machine.Variable, list []int, room int) {
	words := v.Words(m, 1+min(room, machine.Many/2))
	for i, n := range append(append([]int{len(list)}, list...), -1) {
		if i < len(words) {
			words[i] = v.Convert(machine.Integer(n), false)
		}
	}
	m.Owe(len(list))
}
