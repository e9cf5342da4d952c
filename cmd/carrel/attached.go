package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	_ "periph.io/x/host/v3" // the drivers of GPIO pins, started only when one is named

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs/remote"
)

// hasOutsider reports whether a real terminal or someone else's host may act at
// any time, so that the bus must not stand still.
func (s *sitting) hasOutsider() bool { return s.site.HasRealTerminal() || s.site.Rig() == remote.Name }

// followRestart moves to the station that a key at the real terminal has signed
// on in the place of ours, and reports whether there was one.
func (s *sitting) followRestart() bool {
	if !s.station.AwaitsKey() {
		return false
	}
	next := s.site.Station(1)
	if next == nil || next == s.station {
		return false
	}
	s.station = next
	return true
}

// finished reports whether the lesson has ended for good.
func (s *sitting) finished() bool {
	s.followRestart()
	return s.station.Ended() && !s.station.AwaitsKey()
}

// whileRunning returns a reader of lines that keeps the machine running as it
// waits. If there is a real terminal, and standard input has no lines at all, as
// under a service manager, it ends only with the lesson.
func (s *sitting) whileRunning(input *lineReader) func(context.Context, func()) (string, error) {
	b, scripted := s.site.Bus(), false
	over := func() bool { return s.finished() && b.Settled() }
	return func(ctx context.Context, _ func()) (string, error) {
		line, err := input.nextRunning(ctx, s.pacer, b, over)
		var failed error
		switch {
		case errors.Is(err, io.EOF) && !scripted && s.site.HasRealTerminal():
			failed = s.pacer.Run(ctx, over)
		case s.site.Rig() == remote.Name: // the host may have spoken meanwhile
			failed = s.pacer.Run(ctx, b.Settled)
		}
		scripted = true
		return line, cmp.Or(failed, err)
	}
}

// nextRunning runs the bus until the next line has come. If over reports true
// first, the input counts as ended, and must not be read again.
func (r *lineReader) nextRunning(ctx context.Context, pacer *bus.Pacer, b *bus.Bus, over func() bool) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	line, failed, came := "", io.EOF, false
	go func() {
		text, err := r.next(ctx, func() {})
		b.Post(func() { line, failed, came = text, err, true })
	}()
	if err := pacer.Run(ctx, func() bool { return came || over() }); err != nil {
		return "", err
	}
	return line, failed
}
