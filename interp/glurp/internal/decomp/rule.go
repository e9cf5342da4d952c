// Package decomp reads the rule lists of GLURP's DECOMP statement, and matches
// a student's response against them.
package decomp

import (
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Rule is one decomposition rule. The zero Rule fits only an empty response.
type Rule struct {
	Text  string
	items []item
}

// Never is a rule that fits nothing.
var Never = Rule{Text: "(*)", items: []item{{kind: oneOf}}}

// An item takes one segment of the response.
type item struct {
	kind  kind
	count int
	words []string // in capitals; for a wordList, the names
	list  Reference
}

type kind uint8

const (
	anyWords   kind = iota // 0
	countWords             // 2
	phrase                 // BECAUSE I
	oneOf                  // (*A B C)
	wordList               // (/INTERESTS)
	ruleList               // (POS), or (POS:*:010.00)
	mark                   // not written: a segment begins here
	accept                 // not written: the end of a rule of the statement
	branch                 // not written: an inner branch point
)

// A Reference is a use of a stored list.
type Reference struct {
	Name     string
	Branches []string // for each of its rules a step, or "" to go on matching
}

// References yields the stored lists that a rule uses.
func (r Rule) References() iter.Seq[Reference] {
	return func(yield func(Reference) bool) {
		for _, it := range r.items {
			if it.kind == ruleList && !yield(it.list) {
				return
			}
			for _, name := range it.words {
				if it.kind == wordList && !yield(Reference{Name: name}) {
					return
				}
			}
		}
	}
}

// Split cuts text at each separator that is outside parentheses.
func Split(text string, separator byte) []string {
	var parts []string
	depth, from := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == separator && depth == 0:
			parts, from = append(parts, text[from:i]), i+1
		}
	}
	return append(parts, text[from:])
}

// Parse reads rules that are separated by commas.
func Parse(text string) ([]Rule, error) {
	var rules []Rule
	for _, part := range Split(text, ',') {
		r := Rule{Text: strings.TrimSpace(part)}
		for part != "" {
			plain, rest, bracketed := strings.Cut(part, "(")
			inner, after, closed := strings.Cut(rest, ")")
			if strings.Contains(plain, ")") || bracketed && !closed {
				return nil, errors.New("unbalanced parentheses in a rule")
			} else if strings.Contains(inner, "(") {
				return nil, errors.New("parentheses within parentheses in a rule: give the inner list a name with DS")
			}
			r.addWords(Keys(plain))
			if bracketed {
				r.items = append(r.items, listItem(strings.TrimSpace(inner)))
			}
			part = after
		}
		r.takeLoneNumberLiterally()
		rules = append(rules, r)
	}
	return rules, nil
}

func (r *Rule) addWords(words []string) {
	for _, w := range words {
		n, err := strconv.ParseUint(w, 10, 31)
		switch last := len(r.items) - 1; {
		case w == "0":
			r.items = append(r.items, item{kind: anyWords})
		case err == nil && w[0] != '0':
			r.items = append(r.items, item{kind: countWords, count: int(n), words: []string{w}})
		case last >= 0 && r.items[last].kind == phrase:
			r.items[last].words = append(r.items[last].words, w)
		default:
			r.items = append(r.items, item{kind: phrase, words: []string{w}})
		}
	}
}

// takeLoneNumberLiterally makes the rules 2 and 0 2 0 ask for the numeral, as
// the author of a menu intends.
func (r *Rule) takeLoneNumberLiterally() {
	is := func(kinds ...kind) bool {
		return slices.EqualFunc(r.items, kinds, func(it item, k kind) bool { return it.kind == k })
	}
	if is(countWords) || is(anyWords, countWords, anyWords) {
		r.items[len(r.items)/2].kind = phrase
	}
}

func listItem(inner string) item {
	if words, ok := strings.CutPrefix(inner, "*"); ok {
		return item{kind: oneOf, words: Keys(words)}
	}
	if names, ok := strings.CutPrefix(inner, "/"); ok {
		return item{kind: wordList, words: strings.Fields(names)}
	}
	parts := strings.Split(inner, ":")
	for i, part := range parts[1:] {
		parts[i+1] = strings.TrimPrefix(strings.TrimSpace(part), "*")
	}
	return item{kind: ruleList, list: Reference{strings.TrimSpace(parts[0]), parts[1:]}}
}

// A Word is a word of a response: its spelling in capitals, and where it stands.
type Word struct {
	Key      string
	From, To int
}

// Words cuts text at blanks and punctuation. A point, comma or colon between
// digits is part of its word, and so is an apostrophe between letters.
func Words(text string) []Word {
	var words []Word
	from, before := -1, ' '
	for i, r := range text + " " {
		after, _ := utf8.DecodeRuneInString(text[min(i+1, len(text)):])
		inside := !unicode.IsSpace(r) && !strings.ContainsRune(`.,:;?!()"'`, r) ||
			strings.ContainsRune(".,:", r) && unicode.IsDigit(before) && unicode.IsDigit(after) ||
			r == '\'' && from >= 0 && unicode.IsLetter(after)
		if inside && from < 0 {
			from = i
		} else if !inside && from >= 0 {
			words, from = append(words, Word{strings.ToUpper(text[from:i]), from, i}), -1
		}
		before = r
	}
	return words
}

// Keys returns the [Words] of text without their places.
func Keys(text string) []string {
	var keys []string
	for _, w := range Words(text) {
		keys = append(keys, w.Key)
	}
	return keys
}
