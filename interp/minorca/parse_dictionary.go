package minorca

import (
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
)

// A dictionary is a set of keywords, each with its rules.
type dictionary struct {
	name     string
	pos      interp.Pos
	keywords []*keyword          // by priority, and then as written
	index    map[string][]int    // into keywords, by the first spelling of each
	heads    map[string][]string // those first spellings, by any spelling without its blanks
	longest  int                 // of the keys of heads, in bytes

	equivalents map[string]*[]string // each phrase's class
}

// A keyword is a word or phrase that selects rules.
type keyword struct {
	phrase   string
	pos      interp.Pos
	priority int
	rules    []*rule
}

// A rule is a decomposition, and what to do when it fits.
type rule struct {
	pos      interp.Pos
	elements []element
	commands []*command
}

// An element takes one part of the input: one of the phrases, or an item of the
// list, or else count words, 0 being any number.
type element struct {
	phrases []string
	list    *expr
	count   int
}

func (p *parser) beginDictionary(r *reader) {
	name := r.stringname()
	if name.kind != named {
		r.fail(name.pos, "a dictionary has a plain name")
	}
	p.dictionary = &dictionary{name: name.text, pos: name.pos, equivalents: map[string]*[]string{}}
	p.dictionaries = append(p.dictionaries, p.dictionary)
}

// dictionaryCard reads equivalents, or any of a keyword, a rule and commands.
func (p *parser) dictionaryCard(r *reader) {
	d := p.dictionary
	if r.accept("EQUIVALENTS") {
		d.equate(r)
		return
	}
	if !r.at("(") && !r.atCommands() {
		d.keywords = append(d.keywords, r.keyword())
	}
	if len(d.keywords) == 0 {
		r.want("a keyword, as in -COLLEGE 100 (0 COLLEGE 0) GO TO SCHOOL")
		return
	}
	k := d.keywords[len(d.keywords)-1]
	if r.at("(") {
		k.rules = append(k.rules, r.decomposition())
	}
	if r.done() {
		return
	}
	if len(k.rules) == 0 { // the keyword alone is enough
		k.rules = []*rule{{pos: k.pos, elements: []element{{}}}}
	}
	last := k.rules[len(k.rules)-1]
	commands := r.commands()
	r.expectEnd()
	if r.err != nil {
		return
	}
	last.commands = append(last.commands, commands...)
	walk(commands, nil, func(e *expr) {
		if e.kind == part && (e.part < 1 || e.part > len(last.elements)) {
			p.report(e.pos.Errorf("there is no part %d: the rule has %d", e.part, len(last.elements)))
		}
	})
}

func (r *reader) commands() []*command {
	all := []*command{r.command()}
	for r.accept(",") {
		all = append(all, r.command())
	}
	return all
}

// atCommands tells a line of commands from a keyword that has lost its minus
// sign and is spelled like a command, as in RETURN (0 RETURN 0).
func (r *reader) atCommands() bool {
	if !r.atCommand() {
		return false
	}
	trial := *r
	trial.commands()
	trial.expectEnd()
	rest := reader{tokens: r.tokens[1:]}
	if wholeNumber.MatchString(rest.peek().text) {
		rest.take()
	}
	return trial.err == nil || !rest.at("(")
}

// keyword reads [-]phrase [priority].
func (r *reader) keyword() *keyword {
	k := &keyword{pos: r.peek().pos}
	var texts []string
	last := token{}
	for !r.done() && !r.at("(") {
		last = r.take()
		texts = append(texts, last.text)
	}
	if len(texts) > 0 && texts[0] == "-" {
		texts = texts[1:]
	}
	if n, err := strconv.Atoi(last.text); err == nil && len(texts) > 1 && !last.quoted {
		k.priority, texts = n, texts[:len(texts)-1]
	}
	k.phrase = phraseOf(strings.Join(texts, " "))
	if k.phrase == "" {
		r.fail(k.pos, "a keyword needs a letter or a digit")
	}
	return k
}

func (r *reader) decomposition() *rule {
	open := r.take()
	rl := &rule{pos: open.pos}
	for !r.done() && !r.at(")") {
		if err := r.limits.CheckNesting(len(rl.elements)); err != nil {
			r.fail(open.pos, "%v", err) // the matcher goes a level down for each
		}
		if !r.accept(",") {
			rl.elements = append(rl.elements, r.element())
		}
	}
	r.closing(open.pos)
	if len(rl.elements) == 0 {
		r.fail(open.pos, "this rule is empty; (0) fits anything")
	}
	return rl
}

func (r *reader) element() element {
	t := r.take()
	if t.is("(") && strings.HasPrefix(r.peek().text, "*") && !r.peek().quoted { // ELIZA's choice of words
		e := element{phrases: []string{}}
		for !r.done() && !r.at(")") && !r.at("(") {
			e.phrases = append(e.phrases, phraseOf(r.take().text))
		}
		r.closing(t.pos)
		return e
	}
	if t.is("(") {
		e := element{list: r.stringname()}
		r.closing(t.pos)
		return e
	}
	if n, err := strconv.Atoi(t.text); err == nil && n >= 0 && !t.quoted {
		return element{count: n}
	}
	phrase := phraseOf(t.text)
	if phrase == "" {
		r.fail(t.pos, "%q can never match, since punctuation is dropped from the input", t.text)
	}
	return element{phrases: []string{phrase}}
}

// equate reads words and quoted phrases, separated by commas, equals signs or blanks.
func (d *dictionary) equate(r *reader) {
	pos := r.peek().pos
	var phrases []string
	for !r.done() && !r.at("(") && !r.at(")") {
		for text := range strings.SplitSeq(r.take().text, "=") {
			if phrase := phraseOf(text); phrase != "" {
				phrases = append(phrases, phrase)
			}
		}
	}
	if len(phrases) < 2 {
		r.fail(pos, "want two words or more, as in EQUIVALENTS JOB, WORK")
		return
	}
	class := &[]string{}
	for _, phrase := range phrases {
		other := d.equivalents[phrase]
		if other == nil {
			other = &[]string{phrase}
			d.equivalents[phrase] = other
		}
		if other == class {
			continue
		}
		if len(*other) > len(*class) { // move the smaller
			class, other = other, class
		}
		for _, member := range *other {
			d.equivalents[member] = class
		}
		*class = append(*class, *other...)
	}
}

// spellings returns a phrase and its equivalents.
func (d *dictionary) spellings(phrase string) []string {
	if class := d.equivalents[phrase]; class != nil {
		return *class
	}
	return []string{phrase}
}

func (p *parser) endDictionary(marked bool) {
	d := p.dictionary
	if d == nil {
		return
	}
	p.dictionary = nil
	if !marked {
		p.report(d.pos.Errorf("the dictionary %s has no END DICTIONARY", d.name))
	}
	for _, k := range d.keywords {
		if len(k.rules) == 0 && k.phrase != "" {
			p.report(k.pos.Errorf("the keyword %s has no rule%s", k.phrase, commandHint(strings.Fields(k.phrase)[0])))
		}
	}
	d.build()
}
