package source

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// names gives the ASCII spelling, in braces, of each special character.
var names = map[string]rune{
	"assign": '⇐', "<<": '«', ">>": '»', "|": '‡',
	"times": '×', "divide": '÷', "ne": '≠', "le": '≤', "ge": '≥', "pi": 'π', "deg": '°', "dot": '∘', "cross": '⨯',
	"alpha": 'α', "beta": 'β', "delta": 'δ', "theta": 'θ',
	"lambda": 'λ', "mu": 'μ', "rho": 'ρ', "sigma": 'σ', "omega": 'ω',
	"Sigma": 'Σ', "Delta": 'Δ', "union": '∪', "intersect": '∩', "identity": '≡', "copyright": '©',
	"up": '↑', "down": '↓', "left": '←', "right": '→', "arrow": '⪢', "square": '▫', "diamond": '◆',
	"grave": '\u0300', "acute": '\u0301', "circumflex": '\u0302', "tilde": '\u0303',
	"umlaut": '\u0308', "hacek": '\u030c', "cedilla": '\u0327',
	"super": sixbit.Super, "sub": sixbit.Sub, "super1": sixbit.SuperLock, "sub1": sixbit.SubLock,
	"font": sixbit.Font, "back": '\b', "(": '{',
}

const (
	raised  = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿ"
	lowered = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙ"
	level   = "0123456789+-=()n"
)

// spell replaces the ways of writing a special character by the character.
// An up or down arrow is a superscript or subscript code in a listing, and
// elsewhere when it stands inside a word, as in x↑2.
func spell(text string, listing bool) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '{' || r >= utf8.RuneSelf }) {
		return text
	}
	var out strings.Builder
	for last := ' '; text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		s := string(r)
		switch next, _ := utf8.DecodeRuneInString(text[size:]); {
		case r == '{':
			s, size = braces(text)
		case r == '⌫':
			s = "\b"
		case r == '⇦':
			s = "⇐"
		case r == '↕':
			s = "‡"
		case r == '↑' && (listing || inWord(last, next)):
			s = string(sixbit.Super)
		case r == '↓' && (listing || inWord(last, next)):
			s = string(sixbit.Sub)
		case strings.ContainsRune(raised, r):
			s = string(sixbit.Super) + onLevel(raised, r)
		case strings.ContainsRune(lowered, r):
			s = string(sixbit.Sub) + onLevel(lowered, r)
		}
		out.WriteString(s)
		text, last = text[size:], r
	}
	return out.String()
}

func inWord(before, after rune) bool {
	operand := unicode.IsLetter(after) || unicode.IsDigit(after) || strings.ContainsRune("+-(./", after)
	return operand && !unicode.IsSpace(before)
}

func onLevel(set string, r rune) string {
	before, _, _ := strings.Cut(set, string(r))
	return string(level[utf8.RuneCountInString(before)])
}

// braces reads a name such as {pi}, or six-bit codes in octal: {75} alone,
// {'66} after a shift, {^54} after an access. Any other brace is itself.
func braces(text string) (spelled string, size int) {
	const longest = 12
	inside, _, closed := strings.Cut(text[1:min(len(text), 1+longest)], "}")
	if !closed {
		return "{", 1
	}
	if r, ok := names[inside]; ok {
		return string(r), len(inside) + 2
	}
	var codes []byte
	digits, access := strings.CutPrefix(inside, "^")
	digits, shift := strings.CutPrefix(digits, "'")
	if access {
		codes = append(codes, sixbit.Access)
	}
	if shift {
		codes = append(codes, sixbit.Shift)
	}
	code, err := strconv.ParseUint(digits, 8, 6)
	if err != nil || len(digits) != 2 || !access && !shift && plainCode(byte(code)) {
		return "{", 1
	}
	// A shifted digit that is no character surrounds underlining, and takes no room.
	spelled = sixbit.Decode(append(codes, byte(code)))
	if shift && !access && len(spelled) == 1 && unicode.IsDigit(rune(spelled[0])) {
		spelled = ""
	}
	return spelled, len(inside) + 2
}

// plainCode reports whether a listing would have printed the code as a
// character, so that {12} is a number in braces.
func plainCode(code byte) bool { return code != sixbit.Null && code < 0o66 }
