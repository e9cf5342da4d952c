package plato

import (
	"image"

	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato/protocol"
)

// A colour has red in bits 23-16, green in 15-8 and blue in 7-0.
type colour int32

// neon is the ink of a host that has chosen none. It is no colour that one could choose.
const neon colour = 1 << 24

func (c colour) bright() bool { return 299*(c>>16)+587*(c>>8&255)+114*(c&255) >= 1000*128 }

// A ground is an area of one colour, and how the panel shows it.
type ground struct {
	colour colour
	lit    bool
}

// shows reports whether a dot of a figure on this ground is lit.
func (g ground) shows(c colour) bool { return (c == g.colour) == g.lit }

// A canvas is the picture that a colour terminal would have. No rule of brightness
// can put that on a panel of one colour, since any two colours may meet. So the
// panel goes by contrast: a figure is the opposite of the ground it is drawn on,
// and so is an area, which then becomes the ground for what follows.
type canvas struct {
	ink, paper colour
	screen     ground // what the last erasure left
	dots       [plasma.Size * plasma.Size]spot
	stencil    plasma.Panel // for finding the dots of a line
}

type spot struct {
	colour colour
	ground ground
}

// colours returns the canvas, which is made when a host first needs it.
func (t *Terminal) colours() *canvas {
	if t.ascii.canvas == nil {
		c := &canvas{ink: neon}
		for _, p := range dotsOf(image.Rect(0, 0, plasma.Size, plasma.Size)) {
			if t.panel.Dot(p.X, p.Y) {
				c.at(p).colour = neon
			}
		}
		t.ascii.canvas = c
	}
	return t.ascii.canvas
}

func (c *canvas) at(p image.Point) *spot { return &c.dots[p.Y&wrap*plasma.Size+p.X&wrap] }

// dotsOf lists the dots of a rectangle.
func dotsOf(r image.Rectangle) []image.Point {
	dots := make([]image.Point, 0, r.Dx()*r.Dy())
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			dots = append(dots, image.Pt(x, y))
		}
	}
	return dots
}

// spanning returns the rectangle that has two dots at its corners.
func spanning(x1, y1, x2, y2 int) image.Rectangle {
	r := image.Rect(x1, y1, x2, y2)
	r.Max = r.Max.Add(image.Pt(1, 1))
	return r
}

// pens returns the colours of a figure and of the rest of a character's cell.
func (c *canvas) pens(mode plasma.Mode) (figure, rest colour) {
	if mode.Lights() {
		return c.ink, c.paper
	}
	return c.paper, c.ink
}

// erase makes the whole picture the colour of the paper, and reports whether that is lit.
func (c *canvas) erase() bool {
	c.screen = ground{c.paper, c.paper.bright()}
	for i := range c.dots {
		c.dots[i] = spot{c.paper, c.screen}
	}
	return c.screen.lit
}

// mark gives a dot of a figure its colour, and reports whether it is lit.
func (c *canvas) mark(p image.Point, pen colour) bool {
	s := c.at(p)
	if s.colour != s.ground.colour && c.isSolid(p, pen) { // an area that the host filled line by line
		s.ground = ground{s.colour, !s.ground.lit}
	}
	s.colour = pen
	return s.ground.shows(pen)
}

// isSolid reports whether a dot's colour is all around it, but for the figure being drawn.
func (c *canvas) isSolid(p image.Point, pen colour) bool {
	own := c.at(p).colour
	for i := range 9 {
		if near := c.at(p.Add(image.Pt(i%3-1, i/3-1))).colour; near != own && near != pen {
			return false
		}
	}
	return own != pen
}

// cover makes dots an area of one colour, and reports whether it is lit.
func (c *canvas) cover(area []image.Point, pen colour) bool {
	votes := 0
	for _, p := range area {
		if c.at(p).ground.shows(pen) {
			votes++
		}
	}
	g := ground{pen, 2*votes > len(area)}
	if pen == c.screen.colour {
		g = c.screen
	}
	for _, p := range area {
		*c.at(p) = spot{pen, g}
	}
	return g.lit
}

var sides = [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}

func onPanel(p image.Point) bool { return uint(p.X) < plasma.Size && uint(p.Y) < plasma.Size }

// merges reports whether a dot is beside an area of another colour that looks the same.
func (c *canvas) merges(p image.Point) bool {
	own := c.at(p).ground
	for _, side := range sides {
		next := p.Add(side)
		if other := c.at(next).ground; onPanel(next) && other.lit == own.lit && other.colour != own.colour {
			return true
		}
	}
	return false
}

// region returns the dots of one colour that are joined to a dot.
func (c *canvas) region(start image.Point) []image.Point {
	var found [plasma.Size][plasma.Size]bool
	found[start.Y][start.X] = true
	region, own := []image.Point{start}, c.at(start).colour
	for i := 0; i < len(region); i++ {
		for _, side := range sides {
			if p := region[i].Add(side); onPanel(p) && !found[p.Y][p.X] && c.at(p).colour == own {
				found[p.Y][p.X] = true
				region = append(region, p)
			}
		}
	}
	return region
}

