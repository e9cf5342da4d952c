package media

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // with PNG, all that the js build reads
	"image/png"
)

// Formats names the kinds of picture that are read.
const Formats = "a PNG, JPEG, TIFF, WebP, GIF or BMP picture"

const mostDots = 50_000_000 // a small file can claim to be a huge picture

// Inspect returns a picture's format, or says what is wrong with it as far as its
// header shows. The error goes on from the file's name, as in "is not a picture".
func Inspect(data []byte) (format string, err error) {
	c, format, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case errors.Is(err, image.ErrFormat):
		return "", errors.New("is not " + decoded)
	case err != nil:
		return "", fmt.Errorf("cannot be read (%w): save it as PNG or JPEG", err)
	case c.Width < 1 || c.Height < 1 || int64(c.Width)*int64(c.Height) > mostDots:
		return "", fmt.Errorf("is %d by %d: want 1 to %d million dots", c.Width, c.Height, mostDots/1_000_000)
	}
	return format, nil
}

// Decode returns a picture as it is stored, and how to turn it. It fails as [Inspect] does.
func Decode(data []byte) (image.Image, Orientation, error) {
	if _, err := Inspect(data); err != nil {
		return nil, 0, err
	}
	picture, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, 0, fmt.Errorf("cannot be read (%w): save it as PNG or JPEG", err)
	}
	return picture, OrientationOf(data), nil
}

// Portable returns a picture that the js build could not read as an upright PNG,
// and any other file as it is.
func Portable(data []byte) []byte {
	if format, err := Inspect(data); err != nil || format == "png" || format == "jpeg" {
		return data
	}
	picture, turn, err := Decode(data)
	if err != nil {
		return data
	}
	dots := image.NewRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	draw.Draw(dots, dots.Rect, picture, picture.Bounds().Min, draw.Src)
	var file bytes.Buffer
	_ = png.Encode(&file, turn.Apply(dots)) // a buffer cannot fail
	return file.Bytes()
}
