// Package directdata models the direct data connection between an IBM 7090 and
// a PDP-1, with the routines at either end that make it reliable.
//
// It is a reconstruction. Colby and Enea say that Stanford had such a link, and
// no more. The sense lines, the interrupt and the retry of a bad block follow
// MIT's link from a 7094 to a PDP-7 (the CTSS supervisor, module PDPA).
// docs/machines/thor.md gives the protocol.
package directdata

import (
	"errors"
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

// Params are the link's timings.
type Params struct {
	Half    time.Duration `param:"half" basis:"estimated" min:"1ns" max:"1s" doc:"moving an 18-bit half word" source:"four PDP-1 cycles, to load and put out a word"`
	Take    time.Duration `param:"take" basis:"estimated" max:"1s" doc:"the far end's delay in taking a word" source:"three PDP-1 cycles"`
	Answer  time.Duration `param:"answer" basis:"estimated" max:"1s" doc:"answering an interrupt, or checking a block" source:"some 25 PDP-1 instructions"`
	Sense   time.Duration `param:"sense" basis:"estimated" max:"1s" doc:"a change of a sense line being noticed" source:"one PDP-1 cycle"`
	Timeout time.Duration `param:"timeout" basis:"estimated" min:"1us" max:"1m" doc:"how long the sender waits for any answer" source:"Stanford's protocol was not found"`
	Tries   int           `param:"tries" basis:"estimated" min:"1" max:"20" doc:"tries at a block before the link is reported stalled" source:"Stanford's protocol was not found"`
	Rest    time.Duration `param:"rest" basis:"estimated" min:"1ms" doc:"pause before a stalled link is tried again" source:"Stanford's protocol was not found"`
}

// DefaultParams returns the estimates.
func DefaultParams() Params {
	const us = time.Microsecond
	return Params{
		Half:    20 * us,
		Take:    15 * us,
		Answer:  200 * us,
		Sense:   5 * us,
		Timeout: 250 * time.Millisecond,
		Tries:   4,
		Rest:    5 * time.Second,
	}
}

// MaxWords is the most words that a block can carry.
const MaxWords = 64

// A Block is some 36-bit words for the far end.
type Block struct {
	Words   []uint64 // the link keeps the slice
	Station int      // for the accounts of the bus
	// Held, if set, is called once if the block has to wait for a stalled link.
	Held func()
}

// A Link carries one block at a time, in either direction, in the order they
// were sent. Each arrives once, however long that takes.
type Link struct {
	Down, Up *Direction // to the PDP-1, and from it

	// OnWord, if set, is called as each word is taken, which costs both machines time.
	OnWord func()
	// OnStall, if set, is called with the cause when a block has had all its
	// tries, and with nil when the link next works.
	OnStall func(cause error)

	params  Params
	bus     *bus.Bus
	sender  *bus.Proc
	timeout *bus.Timer
	rest    *bus.Timer
	queue   []queued
	stalled bool
}

type queued struct {
	Block
	way   *Direction
	since time.Duration
}

// New returns an idle link. Its wires are link.down and link.up, each with the
// sense lines of a [Direction] below it.
func New(b *bus.Bus, p Params) *Link {
	l := &Link{params: p, bus: b}
	l.sender = b.Spawn(l.serve)
	l.timeout, l.rest = b.NewTimer(l.sender.Wake), b.NewTimer(l.sender.Wake)
	l.rest.SetBackground(true)
	l.Down, l.Up = newDirection(l, "link.down"), newDirection(l, "link.up")
	return l
}

// Send queues a block of 1 to MaxWords words.
func (d *Direction) Send(b Block) {
	l := d.link
	if l.stalled {
		b.hold()
	}
	l.queue = append(l.queue, queued{b, d, l.bus.Now()})
	l.Retry()
}

func (b *Block) hold() {
	if held := b.Held; held != nil {
		b.Held = nil
		held()
	}
}

// Retry tries a stalled link now, not after its rest.
func (l *Link) Retry() {
	l.rest.Stop()
	l.sender.Wake()
}

// serve is the sending routine of both machines.
func (l *Link) serve(p *bus.Proc) {
	for {
		for len(l.queue) == 0 || l.rest.Pending() {
			p.Wait()
		}
		q, start := l.queue[0], l.bus.Now()
		if err := l.deliver(q); err != nil {
			l.stall(err)
			continue
		}
		l.bus.Spend(q.Station, bus.CostQueue, q.since, start)
		l.bus.Spend(q.Station, bus.CostLine, start, l.bus.Now())
		q.way.sent++
		l.queue = l.queue[1:]
		if l.stalled {
			l.stalled = false
			l.report(nil)
		}
	}
}

func (l *Link) report(cause error) {
	if l.OnStall != nil {
		l.OnStall(cause)
	}
}

func (l *Link) stall(cause error) {
	l.rest.After(l.params.Rest)
	if l.stalled {
		return
	}
	l.stalled = true
	l.report(cause)
	for i := range l.queue {
		l.queue[i].hold()
	}
}

func (l *Link) deliver(q queued) (err error) {
	words := frame(q.way.sent, q.Words)
	for range l.params.Tries {
		err = l.try(q.way, words)
		q.way.interrupt.Set(false)
		q.way.request.Set(false)
		l.sender.Sleep(l.params.Answer + 2*l.params.Sense) // the lines come to rest
		if err == nil {
			return nil
		}
	}
	return fmt.Errorf("%s: %w (tried %d times)", q.way.data.Name(), err, l.params.Tries)
}

// try sends a block once. The sender goes by changes of the sense lines and not
// by their state, so that one which is stuck answers nothing.
func (l *Link) try(d *Direction, words []uint64) error {
	d.heard = 0
	d.request.Set(true)
	d.interrupt.Set(true)
	if !l.await(d, heardReady) {
		return fmt.Errorf("no answer to the interrupt within %v", l.params.Timeout)
	}
	d.interrupt.Set(false)
	if d.data.Busy() {
		return errors.New("an earlier word is still on the line")
	}
	for i, w := range words {
		d.heard = 0
		d.data.Send(w>>halfBits, w&halfMask)
		if !l.await(d, heardTaken) {
			return fmt.Errorf("word %d was not taken within %v", i+1, l.params.Timeout)
		}
	}
	d.heard = 0
	d.request.Set(false)
	if !l.await(d, heardGood|heardBad) {
		return fmt.Errorf("no verdict on the block within %v", l.params.Timeout)
	}
	if d.heard&heardBad != 0 {
		return errors.New("the block failed its check")
	}
	return nil
}

// await waits for one of the answers, and reports whether it came in time.
func (l *Link) await(d *Direction, wanted answers) bool {
	l.timeout.After(l.params.Timeout)
	for d.heard&wanted == 0 && l.timeout.Pending() {
		l.sender.Wait()
	}
	l.timeout.Stop()
	return d.heard&wanted != 0
}
