// Package slides reads the pictures that a lesson keeps beside it, as
// slides/NNN.png or slides/NNN.jpg, for any device that projects them.
package slides

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // a format that slides come in
	_ "image/png"  // the other
	"path"
	"slices"
	"strconv"
	"strings"
)

// A Folder holds a lesson's files. Names match in any letter case.
type Folder interface {
	// List returns the names of the files in a subfolder, in order.
	List(dir string) []string
	Read(name string) ([]byte, error)
}

// A Set is the slides of one lesson. A nil Set, like that of a lesson with no
// pictures, has a numbered stand-in for every number from 1.
type Set struct {
	folder Folder
	files  map[int]string
	last   int
	recent []fitted // the newest last
}

type fitted struct {
	number int
	size   image.Point
	image  *image.RGBA
}

const (
	dir       = "slides"
	maxPixels = 50_000_000 // a small file can claim to be a huge picture
	cached    = 4
)

// Open finds the slides in a folder. It reads no picture until one is wanted.
func Open(folder Folder) *Set {
	s := &Set{folder: folder, files: map[int]string{}}
	for _, name := range folder.List(dir) {
		ending := path.Ext(name)
		n, err := strconv.ParseUint(strings.TrimSuffix(name, ending), 10, 16)
		isPicture := slices.Contains([]string{".png", ".jpg", ".jpeg"}, strings.ToLower(ending))
		if err == nil && isPicture && s.files[int(n)] == "" {
			s.files[int(n)] = path.Join(dir, name)
			s.last = max(s.last, int(n))
		}
	}
	return s
}

// StandIns reports whether the lesson has no pictures of its own.
func (s *Set) StandIns() bool { return s == nil || len(s.files) == 0 }

// Has reports whether there is a slide of that number.
func (s *Set) Has(number int) bool {
	if s.StandIns() {
		return number > 0
	}
	return s.files[number] != ""
}

// Last returns the highest number that has a file, or 0.
func (s *Set) Last() int {
	if s == nil {
		return 0
	}
	return s.last
}

// Picture returns a slide fitted to a screen of the given size, on black.
// A missing slide is all black, and one that cannot be read is a card that
// says why. The caller must not change the picture.
func (s *Set) Picture(number int, size image.Point) *image.RGBA {
	switch {
	case !s.Has(number):
		return black(size)
	case s.StandIns():
		return card(size, number, fmt.Sprintf("%s/%03d.png", dir, number))
	}
	for _, f := range s.recent {
		if f.number == number && f.size == size {
			return f.image
		}
	}
	f := fitted{number: number, size: size}
	if picture, turn, err := s.decode(number); err != nil {
		f.image = card(size, number, err.Error())
	} else {
		f.image = fit(picture, turn, size)
	}
	s.recent = append(s.recent[max(len(s.recent)+1-cached, 0):], f)
	return f.image
}

// Check says what is wrong with a slide's file, as far as its header shows.
func (s *Set) Check(number int) error {
	switch {
	case !s.Has(number):
		return fmt.Errorf("there is no %s/%03d.png or .jpg beside the lesson", dir, number)
	case s.StandIns():
		return nil
	}
	_, err := s.read(number)
	return err
}

func (s *Set) read(number int) ([]byte, error) {
	name := s.files[number]
	data, err := s.folder.Read(name)
	if err != nil {
		return nil, err
	}
	c, _, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case errors.Is(err, image.ErrFormat):
		return nil, fmt.Errorf("%s is not a PNG or JPEG picture", name)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case c.Width < 1 || c.Height < 1 || int64(c.Width)*int64(c.Height) > maxPixels:
		const million = 1_000_000
		return nil, fmt.Errorf("%s is %d by %d: want 1 to %d million dots", name, c.Width, c.Height, maxPixels/million)
	}
	return data, nil
}

func (s *Set) decode(number int) (image.Image, orientation, error) {
	data, err := s.read(number)
	if err != nil {
		return nil, 0, err
	}
	picture, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", s.files[number], err)
	}
	return picture, orientationOf(data), nil
}
