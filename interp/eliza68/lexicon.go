package eliza68

import "github.com/carrel/carrel/interp/eliza68/internal/slip"

// A lexicon is the keyword section of a script. The zero value is empty.
type lexicon struct {
	entries map[string]*entry   // by signature
	byFirst map[string][]string // the signatures that begin with each word
	tags    map[word][]word
}

// add replaces any keyword or substitution that has the same phrase.
func (x *lexicon) add(e *entry) (replaced *entry) {
	if x.entries == nil {
		x.entries, x.byFirst, x.tags = map[string]*entry{}, map[string][]string{}, map[word][]word{}
	}
	if tagged := e.phrase[0]; e.tags != nil {
		if len(e.replacement) == 1 {
			tagged = e.replacement[0]
		}
		x.tags[tagged.Word()] = e.tags
	}
	if !e.replaces && !e.isKeyword() {
		return nil
	}
	replaced = x.entries[e.signature]
	x.entries[e.signature] = e
	if first := spelling(e.phrase[0].Datum); replaced == nil {
		x.byFirst[first] = append(x.byFirst[first], e.signature)
	}
	return replaced
}

func (x *lexicon) count(c *slip.Census) {
	for _, e := range x.entries {
		c.Add(e.source)
		c.Add(e.rules)
		c.Cells += 2*len(e.phrase) + len(e.replacement) + entryCells
		for _, a := range e.replacement {
			c.Add(a.Datum)
		}
	}
	for _, tags := range x.tags {
		c.Cells += 1 + len(tags)/4
	}
}
