package colby

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
	"github.com/carrel/carrel/interp/internal/spell"
)

// A compiler parses a lesson, going on after each mistake, and then resolves its names.
type compiler struct {
	scanner
	*program
	lesson     *interp.Lesson
	diags      interp.Diagnostics
	properties map[string]*phrases[struct{}]
	groups     []group
	supplied   map[symbol]bool // words that the program itself may put into a sentence
	byName     map[string]*page
	inOrder    []*page
	memory     int64
	halted     bool
}

// A group is an entry of a property list whose name is a key name.
type group struct {
	reference
	members [][]word
}

// What compiled things take, in bytes, for the memory limit.
const (
	wordBytes      = 64
	listedBytes    = 192 // an operand in a list, with the room that the list needs to grow
	statementBytes = 320
	tableBytes     = 512 // a page or a property
)

// Compile returns the program and every mistake in it.
// The program must not be run unless they are all warnings.
func Compile(l *interp.Lesson, params Params) (interp.Program, interp.Diagnostics) {
	c := &compiler{
		scanner: newScanner(l),
		lesson:  l,
		program: &program{
			params:  params,
			lines:   strings.Count(l.Text, "\n"),
			size:    len(l.Text),
			symbols: map[string]symbol{},
			listPos: map[string]interp.Pos{},
		},
		properties: map[string]*phrases[struct{}]{},
		byName:     map[string]*page{},
		supplied:   map[symbol]bool{},
	}
	c.parts()
	if !c.halted {
		c.resolve()
	}
	if c.diags.Err() == nil {
		c.survey()
	}
	return c.program, c.diags
}

func (c *compiler) report(d interp.Diagnostic) {
	if c.halted {
		return
	}
	c.diags.Add(d)
	if c.diags.Full() {
		c.halted, c.rest = true, ""
	}
}

func (c *compiler) errorf(pos interp.Pos, format string, args ...any) {
	c.report(pos.Errorf(format, args...))
}

func (c *compiler) warnf(pos interp.Pos, format string, args ...any) {
	c.report(pos.Warnf(format, args...))
}

// halt reports a mistake after which nothing more is read.
func (c *compiler) halt(d interp.Diagnostic) {
	if !c.halted {
		c.diags = append(c.diags, d)
		c.halted, c.rest = true, ""
	}
}

// allocate counts memory, and halts at the limit.
func (c *compiler) allocate(bytes int) {
	c.memory += int64(bytes)
	if err := c.lesson.Limits.CheckMemory(c.memory); err != nil {
		c.halt(c.pos.Errorf("%v", err))
	}
}

func (c *compiler) intern(text string) symbol {
	text = prose.Fold(text)
	s := c.symbols[text]
	if s == 0 {
		s = symbol(len(c.symbols) + 1)
		c.symbols[text] = s
	}
	return s
}

// words splits text that has to fit on a shelf.
func (c *compiler) words(pos interp.Pos, text string) []word {
	n := 0
	for w := range tokens(text) {
		if w.text != "" {
			n++
		}
		if n > shelfWords {
			c.errorf(pos, "more than the %d words that a shelf holds", shelfWords)
			return split("X", c.intern) // stands in, so that no second mistake follows
		}
	}
	c.allocate((n + 1) * wordBytes)
	return split(text, c.intern)
}

// supply is [compiler.words] for text that the program puts into a sentence.
func (c *compiler) supply(pos interp.Pos, text string) []word {
	ws := c.words(pos, text)
	for _, w := range ws {
		c.supplied[w.symbol] = true
	}
	return ws
}

var partNames = []string{"TRANSFORMS", "PROPERTIES", "KEYS", "FINISH"}

// parts reads the whole program.
func (c *compiler) parts() {
	for c.rest != "" {
		switch part := c.name(); part.name {
		case "TRANSFORMS":
			c.transforms()
		case "PROPERTIES":
			c.entries("PROPERTIES", c.property)
		case "KEYS":
			c.keyPages()
		case "COMMENT":
			c.comment(nil)
			c.terminator("COMMENT")
		case "FINISH":
			c.finish()
			return
		default:
			got := part.name
			if got == "" {
				got = c.got()
			}
			hint := spell.Hint(got, slices.Values(partNames))
			c.errorf(part.pos, "got %s, want TRANSFORMS, PROPERTIES, KEYS or FINISH%s", got, hint)
			for c.rest != "" && !c.atPart() {
				c.take(len(c.ahead("\n")))
			}
		}
	}
	c.errorf(c.after, "missing FINISH * at the end of the program")
}

func (c *compiler) finish() {
	if !c.accept("*") {
		c.warnf(c.after, "missing * after FINISH")
	}
	if c.rest != "" {
		c.warnf(c.pos, "what follows FINISH is not read")
	}
}

// atPart reports whether a part of the program begins here, as opposed to an
// entry or a label that begins with the same word.
func (c *compiler) atPart() bool {
	if !slices.Contains(partNames, c.peekName()) {
		return false
	}
	s := c.scanner
	part := s.name()
	switch part.name {
	case "FINISH":
		return s.rest == "" || s.at("*")
	case "KEYS":
		return s.at("-") || s.peekName() == "COMMENT" && s.pos.Line > part.pos.Line
	case "PROPERTIES":
		return s.at(".") || s.pos.Line > part.pos.Line && verbs[s.peekName()] == nil
	default:
		s.name()
		_, numbered := number(s.peekName())
		return numbered
	}
}

