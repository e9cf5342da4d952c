package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/internal/textfile"
)

// playPiped says each line of input once the rig has settled. Virtual time
// stands still while it waits for a line, so the run depends on the lines alone.
func (s *sitting) playPiped(ctx context.Context) error {
	// When the reader goes, as head(1) does, the run ends in good order and saves what it has.
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	defer signal.Stop(brokenPipes)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	out := &outlet{to: s.reasons.beside(s.out), failed: stop}
	s.out = out
	err := s.sayLines(ctx)
	if errors.Is(out.err, syscall.EPIPE) {
		return nil
	}
	return cmp.Or(out.err, err)
}

// An outlet is a writer that keeps its first error, and tells of it at once.
type outlet struct {
	to     io.Writer
	failed func()
	err    error
}

func (o *outlet) Write(p []byte) (n int, err error) {
	if o.err == nil {
		n, o.err = o.to.Write(p)
		if o.err != nil {
			o.failed()
		}
	}
	return n, o.err
}

func (s *sitting) sayLines(ctx context.Context) (err error) {
	flush := func() {}
	if p, ok := s.station.Terminal().(devices.Printer); ok {
		text := p.Paper().Copy(s.out, s.stream())
		defer func() { err = errors.Join(err, text.Close()) }()
		flush = text.Flush
	}
	s.pacer.BeforeSleep = flush
	notice := s.notice
	defer s.redirectNotices(func(message string) {
		flush() // what led to it comes first
		notice(message)
	})()
	writeScreen := s.writeScreen
	if s.lastScreenOnly {
		defer s.writeScreen()
		writeScreen = func() {}
	}
	// Hints and reasons wait for the reply, so as not to break into it where both streams are seen.
	var hints []string
	noteHint := func(advice string) { hints = append(hints, advice) }
	s.station.OnHint(noteHint)
	runUntil := func(done func() bool) error {
		err := s.pacer.Run(ctx, done)
		writeScreen()
		if s.reasons.held.Len() > 0 {
			flush()
			s.reasons.release()
		}
		for _, advice := range hints {
			s.notice(advice)
		}
		hints = nil
		return err
	}
	if s.config.Replay != "" {
		// The recorded run wrote the screen before it said each line.
		defer s.site.Bus().Record(func(in bus.Input) {
			if action.Parse(in.Data).Verb == action.Say {
				writeScreen()
			}
		})()
		return runUntil(func() bool { return !s.site.Replaying() })
	}
	input, settled := newLineReader(s.in), s.site.Bus().Settled
	defer close(input.done)
	nextLine := input.next
	feeder := feeder{station: s.station}
	if s.hasOutsider() {
		nextLine = s.whileRunning(input)
	} else {
		ticker := time.NewTicker(time.Second / 4)
		defer ticker.Stop()
		input.ticks, input.onTick = ticker.C, s.servePosts
	}
	for {
		if err := runUntil(settled); err != nil || s.finished() {
			return err
		}
		line, err := nextLine(ctx, flush)
		switch {
		case errors.Is(err, io.EOF) && feeder.finish():
			return runUntil(settled)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if !s.finished() && s.station.AwaitsKey() { // the line will do for that key
			if err := s.station.Restart(); err != nil {
				return err
			}
			s.followRestart()
		}
		if feeder.station != s.station {
			feeder.station = s.station
			s.station.OnHint(noteHint)
		}
		feeder.feed(line, input.unread)
	}
}

// writeScreen writes what is on the screen, if the terminal has one.
func (s *sitting) writeScreen() {
	s.followRestart()
	if _, ok := s.station.Terminal().(devices.Screen); ok {
		fmt.Fprintln(s.out, textfile.Printable(s.station.Text()))
	}
}

// servePosts does what has been posted to the bus, such as saving records by the
// wall clock, and lets no virtual time pass.
func (s *sitting) servePosts(ctx context.Context) {
	served := false
	s.site.Bus().Post(func() { served = true })
	s.pacer.SetPaused(true)
	_ = s.pacer.Run(ctx, func() bool { return served }) // the caller sees for itself that ctx has ended
	s.pacer.SetPaused(false)
}

// stream returns how the paper is to be written out.
func (s *sitting) stream() *paper.Stream { return &paper.Stream{LessonOnly: s.config.NoEcho} }
