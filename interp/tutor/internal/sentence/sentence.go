// Package sentence judges sentences as TUTOR does: it splits a response into
// words, and compares them with the tag of an -answer-, a -match- or a
// -concept-, allowing for synonyms, phrases, numbers, spelling and order.
//
// Everything that is parsed is immutable afterwards, so one lesson's answers
// and vocabularies serve every station.
package sentence

import (
	"strings"
	"unicode"
)

// A Word is one word of a response or a tag.
type Word struct {
	Text       string
	Start, End int // in characters of the text it came from

	numeric bool
	value   float64
	sound   []rune
}

// A Role is what a character means when a text is split into words.
type Role uint8

// The roles.
const (
	Letter      Role = iota // part of a word
	Punctuation             // separates words, and is otherwise ignored
	Comma                   // punctuation that also separates synonyms in a tag
	Alone                   // a word by itself
	Null                    // ignored altogether
)

// Symbols holds what -change- has altered. The zero value is the standard.
type Symbols struct {
	roles   map[rune]Role
	aliases map[rune]rune
}

// Change gives a character a new role.
func (s *Symbols) Change(r rune, role Role) {
	if s.roles == nil {
		s.roles = map[rune]Role{}
	}
	s.roles[r] = role
}

// Alias makes a character the same letter as another.
func (s *Symbols) Alias(r, as rune) {
	if s.aliases == nil {
		s.aliases = map[rune]rune{}
	}
	s.aliases[r] = as
	s.Change(r, Letter)
}

func (s *Symbols) role(r rune) Role {
	if role, ok := s.roles[r]; ok {
		return role
	}
	switch {
	case r == ',':
		return Comma
	case unicode.IsSpace(r) || strings.ContainsRune(`.;:?!"/()[]`, r):
		return Punctuation
	}
	return Letter
}

// separates reports whether text[i] lies between words. Unless they have been
// changed, a hyphen does so only between two letters, and a decimal point does not.
func (s *Symbols) separates(text []rune, i int) bool {
	if _, changed := s.roles[text[i]]; !changed && i+1 < len(text) {
		switch afterLetter := i > 0 && unicode.IsLetter(text[i-1]); text[i] {
		case '-':
			return afterLetter && unicode.IsLetter(text[i+1])
		case '.':
			return afterLetter || !isDigit(text[i+1])
		}
	}
	role := s.role(text[i])
	return role == Punctuation || role == Comma
}

// Split returns the words of a text. Simple arithmetic, such as 14/2 or 3 + 2,
// is one word, which stands for its value.
func (s *Symbols) Split(text []rune) []Word {
	var words []Word
	for i := 0; i < len(text); {
		w, ok := s.word(text, i)
		i = w.End
		if ok {
			words = append(words, w)
		}
	}
	return words
}

// word reads what starts at text[i], and reports whether it is a word.
func (s *Symbols) word(text []rune, i int) (Word, bool) {
	ends := func(j int) bool { return j == len(text) || s.separates(text, j) || s.role(text[j]) == Alone }
	if value, end := s.arithmetic(text, i, ends); end > i && !ends(i) {
		written := strings.ReplaceAll(string(text[i:end]), " ", "")
		return Word{Text: written, Start: i, End: end, numeric: true, value: value}, true
	}
	if ends(i) {
		return Word{Text: string(text[i]), Start: i, End: i + 1}, !s.separates(text, i)
	}
	var letters []rune
	end := i
	for ; !ends(end); end++ {
		if as, ok := s.aliases[text[end]]; ok {
			letters = append(letters, as)
		} else if s.role(text[end]) != Null {
			letters = append(letters, text[end])
		}
	}
	return Word{Text: string(letters), Start: i, End: end, sound: sound(letters)}, len(letters) > 0
}

// Specs are the options of -specs- that bear on words.
type Specs struct {
	OKCap    bool // the student may add capitals
	OKSpell  bool // a misspelling is accepted
	OKExtra  bool // unknown words are ignored
	NoOrder  bool // words may come in any order
	NoSpell  bool // a misspelling is simply another word
	Toler    bool // numbers within 1% are equal
	NoDiff   bool // numbers within 10% are not misspellings
	AllWords bool // numbers are compared as they are written
}

// A Mark says what is wrong with a word of a response. Its bits are those that
// -getmark- gives.
type Mark uint8

// The marks.
const (
	MissingBefore Mark = 1 << iota // a word belongs before this one
	OutOfOrder                     // it should come earlier
	Capital                        // its capitals are wrong
	Misspelled
	BrokenPhrase // it is only part of a phrase
	Extra
	MissingAfter // it is the last, and a word belongs after it
)

// A Verdict is the result of comparing a response with a tag.
type Verdict struct {
	Match      bool
	Marks      []Mark // one for each word of the response
	Incomplete bool   // a required word is nowhere in the response
	// Nearness ranks verdicts that do not match. It is 0 if the response is too
	// far off to be worth marking up.
	Nearness float64
}

// Has reports whether any word has one of these marks.
func (v Verdict) Has(marks Mark) bool {
	for _, m := range v.Marks {
		if m&marks != 0 {
			return true
		}
	}
	return false
}

// Faults returns the marks that prevent a match. Wrong capitals are a
// misspelling, unless OKCap has said which of them are allowed.
func (s Specs) Faults() Mark {
	faults := Capital | Misspelled | BrokenPhrase | Extra | OutOfOrder
	if s.OKSpell {
		faults &^= Misspelled
	}
	if s.OKSpell && !s.OKCap {
		faults &^= Capital
	}
	if s.OKExtra {
		faults &^= Extra | BrokenPhrase
	}
	if s.NoOrder {
		faults &^= OutOfOrder
	}
	return faults
}
