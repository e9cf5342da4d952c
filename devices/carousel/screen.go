package carousel

import (
	"image"
	"image/color"
	"image/draw"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"
)

// screen has the shape of a 35 mm slide.
var screen = image.Rect(0, 0, 720, 480)

// Image returns the screen, 720 by 480.
func (p *Projector) Image() image.Image { return p.Screen(p.State()) }

// Screen returns the screen as it is in the given state.
func (p *Projector) Screen(s State) image.Image {
	picture := image.NewRGBA(screen)
	light := image.Image(image.Black)
	switch {
	case s.Showing:
		light = p.slides.Picture(s.Slot, screen.Max)
	case s.Shutter && !s.Loaded:
		light = image.White
	}
	draw.Draw(picture, screen, image.Black, image.Point{}, draw.Src)
	lamp := image.NewUniform(color.Alpha16{uint16(s.Lamp * 0xffff / FullLamp)})
	draw.DrawMask(picture, screen, light, image.Point{}, lamp, image.Point{}, draw.Over)
	if p.params.Grid && s.Shutter && s.Lamp > 0 {
		engrave(picture, p.params.GridColumns, p.params.GridRows)
	}
	return picture
}

// engrave draws the grid that was cut into the ground glass at MIT, by which
// script and student point at things. Square (1, 1) is at the bottom left.
func engrave(glass *image.RGBA, columns, rows int) {
	width, height := screen.Dx(), screen.Dy()
	groove := image.NewUniform(color.NRGBA{0x80, 0x80, 0x80, 0x90}) // shows on light and on dark
	for i := 1; i < columns; i++ {
		x := i * width / columns
		draw.Draw(glass, image.Rect(x, 0, x+1, height), groove, image.Point{}, draw.Over)
	}
	for i := 1; i < rows; i++ {
		y := i * height / rows
		draw.Draw(glass, image.Rect(0, y, width, y+1), groove, image.Point{}, draw.Over)
	}
	label := func(n, x, baseline int) {
		text := strconv.Itoa(n)
		x = max(x-4*len(text), 2)
		shade := image.NewUniform(color.NRGBA{A: 0xa0})
		draw.Draw(glass, image.Rect(x-2, baseline-12, x+8*len(text)+2, baseline+2), shade, image.Point{}, draw.Over)
		pen := font.Drawer{Dst: glass, Src: image.White, Face: inconsolata.Regular8x16, Dot: fixed.P(x, baseline)}
		pen.DrawString(text)
	}
	for i := 1; i <= columns; i++ {
		label(i, (2*i-1)*width/(2*columns), height-2)
	}
	for i := 1; i <= rows; i++ {
		label(i, 0, height-(2*i-1)*height/(2*rows)+5)
	}
}
