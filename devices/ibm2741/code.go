package ibm2741

// A Code is the six bits of a character as they cross the line, B first and so
// lowest: the reverse of IBM's BA8421. The wire adds the odd check bit C.
type Code uint32

// The control codes.
const (
	EOA Code = 0o64 // circle-D, end of address: text follows. In text it is #
	EOT Code = 0o74 // circle-C, end of transmission: the line is yours
	UC  Code = 0o34 // shift up
	LC  Code = 0o37 // shift down
	NL  Code = 0o55 // return and feed
	LF  Code = 0o56 // feed alone
	HT  Code = 0o57
	BS  Code = 0o35
	PRE Code = 0o76 // prefix: a then means red, and b black
	BYP Code = 0o16 // bypass: stop printing
	RES Code = 0o15 // restore printing
)

var controlNames = map[Code]string{
	EOA: "# or EOA", EOT: "EOT", UC: "UC", LC: "LC", NL: "NL", LF: "LF",
	HT: "HT", BS: "BS", PRE: "PRE", BYP: "BYP", RES: "RES",
	0o14: "PN", 0o54: "RS", 0o36: "EOB", 0o75: "IL", 0o17: "PF", 0o77: "DEL",
}

// ball is the EBCD type ball, unshifted and shifted, in BA8421 order.
// A middle dot marks a code that prints nothing.
var ball = [2][]rune{
	[]rune(" 1234567890#····@/stuvwxyz·,····-jklmnopqr·$····&abcdefghi·.····"),
	[]rune(" =<;:%'>*()\"····¢?STUVWXYZ·|····_JKLMNOPQR·!····+ABCDEFGHI·¬····"),
}

// A Key is a code and the shift that it needs.
type Key struct {
	Code  Code
	Shift Code // UC or LC; 0 if either will do
}

var glyphs, keys = tabulate()

func tabulate() (glyphs [2][64]rune, keys [256]Key) {
	for upper, shift := range []Code{LC, UC} {
		for ba8421, r := range ball[upper] {
			var c Code
			for bit := range 6 {
				c |= Code(ba8421>>bit&1) << (5 - bit)
			}
			if r != '·' {
				glyphs[upper][c], keys[r] = r, Key{c, shift}
			}
		}
	}
	keys['\\'], keys['^'] = keys['¢'], keys['¬'] // as CTSS spelled them
	keys[' '], keys['\n'], keys['\t'], keys['\b'] = Key{}, Key{Code: NL}, Key{Code: HT}, Key{Code: BS}
	return glyphs, keys
}

// Encode returns the key for a character, or for \n, \t or \b, if there is one.
func Encode(r rune) (Key, bool) {
	if r < 0 || int(r) >= len(keys) {
		return Key{}, false
	}
	return keys[r], keys[r] != Key{} || r == ' '
}

// Glyph returns the character that a code prints, or 0 if it prints none.
func (c Code) Glyph(upper bool) rune {
	if upper {
		return glyphs[1][c&0o77]
	}
	return glyphs[0][c&0o77]
}

// describe names a code for a trace, which cannot know the shift.
func describe(value uint64) string {
	c := Code(value)
	lower, upper := c.Glyph(false), c.Glyph(true)
	switch name, control := controlNames[c]; {
	case control || lower == 0:
		return name
	case lower == upper || 'a' <= lower && lower <= 'z':
		return string(lower)
	default:
		return string(lower) + " or " + string(upper)
	}
}
