package eliza68

import (
	"slices"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// copyFunctions copy and compare whole lists.
func copyFunctions() map[word]*builtin {
	return map[word]*builtin{
		"LSLCPY": {"LO", func(m *machine, a []datum) datum { return m.addTo(a[1], m.copy(m.list(a[0]), 0)) }},
		"LSSCPY": {"LO", func(m *machine, a []datum) datum { return m.addTo(a[1], m.copy(m.list(a[0]), 1)) }},
		"LINLST": {"LO", func(m *machine, a []datum) datum {
			return m.addTo(a[1], m.linear(m.list(a[0]), m.newList(), 1))
		}},
		"STRLST": {"LO", func(m *machine, a []datum) datum { return m.addTo(a[1], m.structured(m.list(a[0]))) }},
		"REPLAC": {"LLL", fnReplace},
		"ALL":    {"LL", func(m *machine, a []datum) datum { return m.firstWord(a, false, "TRUE") }},
		"ANY":    {"LL", func(m *machine, a []datum) datum { return m.firstWord(a, true, "FALSE") }},
		"NONE":   {"LL", func(m *machine, a []datum) datum { return m.firstWord(a, true, "TRUE") }},
		"LSTDIF": {"LL", fnListDiffers},
	}
}

// addTo moves the cells of a list that has just been made to the bottom of another.
func (m *machine) addTo(d datum, made *list) *list {
	l := m.list(d)
	if !made.Empty() {
		slip.Move(made.Top(), made.Bottom(), l.Header())
	}
	return l
}

// copy copies a list cell by cell. From a depth of 1 on, it copies sublists too.
func (m *machine) copy(l *list, depth int) *list {
	m.descend(depth)
	made := m.newList()
	made.File = l.File
	for c := range l.Cells() {
		a := c.Atom
		if sublist := a.List(); sublist != nil && depth > 0 {
			a.Datum = m.copy(sublist, depth+1)
		}
		m.made(1)
		n := made.Header().Insert(a)
		n.Joined, n.Indicator = c.Joined, c.Indicator
	}
	if depth > 1 && l.Description != nil {
		made.Description = m.copy(l.Description, depth+1)
	}
	return made
}

// linear spells a list's sublists with parentheses that are words.
func (m *machine) linear(l, into *list, depth int) *list {
	m.descend(depth)
	for _, a := range m.words(l) {
		if a.List() == nil {
			m.put(into, a)
			continue
		}
		m.put(into, atom{Datum: word("("), TightLeft: a.TightLeft})
		m.put(m.linear(a.List(), into, depth+1), atom{Datum: word(")")})
	}
	return into
}

// structured undoes linear.
func (m *machine) structured(l *list) *list {
	open := []*list{m.newList()}
	for _, a := range m.words(l) {
		switch inner := open[len(open)-1]; {
		case a.Is("("):
			a.Datum = m.newList()
			m.put(inner, a)
			open = append(open, a.List())
		case a.Is(")") && len(open) > 1:
			open = open[:len(open)-1]
		default:
			m.put(inner, a)
		}
	}
	return open[0]
}

func fnReplace(m *machine, a []datum) datum {
	l := m.list(a[0])
	text, old, replacement := m.words(l), m.words(m.filled(a[1])), m.words(m.list(a[2]))
	made := m.newList()
	for len(text) > 0 {
		if len(text) >= len(old) && m.same(text[:len(old)], old, 1) {
			m.put(made, replacement...)
			text = text[len(old):]
		} else {
			m.put(made, text[0])
			text = text[1:]
		}
	}
	return m.addTo(m.empty(l), made)
}

// firstWord returns the first word of one list that is, or is not, anywhere in
// the other, or else the given word.
func (m *machine) firstWord(a []datum, present bool, failing word) datum {
	words, has := m.words(m.list(a[0])), map[string]bool{}
	for _, w := range m.words(m.linear(m.list(a[1]), m.newList(), 1)) {
		has[folded(w.Datum)] = true
	}
	for _, w := range words {
		if text := folded(w.Datum); (text != "" && has[text]) == present {
			return firstCell(w.Datum)
		}
	}
	return failing
}

func fnListDiffers(m *machine, a []datum) datum {
	if m.same(m.words(m.list(a[0])), m.words(m.list(a[1])), 1) {
		return zero
	}
	return int64(-1)
}

func (m *machine) same(a, b []atom, depth int) bool {
	m.descend(depth)
	return slices.EqualFunc(a, b, func(x, y atom) bool {
		m.visit()
		return slip.Equal(x.Datum, y.Datum) ||
			x.List() != nil && y.List() != nil && m.same(m.words(x.List()), m.words(y.List()), depth+1)
	})
}
