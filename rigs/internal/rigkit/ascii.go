package rigkit

import (
	"strings"
	"unicode"

	"github.com/carrel/carrel/internal/textfile"
)

// OnlyASCII is the remark on a terminal that has all of ASCII and no more.
const OnlyASCII = "It has only ASCII; --rig bare has every character."

// Typeable leaves out each character that the keyboard lacks and would spell
// with a reserved key: on CTSS a « typed as " would erase a letter.
func (s *Station) Typeable(text string) string {
	if s.Reserved == nil {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII || !strings.ContainsAny(textfile.ASCII(string(r)), s.Reserved()) {
			return r
		}
		s.NoKey(r, "The nearest key has another meaning here.")
		return -1
	}, text)
}

// TypedInASCII is the [Station.OnKeys] of such a terminal.
func (s *Station) TypedInASCII(text string) {
	for _, r := range textfile.ASCII(text) {
		if r > unicode.MaxASCII {
			s.NoKey(r, OnlyASCII)
		}
	}
}
