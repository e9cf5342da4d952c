package rigkit

import (
	"bytes"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
)

// An Inbox holds what a student has typed until a program reads it.
type Inbox struct {
	text    []byte
	head    int          // text before this has been read
	scanned int          // no ending for the last Input lies between head and this
	last    interp.Input // what the program last asked for
}

// Add appends typed text.
func (in *Inbox) Add(text string) { in.text = append(in.text, text...) }

// AddRune appends one typed character.
func (in *Inbox) AddRune(r rune) { in.text = utf8.AppendRune(in.text, r) }

// Len returns the number of bytes unread.
func (in *Inbox) Len() int { return len(in.text) - in.head }

// Erase takes back the last character of an unfinished line, and reports
// whether there was one.
func (in *Inbox) Erase() bool {
	r, n := utf8.DecodeLastRune(in.text[in.head:])
	if n == 0 || r == '\n' {
		return false
	}
	in.text = in.text[:len(in.text)-n]
	in.scanned = min(in.scanned, len(in.text))
	return true
}

// Clear discards all that is unread.
func (in *Inbox) Clear() { in.text, in.head, in.scanned = in.text[:0], 0, 0 }

// Expect notes what the program is about to read.
func (in *Inbox) Expect(want interp.Input) {
	if want != in.last {
		in.last, in.scanned = want, in.head
	}
}

// Expected returns what the program last asked for.
func (in *Inbox) Expected() interp.Input { return in.last }

// Ready reports whether a whole input of the expected kind is there.
func (in *Inbox) Ready() bool {
	_, _, ok := in.find()
	return ok
}

// Take removes the next whole input, if there is one, and returns it without
// its ending.
func (in *Inbox) Take(want interp.Input) (string, bool) {
	in.Expect(want)
	end, next, ok := in.find()
	if !ok {
		return "", false
	}
	input := string(in.text[in.head:end])
	in.head = next
	if in.head > len(in.text)/2 {
		in.text, in.head = in.text[:copy(in.text, in.text[in.head:])], 0
	}
	in.scanned = in.head
	return input, true
}

// find returns where the next input ends and where the one after begins.
func (in *Inbox) find() (end, next int, ok bool) {
	if in.last.End == interp.Char {
		_, n := utf8.DecodeRune(in.text[in.head:])
		return in.head + n, in.head + n, n > 0
	}
	ending := in.Gesture()
	from := max(in.head, in.scanned-len(ending)+1)
	i := bytes.Index(in.text[from:], []byte(ending))
	if i < 0 {
		in.scanned = len(in.text)
		return 0, 0, false
	}
	return from + i, from + i + len(ending), true
}

// Gesture returns the keys that end the expected input on a typewriter.
func (in *Inbox) Gesture() string {
	switch in.last.End {
	case interp.BlankLine:
		return "\n\n"
	case interp.Meta:
		return string(in.last.Meta)
	case interp.Char:
		return ""
	default:
		return "\n"
	}
}
