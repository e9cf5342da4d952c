// Package telnet is Carrel's one implementation of Telnet.
//
// A [Conn] does what every end does: it separates commands from data (RFC 854)
// and negotiates options without looping (RFC 1143). What it agrees to, and what
// it makes of each command, is the business of its role: [Server] for a caller's
// keyboard, [Client] for a terminal on a host, and [PortClient] and [PortServer]
// for a serial port on a network (RFC 2217).
package telnet

import (
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

// The commands of RFC 854.
const (
	firstCommand   = 236 // those below cmdSE are from later RFCs
	cmdSE          = 240
	cmdBreak       = 243
	cmdInterrupt   = 244
	cmdAreYouThere = 246
	cmdEraseChar   = 247
	cmdEraseLine   = 248
	cmdSB          = 250
	cmdWill        = 251
	cmdWont        = 252
	cmdDo          = 253
	cmdDont        = 254
	iac            = 255
)

// The options that some role knows.
const (
	optBinary     = 0  // RFC 856
	optEcho       = 1  // RFC 857
	optNoGoAhead  = 3  // RFC 858
	optTimingMark = 6  // RFC 860
	optWindowSize = 31 // RFC 1073
	optComPort    = 44 // RFC 2217
)

// longestSub bounds a subnegotiation, so that one whose end is lost cannot
// swallow the rest of the connection.
const longestSub = 1024

// Opens reports whether the first bytes of a connection are Telnet's negotiation.
func Opens(first []byte) bool {
	return len(first) >= 2 && first[0] == iac && cmdSB <= first[1] && first[1] <= cmdDont
}

// An optionState is one side of one option. We never withdraw an option, so
// there is no state for that.
type optionState uint8

const (
	off optionState = iota
	requested
	on
)

// A side is the options that one end performs.
type side struct {
	states  [256]optionState
	allowed []byte
	yes, no byte // how we answer for this side
}

// A Conn is a port that speaks Telnet on another. One goroutine may read it
// while others write.
type Conn struct {
	queue sideband.Queue
	port  io.ReadWriteCloser

	// The role. The functions are called by the reader, and may be nil.
	rawLines  bool // a CR is a byte like any other
	joinsLF   bool // CR LF is read as CR alone, as CR NUL is
	onCommand func(command byte)
	onChange  func(s *side, option byte)
	onSub     func(option byte, value []byte)

	// The reader's.
	mine, theirs side
	command      byte // iac, or a verb that awaits its option; 0 in data
	inSub        bool
	sub          []byte
	afterCR      bool
	replies      []byte // not yet sent

	writing  turn
	greeting []byte // the requests that open the connection, until they are sent
	owesNUL  bool   // a CR was the last byte written

	binary atomic.Bool // we send in binary
}

func newConn(port io.ReadWriteCloser, mine, theirs []byte) *Conn {
	return &Conn{
		port:    port,
		mine:    side{allowed: mine, yes: cmdWill, no: cmdWont},
		theirs:  side{allowed: theirs, yes: cmdDo, no: cmdDont},
		writing: make(turn, 1),
	}
}

// A turn is a lock that is held while a port blocks. It is no sync.Mutex, since
// the time of a simulation under synctest stands still for whoever waits on one.
type turn chan struct{}

func (t turn) Lock()   { t <- struct{}{} }
func (t turn) Unlock() { <-t }

func (t turn) TryLock() bool {
	select {
	case t <- struct{}{}:
		return true
	default:
		return false
	}
}

// request asks for options as the connection opens.
func (c *Conn) request(s *side, options ...byte) {
	for _, option := range options {
		s.states[option] = requested
		c.greeting = append(c.greeting, iac, s.yes, option)
	}
}

// Listen implements [sideband.Source].
func (c *Conn) Listen(hear func(sideband.Signal)) { c.queue.Listen(hear) }

// Close closes the port below.
func (c *Conn) Close() error { return c.port.Close() }

// Read returns data, and answers the commands among it.
func (c *Conn) Read(buf []byte) (int, error) {
	if c.writing.TryLock() { // or else a writer is at work, and greets for us
		err := c.writeLocked(nil)
		c.writing.Unlock()
		if err != nil {
			return 0, err
		}
	}
	return c.queue.Decode(buf, c.port, func(raw []byte) error {
		for _, b := range raw {
			c.parse(b)
		}
		// A host that says its last and hangs up cannot be answered, but must be
		// read to the end. So a failure is left for the next read to find.
		_ = c.sendReplies()
		return nil
	})
}

func (c *Conn) sendReplies() error {
	replies := c.replies
	c.replies = nil
	if len(replies) == 0 {
		return nil
	}
	return c.send(replies)
}

func (c *Conn) parse(b byte) {
	command := c.command
	c.command = 0
	switch {
	case command != 0 && command != iac:
		c.negotiate(command, b)
	case command == 0 && b == iac:
		c.command = iac
	case command == 0 || b == iac:
		c.data(b)
	case b < firstCommand: // a Synch whose Data Mark the system took out of the stream
		c.data(b)
	default:
		c.obey(b)
	}
}

func (c *Conn) data(b byte) {
	if c.inSub {
		c.sub = append(c.sub, b)
		c.inSub = len(c.sub) < longestSub
		return
	}
	endsLine := c.afterCR && (b == 0 || b == '\n' && c.joinsLF)
	c.afterCR = b == '\r' && !c.rawLines && c.theirs.states[optBinary] != on
	if !endsLine {
		c.queue.Add(b)
	}
}

// obey acts on a command. Any command ends a subnegotiation.
func (c *Conn) obey(command byte) {
	finished := c.inSub && command == cmdSE && len(c.sub) > 0
	if finished && c.onSub != nil {
		c.onSub(c.sub[0], c.sub[1:])
	}
	c.inSub = command == cmdSB
	c.sub = c.sub[:0]
	switch {
	case command >= cmdWill:
		c.command = command
	case c.onCommand != nil:
		c.onCommand(command)
	}
}

// negotiate answers a request for a change, and never an acknowledgement, so
// that two ends cannot loop.
func (c *Conn) negotiate(verb, option byte) {
	s := &c.theirs
	if verb == cmdDo || verb == cmdDont {
		s = &c.mine
	}
	enable := verb == cmdDo || verb == cmdWill
	was := s.states[option]
	switch {
	case verb == cmdDo && option == optTimingMark: // a client discards output until it hears this
		c.replies = append(c.replies, iac, s.yes, option)
	case enable && !slices.Contains(s.allowed, option):
		c.replies = append(c.replies, iac, s.no, option)
	case enable:
		if was == off {
			c.replies = append(c.replies, iac, s.yes, option)
		}
		s.states[option] = on
	default:
		if was == on {
			c.replies = append(c.replies, iac, s.no, option)
		}
		s.states[option] = off
	}
	c.binary.Store(c.mine.states[optBinary] == on)
	if s.states[option] != was && c.onChange != nil {
		c.onChange(s, option)
	}
}

// appendSub appends a subnegotiation.
func appendSub(out []byte, option byte, value ...byte) []byte {
	out = append(out, iac, cmdSB, option)
	for _, b := range value {
		out = appendData(out, b)
	}
	return append(out, iac, cmdSE)
}

func appendData(out []byte, b byte) []byte {
	if b == iac {
		out = append(out, iac)
	}
	return append(out, b)
}

// Write doubles each IAC, and follows a CR that no LF follows with NUL.
func (c *Conn) Write(data []byte) (int, error) {
	raw := c.rawLines || c.binary.Load()
	c.writing.Lock()
	defer c.writing.Unlock()
	var out []byte
	for _, b := range data {
		if c.owesNUL && b != '\n' && b != 0 {
			out = append(out, 0)
		}
		out = appendData(out, b)
		c.owesNUL = b == '\r' && !raw
	}
	if err := c.writeLocked(out); err != nil {
		return 0, err
	}
	return len(data), nil
}

// SendBreak sends the command Break, which has no length.
func (c *Conn) SendBreak(time.Duration) error { return c.send([]byte{iac, cmdBreak}) }

func (c *Conn) send(commands []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.writeLocked(commands)
}

// writeLocked writes bytes as they are, after the greeting if that is still due.
func (c *Conn) writeLocked(out []byte) error {
	out = append(c.greeting, out...)
	c.greeting = nil
	if len(out) == 0 {
		return nil
	}
	_, err := c.port.Write(out)
	return err
}
