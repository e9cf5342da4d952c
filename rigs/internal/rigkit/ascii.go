package rigkit

import (
	"unicode"

	"github.com/carrel/carrel/internal/textfile"
)

// OnlyASCII is the remark on a terminal that has all of ASCII and no more.
const OnlyASCII = "It has only ASCII; --rig bare has every character."

// TypedInASCII is the [Station.OnKeys] of such a terminal.
func (s *Station) TypedInASCII(text string) {
	for _, r := range textfile.ASCII(text) {
		if r > unicode.MaxASCII {
			s.NoKey(r, OnlyASCII)
		}
	}
}
