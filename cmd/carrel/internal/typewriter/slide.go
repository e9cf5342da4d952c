package typewriter

import (
	"fmt"
	"image"
	"image/color"
	"strings"

	"golang.org/x/image/draw"
)

// A slide is a projected picture, to be drawn in characters on the page.
type slide struct {
	number  int
	picture image.Image
	grid    image.Point // the squares across and up; zero if there is no grid
}

// margin is the width of the numbers of a grid's rows.
const margin = 3

// lines draws the slide to fit a window, leaving a few rows for the question.
// A grid is numbered around the edge, since its own numbers come out too small.
func (s slide) lines(window image.Point, inColour bool) []string {
	const widest = 72
	spareRows := window.Y / 4
	full := s.picture.Bounds().Size()
	if full.X == 0 || full.Y == 0 {
		return nil
	}
	width := min(window.X-margin-1, widest, 2*(window.Y-spareRows)*full.X/full.Y)
	if s.grid.X > 0 && width >= s.grid.X {
		width -= width % s.grid.X // so that every square is as wide as the next
	}
	rows := width * full.Y / full.X / 2
	if rows < 1 {
		return nil
	}
	small := image.NewRGBA(image.Rect(0, 0, width, 2*rows))
	draw.BiLinear.Scale(small, small.Rect, s.picture, s.picture.Bounds(), draw.Src, nil)

	labels := make([]string, rows)
	for square := range s.grid.Y {
		fromBottom := (2*square + 1) * rows / (2 * s.grid.Y)
		labels[rows-1-fromBottom] = fmt.Sprint(square + 1)
	}
	var lines []string
	for y, label := range labels {
		line := fmt.Sprintf("%*s ", margin-1, label)
		for x := range width {
			line += cell(small.RGBAAt(x, 2*y), small.RGBAAt(x, 2*y+1), inColour)
		}
		lines = append(lines, line+plain)
	}
	if s.grid.X > 0 {
		lines = append(lines, strings.Repeat(" ", margin)+columnNumbers(s.grid.X, width))
	}
	return lines
}

// columnNumbers numbers the squares along the foot, leaving out any that would touch the last.
func columnNumbers(squares, width int) string {
	line := ""
	for square := range squares {
		label := fmt.Sprint(square + 1)
		start := max((2*square+1)*width/(2*squares)-len(label)/2, 0)
		if start > len(line) || line == "" {
			line += strings.Repeat(" ", start-len(line)) + label
		}
	}
	return line
}

// cell returns a character that shows two pixels, one above the other.
func cell(upper, lower color.RGBA, inColour bool) string {
	if inColour {
		return fmt.Sprintf("\x1b[38;5;%d;48;5;%dm▀", paletteIndex(upper), paletteIndex(lower))
	}
	const shades = " .:-=+*#%@"
	return string(shades[(brightness(upper)+brightness(lower))*len(shades)/512])
}

func brightness(c color.RGBA) int { return (3*int(c.R) + 6*int(c.G) + int(c.B)) / 10 }

// paletteIndex returns the nearest of xterm's 256 colours, which more terminals
// have than have true colour: 24 greys from 232, and a cube of 6 levels from 16.
func paletteIndex(c color.RGBA) int {
	const nearlyGrey = 40
	if max(c.R, c.G, c.B)-min(c.R, c.G, c.B) < nearlyGrey {
		return 232 + min(max(brightness(c)-3, 0)/10, 23)
	}
	level := func(v uint8) int { return max(int(v)-35, 0) / 40 }
	return 16 + 36*level(c.R) + 6*level(c.G) + level(c.B)
}
