package calc

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Sorted lists: putting one in order, searching it, and keeping it so.

// A sortKey is what an entry is sorted by.
type sortKey struct {
	number float64
	whole  int64
	text   []byte
}

func (a *sortKey) compare(b *sortKey) int {
	return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.whole, b.whole), bytes.Compare(a.text, b.text))
}

// An order takes the key of an entry from the field that begins at a bit or
// character, counted from 1, and has so many. The field is absent if size is 0.
type order func(m *machine.Machine, entry []word.Word, float bool, first, size int) sortKey

func numericOrder(m *machine.Machine, entry []word.Word, float bool, first, size int) sortKey {
	if size == 0 {
		first, size = 1, word.Bits
	}
	at, skip := (first-1)/word.Bits, (first-1)%word.Bits
	switch {
	case first < 1 || size < 1 || at >= len(entry) || size > word.Bits-skip:
		m.Failf("the field to sort by must lie within one word of an entry")
	case size == word.Bits && float:
		return sortKey{number: entry[at].Float()}
	}
	return sortKey{whole: word.Field{Skip: skip, Width: size, Signed: size == word.Bits}.Get(entry[at])}
}

// alphabeticOrder takes no account of capitals, and puts a blank before a letter.
func alphabeticOrder(m *machine.Machine, entry []word.Word, _ bool, first, size int) sortKey {
	if size == 0 {
		first, size = 1, len(entry)*sixbit.PerWord
	}
	if first < 1 || size < 1 || size > len(entry)*sixbit.PerWord-(first-1) {
		m.Failf("the characters to sort by must lie within an entry")
	}
	var text []byte
	for i := range size {
		switch code := sixbit.Get(entry, first-1+i); code {
		case sixbit.Shift, sixbit.Null:
		case sixbit.Space:
			text = append(text, 0)
		default:
			text = append(text, code)
		}
	}
	return sortKey{text: bytes.TrimRight(text, "\x00")}
}

// A sortList is a list whose entries are each so many words.
type sortList struct {
	Extent
	numbers []machine.Number
}

// compileSortList compiles "place;numbers", or "variable,numbers".
func compileSortList(c *compiler.Compiler, t tag, least, most int) sortList {
	separator := ";"
	if t.Index(separator) < 0 {
		separator = ","
	}
	place, rest := t, tag{}
	if i := t.Index(separator); i >= 0 {
		place, rest = t.Slice(0, i), t.From(i+1)
	}
	return sortList{CompileExtent(c, place), c.Exprs(rest, least, most)}
}

// number returns the value of one of the list's numbers, if it was given.
func (l sortList) number(m *machine.Machine, i, otherwise int) int {
	if i < len(l.numbers) {
		return l.numbers[i].Int(m)
	}
	return otherwise
}

// all returns the words of n entries.
func (l sortList) all(m *machine.Machine, n, size int) []word.Word {
	if size < 1 || n < 0 || n > machine.Many/size {
		m.Failf("a list cannot have %d entries of %d words", n, size)
	}
	return l.Words(m, n*size)
}

func (l sortList) entries(m *machine.Machine, n, size int) [][]word.Word {
	all := l.all(m, n, size)
	m.Owe(n * (size + 16))
	return slices.Collect(slices.Chunk(all, size))
}

// rearrange puts entry from[i] in the place of entry i.
func rearrange(entries [][]word.Word, from []int) {
	old := slices.Concat(entries...)
	for i, entry := range entries {
		copy(entry, old[from[i]*len(entry):])
	}
}

