// Package reach finds the parts of a keyword script that can never do their
// work: a pattern that an earlier one hides, and links that go round for ever.
// It reports only what is certain.
package reach

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/internal/match"
)

// A Slot is one item of a pattern, as far as a check can know it.
// The zero value takes any one word.
type Slot struct {
	Stretch bool     // it takes any number of words
	Words   []string // it takes one of these
	Test    string   // it takes one word that passes the test of this name
}

// mostSlots is the longest pattern that is worth comparing with others.
const mostSlots = 40

// Count returns the slots of an item that takes exactly n words. For more than
// any pattern worth comparing has, it returns only enough to say so.
func Count(n int) []Slot { return make([]Slot, min(n, mostSlots+1)) }

// includes reports whether s, which takes one word, takes all that other does.
func (s *Slot) includes(other *Slot) bool {
	switch {
	case other.Stretch:
		return false
	case s.Test != "":
		return s.Test == other.Test
	case s.Words == nil:
		return true
	}
	missing := func(w string) bool { return !slices.Contains(s.Words, w) }
	return other.Words != nil && !slices.ContainsFunc(other.Words, missing)
}

// Covers reports whether every sentence that fits later also fits earlier.
func Covers(earlier, later []Slot) bool {
	if len(earlier) > mostSlots || len(later) > mostSlots {
		return false
	}
	// The later pattern is matched as if it were a sentence.
	pattern := make([]match.Item[*Slot], len(earlier))
	for i := range earlier {
		pattern[i] = match.One(earlier[i].includes)
		if earlier[i].Stretch {
			pattern[i] = match.Any[*Slot]()
		}
	}
	sentence := make([]*Slot, len(later))
	for i := range later {
		sentence[i] = &later[i]
	}
	return new(match.Matcher[*Slot]).Match(pattern, sentence)
}

// mostCompared bounds the work on a generated script, which may give one
// keyword thousands of rules.
const mostCompared = 100

// HiddenBy returns the index of the first of the earlier patterns that covers
// a pattern, or -1.
func HiddenBy(earlier [][]Slot, pattern []Slot) int {
	earlier = earlier[:min(len(earlier), mostCompared)]
	return slices.IndexFunc(earlier, func(e []Slot) bool { return Covers(e, pattern) })
}

// mostVisited is the largest tangle of links that Circle follows.
const mostVisited = 200

// Circle returns a circle of links that is never left once start is reached,
// with its first member again at its end. It returns nil if there is a way out.
// next gives the places that a place leads to, or none if it has a way out.
func Circle[K comparable](start K, next func(K) []K) []K {
	first := map[K]K{} // of the places that each leads to
	for queue := []K{start}; len(queue) > 0; queue = queue[1:] {
		place := queue[0]
		if _, seen := first[place]; seen {
			continue
		}
		targets := next(place)
		if len(targets) == 0 || len(first) == mostVisited {
			return nil
		}
		first[place] = targets[0]
		queue = append(queue, targets...)
	}
	var path []K
	for place := start; ; place = first[place] {
		if i := slices.Index(path, place); i >= 0 {
			return append(path[i:], place)
		}
		path = append(path, place)
	}
}

// Route spells a circle, as in "A to B to A".
func Route[K any](circle []K, name func(K) string) string {
	names := make([]string, len(circle))
	for i, place := range circle {
		names[i] = name(place)
	}
	return strings.Join(names, " to ")
}
