package telnet

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

// A PortClient is a serial port on a device server.
type PortClient struct {
	*Conn
	want    Mode
	got     Mode // as far as the server has answered
	refused bool

	mu        sync.Mutex
	resumed   sync.Cond
	suspended bool // the server has asked us to send nothing
	closed    bool
}

// OpenPort sets a device server's port to a mode, and DTR and RTS both on or both
// off, and waits for the server to confirm it. The error follows the server's name.
func OpenPort(conn net.Conn, mode Mode, linesOn bool, patience time.Duration) (*PortClient, error) {
	c := &PortClient{Conn: newComConn(conn, nil, []byte{optEcho}), want: mode}
	c.resumed.L = &c.mu
	c.request(&c.mine, optComPort)
	c.onSub = c.hear
	c.onCommand = func(command byte) {
		if command == cmdBreak {
			c.queue.Signal(sideband.Break)
		}
	}
	c.onChange = func(s *side, option byte) {
		if s != &c.mine || option != optComPort {
			return
		}
		c.refused = s.states[option] == off
		if !c.refused {
			c.configure(linesOn)
		}
	}
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return nil, err
	}
	if err := c.handshake(); err != nil {
		return nil, err
	}
	return c, conn.SetDeadline(time.Time{})
}

func (c *PortClient) configure(linesOn bool) {
	for command := byte(comBaud); command <= comStopSize; command++ {
		c.replies = appendCom(c.replies, command, c.want.encode(command)...)
	}
	c.replies = appendCom(c.replies, comControl, noFlow) // XON and XOFF are for the link to see
	c.replies = appendCom(c.replies, comControl, choose(linesOn, dtrOn, dtrOff))
	c.replies = appendCom(c.replies, comControl, choose(linesOn, rtsOn, rtsOff))
	c.replies = appendCom(c.replies, comLineStateMask, breakDetected)
}

// handshake reads until the server has answered every setting. Data that comes
// meanwhile waits in the queue.
func (c *PortClient) handshake() error {
	const mostData = 64 << 10
	buf := make([]byte, 256)
	err := c.send(nil)
	for total := 0; err == nil && total < mostData && !c.refused && !c.answered(); {
		var n int
		n, err = c.port.Read(buf)
		total += n
		for _, b := range buf[:n] {
			c.parse(b)
		}
		err = errors.Join(err, c.sendReplies())
	}
	switch {
	case c.answered():
		return c.compare()
	case errors.Is(err, io.EOF):
		return errors.New("hung up: is its port in use, or unable to take that rate and format?")
	case c.refused:
		return errors.New("speaks Telnet but refuses RFC 2217: turn that on, " +
			"or put it in raw mode and use tcp:HOST:PORT")
	case err != nil && !errors.Is(err, os.ErrDeadlineExceeded):
		return fmt.Errorf("was lost: %w", err)
	}
	return errors.New("does not answer in RFC 2217: if it passes bytes as they are, use tcp:HOST:PORT")
}

func (c *PortClient) answered() bool {
	return min(c.got.Baud, c.got.Data, c.got.Parity, c.got.Stop) > 0
}

// compare fails if the server has kept a setting of its own that would garble the line.
func (c *PortClient) compare() error {
	for command := byte(comBaud); command <= comStopSize; command++ {
		want, got := *c.want.field(command), *c.got.field(command)
		nearly := command == comBaud && max(want-got, got-want) <= want/40
		longerStop := command == comStopSize && got != 1
		if want != got && !nearly && !longerStop {
			return fmt.Errorf("would not set its %s to %d, and has %d", settings[command], want, got)
		}
	}
	return nil
}

func (c *PortClient) hear(option byte, value []byte) {
	if option != optComPort || len(value) == 0 {
		return
	}
	command, n := value[0]-fromServer, number(value[1:])
	if field := c.got.field(command); field != nil {
		*field = n
	}
	switch command {
	case comLineState:
		// A server need not say that a break has ended, so each report is one.
		if n&breakDetected != 0 {
			c.queue.Signal(sideband.Break)
		}
	case comSuspend, comResume:
		c.change(func() { c.suspended = command == comSuspend })
	}
}

func (c *PortClient) change(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
	c.resumed.Broadcast()
}

// Write waits while the server's buffer is full.
func (c *PortClient) Write(data []byte) (int, error) {
	c.mu.Lock()
	for c.suspended && !c.closed {
		c.resumed.Wait()
	}
	c.mu.Unlock()
	return c.Conn.Write(data)
}

// Close ends a Read or Write that is waiting.
func (c *PortClient) Close() error {
	c.change(func() { c.closed = true })
	return c.Conn.Close()
}

// SendBreak holds the server's line at space for that long.
func (c *PortClient) SendBreak(length time.Duration) error {
	if err := c.send(appendCom(nil, comControl, breakOn)); err != nil {
		return err
	}
	time.Sleep(length)
	return c.send(appendCom(nil, comControl, breakOff))
}

// SetLines sets DTR and RTS. A line that goes off does so first, so that two
// relays are never closed together.
func (c *PortClient) SetLines(dtr, rts bool) error {
	first, second := choose(dtr, dtrOn, dtrOff), choose(rts, rtsOn, rtsOff)
	if dtr {
		first, second = second, first
	}
	return c.send(appendCom(appendCom(nil, comControl, first), comControl, second))
}
