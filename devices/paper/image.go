package paper

import (
	"image"
	"image/color"
	"image/draw"
	"slices"

	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"
)

const (
	pageLines             = 40
	cellWidth, lineHeight = 8, 18
	margin                = 32
	narrowest, widest     = 72, 132
)

// Image returns a picture of the last page of the roll.
func (r *Roll) Image() image.Image {
	marks := slices.Collect(r.Since(0))
	lines, columns, first := 1, narrowest, len(marks)
	for ; first > 0; first-- {
		m := marks[first-1]
		if m.Rune == '\n' {
			lines++
			if lines > pageLines {
				break
			}
		}
		columns = min(max(columns, int(m.Col)+1), widest)
	}
	page := image.NewRGBA(image.Rect(0, 0, columns*cellWidth+2*margin, pageLines*lineHeight+2*margin))
	draw.Draw(page, page.Rect, image.NewUniform(color.RGBA{0xf6, 0xf1, 0xe3, 0xff}), image.Point{}, draw.Src)
	black := image.NewUniform(color.RGBA{0x20, 0x20, 0x24, 0xff})
	red := image.NewUniform(color.RGBA{0xb3, 0x20, 0x20, 0xff})
	pen, y := font.Drawer{Dst: page, Face: inconsolata.Regular8x16}, margin+lineHeight
	for _, m := range marks[first:] {
		if m.Rune == '\n' {
			y += lineHeight
			continue
		}
		pen.Src = black
		if m.Red {
			pen.Src = red
		}
		pen.Dot = fixed.P(margin+int(m.Col)*cellWidth, y)
		pen.DrawString(string(m.Rune))
	}
	return page
}
