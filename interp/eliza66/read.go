package eliza66

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A node is a list or a token of the script's text.
type node struct {
	line, col int32
	end       int32  // the line of a list's closing parenthesis
	text      string // "" for a list
	items     []node
}

func (n node) isList() bool { return n.text == "" }

func (n node) isNumber() bool { return n.text != "" && isDigit(n.text[0]) }

// startsWith reports whether n is a list whose first item is the given token.
func (n node) startsWith(text string) bool { return len(n.items) > 0 && n.items[0].text == text }

// written returns the node on one line, for a message. It leaves out what is
// nested deeper than any sound answer.
func (n node) written(depth int) string {
	if !n.isList() {
		return n.text
	}
	if depth > 2 {
		return "(...)"
	}
	texts := make([]string, len(n.items))
	for i, item := range n.items {
		texts[i] = item.written(depth + 1)
	}
	return "(" + prose.Clip(strings.Join(texts, " ")) + ")"
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// nodeSize is what a node costs, with the copies that a growing list leaves behind.
const nodeSize = 256

// read passes each top-level node of a script to each. It stops at the first
// unbalanced parenthesis, after which nothing can be trusted, and returns that
// mistake with the line on which the entry that has it probably begins.
func read(l *interp.Lesson, each func(node)) (mistake interp.Diagnostics, entryLine int) {
	open, held := []node{{}}, int64(0)
	add := func(n node) {
		held += nodeSize
		if len(open) > 1 {
			open[len(open)-1].items = append(open[len(open)-1].items, n)
			return
		}
		held = 0
		each(n)
	}
	fail := func(n node, format string, args ...any) (interp.Diagnostics, int) {
		return interp.Diagnostics{n.pos(l).Errorf(format, args...)}, entryLine
	}
	// An entry begins in column 1 in most scripts, so the first list left open
	// when another begins there is the likeliest to lack its parenthesis.
	var suspect *node
	at := node{line: 1, col: 1}
	for text := l.Text; text != ""; {
		r, n := utf8.DecodeRuneInString(text)
		switch {
		case r == '\n':
			at.line, at.col = at.line+1, 0
		case unicode.IsSpace(r):
		case r == ';':
			n = span(text, func(r rune) bool { return r == '\n' })
		case r == '(':
			if err := l.Limits.CheckNesting(len(open)); err != nil {
				return fail(at, "%v", err)
			}
			if at.col == 1 && len(open) == 1 {
				entryLine = int(at.line)
			} else if at.col == 1 && suspect == nil {
				suspect = new(open[len(open)-1])
			}
			open = append(open, at)
		case r == ')':
			if len(open) == 1 {
				return fail(at, "this ) closes nothing")
			}
			list := open[len(open)-1]
			list.end = at.line
			open = open[:len(open)-1]
			if len(open) == 1 {
				suspect = nil
			}
			add(list)
		default:
			n = tokenLength(text)
			add(node{line: at.line, col: at.col, text: strings.ToUpper(text[:n])})
		}
		if err := l.Limits.CheckMemory(held); err != nil {
			return fail(open[1], "this entry is too long: %v", err)
		}
		at.col += int32(utf8.RuneCountInString(text[:n]))
		text = text[n:]
	}
	if len(open) > 1 {
		if suspect == nil {
			suspect = &open[len(open)-1]
		}
		return fail(*suspect, "this ( is never closed: a ) is missing")
	}
	return nil, 0
}

func tokenLength(text string) int {
	switch {
	case text[0] == '=':
		return 1
	case isDigit(text[0]):
		return span(text, func(r rune) bool { return r < '0' || r > '9' })
	default:
		return span(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("()=;", r) })
	}
}

// span returns the length of text before the first character that ends it.
func span(text string, ends func(rune) bool) int {
	if i := strings.IndexFunc(text, ends); i >= 0 {
		return i
	}
	return len(text)
}

func (n node) pos(l *interp.Lesson) interp.Pos {
	return interp.Pos{File: l.File, Line: int(n.line), Col: int(n.col)}
}
