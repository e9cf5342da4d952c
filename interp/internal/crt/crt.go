// Package crt lays out the CRT statements of GLURP and MINORCA, which were
// written for the Sanders 720, on whatever console there is.
//
// The 720's format characters were multipunched. Here they are spelled \H
// (home), \C (clear), \R (return), \T (tab), \V (vertical tab), \B (blink) and
// \E (end of blink).
package crt

import (
	"bytes"
	"errors"
	"iter"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/carrel/carrel/internal/slidecmd"
	"github.com/carrel/carrel/interp"
)

// Capacity is the number of characters of text that the screen holds.
const Capacity = 768

// A Screen is one student's console.
type Screen struct {
	env    *interp.Env
	block  bool // the console is a Sanders
	width  int
	column int
	out    []byte
	slides []int // to be shown by the port, on a console that is not a Sanders

	// For Hold: a Sanders's text since it was erased, and where the last display began.
	shown       []byte
	start, from int // in shown, and as a column
}

// New returns the screen of an environment.
func New(env *interp.Env) *Screen {
	s := &Screen{env: env}
	s.width, _ = env.Console.Size()
	if c, ok := env.Console.(interp.BlockConsole); ok {
		s.block = c.BlockMode()
	}
	return s
}

// Show erases the screen and displays text.
func (s *Screen) Show(text string) error { return s.Append(interp.Clear + text) }

// Add displays text from the next free line.
func (s *Screen) Add(text string) error {
	if s.column > 0 || text == "" {
		text = "\n" + text
	}
	return s.Append(text)
}

// Continue displays text after what is there, leaving one blank.
func (s *Screen) Continue(text string) error {
	if s.column > 0 {
		text = " " + text
	}
	return s.Append(text)
}

// Append displays text from the very next place. Lines are broken at blanks.
func (s *Screen) Append(text string) error {
	s.out, s.slides = s.out[:0], s.slides[:0]
	s.from = s.column
	s.lay(text, true)
	s.remember()
	if err := s.env.Console.Print(string(s.out)); err != nil {
		return err
	}
	for _, slide := range s.slides {
		// The caption is all that a station without that slide can offer.
		if err := s.env.Projector.Show(slide); errors.Is(err, interp.ErrInterrupt) {
			return err
		}
	}
	return nil
}

func (s *Screen) remember() {
	if !s.block {
		return
	}
	erased := bytes.LastIndex(s.out, []byte(interp.Clear))
	if erased >= 0 || len(s.shown) > Capacity {
		s.shown, s.from = s.shown[:0], 0
	}
	s.start = len(s.shown)
	s.shown = append(s.shown, s.out[erased+1:]...)
}

// Hold gives the last display a time, after which a Sanders takes it away.
// Further displays wait for that.
func (s *Screen) Hold(d time.Duration) error {
	c, ok := s.env.Console.(interp.TimedConsole)
	if err := s.Finish(); err != nil || !ok {
		return err
	}
	if s.block {
		s.shown, s.column = s.shown[:s.start], s.from
	}
	return c.Hold(d, interp.Clear+string(s.shown))
}

// Read waits for the student's response. So that it can be displayed and never
// taken for a command, a backslash in it becomes a slash and a tab a blank.
func (s *Screen) Read() (string, error) {
	if err := s.Finish(); err != nil {
		return "", err
	}
	response, err := s.env.Console.Read(interp.Input{End: interp.Line})
	return harmless.Replace(response), err
}

