package colby

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A word is what a shelf holds 50 of. Punctuation is not a word: it rides on
// its neighbour, to be typed again but never matched or counted. A word with no
// text is punctuation that has yet to find a neighbour.
type word struct {
	lead, text, tail string
	symbol           symbol
}

const (
	longestWord  = 100 // letters; the rest are dropped
	longestMarks = 16  // bytes of punctuation on either side of a word

	stops  = ".?!"   // end a sentence
	pauses = ",;: -" // are dropped from the end of a part
)

func isLetter(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordLength returns the length of the word that begins s, which has no spaces.
// An apostrophe or a hyphen may stand inside a word, a point, comma or colon
// inside a number, and points after the letters of an abbreviation such as O.K.
func wordLength(s string) int {
	if n := abbreviation(s); n > 0 {
		return n
	}
	var before rune
	for i, r := range s {
		after, _ := utf8.DecodeRuneInString(s[i+utf8.RuneLen(r):])
		switch r {
		case '\'':
			if i == 0 || !isLetter(after) {
				return i
			}
		case '-':
			if !isLetter(after) || i == 0 && !unicode.IsDigit(after) {
				return i
			}
		case '.', ',', ':':
			if !unicode.IsDigit(before) || !unicode.IsDigit(after) {
				return i
			}
		case '?', '!', ';', '(', ')', '"':
			return i
		}
		before = r
	}
	return len(s)
}

func abbreviation(s string) int {
	n := 0
	for n+1 < len(s) && 'A' <= s[n] && s[n] <= 'Z' && s[n+1] == '.' {
		n += 2
	}
	if n < 4 {
		return 0
	}
	return n
}

// tokens yields the words and the single marks of upper-case text, which must
// be valid UTF-8.
func tokens(text string) iter.Seq[word] {
	return func(yield func(word) bool) {
		first := true
		for field := range strings.FieldsSeq(text) {
			for opening := true; field != ""; {
				var w word
				n := wordLength(field)
				switch {
				case n > 0:
					w.text, opening = clip(field[:n]), false
				case field[0] == '-':
					n = len(field) - len(strings.TrimLeft(field, "-"))
					w.tail = " " + field[:min(n, 2)]
				case field[0] == '(', opening && opensQuote(field, first):
					n, w.lead = 1, field[:1]
				default:
					n, w.tail = 1, field[:1]
				}
				field, first = field[n:], false
				if !yield(w) {
					return
				}
			}
		}
	}
}

// opensQuote reports whether a field begins with an opening quotation mark.
// One that begins a quoted string with no word after it closes an earlier piece.
func opensQuote(field string, first bool) bool {
	r, _ := utf8.DecodeRuneInString(field[1:])
	return (field[0] == '"' || field[0] == '\'') && (!first || isLetter(r))
}

func clip(text string) string {
	if len(text) > longestWord && utf8.RuneCountInString(text) > longestWord {
		return string([]rune(text[:min(len(text), 4*longestWord)])[:longestWord])
	}
	return text
}

// add appends a word, letting loose punctuation join its neighbour.
// It may change the last word of ws.
func add(ws []word, w word) []word {
	if len(ws) == 0 {
		return append(ws, w)
	}
	switch last := &ws[len(ws)-1]; {
	case w.text == "" && w.lead == "":
		if len(last.tail)+len(w.tail) <= longestMarks {
			last.tail += w.tail
		}
	case last.text == "" && last.tail == "":
		if len(last.lead)+len(w.lead) <= longestMarks {
			w.lead = last.lead + w.lead
		}
		*last = w
	default:
		return append(ws, w)
	}
	return ws
}

func addAll(ws, more []word) []word {
	for _, w := range more {
		ws = add(ws, w)
	}
	return ws
}

// split returns the words of text, with their symbols.
func split(text string, lookUp func(string) symbol) []word {
	var ws []word
	for w := range tokens(text) {
		if w.text != "" {
			w.symbol = lookUp(w.text)
		}
		ws = add(ws, w)
	}
	return ws
}

// sentences yields the sentences of an input, without their stops. One that is
// too long for a shelf goes on as the next.
func sentences(text string, lookUp func(string) symbol) iter.Seq[[]word] {
	return func(yield func([]word) bool) {
		var ws []word
		flush := func() bool {
			s := ws
			ws = nil
			if len(s) > 0 && s[len(s)-1].text == "" {
				s = s[:len(s)-1]
			}
			return len(s) == 0 || yield(s)
		}
		for w := range tokens(text) {
			switch {
			case w.tail != "" && strings.Contains(stops, w.tail):
				if !flush() {
					return
				}
				continue
			case w.tail != "" && len(ws) == 0:
				continue
			case w.tail == "" && len(ws) >= shelfWords && ws[len(ws)-1].text != "" && !flush():
				return
			case w.text != "":
				w.symbol = lookUp(w.text)
			}
			ws = add(ws, w)
		}
		flush()
	}
}

// withoutPause returns the words with no comma or the like at their end.
func withoutPause(ws []word) []word {
	n := len(ws)
	if n == 0 || ws[n-1].tail == "" {
		return ws
	}
	last := ws[n-1]
	last.tail = strings.TrimRight(last.tail, pauses)
	return append(ws[:n-1:n-1], last)
}

// join returns words as they are typed out.
func join(ws []word) string {
	var b strings.Builder
	for i, w := range ws {
		if i > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(w.lead)
		b.WriteString(w.text)
		b.WriteString(w.tail)
	}
	return strings.TrimLeft(b.String(), " ")
}

// tidy returns a quoted string as SAY types it: with single spaces, and none
// before punctuation that stands alone.
func tidy(text string) string {
	var b strings.Builder
	for field := range strings.FieldsSeq(text) {
		if b.Len() > 0 && strings.Trim(field, stops+",;:") != "" {
			b.WriteByte(' ')
		}
		b.WriteString(field)
	}
	return b.String()
}
