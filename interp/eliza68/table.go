package eliza68

import "github.com/carrel/carrel/interp/eliza68/internal/slip"

const (
	// otherwise is the tag that takes any input that no other tag does.
	otherwise = word("O'E")
	// overridingRank is the precedence from which a keyword ignores that tag.
	overridingRank = 10000
)

// choose decomposes and reassembles a text by the first rule that fits, and
// returns the label to go to. elbat is nil if there was no list on TABLE.
func (m *machine) choose(k keyword, text, elbat *list) datum {
	words := m.words(text)
	c := m.firstFit(k, words, elbat)
	if c.tag == nil && k.rank < overridingRank {
		if label := m.tableLabel(elbat, otherwise); label != nil {
			c.label, c.tag = label, otherwise
		}
	}
	if m.explain != nil {
		m.tellChoice(k, words, c)
	}
	return c.label
}

// firstFit applies the first of a keyword's rules that fits. Its label gives
// way to the one that elbat has for any of the rule's tags.
func (m *machine) firstFit(k keyword, words []atom, elbat *list) choice {
	for rules := m.words(k.rules); len(rules) >= 3; rules = rules[3:] {
		rule, parts := m.list(rules[0].Datum), m.newList()
		if pos := placeIn(k.rules.File, rules[0]); pos.Line > 0 {
			m.at = pos
		}
		if !m.decompose(rule, words, parts) {
			if m.explain != nil {
				m.tellMisfit(k, rules[0], words)
			}
			continue
		}
		sembly := m.newList()
		m.globals.bind("DECOMP", parts)
		m.globals.bind("SEMBLY", sembly)
		m.assemble(m.list(rules[1].Datum), m.words(parts), sembly, 1)
		if rule.Description != nil {
			for _, tag := range m.words(rule.Description) {
				if label := m.tableLabel(elbat, firstCell(tag.Datum)); label != nil {
					return choice{label: label, rule: rules[0], parts: parts, tag: tag.Datum}
				}
			}
		}
		return choice{label: rules[2].Datum, rule: rules[0], parts: parts}
	}
	return choice{label: k.otherwise.Datum}
}

// takeTable moves the top list of TABLE to ELBAT and returns it.
// If there is none it returns nil, and ELBAT stays as it was.
func (m *machine) takeTable() *list {
	table := m.global("TABLE")
	if table.Empty() {
		return nil
	}
	d := table.Top().Remove()
	elbat, ok := d.(*list)
	if !ok {
		m.failf("TABLE had %s on top, and should have a list of tags and labels", brief(d))
	}
	m.globals.bind("ELBAT", elbat)
	m.taken = elbat
	return elbat
}

// tableLabel returns the label for a tag, or nil. From a list of labels it
// takes the first, and strikes that off every list that has another to offer.
func (m *machine) tableLabel(elbat *list, tag datum) datum {
	attribute := m.attribute(tag, elbat)
	if attribute == nil {
		return nil
	}
	value := attribute.NextWord()
	labels := value.List()
	if labels == nil {
		return value.Datum
	}
	label := labels.Top().Datum
	if labels.Top() == labels.Bottom() {
		return label
	}
	struck := map[*list]bool{}
	for c := range elbat.Cells() {
		m.visit()
		if l := c.List(); l != nil && l.Top() != l.Bottom() && !struck[l] {
			struck[l] = true
			if at := m.find(label, l); at != nil {
				at.Remove()
			}
		}
	}
	return label
}

// attribute returns the cell of an attribute in a list of pairs, or nil.
// A value follows it. The list may be nil.
func (m *machine) attribute(d datum, pairs *list) *slip.Cell {
	if pairs == nil {
		return nil
	}
	for c := pairs.Top(); !c.IsHeader(); {
		value := m.nextWord(c)
		if value.IsHeader() {
			break
		}
		if slip.Equal(c.Datum, d) {
			return c
		}
		c = m.nextWord(value)
	}
	return nil
}

// nextWord is [slip.Cell.NextWord], charged for.
func (m *machine) nextWord(c *slip.Cell) *slip.Cell {
	for m.visit(); c.Joined && !c.Next().IsHeader(); m.visit() {
		c = c.Next()
	}
	return c.Next()
}
