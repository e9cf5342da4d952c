package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/carrel/carrel/cmd/carrel/internal/panel"
	"github.com/carrel/carrel/cmd/carrel/internal/showpanel"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

// rehearsalFlags are those of a rehearsal that another command asks for.
func rehearsalFlags(c rigs.Config) *showFlags {
	return &showFlags{projectorFlags: &projectorFlags{benchFlags: benchFlags{c}}, each: defaultEach}
}

// rehearsal reads a show and plays it on the models. It opens no port.
func (s *showFlags) rehearsal(
	ctx context.Context, args []string, film bool,
) (*projection.Rehearsal, *showfile.File, error) {
	wired, flags := *s, *s.projectorFlags
	wired.projectorFlags = &flags
	if flags.tray != "" { // a model has to be told, where an Ektapro is asked
		flags.Set = append(slices.Clone(flags.Set), "carousel.tray="+flags.tray)
		flags.tray = ""
	}
	if w, err := flags.wiring(); err == nil && len(w.Named) == 0 {
		flags.port = cmp.Or(flags.port, "forward+reverse") // which will do for any kind
	}
	file, parts, err := wired.load(args)
	if err != nil {
		return nil, nil, err
	}
	r := &projection.Rehearsal{Parts: parts, Rounds: s.rounds, Film: film}
	r.Params, err = flags.params(projection.Sections())
	if err != nil {
		return nil, nil, err
	}
	for _, part := range parts {
		r.Trays = append(r.Trays, file.Tray(part.Name))
	}
	if !film {
		r.Around = flags.traced
	}
	r.Findings = warningsOf(file, parts)
	return r, file, r.Play(ctx, wired.newShow(file, len(parts), projection.Forgetful{}))
}

// warningsOf returns what can be said of a show and its pictures before it is played.
func warningsOf(file *showfile.File, parts []projection.Part) []projection.Finding {
	var warnings []projection.Finding
	warn := func(line int, message string) {
		warning := projection.Finding{Cue: projection.CueInfo{Line: line}, Message: message, Warning: true}
		if !slices.Contains(warnings, warning) { // projectors may share a folder
			warnings = append(warnings, warning)
		}
	}
	if file.Sheet != nil {
		for _, doubt := range file.Sheet.Doubts {
			warn(doubt.Line, doubt.Message)
		}
	}
	for _, part := range parts {
		for _, note := range file.TrayNotes(part.Name) {
			warn(0, note)
		}
	}
	return warnings
}

// rehearsalPage returns the page that plays a show's rehearsal.
func (s *showFlags) rehearsalPage(title string, args []string) http.Handler {
	return showpanel.Rehearsal(title, func(ctx context.Context) (*projection.Rehearsal, error) {
		r, _, err := s.rehearsal(ctx, args, true)
		return r, err
	})
}

func (s *showFlags) runRehearsal(cmd *cobra.Command, args []string) error {
	r, file, err := s.rehearsal(cmd.Context(), args, false)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	printFindings(out, file, r)
	verdict := "Every cue can be met."
	if r.Unmet() > 0 {
		verdict = counted(r.Unmet(), "cue") + " cannot be met."
	}
	fmt.Fprintf(out, "Rehearsed %s on %s, for %s in %s. %s\n", counted(len(r.Cues), "cue"),
		counted(len(r.Parts), "projector"), counted(r.Played, "round"),
		cuesheet.FormatTime(r.Length.Round(time.Second/10)), verdict)
	if s.listen != "" {
		if err := s.serveRehearsal(cmd, titleOf(file), args); err != nil {
			return err
		}
	}
	if r.Unmet() > 0 {
		return errReported
	}
	return nil
}

func printFindings(out io.Writer, file *showfile.File, r *projection.Rehearsal) {
	for _, f := range r.Findings {
		message := f.Message
		if f.Warning {
			message = "warning: " + message
		}
		fmt.Fprintln(out, textfile.Printable(placeOf(file, f.Cue)+": "+message))
	}
}

// placeOf returns a cue's file and line, or else its number.
func placeOf(file *showfile.File, cue projection.CueInfo) string {
	if file.Name == "" {
		return fmt.Sprint("cue ", cue.Number)
	}
	if cue.Line == 0 {
		return file.Name
	}
	return fmt.Sprintf("%s:%d", file.Name, cue.Line)
}

func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func (s *showFlags) serveRehearsal(cmd *cobra.Command, title string, args []string) error {
	listener, guard, url, err := s.listenForBrowsers(cmd.Context())
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "The rehearsal is at %s\nCtrl-C stops it.\n", url)
	defer serveOn(listener, guard.Protect(s.rehearsalPage(title, args)))()
	<-cmd.Context().Done()
	return nil
}

// listenForBrowsers opens --listen as carrel serve does, with the same guard.
func (s *showFlags) listenForBrowsers(ctx context.Context) (_ net.Listener, _ panel.Guard, url string, _ error) {
	server := serveFlags{listen: s.listen}
	server.Guard = s.guard
	listener, address, err := server.listenForBrowsers(ctx)
	return listener, server.Guard, server.Guard.URL(address), err
}

// serveOn answers requests until stop is called.
func serveOn(listener net.Listener, handler http.Handler) (stop func()) {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    32 << 10,
	}
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = server.Serve(listener) // it ends only when it is closed
	}()
	return func() {
		_ = server.Close() // nothing is left to save
		<-stopped
	}
}

// serveSheet is carrel serve for a cue sheet, which offers its rehearsal and nothing else.
func (f *serveFlags) serveSheet(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"listen", "token", "host", "set", "attach", "config", "data"}, flag.Name) {
			err = usagef("--%s is for lessons, and %s is a cue sheet", flag.Name, f.Config.Lesson)
		}
	})
	if err != nil {
		return err
	}
	s := rehearsalFlags(f.Config)
	s.listen, s.guard = f.listen, f.Guard
	// Mistakes are left for the page to show, unless the file cannot even be read.
	if file, err := showfile.Read(f.Config.Lesson, s.each); file == nil {
		return err
	}
	return s.serveRehearsal(cmd, f.Config.Lesson, []string{f.Config.Lesson})
}

// checkSheet reports a cue sheet's mistakes, and the cues that cannot be met, as carrel check does.
func checkSheet(cmd *cobra.Command, c rigs.Config) error {
	r, file, err := rehearsalFlags(c).rehearsal(cmd.Context(), []string{c.Lesson}, false)
	if _, placed := errors.AsType[cuesheet.Mistake](err); placed {
		fmt.Fprintln(cmd.OutOrStdout(), textfile.Printable(strings.TrimSpace(err.Error())))
		return errReported
	} else if err != nil {
		report(cmd.ErrOrStderr(), err)
		return errReported
	}
	printFindings(cmd.OutOrStdout(), file, r)
	if r.Unmet() > 0 {
		return errReported
	}
	return nil
}
