// Package ibm7750 models the IBM 7750 Programmed Transmission Control, with
// the program that CTSS ran in it.
//
// The messages are those of the supervisor's listings (modules CHNE, AP75 and
// ADPI), checked against a running CTSS. The 7750's own program is lost: how
// often it reported, how it told interrupt from quit and how it turned a
// half-duplex line around are reconstructed.
package ibm7750

import (
	"cmp"
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/ibm7909"
)

// The numbers of the typewriter lines that CTSS accepts.
const (
	FirstLine = 4
	LastLine  = 62
)

// Params are the 7750's timings and capacity.
type Params struct {
	Pool       int           `param:"pool" basis:"documented" min:"1200" max:"1000000" doc:"output fields held for all lines together" source:"CTSS supervisor, module TSTO"`
	Scan       time.Duration `param:"scan" basis:"documented" min:"1ms" max:"5s" doc:"longest wait before input is offered to the 7094" source:"CTSS Programmer's Guide, 1963"`
	Window     time.Duration `param:"window" basis:"estimated" max:"1m" doc:"time in which a second attention means quit" source:"no figure was found"`
	Turnaround time.Duration `param:"turnaround" basis:"estimated" max:"1m" doc:"quiet time before a half-duplex line is given back" source:"no figure was found"`
	Break      time.Duration `param:"break" basis:"estimated" min:"1ms" max:"1m" doc:"space sent to take a half-duplex line" source:"as long as the terminal's own"`
	Retry      time.Duration `param:"retry" basis:"estimated" min:"1ms" max:"1m" doc:"wait for a signal that should have come at once, and was lost" source:"no figure was found; longer than any carrier return"`
}

// DefaultParams returns the timings at MIT.
func DefaultParams() Params {
	const ms = time.Millisecond
	return Params{Pool: 6000, Scan: 200 * ms, Window: 500 * ms, Turnaround: 100 * ms, Break: 200 * ms, Retry: 2000 * ms}
}

// A Controller is one 7750.
type Controller struct {
	params Params
	bus    *bus.Bus
	cable  ibm7909.Cable
	lines  [LastLine + 1]*line

	onLine   bool
	held     int // output fields, on all lines
	rejected int

	reports  []Report
	sequence Field
	scan     *bus.Timer
	retry    *bus.Timer
	heard    *bus.Timer // runs while an attention is on its way

	fields []Field  // scratch
	words  []uint64 // scratch
}

// New connects a 7750 to a channel. It does nothing until it is sent [OnLine].
func New(b *bus.Bus, p Params, cable ibm7909.Cable) *Controller {
	p.Retry = cmp.Or(p.Retry, DefaultParams().Retry) // or a lost attention would be repeated in no time, for ever
	c := &Controller{params: p, bus: b, cable: cable}
	c.scan, c.retry, c.heard = b.NewTimer(c.raise), b.NewTimer(c.raise), b.NewTimer(c.answer)
	c.retry.SetBackground(true)
	cable.Write.OnReceive = c.accept
	return c
}

// Held returns the number of output fields waiting, on all lines.
func (c *Controller) Held() int { return c.held }

// Printing reports whether a line has output waiting.
func (c *Controller) Printing(number int) bool {
	l := c.lines[number]
	return l != nil && l.sending+len(l.queue)-l.next > 0
}

// Rejected returns the number of messages that were damaged, malformed, too
// much for the pool, or sent before [OnLine].
func (c *Controller) Rejected() int { return c.rejected }

// Dial connects a terminal's wires to a free line, and tells the supervisor
// its device type. A half-duplex terminal speaks the code of the IBM 2741.
func (c *Controller) Dial(number int, deviceType Field, halfDuplex bool, down, up *bus.Serial) error {
	if number < FirstLine || number > LastLine || c.lines[number] != nil {
		return fmt.Errorf("the 7750 has no free line %d", number)
	}
	c.lines[number] = newLine(c, number, halfDuplex, down, up)
	const rubout = 0 // the answerback of a terminal that has none
	for _, v := range []Field{DialUp, deviceType, rubout, rubout, rubout, EndOfID} {
		c.report(number, v)
	}
	return nil
}

// HangUp drops a line.
func (c *Controller) HangUp(number int) {
	if number >= FirstLine && number <= LastLine && c.lines[number] != nil {
		c.lines[number].disconnect()
		c.lines[number] = nil
		c.report(number, HangUp)
	}
}

func (c *Controller) accept(words []uint64, status bus.Status) {
	if len(words) == 1 && words[0] == OnLine {
		c.onLine = true
		c.raise()
		return
	}
	m, err := parseOutput(c.fields[:0], words)
	if err != nil || status != 0 || !c.onLine || m.line > LastLine || c.held+len(m.fields) > c.params.Pool {
		c.rejected++
		return
	}
	switch l := c.lines[m.line]; {
	case l == nil: // it hung up while the message was on its way
	case m.reset:
		l.reset()
	default:
		l.enqueue(m.fields)
	}
	c.fields = m.fields
}

// report queues a value for the supervisor. A character waits for the next scan.
func (c *Controller) report(line int, v Field) {
	c.reports = append(c.reports, Report{line, v})
	switch {
	case v == Interrupt || v == Quit:
		c.scan.After(0)
	case !c.scan.Pending():
		c.scan.After(c.params.Scan - c.bus.Now()%c.params.Scan)
	}
}

// raise asks the channel to read, and asks again if it is not heard.
func (c *Controller) raise() {
	if !c.onLine || len(c.reports) == 0 || c.heard.Pending() {
		return
	}
	switch after, arrives := c.cable.Attention.Strobe(c.cable.Signal); {
	case !arrives:
		c.retry.After(c.params.Retry)
	case after > 0:
		c.heard.After(after)
	default:
		c.answer()
	}
}

func (c *Controller) answer() {
	n := min(len(c.reports), maxPairs)
	c.words = appendInput(c.words[:0], c.sequence, c.reports[:n])
	c.cable.Read.Send(c.words...)
	c.sequence = (c.sequence + 1) % 2048
	c.reports = c.reports[:copy(c.reports, c.reports[n:])]
	c.raise()
}
