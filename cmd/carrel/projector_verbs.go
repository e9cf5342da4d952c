package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

// A projectorVerb is one order. Its arguments are read before the port is opened.
type projectorVerb struct {
	use, short string
	kinds      []string // nil for every kind
	args       []argument
	do         func(o *projectorSession, args []int) error
}

// An argument reads one word as a number.
type argument func(word string) (int, error)

var onlyEktapro = []string{"ektapro"}

var projectorVerbs = []projectorVerb{
	{"goto SLOT", "Go to a slot, and end standby", nil, []argument{upTo(140)},
		func(o *projectorSession, a []int) error { return o.goTo(a[0]) }},
	{"next", "Go forward one slot", nil, nil,
		func(o *projectorSession, _ []int) error { return o.step(1) }},
	{"prev", "Go back one slot", nil, nil,
		func(o *projectorSession, _ []int) error { return o.step(-1) }},
	{"status", "Say where the tray is, and what is wrong", nil, nil,
		func(o *projectorSession, _ []int) error { return o.describe() }},
	{"brightness 0-1000", "Set the lamp", onlyEktapro, []argument{upTo(carousel.FullLamp)},
		func(o *projectorSession, a []int) error { o.Light(a[0], 0); return nil }},
	{"fade up|down TIME", "Fade the lamp to full or to nothing", onlyEktapro,
		[]argument{either("down", "up"), milliseconds},
		func(o *projectorSession, a []int) error {
			o.Light(a[0]*carousel.FullLamp, time.Duration(a[1])*time.Millisecond)
			return nil
		}},
	{"standby on|off", "Turn lamp and fan off, or on again", onlyEktapro, []argument{either("off", "on")},
		func(o *projectorSession, a []int) error { o.Ektapro.Standby(a[0] == 1); return nil }},
	{"shutter open|close", "Open or close the shutter", onlyEktapro, []argument{either("close", "open")},
		func(o *projectorSession, a []int) error { o.Ektapro.Shutter(a[0] == 1); return nil }},
	{"reset", "Clear a fault, and take the tray to slot 0", onlyEktapro, nil,
		func(o *projectorSession, _ []int) error { o.Ektapro.Reset(); return nil }},
	{"measure", "Make moves of several lengths, for --shadow to time", onlyEktapro, nil,
		func(o *projectorSession, _ []int) error { return o.measure() }},
	{"at SLOT", "Say where a Carousel's tray really is", []string{"gpio", "relay"}, []argument{upTo(140)},
		func(o *projectorSession, a []int) error { o.Stepper.Place(a[0]); return nil }},
}

func upTo(most int) argument {
	return func(word string) (int, error) {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 || n > most {
			return 0, fmt.Errorf("got %q, want a number from 0 to %d", word, most)
		}
		return n, nil
	}
}

func either(zero, one string) argument {
	return func(word string) (int, error) {
		n, ok := map[string]int{zero: 0, one: 1}[strings.ToLower(word)]
		if !ok {
			return 0, fmt.Errorf("got %q, want %s or %s", word, one, zero)
		}
		return n, nil
	}
}

func milliseconds(word string) (int, error) {
	d, err := time.ParseDuration(word)
	if err != nil || d < 0 || d > time.Hour {
		return 0, fmt.Errorf("got %q, want a time such as 2s", word)
	}
	return int(d.Milliseconds()), nil
}

func (f *projectorFlags) verbCommand(v projectorVerb) *cobra.Command {
	return &cobra.Command{
		Use: v.use, Short: v.short, Args: cobra.ExactArgs(len(v.args)),
		RunE: func(cmd *cobra.Command, words []string) (err error) {
			args := make([]int, len(words))
			for i, word := range words {
				args[i], err = v.args[i](word)
				if err != nil {
					return usagef("%s: %w", cmd.Name(), err)
				}
			}
			return f.operate(cmd, v.kinds, func(o *projectorSession) error {
				err := v.do(o, args)
				if err == nil {
					err = o.wait()
				}
				if err == nil {
					fmt.Fprintln(o.out, o.where(o.Status()))
				}
				return err
			})
		},
	}
}

func (o *projectorSession) goTo(slot int) error {
	o.Seek(slot)
	if o.Ektapro == nil {
		return nil
	}
	err := o.wait()
	if err == nil && o.Ektapro.InStandby() {
		o.Light(carousel.FullLamp, 0)
	}
	return err
}

// find learns where the tray is, for a verb that starts from there.
func (o *projectorSession) find() error {
	if !o.plan.Answers() {
		return usagef("this needs a projector that answers: give one address")
	} else if o.Ektapro == nil {
		return nil
	}
	return o.wait()
}

