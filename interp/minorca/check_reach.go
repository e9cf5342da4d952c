package minorca

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/internal/reach"
)

// checkRules warns of the rules of a dictionary that can never be obeyed.
func (l *linker) checkRules(d *dictionary) {
	type tried struct {
		rules []*rule
		slots [][]reach.Slot
	}
	earlier := map[string]tried{} // by keyword, which may be written more than once
	for _, k := range d.keywords {
		head := d.spellings(k.phrase)[0]
		before := earlier[head]
		for _, r := range k.rules {
			slots := d.slots(r)
			if i := reach.HiddenBy(before.slots, slots); i >= 0 {
				const hidden = "the rule %.60s is never used: %.60s, on line %d, fits all that it does"
				l.report(r.pos.Warnf(hidden, r, before.rules[i], before.rules[i].pos.Line))
			} else if d.excludes(r, k) {
				l.report(r.pos.Warnf("the rule %.60s can never fit: it has no room for its keyword, %s", r, k.phrase))
			}
			before.rules, before.slots = append(before.rules, r), append(before.slots, slots)
		}
		earlier[head] = before
	}
}

// slots returns a rule as a check can know it. A list or a phrase may take
// several words, so it becomes a stretch between two marks, which only 0 or its like covers.
func (d *dictionary) slots(r *rule) (slots []reach.Slot) {
	for _, e := range r.elements {
		var words []string
		for _, phrase := range e.phrases {
			words = append(words, d.spellings(phrase)...)
		}
		switch {
		case e.list != nil || slices.ContainsFunc(words, func(w string) bool { return strings.Contains(w, " ") }):
			name := (&rule{elements: []element{e}}).String()
			first, last := reach.Slot{Test: "from " + name}, reach.Slot{Test: "to " + name}
			slots = append(slots, first, reach.Slot{Stretch: true}, last)
		case e.phrases != nil:
			slots = append(slots, reach.Slot{Words: append([]string{}, words...)})
		case e.count > 0:
			slots = append(slots, reach.Count(e.count)...)
		default:
			slots = append(slots, reach.Slot{Stretch: true})
		}
	}
	return slots
}

// excludes reports whether a rule is all fixed words, which lack its keyword.
func (d *dictionary) excludes(r *rule, k *keyword) bool {
	letters := ""
	for _, e := range r.elements {
		if len(e.phrases) != 1 || len(d.spellings(e.phrases[0])) > 1 {
			return false
		}
		letters += e.phrases[0]
	}
	unspaced := func(text string) string { return strings.ReplaceAll(text, " ", "") }
	return letters != "" && !slices.ContainsFunc(d.spellings(k.phrase), func(s string) bool {
		return strings.Contains(unspaced(letters), unspaced(s))
	})
}

// after returns the one statement that must follow another, or none if it waits, decides or ends.
func (l *linker) after(from place) []place {
	s := from.script
	if from.index == len(s.statements) {
		return nil
	}
	switch c := s.statements[from.index].command; c.verb {
	case doKeyboard, doAnalyze, doIf, doReturn, doPunt, doBackup:
	case doGoto:
		if i, ok := s.label(c.name.text); ok && c.name.kind <= named {
			return []place{{s, i}}
		}
	case doCall:
		if to := l.entries[c.callee]; to.script != nil {
			return []place{to}
		}
	default:
		if c.time == 0 { // a timed display may well be meant to go round
			return []place{{s, from.index + 1}}
		}
	}
	return nil
}

// checkCircles warns of statements that lead to one another for ever.
func (l *linker) checkCircles(s *script, reported map[place]bool) {
	for i, st := range s.statements {
		here := place{s, i}
		if st.verb != doGoto && st.verb != doCall || reported[here] {
			continue
		}
		if circle := reach.Circle(here, l.after); slices.Contains(circle, here) {
			for _, p := range circle {
				reported[p] = true
			}
			l.report(st.pos.Warnf("this leads back to itself for ever, with no KEYBOARD or IF on the way"))
		}
	}
}
