package slip

import (
	"math"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp/internal/prose"
)

// Number returns the value of an integer or a floating point number.
func Number(d Datum) (float64, bool) {
	switch n := d.(type) {
	case float64:
		return n, true
	case int64:
		return float64(n), true
	}
	return 0, false
}

// Equal reports whether two data are the same word, the same number in either
// mode, or name the same list or cell. Accents make no difference, since most
// terminals have none.
func Equal(a, b Datum) bool {
	if x, ok := Number(a); ok {
		y, ok := Number(b)
		return ok && x == y
	}
	if r, ok := a.(*Reader); ok {
		s, ok := b.(*Reader)
		return ok && r.At == s.At
	}
	if v, ok := a.(Word); ok {
		w, ok := b.(Word)
		return ok && (v == w || prose.Fold(string(v)) == prose.Fold(string(w)))
	}
	return a == b
}

// Text returns a word or a number as it prints, and "" for any other atom.
func (a Atom) Text() string {
	if a.Spelling != "" {
		return a.Spelling
	}
	switch d := a.Datum.(type) {
	case Word:
		return string(d)
	case int64:
		return strconv.FormatInt(d, 10)
	case float64:
		return formatFloat(d)
	}
	return ""
}

// formatFloat writes a whole number in full, and any other to the eight digits
// that the 7094 carried. There is always a point.
func formatFloat(f float64) string {
	if f == 0 {
		return "0.0" // of either sign
	}
	if f != math.Trunc(f) || math.Abs(f) >= 1e15 {
		s := strconv.FormatFloat(f, 'E', 7, 64)
		if math.Abs(f) < 1e-5 || math.Abs(f) >= 1e15 {
			digits, exponent, _ := strings.Cut(s, "E")
			n, _ := strconv.Atoi(exponent) // FormatFloat wrote it
			return digits[:len(digits)-6] + strings.TrimRight(digits[len(digits)-6:], "0") + "E" + strconv.Itoa(n)
		}
		f, _ = strconv.ParseFloat(s, 64)
	}
	s := strconv.FormatFloat(f, 'f', -1, 64)
	if !strings.Contains(s, ".") {
		s += ".0"
	}
	return s
}

// numberLength returns the length of the unsigned number that s begins with.
func numberLength(s string) int {
	n := digitsEnd(s, 0)
	if end := digitsEnd(s, n+1); end > n+1 && s[n] == '.' {
		n = end
	}
	if n == 0 || n == len(s) || s[n] != 'E' {
		return n
	}
	start := n + 1
	if start < len(s) && (s[start] == '-' || s[start] == '+') {
		start++
	}
	if end := digitsEnd(s, start); end > start {
		return end
	}
	return n
}

func digitsEnd(s string, i int) int {
	for i < len(s) && '0' <= s[i] && s[i] <= '9' {
		i++
	}
	return i
}

// groupedLength is numberLength for a number with its thousands set off by
// commas, as in 12,500.75. It returns 0 for any other.
func groupedLength(s string) int {
	first := digitsEnd(s, 0)
	if first == 0 || first > 3 || s[0] == '0' {
		return 0
	}
	last := 0 // where the last group begins
	for n := first; n < len(s) && s[n] == ',' && digitsEnd(s, n+1) == n+4; n += 4 {
		last = n + 1
	}
	if last == 0 {
		return 0
	}
	return last + numberLength(s[last:])
}

// bareNumber takes the dollar sign and the commas out of an amount.
var bareNumber = strings.NewReplacer("$", "", ",", "")

// parseNumber makes an integer of digits alone. What is too big for any number
// stays a word.
func parseNumber(s string) Atom {
	digits := bareNumber.Replace(s)
	if n, err := strconv.ParseInt(digits, 10, 54); err == nil {
		return Atom{Datum: n, Spelling: s}
	}
	if f, err := strconv.ParseFloat(digits, 64); err == nil {
		return Atom{Datum: f, Spelling: s}
	}
	return Atom{Datum: Word(s)}
}
