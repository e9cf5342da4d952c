package uart

import (
	"time"

	"github.com/carrel/carrel/bus"
)

// A sampler is a receiver that is out of step with its sender. As a UART does,
// it waits for the line to fall, and then looks at it in the middle of each of
// its own bit times, up to the first stop bit.
type sampler struct {
	bus     *bus.Bus
	format  *Format
	deliver func(value uint32, status bus.Status)

	spaces  []span // when the line is at 0, in order
	timer   *bus.Timer
	start   time.Duration // of the character being received
	current Format        // the format that it began in
	free    time.Duration // a fall before this cannot begin the next character
}

type span struct{ from, to time.Duration }

func newSampler(b *bus.Bus, f *Format, deliver func(uint32, bus.Status)) *sampler {
	s := &sampler{bus: b, format: f, deliver: deliver}
	s.timer = b.NewTimer(s.decide)
	return s
}

// character tells the sampler of one that starts now or later.
func (s *sampler) character(start time.Duration, sender Format, levels uint64) {
	for i := range int64(sender.stopBit() + 1) {
		if levels>>i&1 == 0 {
			s.space(start+sender.after(2*i), start+sender.after(2*i+2))
		}
	}
}

// space tells the sampler of a time for which the line will be at 0.
func (s *sampler) space(from, to time.Duration) {
	if last := len(s.spaces) - 1; last >= 0 && s.spaces[last].to >= from {
		s.spaces[last].to = max(to, s.spaces[last].to)
	} else {
		s.spaces = append(s.spaces, span{from, to})
	}
	if !s.timer.Pending() {
		s.hunt()
	}
}

// hunt looks for the next start bit.
func (s *sampler) hunt() {
	for len(s.spaces) > 0 && s.spaces[0].to < s.free {
		s.spaces = s.spaces[1:]
	}
	for _, space := range s.spaces {
		if space.from >= s.free {
			s.start, s.current = space.from, *s.format
			s.timer.At(s.middle(s.current.stopBit()))
			return
		}
	}
}

func (s *sampler) middle(bit int) time.Duration { return s.start + s.current.after(int64(2*bit+1)) }

func (s *sampler) level(at time.Duration) uint64 {
	for _, space := range s.spaces {
		if space.from <= at && at < space.to {
			return 0
		}
	}
	return 1
}

func (s *sampler) decide() {
	if s.level(s.middle(0)) == 1 { // too short for a start bit
		s.free = max(s.middle(0), s.start+1)
		s.hunt()
		return
	}
	var levels uint64
	for i := range s.current.stopBit() + 1 {
		levels |= s.level(s.middle(i)) << i
	}
	value, status := s.current.read(levels)
	s.free = max(s.bus.Now(), s.start+1)
	s.hunt()
	s.deliver(value, status)
}
