package rigkit

import (
	"fmt"
	"strings"
	"unicode"
)

// Advise gives the person at the keyboard a hint, unless they have had one of
// that format in this sitting.
func (s *Station) Advise(format string, args ...any) {
	if s.Hint == nil || s.advised[format] {
		return
	}
	if s.advised == nil {
		s.advised = map[string]bool{}
	}
	s.advised[format] = true
	s.Hint(fmt.Sprintf(format, args...))
}

// Warn gives a hint however often it has been given. It is for a loss that
// changes what was meant, as when 2^3 is read as 23.
func (s *Station) Warn(format string, args ...any) {
	if s.Hint != nil {
		s.Hint(fmt.Sprintf(format, args...))
	}
}

// explainQQ tells a visitor what a lesson means by the QQ in its text, if there is one.
func (s *Station) explainQQ(text string) {
	if s.Visitor && strings.Contains(text, "QQ") {
		s.Advise("QQ stands for a question mark, which the 7094's six-bit code did not have.")
	}
}

const leftOut = "The %s has no key for %c, so it was left out. %s"

// NoKey tells of the first character that could not be typed. The remark
// covers the others. It does so once an input, since a loss such as that of √
// or ² changes what was meant.
func (s *Station) NoKey(r rune, remark string) {
	if unicode.IsGraphic(r) {
		s.Advise(leftOut, s.Terminal.Model(), r, remark)
	}
}

// NoType is NoKey for a character that the lesson printed.
func (s *Station) NoType(r rune, remark string) {
	if unicode.IsGraphic(r) {
		s.Advise("The lesson printed %c, which the %s cannot show. %s", r, s.Terminal.Model(), remark)
	}
}
