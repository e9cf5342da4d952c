package bus

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// A FaultKind is a way for a wire to go wrong.
type FaultKind string

// The kinds of fault.
const (
	Drop  FaultKind = "drop"  // signals are lost
	Flip  FaultKind = "flip"  // one bit of each signal is inverted
	Delay FaultKind = "delay" // the wire stalls before each signal; order is kept
	Cut   FaultKind = "cut"   // all is lost, for a time or until mended
	Mend  FaultKind = "mend"  // ends a cut, and forgets faults yet to strike
)

// A Fault is something that goes wrong with a wire's coming signals:
// characters, words or changes of contact.
type Fault struct {
	Kind  FaultKind
	Skip  int           // signals that pass unharmed first; not for Cut
	Count int           // signals struck; 0 means one; not for Cut
	Bit   int           // for Flip: which, 0 being the least significant
	For   time.Duration // for Delay and Cut: how long; a Cut of 0 lasts until mended
}

// ParseFault reads a fault from the words of a command:
//
//	drop [COUNT] [after SKIP]
//	flip [BIT [COUNT]] [after SKIP]
//	delay DURATION [COUNT] [after SKIP]
//	cut [DURATION]
//	mend
func ParseFault(words ...string) (Fault, error) {
	if len(words) == 0 {
		return Fault{}, errors.New("want a kind of fault: drop, flip, delay, cut or mend")
	}
	f, args := Fault{Kind: FaultKind(words[0])}, words[1:]
	var slots []any
	switch f.Kind {
	case Drop:
		slots = []any{&f.Count}
	case Flip:
		slots = []any{&f.Bit, &f.Count}
	case Delay:
		slots = []any{&f.For, &f.Count}
	case Cut:
		slots = []any{&f.For}
	case Mend:
	default:
		return Fault{}, fmt.Errorf("unknown fault %q: want drop, flip, delay, cut or mend", f.Kind)
	}
	if n := len(args) - 2; n >= 0 && args[n] == "after" && f.Kind != Cut && f.Kind != Mend {
		if err := parseOperand(args[n+1], &f.Skip); err != nil {
			return Fault{}, err
		}
		args = args[:n]
	}
	if len(args) > len(slots) {
		return Fault{}, fmt.Errorf("%s: unexpected %q", f.Kind, args[len(slots)])
	}
	for i, arg := range args {
		if err := parseOperand(arg, slots[i]); err != nil {
			return Fault{}, err
		}
	}
	if f.Kind == Delay && f.For == 0 {
		return Fault{}, errors.New("delay: want a duration, such as 2s")
	}
	return f, nil
}

func parseOperand(word string, slot any) (err error) {
	switch p := slot.(type) {
	case *int:
		*p, err = strconv.Atoi(word)
		if err != nil || *p < 0 {
			return fmt.Errorf("got %q, want a whole number", word)
		}
	case *time.Duration:
		*p, err = time.ParseDuration(word)
		if err != nil || *p < 0 {
			return fmt.Errorf("got %q, want a duration such as 2s", word)
		}
	}
	return nil
}

// String returns the words that [ParseFault] reads.
func (f Fault) String() string {
	text := string(f.Kind)
	switch {
	case f.Kind == Flip:
		text += fmt.Sprint(" ", f.Bit)
	case f.For > 0:
		text += fmt.Sprint(" ", f.For)
	}
	if f.Count > 1 {
		text += fmt.Sprint(" ", f.Count)
	}
	if f.Skip > 0 {
		text += fmt.Sprint(" after ", f.Skip)
	}
	return text
}

// An Injection is a fault as it was given to a wire.
type Injection struct {
	Wire  *Wire
	Fault Fault
}

// Unstruck returns the faults that have not touched any signal, mended ones
// included. A test that ends with one has not tested what it meant to.
func (b *Bus) Unstruck() []Injection {
	var all []Injection
	for _, in := range b.unstruck {
		all = append(all, *in)
	}
	return all
}

// mostUnstruck bounds the list on a bus that runs for weeks.
const mostUnstruck = 1000

func (w *Wire) injected(f Fault) *Injection {
	in := &Injection{w, f}
	if len(w.bus.unstruck) < mostUnstruck {
		w.bus.unstruck = append(w.bus.unstruck, in)
	}
	return in
}

func (b *Bus) struck(in *Injection) {
	if i := slices.Index(b.unstruck, in); i >= 0 {
		b.unstruck = slices.Delete(b.unstruck, i, i+1)
	}
}

// faults is a wire's state of health.
type faults struct {
	pending  []pendingFault
	cutUntil time.Duration
	cut      *Injection // the latest
}

// A pendingFault counts down its Skip, and then its Count.
type pendingFault struct {
	Fault
	from *Injection
}

// Inject makes the wire go wrong. Faults injected together strike
// independently. A signal already on the wire is not affected.
func (w *Wire) Inject(f Fault) error {
	if w.LogOnly && f.Kind != Mend {
		return fmt.Errorf("%s only logs what happens elsewhere, so a fault on it would change nothing", w.name)
	}
	if f.Skip < 0 || f.Count < 0 || f.For < 0 || f.For > 365*24*time.Hour {
		return fmt.Errorf("%s: a fault's numbers cannot be negative, nor its time over a year", w.name)
	}
	switch f.Kind {
	case Drop, Delay, Flip:
		if f.Bit < 0 || f.Bit >= w.bits {
			return fmt.Errorf("%s has no bit %d: want 0 to %d", w.name, f.Bit, w.bits-1)
		}
		f.Count = max(f.Count, 1)
		w.pending = append(w.pending, pendingFault{f, w.injected(f)})
		return nil
	case Cut:
		w.cut = w.injected(f)
		w.cutUntil = math.MaxInt64
		if f.For > 0 {
			w.cutUntil = w.bus.now + f.For
		}
	case Mend:
		w.pending, w.cutUntil = nil, 0
	default:
		return fmt.Errorf("unknown fault %q", f.Kind)
	}
	if w.onCut != nil {
		w.onCut()
	}
	return nil
}

func (w *Wire) faulty() bool { return len(w.pending) > 0 || w.bus.now < w.cutUntil }

// strike applies the faults to the next signal. It returns the bits to
// invert, the stall before it, and whether it is lost.
func (w *Wire) strike() (flip uint64, stall time.Duration, lost bool) {
	kept := w.pending[:0]
	for _, f := range w.pending {
		if f.Skip > 0 {
			f.Skip--
			kept = append(kept, f)
			continue
		}
		switch f.Kind {
		case Flip:
			flip ^= 1 << f.Bit
		case Delay:
			stall += f.For
		default:
			lost = true
		}
		w.bus.struck(f.from)
		f.Count--
		if f.Count > 0 {
			kept = append(kept, f)
		}
	}
	w.pending = kept
	if w.bus.now+stall < w.cutUntil {
		w.bus.struck(w.cut)
		lost = true
	}
	return flip, stall, lost
}
