package eliza68

import "github.com/carrel/carrel/interp/eliza68/internal/slip"

// listFunctions make, read and rearrange lists.
func listFunctions() map[word]*builtin {
	return map[word]*builtin{
		"LIST":   {"C", fnList},
		"MTLIST": {"L", func(m *machine, a []datum) datum { return m.empty(m.list(a[0])) }},
		"LEMPTY": {"L", func(m *machine, a []datum) datum { return boolean(m.list(a[0]).Empty()) }},
		"COUNT":  {"L", fnCount},
		"LISTOF": {"*", fnListOf},
		"NEWTOP": {"YL", func(m *machine, a []datum) datum { return m.insert(a[0], m.list(a[1]).Top()) }},
		"NEWBOT": {"YL", func(m *machine, a []datum) datum { return m.insert(a[0], m.list(a[1]).Header()) }},
		"INLSTR": {"LA", func(m *machine, a []datum) datum { return m.splice(m.list(a[0]), m.position(a[1]).Next()) }},
		"INLSTL": {"LA", func(m *machine, a []datum) datum { return m.splice(m.list(a[0]), m.position(a[1])) }},
		"NULSTR": {"LAC", func(m *machine, a []datum) datum { return m.split(a, true) }},
		"NULSTL": {"LAC", func(m *machine, a []datum) datum { return m.split(a, false) }},
		"TOP":    {"L", func(m *machine, a []datum) datum { return m.filled(a[0]).Top().Datum }},
		"BOT":    {"L", func(m *machine, a []datum) datum { return m.filled(a[0]).Bottom().Datum }},
		"NTHTOP": {"LN", func(m *machine, a []datum) datum { return m.nth(a, (*slip.Cell).Next) }},
		"NTHBOT": {"LN", func(m *machine, a []datum) datum { return m.nth(a, (*slip.Cell).Prev) }},
		"POPTOP": {"L", func(m *machine, a []datum) datum { return m.filled(a[0]).Top().Remove() }},
		"POPBOT": {"L", func(m *machine, a []datum) datum { return m.remove(m.filled(a[0]).Bottom()) }},
		"REMOVE": {"A", func(m *machine, a []datum) datum { return m.remove(m.cell(a[0])) }},
		"MADOBJ": {"DL", fnMadObj},
		"SUBST":  {"YA", func(m *machine, a []datum) datum { return replace(m.cell(a[1]), a[0]) }},
		"SUBSTP": {"YL", func(m *machine, a []datum) datum { return replace(m.filled(a[1]).Top(), a[0]) }},
		"SUBSBT": {"YL", func(m *machine, a []datum) datum { return replace(m.filled(a[1]).Bottom(), a[0]) }},
	}
}

// fnList has its list made for it when the argument is a variable.
func fnList(m *machine, a []datum) datum {
	if l, ok := a[0].(*list); ok {
		return m.empty(l)
	}
	return m.newList()
}

func (m *machine) empty(l *list) *list {
	for c := range l.Cells() {
		m.visit()
		c.Remove()
	}
	return l
}

func (m *machine) filled(d datum) *list {
	l := m.list(d)
	if l.Empty() {
		m.failf("the list is empty")
	}
	return l
}

// remove takes out a cell. If it ended a long word, the cell before now does.
func (m *machine) remove(c *slip.Cell) datum {
	if before := c.Prev(); before.Joined && !c.Joined {
		before.Joined = false
		before.Set(before.Atom)
	}
	return c.Remove()
}

func fnCount(m *machine, a []datum) datum {
	var n int64
	for range m.list(a[0]).Cells() {
		m.visit()
		n++
	}
	return n
}

func fnListOf(m *machine, a []datum) datum {
	l := m.newList()
	for _, d := range a {
		m.insert(d, l.Header())
	}
	return l
}

// position takes a machine address, or a list for that of its header.
func (m *machine) position(d datum) *slip.Cell {
	if l, ok := d.(*list); ok {
		return l.Header()
	}
	return m.address(d)
}

func (m *machine) holdsCell(l *list, cell *slip.Cell) bool {
	for c := range l.Cells() {
		m.visit()
		if c == cell {
			return true
		}
	}
	return false
}

// splice moves all of a list's cells to above another cell.
func (m *machine) splice(l *list, to *slip.Cell) *list {
	if to == l.Header() || m.holdsCell(l, to) {
		m.failf("a list cannot be inserted in itself")
	}
	if !l.Empty() {
		slip.Move(l.Top(), l.Bottom(), to)
	}
	return l
}

// split moves a cell, and all on one side of it, to a new list.
func (m *machine) split(a []datum, right bool) datum {
	from, at, to := m.list(a[0]), m.cell(a[1]), m.list(a[2])
	if !m.holdsCell(from, at) || from == to {
		m.failf("the address must be in the first list, and the second must be another")
	}
	if right {
		slip.Move(at, from.Bottom(), to.Header())
	} else {
		slip.Move(from.Top(), at, to.Header())
	}
	return to
}

func (m *machine) nth(a []datum, step func(*slip.Cell) *slip.Cell) datum {
	c, n := m.list(a[0]).Header(), m.integer(a[1])
	for range n {
		m.visit()
		c = step(c)
		if c.IsHeader() {
			break
		}
	}
	if c.IsHeader() {
		m.failf("the list has no cell %d", n)
	}
	return c.Datum
}

// find returns the first cell that holds a datum, or nil.
func (m *machine) find(d datum, l *list) *slip.Cell {
	for c := range l.Cells() {
		m.visit()
		if slip.Equal(c.Datum, d) {
			return c
		}
	}
	return nil
}

func fnMadObj(m *machine, a []datum) datum {
	if c := m.find(a[0], m.list(a[1])); c != nil {
		return c
	}
	return zero
}

// replace puts a datum in a cell and returns the one that was there.
func replace(c *slip.Cell, d datum) datum {
	old := c.Datum
	c.Set(atom{Datum: stored(d)})
	return old
}
