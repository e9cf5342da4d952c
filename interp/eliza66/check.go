package eliza66

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/reach"
	"github.com/carrel/carrel/interp/internal/spell"
)

// crossCheck finds names that lead nowhere.
func (c *compiler) crossCheck() {
	if c.count == 0 {
		c.greet(node{text: "nothing"})
		return
	}
	if c.none == nil || !c.none.isKeyword() {
		c.errorf(c.last, "no NONE entry, which answers when an input has no keyword: add (NONE ((0) (PLEASE GO ON)))")
	}
	keywords, tags := map[string]bool{}, map[string]bool{}
	for _, w := range c.words {
		if w.isKeyword() {
			keywords[w.text] = true
		}
		for _, t := range w.tags {
			tags[t.text] = true
		}
	}
	for _, n := range c.links {
		if !keywords[n.text] && len(c.diags) < interp.MostDiagnostics {
			c.warnf(n, "%s is not a keyword with rules%s", n.text, spell.Hint(n.text, maps.Keys(keywords)))
		}
	}
	for _, n := range c.tags {
		if !tags[n.text] && len(c.diags) < interp.MostDiagnostics {
			c.warnf(n, "no word has the tag %s%s", n.text, spell.Hint(n.text, maps.Keys(tags)))
		}
	}
}

// A survey looks, in a script that has no errors, for what can never work.
type survey struct {
	*compiler
	entries []*word        // one spelling of each
	linked  map[*word]bool // by plain spelling: some link leads there
	// supplied are the plain spellings that can be in a sentence without having
	// been typed so: replacements, and the words of a PRE.
	supplied map[*word]bool
	circling map[*word]bool // already named in a warning
	matcher  match.Matcher[*word]
}

// mostSurveyed is how many of the matcher's steps the search for circles may take.
const mostSurveyed = 20_000_000

func (c *compiler) survey() {
	s := survey{compiler: c, linked: map[*word]bool{}, supplied: map[*word]bool{}, circling: map[*word]bool{}}
	for _, w := range append(c.wordsInOrder(), c.none) {
		if w.owner == w {
			s.note(w)
		}
	}
	for _, w := range s.entries {
		s.checkKeyword(w)
		s.checkRules(w)
		s.checkLinks(w)
	}
}

func (s *survey) note(w *word) {
	s.entries = append(s.entries, w)
	if w.replacement != nil {
		s.supplied[w.replacement.plain] = true
	}
	if w.link != nil {
		s.linked[w.link.plain] = true
	}
	for _, r := range w.rules {
		for _, a := range r.answers {
			if a.key != nil {
				s.linked[a.key.plain] = true
			}
			for _, p := range a.template {
				if a.pre && p.word != nil {
					s.supplied[p.word.plain] = true
				}
			}
		}
	}
}

// whyNotTyped says why an input never has the word, or returns "" if it can.
func (s *survey) whyNotTyped(w *word) string {
	if w.delimiter {
		return "an input is cut at " + w.text
	}
	typist := conversation{script: s.script}
	typist.split(w.plain.text)
	if len(typist.text) != 1 || typist.text[0].plain != w.plain {
		return "the punctuation in " + w.text + " is never part of a typed word"
	}
	return ""
}

func (s *survey) checkKeyword(w *word) {
	if why := s.whyNotTyped(w); why != "" && w != s.none && !s.linked[w.plain] && !s.supplied[w.plain] {
		s.diags.Add(w.pos.Warnf("this entry is never used: %s", why))
	}
}

// whyNotPresent says why a pattern never meets the word, or returns "" if it can.
func (s *survey) whyNotPresent(w *word) string {
	switch {
	case s.supplied[w.plain]:
		return ""
	case w.replacement != nil && w.plain.replacement != nil:
		return w.text + " has become " + w.replacement.text + " before any pattern is tried"
	}
	return s.whyNotTyped(w)
}

