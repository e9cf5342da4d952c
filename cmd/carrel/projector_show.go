package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/cmd/carrel/internal/panel"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

type showFlags struct {
	*projectorFlags
	each, fade   time.Duration
	fadeGiven    bool
	rounds       int
	afresh, wait bool
	rehearse     bool
	sound        string
	triggers     []string
	listen       string
	guard        panel.Guard
}

const defaultEach = 10 * time.Second

func (f *projectorFlags) showCommand() *cobra.Command {
	s := &showFlags{projectorFlags: f}
	cmd := &cobra.Command{
		Use:   "show [FILE.cues | FILE | SLIDES...]",
		Short: "Play a cue sheet or a list of slides, round and round",
		Long: `Show plays until Ctrl-C, and waits out a jam or an unplugged cable.

A cue sheet plays up to 16 projectors against one clock. A line has the time at which a change
begins to be seen, a projector's address or name, a slide or dark, and how it comes in:

  0:04  0  1
  0:12  1  1  dissolve 2s
  0:30  0  2  add
  0:40  wait
  1:00  loop

A list has numbers, ranges and the word dark, and a time after an item is its own. With no list
the whole tray is shown. Several projectors, as in --address 0,1, take a list in turn and dissolve.

While a show runs, status, pause, resume, next, prev and cue reach it from another terminal.`,
		Example: `  carrel projector show builtin:lighthouse --rehearse --listen 8080
  carrel projector --port /dev/ttyUSB0 show harbour.cues --sound 'aplay harbour.wav'
  carrel projector --port /dev/ttyUSB0 show 1-12 13 45s dark 5s --each 10s --fade 2s`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s.fadeGiven = cmd.Flags().Changed("fade")
			return withPlaces(cmd, s.run(cmd, args))
		},
	}
	fs := cmd.Flags()
	fs.DurationVar(&s.each, "each", defaultEach, "how long a slide stays, unless the list or the sheet says")
	fs.DurationVar(&s.fade, "fade", 0, "a list's dissolve; on one Ektapro, the fade down and up at each change")
	fs.IntVar(&s.rounds, "rounds", 0, "stop after this many rounds (default: never)")
	fs.BoolVar(&s.afresh, "afresh", false, "start a list at its beginning, wherever the last run stopped")
	fs.BoolVar(&s.rehearse, "rehearse", false, "play it on the models at once, and name each cue that cannot be met")
	fs.StringVar(&s.sound, "sound", "", "run this shell `command` at the start of each round; {from} in it is seconds")
	fs.BoolVar(&s.wait, "wait", false, "wait for a trigger before each round")
	fs.StringArrayVar(&s.triggers, "trigger", nil, "take triggers from `key` or from a GPIO pin, PIN[,active=high]")
	fs.StringVar(&s.listen, "listen", "", "serve the show's page and routes, or the rehearsal, on `HOST:PORT`")
	fs.StringVar(&s.guard.Token, "token", "",
		"the `secret` that a browser must have (default: a new one, off loopback)")
	fs.StringArrayVar(&s.guard.Hosts, "host", nil, "a further `name` that the page answers to")
	return cmd
}

// withPlaces prints the mistakes of a cue sheet with their places first, for editors.
func withPlaces(cmd *cobra.Command, err error) error {
	if _, placed := errors.AsType[cuesheet.Mistake](err); !placed {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), textfile.Printable(err.Error()))
	return errReported
}

func (s *showFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case s.each <= 0 || s.rounds < 0 || s.fade < 0:
		return usagef("--each must be positive, and --rounds and --fade cannot be negative")
	case s.listen == "" && (s.guard.Token != "" || s.guard.Hosts != nil):
		return usagef("--token and --host are for --listen")
	case s.rehearse:
		return s.runRehearsal(cmd, args)
	}
	file, parts, err := s.load(args)
	if err != nil {
		return err
	}
	if err := projection.CheckShadows(parts); err != nil {
		return &rigs.UsageError{Err: err}
	}
	return s.perform(cmd, file, parts)
}

// load reads the show, and finds its projectors in the wiring.
func (s *showFlags) load(args []string) (*showfile.File, []projection.Part, error) {
	file, err := readShow(args, s.each)
	if err != nil {
		return nil, nil, err
	}
	if file.Sheet != nil {
		parts, err := s.cast(file.Sheet)
		return file, parts, err
	}
	parts, err := s.parts(true)
	switch {
	case err != nil:
		return nil, nil, err
	case !parts[0].Plan.Answers():
		return nil, nil, usagef("a show needs a projector that answers: give its address")
	case len(parts) == 1 && s.fade > 0 && parts[0].Plan.Kind != "ektapro":
		return nil, nil, usagef("--fade is only for the kind ektapro")
	}
	return file, parts, nil
}

// readShow takes its arguments as a list of slides if they are one, and otherwise as a file's name.
func readShow(args []string, each time.Duration) (*showfile.File, error) {
	if len(args) == 0 {
		return &showfile.File{}, nil
	}
	items, err := projection.ParseList("", strings.Join(args, " "), each)
	if err == nil {
		return &showfile.File{Items: items}, nil
	}
	_, missing := os.Stat(args[0])
	namesFile := missing == nil || strings.ContainsAny(args[0], `./\`) || strings.HasPrefix(args[0], "builtin:")
	if len(args) > 1 || !namesFile {
		return nil, &rigs.UsageError{Err: err}
	}
	return showfile.Read(args[0], each)
}

// cast finds each projector that a sheet names.
func (s *showFlags) cast(sheet *cuesheet.Sheet) ([]projection.Part, error) {
	w, err := s.wiring()
	switch {
	case err != nil:
		return nil, err
	case s.fadeGiven:
		return nil, usagef("--fade is for a list: each line of a cue sheet has its own dissolve")
	case w.Port.Path == "" && len(w.Named) == 0:
		return nil, usagef("want --port, a --config file that names the projectors, or --rehearse")
	}
	var parts []projection.Part
	var mistakes []error
	for _, p := range sheet.Projectors {
		part, err := w.Find(p.Name)
		if err == nil && s.address != "" && !slices.Contains(s.addresses(), p.Name) {
			err = fmt.Errorf("projector %s is not in --address, which a cue sheet does not need", p.Name)
		}
		if err == nil {
			err = projection.CheckApart(append(slices.Clone(parts), part))
		}
		if err != nil {
			mistakes = append(mistakes, sheet.Mistakef(p.Line, "%v", err))
			continue
		}
		parts = append(parts, part)
	}
	return parts, errors.Join(mistakes...)
}

// newShow returns what plays a file on so many projectors.
func (s *showFlags) newShow(file *showfile.File, projectors int, memory projection.Memory) projection.Show {
	if file.Sheet != nil {
		return &projection.Player{Sheet: file.Sheet, Rest: s.each}
	}
	list := &projection.List{Items: file.Items, Each: s.each, Fade: s.fade, Afresh: s.afresh, Memory: memory}
	if projectors > 1 && !s.fadeGiven {
		// The dissolve leaves most of even the shortest stay for the tray to turn in.
		shortest := s.each
		if file.Items != nil {
			byStay := func(a, b projection.Item) int { return cmp.Compare(a.For, b.For) }
			shortest = slices.MinFunc(file.Items, byStay).For
		}
		list.Fade = min(2*time.Second, shortest/4)
	}
	return list
}

// titleOf returns what a show is called in a status and on a page.
func titleOf(file *showfile.File) string {
	if file.Name == "" && file.Items == nil {
		return "the whole tray"
	}
	return cmp.Or(file.Name, "a list of slides")
}
