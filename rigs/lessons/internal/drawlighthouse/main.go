// Drawlighthouse draws the slides of the built-in show "lighthouse" into a
// folder, with a subfolder for each projector.
package main

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"log"
	"os"
	"path/filepath"
)

const width, height = 720, 480

// A picture gives the colour at a place. The top left is 0, 0 and the bottom right 1.5, 1.
type picture func(x, y float64) rgb

var slides = map[string]picture{
	"0/001.jpg": morning.at,
	"0/002.jpg": sunset.at,
	"0/003.jpg": storm.at,
	"1/001.jpg": noon.at,
	"1/002.jpg": night.at,
	"2/001.jpg": beam,
	"2/002.jpg": lightning,
	"2/003.jpg": moon,
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: drawlighthouse FOLDER")
	}
	for name, p := range slides {
		var b bytes.Buffer
		if err := jpeg.Encode(&b, p.draw(), &jpeg.Options{Quality: 85}); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(os.Args[1], name), b.Bytes(), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// draw averages several samples for each dot, for smooth edges.
func (p picture) draw() image.Image {
	const n = 3
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for row := range height {
		for column := range width {
			var sum rgb
			for i := range n * n {
				x := float64(column) + float64(i%n)/n
				y := float64(row) + float64(i/n)/n
				sum = sum.plus(p(x/height, y/height), 1.0/(n*n))
			}
			img.SetRGBA(column, row, sum.rgba())
		}
	}
	return img
}

// An rgb is red, green and blue, each from 0 to 255.
type rgb [3]float64

func (c rgb) plus(other rgb, share float64) rgb {
	return rgb{c[0] + other[0]*share, c[1] + other[1]*share, c[2] + other[2]*share}
}

func (c rgb) towards(other rgb, share float64) rgb {
	share = min(max(share, 0), 1)
	return c.plus(c, -share).plus(other, share)
}

// under returns the colour as it looks in a light.
func (c rgb) under(light rgb) rgb {
	return rgb{c[0] * light[0] / 255, c[1] * light[1] / 255, c[2] * light[2] / 255}
}

func (c rgb) rgba() color.RGBA {
	return color.RGBA{uint8(min(c[0], 255)), uint8(min(c[1], 255)), uint8(min(c[2], 255)), 0xff}
}
