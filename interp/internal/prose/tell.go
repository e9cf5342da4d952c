package prose

import (
	"fmt"
	"strings"
)

// longestQuote is how many characters of a text an explanation shows.
const longestQuote = 200

// Clip shortens a text that is too long to show in an explanation.
func Clip(text string) string {
	if short := fmt.Sprintf("%.*s", longestQuote, text); short != text {
		return short + "..."
	}
	return text
}

// Quote returns a text as an explanation shows it.
func Quote(text string) string { return `"` + Clip(strings.TrimSpace(text)) + `"` }

// Pieces tells how a pattern cut up a sentence, as in: 1 is empty, 2 is "MY DOG".
func Pieces(pieces []string) string {
	told := make([]string, len(pieces))
	for i, piece := range pieces {
		told[i] = fmt.Sprintf("%d is %s", i+1, Quote(piece))
		if piece == "" {
			told[i] = fmt.Sprintf("%d is empty", i+1)
		}
	}
	return strings.Join(told, ", ")
}

// Rank names a keyword with its rank.
func Rank(keyword string, rank int) string { return fmt.Sprintf("%s (rank %d)", keyword, rank) }
