package eliza68

import "github.com/carrel/carrel/interp/eliza68/internal/slip"

// keywordFunctions give a program the system's own analysis of sentences.
func keywordFunctions() map[word]*builtin {
	return map[word]*builtin{
		"SA":     {"N", func(m *machine, a []datum) datum { return m.group(m.integer(a[0])) }},
		"KA":     {"N", func(m *machine, a []datum) datum { return m.group(m.integer(a[0])).keystack }},
		"ADDKEY": {"YL", fnAddKey},
		"KEY":    {"LYO", fnKey},
		"WASKEY": {"DL", fnWasKey},
		"HIRANK": {"LNN", fnHiRank},
		"MATCH":  {"LLO", fnMatch},
		"ASSMBL": {"LLO", fnAssemble},
	}
}

// occupied takes SA(N) for an area that has a script.
func (m *machine) occupied(d datum) *group {
	g, ok := d.(*group)
	if !ok {
		m.wrong(d, "a group area, such as SA(1)")
	}
	if g.script == nil {
		m.failf("there is no script in %s", brief(g))
	}
	return g
}

func fnAddKey(m *machine, a []datum) datum {
	g, l := m.occupied(a[0]), m.list(a[1])
	own := m.copy(l, 2)
	c := newCompiler(m.limits)
	e := c.entry(own, atom{})
	m.must(c.limit)
	for _, d := range c.diags {
		if !d.Warning {
			m.failf("%s", d.Message)
		}
	}
	m.made(c.unit.cells)
	g.script.add(e)
	return l
}

func fnKey(m *machine, a []datum) datum {
	found := m.newList()
	m.scan(m.list(a[0]), m.occupied(a[1]).number, found)
	best := m.highest(found)
	m.addTo(a[2], found)
	if best == nil {
		return zero
	}
	return best.Datum
}

// highest returns the first cell of a keystack with the highest rank, or nil.
func (m *machine) highest(keystack *list) (best *slip.Cell) {
	rank := -1
	for c := range keystack.Cells() {
		if k := m.keywordOf(c.Datum); k.rank > rank {
			best, rank = c, k.rank
		}
	}
	return best
}

func (m *machine) firstKey(keystack *list, test func(keyword) bool) *slip.Cell {
	for c := range keystack.Cells() {
		if test(m.keywordOf(c.Datum)) {
			return c
		}
	}
	return nil
}

func fnWasKey(m *machine, a []datum) datum {
	if c := m.firstKey(m.list(a[1]), func(k keyword) bool { return a[0] == k.code }); c != nil {
		return c.Remove()
	}
	return zero
}

func fnHiRank(m *machine, a []datum) datum {
	keystack, least, removal := m.list(a[0]), m.integer(a[1]), m.integer(a[2])
	if removal < -1 || removal > 1 {
		m.wrong(a[2], "-1, 0 or 1")
	}
	var found *slip.Cell
	if least == 0 {
		found = m.highest(keystack)
	} else {
		found = m.firstKey(keystack, func(k keyword) bool { return k.rank >= least })
	}
	if found == nil {
		return zero
	}
	for removal == 0 && keystack.Top() != found {
		keystack.Top().Remove()
	}
	if removal != 1 {
		found.Remove()
	}
	return found.Datum
}

func fnMatch(m *machine, a []datum) datum {
	if parts := m.list(a[2]); m.decompose(m.list(a[0]), m.words(m.list(a[1])), parts) {
		return parts
	}
	return zero
}

func fnAssemble(m *machine, a []datum) datum {
	made := m.newList()
	m.assemble(m.list(a[0]), m.words(m.list(a[1])), made, 1)
	return m.addTo(a[2], made)
}
