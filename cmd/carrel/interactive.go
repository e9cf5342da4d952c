package main

import (
	"context"
	"os"
	"strings"

	"github.com/gdamore/tcell/v2"

	"github.com/carrel/carrel/cmd/carrel/internal/textscreen"
	"github.com/carrel/carrel/cmd/carrel/internal/typewriter"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/rigs/lessons"
)

// playInteractive lets a person at this terminal play the lesson.
func (s *sitting) playInteractive(ctx context.Context, in, out *os.File) error {
	printer, ok := s.station.Terminal().(devices.Printer)
	if !ok {
		return s.playOnScreen(ctx)
	}
	frontEnd := &typewriter.FrontEnd{
		In: in, Out: out, Site: s.site, Station: s.station, Pacer: s.pacer,
		Roll: printer.Paper(), Stream: s.stream(), Welcome: s.welcome(),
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
	frontEnd := &textscreen.FrontEnd{
		Window: window, Site: s.site, Station: s.station, Pacer: s.pacer, Welcome: s.welcome(),
	}
	defer s.redirectNotices(frontEnd.Note)()
	return frontEnd.Play(ctx)
}

// redirectNotices sends notices to a front end until restore is called.
func (s *sitting) redirectNotices(to func(string)) (restore func()) {
	old := s.notice
	s.notice = to
	return func() { s.notice = old }
}

// welcome returns what a built-in lesson suggests doing first.
func (s *sitting) welcome() string {
	name, ok := strings.CutPrefix(s.config.Lesson, lessons.Prefix)
	if l, err := lessons.Find(name); ok && err == nil {
		return l.Try
	}
	return ""
}
