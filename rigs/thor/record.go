package thor

import (
	"iter"
	"strings"

	"github.com/carrel/carrel/internal/bcd"
)

// A tag says whose a record is.
type tag uint16

const lastTag tag = 1<<12 - 1

// A kind says what a record is for.
type kind uint8

const (
	// From the PDP-1.
	kindStart  kind = iota + 1 // run the lesson
	kindInput                  // tape A2: part of an input; with last, the end of it
	kindResume                 // the record that had last is being typed
	kindBreak                  // the student has pressed BREAK
	// From the 7090.
	kindOutput  // tape A3: text to type; with last, the 7090 waits for kindResume
	kindMessage // the same, from the system and not the lesson
	kindRead    // the lesson waits for an input: text is its mode, and control its meta character
	kindBroken  // all output from before the break has been sent
)

// A record is one block on the link: a control word, and text in BCD, six
// characters to a word and padded with blanks.
//
//	bits S-11 tag   12-17 kind   18-26 length   27 last   28-35 control
type record struct {
	tag     tag
	kind    kind
	last    bool
	text    string // of the Teletype's 64 characters
	control byte   // in ASCII: what follows the text, such as \n; or 0
}

// The longest records, in characters: a card image, and a line of the printer.
const (
	inputLength  = 84
	outputLength = 132
)

// spare lists the characters of a Model 33 that BCD lacks. They take, in order,
// the codes that it leaves unused.
const spare = `!"#%&;<>?@[\]^_`

var fromBCD, toBCD = func() (from [64]byte, to [128]byte) {
	unused := spare
	for code := range byte(64) {
		r, ok := bcd.Decode(code)
		if !ok {
			r, unused = rune(unused[0]), unused[1:]
		}
		from[code], to[r] = byte(r), code
	}
	return from, to
}()

// folding is what a person is told of fold.
const folding = "THOR spells ` { | } ~ as ' ( ! ) - and leaves out what is not ASCII; --rig bare has every character."

// fold returns the nearest of the 64 characters to a printing one of ASCII,
// and 0 for anything else.
func fold(r rune) byte {
	switch {
	case ' ' <= r && r <= '_':
		return byte(r)
	case 'a' <= r && r <= 'z':
		return byte(r - 'a' + 'A')
	}
	if i := strings.IndexRune("`{|}~", r); i >= 0 {
		return "'(!)-"[i]
	}
	return 0
}

// records cuts text into records no longer than length, each ended by at most
// one control character. What the code cannot spell is left out.
func records(text string, length int) iter.Seq[record] {
	return func(yield func(record) bool) {
		var line []byte
		for _, r := range text {
			c, control := fold(r), strings.ContainsRune("\n\t\b\f", r)
			if control && !yield(record{text: string(line), control: byte(r)}) {
				return
			}
			if c != 0 && len(line) == length && !yield(record{text: string(line)}) {
				return
			}
			if control || c != 0 && len(line) == length {
				line = line[:0]
			}
			if c != 0 {
				line = append(line, c)
			}
		}
		if len(line) > 0 {
			yield(record{text: string(line)})
		}
	}
}

// String returns the text with its control character.
func (r record) String() string {
	if r.control == 0 {
		return r.text
	}
	return r.text + string(rune(r.control))
}

func (r record) pack() []uint64 {
	words := make([]uint64, 1+(len(r.text)+5)/6)
	words[0] = uint64(r.tag)<<24 | uint64(r.kind)<<18 | uint64(len(r.text))<<9 | uint64(r.control)
	if r.last {
		words[0] |= 1 << 8
	}
	for i := range 6 * (len(words) - 1) {
		c := byte(' ')
		if i < len(r.text) {
			c = r.text[i]
		}
		words[1+i/6] = words[1+i/6]<<6 | uint64(toBCD[c])
	}
	return words
}

func unpack(words []uint64) (r record, ok bool) {
	if len(words) == 0 {
		return r, false
	}
	head := words[0]
	text := make([]byte, head>>9&0o777)
	if len(words) != 1+(len(text)+5)/6 {
		return r, false
	}
	for i := range text {
		text[i] = fromBCD[words[1+i/6]>>(30-i%6*6)&0o77]
	}
	r = record{tag(head>>24) & lastTag, kind(head >> 18 & 0o77), head>>8&1 == 1, string(text), byte(head) & 0o177}
	return r, true
}

// describeHalf reads a half word as BCD, for a trace.
func describeHalf(half uint64) string {
	return string([]byte{fromBCD[half>>12&0o77], fromBCD[half>>6&0o77], fromBCD[half&0o77]})
}