func modeFor(lit bool) plasma.Mode {
	if lit {
		return plasma.Write
	}
	return plasma.Erase
}

// markFigure puts a figure on the canvas. It returns the write mode that suits most
// of its dots, and a function that puts the others right once it has been drawn so.
func (t *Terminal) markFigure(dots []image.Point, pen colour) (mode plasma.Mode, touchUp func()) {
	var lit, dark []image.Point
	for _, p := range dots {
		if t.ascii.canvas.mark(p, pen) {
			lit = append(lit, p)
		} else {
			dark = append(dark, p)
		}
	}
	mode, others := plasma.Write, dark
	if len(dark) > len(lit) {
		mode, others = plasma.Erase, lit
	}
	return mode, func() {
		for _, p := range others {
			t.plot(mode^1, p.X, p.Y)
		}
	}
}

// outline marks the edge of an area where it would merge with the next.
func (t *Terminal) outline(area []image.Point, lit bool) {
	for _, p := range area {
		if t.ascii.canvas.merges(p) {
			t.plot(modeFor(!lit), p.X, p.Y)
		}
	}
}

// colourPoint is point for a host that uses colours.
func (t *Terminal) colourPoint(x, y int) {
	c := t.ascii.canvas
	pen, _ := c.pens(t.ascii.mode)
	touchUp := func() {}
	switch {
	case t.data == protocol.PointMode:
		t.mode = modeFor(c.mark(image.Pt(x, y), pen))
	case t.data == protocol.LineMode:
		c.stencil.Clear()
		c.stencil.Line(plasma.Write, t.x, t.y, x, y)
		var dots []image.Point
		for _, p := range dotsOf(spanning(t.x, t.y, x, y)) {
			if c.stencil.Dot(p.X, p.Y) {
				dots = append(dots, p)
			}
		}
		t.mode, touchUp = t.markFigure(dots, pen)
	case t.data == protocol.BlockMode && t.cornered:
		area := dotsOf(spanning(t.cornerX, t.cornerY, x, y))
		lit := c.cover(area, pen)
		t.mode = modeFor(lit)
		touchUp = func() { t.outline(area, lit) }
	}
	t.point(x, y)
	touchUp()
}

// colourGlyph readies the write mode for a character that is about to be drawn, and
// returns a function to call after that.
func (t *Terminal) colourGlyph(g plasma.Glyph) (touchUp func()) {
	c := t.ascii.canvas
	if c == nil {
		return func() {}
	}
	scale := t.scale()
	var cell, figure []image.Point
	for _, p := range dotsOf(image.Rect(0, 0, 8*scale, 16*scale)) {
		at := image.Pt(t.x+p.X, t.y+p.Y)
		if t.vertical {
			at = image.Pt(t.x-p.Y, t.y+p.X)
		}
		cell = append(cell, at)
		if g.Dot(p.X/scale, p.Y/scale) {
			figure = append(figure, at)
		}
	}
	pen, rest := c.pens(t.ascii.mode)
	if t.ascii.mode > plasma.Rewrite {
		t.mode, touchUp = t.markFigure(figure, pen)
		return touchUp
	}
	restLit := c.cover(cell, rest)
	t.mode = plasma.Rewrite
	if restLit {
		t.mode = plasma.Inverse
	}
	if pen == rest { // the host means it to be unseen
		return func() {
			for _, p := range figure {
				t.plot(modeFor(restLit), p.X, p.Y)
			}
		}
	}
	for _, p := range figure {
		c.at(p).colour = pen
	}
	return func() {}
}

// paint fills the region around the present position, solidly or with a character.
func (t *Terminal) paint(pattern int) {
	c := t.colours()
	pen, _ := c.pens(t.ascii.mode)
	region := c.region(image.Pt(t.x, t.y))
	if pattern == 0 {
		lit := c.cover(region, pen)
		t.plotRuns(region, lit)
		t.outline(region, lit)
		return
	}
	tile := t.asciiGlyph(pattern>>7&3, byte(pattern&0x7f))
	for _, p := range region {
		if tile.Dot(p.X&7, p.Y&15) {
			t.plot(modeFor(c.mark(p, pen)), p.X, p.Y)
		}
	}
}

// plotRuns draws dots as level lines, which a mirror can pass on in far fewer words.
func (t *Terminal) plotRuns(dots []image.Point, lit bool) {
	var in [plasma.Size][plasma.Size + 1]bool
	for _, p := range dots {
		in[p.Y][p.X] = true
	}
	for y := range in {
		start := 0
		for x, inside := range in[y] {
			if inside {
				continue
			}
			if start < x {
				t.segment(modeFor(lit), start, y, x-1, y)
			}
			start = x + 1
		}
	}
}

// asciiGlyph returns the dots that a byte of text stands for in a memory.
func (t *Terminal) asciiGlyph(memory int, b byte) plasma.Glyph {
	if memory >= 2 {
		return plasma.FromColumns(t.ram.character(memory, int(b-' ')&63))
	}
	if c, ok := protocol.ASCIIChar(memory, b); ok {
		return c.Glyph()
	}
	return plasma.Glyph{}
}
