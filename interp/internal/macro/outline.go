package macro

import (
	"iter"
	"strings"
)

// A Written is a call as it stands in source text.
type Written struct {
	At   int // the offset of its sharp sign
	Args []Argument
}

// An Argument is a piece of source text and its offset.
type Argument struct {
	At   int
	Text string
	// Literal says that it holds no parenthesis, so the function will get Text.
	Literal bool
}

// Literal returns an argument's text, if it is there and is literal.
func (w Written) Literal(i int) (string, bool) {
	if i < 0 || i >= len(w.Args) || !w.Args[i].Literal {
		return "", false
	}
	return w.Args[i].Text, true
}

// Balance tells where the parentheses of some text go wrong.
// Its places are byte offsets, or -1 for none.
type Balance struct {
	Unclosed int // the first begin parenthesis that nothing closes
	Surplus  int // the first end parenthesis that closes nothing
	TooDeep  int // the begin parenthesis that passes the nesting limit
}

// Weigh matches the parentheses of text, as far as the nesting limit.
func Weigh(text string, nesting int) Balance {
	b, depth := Balance{-1, -1, -1}, 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '(' && depth == nesting:
			return Balance{-1, b.Surplus, i}
		case c == '(':
			depth++
			if depth == 1 {
				b.Unclosed = i
			}
		case c == ')' && depth > 0:
			depth--
			if depth == 0 {
				b.Unclosed = -1
			}
		case c == ')' && b.Surplus < 0:
			b.Surplus = i
		}
	}
	return b
}

// Calls yields the calls written in text, protected or not, inner before outer.
func Calls(text string, separator byte) iter.Seq[Written] {
	type open struct {
		at, from int // of the parenthesis, and of the argument being read
		nested   bool
		args     []Argument
	}
	return func(yield func(Written) bool) {
		var stack []open
		for i := range len(text) {
			c := text[i]
			if c == '(' {
				if len(stack) > 0 {
					stack[len(stack)-1].nested = true
				}
				stack = append(stack, open{at: i, from: i + 1})
			}
			if c != ')' && c != separator || len(stack) == 0 {
				continue
			}
			top := &stack[len(stack)-1]
			isCall := strings.HasSuffix(text[:top.at], "#")
			if isCall {
				top.args = append(top.args, Argument{top.from, text[top.from:i], !top.nested})
				top.from, top.nested = i+1, false
			}
			if c != ')' {
				continue
			}
			stack = stack[:len(stack)-1]
			if isCall && !yield(Written{top.at - 1, top.args}) {
				return
			}
		}
	}
}
