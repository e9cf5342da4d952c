package bus

import "time"

// arrivals is the frames in flight on synchronous wires, in the order they end.
//
// Such wires share their slots, so thousands of frames may end at one instant,
// and each is started in its turn. A list therefore keeps them in order at a cost
// that does not grow with their number. One timer stands for the first of them,
// with the time and sequence that the wire's own would have had.
type arrivals struct {
	list    fifo[arrival]
	timer   *Timer
	fetched int    // how many at the front have been prefetched
	sum     uint32 // of what prefetch read, so that the reads are not optimised away
}

type arrival struct {
	wire *Serial
	at   time.Duration
	seq  uint64
}

// add enters a wire's frame, unless it would be out of order.
func (a *arrivals) add(s *Serial) bool {
	if waiting := a.list.all(); len(waiting) > 0 && waiting[len(waiting)-1].at > s.end {
		return false
	}
	s.bus.seq++
	a.list.push(arrival{s, s.end, s.bus.seq})
	if a.list.len() == 1 {
		s.bus.queue.set(a.timer, s.end, s.bus.seq)
	}
	return true
}

func (a *arrivals) arrive() {
	if a.fetched == 0 {
		a.prefetch()
	}
	a.fetched--
	this, q := a.list.pop(), &a.timer.bus.queue
	switch rest := a.list.all(); {
	case len(rest) == 0:
	case rest[0].at == this.at && rest[0].seq == this.seq+1: // nothing can come between them
		q.unpop(a.timer)
	default:
		q.set(a.timer, rest[0].at, rest[0].seq)
	}
	this.wire.finish()
}

// prefetch reads what the next few wires will need. Ten thousand wires do not
// stay in the caches, and a processor waits hardly longer for many reads made
// together than for one. This takes 30% off BenchmarkSite/10080 in rigs/plato.
func (a *arrivals) prefetch() {
	next := a.list.all()
	next = next[:min(len(next), 32)]
	a.fetched = len(next)
	if len(next) == 1 {
		return
	}
	var sum uint32
	for i := range next {
		s := next[i].wire // these fields are less than a cache line apart
		sum += uint32(s.bits) + uint32(len(s.pending)) + uint32(len(s.postponed)) + s.current.value + uint32(s.length)
	}
	for i := range next {
		s := next[i].wire
		if queued := s.queue.all(); len(queued) > 0 {
			sum += queued[0].value
		}
		if n := len(s.postponed); n > 0 {
			sum += s.postponed[n-1]
		}
	}
	a.sum = sum
}
