// Package bus keeps virtual time and carries signals between device models.
//
// A [Bus] is a single-threaded discrete-event scheduler. Time is a count of
// nanoseconds since power-on, and events due at one instant run in the order
// they were scheduled, so a run depends on nothing but its inputs.
//
// Devices talk over wires that take time: [Serial], [Channel] and [Contact].
// Programs run as coroutines ([Proc]). The outside world enters through an
// [Inlet], where it is stamped and can be recorded, and a [Pacer] ties
// virtual time to the wall clock.
//
// Only [Bus.Post] and [Inlet.Post] may be called from another goroutine.
package bus

import (
	"errors"
	"hash/fnv"
	"math/rand/v2"
	"time"
)

// A Bus is one scheduler, with the wires and coroutines that run on it.
type Bus struct {
	now    time.Duration
	queue  queue
	seq    uint64
	holds  int // waits for the outside world
	hurry  int // requests to run at full speed
	stalls int // serial wires that are stalled

	arrivals arrivals

	seed  uint64
	epoch time.Time

	wires    []*Wire
	newWires taps[*Wire]
	unstruck []*Injection
	byName   map[string]*Wire
	taps     taps[Event]
	accounts taps[Span]
	procs    map[*Proc]struct{}
	outside
}

// New returns an idle bus at time zero. The seed decides all its randomness,
// and epoch is the calendar date of time zero.
func New(seed uint64, epoch time.Time) *Bus {
	b := &Bus{
		queue:   queue{crowd: newTournament()},
		seed:    seed,
		epoch:   epoch,
		byName:  map[string]*Wire{},
		procs:   map[*Proc]struct{}{},
		outside: outside{inlets: map[string]*Inlet{}},
	}
	b.arrivals.timer = b.NewTimer(b.arrivals.arrive)
	return b
}

// Now returns the virtual time since power-on.
func (b *Bus) Now() time.Duration { return b.now }

// Date returns the calendar time that Now stands for.
func (b *Bus) Date() time.Time { return b.epoch.Add(b.now) }

// Rand returns a new generator decided by the seed and the stream's name, so
// that what one device draws never changes what another does.
func (b *Bus) Rand(stream string) *rand.Rand {
	h := fnv.New64a()
	_, _ = h.Write([]byte(stream)) // a hash never fails
	return rand.New(rand.NewPCG(b.seed, h.Sum64()))
}

// Next returns the time of the earliest pending event, if there is one.
func (b *Bus) Next() (time.Duration, bool) {
	b.queue.tidy()
	return b.queue.first()
}

// Step runs the earliest pending event, and reports whether there was one.
// Like RunUntil and Settle, it must not be called from within an event.
func (b *Bus) Step() bool {
	b.queue.tidy()
	at, ok := b.queue.first()
	if !ok {
		return false
	}
	b.now = at
	b.queue.pop().fire()
	return true
}

// RunUntil runs every event due up to and including t, and leaves the clock
// at t. A time in the past does nothing.
func (b *Bus) RunUntil(t time.Duration) {
	for at, ok := b.Next(); ok && at <= t; at, ok = b.Next() {
		b.Step()
	}
	b.now = max(b.now, t)
}

// Settled reports whether all is at rest: only background timers are pending,
// and nothing is held for the outside world.
func (b *Bus) Settled() bool { return b.queue.work == 0 && b.holds == 0 }

// ErrUnsettled is returned by Settle when the bus does not come to rest.
var ErrUnsettled = errors.New("still busy")

// maxBurst is the number of events within a millisecond that Settle takes for
// a loop which costs next to no virtual time.
const maxBurst = 200_000

// Settle runs events until no foreground timer is pending, for at most limit
// of virtual time. It does not wait for the outside world; a [Pacer] does.
func (b *Bus) Settle(limit time.Duration) error {
	deadline, burstStart := b.now+limit, b.now
	for burst := 0; b.queue.work > 0; burst++ {
		at, _ := b.Next()
		if at > deadline || burst > maxBurst {
			return ErrUnsettled
		}
		if at > burstStart+time.Millisecond {
			burst, burstStart = 0, at
		}
		b.Step()
	}
	return nil
}

// Hold keeps the bus unsettled until release is called, on behalf of something
// outside it, such as a real projector that is still turning. Calling release
// again does nothing.
func (b *Bus) Hold() (release func()) { return count(&b.holds) }

// Held reports whether something outside the bus has a [Bus.Hold] on it.
func (b *Bus) Held() bool { return b.holds > 0 }

// Hurry asks the pacer to run at full speed until done is called. Virtual
// time is unaffected. Calling done again does nothing.
func (b *Bus) Hurry() (done func()) { return count(&b.hurry) }

// count adds one to n, and returns a function that takes it off again, once.
func count(n *int) func() {
	*n++
	return func() {
		if n != nil {
			*n--
			n = nil
		}
	}
}

// Close ends every coroutine, running its deferred calls.
func (b *Bus) Close() {
	for len(b.procs) > 0 {
		for _, p := range b.procsInOrder() {
			p.Kill()
		}
	}
}
