package attach

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/textfile"
)

// An ascii is a real terminal that deals in characters.
type ascii struct {
	*style
	keyboard
	link  *bridge.Link
	frame bus.Frame

	redraw  func()
	enter   func() // strikes the return key
	pending []byte // of a character or an escape sequence
	afterCR bool
	typed   int // characters on this line, for the key that erases it
	watch   parityWatch

	toldOfStandIn bool
}

func bindASCII(station Station, link *bridge.Link, s *style) (Binding, error) {
	t := &ascii{style: s, link: link, frame: link.Frame(), keyboard: keyboard{station: station}}
	var b Binding
	if p, ok := station.Terminal.(devices.Printer); ok {
		b = t.follow(p.Paper())
	} else if screen, ok := station.Terminal.(devices.Screen); ok && s.escapes {
		b = newMirror(station, screen, t)
	} else {
		return nil, fmt.Errorf("the %s is a screen, which needs the kind ansi", station.Terminal.Model())
	}
	link.OnReceive = t.receive
	link.OnEcho = func(farEnd bool) { t.localEcho = farEnd }
	return b, nil
}

// follow binds the terminal to a model that prints.
func (t *ascii) follow(roll *paper.Roll) Binding {
	p := &asciiPrinter{ascii: t}
	f := newFollower(t.station, t.link, roll, p, t.paced)
	if t.station.Handover {
		p.clear()
	}
	t.use(f)
	if t.glass {
		f.rows = func() int { return t.rows }
	}
	if t.reader {
		f.feeder.control = func(c byte) { t.write([]byte{c}) }
	}
	t.enter = func() { t.strike('\n') }
	t.redraw = func() {
		if t.link.Queued() == 0 {
			f.reprint(0)
		}
	}
	return f
}

func (t *ascii) write(text []byte) {
	if t.fiveBit {
		t.link.Write(t.toBaudot(text)...)
		return
	}
	for i, c := range text {
		if !t.utf8 {
			c = withEighthBit(c, t.parity)
		}
		text[i] = bridge.Pack(t.frame, uint32(c))
	}
	t.link.Write(text...)
}

// glyph returns the one character that the terminal shows for r. It is never a
// control, so no lesson or student can send an escape sequence.
func (t *ascii) glyph(r rune) rune {
	if r > unicode.MaxASCII && !t.utf8 {
		spelled, ok := map[rune]rune{'¢': '\\', '¬': '^', '↑': '^', '←': '_', '⇐': '<', '⪢': '>'}[r]
		if !ok {
			spelled, _ = utf8.DecodeRuneInString(textfile.ASCII(string(r)))
		}
		r = spelled
		if r > unicode.MaxASCII {
			r = '?'
		}
	}
	switch {
	case !unicode.IsGraphic(r):
		r = '?'
	case t.capitals && r >= '`' && r <= '~':
		r = rune("'ABCDEFGHIJKLMNOPQRSTUVWXYZ(!)-"[r-'`'])
	}
	if t.fiveBit {
		return t.fiveBitGlyph(r)
	}
	return r
}

// namedKeys gives the model's keys for each control and escape sequence. The
// first that the model has is struck.
var namedKeys = map[string]string{
	"\x1c": "QUIT STOP1 ATTN BREAK", "\x12": "RUN", "\x10": "COPY", // Ctrl-\, Ctrl-R, Ctrl-P
	"\x01": "ANS", "\x02": "BACK", "\x04": "DATA", "\x05": "EDIT", "\x14": "TERM", "\x15": "CLEAR ERASE1",
	"\x1bOP": "HELP", "\x1bOQ": "RUN LAB", "\x1bOR": "COPY", "\x1bOS": "CLEAR DATA", // F1 to F4, a VT100's PF keys
	"\x1b[11~": "HELP", "\x1b[12~": "RUN LAB", "\x1b[13~": "COPY", "\x1b[14~": "CLEAR DATA",
	"\x1b[C": "RIGHT", "\x1b[D": "LEFT", "\x1bOC": "RIGHT", "\x1bOD": "LEFT",
	"\x1b[H": "HOME", "\x1bOH": "HOME", "\x1b[1~": "HOME", "\x1b[2~": "INSERT", "\x1b[3~": "DELETE",
}

