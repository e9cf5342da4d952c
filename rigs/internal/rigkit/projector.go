package rigkit

import (
	"fmt"
	"image"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/param"
)

// SelectorParams are the figures of the cable that tells a projector its slide.
type SelectorParams struct {
	Word time.Duration `param:"word" basis:"estimated" doc:"sending a slide's number to the projector" source:"no source describes the link; the settling time of a bank of relays"`
}

func defaultSelector() SelectorParams { return SelectorParams{Word: 20 * time.Millisecond} }

// ProjectorSections returns the parameters that a rig with projectors has.
func ProjectorSections() []param.Section {
	return []param.Section{
		{Name: "carousel", Title: "Kodak Carousel slide projector", Defaults: carousel.DefaultParams()},
		{Name: "selector", Title: "The cable from a station to its projector", Defaults: defaultSelector()},
	}
}

// Slides returns the pictures beside the lesson, which all stations share.
func (s *Setup) Slides() *slides.Set {
	if s.slides == nil {
		s.slides = slides.Open(s.Lesson.Folder)
	}
	return s.slides
}

// Carousel returns the figures of this lesson's projectors.
func (s *Setup) Carousel(grid bool) carousel.Params {
	params := carousel.DefaultParams()
	params.Grid = grid
	if s.Slides().Last() > params.Tray {
		params.Tray = 140
	}
	return param.Get(s.Params, "carousel", params)
}

// A Real projector stands in for a station's model.
type Real interface {
	// Show asks for a slide, or darkness for 0, and returns at once.
	Show(slide int)
	// Amend corrects the model's state by what is known of the real machine.
	Amend(*carousel.State)
	// Changes returns a number that grows whenever that knowledge changes.
	Changes() uint64
}

// A Projector is a carousel at the end of a cable. To a lesson it is an
// interp.Projector, and to a front end a devices.Projector, a devices.Picture
// and a [carousel.View]. It needs no closing.
type Projector struct {
	// OnShown, if set, is called when what Show asked for is on the screen.
	// It is not called for a slide that a later Show overtook, nor after a jam.
	OnShown func(slide int)

	setup   *Setup
	name    string
	station int
	model   *carousel.Projector
	cable   *bus.Channel
	real    Real
	next    int  // what the lesson last asked for
	waiting bool // next has yet to be sent
	wanted  int  // what the projector last heard
	pending bool // wanted has yet to be shown
	began   time.Duration
	checked map[int]bool // slides whose files have been looked at
}

// Projector gives a station one more projector, and returns it. The first is
// named projector and the second projector2, in --attach and in the name of
// its wire, such as station1.projector. With grid, the screen has the
// coordinate grid unless the user says otherwise.
func (s *Setup) Projector(st *Station, grid bool) *Projector {
	p := &Projector{setup: s, name: ProjectorName(len(st.Projectors)), station: st.Number}
	p.model = carousel.New(s.Bus, s.Carousel(grid), s.Slides())
	p.model.OnRest = p.rested
	p.model.OnJam = func() {
		if p.real == nil {
			s.Notice(fmt.Sprintf("the %s at station %d has %s", p.name, p.station, p.model.State().Fault))
		}
	}
	selector := param.Get(s.Params, "selector", defaultSelector())
	p.cable = s.Bus.NewChannel(fmt.Sprintf("station%d.%s", st.Number, p.name), 8, selector.Word)
	p.cable.Decode = func(slide uint64) string {
		if slide == 0 {
			return "dark"
		}
		return fmt.Sprint("slide ", slide)
	}
	p.cable.OnReceive = p.receive
	p.cable.OnIdle = p.sendWaiting
	st.Projectors = append(st.Projectors, p)
	return p
}

// ProjectorName returns the name of a station's projector, counted from 0.
func ProjectorName(index int) string {
	if index == 0 {
		return "projector"
	}
	return fmt.Sprint("projector", index+1)
}

// Show sends for a slide, or for darkness with 0, and returns at once.
func (p *Projector) Show(slide int) error {
	switch tray := p.model.Params().Tray; {
	case slide > tray && slide <= 140:
		return fmt.Errorf("there is no slide %d: the tray holds %d (--set carousel.tray=140 gives the larger one)",
			slide, tray)
	case slide < 0 || slide > tray:
		return fmt.Errorf("there is no slide %d: the tray holds %d", slide, tray)
	}
	// A lesson that outruns the cable is served its latest wish, so nothing piles up.
	p.next, p.waiting = slide, true
	if !p.cable.Busy() {
		p.sendWaiting()
	}
	return nil
}

func (p *Projector) sendWaiting() {
	if p.waiting {
		p.waiting = false
		p.cable.Send(uint64(p.next))
	}
}

// receive is the projector's end of the cable. It ignores a damaged word.
func (p *Projector) receive(words []uint64, status bus.Status) {
	slide := int(words[0])
	if status != 0 || slide > p.model.Params().Tray {
		return
	}
	if !p.pending {
		p.began = p.setup.Bus.Now()
	}
	p.wanted, p.pending = slide, true
	if p.real != nil {
		p.real.Show(slide)
	}
	if slide == 0 {
		p.model.SetLamp(0)
	} else {
		p.check(slide)
		p.model.SetLamp(carousel.FullLamp)
		_ = p.model.Seek(slide) // it is in the tray
	}
	if slide == 0 || p.model.State().Phase == carousel.Resting {
		p.rested()
	}
}

// check tells the operator, once, of a slide that is missing or unreadable.
func (p *Projector) check(slide int) {
	if p.real != nil || p.checked[slide] {
		return
	}
	if p.checked == nil {
		p.checked = map[int]bool{}
	}
	p.checked[slide] = true
	if err := p.setup.Slides().Check(slide); err != nil {
		p.setup.Notice(fmt.Sprintf("slide %d: %v", slide, err))
	}
}

func (p *Projector) rested() {
	if p.real == nil {
		p.Shown(p.wanted)
	}
}

// Shown is how a [Real] projector says that a slide has arrived.
func (p *Projector) Shown(slide int) {
	if !p.pending || slide != p.wanted {
		return
	}
	p.pending = false
	p.setup.Bus.Spend(p.station, bus.CostCarriage, p.began, p.setup.Bus.Now())
	if p.OnShown != nil && !p.waiting && !p.cable.Busy() {
		p.OnShown(slide)
	}
}

// Attach puts a real projector on the cable. The model goes on beside it.
func (p *Projector) Attach(machine Real) { p.real = machine }

// State returns what can be seen now.
func (p *Projector) State() carousel.State {
	s := p.model.State()
	if p.real != nil {
		p.real.Amend(&s)
	}
	return s
}

// Changes returns a number that grows whenever the State changes.
func (p *Projector) Changes() uint64 {
	if p.real != nil {
		return p.model.Changes() + p.real.Changes()
	}
	return p.model.Changes()
}

// Slide returns the slot over the gate, and whether its slide is on the screen.
func (p *Projector) Slide() (number int, showing bool) {
	s := p.State()
	return s.Slot, s.Showing
}

// Image returns the screen.
func (p *Projector) Image() image.Image { return p.model.Screen(p.State()) }

// Params returns the projector's figures.
func (p *Projector) Params() carousel.Params { return p.model.Params() }
