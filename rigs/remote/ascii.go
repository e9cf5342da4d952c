package remote

import (
	"bytes"
	"fmt"
	"time"
	"unicode"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/telnet"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// lineEnds are the values of host.return.
var lineEnds = map[string]string{"auto": telnet.Negotiated, "crlf": "\r\n", "crnul": "\r\x00", "cr": "\r", "lf": "\n"}

const (
	ctrlC, ctrlBackslash = 0x03, 0x1c
	// secondPush is how soon a break must follow another to mean quit.
	secondPush = time.Second
	// s709 is how that emulator of the 7094 greets a caller. It has no Telnet
	// Break, and loses the key that follows one.
	s709 = "s709 "
)

// An asciiHost is a host that deals in ASCII, as a printing terminal's converter sees it.
type asciiHost struct {
	*call
	echoes   echoMatcher
	echoing  bool // the host prints what is typed
	onEcho   func(echoing bool)
	greeting []byte // its first bytes
	quitBy   time.Duration
}

// callASCII connects a terminal of the given width to an ASCII host.
func (m *Machine) callASCII(st *rigkit.Station, frame bus.Frame, columns int) (*asciiHost, error) {
	near := telnet.Terminal{TakesEcho: m.params.Echo != "local", Columns: columns, Return: lineEnds[m.params.Return]}
	protocol := func(port bridge.Port) bridge.Port { return telnet.Client(port, near) }
	h := &asciiHost{call: m.newCall(st.Number, frame, protocol), echoing: m.params.Echo == "host"}
	h.printout = true
	if h.link != nil && m.params.Echo == "auto" {
		h.link.OnEcho = h.setEchoing
	}
	return h, h.dial()
}

func (h *asciiHost) setEchoing(echoing bool) {
	h.echoing = echoing
	if h.onEcho != nil {
		h.onEcho(echoing)
	}
}

// listen joins the line. Print is given each character, and whether it is the echo of a key.
func (h *asciiHost) listen(st *rigkit.Station, printChar func(c byte, echo bool), idle func()) {
	h.echoes.pass = printChar
	h.join(st, func(c byte) {
		if len(h.greeting) < len(s709) {
			h.greeting = append(h.greeting, c)
		}
		h.echoes.hear(c & 0x7f)
	}, idle)
}

// key sends a character, among them CR for the return key.
func (h *asciiHost) key(c byte) {
	if h.echoing {
		h.echoes.expect(c)
	}
	if c != '\r' || h.m.host.Port == "" || h.m.params.Return == "auto" {
		h.write(c)
		return
	}
	for _, c := range []byte(lineEnds[h.m.params.Return]) { // on a network, Telnet does this
		h.write(c)
	}
}

func (h *asciiHost) write(c byte) {
	if h.m.host.Port != "" {
		c = bridge.Pack(h.frame, uint32(c))
	}
	h.send(c)
}

// attention is the break key. What a host on a network has sent ahead is dropped,
// since on a real line it would not have been sent yet.
func (h *asciiHost) attention(length time.Duration) {
	if h.link != nil && h.full() {
		h.m.Notice("the host has sent more than one break can discard: if the printout goes on, press it again")
	}
	h.unread = nil
	h.echoes.forget()
	now, how := h.m.Bus.Now(), h.m.params.Break
	switch {
	case how == "break", how == "auto" && !bytes.Equal(h.greeting, []byte(s709)):
		h.sendBreak(length)
	case now < h.quitBy:
		h.write(ctrlBackslash)
	default:
		h.quitBy = now + secondPush
		h.write(ctrlC)
	}
	if h.link != nil {
		h.link.HoldInput(false)
	}
}

// noKey returns a function that tells of the first character that the keyboard lacks.
func (m *Machine) noKey() func(rune) {
	told := false
	return func(r rune) {
		if !told && unicode.IsGraphic(r) {
			told = true
			const format = "the %s has no key for %c, so it was left out, as others that it lacks will be"
			m.Notice(fmt.Sprintf(format, m.Terminal, r))
		}
	}
}

// A margin notes on a teleprinter's paper which marks are the host's echo, so that
// --no-echo can leave them out. The terminal itself cannot tell.
type margin struct {
	down   *bus.Serial
	echoes []bool // for each code on its way
}

func newMargin(down *bus.Serial, roll *paper.Roll) *margin {
	g := &margin{down: down}
	printer := down.OnReceive
	down.OnReceive = func(value uint32, status bus.Status) {
		if len(g.echoes) > 0 {
			roll.SetSystem(g.echoes[0])
			g.echoes = g.echoes[1:]
		}
		printer(value, status)
		roll.SetSystem(false)
	}
	return g
}

func (g *margin) send(code uint32, echo bool) {
	if !g.down.Busy() { // a fault may have lost a code
		g.echoes = nil
	}
	g.echoes = append(g.echoes, echo)
	g.down.Send(code)
}
