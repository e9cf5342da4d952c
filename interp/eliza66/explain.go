package eliza66

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// The methods here tell c.explain why a reply was made. Their callers have
// seen that it is not nil.

// mostLinksTold is where the explanation of one reply stops.
const mostLinksTold = 100

func spelled(words []*word) string {
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = w.text
	}
	return strings.Join(texts, " ")
}

// tellClause tells which clause of the input will be kept, and its replacements.
func (c *conversation) tellClause() {
	first := slices.IndexFunc(c.text, func(w *word) bool { return w.isKeyword() && !w.delimiter })
	if first < 0 {
		return
	}
	from, to := first, first
	for from > 0 && !c.text[from-1].delimiter {
		from--
	}
	for to < len(c.text) && !c.text[to].delimiter {
		to++
	}
	clause := c.text[from:to]
	isWord := func(w *word) bool { return !w.delimiter }
	if from > 0 || slices.ContainsFunc(c.text[to:], isWord) {
		c.explain.Step(c.text[first].pos, "Only the first clause with a keyword is kept: %s.",
			prose.Quote(spelled(clause)))
	}
	for i, w := range clause[:min(len(clause), mostLinksTold)] {
		if w.replaced() != w && !slices.Contains(clause[:i], w) {
			c.explain.Step(w.pos, "%s is replaced by %s.", w.text, w.replacement.text)
		}
	}
}

func (c *conversation) tellKeywords() {
	if len(c.stack) == 0 {
		return
	}
	var ranked []string
	for _, key := range slices.Backward(c.stack) {
		ranked = append(ranked, prose.Rank(key.text, key.rank))
	}
	best := c.stack[len(c.stack)-1]
	if len(ranked) == 1 {
		c.explain.Step(best.pos, "The only keyword is %s.", ranked[0])
		return
	}
	c.explain.Step(best.pos, "The keywords are %s. %s is tried first, since none has a higher rank.",
		prose.Clip(strings.Join(ranked, ", ")), best.text)
}

// tellFit tells of the rule that has just matched, and what its answer does.
// Only a reply is a verdict on the input.
func (c *conversation) tellFit(key *word, r *rule, turn int) {
	a := &r.answers[turn]
	kind := interp.KindMatched
	switch {
	case a.newKey || a.key != nil:
		kind = interp.KindStep
	case key == c.none:
		kind = interp.KindDefault
	}
	switch {
	case r.trivial && key == c.none:
		c.explain.Tell(kind, key.pos, r.patternEnd, "There is no keyword to answer, so the NONE entry does.")
	case r.trivial:
		c.explain.Tell(kind, r.pos, r.patternEnd, "%s has the pattern %s, which fits anything.", key.text, r.written)
	default:
		pieces := make([]string, len(r.pattern))
		for i := range pieces {
			pieces[i] = spelled(c.matcher.Part(i))
		}
		c.explain.Tell(kind, r.pos, r.patternEnd, "%s fits the pattern %s of %s. Its pieces: %s.",
			prose.Quote(spelled(c.text)), r.written, key.text, prose.Pieces(pieces))
	}
	c.tellAnswer(r, turn)
}

func (c *conversation) tellAnswer(r *rule, turn int) {
	a := &r.answers[turn]
	does := "It is " + a.written + "."
	switch {
	case a.newKey:
		does = "It is NEWKEY, which gives up this keyword for the next."
	case a.pre:
		does = "It is " + a.written + ", which rewrites the sentence and passes it to " + a.key.text + "."
	case a.key != nil:
		does = "It is a link, which passes the sentence to " + a.key.text + "."
	case slices.ContainsFunc(a.template, func(p piece) bool { return p.word == nil }):
		does = "It is " + a.written + ", where a number stands for that piece."
	}
	if len(r.answers) == 1 {
		c.explain.Tell(interp.KindStep, a.pos, a.end, "This rule has one answer. %s", does)
		return
	}
	c.explain.Tell(interp.KindStep, a.pos, a.end, "This rule gives its %d answers in turn, and number %d is next. %s",
		len(r.answers), turn+1, does)
}

func (c *conversation) tellMisfit(key *word, r *rule) {
	why := "its words do not come in the order and number that the pattern asks for"
	for _, slot := range r.shape {
		wanted := func(w *word) bool { return slices.Contains(slot.Words, prose.Fold(w.text)) }
		if slot.Words != nil && !slices.ContainsFunc(c.text, wanted) {
			why = "it has no " + prose.Clip(strings.Join(slot.Words, " or "))
			break
		}
		tags := strings.Fields(slot.Test)
		tagged := func(w *word) bool {
			return slices.ContainsFunc(w.tags, func(t *word) bool { return slices.Contains(tags, t.text) })
		}
		if len(tags) > 0 && !slices.ContainsFunc(c.text, tagged) {
			why = "it has no word with the tag " + strings.Join(tags, " or ")
			break
		}
	}
	c.explain.Tell(interp.KindRejected, r.pos, r.patternEnd, "%s does not fit the pattern %s of %s: %s.",
		prose.Quote(spelled(c.text)), r.written, key.text, why)
}

// tellNoRule tells what becomes of a keyword none of whose rules fitted.
func (c *conversation) tellNoRule(key *word) {
	switch {
	case key.link == nil:
		at := key.pos
		at.File = c.none.pos.File // the keyword may have no entry
		c.explain.Default(at, "No rule of %s fits, so the program gives a stock reply of its own.", key.text)
	case len(key.rules) == 0:
		c.explain.Step(key.pos, "%s is a link to %s, whose rules are used.", key.text, key.link.text)
	default:
		c.explain.Step(key.pos, "No rule of %s fits, so its link to %s is followed.", key.text, key.link.text)
	}
}

func (c *conversation) tellRecall() {
	c.explain.Default(c.memory.pos,
		"There is no keyword. On every fourth input that brings back the oldest memory, which %s stored earlier.",
		c.memory.keyword.text)
}

func (c *conversation) tellStored(at interp.Pos, reply string) {
	c.explain.Step(at, "%s is the memory keyword, so a reply is also stored for later: %s.",
		c.memory.keyword.text, prose.Quote(reply))
}
