package eliza68

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp/eliza68/internal/slip"
	"github.com/carrel/carrel/interp/internal/match"
)

// count returns the whole number that an element of a rule stands for.
// A number written with a point, a comma or a dollar sign stands for itself.
func count(a atom) (int, bool) {
	f, ok := slip.Number(a.Datum)
	if !ok || f < 0 || f > math.MaxInt32 || f != math.Trunc(f) || strings.ContainsAny(a.Spelling, ".E,$") {
		return 0, false
	}
	return int(f), true
}

// item compiles one element of a decomposition rule.
func (m *machine) item(a atom, depth int) match.Item[atom] {
	if n, ok := count(a); ok && n == 0 {
		return match.Any[atom]()
	} else if ok {
		return match.Count[atom](n)
	}
	if l := a.List(); l != nil {
		return match.One(m.form(l, depth))
	}
	if isGlob(a.Word()) {
		return match.One(func(b atom) bool { return m.glob(a.Word(), b) != nil })
	}
	return match.One(func(b atom) bool { return slip.Equal(a.Datum, b.Datum) })
}

// form returns the test that a sublist of a decomposition rule stands for.
func (m *machine) form(l *list, depth int) func(atom) bool {
	words := m.words(l)
	switch l.Top().Word() {
	case "*":
		return func(b atom) bool {
			m.charge(len(words), 0)
			return slices.ContainsFunc(words[1:], func(a atom) bool {
				return slip.Equal(a.Datum, b.Datum) || isGlob(a.Word()) && m.glob(a.Word(), b) != nil
			})
		}
	case "/":
		wanted := tagsIn(words)
		return func(b atom) bool {
			tags := m.wordTags(b.Word())
			m.charge(len(wanted)*len(tags), 0)
			return len(tags) > 0 && !slices.ContainsFunc(wanted, func(t word) bool { return !slices.Contains(tags, t) })
		}
	case "COND":
		c, err := parseCond(words[1:])
		if err != nil {
			m.failf("%v", err)
		}
		return func(b atom) bool { return m.holds(c, b.Datum) }
	}
	return func(b atom) bool { return b.List() != nil && m.fit(words, m.words(b.List()), depth+1) != nil }
}

// tagsIn returns the tags of a tag list, without its punctuation.
func tagsIn(words []atom) (tags []word) {
	for _, a := range words {
		if w := word(spelling(a.Datum)); w != "/" && w != "," && w != "." {
			first, _ := w.Cut()
			tags = append(tags, first)
		}
	}
	return tags
}

// fit returns a matcher that holds the parts of the text, or nil if the rule
// does not fit it.
func (m *machine) fit(rule, text []atom, depth int) *match.Matcher[atom] {
	m.descend(depth + len(rule)/4) // the matcher recurses for each 0
	m.charge(stepsPerCall, m.params.Rule)
	items := make([]match.Item[atom], len(rule))
	for i, a := range rule {
		m.charge(stepsPerWord+len(text), 0) // beforehand, for the most that the match can take
		items[i] = m.item(a, depth+len(rule)/4)
	}
	matcher := new(match.Matcher[atom])
	if !matcher.Match(items, text) {
		return nil
	}
	return matcher
}

// decompose puts the parts of the text at the bottom of a list, each as a
// sublist, if the rule fits. The pieces of a word that a dollar sign has split
// are the description list of its part.
func (m *machine) decompose(rule *list, text []atom, into *list) bool {
	elements := m.words(rule)
	matcher := m.fit(elements, text, 1)
	if matcher == nil {
		return false
	}
	for i, a := range elements {
		part := m.put(m.newList(), matcher.Part(i)...)
		if isGlob(a.Word()) {
			part.Description = m.newList()
			for _, piece := range m.glob(a.Word(), matcher.Part(i)[0]) {
				m.put(part.Description, atom{Datum: word(piece)})
			}
		}
		m.put(into, atom{Datum: part})
	}
	return true
}

