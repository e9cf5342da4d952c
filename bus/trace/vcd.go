package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
)

// vcdUnit is the time scale. Logic analysers' software makes a sample of
// every unit, and chokes on nanoseconds.
const vcdUnit = time.Microsecond

// WriteVCD writes events as a Value Change Dump that shows every bit.
func WriteVCD(out io.Writer, events []bus.Event) error {
	var body bytes.Buffer
	v := newVCD(&body)
	byStart := func(a, b bus.Event) int { return cmp.Compare(a.Start, b.Start) }
	for _, e := range slices.SortedStableFunc(slices.Values(events), byStart) {
		v.flush(e.Start)
		v.add(e)
	}
	if err := v.end(0); err != nil {
		return err
	}
	return v.assemble(out, &body)
}

// A vcd expands events into changes of level. Events overlap, so changes wait
// in pending until no later event can come before them.
// Its bufio.Writer keeps the first error for Flush to report.
type vcd struct {
	body    *bufio.Writer
	signals []*signal
	byName  map[string]*signal
	pending []transition // in order of time
	written time.Duration
	last    time.Duration // when the last event ends
}

type signal struct {
	name, id    string
	bits        int
	rest, level uint64
}

type transition struct {
	at     time.Duration
	signal *signal
	level  uint64
}

func newVCD(body io.Writer) *vcd {
	return &vcd{body: bufio.NewWriterSize(body, 1<<16), byName: map[string]*signal{}}
}

func (v *vcd) signal(w *bus.Wire) *signal {
	s := v.byName[w.Name()]
	if s == nil {
		s = &signal{name: w.Name(), id: "w" + strconv.Itoa(len(v.signals)), bits: w.Bits()}
		if f, ok := w.Frame(); ok {
			s.bits = 1
			if !f.IdleLow {
				s.rest, s.level = 1, 1
			}
		}
		v.byName[s.name] = s
		v.signals = append(v.signals, s)
	}
	return s
}

func (v *vcd) add(e bus.Event) {
	s := v.signal(e.Wire)
	v.last = max(v.last, e.End)
	f, serial := e.Wire.Frame()
	switch {
	case e.Status&bus.Lost != 0:
		return
	case !serial:
		v.change(e.Start, s, e.Value)
		return
	case e.Status&bus.Break != 0:
		v.change(e.Start, s, s.rest^1)
	default:
		clock, levels := bus.Clock{Origin: e.Start, Rate: f.Rate}, f.Levels(uint32(e.Value), e.Status)
		for i := range f.Len() {
			v.change(clock.Edge(int64(i)), s, levels>>i&1)
		}
	}
	v.change(e.End, s, s.rest)
}

func (v *vcd) change(at time.Duration, s *signal, level uint64) {
	i := len(v.pending)
	for i > 0 && v.pending[i-1].at > at {
		i--
	}
	v.pending = slices.Insert(v.pending, i, transition{at, s, level})
}

// flush writes the changes due before the given time.
func (v *vcd) flush(before time.Duration) {
	for ; len(v.pending) > 0 && v.pending[0].at < before; v.pending = v.pending[1:] {
		t := v.pending[0]
		if t.level != t.signal.level {
			v.stamp(t.at)
			t.signal.level = t.level
			t.signal.write(v.body, t.level)
		}
	}
}

// stamp moves the dump on to the given time. The dump runs one unit late, so
// that a start bit at time zero still has an edge.
func (v *vcd) stamp(at time.Duration) {
	at = at/vcdUnit + 1
	if at > v.written {
		v.written = at
		_, _ = fmt.Fprintf(v.body, "#%d\n", int64(at))
	}
}

func (s *signal) write(w *bufio.Writer, level uint64) {
	if s.bits == 1 {
		_, _ = fmt.Fprintf(w, "%d%s\n", level, s.id)
	} else {
		_, _ = fmt.Fprintf(w, "r%d %s\n", level, s.id)
	}
}

func (v *vcd) end(now time.Duration) error {
	end := max(now, v.last) + vcdUnit
	v.flush(end)
	v.stamp(end)
	return v.body.Flush()
}

// assemble writes the header, and then the changes from body.
func (v *vcd) assemble(out io.Writer, body io.Reader) error {
	w := bufio.NewWriter(out)
	_, _ = w.WriteString("$version carrel-trace 1 $end\n$timescale 1 us $end\n$scope module carrel $end\n")
	for _, s := range v.signals {
		// A word is a real, which holds 53 bits exactly, because sigrok reads no
		// further than the first vector.
		kind := "real 64"
		if s.bits == 1 {
			kind = "wire 1"
		}
		_, _ = fmt.Fprintf(w, "$var %s %s %s $end\n", kind, s.id, strings.ReplaceAll(s.name, " ", "_"))
	}
	_, _ = w.WriteString("$upscope $end\n$enddefinitions $end\n#0\n")
	for _, s := range v.signals {
		s.write(w, s.rest)
	}
	if _, err := w.ReadFrom(body); err != nil {
		return err
	}
	return w.Flush()
}
