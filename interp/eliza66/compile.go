package eliza66

import (
	"slices"
	"strconv"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza66/internal/hayden"
)

// Compile reads a script, in Weizenbaum's format or in Charles Hayden's.
// The program is nil if there are errors.
func Compile(l *interp.Lesson, p Params) (interp.Program, interp.Diagnostics) {
	if hayden.Recognise(l.Text) {
		return hayden.Compile(l, p.costs())
	}
	c := compiler{
		lesson:   l,
		script:   &script{params: p, size: len(l.Text), words: map[string]*word{}},
		accented: !textfile.IsASCII(l.Text),
	}
	for line := range strings.Lines(l.Text) {
		if !strings.HasPrefix(strings.TrimSpace(line), ";") {
			c.lines++
		}
	}
	for _, text := range []string{",", ".", "BUT"} {
		c.intern(text).delimiter = true
	}
	if mistake, entryLine := read(l, c.compile); mistake != nil {
		earlier := slices.DeleteFunc(c.diags, func(d interp.Diagnostic) bool { return d.Line >= entryLine })
		return nil, append(earlier, mistake...)
	}
	c.shareEntries()
	c.crossCheck()
	if c.diags.Err() != nil {
		return nil, c.diags
	}
	c.survey()
	return c.script, c.diags
}

// A compiler makes a script of the top-level nodes, one at a time.
type compiler struct {
	*script
	lesson   *interp.Lesson
	diags    interp.Diagnostics
	accented bool // some word may have more than one spelling
	count    int  // of top-level nodes
	last     node
	links    []node // the keywords that links name
	tags     []node // the tags that patterns ask for
}

func (c *compiler) errorf(n node, format string, args ...any) {
	if !c.diags.Full() {
		c.diags.Add(n.pos(c.lesson).Errorf(format, args...))
	}
}

func (c *compiler) warnf(n node, format string, args ...any) {
	c.diags.Add(n.pos(c.lesson).Warnf(format, args...))
}

// compile takes the next top-level node.
func (c *compiler) compile(n node) {
	c.count++
	c.last = n
	switch {
	case c.count == 1:
		c.greet(n)
	case c.count == 2 && n.text == "START", n.isList() && len(n.items) == 0:
	case !n.isList():
		c.errorf(n, "got %s, want an entry in parentheses; is there a ) too many before it?", n.text)
	case n.items[0].isList():
		c.errorf(n, "an entry begins with its keyword; is there a ) too many before this?")
	case n.startsWith("MEMORY") && len(n.items) > 1 && !n.items[1].isList() && !n.items[1].isNumber():
		c.memoryEntry(n)
	case n.startsWith("NONE"):
		c.entry(n, c.fallback())
	default:
		c.entry(n, c.intern(n.items[0].text))
	}
}

func (c *compiler) greet(greeting node) {
	if !greeting.isList() {
		c.errorf(greeting, "a script begins with its greeting in parentheses")
	}
	for _, n := range greeting.items {
		if n.isList() {
			c.errorf(n, "a script begins with its greeting, which holds only words")
			return
		}
		c.greeting = append(c.greeting, c.intern(n.text))
	}
}

// fallback returns the NONE entry. It is not among the words, so that typing
// NONE triggers nothing.
func (c *compiler) fallback() *word {
	if c.none == nil {
		c.none = &word{text: "NONE"}
		c.none.plain = c.none
	}
	return c.none
}

func (c *compiler) entry(list node, w *word) {
	if w.hasEntry() {
		c.warnf(list, "%s already has an entry, on line %d; this one replaces it", w.text, w.pos.Line)
	}
	w.entry = entry{owner: w, pos: list.pos(c.lesson)}
	if len(list.items) == 1 {
		c.errorf(list, "the entry for %s is empty: want a replacement, DLIST or rules", w.text)
	}
	for items := list.items[1:]; len(items) > 0; items = items[1:] {
		n, next := items[0], node{}
		if len(items) > 1 {
			next = items[1]
		}
		switch {
		case n.text == "=" && !next.isList():
			w.replacement, items = c.intern(next.text), items[1:]
		case n.text == "DLIST" && isClass(next, "/"):
			w.tags, items = append(w.tags, c.members(next)...), items[1:]
		case n.isNumber():
			w.rank = c.number(n)
		case n.startsWith("="):
			w.link = c.link(n)
		case n.isList():
			if r := c.rule(n); r != nil {
				w.rules = append(w.rules, r)
			}
		default:
			c.errorf(n, "in the entry for %s: got %s, want = WORD, DLIST(/TAG), a rank or a rule", w.text, n.text)
			return
		}
	}
}

func (c *compiler) number(n node) int {
	v, err := strconv.ParseInt(n.text, 10, 32)
	if err != nil {
		c.errorf(n, "the number %.20s is too large", n.text)
	}
	return int(v)
}

func (c *compiler) link(n node) *word {
	if len(n.items) != 2 || n.items[1].isList() {
		c.errorf(n, "a link names one keyword: want (=KEYWORD)")
		return c.fallback()
	}
	if n.items[1].text == "NONE" {
		return c.fallback()
	}
	c.links = append(c.links, n.items[1])
	return c.intern(n.items[1].text)
}

func (c *compiler) memoryEntry(entry node) {
	if c.memory != nil {
		c.errorf(entry, "a script has only one MEMORY entry")
	}
	c.memory = &memory{pos: entry.pos(c.lesson), keyword: c.intern(entry.items[1].text)}
	c.links = append(c.links, entry.items[1])
	pairs := entry.items[2:]
	if len(pairs) != len(c.memory.pairs) {
		c.errorf(entry, "MEMORY has %d rules, want exactly 4", len(pairs))
		return
	}
	for i, pair := range pairs {
		left, right, ok := cutAtEquals(pair.items)
		if !ok {
			c.errorf(pair, "want a memory rule of the form (pattern = template)")
			continue
		}
		c.memory.pairs[i].pos = pair.pos(c.lesson)
		c.memory.pairs[i].pattern, _ = c.pattern(left)
		c.memory.pairs[i].template = c.template(right, len(left))
	}
}

func cutAtEquals(items []node) (left, right []node, ok bool) {
	for i, n := range items {
		if n.text == "=" {
			return items[:i], items[i+1:], i > 0
		}
	}
	return nil, nil, false
}
