package tutor

import (
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/words"
)

// The commands that take a response as words.

func answerFamily() family {
	return family{commands: map[string]command{
		"answer":  {judging, compileAnswer(judgedOK)},
		"wrong":   {judging, compileAnswer(judgedWrong)},
		"answerc": {judging, compileAnswerc(judgedOK)},
		"wrongc":  {judging, compileAnswerc(judgedWrong)},
		"concept": {judging, compileConcept(judgedOK)},
		"miscon":  {judging, compileConcept(judgedWrong)},
		"match":   {judging, compileMatch},
		"list":    {compile: compileDeclaration((*words.Dictionary).List)},
		"endings": {compile: compileDeclaration((*words.Dictionary).Endings)},
		"vocabs":  {compile: compileVocabulary(false)},
		"vocab":   {compile: compileVocabulary(true)},
		"change":  {compile: compileChange},
		"getword": {compile: compileGetword},
		"getloc":  {compile: compileGetloc},
		"getmark": {compile: compileGetmark},
		"compare": {compile: compileCompare},
	}}
}

// stepsPerComparison is what comparing two words may cost, spelling and all.
const stepsPerComparison = 20

var doubleBrackets = strings.NewReplacer("«", "<<", "»", ">>")

// wordsOf returns a tag in the form that a response would have.
func (c *compiler) wordsOf(t tag) string {
	const bytesPerCharacter = 64
	c.bytes += bytesPerCharacter * int64(len(t.String()))
	if c.full() != nil {
		panic(rejection{}) // compile reports it
	}
	for i, r := range t.String() {
		if r >= utf8.RuneSelf && len(codesOf(r)) == 0 {
			c.failf(t.From(i), "no key types the character %q", r)
		}
	}
	text, _ := wording(sixbit.Encode(doubleBrackets.Replace(t.String())))
	return string(text)
}

// must fails if parsing a tag did.
func (c *compiler) must(t tag, err error) {
	if err != nil {
		c.failf(t, "%v", err)
	}
}

func compileDeclaration(declare func(*words.Dictionary, string) error) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		c.must(t, declare(&c.prog.judge.dictionary, c.wordsOf(t)))
		return nil
	}
}

func (c *compiler) answer(t tag) *words.Answer {
	a, err := c.prog.judge.dictionary.Answer(c.wordsOf(t))
	c.must(t, err)
	return a
}

// note keeps a comparison that matches, or that is the nearest so far.
func (a *arrow) note(v words.Verdict, matches bool) {
	if !matches && a.compared && v.Nearness <= a.nearest.Nearness {
		return
	}
	a.nearest, a.compared, a.nearestSpans = v, true, a.nearestSpans[:0]
	a.excused = (words.Extra | words.Misspelled | words.Capital) &^ a.options.forWords().Faults()
	for _, w := range a.words {
		a.nearestSpans = append(a.nearestSpans, a.spanOf(w))
	}
}

func (s *station) compareAnswer(answer *words.Answer, j judgment) {
	if answer == nil {
		s.consider(false, j)
		return
	}
	response := s.responseWords()
	s.charge(50 + stepsPerComparison*len(response)*answer.Size())
	v := answer.Judge(response, s.judge.options.forWords())
	if v.Match || j == judgedOK {
		s.judge.note(v, v.Match)
	}
	s.consider(v.Match, j)
}

func compileAnswer(j judgment) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		answer := c.answer(t)
		return func(s *station) { s.compareAnswer(answer, j) }
	}
}

func compileAnswerc(j judgment) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		condition, items := c.alternatives(t, ";‡")
		answers := each(items, func(item tag) *words.Answer {
			if item.Blank() {
				return nil
			}
			return c.answer(item)
		})
		return func(s *station) { s.compareAnswer(answers[condition.pick(s, len(answers))], j) }
	}
}

func compileMatch(c *compiler, t tag) op {
	first, rest := c.cutFirst(t, "a variable and the words to look for")
	result := c.variable(first)
	keywords, err := c.prog.judge.dictionary.Keywords(c.wordsOf(rest.Trim()))
	c.must(rest, err)
	return func(s *station) {
		response := s.responseWords()
		s.charge(stepsPerComparison * len(response) * keywords.Size())
		position, start, end := keywords.Find(response, s.judge.options.forWords())
		result.setInt(s, position)
		if position < 0 {
			s.consider(true, judgedNo)
			return
		}
		s.judge.blankOut(start, end)
		s.consider(true, judgedOK)
	}
}

