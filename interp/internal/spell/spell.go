// Package spell suggests the name that an author probably meant.
package spell

import "iter"

// Hint returns "; did you mean NAME?" for the nearest name, or "" if none is near.
func Hint(word string, names iter.Seq[string]) string {
	if name, ok := Nearest(word, names); ok {
		return "; did you mean " + name + "?"
	}
	return ""
}

const (
	longest   = 40   // characters in a word worth a guess
	mostNames = 2000 // names worth a search: a generated lesson gets no hints
)

// Nearest returns the name fewest edits from word, if one is within an edit
// for every three letters. The order of the names does not matter.
func Nearest(word string, names iter.Seq[string]) (string, bool) {
	w := []rune(word)
	best, least, seen := "", max(1, len(w)/3)+1, 0
	for name := range names {
		seen++
		if seen > mostNames || len(w) > longest {
			return "", false
		}
		n := []rune(name)
		if name == word || max(len(n)-len(w), len(w)-len(n)) > least {
			continue
		}
		if d := Distance(w, n); d < least || d == least && name < best {
			best, least = name, d
		}
	}
	return best, best != ""
}

// Distance counts insertions, deletions, substitutions and swaps of neighbours.
func Distance(a, b []rune) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range above {
		above[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := 1
			if a[i] == b[j] {
				change = 0
			}
			row[j+1] = min(above[j]+change, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, above, row = above, row, before
	}
	return above[len(b)]
}
