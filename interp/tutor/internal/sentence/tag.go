package sentence

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"strings"
	"unicode"

	"github.com/carrel/carrel/interp/internal/spell"
)

// A Dictionary holds what a lesson has declared about words so far: its
// symbols, lists and endings. The zero value is ready to use.
type Dictionary struct {
	Symbols
	lists   map[string][]string
	endings [10][]string
	spent   int // words that lists and endings have been expanded to
	hints   int
}

// hint suggests the nearest name, until a lesson has had its share of searches.
func (d *Dictionary) hint(name string, known iter.Seq[string]) string {
	const most = 100
	d.hints++
	if d.hints > most {
		return ""
	}
	return spell.Hint(name, known)
}

// mostWords bounds what a lesson's lists and endings may be expanded to.
const mostWords = 1 << 20

func (d *Dictionary) spend(words int) error {
	d.spent += words
	if d.spent > mostWords {
		return fmt.Errorf("lists and endings make more than %d words in this lesson", mostWords)
	}
	return nil
}

// An item is one element of a tag: a bare word, or the words between brackets.
type item struct {
	bracket rune // '(', '<', 0 for a bare word, or ',' for a comma
	texts   []string
}

// A scanner reads the items of a tag.
type scanner struct {
	*Dictionary
	rest []rune
}

func (d *Dictionary) items(tag string) ([]item, error) {
	s := &scanner{d, []rune(tag)}
	var items []item
	for s.skipSpace(); len(s.rest) > 0; s.skipSpace() {
		it, err := s.item()
		if err != nil {
			return nil, err
		}
		items = append(items, it)
	}
	return items, nil
}

func (s *scanner) skipSpace() {
	for len(s.rest) > 0 && unicode.IsSpace(s.rest[0]) {
		s.rest = s.rest[1:]
	}
}

func (s *scanner) isBracket(r rune) bool {
	_, changed := s.roles[r]
	return !changed && strings.ContainsRune("()<>", r)
}

// until takes characters up to a bracket, a comma or one that stop accepts.
func (s *scanner) until(stop func(rune) bool) string {
	n := 0
	for n < len(s.rest) && !s.isBracket(s.rest[n]) && s.role(s.rest[n]) != Comma && !stop(s.rest[n]) {
		n++
	}
	text := string(s.rest[:n])
	s.rest = s.rest[n:]
	return strings.TrimSpace(text)
}

func (s *scanner) item() (item, error) {
	r := s.rest[0]
	switch n := s.spacedArithmetic(s.rest); {
	case n > 0:
		text := string(s.rest[:n])
		s.rest = s.rest[n:]
		return item{texts: []string{text}}, nil
	case s.role(r) == Comma:
		s.rest = s.rest[1:]
		return item{bracket: ','}, nil
	case !s.isBracket(r):
		return item{texts: []string{s.until(unicode.IsSpace)}}, nil
	case r == ')' || r == '>':
		return item{}, fmt.Errorf("%c closes nothing", r)
	}
	s.rest = s.rest[1:]
	texts, err := s.group(r)
	return item{r, texts}, err
}

func closer(open rune) rune {
	if open == '(' {
		return ')'
	}
	return '>'
}

func isNewline(r rune) bool { return r == '\n' }

// group reads synonyms up to the closing bracket. A name in brackets of its own
// stands for the words of that list.
func (s *scanner) group(open rune) ([]string, error) {
	var texts []string
	for {
		if text := s.until(isNewline); text != "" {
			texts = append(texts, text)
		}
		if len(s.rest) == 0 {
			return nil, fmt.Errorf("%c has no %c", open, closer(open))
		}
		r := s.rest[0]
		s.rest = s.rest[1:]
		switch {
		case !s.isBracket(r):
		case r == closer(open) && len(texts) == 0:
			return nil, fmt.Errorf("no words between %c and %c", open, r)
		case r == closer(open):
			return texts, nil
		case r == '(' || r == '<':
			list, err := s.list(r)
			if err != nil {
				return nil, err
			}
			texts = append(texts, list...)
		default:
			return nil, fmt.Errorf("%c is closed by %c", open, r)
		}
	}
}

func (s *scanner) list(open rune) ([]string, error) {
	name := s.until(isNewline)
	if len(s.rest) == 0 || s.rest[0] != closer(open) {
		return nil, errors.New("brackets within brackets must hold just the name of a -list-")
	}
	s.rest = s.rest[1:]
	list, ok := s.lists[name]
	if !ok {
		return nil, fmt.Errorf("no -list- named %q comes before this%s", name, s.hint(name, maps.Keys(s.lists)))
	}
	return list, s.spend(len(list))
}

// term parses a word, a number, or a phrase whose words are joined by stars.
func (d *Dictionary) term(text string) (term, error) {
	letters := []rune(text)
	phrase := len(letters) > 1 && d.spacedArithmetic(letters) < len(letters)
	for i, r := range letters {
		if _, changed := d.roles[r]; r == '*' && !changed && phrase {
			letters[i] = ' '
		}
	}
	t := d.Split(letters)
	at := 0
	for _, w := range append(t[:len(t):len(t)], Word{Start: len(letters)}) {
		for _, r := range letters[at:w.Start] {
			if !unicode.IsSpace(r) && r != '-' && d.role(r) != Null {
				return nil, fmt.Errorf("%q has the punctuation mark %c, which only -exact- judges", text, r)
			}
		}
		at = w.End
	}
	if len(t) == 0 {
		return nil, fmt.Errorf("%q is not a word", text)
	}
	return t, nil
}

func (d *Dictionary) terms(texts []string) ([]term, error) {
	terms := make([]term, len(texts))
	for i, text := range texts {
		var err error
		terms[i], err = d.term(text)
		if err != nil {
			return nil, err
		}
	}
	return terms, nil
}

// flat returns the words of a tag that is a plain list.
func (d *Dictionary) flat(tag string) ([]string, error) {
	items, err := d.items(tag)
	var texts []string
	for _, it := range items {
		texts = append(texts, it.texts...)
	}
	return texts, err
}

// List declares the tag of a -list-: a name, then its synonyms.
func (d *Dictionary) List(tag string) error {
	texts, err := d.flat(tag)
	if err != nil {
		return err
	}
	if len(texts) < 2 {
		return errors.New("want a name and then words, as in affirm,yes,sure")
	}
	if _, ok := d.lists[texts[0]]; ok {
		return fmt.Errorf("there is already a list named %q", texts[0])
	}
	if _, err := d.terms(texts[1:]); err != nil {
		return err
	}
	if d.lists == nil {
		d.lists = map[string][]string{}
	}
	d.lists[texts[0]] = texts[1:]
	return nil
}

// Endings declares the tag of an -endings-: a digit, then the endings.
func (d *Dictionary) Endings(tag string) error {
	texts, err := d.flat(tag)
	if err != nil {
		return err
	}
	if len(texts) < 2 || len(texts[0]) != 1 || !isDigit(rune(texts[0][0])) {
		return errors.New("want a number from 0 to 9 and then endings, as in 0,s,ed,ing")
	}
	d.endings[texts[0][0]-'0'] = texts[1:]
	return nil
}
