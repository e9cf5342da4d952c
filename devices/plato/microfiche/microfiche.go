// Package microfiche models the PLATO terminal's slide selector, which moves a
// sheet of 256 pictures by compressed air and projects one on the back of the
// plasma panel.
//
// Sources: Stifle, The PLATO V Terminal (1978); Sherwood, The TUTOR Language
// (1977), chapter 12. Neither gives the access time or the sheet's layout.
package microfiche

import (
	"image"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/slides"
)

// Params are the figures of a selector.
type Params struct {
	Access time.Duration `param:"access" basis:"estimated" doc:"moving to another image" source:"Sherwood, The TUTOR Language, says only a fraction of a second"`
}

// DefaultParams returns the usual figures.
func DefaultParams() Params { return Params{Access: 200 * time.Millisecond} }

// A Selector is a microfiche projector. It is a devices.Projector, but has no
// screen of its own to be photographed.
type Selector struct {
	params  Params
	fiche   *slides.Set
	move    *bus.Timer
	image   int
	lit     bool // the lamp is on and the shutter open
	changes uint64
	atRest  func() // may be nil
}

// New returns a selector with its lamp off. The fiche may be nil.
func New(b *bus.Bus, p Params, fiche *slides.Set) *Selector {
	s := &Selector{params: p, fiche: fiche}
	s.move = b.NewTimer(s.changed)
	return s
}

// Insert changes the sheet for another, which may be nil.
func (s *Selector) Insert(fiche *slides.Set) {
	if fiche != s.fiche {
		s.fiche = fiche
		s.changes++
	}
}

// Select goes to an image from 0 to 255. Nothing shows while the sheet moves.
func (s *Selector) Select(image int, lamp, shutterOpen bool) {
	image &= 255
	if image != s.image {
		s.image = image
		s.move.After(s.params.Access)
	}
	s.lit = lamp && shutterOpen
	s.changed()
}

func (s *Selector) changed() {
	s.changes++
	if s.atRest != nil && !s.move.Pending() {
		s.atRest()
	}
}

// OnRest has f called whenever a selection has been carried out.
func (s *Selector) OnRest(f func()) { s.atRest = f }

// Slide returns the image selected, and whether it is being projected.
func (s *Selector) Slide() (number int, showing bool) { return s.image, s.lit && !s.move.Pending() }

// Changes returns a number that grows whenever what is projected changes.
func (s *Selector) Changes() uint64 { return s.changes }

// Projected returns the 512 x 512 picture on the back of the panel, or nil if
// there is none. The caller must not change it.
func (s *Selector) Projected() *image.RGBA {
	if number, showing := s.Slide(); showing {
		return s.fiche.Picture(number, image.Pt(512, 512))
	}
	return nil
}
