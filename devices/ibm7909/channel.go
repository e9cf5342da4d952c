// Package ibm7909 models the IBM 7909 data channel, as CTSS programs it for the
// 7750: it writes the messages it is given, and reads one whenever the adapter
// raises attention.
package ibm7909

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

// Params are the channel's timings.
type Params struct {
	Word     time.Duration `param:"word" basis:"estimated" max:"1s" doc:"time to move a word" source:"no figure was found; that of the 1301 disk on the same kind of channel"`
	Signal   time.Duration `param:"signal" basis:"estimated" max:"1s" doc:"length of an attention" source:"a few memory cycles"`
	Commands int           `param:"commands" basis:"estimated" max:"10000" doc:"command words fetched for each message" source:"a control, a copy, a trap and a wait"`
}

// DefaultParams returns the timings of channel E.
func DefaultParams() Params {
	return Params{Word: 66700 * time.Nanosecond, Signal: 10 * time.Microsecond, Commands: 4}
}

// A Cable joins a channel to its adapter.
type Cable struct {
	Write, Read *bus.Channel // as the processor sees them
	// Attention is strobed, for Signal, by an adapter that has something. The
	// channel's program answers every attention with a read.
	Attention *bus.Contact
	Signal    time.Duration
}

// Memory is the core that a channel shares with its processor.
type Memory interface {
	Steal(cycles int)
}

// A Channel is one 7909.
type Channel struct {
	Cable
	// OnRead is the trap that follows a read. It must not keep the slice.
	// A message with a parity error causes none.
	OnRead func(words []uint64)

	params Params
	memory Memory
}

// New returns a channel, with a cable whose wires' names begin with name.
func New(b *bus.Bus, name string, p Params, memory Memory) *Channel {
	c := &Channel{params: p, memory: memory, Cable: Cable{
		Write: b.NewChannel(name+".write", 36, p.Word), Read: b.NewChannel(name+".read", 36, p.Word),
		Attention: b.NewContact(name+".attention", 0), Signal: p.Signal,
	}}
	c.Write.Decode, c.Read.Decode = octal, octal
	c.Read.OnReceive = func(words []uint64, status bus.Status) {
		memory.Steal(len(words) + p.Commands)
		if status == 0 && c.OnRead != nil {
			c.OnRead(words)
		}
	}
	return c
}

// Send writes a message to the adapter.
func (c *Channel) Send(words ...uint64) {
	c.memory.Steal(len(words) + c.params.Commands)
	c.Write.Send(words...)
}

func octal(word uint64) string { return fmt.Sprintf("%012o", word) }
