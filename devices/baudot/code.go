package baudot

import (
	"strings"
	"unicode"
)

// A Code is one five-bit character. The bit that is sent first is the lowest.
type Code uint8

// The codes that mean the same in both shifts.
const (
	Blank Code = 0o00 // unpunched tape, which does nothing
	LF    Code = 0o02
	Space Code = 0o04
	CR    Code = 0o10
	FIGS  Code = 0o33
	LTRS  Code = 0o37 // also the rubout of a tape
)

// Figures is what a machine has in its upper shift. The letters never differ.
type Figures uint8

// The two usual sets of figures.
const (
	ITA2 Figures = iota // the international alphabet
	US                  // the American commercial machines
)

// The characters of each shift, by code. A zero is a code that prints nothing.
// ITA2 leaves the figures of F, G and H to each country, and has "who are you" on D.
const (
	letters     = "\x00E\nA SIU\rDRJNFCKTZLWHYPQOBG\x00MXV\x00"
	ita2Figures = "\x003\n- '87\r\x054\a,\x00:(5+)2\x006019?\x00\x00./=\x00"
	usFigures   = "\x003\n- \a87\r$4',!:(5\")2#6019?&\x00./;\x00"
)

func (f Figures) table() string {
	if f == US {
		return usFigures
	}
	return ita2Figures
}

// Has reports whether a machine with these figures has a key for r.
func (f Figures) Has(r rune) bool {
	return r != 0 && strings.ContainsRune(letters+f.table(), unicode.ToUpper(r))
}

// A Shift follows the shift of one machine. Its keyboard and its printer share
// one only if it prints what is typed for itself. The zero Shift is an ITA2
// machine that is read as being in letters, but is shifted before it is written to.
type Shift struct {
	Figures Figures
	// Unshifts says that a space returns the machine to letters.
	Unshifts bool

	upper bool // in figures
	sure  bool // any machine that has had the same codes is in that shift
}

// Forget notes that the machine may be in either shift, as after a power cut.
func (s *Shift) Forget() { s.sure = false }

// Decode returns a code's character, or 0 if it has none.
func (s *Shift) Decode(c Code) rune {
	c &= LTRS
	switch {
	case c == FIGS || c == LTRS:
		s.upper = c == FIGS
		s.sure = true
	case c == Space && s.upper:
		s.upper = !s.Unshifts
		s.sure = false // machines differ in this
	}
	if s.upper {
		return rune(s.Figures.table()[c])
	}
	return rune(letters[c])
}

// Append appends the code for r, after a shift if one may be needed, or nothing if
// the machine lacks r. What it appends prints rightly whether or not a space unshifts.
func (s *Shift) Append(codes []Code, r rune) []Code {
	if !s.Figures.Has(r) {
		return codes
	}
	r = unicode.ToUpper(r)
	letter := strings.IndexRune(letters, r)
	figure := strings.IndexRune(s.Figures.table(), r)
	start := len(codes)
	switch {
	case figure < 0 && (s.upper || !s.sure):
		codes = append(codes, LTRS)
	case letter < 0 && (!s.upper || !s.sure):
		codes = append(codes, FIGS)
	}
	codes = append(codes, Code(max(letter, figure)))
	for _, c := range codes[start:] {
		s.Decode(c)
	}
	return codes
}

// String names a code for a trace by its letter and its ITA2 figure, as in "E 3".
func (c Code) String() string {
	c &= LTRS
	names := map[Code]string{Blank: "BLANK", LF: "LF", Space: "SPACE", CR: "CR", FIGS: "FIGS", LTRS: "LTRS"}
	if name, ok := names[c]; ok {
		return name
	}
	if figure := ita2Figures[c]; figure > ' ' {
		return string([]byte{letters[c], ' ', figure})
	}
	return letters[c : c+1]
}
