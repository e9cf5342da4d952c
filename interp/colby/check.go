package colby

import (
	"slices"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/reach"
)

// A survey looks, in a program that has no errors, for what can never work.
type survey struct {
	*compiler
	named    map[*page]bool // by some statement
	circling map[place]bool // already named in a warning
}

// A place is a statement of a page, or the end of the page.
type place struct {
	page *page
	at   int
}

func (c *compiler) survey() {
	s := survey{compiler: c, named: map[*page]bool{c.start: true, c.noKey: true}, circling: map[place]bool{}}
	for _, p := range c.inOrder {
		for _, statement := range p.code {
			s.named[statement.page] = true
		}
	}
	s.checkKeys()
	for _, p := range c.inOrder {
		s.checkReached(p)
		for at := range p.code {
			s.checkPattern(p.code[at])
			s.checkCircle(place{p, at})
		}
	}
}

// whyAbsent says why no sentence has a phrase, or returns "" if one can.
func (s *survey) whyAbsent(phrase []word) string {
	for i, w := range phrase {
		if s.supplied[w.symbol] {
			continue
		}
		if n, _ := s.formal.prefix(phrase[i : i+1]); n > 0 {
			return "the list FORMAL has already replaced " + w.text
		}
		if n, _ := s.cut.prefix(phrase[i : i+1]); n > 0 {
			return "the list CUT has already ended the sentence at " + w.text
		}
	}
	return ""
}

func (s *survey) checkKeys() {
	grouped := map[string]bool{}
	for _, g := range s.groups {
		grouped[g.name] = true
		for _, phrase := range g.members {
			if why := s.whyAbsent(phrase); why != "" {
				s.warnf(g.pos, "%s never leads to the key %s: %s", join(phrase), g.name, why)
			}
		}
	}
	for _, p := range s.inOrder {
		if why := s.whyAbsent(split(p.name, s.intern)); why != "" && !grouped[p.name] && !s.named[p] {
			s.warnf(p.pos, "this page is never chosen: %s", why)
		}
	}
}

func (s *survey) checkPattern(dec *statement) {
	if why := s.whyAbsent(dec.wanted); why != "" {
		s.warnf(dec.pos, "this pattern never fits: %s", why)
	}
}

// next returns the statements of its page that may follow one.
func (p place) next() []int {
	s := p.page.code[p.at]
	switch {
	case s.verb.skips:
		return []int{p.at + 1, p.at + 2}
	case s.verb.leaves:
		return s.targets
	}
	return []int{p.at + 1}
}

// checkReached warns of the first statement of a page that nothing leads to.
func (s *survey) checkReached(p *page) {
	reached := make([]bool, len(p.code))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		if at := queue[0]; at < len(p.code) && !reached[at] {
			reached[at] = true
			queue = append(queue, place{p, at}.next()...)
		}
	}
	for at, statement := range p.code {
		if !reached[at] && statement.verb.name != "COMMENT" {
			s.warnf(statement.pos, "this %s never runs: nothing on page %s leads to it", statement.verb.name, p.name)
			return
		}
	}
}

// onward returns all that may follow a statement, on any page, or nil if it may
// end the reply.
func onward(p place) (places []place) {
	if p.at >= len(p.page.code) {
		return nil
	}
	switch s := p.page.code[p.at]; s.verb.name {
	case "TRANSFER", "SUBR":
		return []place{{s.page, 0}}
	case "DUMP":
		return nil
	}
	for _, at := range p.next() {
		places = append(places, place{p.page, at})
	}
	return places
}

func (s *survey) checkCircle(start place) {
	jump := start.page.code[start.at]
	if !jump.verb.leaves || s.circling[start] || len(s.diags) >= interp.MostDiagnostics {
		return
	}
	circle := reach.Circle(start, onward)
	if len(circle) == 0 || circle[0] != start {
		return
	}
	for _, p := range circle {
		s.circling[p] = true
	}
	pages := slices.CompactFunc(circle, func(a, b place) bool { return a.page == b.page })
	route := reach.Route(pages, func(p place) string { return p.page.name })
	s.warnf(jump.pos, "this %s goes round in a circle, with no reply: page %s", jump.verb.name, route)
}
