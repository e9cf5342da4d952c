package isvd

import (
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/sanders720"
	"github.com/carrel/carrel/devices/spectra70"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// A station is the computer's end of one Sanders: the program's console and
// its processor.
type station struct {
	bus     *bus.Bus
	station *rigkit.Station
	proc    *bus.Proc
	job     *spectra70.Job
	down    *bus.Serial
	drained time.Duration // when all that has been sent will have arrived

	screen      screen
	inbox       rigkit.Inbox
	prompted    bool // the student has the keyboard
	interrupted bool

	hold      *bus.Timer // pending while a display has time left
	afterHold string
}

// prompt opens the response block with its three asterisks.
const prompt = string(rune(sanders720.Prompt)) + "***" + string(rune(sanders720.Unlock))

// codes are the terminal's format characters, by the controls of interp.Console.
var codes = map[string]rune{
	interp.Home:  sanders720.Home,
	interp.Clear: sanders720.Clear,
	interp.Red:   sanders720.Blink,
	interp.Black: sanders720.Steady,
	"\n":         sanders720.Return, "\t": sanders720.Tab, "\v": sanders720.VerticalTab,
}

func (c *station) encode(text string) string {
	return strings.Map(func(r rune) rune {
		if ' ' <= r && r <= '~' {
			return r
		}
		if code, ok := codes[string(r)]; ok {
			return code
		}
		c.station.NoType(r, rigkit.OnlyASCII)
		return -1
	}, textfile.ASCII(text))
}

func (c *station) BlockMode() bool           { return true }
func (c *station) Size() (columns, rows int) { return sanders720.Columns, sanders720.TextRows }

// Print returns once the system's buffer, a screenful, has taken the text.
func (c *station) Print(text string) error {
	c.hold.SetBackground(false)
	c.await(func() bool { return !c.hold.Pending() })
	for text = c.encode(text); text != "" && !c.interrupted; {
		var piece string
		piece, text = cut(text)
		c.send(c.screen.add(piece))
		if c.down.Queued() > sanders720.TextSize {
			c.await(func() bool { return !c.down.Busy() })
		}
	}
	return c.interruption()
}

func (c *station) send(codes string) {
	start := max(c.drained, c.bus.Now())
	frame, _ := c.down.Frame()
	c.drained = bus.Clock{Origin: start, Rate: frame.Rate}.Edge(int64(len(codes) * frame.Len()))
	c.bus.Spend(c.station.Number, bus.CostLine, start, c.drained)
	for i := range len(codes) {
		c.down.Send(uint32(codes[i]))
	}
}

// Hold counts its time from when the display is complete.
func (c *station) Hold(d time.Duration, then string) error {
	c.afterHold = c.encode(then)
	c.hold.SetBackground(true)
	c.hold.At(max(c.drained, c.bus.Now()) + d)
	return c.interruption()
}

// release ends a hold, early or on time.
func (c *station) release() {
	c.hold.Stop()
	for c.afterHold != "" {
		var piece string
		piece, c.afterHold = cut(c.afterHold)
		c.send(c.screen.add(piece))
	}
	c.proc.Wake()
}

func (c *station) await(done func() bool) {
	for !c.interrupted && !done() {
		c.job.Yield()
		c.proc.Wait()
	}
}

func (c *station) Read(in interp.Input) (string, error) {
	c.inbox.Expect(in)
	for !c.interrupted {
		if input, ok := c.inbox.Take(in); ok {
			// On paper the student's typing would have parted one reply from the next.
			c.screen.answered(in.End != interp.Line)
			return input, nil
		}
		c.send(prompt)
		c.prompted = true
		c.await(func() bool { return !c.prompted })
	}
	return "", c.interruption()
}

// accept takes a block. SEND BLOCK stands for the returns that end an input, but
// not for TRAC's meta character, so that a procedure can take several blocks.
func (c *station) accept(block string, more bool) {
	if !c.prompted {
		return
	}
	c.prompted = false
	c.inbox.Add(block)
	switch end := c.inbox.Expected().End; {
	case more:
	case end == interp.Line || end == interp.BlankLine:
		c.inbox.Add(c.inbox.Gesture())
	case !c.inbox.Ready():
		c.inbox.Add("\n")
	}
	c.release()
}

// gesture returns the keys that send an input.
func (c *station) gesture() string {
	if c.inbox.Expected().End == interp.Meta {
		return c.inbox.Gesture() + "\n"
	}
	return "\n"
}

func (c *station) interrupt() {
	if c.down.Queued() > 0 {
		c.down.Discard()
		c.screen.spoil()
		c.drained = 0
	}
	c.inbox.Clear()
	c.interrupted, c.prompted = true, false
	c.release()
}

// interruption reports an interrupt, once.
func (c *station) interruption() error {
	if !c.interrupted {
		return nil
	}
	c.interrupted = false
	return interp.ErrInterrupt
}

func (c *station) Execute(instructions int64) error {
	for instructions > 0 && !c.interrupted {
		instructions = c.job.Execute(instructions)
	}
	return c.interruption()
}

func (c *station) Disk(name string, characters int) error {
	c.job.Disc(name, characters)
	return c.interruption()
}
