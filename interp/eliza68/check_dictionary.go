package eliza68

import (
	"math"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// checkDictionary wants ((NAME) (SLIDE (X Y ...) ...) ...), on which the
// functions of SLIDES LIBE rely.
func (c *compiler) checkDictionary(file string, lists *list) {
	if lists.Empty() {
		c.report(interp.Pos{File: file}.Errorf("there is no dictionary: want ((NAME) (SLIDE (X Y ...) ...) ...)"))
		return
	}
	first := lists.Top()
	if next := first.Next(); !next.IsHeader() {
		c.report(posIn(file, next.Atom).Errorf("a dictionary is one list, and this is outside it"))
	}
	if version := versionOf(first.List()); version > formatVersion {
		at := posIn(file, first.Atom)
		c.report(at.Errorf("this has format version %v, and this Carrel reads only up to %d", version, formatVersion))
		return
	}
	named := map[string]bool{}
	for p := c.open(first.List()); p.more() && !p.failed; {
		if p.peek().List() == nil {
			p.expected("a name in parentheses")
			return
		}
		name := p.next()
		key := p.inner(name).slideName()
		if named[key] {
			p.warnf(name, "%s is in the dictionary twice; only the first is found by name", brief(name.Datum))
		}
		named[key] = true
		switch slides := p.peek().List(); {
		case slides == nil:
			p.expected("a list of slides and their points")
		case isName(slides.Top().Word()): // it is the next name
			p.report(p.pos(name).Errorf("%s has no list of slides", brief(name.Datum)))
		default:
			p.inner(p.next()).slides()
		}
	}
}

// versionOf returns the value of CARREL in a description list, or 0.
func versionOf(l *list) (version float64) {
	if l.Description != nil {
		words, _ := l.Description.Words()
		for i := 1; i < len(words) && version == 0; i += 2 {
			if words[i-1].Is("CARREL") {
				version, _ = slip.Number(words[i].Datum)
			}
		}
	}
	return version
}

// slideName reads the name of something on a slide, and returns one text for
// all the ways of writing it.
func (p *parser) slideName() string {
	if !p.more() {
		p.errorf(p.last, "this name is empty")
	}
	var words []string
	for p.more() {
		if p.peek().List() != nil {
			p.expected("a word of a name")
		}
		words = append(words, spelling(p.next().Datum))
	}
	return strings.Join(words, " ")
}

// slides reads SLIDE (X Y ...) SLIDE (X Y ...).
func (p *parser) slides() {
	seen := map[float64]bool{}
	for p.more() {
		slide, ok := p.counting("the number of a slide")
		if !ok {
			return
		}
		if seen[slide] {
			p.warnf(p.last, "slide %v is here twice; only the first is used", slide)
		}
		seen[slide] = true
		if p.peek().List() == nil {
			p.expected("a list of points")
			return
		}
		p.inner(p.next()).points()
	}
}

func (p *parser) points() {
	if len(p.tokens)%2 != 0 {
		p.report(p.pos(p.last).Errorf("a point is an X and a Y, and this list has %s", plural(len(p.tokens), "number")))
	}
	for ok := true; ok && p.more(); {
		_, ok = p.counting("a coordinate")
	}
}

// counting reads a whole number, which should be 1 or more.
func (p *parser) counting(what string) (float64, bool) {
	n, ok := slip.Number(p.peek().Datum)
	if !ok || n != math.Trunc(n) {
		p.expected(what + ", which is a whole number")
		return 0, false
	}
	p.next()
	if n < 1 {
		p.warnf(p.last, "%s counts from 1", what)
	}
	return n, true
}