var (
	symbolNames = map[string]rune{"comma": ',', "space": ' ', "semicolon": ';', "period": '.'}
	symbolRoles = map[string]words.Role{
		"word": words.Alone, "puncword": words.Alone, "letter": words.Letter,
		"punc": words.Punctuation, "comma": words.Comma, "null": words.Null,
	}
)

// compileChange takes lines such as "symbol comma to word".
func compileChange(c *compiler, t tag) op {
	if c.unit != nil {
		c.failAt(c.stmt.Pos, "a -change- must be in the initial entry unit")
	}
	symbol := func(name string) (rune, bool) {
		if r, size := utf8.DecodeRuneInString(name); size == len(name) {
			return r, true
		}
		r, ok := symbolNames[name]
		return r, ok
	}
	for _, line := range t.Trim().Lines() {
		f := strings.Fields(line.String())
		if len(f) != 4 || f[0] != "symbol" || f[2] != "to" {
			c.failf(line, "-change- is written as in: change symbol comma to word")
		}
		r, known := symbol(f[1])
		if role, ok := symbolRoles[f[3]]; ok && known {
			c.prog.judge.dictionary.Change(r, role)
		} else if as, ok := symbol(f[3]); ok && known {
			c.prog.judge.dictionary.Alias(r, as)
		} else {
			c.failf(line, "a character can be changed to word, letter, punc, comma, null or another character")
		}
	}
	return nil
}

// nthWord returns a word of the judging copy, counted from 1.
func (s *station) nthWord(n int) (words.Word, bool) {
	if all := s.responseWords(); n >= 1 && n <= len(all) {
		return all[n-1], true
	}
	return words.Word{}, false
}

func compileGetword(c *compiler, t tag) op {
	items := c.args(t, 3, 4)
	n, to, length, most := c.expr(items[0]), c.wholeVariable(items[1]), c.variable(items[2]), c.length(items[3:])
	return func(s *station) {
		var codes []byte
		if w, ok := s.nthWord(n.int(s)); ok {
			codes = s.judge.codes[s.judge.starts[w.Start]:s.judge.starts[w.End]]
		}
		to.storeUpTo(s, codes, most(s))
		length.setInt(s, len(codes))
	}
}

func compileGetloc(c *compiler, t tag) op {
	items := c.args(t, 3, 5)
	n, results := c.expr(items[0]), each(items[1:], c.variable)
	return func(s *station) {
		at := [...]int{-1, -1, -1, -1}
		if w, ok := s.nthWord(n.int(s)); ok {
			if strokes := s.judge.spanOf(w); strokes.from < strokes.to {
				from, to := s.judge.penAt(strokes.from), s.judge.penAt(strokes.to)
				at = [...]int{from.X, from.Y, to.X, to.Y}
			}
		}
		for i, v := range results {
			v.setInt(s, at[i])
		}
	}
}

func compileGetmark(c *compiler, t tag) op {
	items := c.args(t, 2, 2)
	n, result := c.expr(items[0]), c.variable(items[1])
	return func(s *station) {
		switch i, v := n.int(s), s.judge.nearest; {
		case v.Nearness == 0 || !v.Has(^words.Mark(0)):
			result.setInt(s, -2)
		case i < 1 || i > len(v.Marks):
			result.setInt(s, -1)
		default:
			result.setInt(s, int(v.Marks[i-1]))
		}
	}
}

func compileCompare(c *compiler, t tag) op {
	items := c.args(t, 3, 4)
	length := items[2 : len(items)-1]
	got, want := c.storedText(append(items[:1:1], length...)), c.storedText(append(items[1:2:2], length...))
	result := c.variable(items[len(items)-1])
	return func(s *station) {
		s.owe(10 * stepsPerComparison)
		result.setInt(s, words.Compare(strings.TrimSpace(sixbit.Decode(got(s))), strings.TrimSpace(sixbit.Decode(want(s)))))
	}
}
