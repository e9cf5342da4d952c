package textscreen

import (
	"image"
	"strings"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
)

// A snapshot is a station at one moment. Nothing in it changes afterwards.
type snapshot struct {
	*face
	slides     []slide
	copy       []string // the last lines of any hard copy
	status     string
	notes      []string
	ended      bool
	repeatable bool // an ended lesson can be started again
}

// A face is what is on the glass.
type face struct {
	cells     [][]cell    // by line, each of the same length
	cursor    image.Point // or, without one, the character last written
	hasCursor bool
	size      image.Point // in dots; zero for a screen of text alone
	touchable bool
}

// A cell is one character's place, cut into two columns of four patches.
type cell struct {
	char    rune // 0 for none
	blinks  bool
	patches [quarters]uint8 // from the top; bit 0 is the left patch, and bit 1 the right
}

// quarters is the height of a cell in patches, as of a braille character in dots.
const quarters = 4

type slide struct {
	number  int
	picture image.Image // nil if the projector has none to give
}

// A camera takes snapshots, copying only what has changed since the last.
type camera struct {
	face    *face
	changes uint64
	columns int // the widest that the screen has been
	size    image.Point
	slides  map[int]slide // by projector
	copy    []string
	marks   int64
}

const narrowest = 64

func (c *camera) take(st Station) *snapshot {
	screen := st.Terminal().(devices.Screen)
	if changes := screen.Changes(); c.face == nil || changes != c.changes {
		c.face, c.changes = c.read(screen), changes
	}
	f := *c.face
	if cursor, ok := screen.(devices.Cursor); ok {
		if line, column, shown := cursor.Cursor(); shown {
			f.cursor, f.hasCursor = image.Pt(column, line), true
		}
	}
	return &snapshot{face: &f, slides: c.projected(st.Projectors()), copy: c.hardCopy(st.Extras())}
}

func (c *camera) read(screen devices.Screen) *face {
	lines := screen.Lines()
	for _, line := range lines {
		c.columns = max(c.columns, narrowest, len([]rune(line)))
	}
	blinker, _ := screen.(devices.Blinker)
	f := &face{cells: make([][]cell, len(lines))}
	if c.face != nil {
		f.cursor = c.face.cursor
	}
	for i, line := range lines {
		f.cells[i] = make([]cell, c.columns)
		for j, r := range []rune(line) {
			if r > ' ' {
				f.cells[i][j] = cell{char: r, blinks: blinker != nil && blinker.Blinks(i, j)}
				if !c.face.has(r, i, j) {
					f.cursor = image.Pt(j, i)
				}
			}
		}
	}
	if panel, ok := screen.(devices.DotPanel); ok && len(lines) > 0 {
		f.size = c.panelSize(screen)
		_, f.touchable = screen.(devices.TouchPanel)
		lit := panel.Dot
		if drawing, ok := screen.(devices.Drawing); ok {
			lit = drawing.Drawn
		}
		f.trace(lit)
	}
	return f
}

// has reports whether a face, which may be nil, has that character in that place.
func (f *face) has(r rune, line, column int) bool {
	return f != nil && line < len(f.cells) && column < len(f.cells[line]) && f.cells[line][column].char == r
}

// panelSize goes by the panel's picture, which has a pixel to a dot.
func (c *camera) panelSize(screen devices.Screen) image.Point {
	if c.size == (image.Point{}) {
		c.size = image.Pt(512, 512)
		if p, ok := screen.(devices.Picture); ok {
			c.size = p.Image().Bounds().Size()
		}
	}
	return c.size
}

// trace lights each patch that has a lit dot in it.
func (f *face) trace(lit func(x, y int) bool) {
	across, down := 2*len(f.cells[0]), quarters*len(f.cells)
	for y := range f.size.Y {
		row := (f.size.Y - 1 - y) * down / f.size.Y
		for x := range f.size.X {
			if lit(x, y) {
				column := x * across / f.size.X
				f.cells[row/quarters][column/2].patches[row%quarters] |= 1 << (column % 2)
			}
		}
	}
}

func (c *camera) projected(projectors []devices.Projector) []slide {
	if c.slides == nil {
		c.slides = map[int]slide{}
	}
	var slides []slide
	for i, p := range projectors {
		number, showing := p.Slide()
		if !showing {
			delete(c.slides, i)
			continue
		}
		s, seen := c.slides[i]
		if !seen || s.number != number {
			s = slide{number: number}
			if picture, ok := p.(devices.Picture); ok {
				s.picture = copyOf(picture.Image())
			}
			c.slides[i] = s
		}
		slides = append(slides, s)
	}
	return slides
}

func (c *camera) hardCopy(extras []any) []string {
	const marksShown = 4000
	for _, extra := range extras {
		if p, ok := extra.(devices.Printer); ok && p.Paper().Len() > c.marks {
			c.marks = p.Paper().Len()
			c.copy = strings.Split(strings.TrimRight(paper.Text(p.Paper().Since(c.marks-marksShown)), "\n"), "\n")
			break
		}
	}
	return c.copy
}
