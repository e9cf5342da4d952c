package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/devices/carousel"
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
	{"next", "Go forward one slot, or one cue of the running show", nil, nil,
		func(o *projectorSession, _ []int) error { return o.step(1) }},
	{"prev", "Go back one slot, or one cue of the running show", nil, nil,
		func(o *projectorSession, _ []int) error { return o.step(-1) }},
	{"status", "Say where the tray or the running show is, and what is wrong", nil, nil,
		func(o *projectorSession, _ []int) error { return o.describe() }},
	{"brightness 0-1000", "Set the lamp", onlyEktapro, []argument{upTo(carousel.FullLamp)},
		func(o *projectorSession, a []int) error { return o.light(a[0], 0) }},
	{"fade up|down TIME", "Fade the lamp to full or to nothing", onlyEktapro,
		[]argument{either("down", "up"), milliseconds},
		func(o *projectorSession, a []int) error {
			return o.light(a[0]*carousel.FullLamp, time.Duration(a[1])*time.Millisecond)
		}},
	{"standby on|off", "Turn lamp and fan off, or on again", onlyEktapro, []argument{either("off", "on")},
		func(o *projectorSession, a []int) error { o.Ektapro.Standby(a[0] == 1); return nil }},
	{"shutter open|close", "Open or close the shutter", onlyEktapro, []argument{either("close", "open")},
		func(o *projectorSession, a []int) error { o.Ektapro.Shutter(a[0] == 1); return nil }},
	{"reset", "Clear a fault, and take the tray to slot 0", onlyEktapro, nil,
		func(o *projectorSession, _ []int) error { return o.reset() }},
	{"measure", "Make moves of several lengths, for --shadow to time", onlyEktapro, nil,
		func(o *projectorSession, _ []int) error { return o.measure() }},
	{"new-lamp", "Count the lamp's hours from 0", nil, nil,
		func(o *projectorSession, _ []int) error { o.operator.LampLog(o.Projector).Renew(); return nil }},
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
	if err != nil || d < 0 || d > 24*time.Hour {
		return 0, fmt.Errorf("got %q, want a time such as 2s, of at most 24h", word)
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
					fmt.Fprintln(o.out, where(o.Projector, o.Status()))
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
	if !o.Plan.Answers() {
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
	if hours := o.operator.LampLog(o.Projector).Hours(); hours >= 0.1 {
		fmt.Fprintf(o.out, "%.1f lamp hours\n", hours)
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

// light sets the lamp. Its brightness cannot be read, so a fade starts from
// where the last such order left it. If that is where the fade ends, the lamp
// has probably been changed since, and the fade starts from the opposite end.
func (o *projectorSession) light(level int, fade time.Duration) error {
	log := o.operator.LampLog(o.Projector)
	if last, known := log.Level(); known && last != level {
		o.Ektapro.AssumeLevel(last)
	}
	o.Light(level, fade)
	if err := o.wait(); err != nil {
		return err
	}
	log.SetLevel(level)
	return nil
}

func (o *projectorSession) reset() error {
	o.Ektapro.Reset()
	o.operator.LampLog(o.Projector).ForgetLevel()
	return nil
}
