package eliza66

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/internal/match"
)

func (c *compiler) rule(n node) *rule {
	if len(n.items) == 0 || !n.items[0].isList() {
		c.errorf(n, "want a rule of the form ((pattern) (answer) ...)")
		return nil
	}
	items := n.items[0].items
	r := &rule{pos: n.pos(c.lesson), cursor: c.rules, pattern: c.pattern(items)}
	r.trivial = len(items) == 1 && items[0].text == "0"
	c.rules++
	if len(n.items) == 1 {
		c.errorf(n, "this rule has no answer")
	}
	for _, a := range n.items[1:] {
		r.answers = append(r.answers, c.answer(a, len(items)))
	}
	return r
}

func (c *compiler) pattern(items []node) []match.Item[*word] {
	if err := c.lesson.Limits.CheckNesting(len(items)); err != nil { // the matcher recurses on them
		c.errorf(items[0], "a pattern of %d items: %v", len(items), err)
		return nil
	}
	pattern := make([]match.Item[*word], len(items))
	for i, n := range items {
		switch {
		case n.isNumber():
			if count := c.number(n); count > 0 {
				pattern[i] = match.Count[*word](count)
			} else {
				pattern[i] = match.Any[*word]()
			}
		case !n.isList():
			pattern[i] = match.Word(c.intern(n.text))
		case isClass(n, "*"):
			words := c.members(n)
			pattern[i] = match.One(func(w *word) bool { return slices.Contains(words, w) })
		case isClass(n, "/"):
			tags := c.members(n)
			for _, t := range tags {
				c.tags = append(c.tags, node{line: n.line, col: n.col, text: t.text})
			}
			pattern[i] = match.One(func(w *word) bool {
				return slices.ContainsFunc(w.tags, func(t *word) bool { return slices.Contains(tags, t) })
			})
		default:
			c.errorf(n, "a list within a pattern must be (* WORD ...) or (/ TAG ...)")
		}
	}
	return pattern
}

// isClass reports whether n is a list that opens with the given sign, which
// may or may not have a space after it.
func isClass(n node, sign string) bool {
	return len(n.items) > 0 && strings.HasPrefix(n.items[0].text, sign)
}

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
			words = append(words, c.intern(n.text))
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
