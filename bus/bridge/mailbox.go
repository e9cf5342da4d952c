package bridge

import (
	"sync"

	"github.com/carrel/carrel/bus"
)

// A Mailbox carries messages from other goroutines to an inlet, in order.
// Unlike [bus.Inlet.Post] it knows how much is waiting, so that its user can
// keep that bounded, and it can be closed.
type Mailbox struct {
	bus   *bus.Bus
	inlet *bus.Inlet

	mu      sync.Mutex
	changed sync.Cond
	letters []string
	size    int
	closed  bool
}

// NewMailbox adds an inlet to the bus, and returns its mailbox.
func NewMailbox(b *bus.Bus, name string, receive func(message string)) *Mailbox {
	m := &Mailbox{bus: b, inlet: b.NewInlet(name, receive)}
	m.changed.L = &m.mu
	return m
}

// Put has the pacer deliver a message soon. It never waits.
func (m *Mailbox) Put(message string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.closed {
		return
	}
	m.letters = append(m.letters, message)
	if len(m.letters) == 1 {
		m.bus.Post(m.deliver)
	}
	m.size += len(message)
}

// Size returns the number of bytes not yet delivered.
func (m *Mailbox) Size() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.size
}

// Close discards what has not been delivered, and all that is put later.
func (m *Mailbox) Close() { m.change(func() { m.closed = true }) }

func (m *Mailbox) deliver() {
	var letters []string
	m.change(func() { letters, m.letters = m.letters, nil })
	for _, letter := range letters {
		m.bus.RunUntil(m.bus.Now()) // an event now due may close the mailbox
		var closed bool
		m.change(func() { closed = m.closed })
		if closed {
			return
		}
		m.inlet.Deliver(letter)
		m.change(func() { m.size -= len(letter) })
	}
}

func (m *Mailbox) change(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
	m.changed.Broadcast()
}

// await waits until ready, which is called with the lock held, reports true.
// It reports false if the mailbox is closed first.
func (m *Mailbox) await(ready func() bool) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	for !m.closed && !ready() {
		m.changed.Wait()
	}
	return !m.closed
}
