package hayden

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/reach"
)

// A survey looks for what can never work.
type survey struct {
	*compiler
	linked   map[*key]bool   // some goto leads there
	supplied map[string]bool // folded words that a pre puts into a sentence
	circling map[*key]bool   // already named in a warning
	matcher  match.Matcher[byte]
}

// mostSurveyed is how many of the matcher's steps the search for circles may take.
const mostSurveyed = 20_000_000

func (c *compiler) survey() {
	s := survey{compiler: c, linked: map[*key]bool{}, supplied: map[string]bool{}, circling: map[*key]bool{}}
	for _, pre := range c.pres {
		for _, w := range pre.words {
			s.supplied[w.folded] = true
		}
	}
	for _, k := range c.inOrder {
		for _, d := range k.decomps {
			for _, r := range d.reasmbs {
				s.linked[r.target] = true
			}
		}
	}
	if c.none == nil {
		c.diags.Add(interp.Pos{File: c.file}.Warnf("there is no key xnone, so an input with no key gets %q", atALoss))
	}
	for _, k := range c.inOrder {
		s.checkKey(k)
		s.checkDecomps(k)
	}
}

// whyAbsent says why a sentence never has a phrase, or returns "" if it can.
func (s *survey) whyAbsent(phrase []word) string {
	for i, w := range phrase {
		if s.supplied[w.folded] {
			continue
		}
		if strings.ContainsFunc(w.folded, isStop) {
			return "an input is cut into sentences at . , ? and !, so no word has one"
		}
		if pre, n := s.pre.prefix(phrase[i : i+1]); n > 0 {
			return "a pre has turned " + strings.ToLower(w.shown) + " into " + pre.text
		}
	}
	return ""
}

func (s *survey) checkKey(k *key) {
	if len(k.decomps) == 0 {
		s.warnf(k.line, "the key %s has no decomp, so it never answers", k.text)
	}
	why := s.whyAbsent(split(k.text))
	if len(split(k.text)) == 0 {
		why = "an input's " + k.text + " is read as a blank"
	}
	if why != "" && !s.linked[k] {
		s.warnf(k.line, "this key is never used: %s", why)
	}
}

func (s *survey) checkDecomps(k *key) {
	var final []*decomp // those after which no other is tried
	var shapes [][]reach.Slot
	for _, d := range k.decomps {
		hiddenBy := -1
		if d.shape != nil {
			hiddenBy = reach.HiddenBy(shapes, d.shape)
		} else if i := slices.IndexFunc(final, func(e *decomp) bool { return e.text == "*" }); i >= 0 {
			hiddenBy = i
		}
		switch why := s.whyAbsent(literals(d)); {
		case len(d.reasmbs) == 0:
			s.warnf(d.line, "this decomp has no reasmb, so it never answers")
		case hiddenBy >= 0:
			s.warnf(d.line, "this decomp is never used: the one on line %d takes all that it would",
				final[hiddenBy].pos.Line)
		case why != "":
			s.warnf(d.line, "this pattern never fits: %s", why)
		case s.matcher.Steps < mostSurveyed && targets(d) != nil:
			s.checkCircle(k, d)
		}
		if d.shape != nil && d.isFinal() {
			final = append(final, d)
			shapes = append(shapes, d.shape)
		}
	}
}

// isFinal reports whether a decomp that fits always ends its key's turn.
func (d *decomp) isFinal() bool {
	leadsNowhere := func(r *reasmb) bool { return r.isGoto && r.target == nil }
	return !d.saves && len(d.reasmbs) > 0 && !slices.ContainsFunc(d.reasmbs, leadsNowhere)
}

// literals returns the whole words that a pattern asks for.
func literals(d *decomp) (words []word) {
	for _, text := range strings.Fields(d.text) {
		if !strings.ContainsAny(text, "*#@") {
			words = append(words, split(text)...)
		}
	}
	return words
}

// targets returns the keys that a decomp goes to, or nil if it can do anything else.
func targets(d *decomp) (keys []*key) {
	for _, r := range d.reasmbs {
		if r.target == nil {
			return nil
		}
		keys = append(keys, r.target)
	}
	return keys
}

// checkCircle follows the gotos for a sentence that is made to fit a decomp.
func (s *survey) checkCircle(start *key, d *decomp) {
	example := newSentence(split(strings.ReplaceAll(d.text, "#", "1"))) // a class's name is one of its members
	circle := reach.Circle(start, func(k *key) []*key {
		for _, d := range k.decomps {
			if _, fits := d.fit(&s.matcher, example); fits && (d.isFinal() || targets(d) != nil) {
				return targets(d)
			}
		}
		return nil
	})
	if len(circle) == 0 || circle[0] != start || s.circling[start] {
		return
	}
	for _, k := range circle {
		s.circling[k] = true
	}
	route := reach.Route(circle, func(k *key) string { return k.text })
	s.warnf(d.line, "these gotos go round in a circle, with no reply: %s", route)
}
