package eliza68

import (
	"maps"
	"slices"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// made counts new cells. When they could have filled the lesson's memory, a
// census finds how many are still in use.
func (m *machine) made(cells int) {
	m.chargeEach(cells, stepsPerNewCell, m.params.Cell)
	m.reserve(cells)
}

// reserve is [machine.made] for memory whose making is charged otherwise.
func (m *machine) reserve(cells int) {
	m.loose += cells
	m.room -= cells
	if m.room >= 0 {
		return
	}
	used := max(m.count(), m.loose)
	m.must(m.limits.CheckMemory(int64(used) * slip.CellBytes))
	room := m.limits.MemoryUntilCheck(int64(used) * slip.CellBytes)
	m.room = int(min(room/slip.CellBytes, 1<<30))
}

func (m *machine) mostCells() int { return int(min(m.limits.Memory/slip.CellBytes, 1<<30)) }

// makeRoom empties the variables that hold the most, if that is what it takes to
// leave a sixteenth of the memory free. It returns their names, and whether
// so much is now free.
func (m *machine) makeRoom() (emptied []string, ok bool) {
	spare := m.mostCells() / 16
	m.loose = 0
	if m.count() <= m.mostCells()-spare {
		return nil, true
	}
	scopes := []*scope{m.globals}
	for _, n := range slices.Sorted(maps.Keys(m.groups)) {
		if s := m.script(n); s != nil {
			scopes = append(scopes, s.scope)
		}
	}
	m.census.Reset()
	for _, s := range scopes {
		for _, name := range slices.Sorted(maps.Keys(s.vars)) {
			before := m.census.Cells
			m.census.Add(s.vars[name])
			if m.census.Cells-before <= spare {
				continue
			}
			if l, ok := s.vars[name].(*list); ok {
				l.Erase()
			} else {
				s.vars[name] = zero // it was a reader or an address
			}
			emptied = append(emptied, string(name))
		}
	}
	return emptied, m.count() <= m.mostCells()-spare
}

// count returns the number of cells that the lesson can still reach.
func (m *machine) count() int {
	m.census.Reset()
	c := counter{&m.census, map[*scope]bool{}, map[*unit]bool{}}
	for _, g := range m.groups {
		c.Add(g.keystack)
		if s := g.script; s != nil {
			c.scope(s.scope)
			c.unit(s.code.unit)
			s.count(c.Census)
		}
	}
	c.scope(m.globals)
	c.scope(m.scope)
	for _, s := range m.callers {
		c.scope(s)
	}
	for _, b := range m.blocks {
		c.unit(b.unit)
	}
	for _, d := range m.stack {
		c.Add(d)
	}
	c.Add(m.typed)
	c.Add(m.taken)
	c.Add(m.disk.unread)
	return c.Cells + m.disk.buffered/slip.CellBytes
}

type counter struct {
	*slip.Census
	scopes map[*scope]bool
	units  map[*unit]bool
}

func (c counter) scope(first *scope) {
	for todo := []*scope{first}; len(todo) > 0; {
		s := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if s == nil || c.scopes[s] {
			continue
		}
		c.scopes[s] = true
		c.Cells += scopeCells + len(s.vars) + len(s.functions)
		for _, d := range s.vars {
			c.Add(d)
		}
		for _, f := range s.functions {
			c.unit(f.body.unit)
			todo = append(todo, f.home)
		}
		todo = append(todo, s.outer)
	}
}

func (c counter) unit(u *unit) {
	if !c.units[u] {
		c.units[u] = true
		c.Cells += u.cells
		for _, l := range u.literals {
			c.Add(l)
		}
	}
}