const (
	esc             = 0x1b
	eraseLine       = 0x15 // Ctrl-U
	longestSequence = 16
)

// receive takes bytes one at a time, since that is how a serial line gives them.
// For the same reason Esc alone cannot be a key.
func (t *ascii) receive(data string) {
	for _, c := range []byte(data) {
		if t.fiveBit {
			t.receiveBaudot(c)
			continue
		}
		if !t.utf8 {
			t.judge(t.watch.sound(c), t.frame)
		}
		if c == 0x80 && !t.utf8 { // fill, which must not become the zero of a break
			continue
		}
		if !t.utf8 || t.isMarkedControl(c) {
			c &= 0x7f
		}
		if len(t.pending) > 0 && !t.continues(c) {
			t.pending = t.pending[:0]
		}
		t.pending = append(t.pending, c)
		if t.complete() {
			t.key(string(t.pending))
			t.pending = t.pending[:0]
		}
	}
}

// isMarkedControl reports whether c can only be a control with its eighth bit
// set, since it continues no character of UTF-8.
func (t *ascii) isMarkedControl(c byte) bool {
	return c == 0x80|rubout || c > 0x80 && c < 0x80|' ' && (len(t.pending) == 0 || t.pending[0] == esc)
}

// continues reports whether c can be the next byte of what is pending.
func (t *ascii) continues(c byte) bool {
	switch {
	case t.pending[0] != esc:
		return !utf8.RuneStart(c)
	case len(t.pending) == 1:
		return c == '[' || c == 'O'
	}
	return ' ' <= c && c <= '~'
}

func (t *ascii) complete() bool {
	n := len(t.pending)
	if t.pending[0] == esc && t.glass {
		return n > 2 && t.pending[n-1] >= '@' || n == longestSequence
	}
	return utf8.FullRune(t.pending)
}

func (t *ascii) key(key string) {
	r, _ := utf8.DecodeRuneInString(key)
	afterCR := t.afterCR
	t.afterCR = r == '\r'
	var rows, columns int
	switch {
	case r == '\r' || r == '\n' && !afterCR:
		t.typed = 0
		t.enter()
	case r == '\b' || r == rubout:
		t.typed = max(t.typed-1, 0)
		t.strike('\b')
	case r == eraseLine && !t.has("CLEAR", "ERASE1"):
		for ; t.typed > 0; t.typed-- {
			t.strike('\b')
		}
	case r == 0 && (t.telnet || afterCR && t.station.FirstRelease): // fill that no sieve has taken out
	case r == 3 || r == 0: // Ctrl-C, or a break
		t.typed = 0
		t.attention()
	case r == '\f' && t.glass:
		t.redraw()
	case key == bridge.LocalEcho || key == bridge.HostEcho:
		t.localEcho, t.localFeed = key == bridge.LocalEcho, key == bridge.LocalEcho
	case namedKeys[key] != "":
		t.press(strings.Fields(namedKeys[key])...)
	case r == '\t' || !unicode.IsControl(r) && r != utf8.RuneError:
		t.typed++
		t.strike(r)
	default: // perhaps a report of the window's size, as xterm and the Telnet bridge give it
		if n, _ := fmt.Sscanf(key, "\x1b[8;%d;%dt", &rows, &columns); n == 2 && rows >= 0 && columns >= 0 {
			t.resize(min(cmp.Or(rows, t.rows), 1000), min(cmp.Or(columns, t.columns), 1000)) // 0 is "not known"
		}
	}
}

func (t *ascii) resize(rows, columns int) {
	if _, paper := t.station.Terminal.(devices.Printer); paper {
		t.rows = rows
	} else if rows != t.rows || columns != t.columns {
		t.rows, t.columns = rows, columns
		t.redraw()
	}
}
