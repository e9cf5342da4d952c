package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/carrel/carrel/bus"
)

// WriteVCD writes events as a Value Change Dump that shows every bit.
func WriteVCD(out io.Writer, events []bus.Event) error {
	var spool bytes.Buffer
	v := newVCD(&spool)
	byStart := func(a, b bus.Event) int { return cmp.Compare(a.Start, b.Start) }
	for _, e := range slices.SortedStableFunc(slices.Values(events), byStart) {
		v.add(e, e.Start)
	}
	if err := v.spool.Flush(); err != nil {
		return err
	}
	return v.write(out, &spool, 0)
}

// A vcd is made in two passes, because its header must name every wire and
// give the unit of time, and neither is known until the end. This is the first:
// it spools the events, and notes what they need. Its bufio.Writer keeps the
// first error for Flush to report.
type vcd struct {
	spool   *bufio.Writer
	signals []*signal
	byName  map[string]*signal
	sources []source
	indices map[source]uint32
	unit    time.Duration
	tooFast error
}

// A source is a signal with one framing. A wire may be replaced by another of its name.
type source struct {
	signal *signal
	frame  bus.Frame
	serial bool
}

// A record is an event in the spool.
type record struct {
	seen, start, end time.Duration // no later event starts before the first
	value            uint64
	source           uint32
	status           bus.Status
}

const recordSize = 4*8 + 4 + 1

func (r record) append(b []byte) []byte {
	for _, n := range [...]uint64{uint64(r.seen), uint64(r.start), uint64(r.end), r.value} {
		b = binary.LittleEndian.AppendUint64(b, n)
	}
	return append(binary.LittleEndian.AppendUint32(b, r.source), byte(r.status))
}

func readRecord(b []byte) record {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(b[8*i:]) }
	return record{
		seen: time.Duration(word(0)), start: time.Duration(word(1)), end: time.Duration(word(2)), value: word(3),
		source: binary.LittleEndian.Uint32(b[32:]), status: bus.Status(b[36]),
	}
}

// The unit starts at a microsecond, and is made finer only if it must be: logic
// analysers' software makes a sample of every unit, and is slow over nanoseconds.
const (
	coarsestUnit = time.Microsecond
	unitsPerBit  = 8 // at least, for a decoder to find the middle of each
	unitsPerWord = 2 // for a strobe to rise and fall
)

func newVCD(spool io.Writer) *vcd {
	return &vcd{
		spool:   bufio.NewWriterSize(spool, 1<<16),
		byName:  map[string]*signal{},
		indices: map[source]uint32{},
		unit:    coarsestUnit,
	}
}

// resolve makes the unit fine enough for a time to have that many.
func (v *vcd) resolve(d time.Duration, units int) {
	for v.unit > 1 && d < v.unit*time.Duration(units) {
		v.unit /= 10
	}
}

func (v *vcd) signal(w *bus.Wire) *signal {
	s := v.byName[w.Name()]
	if s == nil {
		s = v.newSignal(w.Name(), w.Bits())
		if f, ok := w.Frame(); ok {
			s.bits = 1
			if !f.IdleLow {
				s.rest = 1
			}
		}
		v.byName[s.name] = s
	}
	return s
}

func (v *vcd) newSignal(name string, bits int) *signal {
	s := &signal{name: name, id: fmt.Sprint("w", len(v.signals)), bits: bits, lastStart: -1}
	v.signals = append(v.signals, s)
	return s
}

func (v *vcd) source(w *bus.Wire) uint32 {
	src := source{signal: v.signal(w)}
	src.frame, src.serial = w.Frame()
	i, known := v.indices[src]
	if known {
		return i
	}
	i = uint32(len(v.sources))
	v.sources, v.indices[src] = append(v.sources, src), i
	if src.serial {
		bit := bus.Clock{Rate: src.frame.Rate}.Edge(1)
		v.resolve(bit, unitsPerBit)
		if bit < unitsPerBit/2 {
			v.tooFast = fmt.Errorf("%s is too fast to draw: a bit of it is under %d ns", w.Name(), unitsPerBit/2)
		}
	}
	return i
}

// add spools an event that a tap saw at the given time.
func (v *vcd) add(e bus.Event, seen time.Duration) {
	i := v.source(e.Wire)
	r := record{seen, e.Start, e.End, e.Value, i, e.Status}
	_, _ = v.spool.Write(r.append(v.spool.AvailableBuffer()))
	s := v.sources[i].signal
	if v.sources[i].serial || e.Status&bus.Lost != 0 {
		return
	}
	switch isContact := s.bits == 1 && e.Start == e.End; {
	case isContact && e.Start > s.lastStart && s.lastStart >= 0 && !e.Wire.LogOnly:
		v.resolve(e.Start-s.lastStart, 1)
	case e.End > e.Start:
		v.resolve(e.End-e.Start, unitsPerWord)
	}
	// A word that equals the one before is no change, and a viewer would not show it.
	if e.Value == s.lastValue && s.strobe == nil && (s.bits > 1 || e.End > e.Start) {
		s.strobe = v.newSignal(s.name+".strobe", 1)
	}
	s.lastStart, s.lastValue = e.Start, e.Value
}

// write is the second pass. It reads the spool, and writes the dump up to the time now.
func (v *vcd) write(out io.Writer, spool io.Reader, now time.Duration) error {
	d := &dump{out: bufio.NewWriterSize(out, 1<<16), unit: v.unit}
	d.header(v.signals)
	in := bufio.NewReaderSize(spool, 1<<16)
	var buf [recordSize]byte
	for {
		_, err := io.ReadFull(in, buf[:])
		if errors.Is(err, io.EOF) {
			return errors.Join(d.end(now), v.tooFast)
		}
		if err != nil {
			return err
		}
		r := readRecord(buf[:])
		d.flush(d.tick(r.seen))
		d.add(r, v.sources[r.source])
	}
}
