package trace

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
)

// A signal is one variable of a VCD.
type signal struct {
	name, id string
	bits     int
	rest     uint64
	strobe   *signal // pulses at each word; nil unless a word is repeated

	// For the first pass.
	lastStart time.Duration
	lastValue uint64

	// For the second.
	level uint64 // as last written
	free  int64  // the first tick that has no change of it
}

func (s *signal) write(w *bufio.Writer, level uint64) {
	s.level = level
	if s.bits == 1 {
		_, _ = fmt.Fprintf(w, "%d%s\n", level, s.id)
	} else {
		_, _ = fmt.Fprintf(w, "r%d %s\n", level, s.id)
	}
}

// A dump expands events into changes of level. Events overlap, so changes wait
// in pending until no later event can come before them.
// Its bufio.Writer keeps the first error for Flush to report.
type dump struct {
	out     *bufio.Writer
	unit    time.Duration
	pending []transition // in order of time
	written int64        // the last tick
	last    int64        // the tick at which the last event ends
}

type transition struct {
	tick   int64
	signal *signal
	level  uint64
}

// tick returns a time in units. The dump runs one unit late, so that a start bit
// at time zero still has an edge.
func (d *dump) tick(at time.Duration) int64 { return int64(at/d.unit) + 1 }

func (d *dump) header(signals []*signal) {
	scale := fmt.Sprintf("%d ns", d.unit.Nanoseconds())
	if d.unit == time.Microsecond {
		scale = "1 us"
	}
	_, _ = fmt.Fprintf(d.out, "$version carrel-trace 1 $end\n$timescale %s $end\n$scope module carrel $end\n", scale)
	for _, s := range signals {
		// A word is a real, which holds 53 bits exactly, because sigrok reads no
		// further than the first vector.
		kind := "real 64"
		if s.bits == 1 {
			kind = "wire 1"
		}
		_, _ = fmt.Fprintf(d.out, "$var %s %s %s $end\n", kind, s.id, strings.ReplaceAll(s.name, " ", "_"))
	}
	_, _ = d.out.WriteString("$upscope $end\n$enddefinitions $end\n#0\n")
	for _, s := range signals {
		s.write(d.out, s.rest)
	}
}

func (d *dump) add(r record, from source) {
	d.last = max(d.last, d.tick(r.end))
	switch {
	case r.status&bus.Lost != 0:
	case from.serial:
		d.addCharacter(r, from.signal, from.frame)
	default:
		d.addWord(r, from.signal)
	}
}

func (d *dump) addCharacter(r record, s *signal, f bus.Frame) {
	if r.end == r.start {
		return // it is what a receiver made of the bits on another wire
	}
	if r.status&bus.Break != 0 {
		d.change(d.tick(r.start), s, s.rest^1)
	} else {
		clock, levels := bus.Clock{Origin: r.start, Rate: f.Rate}, f.Levels(uint32(r.value), r.status)
		// A sender with fewer stop bits than the wire's frame ends early.
		for i := 0; i < f.Len() && clock.Edge(int64(i)) < r.end; i++ {
			d.change(d.tick(clock.Edge(int64(i))), s, levels>>i&1)
		}
	}
	d.change(d.tick(r.end), s, s.rest)
}

// addWord draws a word, or a change of contact. One that comes in the same tick
// as the last is drawn in the next, so that both can be seen.
func (d *dump) addWord(r record, s *signal) {
	at := max(d.tick(r.start), s.free)
	d.change(at, s, r.value)
	s.free = at + 1
	if s.strobe != nil {
		fall := max(d.tick((r.start+r.end)/2), at+1)
		d.change(at, s.strobe, 1)
		d.change(fall, s.strobe, 0)
		s.free = fall + 1
	}
	d.last = max(d.last, s.free-1)
}

func (d *dump) change(tick int64, s *signal, level uint64) {
	i := len(d.pending)
	for i > 0 && d.pending[i-1].tick > tick {
		i--
	}
	d.pending = slices.Insert(d.pending, i, transition{tick, s, level})
}

// flush writes the changes due before a tick.
func (d *dump) flush(before int64) {
	for len(d.pending) > 0 && d.pending[0].tick < before {
		t := d.pending[0]
		d.pending = d.pending[1:]
		if t.level != t.signal.level || t.signal.strobe != nil {
			d.stamp(t.tick)
			t.signal.write(d.out, t.level)
		}
	}
}

func (d *dump) stamp(tick int64) {
	if tick > d.written {
		d.written = tick
		_, _ = fmt.Fprintf(d.out, "#%d\n", tick)
	}
}

func (d *dump) end(now time.Duration) error {
	end := max(d.tick(now), d.last) + 1
	d.flush(end)
	d.stamp(end)
	return d.out.Flush()
}
