package eliza66

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/reach"
)

func (c *compiler) rule(n node) *rule {
	if len(n.items) == 0 || !n.items[0].isList() {
		c.errorf(n, "want a rule of the form ((pattern) (answer) ...)")
		return nil
	}
	items := n.items[0].items
	if len(items) == 0 { // scripts of the time write () for (0)
		items = []node{{text: "0"}}
	}
	r := &rule{pos: n.pos(c.lesson), cursor: c.rules, written: n.items[0].written(1), patternEnd: int(n.items[0].end)}
	r.pattern, r.shape = c.pattern(items)
	r.trivial = len(items) == 1 && items[0].text == "0"
	c.rules++
	if len(n.items) == 1 {
		c.errorf(n, "this rule has no answer")
	}
	for _, list := range n.items[1:] {
		a := c.answer(list, len(items))
		a.pos, a.end, a.written = list.pos(c.lesson), int(list.end), list.written(1)
		r.answers = append(r.answers, a)
	}
	return r
}

// pattern compiles a pattern twice over: to be matched, and to be reasoned about.
func (c *compiler) pattern(items []node) (pattern []match.Item[*word], shape []reach.Slot) {
	if err := c.lesson.Limits.CheckNesting(len(items)); err != nil { // the matcher recurses on them
		c.errorf(items[0], "a pattern of %d items: %v", len(items), err)
		return nil, nil
	}
	for _, n := range items {
		item, slots := c.item(n)
		pattern = append(pattern, item)
		shape = append(shape, slots...)
	}
	return pattern, shape
}

func (c *compiler) item(n node) (match.Item[*word], []reach.Slot) {
	switch {
	case n.isNumber():
		if count := c.number(n); count > 0 {
			return match.Count[*word](count), reach.Count(count)
		}
		return match.Any[*word](), []reach.Slot{{Stretch: true}}
	case !n.isList():
		w := c.intern(n.text)
		return c.literal(w), []reach.Slot{{Words: []string{w.plain.text}}}
	case isClass(n, "*"):
		words := c.members(n)
		isMember := func(w *word) bool { return slices.Contains(words, w.plain) }
		return match.One(isMember), []reach.Slot{{Words: strings.Fields(spelled(words))}}
	case isClass(n, "/"):
		tags := c.members(n)
		for _, t := range tags {
			c.tags = append(c.tags, node{line: n.line, col: n.col, text: t.text})
		}
		isTagged := func(w *word) bool {
			return slices.ContainsFunc(w.tags, func(t *word) bool { return slices.Contains(tags, t) })
		}
		return match.One(isTagged), []reach.Slot{{Test: spelled(tags)}}
	}
	c.warnf(n, "this pattern never fits: a list within a pattern must be (* WORD ...) or (/ TAG ...)")
	return match.One(func(*word) bool { return false }), []reach.Slot{{Test: n.written(1)}}
}

// isClass reports whether n is a list that opens with the given sign, which
// may or may not have a space after it.
func isClass(n node, sign string) bool {
	return len(n.items) > 0 && strings.HasPrefix(n.items[0].text, sign)
}

// members returns the plain spellings of the words in (* ...) or (/ ...).
func (c *compiler) members(class node) []*word {
	var words []*word
	for i, n := range class.items {
		if n.isList() {
			c.errorf(n, "want a word, not a list")
			continue
		}
		if i == 0 {
			n.text = n.text[1:]
		}
		if n.text != "" {
			words = append(words, c.intern(n.text).plain)
		}
	}
	if len(words) == 0 {
		c.errorf(class, "this list names no word")
	}
	return words
}

func (c *compiler) answer(n node, parts int) answer {
	switch {
	case !n.isList():
		c.errorf(n, "got %s, want an answer in parentheses", n.text)
		return answer{}
	case n.startsWith("="):
		return answer{key: c.link(n)}
	case n.startsWith("NEWKEY") && len(n.items) == 1:
		return answer{newKey: true}
	case n.startsWith("PRE") && len(n.items) > 1 && n.items[1].isList():
		if len(n.items) != 3 || !n.items[2].startsWith("=") {
			c.errorf(n, "want (PRE (template) (=KEYWORD))")
			return answer{}
		}
		return answer{pre: true, template: c.template(n.items[1].items, parts), key: c.link(n.items[2])}
	default:
		return answer{template: c.template(n.items, parts)}
	}
}

func (c *compiler) template(items []node, parts int) template {
	t := make(template, len(items))
	for i, n := range items {
		switch {
		case n.isList():
			c.errorf(n, "an answer holds only words and numbers; is a ) missing before this?")
			return nil
		case n.isNumber():
			t[i].part = c.number(n) - 1
			if t[i].part < 0 || t[i].part >= parts {
				c.errorf(n, "there is no part %s: the pattern has %d", n.text, parts)
			}
		default:
			t[i].word = c.intern(n.text)
		}
	}
	return t
}