// endOfPart reports whether a part is over, reading the * that ends it.
func (c *compiler) endOfPart(part string) bool {
	if c.accept("*") {
		return true
	}
	over := c.rest == "" || c.atPart()
	if over {
		c.errorf(c.after, "missing * at the end of %s", part)
	}
	return over
}

func (c *compiler) terminator(what string) {
	if !c.accept("$") {
		c.errorf(c.after, "missing $ after %s", what)
	}
}

// An entry is LEFT = RIGHT $, in a transform list or a property list.
type entry struct {
	pos         interp.Pos
	left, right string
}

func (c *compiler) entries(part string, each func(entry)) {
	for !c.endOfPart(part) {
		e := entry{pos: c.pos}
		e.left = strings.TrimSpace(c.take(len(c.ahead("=$*"))))
		if !c.accept("=") {
			c.errorf(e.pos, "missing = in this entry of %s", part)
			c.accept("$")
			continue
		}
		line, right := c.after.Line, c.ahead("=$*")
		if strings.HasPrefix(c.rest[len(right):], "=") { // it has run into the next entry
			if i := strings.LastIndexByte(right, '\n'); i >= 0 || c.pos.Line > line {
				right = right[:i+1]
			}
		}
		e.right = c.take(len(right))
		c.terminator("this entry of " + part)
		if c.at("=") {
			c.take(len(c.ahead("$*")))
			c.accept("$")
		}
		each(e)
	}
}

// phrase splits text that is to be looked for in a sentence.
func (c *compiler) phrase(pos interp.Pos, text string) []word {
	return slices.DeleteFunc(c.words(pos, text), func(w word) bool { return w.text == "" })
}

func (c *compiler) transforms() {
	lists := map[string]*phrases[[]word]{"FORMAL": &c.formal, "REVERSE": &c.reverse, "CUT": &c.cut}
	name := c.name()
	list := lists[name.name]
	c.listPos[name.name] = name.pos
	if _, numbered := number(name.name); name.name == "" || numbered || c.at("=") {
		c.errorf(name.pos, "want the list's name after TRANSFORMS: FORMAL, REVERSE or CUT")
	} else if list == nil {
		hint := spell.Hint(name.name, maps.Keys(lists))
		c.warnf(name.pos, "the list %s is never applied: only FORMAL, REVERSE and CUT are%s", name.name, hint)
	}
	if list == nil {
		list = &phrases[[]word]{}
	}
	if s := c.scanner; s.pos.Line == name.pos.Line {
		if _, numbered := number(s.name().name); numbered && !s.at("=") {
			c.scanner = s
		}
	}
	c.entries("TRANSFORMS "+name.name, func(e entry) {
		left, right := c.phrase(e.pos, e.left), c.supply(e.pos, e.right)
		if len(left) == 0 {
			c.errorf(e.pos, "want a word before the =")
			return
		}
		list.update(left, func(old []word, found bool) []word {
			if found {
				c.warnf(e.pos, "%s is in this list already, and the first entry counts", join(left))
				return old
			}
			return right
		})
	})
}

func (c *compiler) property(e entry) {
	name, isKey := strings.CutPrefix(e.left, ".")
	name = strings.TrimSpace(name)
	if s := (scanner{rest: name}); name == "" || s.peekName() != name {
		c.errorf(e.pos, "want one name before the =, as in NAME = WORD, SOME PHRASE $")
		return
	}
	set, g := c.properties[name], group{reference: reference{name, e.pos}}
	if set == nil {
		set = &phrases[struct{}]{}
		c.properties[name] = set
		c.allocate(tableBytes)
	}
	for member := range strings.SplitSeq(e.right, ",") {
		phrase := c.phrase(e.pos, member)
		if c.halted {
			return
		}
		if len(phrase) > 0 {
			set.update(phrase, func(struct{}, bool) struct{} { return struct{}{} })
			g.members = append(g.members, phrase)
		}
	}
	if len(g.members) == 0 {
		c.errorf(e.pos, "the property %s has no words", name)
	}
	if isKey {
		c.groups = append(c.groups, g)
	}
}

func (c *compiler) keyPages() {
	var p *page
	for !c.endOfPart("KEYS") {
		before := len(c.rest)
		switch {
		case c.at("-"):
			p = c.heading()
		case p != nil:
			c.statement(p)
		case c.peekName() == "COMMENT":
			c.statement(&page{})
			continue
		default:
			c.errorf(c.pos, "got %s, want a page to begin, as in - NAME 10", c.got())
			p = c.heading()
		}
		p.size += before - len(c.rest)
	}
}

// heading reads "- NAME PRIORITY". The grammar in the paper's appendix leaves
// the priority out, so it may be missing.
func (c *compiler) heading() *page {
	for c.accept("-") {
	}
	key := c.name()
	p := &page{name: key.name, pos: key.pos, index: len(c.inOrder), labels: map[string]int{}}
	p.file = fmt.Sprintf("%s/%d", c.lesson.Name, p.index)
	if priority, ok := number(c.peekName()); ok {
		p.priority = priority
		c.name()
	}
	if first := c.byName[p.name]; first != nil {
		c.errorf(p.pos, "the key %s has a page already, at line %d", p.name, first.pos.Line)
	} else if p.name == "" {
		c.errorf(p.pos, "got %s, want a key name", c.got())
	} else {
		c.byName[p.name] = p
	}
	c.inOrder = append(c.inOrder, p)
	c.allocate(tableBytes)
	return p
}