// compileSort reads "list;entries,words in each,first,size" and then perhaps, on
// a line of its own, "associated list;words in each".
func compileSort(by order) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		first, second, _ := t.Trim().Cut("\n")
		list, associated := compileSortList(c, first, 1, 4), []sortList(nil)
		if len(list.numbers) == 3 || strings.Contains(second.String(), "\n") {
			c.Failf(t, "-%s- is written list;entries,words,first,size and, on a second line, list;words",
				c.Statement.Command)
		}
		if !second.Blank() {
			associated = append(associated, compileSortList(c, second, 0, 1))
		}
		return func(m *machine.Machine) {
			n, first, size := list.number(m, 0, 0), list.number(m, 2, 0), list.number(m, 3, 0)
			entries := list.entries(m, n, list.number(m, 1, 1))
			keys, from := make([]sortKey, n), make([]int, n)
			for i, entry := range entries {
				keys[i], from[i] = by(m, entry, list.float, first, size), i
			}
			slices.SortStableFunc(from, func(i, j int) int { return keys[i].compare(&keys[j]) })
			rearrange(entries, from)
			list.Changed(m)
			for _, other := range associated {
				rearrange(other.entries(m, n, other.number(m, 0, 1)), from)
				other.Changed(m)
			}
		}
	}
}

// compileFinds reads "object,list;entries,words in each,first,size,result". The
// object is laid out as an entry is, and a word holds so many of a field's parts.
func compileFinds(by order, perWord int) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		what, rest := c.CutFirst(t, "an object, and then a list")
		object, list := c.WholeVariable(what), compileSortList(c, rest, 5, 5)
		items := rest.Split(compiler.Separators)
		result := c.Variable(items[len(items)-1])
		return func(m *machine.Machine) {
			n, words := list.number(m, 0, 0), list.number(m, 1, 0)
			first, size := list.number(m, 2, 0), list.number(m, 3, 0)
			if first < 1 || size < 1 || first > machine.Many/2 || size > machine.Many/2 {
				m.Failf("no field begins at %d and has a size of %d", first, size)
			}
			want := by(m, object.Words(m, (first+size-2)/perWord+1), list.float, first, size)
			all := list.all(m, n, words)
			at, found := sort.Find(n, func(i int) int {
				m.Owe(size / 4)
				return want.compare(new(by(m, all[i*words:][:words], list.float, first, size)))
			})
			at++
			if !found {
				at = -at
			}
			result.SetInt(m, at)
		}
	}
}

// A splicedList is one line of an -inserts- or a -deletes-.
type splicedList struct {
	sortList
	object *machine.Variable // what is inserted
}

// compileSplice reads "object,list;entries,words in each,position,count" and then
// perhaps, on a line of its own, "object,associated list;words in each". The
// count may be left out, and -deletes- has no objects.
func compileSplice(inserting bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		line := func(t tag, least, most int) (l splicedList) {
			if inserting {
				var object tag
				object, t = c.CutFirst(t, "an object, and then a list")
				l.object = new(c.WholeVariable(object))
			}
			l.sortList = compileSortList(c, t, least, most)
			return l
		}
		first, second, _ := t.Trim().Cut("\n")
		list, associated := line(first, 3, 4), []splicedList(nil)
		if !second.Blank() {
			associated = append(associated, line(second, 0, 1))
		}
		return func(m *machine.Machine) {
			n, at, count := list.number(m, 0, 0), list.number(m, 2, 0), list.number(m, 3, 1)
			last := n - count + 1
			if inserting {
				last = n + 1
			}
			if n < 0 || n > machine.Many/2 || count < 0 || count > machine.Many/2 || at < 1 || at > last {
				m.Failf("%d entries at position %d do not suit a list of %d", count, at, n)
			}
			list.splice(m, n, list.number(m, 1, 0), at-1, count)
			for _, other := range associated {
				other.splice(m, n, other.number(m, 0, 1), at-1, count)
			}
		}
	}
}

// splice puts in or takes out so many entries at an index of a list of n. What
// a deletion leaves at the end is zeros.
func (l splicedList) splice(m *machine.Machine, n, size, index, count int) {
	if l.object == nil {
		rest := l.all(m, n, size)[index*size:]
		clear(rest[copy(rest, rest[count*size:]):])
	} else {
		rest := l.all(m, n+count, size)[index*size:]
		added := slices.Clone(l.object.Words(m, count*size))
		copy(rest[len(added):], rest)
		copy(rest, added)
	}
	l.Changed(m)
}
