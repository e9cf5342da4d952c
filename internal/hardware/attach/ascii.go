package attach

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/internal/textfile"
)

// A style is what an ASCII terminal can do.
type style struct {
	glass     bool // a character replaces the one under it, and a screenful is lost with the power
	escapes   bool // it obeys ANSI sequences
	utf8      bool
	capitals  bool // it has no lower case, and no backspace
	localEcho bool // it prints what is typed for itself
	localFeed bool // and its return key starts a new line
	columns   int  // 0 if it folds long lines itself
	rows      int
	fill      int // NULs that give its carriage time to return
}

var (
	glassStyle  = style{glass: true, columns: 80, rows: 24}
	ansiStyle   = style{glass: true, escapes: true, columns: 80, rows: 24}
	modernStyle = style{glass: true, escapes: true, utf8: true, rows: 24}
)

func teletypeStyle(columns int, capitals bool) style {
	return style{capitals: capitals, columns: columns, rows: 24, fill: 2}
}

func (s style) with(spec bridge.Spec) (style, error) {
	var errs [5]error
	var echo, charset string
	echo, errs[0] = spec.Choice("echo", "host", "local")
	charset, errs[1] = spec.Choice("charset", "ascii", "utf-8")
	s.columns, errs[2] = spec.Int("columns", s.columns, 1000)
	s.rows, errs[3] = spec.Int("rows", s.rows, 1000)
	s.fill, errs[4] = spec.Int("fill", s.fill, 100)
	s.localEcho, s.rows = echo == "local", max(s.rows, 1)
	if spec.Options["charset"] != "" {
		s.utf8 = charset == "utf-8"
	}
	return s, errors.Join(errs[:]...)
}

func asciiKind(base style, line bridge.Options, model string, names ...string) Kind {
	bind := func(station Station, link *bridge.Link, spec bridge.Spec) (Binding, error) {
		s, err := base.with(spec)
		if err != nil {
			return nil, err
		}
		t := &ascii{style: s, link: link, frame: link.Frame(), keyboard: keyboard{station: station}}
		var b Binding
		if p, ok := station.Terminal.(devices.Printer); ok {
			b = follow(station, link, p.Paper(), &asciiPrinter{ascii: t}, t)
		} else if screen, ok := station.Terminal.(devices.Screen); ok && s.escapes {
			b = newMirror(station, screen, t)
		} else {
			return nil, fmt.Errorf("the %s is a screen, which needs the kind ansi", station.Terminal.Model())
		}
		link.OnReceive = t.receive
		return b, nil
	}
	return Kind{Names: names, Model: model, Link: line, Options: []string{"echo", "charset", "columns", "rows", "fill"}, Bind: bind}
}

// An ascii is a real ASCII terminal.
type ascii struct {
	style
	keyboard
	link  *bridge.Link
	frame bus.Frame

	redraw  func()
	enter   func() // strikes the return key
	pending []byte // of a character or an escape sequence
	afterCR bool
}

func (t *ascii) write(text []byte) {
	for i, c := range text {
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
		return '?'
	case t.capitals && r >= '`' && r <= '~':
		return rune("'ABCDEFGHIJKLMNOPQRSTUVWXYZ(!)-"[r-'`'])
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
	longestSequence = 16
)

// receive takes bytes one at a time, since that is how a serial line gives them.
// For the same reason Esc alone cannot be a key.
func (t *ascii) receive(data string) {
	for _, c := range []byte(data) {
		value, sound := bridge.Unpack(t.frame, c)
		c = byte(value)
		if !t.utf8 {
			sound = sound && (c < 0x80 || !t.glass) // a Teletype's eighth bit means nothing
			c &= 0x7f
			t.judge(sound, bridge.Describe(t.frame))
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
		t.enter()
	case r == '\b' || r == 0x7f:
		t.strike('\b')
	case r == 3 || r == 0 && !afterCR: // Ctrl-C, or a break as a port reads it
		t.attention()
	case r == '\f' && t.glass:
		t.redraw()
	case key == bridge.LocalEcho || key == bridge.HostEcho:
		t.localEcho, t.localFeed = key == bridge.LocalEcho, key == bridge.LocalEcho
	case namedKeys[key] != "":
		t.press(strings.Fields(namedKeys[key])...)
	case r == '\t' || !unicode.IsControl(r) && r != utf8.RuneError:
		t.strike(r)
	default: // perhaps a report of the window's size, as xterm and the Telnet bridge give it
		if n, _ := fmt.Sscanf(key, "\x1b[8;%d;%dt", &rows, &columns); n == 2 && rows > 0 && columns > 0 {
			t.resize(min(rows, 1000), min(columns, 1000))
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
