// Package bare runs a text language with no hardware and no time: what is
// typed is read at once, and what is printed is on the paper at once.
package bare

import (
	"fmt"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// Rig describes the rig to the package rigs.
func Rig() rigkit.Rig {
	return rigkit.Rig{
		Name: "bare", Title: "No hardware, no time", Terminals: []string{"ideal"}, Text: true,
		Build: func(s *rigkit.Setup) (rigkit.Machine, error) { return machine{s}, nil },
	}
}

type machine struct{ *rigkit.Setup }

func (m machine) SignOn(st *rigkit.Station) error {
	d := &station{bus: m.Bus}
	var slides interp.Projector
	if st.RealProjector {
		slides = m.Projector(st, false)
	} else {
		ideal := &projector{}
		slides, st.Projectors = ideal, []devices.Projector{ideal}
	}
	d.proc = m.Bus.Spawn(func(p *bus.Proc) {
		err := m.Play(p, st, rigkit.Ports{Console: d, Processor: d, Untimed: true, Projector: slides})
		if err != nil {
			d.roll.SetSystem(true)
			_ = d.Print(interp.Clear + err.Error() + "\n") // too late to interrupt
		}
		st.End(err)
	})
	st.Terminal = d
	st.Say = func(text string) {
		d.Type(text)
		d.Type(d.inbox.Gesture())
	}
	st.Awaited = d.inbox.Expected
	st.HangUp = d.proc.Kill
	return nil
}

func (machine) Close() error { return nil }

// A station is terminal, console and processor in one.
type station struct {
	bus         *bus.Bus
	proc        *bus.Proc
	roll        paper.Roll
	inbox       rigkit.Inbox
	lastKey     time.Duration
	interrupted bool
	followed    bool // by a real printer
	stalled     bool // which is behind
	wantsKey    bool
	busy        int // work since the program last waited or gave way
}

func (d *station) Model() string          { return "ideal" }
func (d *station) Paper() *paper.Roll     { return &d.roll }
func (d *station) Keys() []string         { return []string{"RETURN", "ATTN"} }
func (d *station) LastKey() time.Duration { return d.lastKey }

func (d *station) Type(text string) {
	for text != "" {
		rest := d.roll.StrikeASCII(text, paper.Student)
		d.inbox.Add(text[:len(text)-len(rest)])
		r, n := utf8.DecodeRuneInString(rest)
		text = rest[n:]
		switch {
		case n == 0:
		case r == '\b':
			if d.inbox.Erase() {
				d.strike("\b \b", paper.Student)
			}
		case d.strikeRune(r, paper.Student):
			d.inbox.AddRune(r)
		}
	}
	d.wantsKey = false
	d.lastKey = d.bus.Now()
	d.proc.Wake()
}

func (d *station) Press(key string) {
	if key == "RETURN" {
		d.Type("\n")
		return
	}
	d.inbox.Clear()
	d.wantsKey = false
	d.interrupted, d.lastKey = true, d.bus.Now()
	d.proc.Wake()
}

func (d *station) strike(text string, by paper.Author) {
	for text = d.roll.StrikeASCII(text, by); text != ""; text = d.roll.StrikeASCII(text, by) {
		r, n := utf8.DecodeRuneInString(text)
		text = text[n:]
		switch r {
		case '\b':
			d.roll.Move(d.roll.Column() - 1)
		case '\f':
			if d.roll.Column() > 0 {
				d.roll.NewLine(by)
			}
		case '\x0e', '\x0f':
			d.roll.SetRed(r == '\x0e')
		default:
			d.strikeRune(r, by)
		}
	}
}

// strikeRune prints a character that can be typed, and reports whether it is one.
func (d *station) strikeRune(r rune, by paper.Author) bool {
	switch {
	case !unicode.IsControl(r):
		d.roll.Strike(r, by)
	case r == '\n':
		d.roll.NewLine(by)
	case r == '\t':
		d.roll.Tab(by)
	default:
		return false
	}
	return true
}

func (d *station) Print(text string) error {
	if d.followed {
		d.printInStep(text)
	} else {
		d.strike(text, paper.Lesson)
	}
	return d.work(1 + len(text)/64)
}

// Stall is how a real printer holds the program back, since there is no line to stall.
func (d *station) Stall(stalled bool) {
	resumed := d.stalled && !stalled
	d.followed = true
	d.stalled = stalled
	if resumed {
		d.proc.Wake()
	}
}

// Busy reports whether the program has other things to do than wait for a key.
// A real terminal's keys are kept back meanwhile, or they would be printed into its reply.
func (d *station) Busy() bool { return !d.wantsKey }

// printInStep prints no faster than a real printer follows, and stops at an interrupt.
func (d *station) printInStep(text string) {
	for _, r := range text {
		for d.stalled && !d.interrupted {
			d.proc.Wait()
		}
		if d.interrupted {
			return
		}
		d.strike(string(r), paper.Lesson)
	}
}

func (d *station) Read(in interp.Input) (string, error) {
	for !d.interrupted {
		if input, ok := d.inbox.Take(in); ok {
			return input, nil
		}
		d.busy = 0
		d.wantsKey = true
		d.proc.Wait()
	}
	return "", d.work(0)
}

func (d *station) Size() (columns, rows int) { return 0, 0 }
func (d *station) Execute(int64) error       { return d.work(1) }
func (d *station) Disk(string, int) error    { return d.work(1) }

// work gives way now and then to a long computation's rivals: other stations,
// and the interrupt key. Input enters between instants, hence the nanosecond.
func (d *station) work(amount int) error {
	d.busy += amount
	if d.busy > 64 {
		d.busy = 0
		d.proc.Sleep(time.Nanosecond)
	}
	if d.interrupted {
		d.interrupted = false
		return interp.ErrInterrupt
	}
	return nil
}

// A projector has any slide on the screen at once.
type projector struct{ slide int }

func (p *projector) Slide() (int, bool) { return p.slide, p.slide != 0 }

func (p *projector) Show(slide int) error {
	if slide < 0 {
		return fmt.Errorf("there is no slide %d", slide)
	}
	p.slide = slide
	return nil
}
