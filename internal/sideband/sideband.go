// Package sideband is what a port can carry besides bytes: breaks, modem lines,
// and news of the far end.
//
// Ports are stacked, as Telnet is on a socket. Each layer that has such things
// to offer implements some of the interfaces here, and the link on top asks for them.
package sideband

import (
	"errors"
	"io"
	"time"
)

// A Signal is a verb and, for some verbs, a space and more. It enters the bus
// in its place among the bytes and is recorded, so its spelling must not change.
type Signal string

// The signals that are a verb alone.
const (
	Break     Signal = "break"
	FarEcho   Signal = "echo far"  // what is typed is printed by the far end's doing
	NoFarEcho Signal = "echo near" // that is left to this end
)

// Note returns a signal that tells the user something.
func Note(message string) Signal { return Signal("note " + message) }

// A Source is a port that has signals.
type Source interface {
	// Listen names the function that Read is to call with each signal, once it
	// has returned the bytes that came before. It precedes the first Read.
	Listen(hear func(Signal))
}

// Listen has hear called with the port's signals, if it has any.
func Listen(port io.Reader, hear func(Signal)) {
	if source, ok := port.(Source); ok {
		source.Listen(hear)
	}
}

// A Breaker is a port that can send a break.
type Breaker interface {
	SendBreak(length time.Duration) error
}

// SendBreak sends a break. A port that has none sends a zero byte, which is how
// a break is read.
func SendBreak(port io.Writer, length time.Duration) error {
	if breaker, ok := port.(Breaker); ok {
		return breaker.SendBreak(length)
	}
	_, err := port.Write([]byte{0})
	return err
}

// Lines is a port that has the modem lines DTR and RTS.
type Lines interface {
	SetLines(dtr, rts bool) error
}

// ErrNoLines follows the name of a port that lacks them.
var ErrNoLines = errors.New("has no DTR and RTS lines: relays need a real serial port")

// A Queue holds what a layer has decoded until it is read, bytes and signals
// in the order they came. Embedding it makes a port a [Source].
type Queue struct {
	hear  func(Signal)
	items []item
}

// An item is some bytes, or else a signal.
type item struct {
	data   []byte
	signal Signal
}

// Listen implements [Source].
func (q *Queue) Listen(hear func(Signal)) { q.hear = hear }

// Add queues bytes.
func (q *Queue) Add(data ...byte) {
	if len(q.items) == 0 || q.items[len(q.items)-1].signal != "" {
		q.items = append(q.items, item{})
	}
	last := &q.items[len(q.items)-1]
	last.data = append(last.data, data...)
}

// Signal queues a signal.
func (q *Queue) Signal(s Signal) { q.items = append(q.items, item{signal: s}) }

// Take passes on the signals that are due, and copies the bytes that follow them
// to buf. It returns 0 when nothing is left.
func (q *Queue) Take(buf []byte) int {
	for ; len(q.items) > 0; q.items = q.items[1:] {
		next := &q.items[0]
		if len(next.data) > 0 {
			n := copy(buf, next.data)
			next.data = next.data[n:]
			return n
		}
		if next.signal != "" && q.hear != nil {
			q.hear(next.signal)
		}
	}
	return 0
}

// Decode is the Read of a layer whose decode function fills the queue from the
// bytes of the port below. Like that port, it waits until it has bytes or fails.
func (q *Queue) Decode(buf []byte, below io.Reader, decode func(raw []byte) error) (int, error) {
	for {
		if n := q.Take(buf); n > 0 || len(buf) == 0 {
			return n, nil
		}
		n, err := below.Read(buf)
		if n == 0 {
			return 0, err
		}
		if err := decode(buf[:n]); err != nil {
			return q.Take(buf), err
		}
	}
}
