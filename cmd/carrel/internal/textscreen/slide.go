package textscreen

import (
	"fmt"
	"image"

	"github.com/gdamore/tcell/v2"
	"golang.org/x/image/draw"
)

func copyOf(picture image.Image) image.Image {
	c := image.NewRGBA(picture.Bounds())
	draw.Draw(c, c.Rect, picture, c.Rect.Min, draw.Src)
	return c
}

// drawSlides shows what is being projected, side by side or one under another,
// and returns how many rows it used.
func (w *window) drawSlides(area image.Rectangle, across bool) (rows int) {
	slides := w.last.slides
	for i, s := range slides {
		at, room := area.Min.Add(image.Pt(0, rows)), image.Pt(area.Dx(), area.Dy()/len(slides))
		if across {
			room = image.Pt(area.Dx()/len(slides), area.Dy())
			at = area.Min.Add(image.Pt(i*room.X, 0))
		}
		w.text(at.X, at.Y, at.X+room.X, fmt.Sprint("slide ", s.number), faintStyle)
		size := w.drawPicture(s.picture, at.Add(image.Pt(0, 1)), room.Sub(image.Pt(1, 1)))
		rows = max(rows, at.Y-area.Min.Y+1+size.Y)
		if !across {
			w.buttons = append(w.buttons, button{image.Rectangle{at, at.Add(size)}, w.nextView})
		}
	}
	return rows
}

type thumbKey struct {
	picture image.Image
	size    image.Point
}

// drawPicture fits a picture into so many cells, two pixels to each, and
// returns how many it took.
func (w *window) drawPicture(picture image.Image, at, room image.Point) image.Point {
	if picture == nil || picture.Bounds().Empty() || room.X < 1 || room.Y < 1 || w.Colors() < 8 {
		return image.Point{}
	}
	full := picture.Bounds().Size()
	width := min(room.X, 2*room.Y*full.X/full.Y)
	size := image.Pt(width, width*full.Y/full.X/2)
	thumb := w.thumbs[thumbKey{picture, size}]
	if thumb == nil {
		if w.thumbs == nil || len(w.thumbs) > 8 {
			w.thumbs = map[thumbKey]*image.RGBA{}
		}
		thumb = image.NewRGBA(image.Rect(0, 0, size.X, 2*size.Y))
		draw.BiLinear.Scale(thumb, thumb.Rect, picture, picture.Bounds(), draw.Src, nil)
		w.thumbs[thumbKey{picture, size}] = thumb
	}
	for y := range size.Y {
		for x := range size.X {
			upper, lower := tcell.FromImageColor(thumb.At(x, 2*y)), tcell.FromImageColor(thumb.At(x, 2*y+1))
			w.SetContent(at.X+x, at.Y+y, '▀', nil, plainStyle.Foreground(upper).Background(lower))
		}
	}
	return size
}
