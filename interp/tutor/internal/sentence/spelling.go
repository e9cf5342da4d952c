package sentence

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/carrel/carrel/interp/internal/spell"
)

// longest is the most letters in a word whose spelling is considered.
const longest = 40

var alike = strings.NewReplacer(
	"ph", "f", "ck", "k", "ce", "se", "ci", "si", "cy", "si", "ch", "ch", "c", "k", "z", "s", "y", "i",
)

// sound returns a word without capitals, accents or doubled letters, and with
// one spelling for each of a few sounds.
func sound(letters []rune) []rune {
	if len(letters) > longest {
		return nil
	}
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(string(letters)))
	return slices.Compact([]rune(alike.Replace(plain)))
}

// slips returns how far a word is from the one wanted, counted from 1, or 0 if
// it is too far to be a misspelling of it.
func slips(got, want Word) int {
	a, b := got.sound, want.sound
	if len(a) == 0 || len(b) == 0 {
		return 0
	}
	if slices.Equal(a, b) {
		return 1
	}
	allowed := (len(b) + 2) / 4
	if len(b) < 3 || len(a) < 3 || max(len(a)-len(b), len(b)-len(a)) > allowed {
		return 0
	}
	d := spell.Distance(a, b)
	if len(b) == 3 && len(a) == 3 && a[1] != b[2] {
		d++ // one wrong letter in three makes another word; a swap does not
	}
	if a[0] != b[0] && (a[0] != b[1] || a[1] != b[0]) {
		d++ // the first letter is seldom the one mistaken
	}
	if d > allowed {
		return 0
	}
	return d + 1
}

// mistakable reports whether a word may be a misspelling of the one wanted, in
// a sentence that may hold any other word as well. Most short words are one
// edit from another, as "the" is from "them", so fewer edits count for those.
func mistakable(got, want Word) bool {
	const short = 4
	if len(want.sound) > short || slices.Equal(got.sound, want.sound) {
		return true
	}
	letters := func(w Word) []rune {
		return slices.Sorted(slices.Values([]rune(strings.TrimSuffix(strings.ToLower(w.Text), "s"))))
	}
	return slices.Equal(letters(got), letters(want))
}

// Compare returns 0 if two texts are the same word, -1 if they are different
// words, and otherwise a number that grows with the misspelling.
func Compare(got, want string) int {
	if got == want {
		return 0
	}
	if d := slips(Word{sound: sound([]rune(got))}, Word{sound: sound([]rune(want))}); d > 0 {
		return d
	}
	return -1
}

// compare reports whether a word can be taken for the one wanted, and with
// what mark.
func (s Specs) compare(got, want Word) (Mark, bool) {
	switch {
	case got.Text == want.Text:
		return 0, true
	case got.numeric && want.numeric && !s.AllWords:
		return s.compareNumbers(got.value, want.value)
	case got.numeric || want.numeric:
		return 0, false
	case !strings.EqualFold(got.Text, want.Text):
		mark := Misspelled
		if s.OKCap && capitalized(want.Text) && !capitalized(got.Text) {
			mark |= Capital
		}
		return mark, !s.NoSpell && slips(got, want) > 0 && (!s.OKSpell || !s.OKExtra || mistakable(got, want))
	case s.OKCap && keepsCapitals(got.Text, want.Text):
		return 0, true
	}
	return Capital, true
}

func (s Specs) compareNumbers(got, want float64) (Mark, bool) {
	off, size := math.Abs(got-want), math.Abs(want)
	if off <= max(1e-9, size*1e-11) || s.Toler && off <= size*(0.01+1e-11) {
		return 0, true
	}
	return Misspelled, !s.NoDiff && !s.NoSpell && off < size*0.1
}

func capitalized(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first)
}

// keepsCapitals reports whether got, which is want but for its case, has every
// capital of want.
func keepsCapitals(got, want string) bool {
	letters := []rune(got)
	for i, r := range []rune(want) {
		if unicode.IsUpper(r) && letters[i] != r {
			return false
		}
	}
	return true
}

// A term is a word, or the words of a phrase.
type term []Word

// A fit is how the words at some place in a response are taken for a term.
type fit struct {
	words int // 0 if they cannot be
	mark  Mark
}

// worth ranks fits: a longer one first, then one without a mark.
func (f fit) worth() int {
	if f.mark != 0 {
		return 3*f.words - 1
	}
	return 3 * f.words
}

// fit compares the start of a response with a term. A phrase is spelled as a
// whole: a slip in any of its words marks them all.
func (s Specs) fit(response []Word, t term) fit {
	if len(t) > len(response) {
		return fit{}
	}
	f := fit{words: len(t)}
	for i, want := range t {
		mark, ok := s.compare(response[i], want)
		if !ok {
			return fit{}
		}
		f.mark |= mark
	}
	return f
}

// bestFit compares the start of a response with each of some synonyms.
func (s Specs) bestFit(response []Word, synonyms []term) fit {
	var best fit
	for _, t := range synonyms {
		if f := s.fit(response, t); f.worth() > best.worth() {
			best = f
		}
	}
	return best
}
