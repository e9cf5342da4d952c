package textscreen

import "slices"

// A band is the part of the glass that one row of the window shows.
type band struct {
	line        int // whose text it shows, or -1
	top, bottom int // in quarters of a line
}

// A weight is how much a line of the glass matters.
type weight uint8

const (
	blank weight = iota
	drawn
	written
)

func (f *face) weights() []weight {
	weights := make([]weight, len(f.cells))
	for i, line := range f.cells {
		for _, c := range line {
			if c.char != 0 {
				weights[i] = written
			} else if c.patches != [quarters]uint8{} {
				weights[i] = max(weights[i], drawn)
			}
		}
		if f.hasCursor && i == f.cursor.Y {
			weights[i] = written
		}
	}
	return weights
}

// fit shares height rows among the lines. It closes up runs of blank lines, and
// then squeezes what lies between the lines of text, evenly. Text always has a
// row to a line, so it alone can make the result taller than height.
func fit(weights []weight, height int) []band {
	lines := closeUp(weights, height)
	text := 0
	for _, line := range lines {
		if weights[line] == written {
			text++
		}
	}
	rest := len(lines) - text
	spare := min(max(height-text, 0), rest)

	var bands []band
	passed, given := 0, 0 // lines without text so far, and their rows
	for len(lines) > 0 {
		first := lines[0]
		if weights[first] == written {
			bands, lines = append(bands, band{first, first * quarters, (first + 1) * quarters}), lines[1:]
			continue
		}
		n := 1
		for n < len(lines) && lines[n] == first+n && weights[lines[n]] != written {
			n++
		}
		lines, passed = lines[n:], passed+n
		rows := (passed*spare+rest/2)/rest - given
		given += rows
		top, depth := first*quarters, n*quarters
		for i := range rows {
			bands = append(bands, band{-1, top + depth*i/rows, top + depth*(i+1)/rows})
		}
		if rows == 0 && len(bands) > 0 { // its dots go round the text above
			bands[len(bands)-1].bottom = top + depth
		}
	}
	return bands
}

// closeUp returns the lines to keep. From the bottom, while there are too many,
// it drops blank lines that are at an edge or next to another.
func closeUp(weights []weight, height int) []int {
	var kept []int
	excess := len(weights) - height
	for i, w := range slices.Backward(weights) {
		if excess > 0 && w == blank && (len(kept) == 0 || i == 0 || weights[i-1] == blank) {
			excess--
			continue
		}
		kept = append(kept, i)
	}
	slices.Reverse(kept)
	return kept
}

// brailleDots are the bits of a braille character, by row and then by the two
// bits of a row of patches.
var brailleDots = [quarters][4]rune{
	{0, 0x01, 0x08, 0x09},
	{0, 0x02, 0x10, 0x12},
	{0, 0x04, 0x20, 0x24},
	{0, 0x40, 0x80, 0xc0},
}

// at returns the character for one column of a band: its text, or else its dots.
func (f *face) at(b band, column int) (r rune, blinks bool) {
	if b.line >= 0 {
		if c := f.cells[b.line][column]; c.char != 0 {
			return c.char, c.blinks
		}
	}
	for q := b.top; q < b.bottom; q++ {
		r |= brailleDots[(q-b.top)*quarters/(b.bottom-b.top)][f.cells[q/quarters][column].patches[q%quarters]]
	}
	if r == 0 {
		return ' ', false
	}
	return '⠀' + r, false
}

// dot returns the dot at the middle of one column of a band, or of its text.
func (f *face) dot(b band, column int) (x, y int) {
	if b.line >= 0 {
		b.top, b.bottom = b.line*quarters, (b.line+1)*quarters
	}
	down := (b.top + b.bottom) * f.size.Y / (2 * quarters * len(f.cells))
	return (2*column + 1) * f.size.X / (2 * len(f.cells[0])), max(f.size.Y-1-down, 0)
}