var harmless = strings.NewReplacer(`\`, "/", "\t", " ")

// Finish ends the line on a console where what comes next would share it.
func (s *Screen) Finish() error {
	if s.block || s.column == 0 {
		return nil
	}
	return s.Append("\n")
}

func (s *Screen) lay(text string, commands bool) {
	blanks := 0 // held back, since a line may break there
	for p := range pieces(text, commands) {
		if p.text == " " {
			blanks++
			continue
		}
		width := 0
		if p.kind == word {
			width = utf8.RuneCountInString(p.text)
		}
		if s.width > 0 && blanks > 0 && s.column > 0 && width > 0 && s.column+blanks+width > s.width {
			s.control("\n")
			blanks = 0
		}
		s.space(blanks)
		blanks = 0
		switch p.kind {
		case word:
			s.word(p.text)
		case control:
			s.control(p.text)
		case slide:
			s.slide(p)
		}
	}
	s.space(blanks)
}

// space writes blanks as far as the line has room.
func (s *Screen) space(n int) {
	if s.width > 0 {
		n = min(n, s.width-s.column)
	}
	s.word(strings.Repeat(" ", n))
}

func (s *Screen) word(text string) {
	for _, r := range text {
		if s.width > 0 && s.column == s.width {
			s.control("\n")
		}
		s.out = utf8.AppendRune(s.out, r)
		s.column++
	}
}

func (s *Screen) control(c string) {
	switch {
	case c == "\t":
		s.space(4)
		return
	case c == "\v" && !s.block:
		c = "\n\n\n\n"
	case c == interp.Home && !s.block:
		c = "\n"
	}
	if c != interp.Red && c != interp.Black {
		s.column = 0
	}
	s.out = append(s.out, c...)
}

func (s *Screen) slide(p piece) {
	caption := p.command.Caption
	switch {
	case !s.block:
		if p.command.First != 0 || len(s.slides) == 0 {
			s.slides = append(s.slides[:0], p.command.First)
		}
		s.lay(caption, false)
	case caption == "":
		s.out = append(s.out, p.text...)
	default:
		s.out = append(s.out, p.text[:len(p.text)-len(caption)-1]...)
		s.lay(caption, false)
		s.out = append(s.out, p.text[len(p.text)-1])
	}
}

// A piece is a blank, a word, a format character or a slide command.
type piece struct {
	kind    kind
	text    string
	command slidecmd.Command
}

type kind uint8

const (
	word kind = iota
	control
	slide
)

const controls = interp.Home + interp.Clear + "\n\t\v" + interp.Red + interp.Black

// escape returns the format character that text starts by spelling, or "".
func escape(text string) string {
	if len(text) < 2 || text[0] != '\\' {
		return ""
	}
	i := strings.IndexByte("hcrtvbe", text[1]|0x20)
	if i < 0 || text[1] < 'A' {
		return ""
	}
	return controls[i : i+1]
}

func pieces(text string, commands bool) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for text != "" {
			p, n := next(text, commands)
			if !yield(p) {
				return
			}
			text = text[n:]
		}
	}
}

func next(text string, commands bool) (p piece, n int) {
	if c := escape(text); c != "" {
		return piece{kind: control, text: c}, 2
	}
	if commands && slidecmd.Begins(text) {
		if c, n, err := slidecmd.Parse(text); err == nil {
			return piece{slide, text[:n], c}, n
		}
	}
	switch {
	case text[0] == ' ':
		return piece{text: " "}, 1
	case strings.IndexByte(controls, text[0]) >= 0:
		return piece{kind: control, text: text[:1]}, 1
	}
	n = 1 + strings.IndexAny(text[1:], ` \`+controls)
	if n == 0 {
		n = len(text)
	}
	return piece{text: text[:n]}, n
}

// Length returns how much of the [Capacity] text takes. Returns take none.
func Length(text string) int {
	n := 0
	for p := range pieces(text, true) {
		switch p.text {
		case interp.Clear:
			n = 0
		case "\t":
			n += 4
		case "\n":
		default:
			n += utf8.RuneCountInString(p.text)
		}
	}
	return n
}

// Check returns the first backslash in text that starts neither a format
// character nor a slide command, as a byte offset and what is wrong with it.
func Check(text string) (offset int, err error) {
	for offset < len(text) {
		p, n := next(text[offset:], true)
		if p.kind == word && p.text[0] == '\\' {
			if slidecmd.Begins(p.text) {
				_, _, err = slidecmd.Parse(text[offset:])
				return offset, err
			}
			return offset, errors.New(`a backslash starts a slide command or one of \H \C \R \T \V \B \E`)
		}
		offset += n
	}
	return 0, nil
}
