package access

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"strings"
)

// ErrUnknown refuses a sign-on. It does not say which of the two was wrong, so
// that a stranger learns no names.
var ErrUnknown = errors.New("that name and code are not on the roster")

// codeSymbols are on every terminal, and none looks like another. With no
// vowels, a code is never a word.
const codeSymbols = "CFHKMNPRTWX34679"

// NewCode returns a code for a student: one of some 16 million.
func NewCode() string {
	code := make([]byte, 6)
	rand.Read(code)
	for i, b := range code {
		code[i] = codeSymbols[int(b)%len(codeSymbols)]
	}
	return string(code)
}

// SameCode reports whether a code has been typed rightly, in any case and with any spacing.
func SameCode(typed, code string) bool {
	plain := func(s string) []byte { return []byte(strings.ToUpper(strings.Join(strings.Fields(s), ""))) }
	return len(plain(code)) > 0 && subtle.ConstantTimeCompare(plain(typed), plain(code)) == 1
}
