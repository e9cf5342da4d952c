package bus

import (
	"math/bits"
	"time"

	"periph.io/x/conn/v3/physic"
)

// Parity is the rule for a frame's check bit.
type Parity uint8

// The parity rules. The check bit makes the number of ones, in it and the
// data together, even or odd.
const (
	NoParity Parity = iota
	EvenParity
	OddParity
)

// A Frame says how a serial wire lays out a character: a start bit, the data,
// any check bit, and the stop bits.
type Frame struct {
	Rate     physic.Frequency // bits a second
	Data     int              // data bits, at most 32
	Parity   Parity
	Stop     int  // stop bits
	MSBFirst bool // the data's high bit goes first
	IdleLow  bool // the line rests at 0 and the start bit is 1
	// Synchronous frames start only in slots counted from time zero.
	Synchronous bool
}

// Len returns the number of bit times in a frame.
func (f Frame) Len() int {
	n := 1 + f.Data + f.Stop
	if f.Parity != NoParity {
		n++
	}
	return n
}

// Duration returns how long one frame takes, rounded down.
func (f Frame) Duration() time.Duration { return Clock{Rate: f.Rate}.Edge(int64(f.Len())) }

// Check returns the check bit for a value, or 0 if the frame has none.
func (f Frame) Check(value uint32) uint32 {
	odd := uint32(bits.OnesCount32(value) & 1)
	switch f.Parity {
	case EvenParity:
		return odd
	case OddParity:
		return odd ^ 1
	default:
		return 0
	}
}

// Levels returns the level of the line in each of a frame's Len bit times,
// the first in the lowest bit. With ParityError the check bit is wrong, and with
// FramingError the first stop bit.
func (f Frame) Levels(value uint32, status Status) uint64 {
	data := uint64(value)
	if f.MSBFirst {
		data = bits.Reverse64(data) >> (64 - f.Data)
	}
	levels, n := data<<1, 1+f.Data
	if f.Parity != NoParity {
		levels |= uint64(f.Check(value)^uint32(status&ParityError)) << n
		n++
	}
	if f.IdleLow {
		return levels | 1
	}
	stops := uint64(1)<<f.Stop - 1
	if status&FramingError != 0 {
		stops &^= 1
	}
	return levels | stops<<n
}
