package bridge

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"sync"
	"time"
)

// Telnet's commands (RFC 854) and the options that we know (RFC 857, 858, 860, 1073).
const (
	cmdSE, cmdBreak, cmdInterrupt        = 240, 243, 244
	cmdAreYouThere, cmdEraseChar, cmdSB  = 246, 247, 250
	cmdWill, cmdWont, cmdDo, cmdDont     = 251, 252, 253, 254
	iac                                  = 255
	optEcho, optNoGoAhead, optTimingMark = 1, 3, 6
	optWindowSize                        = 31
)

// What a [TelnetServer] reads when the client refuses its echo, and when it asks
// for it after all. They are ANSI's own sequences for those two modes.
const (
	LocalEcho = "\x1b[12l"
	HostEcho  = "\x1b[12h"
)

// TelnetServer speaks Telnet to a client, for [Options.Wrap]. It offers to echo,
// and to work a character at a time. A return is read as CR alone, Break and
// Interrupt Process as Ctrl-C, Erase Character as a backspace, and the size of
// the window as xterm would report it: ESC [ 8 ; rows ; columns t.
func TelnetServer(port Port) Port {
	t := &telnet{Port: port, server: true, greeting: []byte{iac, cmdWill, optEcho, iac, cmdWill, optNoGoAhead, iac, cmdDo, optWindowSize}}
	t.mine[optEcho], t.mine[optNoGoAhead], t.theirs[optWindowSize] = offered, offered, offered
	return t
}

// TelnetClient speaks Telnet to a host, for [Options.Wrap]. It asks for nothing,
// so that a host which knows no Telnet sees none, and it refuses the host's
// echo, since a typewriter prints for itself.
func TelnetClient(port Port) Port { return &telnet{Port: port} }

// An optionState is one side of one option, as in RFC 1143. We never withdraw
// an option, so there is no state for that.
type optionState uint8

const (
	off optionState = iota
	offered
	on
)

type telnet struct {
	Port
	server bool

	// The reader's.
	mine, theirs [optWindowSize + 1]optionState
	command      byte   // iac, or a verb that awaits its option; 0 in data
	inSub        bool   // within a subnegotiation
	sub          []byte // the start of it
	unread       []byte
	afterCR      bool

	mu       sync.Mutex // for writing
	greeting []byte
	owesNUL  bool // a CR was the last byte written
}

func (t *telnet) Read(buf []byte) (int, error) {
	var reply []byte
	if t.server {
		if err := t.send(nil); err != nil {
			return 0, err
		}
	}
	if len(t.unread) == 0 {
		n, err := t.Port.Read(buf)
		if n == 0 {
			return 0, err
		}
		for _, c := range buf[:n] {
			t.unread, reply = t.parse(c, t.unread, reply)
		}
	}
	n := copy(buf, t.unread)
	t.unread = t.unread[n:]
	if reply != nil {
		return n, t.send(reply)
	}
	return n, nil
}

// parse takes one byte, and appends to what is read and what is answered.
func (t *telnet) parse(c byte, data, reply []byte) (_, _ []byte) {
	command := t.command
	t.command = 0
	switch {
	case command != 0 && command != iac:
		echoed := t.mine[optEcho] != off
		reply = t.negotiate(command, c, reply)
		if echoed != (t.mine[optEcho] != off) {
			data = append(data, map[bool]string{true: LocalEcho, false: HostEcho}[echoed]...)
		}
	case command == 0 && c == iac:
		t.command = iac
	case (command == 0 || c == iac) && t.inSub:
		if len(t.sub) < 6 {
			t.sub = append(t.sub, c)
		}
	case command == 0 || c == iac:
		ending := t.afterCR && (c == 0 || c == '\n' && t.server)
		t.afterCR = c == '\r'
		if !ending {
			data = append(data, c)
		}
	case c == cmdSB || c == cmdSE:
		if s := t.sub; c == cmdSE && t.server && len(s) == 5 && s[0] == optWindowSize {
			data = fmt.Appendf(data, "\x1b[8;%d;%dt", binary.BigEndian.Uint16(s[3:]), binary.BigEndian.Uint16(s[1:]))
		}
		t.inSub, t.sub = c == cmdSB, t.sub[:0]
	case c >= cmdWill:
		t.command = c
	case !t.server:
	case c == cmdBreak || c == cmdInterrupt:
		data = append(data, 3)
	case c == cmdEraseChar:
		data = append(data, '\b')
	case c == cmdAreYouThere:
		reply = append(reply, "\r\n[Carrel is here]\r\n"...)
	}
	return data, reply
}

// negotiate answers a request for a change, and never an acknowledgement, so
// that two ends cannot loop.
func (t *telnet) negotiate(verb, option byte, reply []byte) []byte {
	states, yes, no := &t.theirs, byte(cmdDo), byte(cmdDont)
	agree := option == optNoGoAhead || option == optWindowSize && t.server
	if verb == cmdDo || verb == cmdDont {
		states, yes, no = &t.mine, cmdWill, cmdWont
		agree = option == optNoGoAhead || option == optEcho && t.server
	}
	switch enable := verb == cmdDo || verb == cmdWill; {
	case verb == cmdDo && option == optTimingMark: // a client discards output until it hears this
		return append(reply, iac, yes, option)
	case !agree && enable:
		return append(reply, iac, no, option)
	case !agree:
	case enable:
		if states[option] == off {
			reply = append(reply, iac, yes, option)
		}
		states[option] = on
	default:
		if states[option] == on {
			reply = append(reply, iac, no, option)
		}
		states[option] = off
	}
	return reply
}

// Write doubles each IAC, and follows a CR that no LF follows with NUL.
func (t *telnet) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	out := bytes.Clone(t.greeting)
	for _, c := range data {
		if t.owesNUL && c != '\n' && c != 0 {
			out = append(out, 0)
		}
		out, t.owesNUL = append(out, c), c == '\r'
		if c == iac {
			out = append(out, iac)
		}
	}
	t.greeting = nil
	if _, err := t.Port.Write(out); err != nil {
		return 0, err
	}
	return len(data), nil
}

// send writes commands, after the greeting if that is still due.
func (t *telnet) send(commands []byte) error {
	if commands == nil && !t.mu.TryLock() {
		return nil // the writer is at work, and greets for us
	} else if commands != nil {
		t.mu.Lock()
	}
	defer t.mu.Unlock()
	out := append(t.greeting, commands...)
	t.greeting = nil
	if len(out) == 0 {
		return nil
	}
	_, err := t.Port.Write(out)
	return err
}

func (t *telnet) sendBreak(time.Duration) error { return t.send([]byte{iac, cmdBreak}) }
