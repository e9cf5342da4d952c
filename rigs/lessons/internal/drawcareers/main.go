// Drawcareers draws the slides of the built-in lesson "careers" into a folder.
package main

//go:generate go run . ../../shelf/careers/slides

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"log"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// A slide has a picture above its title.
const width, height, horizon = 720, 480, 400

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: drawcareers FOLDER")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(dir string) error {
	bold, err := opentype.Parse(gobold.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(bold, &opentype.FaceOptions{Size: 38, DPI: 72})
	if err != nil {
		return err
	}
	for i, s := range scenes {
		c := canvas{image.NewRGBA(image.Rect(0, 0, width, height))}
		c.box(s.ground, 0, 0, width, horizon)
		s.draw(c)
		c.box(ink, 0, horizon, width, height-horizon)
		pen := font.Drawer{Dst: c, Src: image.NewUniform(cream), Face: face}
		pen.Dot = fixed.P((width-pen.MeasureString(s.title).Round())/2, horizon+54)
		pen.DrawString(s.title)

		var b bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&b, c.RGBA); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%03d.png", i+1)), b.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// A canvas takes flat shapes, as if cut from coloured paper.
type canvas struct{ *image.RGBA }

// polygon fills the shape whose corners are pairs of x and y.
func (c canvas) polygon(paper color.Color, xy ...float64) {
	r := vector.NewRasterizer(width, height)
	r.MoveTo(float32(xy[0]), float32(xy[1]))
	for i := 2; i < len(xy); i += 2 {
		r.LineTo(float32(xy[i]), float32(xy[i+1]))
	}
	r.ClosePath()
	r.DrawOp = draw.Over
	r.Draw(c.RGBA, c.Rect, image.NewUniform(paper), image.Point{})
}

func (c canvas) box(paper color.Color, x, y, w, h float64) {
	c.polygon(paper, x, y, x+w, y, x+w, y+h, x, y+h)
}

// round fills the shape whose edge, at each angle from its centre, is so far off.
func (c canvas) round(paper color.Color, x, y, squash float64, radius func(angle float64) float64) {
	var xy []float64
	for a := 0.0; a < 2*math.Pi; a += math.Pi / 360 {
		xy = append(xy, x+radius(a)*math.Cos(a), y+radius(a)*math.Sin(a)*squash)
	}
	c.polygon(paper, xy...)
}

func (c canvas) oval(paper color.Color, x, y, rx, ry float64) {
	c.round(paper, x, y, ry/rx, func(float64) float64 { return rx })
}

func (c canvas) disc(paper color.Color, x, y, r float64) { c.oval(paper, x, y, r, r) }

// line strokes a path through pairs of x and y, with round joints.
func (c canvas) line(paper color.Color, thickness float64, xy ...float64) {
	for i := 0; i < len(xy); i += 2 {
		c.disc(paper, xy[i], xy[i+1], thickness/2)
		if i == 0 {
			continue
		}
		x0, y0, x1, y1 := xy[i-2], xy[i-1], xy[i], xy[i+1]
		k := thickness / 2 / math.Hypot(x1-x0, y1-y0)
		dx, dy := k*(y0-y1), k*(x1-x0)
		c.polygon(paper, x0+dx, y0+dy, x1+dx, y1+dy, x1-dx, y1-dy, x0-dx, y0-dy)
	}
}
