package typewriter

import (
	"fmt"
	"image"
	"os"
	"time"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/carousel"
)

// Notes and slides share the page with the machine's printing, so each waits
// for a moment at which it breaks no line.

// notePatience is how long a note waits for the machine to come to rest.
const notePatience = 20 * time.Second

// Note prints a message of Carrel's own, once the machine is at rest.
// It belongs to the bus's goroutine.
func (fe *FrontEnd) Note(message string) {
	if len(fe.notes) == 0 {
		fe.notedAt = time.Now()
	}
	fe.notes = append(fe.notes, message)
}

// showAsides prints the slide and the notes that are waiting, if this is a good moment.
func (fe *FrontEnd) showAsides() {
	resting := fe.Site.Bus().Settled()
	if !resting && (fe.page.midLine || fe.page.midSentence) {
		return
	}
	fe.showSlide()
	if resting || time.Since(fe.notedAt) > notePatience {
		fe.showNotes()
	}
}

func (fe *FrontEnd) showNotes() {
	for _, note := range fe.notes {
		fe.page.note(note)
	}
	fe.notes = nil
}

// showSlide draws what the main projector shows, if it has not been drawn.
func (fe *FrontEnd) showSlide() {
	s, ok := fe.projected()
	if !ok {
		fe.drawn = 0
		return
	}
	if s.number == fe.drawn {
		return
	}
	fe.drawn = s.number
	projector := fe.Station.Projectors()[0]
	if p, ok := projector.(interface{ Params() carousel.Params }); ok && p.Params().Grid {
		s.grid = image.Pt(p.Params().GridColumns, p.Params().GridRows)
	}
	if s.grid.X > 0 {
		fe.page.note(fmt.Sprintf("Slide %d. To point, type the number across and then the number up.", s.number))
	} else {
		fe.page.note(fmt.Sprintf("Slide %d.", s.number))
	}
	fe.page.setInk("")
	for _, line := range s.lines(image.Pt(fe.page.width, fe.page.height), os.Getenv("NO_COLOR") == "") {
		fe.page.write(line, "\r\n")
	}
}

// projected returns the slide on the main projector's screen. It has a picture
// only if it is not the one last drawn. A real projector has none to give.
func (fe *FrontEnd) projected() (s slide, ok bool) {
	projectors := fe.Station.Projectors()
	if len(projectors) == 0 {
		return s, false
	}
	modelled, ok := projectors[0].(devices.Picture)
	number, showing := projectors[0].Slide()
	if !ok || !showing {
		return s, false
	}
	s.number = number
	if number != fe.drawn {
		s.picture = modelled.Image()
	}
	return s, true
}
