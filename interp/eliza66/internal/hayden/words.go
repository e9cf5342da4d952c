package hayden

import (
	"strings"
	"unicode"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A word is a word of the student's or the script's.
type word struct {
	shown  string // as a reply repeats it
	folded string // in capitals and without accents, as it is compared
}

// Hayden's program takes some marks for blanks, and others for the end of a
// sentence. Those outside ASCII are added here.
const (
	blanks = "@#$%^&*()_-+=~`{[}]|:;<>\\\"«»¿¡–—"
	stops  = ".,?!…"
)

func isBlank(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(blanks, r) }
func isStop(r rune) bool  { return strings.ContainsRune(stops, r) }

func fold(text string) string { return prose.Fold(strings.ToUpper(text)) }

// split returns the words of a text.
func split(text string) (words []word) {
	for shown := range strings.FieldsFuncSeq(text, isBlank) {
		words = append(words, word{shown, fold(shown)})
	}
	return words
}

// sentences returns the sentences of an input, in small letters.
func sentences(input string) []string {
	return strings.FieldsFunc(strings.ToLower(textfile.Plain(input)), isStop)
}

func shown(words []word) string  { return join(words, func(w word) string { return w.shown }) }
func folded(words []word) string { return join(words, func(w word) string { return w.folded }) }

func join(words []word, spelling func(word) string) string {
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = spelling(w)
	}
	return strings.Join(texts, " ")
}

// A table finds what the script says of a word. It holds phrases too, since a
// hyphen is read as a blank: peut-être is two words. The zero value is empty.
type table[V any] struct {
	exact   map[string]V // for words that differ only in their accents
	plain   map[string]V
	longest int
}

// mostWords is the longest phrase that a table looks for.
const mostWords = 20

// add enters a phrase, unless it is there already. It returns the entry that
// a typist without accents will get, and whether that is an earlier one.
func (t *table[V]) add(phrase []word, value V) (first V, taken bool) {
	if t.plain == nil {
		t.exact, t.plain = map[string]V{}, map[string]V{}
	}
	t.longest = min(max(t.longest, len(phrase)), mostWords)
	spelling := strings.ToLower(shown(phrase))
	first, taken = t.exact[spelling]
	if taken {
		return first, true
	}
	t.exact[spelling] = value
	first, taken = t.plain[folded(phrase)]
	if !taken {
		t.plain[folded(phrase)] = value
	}
	return first, false
}

// get returns the entry for a whole phrase.
func (t *table[V]) get(phrase []word) (value V, found bool) {
	value, found = t.exact[strings.ToLower(shown(phrase))]
	if found {
		return value, true
	}
	value, found = t.plain[folded(phrase)]
	return value, found
}

// prefix returns the entry for the longest phrase that begins words, and its
// length, which is 0 if there is none.
func (t *table[V]) prefix(words []word) (value V, length int) {
	for n := min(t.longest, len(words)); n > 0; n-- {
		if value, found := t.get(words[:n]); found {
			return value, n
		}
	}
	return value, 0
}
