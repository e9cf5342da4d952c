package minorca

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A turn is what the explanation knows of the time since the student last answered.
type turn struct {
	told    int
	decided bool       // the response has had its verdict
	refused interp.Pos // the last place that tested the response, and did not take it

	findings []string // of the IF being tested
	expected bool     // one of them is that the response equals something
}

// explaining reports whether anyone is listening, and has not heard enough for one turn.
func (m *machine) explaining() bool {
	const most = 500
	return m.env.Explain != nil && m.turn.told < most && m.err == nil
}

func (m *machine) tell(kind interp.ReasonKind, at interp.Pos, format string, args ...any) {
	reason := interp.Reason{Kind: kind}
	m.turn.told++
	m.turn.decided = m.turn.decided || reason.IsVerdict()
	if kind == interp.KindRejected {
		m.turn.refused = at
	}
	m.env.Explain.Tell(kind, at, 0, format, args...)
}

// endTurn says so if the response was tested and nothing took it. Until the
// script waits or ends, a later statement still might.
func (m *machine) endTurn() {
	if m.turn.refused.Line > 0 && !m.turn.decided {
		response := prose.Quote(m.lookup(inputName).String())
		m.env.Explain.Default(m.turn.refused, "Nothing expected %s, so the script went on.", response)
	}
	m.turn = turn{}
}

// explainPlace names the script and the last label before a statement.
func (m *machine) explainPlace(at place) {
	if !m.explaining() || at.index >= len(at.script.statements) {
		return
	}
	name := "script " + at.script.name
	for _, st := range slices.Backward(at.script.statements[:at.index+1]) {
		if st.label != "" {
			name += ", " + st.label
			break
		}
	}
	m.env.Explain.Place(at.script.statements[at.index].pos, name)
}

func (m *machine) explainChange(c *command, name string) {
	if m.explaining() {
		m.tell(interp.KindStep, c.pos, "%s is now %s.", prose.Clip(name), prose.Quote(m.lookup(name).String()))
	}
}

// explainJump tells where a command has sent control.
func (m *machine) explainJump(c *command) {
	to := "the end of the lesson"
	if s := m.next.script; !m.ended && m.next.index < len(s.statements) {
		to = "the script " + s.name
		if label := s.statements[m.next.index].label; label != "" {
			to = label + " in " + to
		} else if m.next.index > 0 {
			to = "a later or earlier place in " + to
		}
	}
	switch c.verb {
	case doGoto, doCall:
		m.tell(interp.KindStep, c.pos, "Control goes to %s.", to)
	case doReturn:
		m.tell(interp.KindStep, c.pos, "RETURN goes back to where the script was sent from.")
	case doBackup:
		m.tell(interp.KindStep, c.pos, "BACKUP goes back to an earlier question.")
	case doPunt:
		m.tell(interp.KindDefault, c.pos, "The script cannot deal with the response, and PUNT passes it up.")
	}
}

// noteFinding keeps the outcome of one test of an IF, before any NOT is applied.
func (m *machine) noteFinding(c *condition, left, right string, holds bool) {
	is := "is"
	if !holds {
		is = "is not"
	}
	side := func(e *expr, value string) string {
		if e.kind == named {
			return e.text + " (" + prose.Quote(value) + ")"
		}
		return prose.Quote(value)
	}
	finding := fmt.Sprintf("%s %s empty", side(c.left, left), is)
	if c.test != isEmpty {
		relation := map[test]string{isEqual: "equal to", isGreater: "greater than", isLess: "less than"}[c.test]
		finding = fmt.Sprintf("%s %s %s %s", side(c.left, left), is, relation, side(c.right, right))
	}
	m.turn.findings = append(m.turn.findings, finding)
	m.turn.expected = m.turn.expected || holds && c.readsInput()
}

// readsInput reports whether a condition looks at the student's response.
func (c *condition) readsInput() (reads bool) {
	c.walk(func(e *expr) { reads = reads || e.kind == named && e.text == inputName })
	return reads
}

func (m *machine) explainIf(c *command, holds bool) {
	kind, outcome := interp.KindStep, "the IF does nothing"
	if holds {
		outcome = "the THEN part is obeyed"
	} else if c.otherwise != nil {
		outcome = "the ELSE part is obeyed"
	}
	if m.turn.expected {
		kind = interp.KindMatched
	} else if c.condition.readsInput() {
		kind = interp.KindRejected
	}
	m.tell(kind, c.pos, "%s, so %s.", strings.Join(m.turn.findings, ", and "), outcome)
	m.turn.findings, m.turn.expected = nil, false
}

func (m *machine) explainKeywords(c *command, d *dictionary, typed []string, found []int) {
	sentence := prose.Quote(strings.Join(typed, " "))
	if len(found) == 0 {
		m.tell(interp.KindRejected, c.pos, "%s has no keyword of the dictionary %s.", sentence, d.name)
		return
	}
	var ranked []string
	for _, i := range found {
		ranked = append(ranked, prose.Rank(d.keywords[i].phrase, d.keywords[i].priority))
	}
	const keywords = "%s has these keywords of the dictionary %s, which are tried in turn: %s."
	m.tell(interp.KindStep, c.pos, keywords, sentence, d.name, prose.Clip(strings.Join(ranked, ", ")))
}

// explainMiss says why a rule did not fit some folded words.
func (m *machine) explainMiss(d *dictionary, r *rule, words []string) {
	sentence := " " + strings.Join(words, " ") + " "
	has := func(phrase string) bool {
		stands := func(spelling string) bool { return strings.Contains(sentence, " "+spelling+" ") }
		return slices.ContainsFunc(d.spellings(phrase), stands)
	}
	why := "the words are not in the places that it wants"
	for _, e := range slices.Backward(r.elements) {
		if e.list != nil {
			why = "no item of its list stands in that place"
		}
	}
	for _, e := range slices.Backward(r.elements) {
		if e.phrases != nil && !slices.ContainsFunc(e.phrases, has) {
			why = "the sentence does not have " + prose.Clip(strings.Join(e.phrases, " or "))
		}
	}
	m.tell(interp.KindRejected, r.pos, "The rule %s does not fit: %s.", prose.Clip(r.String()), why)
}

// String spells a rule's pattern.
func (r *rule) String() string {
	var words []string
	for _, e := range r.elements {
		switch {
		case e.list != nil:
			words = append(words, "("+e.list.text+")")
		case len(e.phrases) == 1:
			words = append(words, e.phrases[0])
		case e.phrases != nil:
			words = append(words, "(*"+strings.Join(e.phrases, " ")+")")
		default:
			words = append(words, fmt.Sprint(e.count))
		}
	}
	return "(" + strings.Join(words, " ") + ")"
}