func (s *survey) checkRules(key *word) {
	var earlier [][]reach.Slot
	for _, r := range key.rules {
		if i := reach.HiddenBy(earlier, r.shape); i >= 0 {
			s.diags.Add(r.pos.Warnf("this rule is never used: the pattern %s on line %d takes all that it would",
				key.rules[i].written, key.rules[i].pos.Line))
		} else if why := s.whyNoFit(r); why != "" {
			s.diags.Add(r.pos.Warnf("this pattern never fits: %s", why))
		}
		earlier = append(earlier, r.shape)
	}
}

func (s *survey) whyNoFit(r *rule) string {
	for _, slot := range r.shape {
		present := func(text string) bool { return s.whyNotPresent(s.words[text]) == "" }
		if len(slot.Words) > 0 && !slices.ContainsFunc(slot.Words, present) {
			return s.whyNotPresent(s.words[slot.Words[0]])
		}
	}
	return ""
}

// checkLinks looks for a circle in two ways: one that no sentence can leave,
// and one that holds a sentence made to fit some rule of the keyword, or none.
func (s *survey) checkLinks(key *word) {
	s.warnOfCircle(key, key.pos, s.allTargets)
	stranger := &word{text: "X"}
	stranger.plain = stranger
	if key.link != nil {
		s.warnOfCircle(key, key.pos, s.targetsFor([]*word{key.replaced(), stranger}))
	}
	for _, r := range key.rules {
		if s.matcher.Steps < mostSurveyed && s.targets(key, r) != nil {
			s.warnOfCircle(key, r.pos, s.targetsFor(s.example(r, stranger)))
		}
	}
}

func (s *survey) warnOfCircle(key *word, at interp.Pos, next func(*word) []*word) {
	circle := reach.Circle(key, next)
	if len(circle) == 0 || circle[0] != key || s.circling[key] {
		return
	}
	for _, w := range circle {
		s.circling[w] = true
	}
	route := reach.Route(circle, func(w *word) string { return w.text })
	s.diags.Add(at.Warnf("these links go round in a circle, with no reply: %s", route))
}

// targets returns the keywords that a rule's answers lead to, or nil if any replies.
func (s *survey) targets(key *word, r *rule) (keys []*word) {
	for _, a := range r.answers {
		switch {
		case a.newKey && key == s.none:
			keys = append(keys, s.none)
		case a.key == nil || a.key.owner == nil:
			return nil
		default:
			keys = append(keys, a.key.owner)
		}
	}
	return keys
}

// linkTarget returns where a keyword leads when no rule fits, or nil if it replies.
func linkTarget(key *word) []*word {
	if key.link == nil || key.link.owner == nil {
		return nil
	}
	return []*word{key.link.owner}
}

// allTargets returns all that a keyword leads to, or nil if it can ever reply.
func (s *survey) allTargets(key *word) (keys []*word) {
	for _, r := range key.rules {
		more := s.targets(key, r)
		if more == nil {
			return nil
		}
		keys = append(keys, more...)
		if r.trivial {
			return keys
		}
	}
	if linkTarget(key) == nil {
		return nil
	}
	return append(keys, linkTarget(key)...)
}

// targetsFor is allTargets for one sentence. A PRE, which changes the
// sentence, counts as a way out.
func (s *survey) targetsFor(sentence []*word) func(*word) []*word {
	return func(key *word) []*word {
		for _, r := range key.rules {
			if !s.matcher.Match(r.pattern, sentence) {
				continue
			}
			if slices.ContainsFunc(r.answers, func(a answer) bool { return a.pre }) {
				return nil
			}
			return s.targets(key, r)
		}
		return linkTarget(key)
	}
}

// example returns a sentence that should fit a rule.
func (s *survey) example(r *rule, stranger *word) (sentence []*word) {
	for _, slot := range r.shape {
		w := stranger
		if len(slot.Words) > 0 {
			w = s.words[slot.Words[0]]
		} else if tags := strings.Fields(slot.Test); len(tags) > 0 && s.words[tags[0]] != nil {
			w = &word{text: stranger.text, plain: stranger, entry: entry{tags: []*word{s.words[tags[0]]}}}
		}
		sentence = append(sentence, w)
	}
	return sentence
}
