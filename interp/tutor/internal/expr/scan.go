package expr

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A token is a constant, a name, or a symbol in its usual spelling.
type token struct {
	offset   int
	constant *node
	name     string
	symbol   string
}

// spellings gives the usual spelling of each symbol, the longer ones first.
var spellings = []struct{ written, symbol string }{
	{"**", "**"}, {"<=", "⇐"}, {":=", "⇐"}, {"=<", "≤"}, {">=", "≥"}, {"=>", "≥"}, {"<>", "≠"}, {"!=", "≠"},
	{"^", "**"}, {"↑", "**"}, {"«", "⇐"}, {"←", "⇐"}, {"*", "×"}, {"÷", "/"}, {"−", "-"}, {"○", "∘"}, {"✕", "⨯"},
	{"[", "("}, {"{", "("}, {"]", ")"}, {"}", ")"},
}

const plainSymbols = "+-×/()=≠<>≤≥⇐,°∘⨯"

// lettered gives the symbol for each operator that is written between dollars.
var lettered = map[string]string{
	"and": "and", "or": "or", "cls": "cls", "ars": "ars", "mask": "mask", "union": "union", "diff": "diff",
	"mod": "mod", "idiv": "idiv", "imul": "×", "dot": "∘", "cross": "⨯",
	"eq": "=", "ne": "≠", "lt": "<", "gt": ">", "le": "≤", "ge": "≥",
}

type scanner struct {
	*parser
	text   string
	at     int
	tokens []token
	open   int // brackets
	raised int // the locked superscripts that are open
}

// mostTokens bounds the text of one expression, brackets aside.
const mostTokens = 100_000

// scan returns the tokens of text, and last an empty one. A superscript
// becomes a power in brackets.
func (p *parser) scan(text string) []token {
	s := scanner{parser: p, text: text}
	s.all()
	for ; s.raised > 0; s.raised-- {
		s.emit(")")
	}
	return append(s.tokens, token{offset: len(text)})
}

func (s *scanner) emit(symbols ...string) {
	for _, symbol := range symbols {
		switch symbol {
		case "(":
			s.open++
		case ")":
			s.open--
		}
		s.tokens = append(s.tokens, token{offset: s.offset, symbol: symbol})
	}
}

func (s *scanner) all() {
	base := s.offset
	for s.at < len(s.text) {
		s.offset = base + s.at
		rest := s.text[s.at:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r):
		case r == sixbit.Super:
			size = s.superscript(rest)
		case r == sixbit.SuperLock:
			s.raised++
			s.emit("**", "(")
		case r == sixbit.SubLock && s.raised > 0:
			s.raised--
			s.emit(")")
		case isDigit(r) || r == '.':
			size = s.number(rest)
		case r == '\'' || r == '"':
			size = s.quoted(rest)
		case r == '$':
			size = s.operator(rest)
		case unicode.IsLetter(r):
			size = s.word(rest)
		default:
			size = s.symbol(rest)
		}
		s.at += size
		s.scope.checkDepth(s.open)
		if len(s.tokens) > mostTokens+2*s.scope.Limits.Nesting {
			fail(FormTooBig, "the expression is too long")
		}
	}
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// span returns the length of the run of given characters that text begins with.
func span(text, chars string) int { return len(text) - len(strings.TrimLeft(text, chars)) }

const digits = "0123456789"

// superscript reads a run of raised characters. Digits that follow a raised
// digit or sign count as raised too, as in 10↑23.
func (s *scanner) superscript(text string) int {
	var power strings.Builder
	rest := text
	for {
		after, ok := strings.CutPrefix(rest, string(sixbit.Super))
		if !ok {
			break
		}
		r, size := utf8.DecodeRuneInString(after)
		if r == '(' && power.Len() == 0 && !strings.HasPrefix(after[size:], string(sixbit.Super)) {
			s.emit("**")
			return len(text) - len(after)
		}
		if isDigit(r) || r == '-' || r == '.' {
			size += span(after[size:], digits+".")
		}
		if r == sixbit.Super {
			fail(FormBad, "a superscript has nothing after it")
		}
		power.WriteString(after[:size])
		rest = after[size:]
	}
	s.emit("**", "(")
	inner := scanner{parser: s.parser, text: power.String(), tokens: s.tokens}
	start := s.offset
	inner.all()
	s.tokens, s.offset = inner.tokens, start
	s.emit(")")
	return len(text) - len(rest)
}

func (s *scanner) constant(n *node) {
	s.tokens = append(s.tokens, token{offset: s.offset, constant: n})
}

