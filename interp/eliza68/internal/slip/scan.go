package slip

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// operators are the only words of several characters that are not letters.
var operators = []string{"**", ".E.", ".NE.", ".L.", ".LE.", ".G.", ".GE.", ".AND.", ".OR.", ".NOT."}

// A scanner splits text in capitals into words, numbers and punctuation.
type scanner struct {
	rest      string
	before    rune // the last character passed
	line, col int32
	comments  bool // text between // and // is a blank
	prose     bool // it is in a typed sentence, where 1,200 is one number and not two arguments
	unclosed  Atom // where a comment without an end began
}

func newScanner(text string, comments bool) scanner {
	return scanner{rest: strings.ToUpper(text), before: ' ', line: 1, col: 1, comments: comments}
}

// take returns a copy, so that one word does not keep a whole file in memory.
func (s *scanner) take(n int) string {
	text := strings.Clone(s.rest[:n])
	s.pass(n)
	return text
}

// ascii holds the words of one character, which are half of any program.
var ascii = func() (words [utf8.RuneSelf]Datum) {
	for c := range words {
		words[c] = Word(rune(c))
	}
	return words
}()

func (s *scanner) takeWord(n int) Datum {
	if c := s.rest[0]; n == 1 && c < utf8.RuneSelf {
		s.pass(1)
		return ascii[c]
	}
	return Word(s.take(n))
}

func (s *scanner) pass(n int) {
	for _, r := range s.rest[:n] {
		s.col++
		if r == '\n' {
			s.line, s.col = s.line+1, 1
		}
		s.before = r
	}
	s.rest = s.rest[n:]
}

// skip passes blanks and comments, and reports whether anything is left.
func (s *scanner) skip() bool {
	for {
		s.pass(len(s.rest) - len(strings.TrimLeftFunc(s.rest, isBlank)))
		if !s.comments || !strings.HasPrefix(s.rest, "//") {
			return s.rest != ""
		}
		n := strings.Index(s.rest[2:], "//") + 4
		if n < 4 {
			s.unclosed = Atom{Line: s.line, Col: s.col}
			line, _, _ := strings.Cut(s.rest, "\n")
			n = len(line)
		}
		s.pass(n)
		s.before = ' '
	}
}

// next returns the next atom, in which a parenthesis is still a word.
func (s *scanner) next() (Atom, bool) {
	if !s.skip() {
		return Atom{}, false
	}
	line, col := s.line, s.col
	a := s.atom()
	a.Line, a.Col = line, col
	return a, true
}

func (s *scanner) atom() Atom {
	if n := s.numberLength(); n > 0 {
		return parseNumber(s.take(n))
	}
	if n := wordLength(s.rest); n > 0 && s.rest[:n] != "$" {
		return Atom{Datum: s.takeWord(n)}
	}
	_, n := utf8.DecodeRuneInString(s.rest)
	for _, op := range operators {
		if s.rest[0] == op[0] && strings.HasPrefix(s.rest, op) {
			n = len(op)
		}
	}
	a := Atom{TightLeft: !isBlank(s.before) && s.before != '('}
	if s.rest[0] == '(' {
		a.TightLeft = isLetter(s.before)
	}
	a.Datum = s.takeWord(n)
	after, _ := utf8.DecodeRuneInString(s.rest)
	a.TightRight = s.rest != "" && !isBlank(after) && after != ')'
	return a
}

// numberLength leaves out what only looks like a number: the start of 3RD, and
// the sign or point in X-1 or IT.5. It takes in the dollar sign of an amount.
func (s *scanner) numberLength() int {
	sign := 0
	if s.rest[0] == '-' {
		sign = 1
	}
	if (sign == 1 || s.rest[0] == '.') && (isLetter(s.before) || s.before == ')' || s.before == rune(s.rest[0])) {
		return 0
	}
	money := strings.HasPrefix(s.rest[sign:], "$")
	if money {
		sign++
	}
	n := numberLength(s.rest[sign:])
	if n == 0 {
		return 0
	}
	if grouped := groupedLength(s.rest[sign:]); grouped > 0 && (money || s.prose) {
		return sign + grouped
	}
	whole := digitsEnd(s.rest, sign) == sign+n
	if whole && wordLength(s.rest[sign:]) > n {
		return 0
	}
	return sign + n
}

// wordLength takes letters, digits and dollar signs, and an apostrophe between them.
func wordLength(s string) int {
	for i, r := range s {
		if r == '\'' && i > 0 {
			r, _ = utf8.DecodeRuneInString(s[i+1:])
		}
		if !isLetter(r) {
			return i
		}
	}
	return len(s)
}

func isLetter(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '$' || unicode.IsMark(r)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }

// Find returns the first use of each of the symbols in a file, outside its comments.
func Find(text, symbols string) (found []Atom) {
	if !strings.ContainsAny(text, symbols) {
		return nil
	}
	s := newScanner(text, true)
	for a, ok := s.next(); ok; a, ok = s.next() {
		if w := string(a.Word()); utf8.RuneCountInString(w) == 1 && strings.Contains(symbols, w) {
			found, symbols = append(found, a), strings.Replace(symbols, w, "", 1)
		}
	}
	return found
}