func isGlob(w word) bool { return w != "$" && strings.Contains(string(w), "$") }

// glob splits a word by a pattern in which $ takes one letter or more, as few
// as it can. It returns nil if the word does not fit.
func (m *machine) glob(pattern word, a atom) []string {
	m.charge(stepsPerWord+len(pattern)+len(a.Word()), m.params.Cell)
	pieces := splitWord(string(pattern), string(a.Word()))
	if pieces == nil && !textfile.IsASCII(string(pattern+a.Word())) {
		pieces = splitWord(folded(pattern), folded(a.Word()))
	}
	return pieces
}

func splitWord(pattern, text string) (pieces []string) {
	fixed := strings.Split(pattern, "$")
	rest, ok := strings.CutPrefix(text, fixed[0])
	if !ok {
		return nil
	}
	pieces = append(pieces, fixed[0])
	for i, f := range fixed[1:] {
		_, least := utf8.DecodeRuneInString(rest)
		n := least + strings.Index(rest[least:], f)
		if i == len(fixed)-2 {
			n = len(rest) - len(f)
		}
		if least == 0 || n < least || !strings.HasPrefix(rest[n:], f) {
			return nil
		}
		pieces, rest = append(pieces, rest[:n], f), rest[n+len(f):]
	}
	return slices.DeleteFunc(pieces, func(p string) bool { return p == "" })
}

// A cond is (COND ...): alternatives, each of which is tests that must all hold.
type cond [][]test

// A test is LIST, EPS and two operands, or a comparison and one.
type test struct {
	op       word
	operands []atom
}

var condOperands = map[word]int{"E": 1, "NE": 1, "L": 1, "LE": 1, "G": 1, "GE": 1, "EPS": 2, "LIST": 0}

func parseCond(words []atom) (cond, error) {
	c := cond{nil}
	for len(words) > 0 {
		op := word(strings.Trim(string(words[0].Word()), "."))
		n, known := condOperands[op]
		switch {
		case op == "OR":
			c = append(c, nil)
		case op == "AND":
		case !known:
			const want = "E, NE, L, LE, G, GE, EPS, LIST, AND or OR"
			return nil, fmt.Errorf("got %s in COND, want %s", brief(words[0].Datum), want)
		case len(words) <= n:
			return nil, fmt.Errorf("%s in COND needs %s", op, plural(n, "number"))
		default:
			c[len(c)-1] = append(c[len(c)-1], test{op, words[1 : 1+n]})
		}
		words = words[1+n:]
	}
	if len(c) > 1 && slices.ContainsFunc(c, func(tests []test) bool { return tests == nil }) {
		return nil, errors.New("OR in COND needs a test on each side")
	}
	return c, nil
}

// holds applies a COND. One with no tests takes any number.
func (m *machine) holds(c cond, d datum) bool {
	if len(c[0]) == 0 {
		_, numeric := slip.Number(d)
		return numeric
	}
	return slices.ContainsFunc(c, func(tests []test) bool {
		return !slices.ContainsFunc(tests, func(t test) bool { return !m.passes(t, d) })
	})
}

func (m *machine) passes(t test, d datum) bool {
	m.charge(stepsPerOperation, m.params.Operation)
	if t.op == "LIST" {
		_, ok := d.(*list)
		return ok
	}
	x, numeric := slip.Number(d)
	if !numeric {
		return false
	}
	var operands [2]float64
	for i, a := range t.operands {
		if isName(a.Word()) {
			a.Datum = m.valueOf(a.Word())
		}
		operands[i] = m.number(a.Datum)
	}
	if t.op == "EPS" {
		const rounding = 1 + 1e-9 // so that the ends of the range are in it
		return math.Abs(x-operands[0]) <= math.Abs(operands[0]*operands[1])*rounding
	}
	return m.compare("."+t.op+".", x, operands[0])
}
