package telnet

import (
	"bytes"
	"io"
	"sync/atomic"

	"github.com/carrel/carrel/internal/sideband"
)

// A Terminal describes the near end to a [Client].
type Terminal struct {
	// TakesEcho lets the host echo. The signals FarEcho and NoFarEcho say when it does.
	TakesEcho bool
	// Columns and Rows are told to a host that asks. Zero means not known, and
	// if both are zero the question is refused.
	Columns, Rows int
	// Raw says that CR and NUL are codes of the terminal's own, and no line ends.
	Raw bool
	// Return, if set, is the line end that is sent for each CR written. With
	// [Negotiated] it depends on the options.
	Return string
}

// Negotiated is a [Terminal.Return] that does as Debian's telnet does: CR LF
// until the host suppresses go-ahead, and CR NUL from then on. In binary they
// are LF and CR alone.
const Negotiated = "negotiated"

// A HostConn is a terminal's connection to a host.
type HostConn struct {
	*Conn
	lineEnd     string
	byCharacter atomic.Bool
}

// Client speaks Telnet to a host. It asks for nothing, so that a host which
// knows no Telnet sees none.
func Client(port io.ReadWriteCloser, t Terminal) *HostConn {
	mine, theirs := []byte{optNoGoAhead}, []byte{optNoGoAhead}
	if t.TakesEcho {
		theirs = append(theirs, optEcho)
	}
	if t.Raw || t.Return != "" {
		mine = append(mine, optBinary)
		theirs = append(theirs, optBinary)
	}
	if t.Columns > 0 || t.Rows > 0 {
		mine = append(mine, optWindowSize)
	}
	c := &HostConn{Conn: newConn(port, mine, theirs), lineEnd: t.Return}
	c.rawLines = t.Raw
	c.onChange = func(s *side, option byte) {
		enabled := s.states[option] == on
		switch {
		case s == &c.theirs && option == optEcho && enabled:
			c.queue.Signal(sideband.FarEcho)
		case s == &c.theirs && option == optEcho:
			c.queue.Signal(sideband.NoFarEcho)
		case s == &c.theirs && option == optNoGoAhead:
			c.byCharacter.Store(enabled)
		case option == optWindowSize && enabled:
			size := []byte{byte(t.Columns >> 8), byte(t.Columns), byte(t.Rows >> 8), byte(t.Rows)}
			c.replies = appendSub(c.replies, optWindowSize, size...)
		}
	}
	return c
}

// Write sends data, with the terminal's line end for each CR.
func (c *HostConn) Write(data []byte) (int, error) {
	if c.lineEnd == "" {
		return c.Conn.Write(data)
	}
	var out []byte
	for _, b := range data {
		out = appendData(out, b)
	}
	if err := c.send(bytes.ReplaceAll(out, []byte("\r"), []byte(c.currentLineEnd()))); err != nil {
		return 0, err
	}
	return len(data), nil
}

func (c *HostConn) currentLineEnd() string {
	switch {
	case c.lineEnd != Negotiated:
		return c.lineEnd
	case c.binary.Load() && c.byCharacter.Load():
		return "\r"
	case c.binary.Load():
		return "\n"
	case c.byCharacter.Load():
		return "\r\x00"
	}
	return "\r\n"
}
