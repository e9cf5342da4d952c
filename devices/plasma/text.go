package plasma

import (
	"iter"
	"math/bits"
	"strings"

	"github.com/carrel/carrel/internal/platotext"
)

// marks are the last four characters struck in a cell, the newest lowest.
type marks uint64

// A mark is a character plus 1, its offset from the cell, and whether inverse.
type mark uint16

func markAt(c Char, x, y int, inverse bool) (m mark, column, row int) {
	m = mark(c+1) | mark((x+3)&7)<<8 | mark((y+7)&15)<<11
	if inverse {
		m |= 1 << 15
	}
	return m, (x + 3) >> 3 & (columns - 1), (y + 7) >> 4 & (rows - 1)
}

// A Character is one that can be read on the panel.
type Character struct {
	Char    Char
	X, Y    int // its bottom left dot
	Inverse bool
}

func (m mark) in(column, row int) Character {
	return Character{Char(m) - 1, (8*column + int(m>>8&7) - 3) & wrap, (16*row + int(m>>11&15) - 7) & wrap, m>>15 != 0}
}

// keep returns the marks that pass a test, in the same order.
func (ms marks) keep(test func(mark) bool) (kept marks) {
	for shift := 48; shift >= 0; shift -= 16 {
		if m := mark(ms >> shift); m != 0 && test(m) {
			kept = kept<<16 | marks(m)
		}
	}
	return kept
}

// Char draws one of the terminal's own characters, with its bottom left dot
// at (x,y).
func (p *Panel) Char(mode Mode, x, y int, c Char) {
	g := rom[c]
	p.Glyph(mode, x, y, g)
	if mode == Erase || g == (Glyph{}) {
		return
	}
	m, column, row := markAt(c, x&wrap, y&wrap, mode == Inverse)
	cell := &p.cells(row)[column].marks
	if *cell != 0 {
		*cell = cell.keep(func(old mark) bool { return old != m })
	}
	*cell = *cell<<16 | marks(m)
	p.offGrid = p.offGrid || (x&7|y&15) != 0
}

// wipe forgets the characters that a whole new cell at (x,y) takes the place of.
func (p *Panel) wipe(x, y int) {
	_, column, row := markAt(0, x, y, false)
	if !p.offGrid && (x&7|y&15) == 0 {
		p.cells(row)[column].marks = 0
		return
	}
	p.cells(row)[column].marks = p.cells(row)[column].marks.keep(func(m mark) bool {
		c := m.in(column, row)
		return c.X != x || c.Y != y
	})
}

// doubt notes that the characters in or near a rectangle may have been spoilt.
func (p *Panel) doubt(x1, y1, x2, y2 int) {
	span := bits.RotateLeft64(1<<min(x2>>3-x1>>3+3, columns)-1, x1>>3-1)
	for row := y1>>4 - 1; row <= y2>>4+1; row++ {
		p.doubted[row&(rows-1)] |= span
	}
	p.doubtful = true
}

// review drops the doubted characters that the dots no longer show. It comes
// before any dot is lit, so that a new figure cannot revive an erased letter.
func (p *Panel) review() {
	if p.doubtful {
		p.reviewDoubted()
	}
}

func (p *Panel) reviewDoubted() {
	for row, doubted := range p.doubted {
		for ; doubted != 0; doubted &= doubted - 1 {
			column := bits.TrailingZeros64(doubted)
			if cell := &p.cells(row)[column].marks; *cell != 0 {
				*cell = cell.keep(func(m mark) bool { return p.shows(m.in(column, row)) })
			}
		}
	}
	p.doubted, p.doubtful = [rows]uint64{}, false
}

// shows reports whether a character can be made out: three quarters of its
// dots are there, on a ground that is not all the same as they are.
func (p *Panel) shows(c Character) bool {
	g, dots := rom[c.Char], p.window(c.X, c.Y)
	if c.Inverse {
		dots = dots.not()
	}
	return 4*dots.and(g).count() >= 3*g.count() && dots.count() < 112
}

// Characters returns the characters that can be read, from the top left.
func (p *Panel) Characters() iter.Seq[Character] {
	return func(yield func(Character) bool) {
		for i := range rows * columns {
			for c := range p.struck(i%columns, rows-1-i/columns) {
				if !yield(c) {
					return
				}
			}
		}
	}
}

// struck returns the legible characters of a cell, the oldest first.
func (p *Panel) struck(column, row int) iter.Seq[Character] {
	return func(yield func(Character) bool) {
		for shift := 48; shift >= 0; shift -= 16 {
			m := mark(p.cells(row)[column].marks >> shift)
			if m != 0 && p.shows(m.in(column, row)) && !yield(m.in(column, row)) {
				return
			}
		}
	}
}

// Lines returns the text of the 32 lines from the top, without trailing
// blanks. A character between cells counts as in the nearest, and those struck
// over each other as what they add up to.
func (p *Panel) Lines() []string {
	lines := make([]string, rows)
	for row := range rows {
		var line [columns]rune
		for column := range line {
			struck := make([]rune, 0, 4)
			for c := range p.struck(column, row) {
				if !p.cedilla(c) {
					struck = append(struck, c.Char.Rune())
				}
			}
			for c := range p.struck(column, (row-1)&(rows-1)) {
				if p.cedilla(c) {
					struck = append(struck, '¸')
				}
			}
			line[column] = ' '
			if len(struck) > 0 {
				line[column] = platotext.Read(struck)
			}
		}
		lines[rows-1-row] = strings.TrimRight(string(line[:]), " ")
	}
	return lines
}

// cedilla reports whether c is the acute accent that a classic host hangs
// under a letter.
func (p *Panel) cedilla(c Character) bool {
	if c.Char.Rune() != '´' {
		return false
	}
	y := (c.Y + platotext.CedillaDrop) & wrap
	_, column, row := markAt(0, c.X, y, false)
	for above := range p.struck(column, row) {
		if above.X == c.X && above.Y == y {
			return true
		}
	}
	return false
}

// Drawn is Dot without the dots of the characters that Lines reports.
func (p *Panel) Drawn(x, y int) bool {
	if !p.Dot(x, y) {
		return false
	}
	for row := (y - 8) >> 4; row <= (y+7)>>4; row++ {
		for column := (x - 4) >> 3; column <= (x+3)>>3; column++ {
			for c := range p.struck(column&(columns-1), row&(rows-1)) {
				if i, j := (x-c.X)&wrap, (y-c.Y)&wrap; i < 8 && j < 16 && rom[c.Char].Dot(i, j) != c.Inverse {
					return false
				}
			}
		}
	}
	return true
}
