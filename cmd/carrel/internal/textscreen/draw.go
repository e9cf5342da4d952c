package textscreen

import (
	"image"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
)

var (
	plainStyle  = tcell.StyleDefault
	faintStyle  = plainStyle.Dim(true)
	noteStyle   = plainStyle.Foreground(tcell.ColorYellow)
	tubeStyle   = plainStyle.Foreground(tcell.NewHexColor(0x70ff90)).Background(tcell.NewHexColor(0x07100a))
	plasmaStyle = plainStyle.Foreground(tcell.NewHexColor(0xff8c20)).Background(tcell.NewHexColor(0x140800))
)

// narrowestSide is the least width in which a slide is worth showing beside the glass.
const narrowestSide = 12

// draw lays the window out from the bottom: status, legend, any note, and then
// the glass in what is left.
func (w *window) draw() {
	w.Clear()
	w.HideCursor()
	w.buttons, w.glass = w.buttons[:0], image.Rectangle{}
	width, height := w.Size()
	area := image.Rect(0, 0, width, max(height-1, 0))
	w.text(0, height-1, width, " "+w.last.status+strings.Repeat(" ", width), plainStyle.Reverse(true))
	area.Max.Y -= w.drawLegend(area, min(max(area.Dy()-len(w.last.cells), 1), 4))
	area.Max.Y -= w.drawNote(area)
	switch {
	case area.Empty():
	case w.menu != nil:
		w.drawMenu(area)
	case w.view == slideView:
		w.drawSlides(area, true)
	case w.view == copyView:
		w.drawCopy(area)
	case len(w.last.cells) > 0:
		w.drawGlass(area)
		side := area
		side.Min.X = w.glass.Max.X + 2
		if side.Dx() >= narrowestSide {
			side.Min.Y += w.drawSlides(side, false)
			w.drawCopy(side)
		}
	}
	w.Show()
}

func (w *window) drawGlass(area image.Rectangle) {
	f := w.last.face
	columns := len(f.cells[0])
	bands := fit(f.weights(), area.Dy())
	w.hidden = max(len(bands)-area.Dy(), 0)
	w.keepInSight(bands, area.Dy())
	w.bands = bands[w.scroll : len(bands)-w.hidden+w.scroll]
	w.glass = image.Rect(0, 0, min(columns, area.Dx()), len(w.bands)).Add(area.Min)
	if area.Dx() > columns+1 {
		w.glass = w.glass.Add(image.Pt(1, 0))
	}
	w.left = min(max(f.cursor.X+1-w.glass.Dx(), 0), columns-w.glass.Dx())
	style := tubeStyle
	if f.size != (image.Point{}) {
		style = plasmaStyle
	}
	for row, b := range w.bands {
		y := w.glass.Min.Y + row
		for i := range w.glass.Dx() {
			r, blinks := f.at(b, w.left+i)
			// Blinking text dims, so that it can be read at any moment.
			bright, dim := blinks && !w.dark, blinks && w.dark
			w.SetContent(w.glass.Min.X+i, y, printable(r), nil, style.Bold(bright).Reverse(bright).Dim(dim))
		}
		if f.hasCursor && b.line == f.cursor.Y {
			w.ShowCursor(w.glass.Min.X+f.cursor.X-w.left, y)
		}
	}
	edge := min(w.glass.Max.X, area.Max.X-1)
	if w.scroll > 0 {
		w.SetContent(edge, w.glass.Min.Y, '↑', nil, noteStyle)
	}
	if w.scroll < w.hidden {
		w.SetContent(edge, w.glass.Max.Y-1, '↓', nil, noteStyle)
	}
}

// keepInSight scrolls to the cursor whenever it has moved, and keeps the scroll in range.
func (w *window) keepInSight(bands []band, height int) {
	if f := w.last.face; f.cursor != w.follow {
		w.follow = f.cursor
		row := slices.IndexFunc(bands, func(b band) bool { return b.line == f.cursor.Y })
		w.scroll = min(max(w.scroll, row+1-height), row)
	}
	w.scroll = min(max(w.scroll, 0), w.hidden)
}

// drawLegend fills up to so many of the last rows, and returns how many it used.
func (w *window) drawLegend(area image.Rectangle, most int) int {
	type entry struct {
		chord, label string
		click        func()
	}
	own := []entry{{menuChord, "all keys", func() { w.menu = &menu{} }}}
	if len(w.last.slides) > 0 {
		own = append(own, entry{viewChord, "slide", w.nextView})
	} else if len(w.last.copy) > 0 {
		own = append(own, entry{viewChord, "paper", w.nextView})
	}
	size := func(e entry) int { return len(e.chord) + len(e.label) + 3 }
	reserved := 0
	for _, e := range own {
		reserved += size(e)
	}
	rows, x := [][]entry{nil}, 0
	for _, b := range w.bindings {
		if len(b.chords) == 0 || strings.EqualFold(b.chords[0], b.key) {
			continue
		}
		e := entry{b.chords[0], b.label(), func() { w.press(b.key) }}
		if x+size(e)+reserved > area.Dx() {
			if len(rows) == most {
				break
			}
			rows, x = append(rows, nil), 0
		}
		rows[len(rows)-1], x = append(rows[len(rows)-1], e), x+size(e)
	}
	rows[len(rows)-1] = append(rows[len(rows)-1], own...)
	for i, row := range rows {
		x, y := area.Min.X+1, area.Max.Y-len(rows)+i
		for _, e := range row {
			w.button(x, y, area.Max.X, e.chord+" "+e.label, plainStyle.Bold(true), e.click)
			w.text(x, y, area.Max.X, e.chord, faintStyle)
			x += size(e)
		}
	}
	return len(rows)
}

// drawNote writes any note in the last rows, and returns how many it used.
func (w *window) drawNote(area image.Rectangle) int {
	note := w.note
	if w.last.ended && w.last.repeatable {
		note = "The lesson has ended. Press R to start again, or Enter to leave."
	} else if w.last.ended {
		note = "The lesson has ended. Press Enter to leave."
	}
	var lines []string
	for word := range strings.FieldsSeq(note) {
		if n := len(lines) - 1; n >= 0 && utf8.RuneCountInString(lines[n]+word)+3 <= area.Dx() {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	lines = lines[:min(len(lines), max(area.Dy()/6, 0))]
	for i, line := range lines {
		w.text(area.Min.X+1, area.Max.Y-len(lines)+i, area.Max.X, line, noteStyle)
	}
	return len(lines)
}

// drawCopy shows the last lines of the hard copy.
func (w *window) drawCopy(area image.Rectangle) {
	lines := w.last.copy
	if len(lines) == 0 || area.Dy() < 2 {
		return
	}
	w.text(area.Min.X, area.Min.Y, area.Max.X, "hard copy", faintStyle)
	for i, line := range lines[max(len(lines)-area.Dy()+1, 0):] {
		w.text(area.Min.X, area.Min.Y+1+i, area.Max.X, line, plainStyle)
	}
}

// text writes as much as fits before the column end, and returns where it stopped.
func (w *window) text(x, y, end int, text string, style tcell.Style) int {
	for _, r := range text {
		if x >= end {
			break
		}
		w.SetContent(x, y, printable(r), nil, style)
		x++
	}
	return x
}

func (w *window) button(x, y, end int, text string, style tcell.Style, click func()) {
	w.buttons = append(w.buttons, button{image.Rect(x, y, w.text(x, y, end, text, style), y+1), click})
}

// printable keeps a lesson's text from becoming an escape sequence.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return utf8.RuneError
	}
	return r
}
