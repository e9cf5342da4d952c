package attach

import (
	"slices"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

const (
	// loopDelay is how late, besides two characters, a loop's copy of a byte may
	// come while we are looking for a loop. Once it is found, we wait longer.
	loopDelay, knownLoopDelay = 400 * time.Millisecond, 3 * time.Second
	// loopProof is how many bytes must come back for there to be a loop, or fail
	// to for there to be none. A shorter message will do if it comes back whole.
	loopProof = 8
	// loopSuspicion is how many keys must repeat our output to be worth a notice.
	loopSuspicion = 24
)

// A loopFilter takes our own output out of the input. On a single current loop
// the keyboard, the printer and both sides of the port are in series, so the port
// hears all that it sends.
//
// It looks for a loop only at the start of output that no key asked for. At other
// times a tape with repeated lines could pass for one, and lose them.
type loopFilter struct {
	habits
	out  *sideband.Queue
	pass func(symbol, time.Time)

	looping bool
	sent    []sentByte // that may yet come back
	lastDue time.Time
	held    []heardSymbol // the start of sent, if there is a loop
	lastKey heardSymbol
	unheard int // bytes in a row that a known loop has not returned
	streak  int // keys in a row that repeated our output
}

type sentByte struct {
	value byte
	due   time.Time // when it has left the port
	opens bool      // it came after a silence both ways
}

type heardSymbol struct {
	value symbol
	at    time.Time
}

func newLoopFilter(h habits, out *sideband.Queue, pass func(symbol, time.Time)) loopFilter {
	return loopFilter{habits: h, out: out, pass: pass, looping: h.loop == "true" || h.looped.Load()}
}

func (f *loopFilter) patience() time.Duration {
	if f.looping {
		return knownLoopDelay
	}
	return loopDelay + 2*f.frame.Duration()
}

func (f *loopFilter) same(heard symbol, sent sentByte) bool {
	mask := byte(1)<<min(f.frame.Data, 7) - 1
	return byte(heard)&mask == sent.value&mask
}

func (f *loopFilter) send(c byte, now time.Time) {
	if f.loop == "false" {
		return
	}
	f.forget(now)
	opens := now.Sub(f.lastDue) > f.patience() && now.Sub(f.lastKey.at) > f.patience()
	if now.After(f.lastDue) {
		f.lastDue = now
	}
	f.lastDue = f.lastDue.Add(f.frame.Duration())
	f.sent = append(f.sent, sentByte{c, f.lastDue, opens})
}

// forget drops the bytes that should have come back by now.
func (f *loopFilter) forget(now time.Time) {
	for len(f.held) == 0 && len(f.sent) > 0 && now.Sub(f.sent[0].due) > f.patience() {
		f.sent = f.sent[1:]
		f.unheard++
	}
}

func (f *loopFilter) hear(c symbol, now time.Time) {
	f.forget(now)
	if f.looping && f.unheard >= loopProof && f.loop == "auto" {
		f.looping = false
		f.looped.Store(false)
		f.out.Signal(sideband.Note("the port no longer hears what it sends"))
		f.out.Signal(sideband.NoFarEcho)
	}
	next := len(f.held)
	switch {
	case f.looping:
		f.cancel(c, now)
	case next < len(f.sent) && f.sent[0].opens && f.same(c, f.sent[next]):
		f.held = append(f.held, heardSymbol{c, now})
		if len(f.held) == loopProof {
			f.found()
		}
	default:
		f.release()
		f.key(heardSymbol{c, now})
	}
}

// cancel drops a byte if it is the next that we sent, or follows a few that were
// lost or damaged.
func (f *loopFilter) cancel(c symbol, now time.Time) {
	const mostLost = 4
	near := f.sent[:min(len(f.sent), mostLost+1)]
	i := slices.IndexFunc(near, func(s sentByte) bool { return f.same(c, s) })
	if i < 0 {
		f.pass(c, now)
		return
	}
	f.sent = f.sent[i+1:]
	f.unheard = 0
}

func (f *loopFilter) found() {
	f.looping = true
	f.looped.Store(true)
	f.sent = f.sent[len(f.held):]
	f.held = nil
	f.unheard = 0
	f.out.Signal(sideband.Note("the port hears all that it sends, as on a single current loop; " +
		"that is now ignored, and keys are not echoed (loop=true says so beforehand)"))
	f.out.Signal(sideband.FarEcho)
}

// release lets what was held be keys after all.
func (f *loopFilter) release() {
	held := f.held
	f.held = nil
	for _, h := range held {
		f.key(h)
	}
}

// key passes on a key, and warns if the keys keep repeating our output.
func (f *loopFilter) key(h heardSymbol) {
	i := slices.IndexFunc(f.sent, func(s sentByte) bool { return f.same(h.value, s) })
	f.sent = f.sent[i+1:]
	switch {
	case f.streak > loopSuspicion: // it has been said
	case f.streak == loopSuspicion:
		f.streak++
		f.out.Signal(sideband.Note("the port seems to hear all that it sends, and takes it for keys: give loop=true"))
	case i != 0:
		f.streak = 0
	case h.value != f.lastKey.value: // a key that is held down repeats its own echo
		f.streak++
	}
	f.lastKey = h
	f.pass(h.value, h.at)
}

// deadline returns when to stop waiting for the rest of a loop's copy.
func (f *loopFilter) deadline() (time.Time, bool) {
	if len(f.held) == 0 {
		return time.Time{}, false
	}
	return f.sent[min(len(f.held), len(f.sent)-1)].due.Add(f.patience()), true
}

func (f *loopFilter) expire(now time.Time) {
	switch deadline, waiting := f.deadline(); {
	case !waiting || now.Before(deadline):
	case len(f.held) == len(f.sent) && len(f.held) > 1:
		f.found()
	default:
		f.release()
	}
}
