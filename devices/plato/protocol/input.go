package protocol

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// An Input is the 10 bits of a frame from terminal to host.
type Input uint16

// The kinds of input, each the first of its range.
const (
	Key       Input = 0o0000 // + the key's code
	Echo      Input = 0o0200 // + the code asked for
	Touch     Input = 0o0400 // + 16×column + row
	External  Input = 0o1000 // + a byte
	WordCount Input = 0o1400 // + the count at an error
	Status    Input = 0o1600
)

// Kind returns Key, Echo, Touch, External, WordCount or Status.
func (in Input) Kind() Input {
	return [...]Input{Key, Echo, Touch, Touch, External, External, WordCount, Status}[in>>7&7]
}

// keyNames are the keys of the keyset, by code. Shift adds 040.
var keyNames = [128]string{
	"0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "×", "÷", "TAB", "⇐", "+", "-",
	"SUPER", "SUB", "ANS", "ERASE", "MICRO", "HELP", "NEXT", "EDIT",
	"BACK", "DATA", "STOP", "COPY", "SQUARE", "LAB", "", "",
	"<", ">", "[", "]", "$", "%", "_", "'", "*", "(", "∪", "∩", "CR", "ASSIGN1", "Σ", "Δ",
	"SUPER1", "SUB1", "TERM", "ERASE1", "FONT", "HELP1", "NEXT1", "EDIT1",
	"BACK1", "DATA1", "STOP1", "COPY1", "ACCESS", "LAB1", "", "",
	" ", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o",
	"p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "=", ";", "/", ".", ",",
	"BACKSPACE", "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N", "O",
	"P", "Q", "R", "S", "T", "U", "V", "W", "X", "Y", "Z", ")", ":", "?", "!", "\"",
}

// KeyNamed returns the key that bears a character or a name in capitals.
func KeyNamed(name string) (Input, bool) {
	i := slices.Index(keyNames[:], name)
	return Input(max(i, 0)), i >= 0 && name != ""
}

// KeyName returns what a key bears: one character, or a function's name.
// It is empty for any other input.
func (in Input) KeyName() (name string, function bool) {
	if in.Kind() != Key {
		return "", false
	}
	return keyNames[in&127], utf8.RuneCountInString(keyNames[in&127]) > 1
}

// String describes the input for a trace.
func (in Input) String() string {
	n := int(in - in.Kind())
	switch name, function := in.KeyName(); in.Kind() {
	case Key:
		if function {
			return name
		}
		return fmt.Sprintf("%q", name)
	case Echo:
		return fmt.Sprintf("echo %o", n)
	case Touch:
		return fmt.Sprintf("touch column %d, row %d", n>>4, n&15)
	case External:
		return fmt.Sprint("external ", n)
	case WordCount:
		return fmt.Sprint("error after word ", n)
	default:
		return fmt.Sprintf("status %o", n)
	}
}

// The ASCII protocol's controls.
const (
	ESC  = 0x1B
	xon  = 0x11
	xoff = 0x13
)

// What the ASCII protocol's XON and XOFF come back as, once flow control is on.
const (
	ResumeOutput = Status + 6
	PauseOutput  = Status + 7
)

// asciiKeys are the bytes for each key. One above 0x7F follows an escape.
var asciiKeys = [128]byte([]byte("0123456789&`\n^+-" + "\x13\x04\x07\x08{\x0b\r\x1a\x02\x12\x01\x03}\x0c\x83\x85" +
	"<>[]$%_|*(@'\x1c\\#~" + "\x17\x05\x14\x19\x7f\t\x1e\x18\x0e\x1d\x11\x16\x00\x0f\x87\x88" +
	" abcdefghijklmnopqrstuvwxyz=;/.," + "\x1fABCDEFGHIJKLMNOPQRSTUVWXYZ):?!\""))

// flowKeys are asciiKeys once flow control has taken XON and XOFF.
var flowKeys = func() [128]byte {
	keys := asciiKeys
	keys[0o14], keys[0o20], keys[0o47], keys[0o53], keys[0o60] = 0x09, 0x17, '\'', '|', 0x97
	keys[0o61], keys[0o65], keys[0o72], keys[0o74] = 0x84, 0x0A, 0x05, 0x9D
	return keys
}()

func keyBytes(flow bool) *[128]byte {
	if flow {
		return &flowKeys
	}
	return &asciiKeys
}

// AppendASCII appends the input as the ASCII protocol sends it, with flow
// control on or off.
func (in Input) AppendASCII(dst []byte, flow bool) []byte {
	if in.Kind() != Key {
		return append(dst, ESC, 0x40|byte(in&63), 0x60|byte(in>>6&15))
	}
	b := keyBytes(flow)[in&127]
	if b > 0x7F {
		dst = append(dst, ESC)
	}
	return append(dst, b&0x7F)
}

// An ASCIIInputs reads what a terminal sends in the ASCII protocol.
// Fine touches are skipped, as the ordinary touch follows each.
type ASCIIInputs struct {
	Flow bool // flow control is on

	escaped bool
	low     byte // of a three-byte input, or 0
	skip    int
}

// Feed takes the next byte, and returns an input if it completes one.
func (r *ASCIIInputs) Feed(b byte) (Input, bool) {
	b &= 0x7F
	escaped, low := r.escaped, r.low
	switch {
	case r.Flow && b == xon:
		return ResumeOutput, true
	case r.Flow && b == xoff:
		return PauseOutput, true
	case r.skip > 0:
		r.skip--
		return 0, false
	}
	r.escaped, r.low = false, 0
	switch {
	case b == ESC:
		r.escaped = true
	case low != 0:
		return Input(b&15)<<6 | Input(low&63), b&0x70 == 0x60
	case escaped && b == 0x1F:
		r.skip = 4
	case escaped && b >= 0x40:
		r.low = b
	default:
		if escaped {
			b |= 0x80
		}
		code := slices.Index(keyBytes(r.Flow)[:], b)
		return Input(max(code, 0)), code >= 0
	}
	return 0, false
}
