package eliza68

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
	"github.com/carrel/carrel/interp/internal/prose"
)

// The methods here take a datum as one of the manual's classes, or fail.

func (m *machine) wrong(d datum, want string) { m.failf("got %s, want %s", brief(d), want) }

func (m *machine) list(d datum) *list {
	l, ok := d.(*list)
	if !ok {
		m.wrong(d, "a list")
	}
	return l
}

func (m *machine) number(d datum) float64 {
	f, ok := slip.Number(d)
	if !ok {
		m.wrong(d, "a number")
	}
	return f
}

// integer drops any fraction.
func (m *machine) integer(d datum) int {
	f := m.number(d)
	if math.Abs(f) > math.MaxInt32 {
		m.failf("%s is too large", brief(d))
	}
	return int(f)
}

func (m *machine) word(d datum) word {
	w, ok := d.(word)
	if !ok {
		m.wrong(d, "a word")
	}
	return w
}

func (m *machine) reader(d datum) *slip.Reader {
	r, ok := d.(*slip.Reader)
	if !ok {
		m.wrong(d, "a sequence reader")
	}
	return r
}

// address takes the machine address of a cell that is in a list, or of a header.
func (m *machine) address(d datum) *slip.Cell {
	c, ok := d.(*slip.Cell)
	if !ok {
		m.wrong(d, "a machine address")
	}
	if c.Removed() {
		m.failf("the cell at that address has been removed")
	}
	return c
}

// cell takes the machine address of a cell that holds a datum.
func (m *machine) cell(d datum) *slip.Cell {
	c := m.address(d)
	if c.IsHeader() {
		m.failf("that is the address of a header, which holds no datum")
	}
	return c
}

// truth takes a Boolean. So that the value of any search can be tested, what
// was found is true, and 0 and the word FALSE are false.
func (m *machine) truth(d datum) bool {
	if w, ok := d.(word); ok {
		if w != "TRUE" && w != "FALSE" {
			m.wrong(d, "a Boolean, 1 or 0")
		}
		return w == "TRUE"
	}
	return !slip.Equal(d, zero)
}

func boolean(b bool) datum {
	if b {
		return int64(1)
	}
	return zero
}

// orZero returns a list, or 0 for none.
func orZero(l *list) datum {
	if l == nil {
		return zero
	}
	return l
}

// firstCell returns as much of a datum as fits one cell.
func firstCell(d datum) datum {
	if w, ok := d.(word); ok && len(w) > slip.CellWidth {
		first, _ := w.Cut()
		return first
	}
	return d
}

// spelling returns one text for all the ways of writing a word or a number,
// and "" for anything else.
func spelling(d datum) string {
	if f, ok := slip.Number(d); ok {
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
	w, _ := d.(word)
	return string(w)
}

// folded is [spelling] without accents, which is how words are compared.
func folded(d datum) string { return prose.Fold(spelling(d)) }

// brief describes a datum in a few words, however large it is.
func brief(d datum) string { return abridge(d, 2) }

func abridge(d datum, depth int) string {
	const mostCells = 12
	switch d := d.(type) {
	case *list:
		var b strings.Builder
		n := 0
		for c := range d.Cells() {
			n++
			if n > mostCells || depth == 0 {
				b.WriteString("...")
				break
			}
			b.WriteString(abridge(c.Datum, depth-1))
			if !c.Joined {
				b.WriteByte(' ')
			}
		}
		return "(" + strings.TrimSpace(b.String()) + ")"
	case *slip.Cell:
		return "an address"
	case *slip.Reader:
		return "a reader"
	case *group:
		return fmt.Sprintf("SA(%d)", d.number)
	}
	return fmt.Sprintf("%.30s", atom{Datum: d}.Text())
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
