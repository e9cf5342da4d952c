package attach

import "math/bits"

// withEighthBit returns a character with the eighth bit that a rule gives it:
// space, mark, even or odd.
func withEighthBit(c byte, rule string) byte {
	c &= 0x7f
	odd := bits.OnesCount8(c)%2 == 1
	if rule == "mark" || rule == "even" && odd || rule == "odd" && !odd {
		c |= 0x80
	}
	return c
}

var eighthBitRules = [...]string{"space", "mark", "even", "odd"}

// A parityWatch judges a terminal's bytes without being told what it puts in the
// eighth bit. Any rule will do, as long as the terminal keeps to it.
type parityWatch struct {
	misses    [len(eighthBitRules)]uint16 // for each rule, a bit for each of the last 16 bytes
	last      byte
	stretched uint16 // likewise, for the bytes that looked so
	seen      int
}

// sound reports whether a byte looks as if it had been read at the right speed.
func (w *parityWatch) sound(c byte) bool {
	if c == 0 || c == xon || c == xoff { // these have lost their eighth bit by now
		return true
	}
	fewest := 16
	for i, rule := range eighthBitRules {
		w.misses[i] <<= 1
		if withEighthBit(c, rule) != c {
			w.misses[i] |= 1
		}
		fewest = min(fewest, bits.OnesCount16(w.misses[i]))
	}
	// A port that is too fast reads each slow bit as zeros and then ones.
	stretched := c|(c-1) == 0xff && c != 0xff && c != w.last
	w.last = c
	w.stretched <<= 1
	if stretched {
		w.stretched |= 1
	}
	w.seen++
	trusted := fewest == 0 && w.seen > 3 && 2*bits.OnesCount16(w.stretched) < min(w.seen, 16)
	return trusted || fewest < 3 && !stretched
}