func (s *scanner) number(text string) int {
	size := s.spaced(text, span(text, digits+"."))
	if strings.Count(text[:size], ".") > 1 {
		fail(FormPoints, "%s has too many decimal points", text[:size])
	}
	if !s.student {
		size += s.exponent(text[size:])
	}
	written := strings.ReplaceAll(text[:size], " ", "")
	if n, err := strconv.ParseInt(written, 10, word.Bits); err == nil && !s.student {
		s.constant(intConstant(n))
		return size
	}
	x, err := strconv.ParseFloat(written, 64)
	if math.IsInf(x, 0) {
		fail(FormDigits, "the number is too large")
	} else if err != nil {
		fail(FormBad, "a decimal point needs a digit beside it")
	}
	s.constant(floatConstant(x))
	return size
}

// spaced returns the length of a constant that has so many bytes before its
// first blank. An author may write the digits in groups, as in 2 500 000.
func (s *scanner) spaced(text string, size int) int {
	for !s.student && isDigit(rune(text[size-1])) {
		blanks := span(text[size:], " ")
		if blanks == 0 || span(text[size+blanks:], digits) == 0 {
			break
		}
		size += blanks + span(text[size+blanks:], digits+".")
	}
	return size
}

// exponent returns the length of an ending such as e-9, unless the author has
// given the e a meaning.
func (s *scanner) exponent(text string) int {
	rest, ok := strings.CutPrefix(text, "e")
	if !ok || s.scope.find("e") != nil || s.scope.find(text[:nameLength(text)]) != nil {
		return 0
	}
	sign := min(span(rest, "+-"), 1)
	if n := span(rest[sign:], digits); n > 0 {
		return 1 + sign + n
	}
	return 0
}

// quoted reads 'left-adjusted' or "right-adjusted" characters.
func (s *scanner) quoted(text string) int {
	inside, _, closed := strings.Cut(text[1:], text[:1])
	codes := sixbit.Encode(inside)
	if !closed {
		fail(FormString, "a quote is not closed")
	} else if len(codes) > sixbit.PerWord {
		fail(FormString, "a quoted string has at most %d characters, a capital counting as two", sixbit.PerWord)
	}
	w := sixbit.Left(inside)
	if text[0] == '"' {
		w >>= 6 * (sixbit.PerWord - len(codes))
	}
	s.constant(wordConstant(w))
	return len(inside) + 2
}

func (s *scanner) operator(text string) int {
	name, _, closed := strings.Cut(text[1:], "$")
	if !closed || lettered[name] == "" {
		fail(FormOperator, "there is no operator $%.10s$", name)
	}
	s.emit(lettered[name])
	return len(name) + 2
}

// nameLength returns the length of the name that text begins with: a letter,
// then letters, digits, subscripts, and periods or underlines between them.
// π is a name by itself.
func nameLength(text string) int {
	if strings.HasPrefix(text, "π") {
		return len("π")
	}
	for i, r := range text {
		switch {
		case unicode.IsLetter(r) && r != 'π':
		case i == 0:
			return 0
		case isDigit(r) || r == sixbit.Sub || r == '_':
		case r == '.' && startsName(text[i+1:]):
		case r == '.' && isDigit(rune(text[i-1])) && span(text[i+1:], digits) > 0: // as in m1.2
		default:
			return i
		}
	}
	return len(text)
}

func startsName(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(r)
}

// IsName reports whether text could be defined.
func IsName(text string) bool { return text != "" && nameLength(text) == len(text) }

func (s *scanner) word(text string) int {
	size := nameLength(text)
	if s.student {
		size = s.longestName(text[:size])
	}
	if name := text[:size]; name[0] == 'o' && span(name[1:], digits) == size-1 && s.scope.find(name) == nil {
		size = s.spaced(text, size)
	}
	s.tokens = append(s.tokens, token{offset: s.offset, name: strings.ReplaceAll(text[:size], " ", "")})
	return size
}

// longestName returns the length of the longest known name that a student's
// run of letters begins with, or of the whole run if there is none.
func (s *scanner) longestName(run string) int {
	const longest = 64
	for size := min(len(run), longest); size > 0; size-- {
		if name := run[:size]; s.scope.find(name) != nil || isFunction(name) || name == "pi" {
			return size
		}
	}
	return len(run)
}

func (s *scanner) symbol(text string) int {
	for _, known := range spellings {
		if strings.HasPrefix(text, known.written) {
			s.emit(known.symbol)
			return len(known.written)
		}
	}
	r, size := utf8.DecodeRuneInString(text)
	if !strings.ContainsRune(plainSymbols, r) {
		fail(FormCharacter, "%q has no meaning in an expression", r)
	}
	s.emit(text[:size])
	return size
}
