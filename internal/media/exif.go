package media

import (
	"bytes"
	"encoding/binary"
	"image"
)

// An Orientation is the Exif tag by which a camera says how it was held:
// 1 to 8, of which 1 is upright. Any other value counts as 1.
type Orientation uint16

// OrientationOf reads the tag from a JPEG or TIFF file.
func OrientationOf(file []byte) Orientation {
	const app1, startOfScan = 0xe1, 0xda
	if bytes.HasPrefix(file, []byte("II*\x00")) || bytes.HasPrefix(file, []byte("MM\x00*")) {
		return tiffOrientation(file)
	}
	rest, ok := bytes.CutPrefix(file, []byte{0xff, 0xd8})
	for ok && len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan {
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		if tiff, exif := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); exif && rest[1] == app1 {
			return tiffOrientation(tiff)
		}
		rest = rest[end:]
	}
	return 1
}

func tiffOrientation(tiff []byte) Orientation {
	const header, entry, tag = 8, 12, 0x0112
	if len(tiff) < header {
		return 1
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	first := uint64(order.Uint32(tiff[4:]))
	if first+2 > uint64(len(tiff)) {
		return 1
	}
	entries := tiff[first+2:]
	for n := order.Uint16(tiff[first:]); n > 0 && len(entries) >= entry; n, entries = n-1, entries[entry:] {
		if order.Uint16(entries) == tag {
			return Orientation(order.Uint16(entries[8:]))
		}
	}
	return 1
}

// Turn exchanges width and height if the picture is on its side.
func (o Orientation) Turn(p image.Point) image.Point {
	if 5 <= o && o <= 8 {
		return image.Pt(p.Y, p.X)
	}
	return p
}

// Apply returns the picture upright.
func (o Orientation) Apply(stored *image.RGBA) *image.RGBA {
	if o < 2 || o > 8 {
		return stored
	}
	size := o.Turn(stored.Rect.Max)
	upright := image.NewRGBA(image.Rectangle{Max: size})
	for y := range stored.Rect.Dy() {
		for x := range stored.Rect.Dx() {
			p := o.Turn(image.Pt(x, y))
			if o == 2 || o == 3 || o == 6 || o == 7 {
				p.X = size.X - 1 - p.X
			}
			if o == 3 || o == 4 || o == 7 || o == 8 {
				p.Y = size.Y - 1 - p.Y
			}
			upright.SetRGBA(p.X, p.Y, stored.RGBAAt(x, y))
		}
	}
	return upright
}
