package telnet

import (
	"io"
	"net"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

// Guard is for a connection whose bytes should be a device's own. If it opens with
// Telnet they are not: a note says so, and none is let through. The server is the
// address that was called, or empty if the far end called us.
func Guard(conn net.Conn, server string) io.ReadWriteCloser {
	advice := "the caller speaks Telnet, so all that it sends is ignored: have it call in raw mode"
	if server != "" {
		advice = server + " speaks Telnet, so all that it sends is ignored: use rfc2217:" + server +
			", or put it in raw mode"
	}
	return &rawConn{Conn: conn, advice: advice}
}

type rawConn struct {
	net.Conn
	sideband.Queue
	advice  string
	first   []byte
	decided bool
	telnet  bool
}

// telnetPatience is how long a first byte of FF waits for the one that tells what it is.
const telnetPatience = 250 * time.Millisecond

func (c *rawConn) Read(buf []byte) (int, error) {
	n, err := c.Decode(buf, c.Conn, c.decode)
	if !c.decided && len(c.first) > 0 && err != nil { // the FF came alone
		if err := c.decide(); err != nil {
			return 0, err
		}
		return c.Read(buf)
	}
	return n, err
}

func (c *rawConn) decode(raw []byte) error {
	switch {
	case c.telnet:
	case c.decided:
		c.Add(raw...)
	default:
		c.first = append(c.first, raw...)
		if string(c.first) == "\xff" {
			return c.SetReadDeadline(time.Now().Add(telnetPatience))
		}
		return c.decide()
	}
	return nil
}

func (c *rawConn) decide() error {
	c.decided = true
	c.telnet = Opens(c.first)
	if c.telnet {
		c.Signal(sideband.Note(c.advice))
	} else {
		c.Add(c.first...)
	}
	return c.SetReadDeadline(time.Time{})
}
