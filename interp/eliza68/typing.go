package eliza68

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
)

// A typing is a call of TYPE.
type typing struct {
	pos    interp.Pos
	pieces []piece
}

// A piece is one thing that TYPE prints: a comment, blank space or a value.
type piece struct {
	comment []atom
	blank   string // repeated as often as x says
	x       expr
	caption []atom // printed before x, if that is not a list
}

var blanks = map[word]string{"SPACE": " ", "TAB": "\t", "LINE": "\n"}

// typing compiles the arguments of TYPE.
func (p *parser) typing(pos interp.Pos) expr {
	t := &typing{pos: pos}
	for ; p.more() && !p.failed; p.occupy(p.last, 1) { // a piece is larger than its tokens
		if p.accept(",") {
			continue
		}
		if n := p.commentLength(); n > 0 {
			t.pieces = append(t.pieces, p.comment(n)...)
			if p.more() && !p.peek().Is(",") && !p.peek().Is("'") {
				t.pieces = append(t.pieces, piece{x: p.expression(bindOr)})
			}
			continue
		}
		if p.peek().Is("'") && !p.endsArgument(2) {
			p.errorf(p.peek(), "this comment has no closing apostrophe, which follows a blank")
		}
		t.pieces = append(t.pieces, p.value())
		if !p.endsArgument(0) && !p.peek().Is("'") {
			p.expected("a comma between the arguments of TYPE")
		}
	}
	for _, piece := range t.pieces {
		for _, a := range slices.Concat(piece.comment, piece.caption) {
			if l := a.List(); l != nil {
				p.unit.literals = append(p.unit.literals, l)
			}
		}
	}
	return t
}

func (p *parser) endsArgument(n int) bool { return n >= len(p.tokens) || p.tokens[n].Is(",") }

// commentLength returns the number of tokens in 'comment ', or 0 if none is next.
func (p *parser) commentLength() int {
	if !p.peek().Is("'") || p.ahead(1).List() != nil && p.endsArgument(2) {
		return 0
	}
	for i := 1; i < len(p.tokens); i++ {
		a := p.tokens[i]
		if !a.Is("'") || a.TightLeft && !p.endsArgument(i+1) {
			continue
		}
		next := p.apostropheAfter(i)
		switch {
		case next == 0:
			return i + 1
		case p.quotesWords(i, next):
			i = next
		case !p.onlyCloses(next) || !a.TightLeft && !a.TightRight:
			return i + 1
		}
	}
	return 0
}

// apostropheAfter returns the index of the next apostrophe after token i, or 0.
func (p *parser) apostropheAfter(i int) int {
	n := slices.IndexFunc(p.tokens[i+1:], func(a atom) bool { return a.Is("'") })
	if n < 0 {
		return 0
	}
	return i + 1 + n
}

// quotesWords reports whether two apostrophes are quotation marks within a
// comment, as in 'THE 'X' AXIS '. They are not in 'SUM 'X,'MEAN 'Y.
func (p *parser) quotesWords(open, shut int) bool {
	opens := !p.tokens[open].TightLeft && p.tokens[open].TightRight && !p.endsArgument(open+1)
	beginsNext := p.tokens[shut-1].Is(",") && p.tokens[shut].TightRight
	return opens && shut > open+1 && p.tokens[shut].TightLeft && !beginsNext && p.apostropheAfter(shut) > 0
}

// onlyCloses reports whether an apostrophe cannot open a comment. One before
// it is then part of the text, as in 'THE '60S ' or 'THE DOGS', NOT MINE '.
func (p *parser) onlyCloses(i int) bool {
	if p.tokens[i].TightLeft || p.tokens[i-1].Is(",") {
		return false
	}
	return i == len(p.tokens)-1 || p.endsArgument(i+1) && p.apostropheAfter(i) == 0
}

func (p *parser) comment(n int) []piece {
	text := p.tokens[1 : n-1]
	p.last, p.tokens = p.tokens[n-1], p.tokens[n:]
	if len(text) > 0 && !strings.ContainsAny(string(text[0].Word()), ":;!?") {
		text[0].TightLeft = false // it touched only the apostrophe
	}
	var spaces []piece
	for pair := range slices.Chunk(text, 2) {
		if len(pair) < 2 || blanks[pair[0].Word()] == "" || pair[1].List() == nil {
			return []piece{{comment: text}}
		}
	}
	for pair := range slices.Chunk(text, 2) {
		spaces = append(spaces, piece{blank: blanks[pair[0].Word()], x: p.parentheses(pair[1])})
	}
	return spaces
}

// value compiles an argument. A variable, and a function in parentheses, are
// printed before their values.
func (p *parser) value() piece {
	first, alone := p.peek(), p.endsArgument(1)
	v := piece{x: p.expression(bindOr)}
	if _, ok := v.x.(variable); ok && first.List() == nil {
		v.caption = []atom{first}
	} else if alone && first.List() != nil {
		v.caption, _ = first.List().Words()
	}
	return v
}

func (t *typing) eval(m *machine) datum {
	base, outer := len(m.stack), m.function
	m.function = "TYPE"
	for _, p := range t.pieces {
		var d datum
		if p.x != nil {
			d = m.eval(p.x)
		}
		m.stack = append(m.stack, d)
	}
	m.reach(&t.pos)
	if m.tracing && t.pos.File != "" {
		m.say("TYPE")
	}
	codes, _ := m.lookup("STOUT")
	w := m.newWriter(codes)
	for i, p := range t.pieces {
		switch d := m.stack[base+i].(type) {
		case nil:
			w.atoms(p.comment, 2)
		case *list:
			if p.blank != "" {
				m.wrong(d, "a number")
			}
			w.whole(d, !w.concat)
		default:
			if p.blank != "" {
				w.blanks(p.blank, m.integer(d))
				break
			}
			w.atoms(p.caption, 2)
			w.atom(atom{Datum: d})
		}
		w.tight = w.tight && p.blank != ""
	}
	w.finish()
	m.function = outer
	m.pop(base)
	return zero
}
