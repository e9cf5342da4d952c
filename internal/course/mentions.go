package course

import (
	"strings"
	"unicode"
)

// Mentions are the words of some texts, in which the names of files can be looked for.
type Mentions map[string]bool

func words(text string) []string {
	gap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToLower(text), gap)
}

// Add takes in the words of a text.
func (m Mentions) Add(text string) {
	for _, word := range words(text) {
		m[word] = true
	}
}

// Has reports whether the texts have every word of a file's name, up to its first dot.
func (m Mentions) Has(file string) bool {
	stem, _, _ := strings.Cut(file, ".")
	parts := words(stem)
	for _, word := range parts {
		if !m[word] {
			return false
		}
	}
	return len(parts) > 0
}
