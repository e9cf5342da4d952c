package remote

import (
	"bytes"
	"unicode"
)

// mostExpected bounds the keys whose echo is awaited from a host that sends none.
const mostExpected = 4096

// An echoMatcher finds the echo of our keys in a host's output. A host that has
// agreed to echo may still leave a password out, or print something else first.
type echoMatcher struct {
	pass func(c byte, echo bool)

	expected []byte
	// held matches the start of a line that was finished before any of it came back.
	// It may yet prove to be a reply that begins with the same letters.
	held    []byte
	matched bool   // some of the present line has been passed as an echo
	tail    string // what may complete the last echo, as LF does that of CR
}

func (e *echoMatcher) expect(key byte) {
	if len(e.expected) < mostExpected {
		e.expected = append(e.expected, key)
	}
}

// forget gives up on the keys that have not been echoed.
func (e *echoMatcher) forget() {
	e.release(false)
	e.expected = nil
	e.matched = false
}

func (e *echoMatcher) release(echo bool) {
	for _, c := range e.held {
		e.pass(c, echo)
	}
	e.held = nil
}

func (e *echoMatcher) hear(c byte) {
	tail := e.tail
	e.tail = ""
	lineEnd := bytes.IndexByte(e.expected, '\r')
	switch {
	case tail != "" && c == tail[0]:
		e.tail = tail[1:]
		if len(e.held) > 0 {
			e.held = append(e.held, c)
		} else {
			e.pass(c, true)
		}
	case len(e.expected) == 0:
		e.pass(c, false)
	case (c == '\r' || c == '\n') && lineEnd >= 0:
		e.release(lineEnd == 0)
		e.expected = e.expected[lineEnd+1:]
		e.matched = false
		e.tail = map[byte]string{'\r': "\n", '\n': "\r"}[c]
		e.pass(c, true)
	case c == '\b' && (e.expected[0] == '\b' || e.expected[0] == rubout):
		e.tail = " \b"
		e.match(c, lineEnd)
	case unicode.ToUpper(rune(c)) == unicode.ToUpper(rune(e.expected[0])):
		e.match(c, lineEnd)
	case c < ' ' && len(e.held) == 0: // such as a bell, or fill
		e.pass(c, false)
	default:
		e.forget()
		e.pass(c, false)
	}
}

func (e *echoMatcher) match(c byte, lineEnd int) {
	e.expected = e.expected[1:]
	if lineEnd >= 0 && !e.matched {
		e.held = append(e.held, c)
		return
	}
	e.matched = true
	e.pass(c, true)
}
