package eliza68

import (
	"cmp"
	"slices"
)

// A scanned is a word on its way through the search for keywords.
type scanned struct {
	atom
	from     *origin // the substitutions that made it
	inert    bool    // a simple substitution made it, so it is no keyword
	shielded bool    // it is in a phrase of the script's, which the control script leaves alone
}

type origin struct {
	entry *entry
	from  *origin
}

// A hit is an entry whose phrase was found.
type hit struct {
	*entry
	at, length int
	control    bool // it is the control script's
}

// lexicons returns a script's keywords and then the control script's.
// Either may be empty.
func (m *machine) lexicons(n int) (both [2]*lexicon) {
	both = [2]*lexicon{{}, {}}
	if s := m.script(n); s != nil {
		both[0] = &s.lexicon
	}
	if s := m.script(0); s != nil && n != 0 {
		both[1] = &s.lexicon
	}
	return both
}

// wordTags returns the categories of a word in the script being played.
func (m *machine) wordTags(w word) []word {
	both := m.lexicons(m.played)
	m.charge(stepsPerCall, m.params.Cell)
	if w == "" {
		return nil
	}
	return slices.Concat(both[0].tags[folded(w)], both[1].tags[folded(w)])
}

// scan makes the substitutions of group n's script in a list, and puts the
// structures of the keywords found at the bottom of a keystack.
//
// It goes over the words twice, so that a phrase is found both as it was typed
// and as the substitutions left it.
func (m *machine) scan(l *list, n int, keystack *list) {
	both := m.lexicons(n)
	text, hits := m.substitute(m.words(l), both)
	m.empty(l)
	for i, s := range text {
		s.Scanned = true
		m.put(l, s.atom)
		if s.inert {
			continue
		}
		for _, h := range m.phrasesAt(text[i:], both) {
			h.at = i
			if !h.replaces {
				hits = append(hits, h)
			}
		}
	}
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Or(a.at-b.at, b.length-a.length) })
	stacked := map[hit]bool{}
	for _, h := range hits {
		h.length = 0
		if stacked[h] {
			continue
		}
		stacked[h] = true
		if e := m.resolve(h.entry, both); e != nil {
			m.put(keystack, atom{Datum: m.structure(e, h.rank)})
		}
	}
}

// substitute returns the new text, and the keywords that it met on the way.
func (m *machine) substitute(words []atom, both [2]*lexicon) (done []scanned, hits []hit) {
	text := make([]scanned, len(words))
	for i, a := range words {
		text[i].atom = a
	}
	for i := 0; i < len(text); {
		found := slices.DeleteFunc(m.phrasesAt(text[i:], both), func(h hit) bool {
			return h.replaces && (h.control && text[i].shielded || m.descends(text[i].from, h.entry))
		})
		if len(found) == 0 {
			done, i = append(done, text[i]), i+1
			continue
		}
		h := found[0]
		h.at = len(done)
		if m.explain != nil {
			m.tellSubstitution(h)
		}
		if h.isKeyword() {
			hits = append(hits, h)
		}
		if !h.replaces {
			for j := range h.length {
				text[i+j].shielded = text[i+j].shielded || !h.control && h.length == len(h.phrase)
			}
			done, i = append(done, text[i]), i+1
			continue
		}
		m.made(len(h.replacement))
		from := &origin{h.entry, text[i].from}
		i += h.length
		if !h.rescan {
			for _, a := range h.replacement {
				done = append(done, scanned{atom: a, inert: true})
			}
			continue
		}
		if n := len(h.replacement); i < n { // make room before the words to come
			text, i = append(make([]scanned, n+len(text)), text[i:]...), n+len(text)
		}
		for _, a := range slices.Backward(h.replacement) {
			i--
			text[i] = scanned{atom: a, from: from}
		}
	}
	return done, hits
}

// descends reports whether a substitution had a part in making a word. It is
// not made again, so that a circle of them ends.
func (m *machine) descends(o *origin, e *entry) bool {
	for ; o != nil && o.entry != e; o = o.from {
		m.charge(1, 0)
	}
	return o != nil
}

// phrasesAt returns the entries that the text begins with, the longest first.
// A script's entry hides the control script's for the same phrase.
func (m *machine) phrasesAt(text []scanned, both [2]*lexicon) (found []hit) {
	first := folded(text[0].Datum)
	m.charge(stepsPerWord, m.params.Operation)
	for i, x := range both {
		for _, signature := range x.byFirst[first] {
			if i == 1 && both[0].entries[signature] != nil {
				continue
			}
			e := x.entries[signature]
			for range e.gaps {
				m.charge(len(text), 0) // beforehand, for the most that the match can take
			}
			if m.matcher.Match(e.pattern, text) {
				found = append(found, hit{entry: e, length: m.matcher.Start(len(e.phrase)), control: i == 1})
			}
			steps := m.matcher.Steps
			m.matcher.Steps = 0
			m.charge(stepsPerWord+2*steps, m.params.Operation)
		}
	}
	// Of entries that differ only in their accents, the one that was typed comes first.
	inexact := func(h hit) int {
		if h.phrase[0].Word() == text[0].Word() {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(found, func(a, b hit) int { return cmp.Or(b.length-a.length, inexact(a)-inexact(b)) })
	return found
}

// resolve follows links to a keyword that has rules. It returns nil if there is none.
func (m *machine) resolve(e *entry, both [2]*lexicon) *entry {
	for range 1 + len(both[0].entries) + len(both[1].entries) {
		if e == nil || e.rules != nil {
			return e
		}
		m.visit()
		e = linked(e, both)
	}
	return nil
}

// linked returns the entry that an entry's link names, or nil.
func linked(e *entry, both [2]*lexicon) *entry {
	return cmp.Or(both[0].find(e.link), both[1].find(e.link))
}
