package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/cmd/carrel/internal/showpanel"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/hardware/soundtrack"
	"github.com/carrel/carrel/internal/textfile"
)

// A performance is a show on real projectors, and all that is attached to it.
type performance struct {
	*showFlags
	file     *showfile.File
	parts    []projection.Part
	operator *projection.Operator
	control  showpanel.Control

	out, errOut io.Writer
	closers     []func() // run in reverse order
}

func (s *showFlags) perform(cmd *cobra.Command, file *showfile.File, parts []projection.Part) error {
	p := &performance{showFlags: s, file: file, parts: parts, out: cmd.OutOrStdout(), errOut: cmd.ErrOrStderr()}
	defer func() {
		for _, closer := range slices.Backward(p.closers) {
			closer()
		}
	}()
	// The sockets come first, so that a second show is refused before it touches a port.
	sockets, err := p.openSockets(cmd.Context())
	if err != nil {
		return err
	}
	if file.Sheet != nil {
		for _, doubt := range file.Sheet.Doubts {
			p.notice(doubt.Error())
		}
	}
	config := projection.Config{Notice: p.notice, KeepTime: file.Sheet != nil || len(parts) > 1}
	return s.withOperator(config, func(op *projection.Operator) error {
		p.operator = op
		return p.run(cmd.Context(), cmd.InOrStdin(), sockets)
	})
}

func (p *performance) notice(message string) {
	fmt.Fprintln(p.errOut, "carrel:", textfile.Printable(message))
	p.control.Note(message)
}

// openSockets lets the show's own user reach it. A show can do without them.
func (p *performance) openSockets(ctx context.Context) ([]net.Listener, error) {
	var sockets []net.Listener
	for _, port := range portsOf(p.parts) {
		socket, err := showpanel.Listen(ctx, port)
		if errors.Is(err, showpanel.ErrRunning) {
			return nil, err
		} else if err != nil {
			p.notice(fmt.Sprint("status and the other verbs will not reach this show: ", err))
			continue
		}
		sockets = append(sockets, socket)
		p.closers = append(p.closers, func() { _ = socket.Close() }) // its server may have closed it
	}
	return sockets, nil
}

func (p *performance) run(ctx context.Context, stdin io.Reader, sockets []net.Listener) error {
	ctx, quit := context.WithCancel(ctx)
	defer quit()
	stage := &projection.Stage{
		Bus:      p.operator.Bus,
		Rounds:   p.rounds,
		Wait:     p.wait,
		Notice:   p.notice,
		Progress: p.progress,
	}
	p.control.Name, p.control.Stage = titleOf(p.file), stage
	p.control.Show = p.newShow(p.file, len(p.parts), p.operator.Memory)
	if err := p.connect(ctx); err != nil {
		return err
	}
	if err := p.openTriggers(ctx, stdin, quit); err != nil {
		return err
	}
	if err := p.serve(ctx, sockets); err != nil {
		return err
	}
	if p.sound != "" {
		track := soundtrack.New(p.sound, func(message string) { stage.Bus.Post(func() { p.notice(message) }) })
		defer track.Close()
		stage.Sound, p.control.SoundFault = track, track.Fault
	}
	for _, projector := range stage.Projectors {
		lamp := p.operator.LampLog(projector)
		lamp.Count()
		defer lamp.Save()
		p.control.Lamps = append(p.control.Lamps, lamp)
	}

	p.control.Show.Start(stage)
	err := p.operator.Run(ctx, stage.Done)
	stage.Stop()
	if err != nil {
		return err
	}
	p.operator.Park()
	return stage.Err()
}

// connect opens the ports and finds the projectors. If none answers, that is a
// mistake in the wiring, unless one is to be waited for.
func (p *performance) connect(ctx context.Context) error {
	stage := p.control.Stage
	for i, part := range p.parts {
		wires := mainProjector
		if i > 0 {
			wires += fmt.Sprint(i + 1)
		}
		projector, err := p.operator.Connect(wires, part.Plan)
		if err != nil {
			return err
		}
		projector.Name = part.Name
		stage.Projectors = append(stage.Projectors, projector)
	}
	if err := p.operator.Run(ctx, p.operator.Idle); err != nil {
		return err
	}
	var faults []error
	for _, projector := range stage.Projectors {
		if projector.Ektapro != nil && projector.Down() && projector.Plan.Options["wait"] != "true" {
			faults = append(faults, fmt.Errorf("%s: %s", projector.Plan.Path, projector.Status().Fault))
		}
	}
	if len(faults) == len(stage.Projectors) {
		return errors.Join(faults...)
	}
	for _, projector := range stage.Projectors {
		name := projector.Plan.Path
		if len(p.parts) > 1 {
			name = "projector " + projector.Name
		}
		p.operator.Announce(name, projector)
	}
	return nil
}

// serve answers on the user's own sockets, and on --listen under the panel's guard.
func (p *performance) serve(ctx context.Context, sockets []net.Listener) error {
	handler := p.control.Handler()
	for _, socket := range sockets {
		p.closers = append(p.closers, serveOn(socket, handler))
	}
	if p.listen == "" {
		return nil
	}
	listener, guard, url, err := p.listenForBrowsers(ctx)
	if err != nil {
		return err
	}
	p.closers = append(p.closers, serveOn(listener, guard.Protect(handler)))
	fmt.Fprintln(p.out, "The show is at", url)
	return nil
}

// progress prints a line for a cue, and gives notice if it was not met.
func (p *performance) progress(cue projection.Progress) {
	p.control.Count(cue)
	place := fmt.Sprintf("%s: round %d", placeOf(p.file, cue.CueInfo), cue.Round)
	switch {
	case cue.Missed:
		p.notice(fmt.Sprintf("%s: slide %d was missed: %s", place, cue.Slide, cue.Why))
		return
	case cue.Late > 0:
		p.notice(fmt.Sprintf("%s: %s late: %s", place, projection.Lateness(cue.Late), cue.Why))
	}

	what := "dark"
	if status := cue.Projector.Status(); cue.Slide != 0 {
		if !cue.Projector.HasLamp && status.Fault == "" {
			status.Sure = true // its slide is seen just before its controller rests
		}
		what = where(cue.Projector, status)
		if status.Empty && p.file.Sheet != nil {
			p.notice(fmt.Sprintf("%s: slot %d of projector %s is empty", place, cue.Slide, cue.Projector.Name))
		}
	}
	var details []string
	switch {
	case p.file.Sheet != nil:
		details = []string{cuesheet.FormatTime(cue.At), "projector " + cue.Projector.Name, what, cue.Manner()}
	case len(p.parts) > 1:
		details = []string{"projector " + cue.Projector.Name, what, fmt.Sprint("for ", cue.For)}
	default:
		details = []string{what, fmt.Sprint("for ", cue.For)}
	}
	fmt.Fprintf(p.out, "%s  round %d, %d of %d: %s\n", time.Now().Format(time.DateTime), cue.Round, cue.Number,
		len(p.control.Show.Cues()), textfile.Printable(strings.TrimSuffix(strings.Join(details, ", "), ", ")))
}
