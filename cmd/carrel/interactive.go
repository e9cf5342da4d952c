package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/gdamore/tcell/v2"

	"github.com/carrel/carrel/cmd/carrel/internal/textscreen"
	"github.com/carrel/carrel/cmd/carrel/internal/typewriter"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/lessons"
)

// playInteractive lets a person at this terminal play the lesson.
func (s *sitting) playInteractive(ctx context.Context, in, out *os.File) error {
	if _, ok := s.station.Terminal().(devices.Printer); !ok {
		return s.playOnScreen(ctx)
	}
	s.applyHabits()
	frontEnd := &typewriter.FrontEnd{
		In: in, Out: out, Site: s.site, Station: s.station, Pacer: s.pacer,
		Stream: s.stream(), Welcome: s.welcome(),
	}
	if s.canStartAgain() {
		frontEnd.Again = s.startAgain
	}
	if asTerminal(s.reasons.to) != nil {
		s.reasons.divert = frontEnd.Note // the page has the terminal
	} else {
		s.reasons.divert = s.writeReason
	}
	defer s.redirectNotices(frontEnd.Note)()
	return frontEnd.Play(ctx)
}

// playOnScreen is playInteractive for a terminal with a screen.
func (s *sitting) playOnScreen(ctx context.Context) error {
	window, err := tcell.NewScreen()
	if err != nil {
		s.notice("this terminal cannot draw a screen (is TERM set?), so each screen is printed whole: " + err.Error())
		return s.playPiped(ctx)
	}
	s.applyHabits()
	frontEnd := &textscreen.FrontEnd{
		Window: window, Site: s.site, Station: byHand{s.station}, Pacer: s.pacer, Welcome: s.welcome(),
	}
	if s.canStartAgain() {
		frontEnd.Again = func() (textscreen.Station, error) {
			st, err := s.startAgain()
			return byHand{st}, err
		}
	}
	frontEnd.Successor = func() textscreen.Station {
		if !s.followRestart() {
			return nil
		}
		s.applyHabits()
		return byHand{s.station}
	}
	if asTerminal(s.reasons.to) == nil { // otherwise they are held until the window closes
		s.reasons.divert = s.writeReason
	}
	defer s.redirectNotices(frontEnd.Note)()
	return frontEnd.Play(ctx)
}

func (s *sitting) writeReason(line string) {
	s.reasons.held.WriteString(line + "\n")
	s.reasons.release()
}

// applyHabits forgives today's habits, unless the user or a recording has decided otherwise.
func (s *sitting) applyHabits() {
	if s.config.Replay == "" {
		s.station.Forgive(!s.config.AsItWas)
	}
}

// canStartAgain reports whether the station is ours alone to sign off and on.
func (s *sitting) canStartAgain() bool { return s.config.Replay == "" && !s.site.HasRealTerminal() }

func (s *sitting) startAgain() (*rigs.Station, error) {
	s.station.SignOff()
	st, err := s.site.SignOn(1, s.config.Student)
	if err != nil {
		return nil, err
	}
	s.station = st
	s.applyHabits()
	return st, nil
}

// byHand is a station whose keys a person strikes.
type byHand struct{ *rigs.Station }

func (st byHand) Type(text string)             { st.TypeByHand(text) }
func (st byHand) OnHint(f func(advice string)) { st.OnVisitorHint(f) }
func (st byHand) Press(key string) error       { return st.PressByHand(key) }

// redirectNotices sends notices to a front end until restore is called.
func (s *sitting) redirectNotices(to func(string)) (restore func()) {
	old := s.notice
	s.notice = to
	return func() { s.notice = old }
}

// welcome says what a built-in lesson is, and what to do first.
func (s *sitting) welcome() string {
	name, ok := strings.CutPrefix(s.config.Lesson, lessons.Prefix)
	if l, err := lessons.Find(name); ok && err == nil {
		return fmt.Sprintf("%s: a modern lesson in a period language, %s. %s", l.Title, s.site.Language(), l.Try)
	}
	return ""
}
