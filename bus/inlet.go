package bus

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"
)

// An Input is something that reached the bus from outside, with the virtual
// time of its arrival. The inputs and the seed decide a run.
type Input struct {
	At    time.Duration
	Inlet string
	Data  string // any bytes
}

// outside is the bus's one door to other goroutines and the real world.
type outside struct {
	inlets    map[string]*Inlet
	recorders taps[Input]
	replayErr error

	mu     sync.Mutex
	posts  []func()
	wake   func() // rouses the pacer
	posted atomic.Bool
}

// An Inlet is a named place where input enters the bus.
type Inlet struct {
	bus     *Bus
	name    string
	receive func(data string)
}

// NewInlet adds an inlet, in place of any of that name. Anything from outside
// that can change the run must come through one, or it will not be replayed.
func (b *Bus) NewInlet(name string, receive func(data string)) *Inlet {
	in := &Inlet{b, name, receive}
	b.inlets[name] = in
	return in
}

// Deliver passes data in at the present time, after every event already due.
// It must not be called from within an event.
func (in *Inlet) Deliver(data string) {
	b := in.bus
	b.RunUntil(b.now)
	in.accept(data)
}

func (in *Inlet) accept(data string) {
	in.bus.recorders.call(Input{in.bus.now, in.name, data})
	in.receive(data)
}

// Post has the pacer deliver data soon. Any goroutine may call it.
func (in *Inlet) Post(data string) { in.bus.Post(func() { in.Deliver(data) }) }

// Post has the pacer call f soon, between events. Any goroutine may call it.
// It is not recorded, so f should only look, or deliver to an inlet.
func (b *Bus) Post(f func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.posts = append(b.posts, f)
	if !b.posted.Swap(true) && b.wake != nil {
		b.wake()
	}
}

func (b *Bus) runPosts() {
	b.mu.Lock()
	posts := b.posts
	b.posts = nil
	b.posted.Store(false)
	b.mu.Unlock()
	for _, f := range posts {
		f()
	}
}

// Record calls f for each input, live or replayed, until cancel is called.
func (b *Bus) Record(f func(Input)) (cancel func()) { return b.recorders.add(f) }

// Replay delivers recorded inputs at their times, which must be in order.
// The bus is not settled until the last has been delivered.
func (b *Bus) Replay(inputs []Input) {
	b.ReplayPatiently(inputs, func(Input) time.Duration { return 0 })
}

// ReplayPatiently is [Bus.Replay] for a run that may now take longer than it did.
// An input that finds the bus unsettled waits for it, for as long as patience says.
func (b *Bus) ReplayPatiently(inputs []Input, patience func(Input) time.Duration) {
	const (
		last = math.MaxUint64 // in its instant, as Deliver is
		poll = 50 * time.Millisecond
	)
	var t *Timer
	var due time.Duration
	next := func() {
		if len(inputs) > 0 {
			due = max(inputs[0].At, b.now)
			b.queue.set(t, due, last)
		}
	}
	t = b.NewTimer(func() {
		input := inputs[0]
		if !b.Settled() && b.now-due < patience(input) {
			b.queue.set(t, b.now+poll, last)
			return
		}
		inputs = inputs[1:]
		in := b.inlets[input.Inlet]
		if in == nil {
			const lacking = "the recording has input for %q at %v, which this rig lacks"
			b.replayErr = fmt.Errorf(lacking, input.Inlet, input.At)
			return
		}
		next()
		in.accept(input.Data)
	})
	next()
}

// ReplayErr says why a replay stopped short, if one did.
func (b *Bus) ReplayErr() error { return b.replayErr }
