// Package plasma models the Owens-Illinois panel of the PLATO terminal: 512 x
// 512 dots of neon, each of which stays lit or dark until it is told otherwise.
//
// The panel also keeps track of which of the terminal's own characters can be
// read on it. That text is checked against the dots, so however a character is
// erased, it is gone.
//
// Sources: Stifle, The PLATO V Terminal (1978). Which dots the real line
// generator chose is not known; these are Bresenham's.
package plasma

// Size is the number of dots on a side. The dot (0,0) is at the bottom left,
// and coordinates wrap.
const Size = 512

const wrap = Size - 1

// A Mode says what drawing does to the dots. The values are the terminal's.
type Mode uint8

// The modes.
const (
	Inverse Mode = iota // darken the figure, and light the rest of a character's cell
	Rewrite             // light the figure, and darken the rest of a character's cell
	Erase               // darken the figure
	Write               // light the figure
)

// Lights reports whether the mode lights a figure's dots.
func (m Mode) Lights() bool { return m&1 != 0 }

// A Panel is a plasma panel. The zero Panel is dark.
type Panel struct {
	changes  uint64
	clears   uint64
	doubtful bool // some cell is doubted
	offGrid  bool // some character has been drawn between cells

	// A site has thousands of panels and writes a little on each in turn. The cells
	// are kept apart, so that all else those characters touch is close together.
	lines [rows]struct {
		changed uint64 // when last
		cells   *[columns]cell
	}
	doubted [rows]uint64 // cells whose dots may no longer bear out their marks
}

// cells returns a line, counted from the bottom.
func (p *Panel) cells(row int) *[columns]cell {
	line := &p.lines[row&(rows-1)]
	if line.cells == nil {
		line.cells = new([columns]cell)
	}
	return line.cells
}

// The coarse grid. Rows count from the bottom.
const (
	columns = Size / 8
	rows    = Size / 16
)

// A cell is 8 x 16 dots, and the characters that are nearer to it than to any other.
type cell struct {
	dots  Glyph
	marks marks
}

// at returns the cell that holds a dot.
func (p *Panel) at(x, y int) *cell { return &p.cells(y >> 4)[x>>3&(columns-1)] }

// window returns the 8 x 16 dots whose bottom left one is (x,y).
func (p *Panel) window(x, y int) (g Glyph) {
	for dy := -(y & 15); dy < 16; dy += 16 {
		for dx := -(x & 7); dx < 8; dx += 8 {
			g = g.or(p.at(x+dx, y+dy).dots.shift(dx, dy))
		}
	}
	return g
}

// paint darkens and then lights dots of the window at (x,y).
func (p *Panel) paint(x, y int, darken, light Glyph) {
	p.changes++
	if x&7|y&15 == 0 {
		c := p.at(x, y)
		c.dots, p.lines[y>>4&(rows-1)].changed = c.dots.and(darken.not()).or(light), p.changes
		return
	}
	for dy := y & 15; dy > -16; dy -= 16 {
		for dx := x & 7; dx > -8; dx -= 8 {
			c := p.at(x-dx, y-dy)
			c.dots = c.dots.and(darken.shift(dx, dy).not()).or(light.shift(dx, dy))
		}
		p.lines[(y-dy)>>4&(rows-1)].changed = p.changes
	}
}

// row returns the eight dots of a cell at the height y, the left one in bit 7.
func (p *Panel) row(x, y int) byte { return byte(p.at(x, y).dots[y>>3&1] >> (y & 7 * 8)) }

// Dot reports whether a dot is lit. One off the panel is not.
func (p *Panel) Dot(x, y int) bool {
	return uint(x) < Size && uint(y) < Size && p.row(x, y)&(0x80>>(x&7)) != 0
}

// Clear darkens the whole panel.
func (p *Panel) Clear() {
	*p = Panel{changes: p.changes + 1, clears: p.clears + 1, lines: p.lines}
	for i := range p.lines {
		p.lines[i].changed = p.changes
		if p.lines[i].cells != nil {
			clear(p.lines[i].cells[:])
		}
	}
}

// Clears returns how many times the whole panel has been erased.
func (p *Panel) Clears() uint64 { return p.clears }

