package eliza68

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68/internal/slip"
	"github.com/carrel/carrel/interp/internal/prose"
)

// The methods here tell why a reply was made. They charge nothing and make no
// cells. Their callers have seen that m.explain is not nil.

// mostTold is where the explanation of one reply stops.
const mostTold = 300

// beginTurn starts a new explanation, if anybody listens.
func (m *machine) beginTurn() { m.explain, m.told = m.env.Explain, 0 }

// tell gives a reason. One that lies in the control script, a common library
// or a typed program has no line to show.
func (m *machine) tell(kind interp.ReasonKind, at interp.Pos, format string, args ...any) {
	if at.Line == 0 {
		at = interp.Pos{File: m.lesson.File}
	}
	m.explain.Tell(kind, at, 0, format, args...)
	m.told++
	if m.told == mostTold {
		m.explain = nil
	}
}

// written returns words as they might be typed.
func written(words []atom) string { return prose.Clip(writtenWithin(words, 3)) }

func writtenWithin(words []atom, depth int) string {
	const mostWords = 40
	var texts []string
	for _, a := range words {
		if len(texts) == mostWords || depth == 0 {
			texts = append(texts, "...")
			break
		}
		if l := a.List(); l != nil {
			texts = append(texts, "("+writtenWithin(elements(l), depth-1)+")")
		} else {
			texts = append(texts, a.Text())
		}
	}
	return strings.Join(texts, " ")
}

// elements is [machine.words] without the charge. l may be nil.
func elements(l *list) []atom {
	if l == nil {
		return nil
	}
	words, _ := l.Words()
	return words
}

func whose(control bool) string {
	if control {
		return "The control script"
	}
	return "The script"
}

func (m *machine) tellSubstitution(h hit) {
	if !h.replaces || written(h.phrase) == written(h.replacement) {
		return
	}
	from := prose.Quote(written(h.phrase))
	if len(h.replacement) == 0 {
		m.tell(interp.KindStep, h.pos, "%s leaves out %s.", whose(h.control), from)
		return
	}
	m.tell(interp.KindStep, h.pos, "%s replaces %s by %s.", whose(h.control), from, prose.Quote(written(h.replacement)))
}

// nameOf returns the phrase of a keyword structure.
func nameOf(structure datum) string {
	words := elements(atom{Datum: structure}.List())
	if len(words) < 2 || words[len(words)-1].List() == nil {
		return "the keyword"
	}
	return written(words[:len(words)-1])
}

func (m *machine) tellKeywords(keystack *list, best datum) {
	var ranked []string
	var at interp.Pos
	for c := range keystack.Cells() {
		body := c.List().Bottom().List() // the scan has just made it: (RANK CODE (RULES) LABEL)
		rank, _ := slip.Number(body.Top().Datum)
		ranked = append(ranked, prose.Rank(nameOf(c.Datum), int(rank)))
		if c.Datum == best {
			at = placeIn(body.File, c.List().Top().Atom)
		}
	}
	if len(ranked) == 1 {
		m.tell(interp.KindStep, at, "The only keyword is %s.", ranked[0])
		return
	}
	m.tell(interp.KindStep, at, "The keywords are %s. %s is tried first, since none has a higher rank.",
		prose.Clip(strings.Join(ranked, ", ")), nameOf(best))
}

// tellNoKeyword tells where an input with no keyword goes.
func (m *machine) tellNoKeyword(otherwiseLabel datum, noKeys *entry) {
	switch {
	case otherwiseLabel != nil:
		m.tell(interp.KindDefault, m.labelPos(otherwiseLabel),
			"There is no keyword. The question sends any other answer (O'E) to the label %s.", brief(otherwiseLabel))
	case noKeys != nil:
		m.tell(interp.KindStep, noKeys.pos, "There is no keyword, so the rules of NOKEYS are tried.")
	default:
		m.tell(interp.KindDefault, m.labelPos(word("NOKEY")), "There is no keyword, so the label NOKEY answers.")
	}
}

