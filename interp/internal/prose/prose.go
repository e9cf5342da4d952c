// Package prose handles the words of a conversation: it folds them for matching,
// lays them out for a console, and quotes them in explanations.
package prose

import (
	"strings"
	"unicode/utf8"
)

// Wrap breaks the lines of text at spaces so that none is wider than columns.
// A longer word stands alone, unbroken. With 0 columns it changes nothing.
func Wrap(text string, columns int) string {
	if columns <= 0 || len(text) <= columns {
		return text
	}
	var b strings.Builder
	for line := range strings.Lines(text) {
		body, width := strings.TrimSuffix(line, "\n"), -1
		for word := range strings.SplitSeq(body, " ") {
			n := utf8.RuneCountInString(word)
			switch {
			case width < 0:
				width = 0
			case width+1+n <= columns || width == 0:
				b.WriteByte(' ')
				width++
			case n > 0:
				b.WriteByte('\n')
				width = 0
			}
			b.WriteString(word)
			width += n
		}
		b.WriteString(line[len(body):])
	}
	return b.String()
}
