package slides

import (
	"image"
	"image/color"
	"strconv"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"

	"github.com/carrel/carrel/internal/media"
)

func black(size image.Point) *image.RGBA {
	screen := image.NewRGBA(image.Rectangle{Max: size})
	draw.Draw(screen, screen.Rect, image.Black, image.Point{}, draw.Src)
	return screen
}

// fit makes a picture upright, as large as the screen allows, and centres it.
// Where it is transparent the lamp shows white, as through clear film.
func fit(picture image.Image, o media.Orientation, size image.Point) *image.RGBA {
	from, room := picture.Bounds().Size(), o.Turn(size)
	scale := min(float64(room.X)/float64(from.X), float64(room.Y)/float64(from.Y))
	width := max(int(float64(from.X)*scale+0.5), 1)
	height := max(int(float64(from.Y)*scale+0.5), 1)
	scaled := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(scaled, scaled.Rect, image.White, image.Point{}, draw.Src)
	if from == scaled.Rect.Max {
		draw.Draw(scaled, scaled.Rect, picture, picture.Bounds().Min, draw.Over)
	} else {
		draw.BiLinear.Scale(scaled, scaled.Rect, picture, picture.Bounds(), draw.Over, nil)
	}
	upright, screen := o.Apply(scaled), black(size)
	draw.Draw(screen, upright.Rect.Add(size.Sub(upright.Rect.Max).Div(2)), upright, image.Point{}, draw.Src)
	return screen
}

const glyphWidth, glyphHeight = 8, 16

// card draws a slide that has only its number and a remark.
func card(size image.Point, number int, remark string) *image.RGBA {
	screen := image.NewRGBA(image.Rectangle{Max: size})
	draw.Draw(screen, screen.Rect, image.NewUniform(color.RGBA{0x1d, 0x3f, 0x8f, 0xff}), image.Point{}, draw.Src)
	write := func(text string, scale, centre int) {
		line := image.NewRGBA(image.Rect(0, 0, len([]rune(text))*glyphWidth, glyphHeight))
		(&font.Drawer{Dst: line, Src: image.White, Face: inconsolata.Bold8x16, Dot: fixed.P(0, 13)}).DrawString(text)
		box := image.Rectangle{Max: line.Rect.Max.Mul(scale)}
		corner := image.Pt((size.X-box.Dx())/2, centre-box.Dy()/2)
		draw.NearestNeighbor.Scale(screen, box.Add(corner), line, line.Rect, draw.Over, nil)
	}
	write(strconv.Itoa(number), max(size.Y/48, 1), size.Y*9/20)
	y, width := size.Y*3/4, max(size.X/glyphWidth-8, 1)
	for rest := []rune(remark); len(rest) > 0; y += glyphHeight {
		n := min(len(rest), width)
		write(string(rest[:n]), 1, y)
		rest = rest[n:]
	}
	return screen
}
