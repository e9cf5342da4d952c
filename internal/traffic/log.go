// Package traffic keeps what has crossed a bus's wires, and checks it: for
// values in a row, for the gaps between them, and against a golden trace.
// Scenarios and the package rigtest share it.
package traffic

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
)

// A Log is the latest events on a bus, numbered from 0 in the order that they were seen.
type Log struct {
	ring  []bus.Event
	limit int
	count int
}

// Long is a limit for a log that checks look back through. It is some 160 MB when full.
const Long = 1 << 22

// NewLog returns a log that keeps that many events. Give its Add to a tap.
func NewLog(limit int) *Log { return &Log{limit: limit} }

// Add appends an event, and forgets the oldest if the log is full.
func (l *Log) Add(e bus.Event) {
	if l.count < l.limit {
		l.ring = append(l.ring, e)
	} else {
		l.ring[l.count%l.limit] = e
	}
	l.count++
}

// Len returns the number of events ever added.
func (l *Log) Len() int { return l.count }

// Keeps returns an error if event n has been forgotten.
func (l *Log) Keeps(n int) error {
	if n < l.count-l.limit {
		return fmt.Errorf("there has been too much traffic to check: only the last %d signals are kept", l.limit)
	}
	return nil
}

// Last returns the latest n events, or all that are kept if there are fewer.
func (l *Log) Last(n int) []bus.Event {
	events := make([]bus.Event, min(n, len(l.ring)))
	for i := range events {
		events[i] = l.at(l.count - len(events) + i)
	}
	return events
}

func (l *Log) at(n int) bus.Event { return l.ring[n%l.limit] }

// Crossed returns the signals, from event n on, that had arrived by a wire at the time now.
func (l *Log) Crossed(wire string, n int, now time.Duration) []bus.Event {
	var events []bus.Event
	for n = max(n, l.count-l.limit); n < l.count; n++ {
		if e := l.at(n); e.Wire.Name() == wire && e.End <= now && e.Status&bus.Lost == 0 {
			events = append(events, e)
		}
	}
	return events
}

// Describe lists the latest n events for a person, one a line.
func (l *Log) Describe(n int) string {
	if l.count == 0 {
		return "nothing has crossed the wires\n"
	}
	var text strings.Builder
	text.WriteString("last events on the wires:\n")
	for _, e := range l.Last(n) {
		line := fmt.Sprintf("%12.6fs  %-18s %s  %s", e.Start.Seconds(), e.Wire.Name(), value(e), meaning(e))
		if e.Status != 0 {
			line += " (" + e.Status.String() + ")"
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

// SaveVCD writes the log to a new file in dir, or in the temporary directory if
// that is empty, and returns a line that says where it is or what went wrong.
func (l *Log) SaveVCD(dir string) string {
	file, err := os.CreateTemp(dir, "carrel-failure-*.vcd")
	if err == nil {
		err = errors.Join(trace.WriteVCD(file, l.Last(l.limit)), file.Close())
	}
	if err != nil {
		return fmt.Sprintf("no waveform could be saved: %v\n", err)
	}
	return fmt.Sprintf("waveform: %s\n", file.Name())
}

// NeverStruck is the warning about a fault that has touched no signal.
func NeverStruck(in bus.Injection) string {
	return fmt.Sprintf("the fault %q on %s never struck", in.Fault, in.Wire.Name())
}

// value writes an event's value in hexadecimal, as wide as its wire.
func value(e bus.Event) string { return fmt.Sprintf("0x%0*x", (e.Wire.Bits()+3)/4, e.Value) }

// meaning returns the wire's name for a value or, failing that, its letter in ASCII.
func meaning(e bus.Event) string {
	if text := e.Text(); text != "" || e.Wire.Decode != nil {
		return text
	}
	if e.Wire.Bits() <= 8 && ' ' <= e.Value && e.Value <= '~' {
		return strconv.QuoteRune(rune(e.Value))
	}
	return ""
}

// List writes the values of the last few events on one line.
func List(events []bus.Event) string {
	const most = 40
	if len(events) == 0 {
		return "nothing"
	}
	var words []string
	if len(events) > most {
		words, events = append(words, "..."), events[len(events)-most:]
	}
	for _, e := range events {
		if e.Status&bus.Break != 0 {
			words = append(words, "break")
		} else {
			words = append(words, value(e))
		}
	}
	return strings.Join(words, " ")
}
