package colby

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
)

// A scanner reads source in free format. It is small enough to copy, which is
// how the parser looks ahead.
type scanner struct {
	rest  string
	pos   interp.Pos // of rest
	after interp.Pos // just past the last thing read that was not space
}

// typography undoes what typesetting did to the paper's own listings.
var typography = strings.NewReplacer("§", "$", "–", "-", "—", "--", "…", "...")

func newScanner(l *interp.Lesson) scanner {
	pos := interp.Pos{File: l.File, Line: 1, Col: 1}
	s := scanner{rest: strings.ToUpper(typography.Replace(l.Text)), pos: pos, after: pos}
	s.take(0)
	return s
}

// take reads n bytes, and any space after them.
func (s *scanner) take(n int) string {
	text := s.rest[:n]
	rest := strings.TrimLeftFunc(s.rest[n:], unicode.IsSpace)
	for _, r := range s.rest[:len(s.rest)-len(rest)] {
		s.pos.Col++
		if r == '\n' {
			s.pos.Line, s.pos.Col = s.pos.Line+1, 1
		} else if !unicode.IsSpace(r) {
			s.after = s.pos
		}
	}
	s.rest = rest
	return text
}

// at reports whether one of the characters comes next.
func (s *scanner) at(characters string) bool {
	return s.rest != "" && strings.IndexByte(characters, s.rest[0]) >= 0
}

// accept reads the character if it comes next.
func (s *scanner) accept(character string) bool {
	ok := s.at(character)
	if ok {
		s.take(1)
	}
	return ok
}

// ahead returns the text up to any of the characters, without reading it.
func (s *scanner) ahead(characters string) string {
	if i := strings.IndexAny(s.rest, characters); i >= 0 {
		return s.rest[:i]
	}
	return s.rest
}

// peekName returns the name or number that comes next, or "".
func (s *scanner) peekName() string {
	window := s.rest
	for i, r := range window {
		if i >= longestWord || unicode.IsSpace(r) || strings.ContainsRune("$*=/,()", r) {
			window = window[:i]
			break
		}
	}
	if r, _ := utf8.DecodeRuneInString(window); r == '-' {
		return ""
	}
	return window[:wordLength(window)]
}

// name reads a name or number, which is "" if none comes next.
func (s *scanner) name() reference {
	pos := s.pos
	return reference{s.take(len(s.peekName())), pos}
}

// got describes what comes next, for a message.
func (s *scanner) got() string {
	if s.rest == "" {
		return "the end of the file"
	}
	if name := s.peekName(); name != "" {
		return name
	}
	r, _ := utf8.DecodeRuneInString(s.rest)
	return strconv.QuoteRune(r)
}

// number returns the value of a name that is all digits. One too large for
// anything is read as a billion.
func number(name string) (int, bool) {
	if name == "" || strings.Trim(name, "0123456789") != "" {
		return 0, false
	}
	n, _ := strconv.ParseInt(name, 10, 64) // the largest, if out of range
	return int(min(n, 1e9)), true
}
