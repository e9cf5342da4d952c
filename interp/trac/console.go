package trac

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
)

const firstMeta = '\''

// A console is the reactive typewriter. It reads the lesson first, as it
// would a paper tape, and then the keyboard.
type console struct {
	port    interp.Console
	meta    rune
	tape    string
	at      int // how much of the tape has been read
	from    int // where on the tape the last string began, or -1 if it was typed
	places  locator
	midLine bool // the carriage is not at the margin
}

func newConsole(port interp.Console, l *interp.Lesson) console {
	// The last line end is the editor's, not the author's.
	tape := strings.TrimSuffix(l.Text, "\n")
	return console{port: port, meta: firstMeta, tape: tape, from: -1, places: locator{lesson: l}}
}

// read returns the next string, line or character.
func (c *console) read(end interp.Ending) (string, error) {
	rest := c.tape[c.at:]
	if end == interp.Char && rest != "" {
		_, n := utf8.DecodeRuneInString(rest)
		c.at += n
		return rest[:n], nil
	}
	ending := "\n"
	if end == interp.Meta {
		ending, c.from = string(c.meta), c.at+leadingSpace(rest)
	}
	text, after, found := strings.Cut(rest, ending)
	c.at = len(c.tape) - len(after)
	if leadingSpace(text) == len(text) && !found {
		text = ""
	}
	if found || text != "" && end == interp.Line {
		return text, nil
	}
	if text == "" && end == interp.Meta {
		c.from = -1
	}
	typed, err := c.port.Read(interp.Input{End: end, Meta: c.meta, Raw: true})
	c.midLine = end == interp.Meta && c.meta != '\n' || end == interp.Char && typed != "\n"
	return text + typed, err
}

func leadingSpace(s string) int { return len(s) - len(strings.TrimLeft(s, " \t\n")) }

// source names the origin of the string that was read last.
func (c *console) source() string {
	if c.from < 0 {
		return "keyboard"
	}
	pos := c.places.pos(c.from)
	return fmt.Sprintf("%s:%d:%d", pos.File, pos.Line, pos.Col)
}

func (c *console) print(text string) error {
	if text == "" {
		return nil
	}
	c.midLine = !strings.HasSuffix(text, "\n")
	return c.port.Print(text)
}

// startLine prints text from the margin.
func (c *console) startLine(text string) error {
	if c.midLine {
		text = "\n" + text
	}
	return c.print(text)
}

func (c *console) printLine(text string) error { return c.startLine(text + "\n") }

func (p *processor) readString() error {
	text, err := p.console.read(interp.Meta)
	if err != nil {
		return err
	}
	return p.Return(text)
}

func (p *processor) readCharacter() error {
	text, err := p.console.read(interp.Char)
	if err != nil {
		return err
	}
	return p.Return(text)
}

func (p *processor) changeMeta() error {
	if r, n := utf8.DecodeRune(p.Arg(1)); n > 0 {
		p.console.meta = r
	}
	return nil
}

func (p *processor) printString() error { return p.console.print(p.Text(1)) }

// A locator turns byte offsets in a lesson into places. Offsets that come in
// order cost one pass over the text between them all.
type locator struct {
	lesson        *interp.Lesson
	at, line, col int // counted from 0
}

func (l *locator) pos(offset int) interp.Pos {
	if offset < l.at {
		*l = locator{lesson: l.lesson}
	}
	for _, r := range l.lesson.Text[l.at:offset] {
		l.col++
		if r == '\n' {
			l.line, l.col = l.line+1, 0
		}
	}
	l.at = offset
	return interp.Pos{File: l.lesson.File, Line: l.line + 1, Col: l.col + 1}
}
