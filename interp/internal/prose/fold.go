package prose

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/internal/textfile"
)

// Fold returns a word in capitals as it would arrive from a keyboard that has
// no accents: CRÊPE becomes CREPE, and STRAßE becomes STRASSE. A language
// compares words so, and a script then means the same on every rig.
// Letters of other alphabets are kept.
func Fold(capitals string) string {
	if textfile.IsASCII(capitals) {
		return capitals
	}
	folded := strings.Map(func(r rune) rune {
		if r == '¿' || r == '¡' || r == '·' || r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) {
			return -1 // the typist leaves it out
		}
		return unicode.ToUpper(r)
	}, textfile.ASCII(capitals))
	if folded == "" {
		return capitals
	}
	return folded
}
