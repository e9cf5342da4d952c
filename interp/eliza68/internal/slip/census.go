package slip

// CellBytes is the memory that a cell is reckoned at, with the collector's share.
const CellBytes = 256

// SourceBytes is the same for a cell that is being read, or compiled, when its
// text, its token and its code are in memory too.
const SourceBytes = 2 * CellBytes

// ListCells is the size of an empty list, in cells.
const ListCells = 2

// A Census counts the cells that can be reached from some data.
// The zero value is ready.
type Census struct {
	Cells int
	round uint16
	todo  []*Cell
}

// Reset begins a new count.
func (s *Census) Reset() {
	s.round++
	if s.round == 0 {
		s.round++
	}
	s.Cells, s.todo = 0, nil
}

// Add counts what d leads to and has not been counted since Reset.
func (s *Census) Add(d Datum) {
	s.push(d)
	for len(s.todo) > 0 {
		c := s.todo[len(s.todo)-1]
		s.todo = s.todo[:len(s.todo)-1]
		for ; c.seen != s.round; c = c.next {
			s.visit(c)
		}
	}
}

func (s *Census) visit(c *Cell) {
	c.seen = s.round
	s.Cells++
	s.push(c.Datum)
	if c.removed {
		s.push(c.prev)
	}
	if l := c.heads; l != nil {
		s.Cells += ListCells - 1
		s.push(l.Description)
		for key, d := range l.Elements {
			s.Cells += 1 + len(key)/CellBytes
			s.push(d)
		}
	}
}

func (s *Census) push(d Datum) {
	var c *Cell
	switch d := d.(type) {
	case *List:
		if d != nil {
			c = &d.header
		}
	case *Cell:
		c = d
	case *Reader:
		c = d.At
	}
	if c != nil && c.seen != s.round {
		s.todo = append(s.todo, c)
	}
}
