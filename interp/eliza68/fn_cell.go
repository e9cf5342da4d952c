package eliza68

import "github.com/carrel/carrel/interp/eliza68/internal/slip"

// cellFunctions work on description lists, sequence readers and indicators.
func cellFunctions() map[word]*builtin {
	return map[word]*builtin{
		"MAKEDL": {"LL", fnMakeDL},
		"NODLST": {"L", fnNoDList},
		"LSTNAM": {"L", func(m *machine, a []datum) datum { return orZero(m.list(a[0]).Description) }},
		"ITSVAL": {"DL", func(m *machine, a []datum) datum { return m.value(a[0], m.list(a[1]).Description, zero) }},
		"VAL":    {"DL", func(m *machine, a []datum) datum { return m.value(a[0], m.list(a[1]), word("NONE")) }},
		"NEWVAL": {"DDL", fnNewVal},
		"NOATVL": {"DL", fnNoAtVl},

		"SEQRDR": {"L", func(m *machine, a []datum) datum { return &slip.Reader{At: m.list(a[0]).Header()} }},
		"SEQLR":  {"R", func(m *machine, a []datum) datum { return advance(m.reader(a[0]), (*slip.Cell).Next) }},
		"SEQLL":  {"R", func(m *machine, a []datum) datum { return advance(m.reader(a[0]), (*slip.Cell).Prev) }},
		"SEQPTR": {"R", func(m *machine, a []datum) datum { return m.reader(a[0]).At }},

		"INDCTR": {"R", func(m *machine, a []datum) datum { return int64(m.reader(a[0]).At.Indicator) }},
		"MRKIND": {"NA", fnMarkIndicator},
		"MRKPOS": {"A", func(m *machine, a []datum) datum { return markJoined(m.cell(a[0]), false) }},
		"MRKNEG": {"A", func(m *machine, a []datum) datum { return markJoined(m.cell(a[0]), true) }},
		"MRKLST": {"BL", fnMarkList},
		"LSTMRK": {"L", func(m *machine, a []datum) datum { return boolean(m.list(a[0]).Marked) }},
	}
}

func fnMakeDL(m *machine, a []datum) datum {
	m.list(a[1]).Description = m.list(a[0])
	return a[1]
}

func fnNoDList(m *machine, a []datum) datum {
	l := m.list(a[0])
	old := l.Description
	l.Description = nil
	return orZero(old)
}

func (m *machine) value(attribute datum, pairs *list, failing datum) datum {
	if c := m.attribute(attribute, pairs); c != nil {
		return c.NextWord().Datum
	}
	return failing
}

func fnNewVal(m *machine, a []datum) datum {
	l := m.list(a[2])
	if c := m.attribute(a[0], l.Description); c != nil {
		value := c.NextWord()
		old := m.removeWord(value)
		m.insert(a[1], value.Next())
		return old
	}
	if l.Description == nil {
		l.Description = m.newList()
	}
	m.insert(a[0], l.Description.Header())
	m.insert(a[1], l.Description.Header())
	return zero
}

func fnNoAtVl(m *machine, a []datum) datum {
	c := m.attribute(a[0], m.list(a[1]).Description)
	if c == nil {
		return zero
	}
	m.removeWord(c)
	return m.removeWord(c.Next())
}

// removeWord removes all the cells of a word, and returns the first's datum.
func (m *machine) removeWord(first *slip.Cell) datum {
	for c, end := first, m.nextWord(first); c != end; c = c.Next() {
		c.Remove()
	}
	return first.Datum
}

func advance(r *slip.Reader, step func(*slip.Cell) *slip.Cell) datum {
	r.At = step(r.At)
	if r.At.IsHeader() {
		return word("NIL")
	}
	return r.At.Datum
}

func fnMarkIndicator(m *machine, a []datum) datum {
	n := m.integer(a[0])
	if n != slip.Numeric && n != slip.Alphabetic && n != slip.PartOfWord {
		m.wrong(a[0], "0, 1 or 3")
	}
	m.cell(a[1]).Indicator = uint8(n)
	return a[1]
}

func markJoined(c *slip.Cell, joined bool) datum {
	c.Joined = joined
	return c
}

func fnMarkList(m *machine, a []datum) datum {
	m.list(a[1]).Marked = m.truth(a[0])
	return a[1]
}
