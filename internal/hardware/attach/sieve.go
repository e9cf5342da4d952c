package attach

import (
	"errors"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/sideband"
	"github.com/carrel/carrel/internal/telnet"
)

// A symbol is a byte from a port, or the port's own report of a break.
type symbol int

const reportedBreak symbol = 0x100

// sieveOptions are the options that sift reads.
var sieveOptions = []string{"loop", "break"}

// habits say what a real terminal's line may carry besides its keys.
type habits struct {
	frame    bus.Frame
	loop     string       // auto, true or false
	looped   *atomic.Bool // a loop was found, and will be there on the next connection too
	breaks   string       // auto, port or zero
	tape     bool         // a rubout may be a tape's
	ownCode  bool         // its bytes are no ASCII, and it sends no fill
	sevenBit bool         // its eighth bit means nothing
}

// sift has the kind's link take out of the input all that is not a key.
func (k *Kind) sift(spec bridge.Spec, h habits) error {
	var loopErr, breakErr error
	h.frame = k.Link.Frame
	h.loop, loopErr = spec.Choice("loop", "auto", "true", "false")
	h.breaks, breakErr = spec.Choice("break", "auto", "port", "zero")
	h.looped = new(atomic.Bool)
	server, dialled := strings.CutPrefix(spec.Path, "tcp:")
	if !dialled {
		server = ""
	}
	k.Link.Wrap = func(port bridge.Port) bridge.Port {
		if conn, ok := port.(net.Conn); ok {
			port = telnet.Guard(conn, server)
		}
		return newSieve(port, h)
	}
	return errors.Join(loopErr, breakErr)
}

// A sieve is a port that is read as keys alone, with a zero byte for each break.
// What a byte is depends on when it came by the wall clock, so this is settled
// before it enters the bus, and a recording holds the outcome.
type sieve struct {
	bridge.Port
	queue    sideband.Queue
	arrivals chan arrival
	start    sync.Once
	closed   chan struct{}
	close    func() error
	err      error

	mu   sync.Mutex // the filters hear of writing too
	loop loopFilter
	fill fillFilter
}

// An arrival is the result of one read of the port below.
type arrival struct {
	data   []byte
	signal sideband.Signal
	err    error
}

func newSieve(port bridge.Port, h habits) *sieve {
	s := &sieve{Port: port, arrivals: make(chan arrival, 1), closed: make(chan struct{})}
	s.close = sync.OnceValue(func() error {
		close(s.closed)
		return port.Close()
	})
	s.fill = newFillFilter(h, &s.queue)
	s.loop = newLoopFilter(h, &s.queue, s.fill.hear)
	return s
}

// Listen implements [sideband.Source].
func (s *sieve) Listen(hear func(sideband.Signal)) { s.queue.Listen(hear) }

func (s *sieve) Close() error { return s.close() }

func (s *sieve) Write(data []byte) (int, error) {
	s.note(data...)
	return s.Port.Write(data)
}

// SendBreak implements [sideband.Breaker].
func (s *sieve) SendBreak(length time.Duration) error {
	s.note(0)
	return sideband.SendBreak(s.Port, length)
}

// note tells the filters of bytes that are about to be sent.
func (s *sieve) note(data ...byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for _, c := range data {
		s.loop.send(c, now)
		s.fill.send(c, now)
	}
}

// readBelow has a goroutine of its own, so that Read can stop waiting when a
// filter has held a byte for long enough.
func (s *sieve) readBelow() {
	pass := func(a arrival) bool {
		select {
		case s.arrivals <- a:
			return a.err == nil
		case <-s.closed:
			return false
		}
	}
	sideband.Listen(s.Port, func(signal sideband.Signal) { pass(arrival{signal: signal}) })
	for more := true; more; {
		buf := make([]byte, 256)
		n, err := s.Port.Read(buf)
		more = pass(arrival{data: buf[:n], err: err})
	}
}

func (s *sieve) Read(buf []byte) (int, error) {
	s.start.Do(func() { go s.readBelow() })
	for {
		if n := s.queue.Take(buf); n > 0 {
			return n, nil
		} else if s.err != nil {
			return 0, s.err
		}
		select {
		case a := <-s.arrivals:
			s.take(a)
		case <-s.alarm():
			s.take(arrival{})
		case <-s.closed:
			return 0, net.ErrClosed
		}
	}
}

// alarm returns a channel that is ready when a filter's patience ends, or nil.
func (s *sieve) alarm() <-chan time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	deadline, waiting := s.loop.deadline()
	if !waiting {
		deadline, waiting = s.fill.deadline()
	}
	if !waiting {
		return nil
	}
	return time.After(time.Until(deadline))
}

func (s *sieve) take(a arrival) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	s.expire(now)
	for _, c := range a.data {
		s.loop.hear(symbol(c), now)
	}
	if a.signal == sideband.Break {
		s.loop.hear(reportedBreak, now)
	} else if a.signal != "" {
		s.queue.Signal(a.signal)
	}
	s.err = a.err
	if s.err != nil { // nothing more will come to explain what is held
		s.expire(now.Add(time.Hour))
	}
}

func (s *sieve) expire(now time.Time) {
	s.loop.expire(now)
	if _, holding := s.loop.deadline(); !holding {
		s.fill.expire(now)
	}
}
