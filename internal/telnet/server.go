package telnet

import (
	"encoding/binary"
	"fmt"
	"io"
)

// What a [Server] reads when the client refuses its echo, and when it asks for
// it after all. They are ANSI's own sequences for those two modes.
const (
	LocalEcho = "\x1b[12l"
	HostEcho  = "\x1b[12h"
)

// commandKeys are the keys that a Unix terminal has for Telnet's commands.
var commandKeys = map[byte]byte{cmdBreak: 0x03, cmdInterrupt: 0x03, cmdEraseChar: '\b', cmdEraseLine: 0x15}

// Server speaks Telnet to a caller, and reads as an ANSI terminal's keyboard
// would. It offers to echo and to work a character at a time, and asks for the
// size of the window.
func Server(port io.ReadWriteCloser) *Conn {
	c := newConn(port, []byte{optEcho, optNoGoAhead}, []byte{optNoGoAhead, optWindowSize})
	c.joinsLF = true
	c.request(&c.mine, optEcho, optNoGoAhead)
	c.request(&c.theirs, optWindowSize)
	c.onCommand = func(command byte) {
		if key, ok := commandKeys[command]; ok {
			c.queue.Add(key)
		} else if command == cmdAreYouThere {
			c.replies = append(c.replies, "\r\n[Carrel is here]\r\n"...)
		}
	}
	refused := false
	c.onChange = func(s *side, option byte) {
		if s != &c.mine || option != optEcho {
			return
		}
		if s.states[optEcho] == off {
			c.queue.Add([]byte(LocalEcho)...)
		} else if refused {
			c.queue.Add([]byte(HostEcho)...)
		}
		refused = s.states[optEcho] == off
	}
	c.onSub = func(option byte, value []byte) {
		if option == optWindowSize && len(value) == 4 {
			columns := binary.BigEndian.Uint16(value)
			rows := binary.BigEndian.Uint16(value[2:])
			c.queue.Add(fmt.Appendf(nil, "\x1b[8;%d;%dt", rows, columns)...)
		}
	}
	return c
}
