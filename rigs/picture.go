package rigs

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"strings"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
)

// Text returns what can be read at the station: the screen, or the paper that
// is still in the machine.
func (st *Station) Text() string {
	switch t := st.kit.Terminal.(type) {
	case devices.Screen:
		var b strings.Builder
		for _, line := range t.Lines() {
			b.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		return strings.TrimRight(b.String(), "\n") + "\n"
	case devices.Printer:
		return paper.Text(t.Paper().Since(0))
	}
	return ""
}

// Image returns a picture of the station: its screen, with any slide being
// projected beside it. At a typewriter it is the slide, or else the paper.
func (st *Station) Image() image.Image {
	var parts []image.Image
	if p, ok := st.kit.Terminal.(devices.Picture); ok {
		parts = append(parts, p.Image())
	}
	for _, projector := range st.kit.Projectors {
		p, ok := projector.(devices.Picture)
		if _, showing := projector.Slide(); ok && showing {
			parts = append(parts, p.Image())
		}
	}
	if p, ok := st.kit.Terminal.(devices.Printer); ok && len(parts) == 0 {
		return p.Paper().Image()
	}
	return sideBySide(parts)
}

func sideBySide(parts []image.Image) image.Image {
	if len(parts) == 1 {
		return parts[0]
	}
	var size image.Point
	for _, p := range parts {
		size = image.Pt(size.X+p.Bounds().Dx(), max(size.Y, p.Bounds().Dy()))
	}
	all := image.NewRGBA(image.Rectangle{Max: size})
	draw.Draw(all, all.Rect, image.Black, image.Point{}, draw.Src)
	x := 0
	for _, p := range parts {
		r := p.Bounds()
		draw.Draw(all, r.Sub(r.Min).Add(image.Pt(x, (size.Y-r.Dy())/2)), p, r.Min, draw.Over)
		x += r.Dx()
	}
	return all
}

// Screenshot saves the station's Image as a PNG file.
func (st *Station) Screenshot(path string) error {
	var buf bytes.Buffer
	if err := png.Encode(&buf, st.Image()); err != nil {
		return fmt.Errorf("screenshot %s: %w", path, err)
	}
	return os.WriteFile(path, buf.Bytes(), 0o644)
}