// Plot lights or darkens one dot.
func (p *Panel) Plot(mode Mode, x, y int) {
	p.begin(mode)
	p.plot(mode.Lights(), x&wrap, y&wrap)
}

// begin starts a figure.
func (p *Panel) begin(mode Mode) {
	p.changes++
	if mode.Lights() {
		p.review()
	}
}

func (p *Panel) plot(lit bool, x, y int) {
	row, bit := &p.at(x, y).dots[y>>3&1], uint64(0x80)>>(x&7)<<(y&7*8)
	if lit {
		*row |= bit
	} else if *row&bit != 0 {
		*row &^= bit
		p.doubt(x, y, x, y)
	}
	p.lines[y>>4].changed = p.changes
}

// Line draws a line, both ends included.
func (p *Panel) Line(mode Mode, x1, y1, x2, y2 int) {
	p.begin(mode)
	x, y := x1&wrap, y1&wrap
	dx, stepX := distance(x, x2&wrap)
	dy, stepY := distance(y, y2&wrap)
	major, minor := max(dx, dy), min(dx, dy)
	for n, fraction := 0, 2*minor-major; n <= major; n++ {
		p.plot(mode.Lights(), x, y)
		aside := fraction >= 0
		fraction += 2 * minor
		if aside {
			fraction -= 2 * major
		}
		if aside || dx > dy {
			x += stepX
		}
		if aside || dx <= dy {
			y += stepY
		}
	}
}

func distance(from, to int) (length, step int) {
	if to < from {
		return from - to, -1
	}
	return to - from, 1
}

// Block fills or clears the rectangle with two corners, both included.
func (p *Panel) Block(mode Mode, x1, y1, x2, y2 int) {
	p.begin(mode)
	x1, x2 = min(x1&wrap, x2&wrap), max(x1&wrap, x2&wrap)
	y1, y2 = min(y1&wrap, y2&wrap), max(y1&wrap, y2&wrap)
	all := Glyph{}.not()
	for y := y1 &^ 15; y <= y2; y += 16 {
		for x := x1 &^ 7; x <= x2; x += 8 {
			part := all.shift(max(x1-x, 0), max(y1-y, 0)).and(all.shift(min(x2-x-7, 0), min(y2-y-15, 0)))
			if mode.Lights() {
				p.paint(x, y, Glyph{}, part)
			} else {
				p.paint(x, y, part, Glyph{})
			}
		}
	}
	p.doubt(x1, y1, x2, y2)
}

// Glyph draws a pattern that is not text, with its bottom left dot at (x,y).
func (p *Panel) Glyph(mode Mode, x, y int, g Glyph) {
	x, y = x&wrap, y&wrap
	switch mode {
	case Write:
		p.review()
		p.paint(x, y, Glyph{}, g)
		return
	case Erase:
		p.paint(x, y, g, Glyph{})
	case Rewrite:
		p.review()
		p.wipe(x, y)
		p.paint(x, y, Glyph{}.not(), g)
	case Inverse:
		p.review()
		p.wipe(x, y)
		p.paint(x, y, g, g.not())
	}
	if mode == Erase || (x&7|y&15) != 0 || p.offGrid {
		p.doubt(x, y, x+7, y+15)
	}
}

// Changes returns a number that grows whenever anything is drawn.
func (p *Panel) Changes() uint64 { return p.changes }

// ChangedSince returns which of the 32 lines of 16 rows have been drawn on
// since Changes had the given value. Bit 0 is the top line.
func (p *Panel) ChangedSince(changes uint64) (lines uint32) {
	for i := range p.lines {
		if p.lines[i].changed > changes {
			lines |= 1 << (31 - i)
		}
	}
	return lines
}

// Cell returns the dots of one character's cell, counted from 0 at the top left.
func (p *Panel) Cell(line, column int) Glyph { return p.at(8*column, wrap-16*line).dots }

// AppendDots appends the 1,024 bytes of one line, counted from 0 at the top:
// its 16 rows from the top, each of 64 bytes with the left dot in bit 7.
func (p *Panel) AppendDots(dst []byte, line int) []byte {
	for row := range 16 {
		for column := range columns {
			dst = append(dst, p.row(8*column, wrap-16*line-row))
		}
	}
	return dst
}
