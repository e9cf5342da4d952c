// Diagram draws the timing diagram of docs/machines/thor.md, as SVG, from the wires of a
// real run: one answer in the built-in interview, with one bit flipped on the link.
package main

import (
	"errors"
	"fmt"
	"html"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
)

//go:generate go run . ../../../../docs/machines/thor-timing.svg

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: diagram FILE.svg")
	}
	events, err := trace()
	if err == nil {
		err = os.WriteFile(os.Args[1], []byte(draw(events)), 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// trace returns all that crosses a wire during the exchange. A second station signs on
// later, so that the first has to be swapped in.
func trace() (events []bus.Event, err error) {
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:interview"})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, site.Close()) }()
	b := site.Bus()
	b.RunUntil(time.Minute)
	if _, err := site.SignOn(2, ""); err != nil {
		return nil, err
	}
	b.RunUntil(2 * time.Minute)
	b.Tap(func(e bus.Event) { events = append(events, e) })
	if err := site.Fault("link.up", "flip", "1", "after", "4"); err != nil {
		return nil, err
	}
	site.Station(1).Say("a barge")
	err = b.Settle(time.Minute)
	return events, err
}

// The layout, in pixels.
const (
	width, left, right = 1000, 150, 20
	rowHeight, signal  = 26, 16
	panelMargins       = 84
)

// A panel is some wires over a stretch of time.
type panel struct {
	title      string
	wires      []string
	from, to   time.Duration
	tick, unit time.Duration
	unitName   string
}

func draw(events []bus.Event) string {
	// first returns when a wire first carried something, or that text.
	first := func(wire, text string) time.Duration {
		wanted := func(e bus.Event) bool { return e.Wire.Name() == wire && (text == "" || e.Text() == text) }
		return events[slices.IndexFunc(events, wanted)].Start
	}
	const ms, us = time.Millisecond, time.Microsecond
	slash, request := first("line1.up", "/"), first("link.up.request", "")
	panels := []panel{{
		"From the slash to the reply",
		[]string{
			"line1.up", "drum.swap", "pdp1.busy", "link.up",
			"ibm7090.busy", "disk.ibm7090", "link.down", "line1.down",
		},
		slash, first("line1.down", "S") + 100*ms, 100 * ms, ms, "ms",
	}, {
		"The input on the link: a half word (red) arrives with a wrong bit, " +
			"the check fails, and the block is sent again",
		[]string{
			"link.up.request", "link.up.interrupt", "link.up.ready", "link.up",
			"link.up.taken", "link.up.bad", "link.up.good",
		},
		request - 5*us, first("link.up.good", "") + 1700*us, 200 * us, us, "µs",
	}}
	var body strings.Builder
	height := 0
	for _, p := range panels {
		p.draw(&body, events, height)
		height += len(p.wires)*rowHeight + panelMargins
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" `+
		`font-family="monospace" font-size="12">
<rect width="%[1]d" height="%[2]d" fill="white"/>
%s</svg>
`, width, height, body.String())
}

func (p panel) x(t time.Duration) float64 {
	return left + (width-left-right)*float64(min(max(t, p.from), p.to)-p.from)/float64(p.to-p.from)
}

func (p panel) draw(out *strings.Builder, events []bus.Event, top int) {
	fmt.Fprintf(out, `<text x="8" y="%d" font-family="sans-serif" font-size="14" font-weight="bold">%s</text>`+"\n",
		top+24, p.title)
	top += 40
	bottom := top + len(p.wires)*rowHeight
	for t := p.from; t <= p.to; t += p.tick {
		fmt.Fprintf(out, `<path d="M%.1f %dV%d" stroke="#ddd"/>`+
			`<text x="%.1[1]f" y="%[4]d" text-anchor="middle">%d</text>`+"\n",
			p.x(t), top, bottom, bottom+14, (t-p.from)/p.unit)
	}
	fmt.Fprintf(out, `<text x="8" y="%d">%s</text>`+"\n", bottom+14, p.unitName)
	for i, wire := range p.wires {
		y := top + i*rowHeight
		fmt.Fprintf(out, `<text x="8" y="%d">%s</text>`+"\n", y+signal-3, wire)
		elsewhere := func(e bus.Event) bool { return e.Wire.Name() != wire || e.Start >= p.to }
		own := slices.DeleteFunc(slices.Clone(events), elsewhere)
		if len(own) > 0 && own[0].Wire.Bits() == 1 {
			p.contact(out, own, y)
		} else {
			p.words(out, own, y)
		}
	}
}

// contact draws a line that is high while closed.
func (p panel) contact(out *strings.Builder, events []bus.Event, y int) {
	level := func(value uint64) int { return y + signal*int(1-value) }
	fmt.Fprintf(out, `<path fill="none" stroke="#14507a" d="M%d %d`, left, level(1-events[0].Value))
	for _, e := range events {
		fmt.Fprintf(out, "H%.1fV%d", p.x(e.Start), level(e.Value))
	}
	fmt.Fprintf(out, `H%d"/>`+"\n", width-right)
}

// words draws a box for each character or half word, red if it was damaged.
func (p panel) words(out *strings.Builder, events []bus.Event, y int) {
	for _, e := range events {
		if e.End <= p.from {
			continue
		}
		x, w, fill := p.x(e.Start), p.x(e.End)-p.x(e.Start), "#d6e8f5"
		if e.Status != 0 {
			fill = "#e5484d"
		}
		fmt.Fprintf(out, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" stroke="#14507a"/>`,
			x, y, max(w, 0.1), signal, fill)
		if w > 8*float64(len(e.Text())) {
			fmt.Fprintf(out, `<text x="%.1f" y="%d" text-anchor="middle">%s</text>`,
				x+w/2, y+signal-4, html.EscapeString(e.Text()))
		}
		out.WriteByte('\n')
	}
}
