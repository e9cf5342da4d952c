package bus

import (
	"math"
	"time"
)

// A Contact is a line that is either closed or open: a relay, a sense line,
// an interrupt request. Changes reach the far end in order, after a delay.
// A cut contact reads as open.
type Contact struct {
	Wire

	// OnChange is the far end. It is called when the state seen there changes.
	OnChange func(closed bool)

	delay    time.Duration
	timer    *Timer
	splice   *Timer // the end of a cut
	changes  fifo[change]
	next     change
	last     time.Duration // when the latest change arrives
	driven   bool
	closed   bool
	watchers taps[bool]
}

type change struct {
	at     time.Duration
	closed bool
}

// NewContact adds an open contact to the bus.
func (b *Bus) NewContact(name string, delay time.Duration) *Contact {
	c := &Contact{delay: delay}
	c.init(b, name, 1)
	c.timer = b.NewTimer(c.arrive)
	c.splice = b.NewTimer(c.cutChanged)
	c.splice.SetBackground(true)
	c.onCut = c.cutChanged
	return c
}

// Closed returns the state at the far end.
func (c *Contact) Closed() bool { return c.closed }

// Watch calls f whenever the far end sees a change, a strobe's included, until
// cancel is called. Unlike OnChange, any number may watch.
func (c *Contact) Watch(f func(closed bool)) (cancel func()) { return c.watchers.add(f) }

// Set closes or opens the contact at the near end.
func (c *Contact) Set(closed bool) {
	if closed == c.driven {
		return
	}
	c.driven = closed
	if !c.faulty() {
		c.send(closed, 0, 0)
		return
	}
	flip, stall, lost := c.strike()
	if lost {
		c.send(closed, stall, Lost)
	} else {
		c.send(closed != (flip != 0), stall, 0)
	}
}

// Strobe closes the contact for the given time, and returns how long from now
// that reaches the far end, if it does. It costs no event and calls no OnChange:
// it is for a far end that always answers alike, which the caller acts out.
func (c *Contact) Strobe(width time.Duration) (after time.Duration, arrives bool) {
	var status Status
	after = c.delay
	if c.faulty() {
		flip, stall, lost := c.strike()
		after += stall
		if lost || flip != 0 {
			status = Lost
		}
	}
	if c.tapped() {
		at := c.bus.now + after
		c.emit(at, at, 1, status)
		c.emit(at+width, at+width, 0, status)
	}
	if status == 0 && len(c.watchers) > 0 {
		c.bus.After(after, func() { c.watchers.call(true) })
		c.bus.After(after+width, func() { c.watchers.call(c.closed) })
	}
	return after, status == 0
}

func (c *Contact) cutChanged() {
	cut := c.bus.now < c.cutUntil
	if cut && c.driven {
		c.bus.struck(c.cut)
	}
	c.splice.Stop()
	if cut && c.cutUntil != math.MaxInt64 {
		c.splice.At(c.cutUntil)
	}
	c.send(c.driven && !cut, 0, 0)
}

func (c *Contact) send(closed bool, stall time.Duration, status Status) {
	c.last = max(c.last, c.bus.now+c.delay+stall)
	if c.tapped() {
		var value uint64
		if closed {
			value = 1
		}
		c.emit(c.last, c.last, value, status)
	}
	switch {
	case status == Lost:
	case c.timer.Pending():
		c.changes.push(change{c.last, closed})
	default:
		c.next = change{c.last, closed}
		c.timer.At(c.last)
	}
}

func (c *Contact) arrive() {
	closed := c.next.closed
	if c.changes.len() > 0 {
		c.next = c.changes.pop()
		c.timer.At(c.next.at)
	}
	if closed != c.closed {
		c.closed = closed
		if c.OnChange != nil {
			c.OnChange(closed)
		}
		c.watchers.call(closed)
	}
}
