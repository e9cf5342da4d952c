package rigs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/internal/attach"
	"github.com/carrel/carrel/rigs/internal/room"
)

// A Station is a student's place at a site. What is done here enters the bus
// through an inlet, and so is recorded.
type Station struct {
	site  *Site
	seat  room.Station
	inlet *bus.Inlet
	begun bool
	early []string // actions that came while signing on
	gone  bool

	binding attach.Binding // of a real terminal, or nil
	call    *bridge.Link   // its link, if it called in
	detach  []func()
}

func (s *Site) signOn(number int, student string) error { return s.signOnLike(number, student, "") }

// signOnLike is signOn for a real terminal, which is most like the given model.
func (s *Site) signOnLike(number int, student, model string) error {
	if number < 1 {
		return errors.New("stations are numbered from 1")
	}
	if s.stations[number] != nil {
		return fmt.Errorf("station %d is taken", number)
	}
	student = strings.TrimSpace(student)
	if student == "" {
		student = "student"
		if number > 1 {
			student += strconv.Itoa(number)
		}
	}
	st := &Station{site: s, seat: room.Station{Number: number, Student: student, RealProjector: s.hasProjector(number)}}
	if s.config.Terminal == "" {
		st.seat.Like = model
	}
	unhurry := func() {}
	if !s.config.ColdStart {
		unhurry = s.bus.Hurry()
	}
	st.seat.Begun = func() {
		unhurry()
		st.begun = len(st.early) == 0
		if !st.begun {
			s.bus.After(0, st.catchUp) // once the lesson has said what it waits for
		}
	}
	if err := s.room.SignOn(&st.seat); err != nil {
		unhurry()
		return err
	}
	st.inlet = s.bus.NewInlet("station "+strconv.Itoa(number), st.act)
	s.stations[number] = st
	if err := s.equip(st); err != nil {
		st.signOff()
		return err
	}
	return nil
}

func (st *Station) catchUp() {
	st.begun = true
	for _, action := range st.early {
		st.act(action)
	}
	st.early = nil
}

// Number returns the station's number, counted from 1.
func (st *Station) Number() int { return st.seat.Number }

// Student returns the name signed on.
func (st *Station) Student() string { return st.seat.Student }

// Terminal returns the terminal, to be looked at. It is a [devices.Printer] or
// a [devices.Screen]. Keys struck on it directly are not recorded.
func (st *Station) Terminal() devices.Terminal { return st.seat.Terminal }

// Projectors returns the station's projectors, the main one first.
func (st *Station) Projectors() []devices.Projector { return st.seat.Projectors }

// Extras returns the station's other devices, such as a hard-copy printer.
func (st *Station) Extras() []any { return st.seat.Extras }

// Ended reports whether the lesson is over.
func (st *Station) Ended() bool { return st.seat.Ended() || st.gone }

// Err returns what the lesson failed of, if it did.
func (st *Station) Err() error { return st.seat.Err() }

// Say types text and then makes whatever gesture sends it.
func (st *Station) Say(text string) { st.inlet.Deliver("say " + text) }

// Type types text and nothing more.
func (st *Station) Type(text string) { st.inlet.Deliver("type " + text) }

// Press strikes a named key, in any letter case, or a character's key.
func (st *Station) Press(key string) error {
	keys := st.seat.Terminal.Keys()
	switch name := strings.ToUpper(key); {
	case slices.Contains(keys, name):
		st.inlet.Deliver("press " + name)
	case name == "SPACE":
		st.Type(" ")
	case utf8.RuneCountInString(key) == 1:
		st.Type(key)
	default:
		return fmt.Errorf("the %s has no key %q: it has %s", st.seat.Terminal.Model(), key, strings.Join(keys, ", "))
	}
	return nil
}

// Touch touches the screen, at a dot counted from its bottom left corner.
func (st *Station) Touch(x, y int) error {
	if _, ok := st.seat.Terminal.(devices.TouchPanel); !ok {
		return fmt.Errorf("the %s has no touch panel", st.seat.Terminal.Model())
	}
	st.inlet.Deliver(fmt.Sprintf("touch %d %d", x, y))
	return nil
}

// SignOff drops the line and leaves the station vacant.
func (st *Station) SignOff() { st.inlet.Deliver("off") }

func (st *Station) signOff() {
	st.gone, st.early = true, nil
	st.seat.Begin()
	for _, f := range st.detach {
		f()
	}
	st.seat.HangUp()
	delete(st.site.stations, st.seat.Number)
}

// act carries out an action, live or replayed.
func (st *Station) act(action string) {
	verb, rest, _ := strings.Cut(action, " ")
	defer func() {
		if st.binding != nil && !st.gone {
			st.binding.Poke()
		}
	}()
	switch terminal := st.seat.Terminal; {
	case st.gone:
	case verb == "off":
		st.signOff()
	case !st.begun:
		st.early = append(st.early, action)
	case verb == "say":
		st.seat.Say(rest)
		st.keyed(rest)
	case verb == "type":
		terminal.Type(rest)
		st.keyed(rest)
	case verb == "press" && slices.Contains(terminal.Keys(), rest):
		terminal.Press(rest)
		st.keyed("")
	case verb == "touch":
		var x, y int
		panel, ok := terminal.(devices.TouchPanel)
		if _, err := fmt.Sscan(rest, &x, &y); err == nil && ok {
			panel.Touch(x, y)
		}
	}
}

func (st *Station) keyed(text string) {
	if st.seat.OnKeys != nil {
		st.seat.OnKeys(text)
	}
}
