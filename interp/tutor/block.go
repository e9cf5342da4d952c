package tutor

import (
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Commands that clear, move and search whole blocks of variables.

func blockFamily() family {
	return family{commands: map[string]command{
		"zero":    {compile: eachLine(compileZero)},
		"transfr": {compile: compileTransfr},
		"block":   {compile: compileTransfr},
		"find":    {compile: compileFind},
		"findall": {compile: compileFindall},
		"sort":    {compile: compileSort(numericOrder)},
		"sorta":   {compile: compileSort(alphabeticOrder)},
		"finds":   {compile: compileFinds(numericOrder, word.Bits)},
		"findsa":  {compile: compileFinds(alphabeticOrder, sixbit.PerWord)},
		"inserts": {compile: compileSplice(true)},
		"deletes": {compile: compileSplice(false)},
	}}
}

// compileZero clears a variable, an array, a block or, with more than two
// arguments, a list of variables.
func compileZero(c *compiler, t tag) op {
	items := c.args(t, 1, many)
	if len(items) == 2 {
		first, length := c.wholeVariable(items[0]), c.expr(items[1])
		return func(s *station) { clear(first.words(s, length.int(s))) }
	}
	var all []variable
	for _, item := range items {
		c.variable(item)
		for _, element := range c.arrayExpr(item).Elements() {
			v, _ := element.Variable()
			all = append(all, variable{v})
		}
	}
	return func(s *station) {
		for _, v := range all {
			v.setWord(s, 0)
		}
	}
}

// An extent is where a block of words begins: at a variable, or in common,
// storage, the router's variables or the router's common.
type extent struct {
	words func(s *station, n int) []word.Word
	float bool   // it was named by a floating-point variable
	kind  string // of block, or "" for a variable
}

// changed must be called once the words have been written to.
func (e extent) changed(s *station) {
	if e.kind != "" {
		s.blockChanged(e.kind)
	}
}

var extentKinds = map[string]string{
	"c": "common", "common": "common", "s": "storage", "storage": "storage", "routvars": "routvars", "router": "router",
}

// extent compiles a variable, or a pair such as "common,10".
func (c *compiler) extent(t tag) extent {
	items := c.args(t, 1, 2)
	if len(items) == 1 {
		v := c.wholeVariable(t)
		return extent{words: v.words, float: v.IsFloat()}
	}
	kind, position := extentKinds[items[0].String()], c.expr(items[1])
	if kind == "" {
		c.failf(t, "a block begins at a variable, or at a place such as common,1 or storage,1")
	}
	return extent{kind: kind, words: func(s *station, n int) []word.Word {
		first := position.int(s)
		all := s.block(kind)
		if first < 1 || n < 0 || n > len(all)-(first-1) {
			s.failf("%d words from word %d do not lie within the %d of %s", n, first, len(all), kind)
		}
		s.owe(n / 8)
		return all[first-1:][:n]
	}}
}

// groupsOf splits a tag at its semicolons or, if it has none, at its commas.
func groupsOf(t tag) []tag {
	if t.Index(";") >= 0 {
		return t.Split(";")
	}
	return t.Split(",")
}

func compileTransfr(c *compiler, t tag) op {
	groups := groupsOf(t)
	if len(groups) != 3 {
		c.failf(t, "-%s- is written from;to;length", c.stmt.Command)
	}
	from, to, length := c.extent(groups[0]), c.extent(groups[1]), c.expr(groups[2])
	return func(s *station) {
		n := length.int(s)
		source := from.words(s, n)
		copy(to.words(s, n), source)
		to.changed(s)
	}
}

// finder compiles what -find- and -findall- share. The function that it returns
// calls found with each offset that matches, until that returns false.
func (c *compiler) finder(what, where, howMany tag, options []tag) func(s *station, found func(offset int) bool) {
	object, first, length, more := c.expr(what), c.wholeVariable(where), c.expr(howMany), each(options, c.expr)
	return func(s *station, found func(int) bool) {
		want, step, mask := object.word(s), 1, word.Ones
		if len(more) > 0 {
			step = more[0].int(s)
		}
		if len(more) > 1 {
			mask = more[1].word(s)
		}
		if step == 0 {
			s.failf("the increment must not be 0")
		}
		list, i := first.words(s, length.int(s)), 0
		s.owe(len(list) / 4)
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

func compileFind(c *compiler, t tag) op {
	items := c.args(t, 4, 6)
	find, result := c.finder(items[0], items[1], items[2], items[4:]), c.variable(items[3])
	return func(s *station) {
		first := -1
		find(s, func(offset int) bool {
			first = offset
			return false
		})
		result.setInt(s, first)
	}
}

// compileFindall stores how many words match and, in the variables after that,
// as many of their offsets as there is room for.
func compileFindall(c *compiler, t tag) op {
	items := c.args(t, 5, 7)
	find, result, room := c.finder(items[0], items[1], items[2], items[5:]), c.wholeVariable(items[3]), c.expr(items[4])
	return func(s *station) {
		var offsets []int
		find(s, func(offset int) bool {
			offsets = append(offsets, offset)
			return true
		})
		result.storeList(s, offsets, room.int(s))
	}
}

// storeList stores the length of a list, and then as much of it as fits in so
// many variables. A -1 ends one that falls short.
func (v variable) storeList(s *station, list []int, room int) {
	words := v.words(s, 1+min(room, many/2))
	for i, n := range append(append([]int{len(list)}, list...), -1) {
		if i < len(words) {
			words[i] = v.Convert(integer(n), false)
		}
	}
	s.owe(len(list))
}
