package rigtest

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/traffic"
)

// Live returns an empty bench whose bus follows [time.Now], for a driver that
// knows nothing of Carrel and keeps time by the package time.
//
// Call it inside [testing/synctest.Test]. Time is then exact and repeatable, and
// passes at once whenever every goroutine waits. Outside a bubble the bench runs
// in real time. Whatever is due on the bus at some instant happens before any
// call that is made at that instant.
//
// The bench ends with the test, which closes its ports and ends every wait on
// it. If the test has failed, the bench logs its last traffic and saves a waveform.
func Live(t T) *Bench {
	b := NewBench()
	b.live = &live{origin: time.Now(), armed: never}
	b.live.timer = time.AfterFunc(time.Hour, b.tick)
	b.live.timer.Stop()
	log := traffic.NewLog(keptForFailure)
	b.bus.Tap(log.Add)
	t.Cleanup(func() {
		b.end()
		b.do(func() { b.conclude(t, log) })
	})
	return b
}

// keptForFailure is how many signals a failed test's waveform can show.
const keptForFailure = 1 << 14

const never = time.Duration(math.MaxInt64)

// live ties a bench's bus to the package time.
//
// No goroutine runs the bus. Each call on the bench first brings it up to the
// present, and one timer makes such a call when the next event is due. So
// nothing is left running that could keep a bubble awake.
type live struct {
	origin  time.Time
	timer   *time.Timer
	armed   time.Duration // when the timer fires
	waiters []*waiter
	spare   []*waiter
	ended   bool
}

// A waiter is a goroutine that is blocked in a call on the bench.
type waiter struct {
	ready    func() bool
	deadline time.Duration
	wake     chan struct{}
}

var errEnded = errors.New("rigtest: the test has ended, and its bench with it")

// lock takes the bench for a call. A call from within another would hang in
// silence, as a bubble does not see a deadlock on a mutex, so that panics.
func (b *Bench) lock() {
	if b.mu.TryLock() {
		return
	}
	if nested() {
		panic("rigtest: the bench, its ports and its pins cannot be used within Do, a tap or a device's callback")
	}
	b.mu.Lock()
}

// nested reports whether the caller of do is itself within do.
func nested() bool {
	var callers [128]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for calls, more := 0, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "/rigtest.(*Bench).do") {
			calls++
		}
		if calls > 1 {
			return true
		}
	}
	return false
}

func (b *Bench) tick() { b.do(func() { b.live.armed = never }) }

// catchUp runs the bus up to the present.
func (b *Bench) catchUp() {
	if !b.live.ended {
		b.runUntil(time.Since(b.live.origin))
	}
}

// stir follows each call. It wakes whoever need wait no longer, and sets the
// timer for the next moment at which something can change.
func (b *Bench) stir() {
	l, now := b.live, b.bus.Now()
	next := never
	if !l.ended {
		b.runUntil(now)
		if at, ok := b.bus.Next(); ok {
			next = at
		}
	}
	l.waiters = slices.DeleteFunc(l.waiters, func(w *waiter) bool {
		if l.ended || w.deadline <= now || w.ready() {
			w.wake <- struct{}{}
			return true
		}
		next = min(next, w.deadline)
		return false
	})
	switch next {
	case l.armed:
	case never:
		l.timer.Stop()
	default:
		l.timer.Reset(next - time.Since(l.origin))
	}
	l.armed = next
}

// block is await on a live bench. It lets go of the bench while it waits.
func (b *Bench) block(timeout time.Duration, ready func() bool) error {
	l, deadline := b.live, never
	if timeout >= 0 && timeout < never-b.bus.Now() {
		deadline = b.bus.Now() + timeout
	}
	for !ready() && b.bus.Now() < deadline {
		if l.ended {
			return errEnded
		}
		w := l.newWaiter()
		w.ready, w.deadline = ready, deadline
		l.waiters = append(l.waiters, w)
		b.stir()
		b.mu.Unlock()
		<-w.wake
		b.mu.Lock()
		l.spare = append(l.spare, w)
		b.catchUp()
	}
	return nil
}

func (l *live) newWaiter() *waiter {
	if len(l.spare) == 0 {
		return &waiter{wake: make(chan struct{}, 1)}
	}
	w := l.spare[len(l.spare)-1]
	l.spare = l.spare[:len(l.spare)-1]
	return w
}

// end stops a live bench for good.
func (b *Bench) end() {
	b.do(func() {
		b.live.ended = true
		b.bus.Close()
	})
}

func (b *Bench) ended() bool { return b.live != nil && b.live.ended }
