package monitor

import (
	"fmt"
	"image"
	"image/color"

	"periph.io/x/conn/v3/display"

	"github.com/carrel/carrel/devices/plasma"
)

// brightest is the shade of a pixel whose dots are all lit. 0 is dark.
const brightest = 16

// A screen is a display, and what is known to be on it.
type screen struct {
	drawer   display.Drawer
	shown    *image.Paletted
	known    bool            // the display is the same as shown
	from, to image.Rectangle // the part of the panel, and its place on the display
	twoTone  bool            // so a pixel is lit if any of its dots is, or thin lines would vanish
}

func newScreen(d display.Drawer, o Options) (*screen, error) {
	whole, bounds := image.Rect(0, 0, plasma.Size, plasma.Size), d.Bounds()
	s := &screen{drawer: d, from: o.Part.Intersect(whole)}
	switch {
	case bounds.Empty():
		return nil, fmt.Errorf("%s has no pixels", d)
	case o.Part.Empty():
		s.from = whole
	case s.from.Empty():
		return nil, fmt.Errorf("the part %v is off the panel, which is %v", o.Part, whole)
	}
	size := fit(s.from.Size(), bounds.Size())
	if o.Crop {
		s.from = s.from.Intersect(image.Rectangle{Max: bounds.Size()}.Add(s.from.Min))
		size = s.from.Size()
	}
	s.to = image.Rectangle{Max: size}.Add(bounds.Min).Add(bounds.Size().Sub(size).Div(2))

	palette, tones := make(color.Palette, brightest+1), map[color.Color]bool{}
	for i := range palette {
		dim := func(c uint8) uint8 { return uint8(int(c) * i / brightest) }
		palette[i] = color.RGBA{R: dim(plasma.Glow.R), G: dim(plasma.Glow.G), B: dim(plasma.Glow.B), A: 255}
		tones[color.RGBA64Model.Convert(d.ColorModel().Convert(palette[i]))] = true
	}
	s.twoTone = len(tones) <= 2
	if s.twoTone {
		palette[brightest] = color.White
	}
	s.shown = image.NewPaletted(bounds, palette)
	return s, nil
}

// fit returns the largest size of the same shape that there is room for. It
// enlarges only by a whole number, so that all dots are alike.
func fit(size, room image.Point) image.Point {
	switch times := min(room.X/size.X, room.Y/size.Y); {
	case times > 0:
		return size.Mul(times)
	case room.X*size.Y < room.Y*size.X:
		return image.Pt(room.X, max(size.Y*room.X/size.X, 1))
	default:
		return image.Pt(max(size.X*room.Y/size.Y, 1), room.Y)
	}
}

// under returns the range of dots under pixel i, of n that show so many.
func under(i, n, dots int) (first, end int) {
	first = i * dots / n
	return first, max((i+1)*dots/n, first+1)
}

// show brings the display up to date, given which lines of the panel may differ.
func (s *screen) show(picture *dots, changed uint32) error {
	// Changes that are within a line of each other go as one, since a display
	// takes time over each call.
	var areas []image.Rectangle
	for y := range s.to.Dy() {
		top, end := under(y, s.to.Dy(), s.from.Dy())
		top, end = top+s.from.Min.Y, end+s.from.Min.Y
		if uint64(changed)>>(top/16)&(2<<((end-1)/16-top/16)-1) == 0 {
			continue
		}
		switch area, last := s.shade(picture, y, top, end), len(areas)-1; {
		case area.Empty():
		case last >= 0 && (area.Min.Y-areas[last].Max.Y)*s.from.Dy() < 16*s.to.Dy():
			areas[last] = areas[last].Union(area)
		default:
			areas = append(areas, area)
		}
	}
	if !s.known {
		areas = []image.Rectangle{s.shown.Rect}
	}
	for _, area := range areas {
		err := s.drawer.Draw(area, s.shown, area.Min)
		s.known = err == nil
		if err != nil {
			return err
		}
	}
	return nil
}

// shade works out a row of pixels from some rows of dots, and returns the part
// of it that has changed.
func (s *screen) shade(picture *dots, y, top, bottom int) (changed image.Rectangle) {
	at := s.to.Min.Add(image.Pt(0, y))
	pixels := s.shown.Pix[s.shown.PixOffset(at.X, at.Y):][:s.to.Dx()]
	first, last := -1, -1
	for x := range pixels {
		left, right := under(x, s.to.Dx(), s.from.Dx())
		lit := 0
		for row := top; row < bottom; row++ {
			for column := left + s.from.Min.X; column < right+s.from.Min.X; column++ {
				lit += int(picture[row*plasma.Size/8+column/8] >> (7 - column%8) & 1)
			}
		}
		// Twice the share that is lit, or shrunken writing would be dim.
		all := (right - left) * (bottom - top)
		shade := uint8(min((2*brightest*lit+all-1)/all, brightest))
		if s.twoTone && lit > 0 {
			shade = brightest
		}
		if pixels[x] != shade {
			pixels[x], last = shade, x
			if first < 0 {
				first = x
			}
		}
	}
	if first < 0 {
		return image.Rectangle{}
	}
	return image.Rect(first, 0, last+1, 1).Add(at)
}