func (o *projectorSession) step(slots int) error {
	if err := o.find(); err != nil {
		return err
	}
	s := o.Status()
	return o.goTo((s.Slot + slots + s.Tray + 1) % (s.Tray + 1))
}

func (o *projectorSession) describe() error {
	switch err := o.find(); {
	case err != nil:
		return err
	case o.Ektapro == nil:
		fmt.Fprintf(o.out, "Contacts, tray of %d\n", o.Status().Tray)
	case o.Ektapro.InStandby():
		fmt.Fprintln(o.out, o.Ektapro.Identity()+", in standby")
	default:
		fmt.Fprintln(o.out, o.Ektapro.Identity())
	}
	return nil
}

// measure goes out and back by one slot, a quarter of the tray and a half.
func (o *projectorSession) measure() error {
	if err := o.find(); err != nil {
		return err
	}
	home := o.Status()
	for _, slots := range []int{1, 0, home.Tray / 4, 0, home.Tray / 2, 0} {
		o.Seek((home.Slot + slots) % (home.Tray + 1))
		if err := o.wait(); err != nil {
			return err
		}
		if m := o.Status().Last; m.To == o.Status().Slot {
			fmt.Fprintf(o.out, "slot %d to %d: %.2f s\n", m.From, m.To, m.Took.Seconds())
		}
	}
	return nil
}

func (f *projectorFlags) showCommand() *cobra.Command {
	var show projection.Show
	var each time.Duration
	cmd := &cobra.Command{
		Use:   "show [FILE | SLIDES...]",
		Short: "Play a timed list of slides, round and round",
		Long: `Show plays a list of slides, or with none the whole tray, until Ctrl-C. An item is a number, a
range or the word dark, and a time after it is its own. A file holds the same, with # for comments.

The show waits out a jam or an unplugged cable, and after a restart goes on where it was.`,
		Example: "  carrel projector --port /dev/ttyUSB0 show 1-12 13 45s dark 5s --each 10s --fade 2s",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if each <= 0 || show.Rounds < 0 || show.Fade < 0 {
				return usagef("--each must be positive, and --rounds and --fade cannot be negative")
			}
			show.Cues, err = readCues(args, each)
			if err != nil {
				return err
			}
			var kinds []string
			if show.Fade > 0 {
				kinds = onlyEktapro
			}
			show.Each = each
			return f.operate(cmd, kinds, func(o *projectorSession) error { return o.play(&show) })
		},
	}
	cmd.Flags().DurationVar(&each, "each", 10*time.Second, "how long a slide stays, unless the list says")
	cmd.Flags().DurationVar(&show.Fade, "fade", 0, "fade down and up for this long at each change (Ektapro)")
	cmd.Flags().IntVar(&show.Rounds, "rounds", 0, "stop after this many rounds (default: never)")
	cmd.Flags().BoolVar(&show.Afresh, "afresh", false, "start at the beginning, wherever the last run stopped")
	return cmd
}

func readCues(args []string, each time.Duration) ([]projection.Cue, error) {
	if len(args) == 0 {
		return nil, nil
	}
	cues, err := projection.ParseCues("", strings.Join(args, " "), each)
	switch _, missing := os.Stat(args[0]); {
	case err == nil:
		return cues, nil
	case len(args) > 1 || missing != nil && !strings.ContainsAny(args[0], `./\`):
		return nil, &rigs.UsageError{Err: err}
	}
	data, err := os.ReadFile(args[0])
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", args[0], err)
	}
	return projection.ParseCues(args[0], text, each)
}

func (o *projectorSession) play(show *projection.Show) error {
	if !o.plan.Answers() {
		return usagef("a show needs a projector that answers: give one address")
	}
	// One that is dead from the start is a mistake in the wiring, unless told to wait.
	if o.plan.Options["wait"] != "true" {
		if err := o.find(); err != nil {
			return err
		}
	}
	o.operator.Announce(o.plan.Path, o.Projector)
	show.Memory, show.Key, show.Notice = o.operator.Memory, o.plan.Key(), o.operator.Notice
	show.Progress = func(p projection.Progress) {
		cue, what := show.Cues[p.Cue-1], "dark"
		if cue.Slide != 0 {
			what = o.where(p.Status)
		}
		fmt.Fprintf(o.out, "%s  round %d, %d of %d: %s, for %v\n",
			time.Now().Format(time.DateTime), p.Round, p.Cue, len(show.Cues), what, cue.For)
	}
	show.Start(o.operator.Bus, o.Projector)
	err := o.operator.Run(o.ctx, show.Done)
	show.Stop()
	if err != nil {
		return err
	}
	o.operator.Park()
	return show.Err()
}