func (m *machine) tellMisfit(k keyword, rule atom, text []atom) {
	why := ""
	for _, wanted := range elements(rule.List()) {
		isWanted := func(a atom) bool { return slip.Equal(a.Datum, wanted.Datum) }
		if w := wanted.Word(); w != "" && !isGlob(w) && !slices.ContainsFunc(text, isWanted) {
			why = ": it has no " + string(w)
			break
		}
	}
	m.tell(interp.KindRejected, placeIn(k.rules.File, rule), "%s does not fit the pattern %s of %s%s.",
		prose.Quote(written(text)), written([]atom{rule}), k.name, why)
}

// A choice is how a keyword came to its label.
type choice struct {
	label datum
	rule  atom  // the one that fitted; it has no datum if none did
	parts *list // of the text, by that rule
	tag   datum // that TABLE had the label for, or nil
}

// tellChoice tells of the rule that fitted, and where it leads. The label
// AGAIN only passes the input on, so it is no verdict.
func (m *machine) tellChoice(k keyword, text []atom, c choice) {
	pattern := elements(c.rule.List())
	takesAll := len(pattern) == 1 && slip.Equal(pattern[0].Datum, zero)
	kind := interp.KindMatched
	switch {
	case c.label == word("AGAIN"):
		kind = interp.KindStep
	case c.rule.Datum == nil, c.tag == otherwise, c.label == word("NOKEY"), takesAll && k.name == "NOKEYS":
		kind = interp.KindDefault
	}
	at := placeIn(k.rules.File, c.rule)
	switch {
	case c.rule.Datum == nil:
		m.tell(kind, placeIn(k.rules.File, k.otherwise), "No rule of %s fits.", k.name)
	case takesAll:
		m.tell(kind, at, "%s has the pattern (0), which fits anything.", k.name)
	default:
		var pieces []string
		for part := range c.parts.Cells() {
			pieces = append(pieces, written(elements(part.List())))
		}
		m.tell(kind, at, "%s fits the pattern (%s) of %s. Its pieces: %s.",
			prose.Quote(written(text)), written(pattern), k.name, prose.Pieces(pieces))
	}
	to, label := m.labelPos(c.label), brief(c.label)
	switch {
	case c.tag == otherwise:
		m.tell(interp.KindStep, to, "The question sends any answer that it does not expect (O'E) to the label %s.",
			label)
	case c.tag != nil:
		m.tell(interp.KindStep, to, "The rule has the tag %s, which the question sends to the label %s.",
			brief(c.tag), label)
	case kind == interp.KindStep:
		m.tell(interp.KindStep, to, "That leads to the label AGAIN, which tries the next keyword.")
	default:
		m.tell(interp.KindStep, to, "That leads to the label %s.", label)
	}
}

// labelPos returns the place of a label of the script being played, if it has it.
func (m *machine) labelPos(label datum) interp.Pos {
	name, _ := label.(word)
	if s := m.script(m.played); s != nil {
		if i, ok := s.code.labels[name]; ok && i < len(s.code.code) {
			return s.code.code[i].pos
		}
	}
	return interp.Pos{}
}

// tellPlace tells when the student has come to another script.
func (m *machine) tellPlace(s *script) {
	if s != m.visited && m.running != 0 {
		m.visited = s
		m.env.Explain.Place(m.labelPos(word("START")), "script "+string(s.name))
	}
}

// tellTest tells of an IF in a script's own program. Those of functions are
// too many to be of use.
func (m *machine) tellTest(at interp.Pos, holds bool) {
	if at.Line == 0 || m.defined != "" {
		return
	}
	if holds {
		m.tell(interp.KindStep, at, "The test of this IF holds, so its THEN part runs.")
	} else {
		m.tell(interp.KindStep, at, "The test of this IF fails, so its THEN part is passed over.")
	}
}

func (m *machine) tellPrinted(text string) {
	at, who := m.at, "This line"
	if m.running == 0 {
		at, who = interp.Pos{}, whose(true)
	}
	if strings.TrimSpace(text) != "" {
		m.tell(interp.KindStep, at, "%s prints %s.", who, prose.Quote(strings.Join(strings.Fields(text), " ")))
	}
}
