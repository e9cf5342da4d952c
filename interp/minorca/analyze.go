package minorca

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/prose"
)

// split returns the words of a text, without the punctuation around them.
func split(text string) []string {
	letter := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	var words []string
	runes, start := []rune(text), -1
	for i := range len(runes) + 1 {
		within := i < len(runes) && letter(runes[i])
		if !within && start >= 0 && i+1 < len(runes) && letter(runes[i+1]) { // DON'T, X-RAY, 3.5
			r := runes[i]
			betweenDigits := unicode.IsDigit(runes[i-1]) && unicode.IsDigit(runes[i+1])
			within = r == '\'' || r == '-' || (r == '.' || r == ',') && betweenDigits
		}
		if within && start < 0 {
			start = i
		} else if !within && start >= 0 {
			words, start = append(words, string(runes[start:i])), -1
		}
	}
	return words
}

// fold returns the spelling by which text is compared.
func fold(text string) string { return strings.ToUpper(textfile.ASCII(strings.TrimSpace(text))) }

// phraseOf returns the folded words of a text, with single blanks.
func phraseOf(text string) string { return strings.Join(split(fold(text)), " ") }

// build orders the keywords and indexes them.
func (d *dictionary) build() {
	slices.SortStableFunc(d.keywords, func(a, b *keyword) int { return cmp.Compare(b.priority, a.priority) })
	d.index, d.heads = map[string][]int{}, map[string][]string{}
	for i, k := range d.keywords {
		spellings := d.spellings(k.phrase)
		head := spellings[0]
		d.index[head] = append(d.index[head], i)
		if len(d.index[head]) > 1 {
			continue
		}
		for _, s := range spellings {
			s = strings.ReplaceAll(s, " ", "")
			d.heads[s] = append(d.heads[s], head)
			d.longest = max(d.longest, len(s))
		}
	}
}

// analyze runs the commands of the first rule that fits.
func (m *machine) analyze(c *command) (jumped bool, err error) {
	name := m.nameOf(c.name)
	typed := split(textfile.Plain(m.eval(c.args[0]).String()))
	d := m.dictionaries[name]
	if d == nil {
		m.fail(c.name.pos.Errorf("there is no dictionary %s", name))
	}
	m.reserve(4 * perItem * int64(len(typed)))
	if m.err != nil {
		return false, m.err
	}
	words := make([]string, len(typed))
	for i, w := range typed {
		words[i] = fold(w)
	}
	found := m.keywordsIn(d, words)
	if m.explaining() {
		m.explainKeywords(c, d, typed, found)
	}
	for _, i := range found {
		for _, r := range d.keywords[i].rules {
			fits := m.matcher.Match(m.pattern(d, r), words)
			m.charge(stepsPerTry*m.matcher.Steps, m.params.Match*m.matcher.Steps)
			m.matcher.Steps = 0
			if m.err != nil {
				return false, m.err
			}
			if fits {
				return m.obey(r, typed)
			}
			if m.explaining() {
				m.explainMiss(d, r, words)
			}
		}
	}
	return false, m.err
}

const stepsPerTry = 8

// keywordsIn returns the keywords that the words contain, in the order to try them.
func (m *machine) keywordsIn(d *dictionary, words []string) []int {
	found := map[string]bool{}
	var run []byte
	for i := range words {
		run = run[:0]
		for _, w := range words[i:] {
			run = append(run, w...)
			if len(run) > d.longest || m.err != nil {
				break
			}
			for _, head := range d.heads[string(run)] {
				found[head] = true
			}
			m.charge(stepsPerTry+len(run)/bytesPerStep, m.params.Match)
		}
	}
	var keywords []int
	for head := range found {
		keywords = append(keywords, d.index[head]...)
	}
	slices.Sort(keywords)
	return keywords
}

// pattern returns a rule as it stands now, with the lists that it names.
func (m *machine) pattern(d *dictionary, r *rule) []match.Item[string] {
	items := make([]match.Item[string], len(r.elements))
	for i, e := range r.elements {
		switch {
		case e.list != nil:
			var phrases []string
			for _, text := range m.eval(e.list).items {
				phrases = append(phrases, phraseOf(text))
			}
			items[i] = m.oneOf(d, phrases)
		case e.phrases != nil:
			items[i] = m.oneOf(d, e.phrases)
		case e.count > 0:
			items[i] = match.Count[string](e.count)
		default:
			items[i] = match.Any[string]()
		}
	}
	return items
}

// oneOf returns an item that takes any of the phrases, or an equivalent.
func (m *machine) oneOf(d *dictionary, phrases []string) match.Item[string] {
	set, longest := map[string]bool{}, 0
	for _, phrase := range phrases {
		if set[phrase] || phrase == "" || m.err != nil {
			continue
		}
		for _, s := range d.spellings(phrase) {
			set[s], longest = true, max(longest, strings.Count(s, " ")+1)
			m.charge(stepsPerItem+len(s), 0)
		}
	}
	if longest <= 1 {
		return match.One(func(w string) bool { return set[w] })
	}
	return match.Phrase(longest, func(words []string) bool {
		m.charge(stepsPerTry*len(words), 0)
		return m.err == nil && set[strings.Join(words, " ")]
	})
}

// obey runs the commands of the rule that has just been matched.
func (m *machine) obey(r *rule, typed []string) (jumped bool, err error) {
	parts := make([]string, len(r.elements))
	for i := range parts {
		parts[i] = strings.Join(typed[m.matcher.Start(i):][:len(m.matcher.Part(i))], " ")
	}
	if m.explaining() {
		const fits = "The rule %s fits. Of its pieces, %s."
		m.tell(interp.KindMatched, r.pos, fits, prose.Clip(r.String()), prose.Pieces(parts))
	}
	m.assign(m.variable(analysisName), value{items: parts, list: true})
	defer func(outer []string) { m.parts = outer }(m.parts)
	m.parts = parts
	for _, c := range r.commands {
		jumped, err = m.execute(c)
		if jumped || err != nil {
			return jumped, err
		}
	}
	return false, m.err
}
