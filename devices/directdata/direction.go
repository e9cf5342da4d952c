package directdata

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/carrel/carrel/bus"
)

// A Direction is the wires that carry blocks one way, and the routine that
// receives them.
type Direction struct {
	// OnReceive is called with each good block. It must not keep the slice.
	OnReceive func(words []uint64)

	link *Link
	data *bus.Channel
	// From the sender:
	interrupt, request *bus.Contact
	// From the receiver. Taken changes once for each word.
	ready, taken, good, bad *bus.Contact

	// The sender's state.
	sent  uint64 // blocks
	heard answers

	// The receiver's.
	timer     *bus.Timer
	next      func() // what the timer does
	receiving bool
	words     []uint64
	accepted  uint64 // the number of the last block, plus 1
}

// answers are the changes that the sender has seen on the receiver's lines.
type answers uint8

const (
	heardReady answers = 1 << iota
	heardTaken
	heardGood
	heardBad
)

func newDirection(l *Link, name string) *Direction {
	d := &Direction{link: l, data: l.bus.NewChannel(name, halfBits, l.params.Half)}
	d.data.OnReceive = d.receive
	line := func(suffix string, changed func(closed bool)) *bus.Contact {
		c := l.bus.NewContact(name+"."+suffix, l.params.Sense)
		c.OnChange = changed
		return c
	}
	answer := func(a answers) func(bool) {
		return func(closed bool) {
			if closed || a == heardTaken {
				d.heard |= a
				l.sender.Wake()
			}
		}
	}
	d.interrupt, d.request = line("interrupt", d.interrupted), line("request", d.requested)
	d.ready, d.taken = line("ready", answer(heardReady)), line("taken", answer(heardTaken))
	d.good, d.bad = line("good", answer(heardGood)), line("bad", answer(heardBad))
	d.timer = l.bus.NewTimer(func() { d.next() })
	return d
}

// SetDecode says how a trace is to name a half word.
func (d *Direction) SetDecode(decode func(half uint64) string) { d.data.Decode = decode }

// interrupted begins a block, whatever became of the last.
func (d *Direction) interrupted(closed bool) {
	if !closed {
		return
	}
	d.receiving, d.words = false, d.words[:0]
	for _, c := range []*bus.Contact{d.ready, d.taken, d.good, d.bad} {
		c.Set(false)
	}
	d.next = func() {
		d.receiving = d.request.Closed()
		d.ready.Set(d.receiving)
	}
	d.timer.After(d.link.params.Answer)
}

// receive joins two halves. The link has no parity: damage is for the check to find.
func (d *Direction) receive(halves []uint64, _ bus.Status) {
	if !d.receiving || len(halves) != 2 || len(d.words) == MaxWords+2 {
		return
	}
	d.words = append(d.words, halves[0]<<halfBits|halves[1])
	if d.link.OnWord != nil {
		d.link.OnWord()
	}
	d.next = d.take
	d.timer.After(d.link.params.Take)
}

func (d *Direction) take() { d.taken.Set(len(d.words)%2 == 1) }

// requested ends a block when the sender drops its request.
func (d *Direction) requested(closed bool) {
	if !closed && d.receiving {
		d.receiving, d.next = false, d.judge
		d.timer.After(d.link.params.Answer)
	}
}

// judge gives the verdict. A good block with the last one's number is a repeat,
// sent because that verdict was lost.
func (d *Direction) judge() {
	number, words, ok := unframe(d.words)
	d.ready.Set(false)
	d.taken.Set(false)
	d.good.Set(ok)
	d.bad.Set(!ok)
	if ok && number+1 != d.accepted {
		d.accepted = number + 1
		if d.OnReceive != nil {
			d.OnReceive(words)
		}
	}
}

const (
	halfBits = 18
	halfMask = 1<<halfBits - 1
	wordMask = 1<<(2*halfBits) - 1
)

// frame returns a block as it crosses: a word with its number and its length,
// the words, and a check on them all.
func frame(number uint64, words []uint64) []uint64 {
	framed := append(make([]uint64, 0, len(words)+2), number&halfMask<<halfBits|uint64(len(words)))
	for _, w := range words {
		framed = append(framed, w&wordMask)
	}
	return append(framed, check(framed))
}

func unframe(framed []uint64) (number uint64, words []uint64, ok bool) {
	last := len(framed) - 1
	if last < 2 || framed[0]&halfMask != uint64(last-1) || framed[last] != check(framed[:last]) {
		return 0, nil, false
	}
	return framed[0] >> halfBits, framed[1:last], true
}

// check is a cyclic check. A plain sum would miss a burst that strikes the same
// bit of a word and of the sum, which is just what one bad driver does.
func check(words []uint64) uint64 {
	bytes := make([]byte, 0, 8*len(words))
	for _, w := range words {
		bytes = binary.BigEndian.AppendUint64(bytes, w)
	}
	return uint64(crc32.ChecksumIEEE(bytes))
}
