package attach

import (
	"fmt"

	"github.com/carrel/carrel/devices/baudot"
)

// standIns are what a five-bit machine prints for characters that it may lack.
// For any other it prints a question mark.
var standIns = map[rune]rune{
	'!': '.', ';': ',', '"': '\'', '*': 'X', '_': '-', '=': ':', '+': '&', '&': '+',
	'[': '(', ']': ')', '<': '(', '>': ')', '\\': '/',
}

// fiveBitGlyph returns r or its stand-in, and tells of the first stand-in.
func (t *ascii) fiveBitGlyph(r rune) rune {
	figures := t.printing.Figures
	if figures.Has(r) {
		return r
	}
	standIn := standIns[r]
	if !figures.Has(standIn) {
		standIn = '?'
	}
	if !t.toldOfStandIn {
		t.toldOfStandIn = true
		const format = "the machine has no %c, so %c is printed; others that it lacks get stand-ins too"
		t.station.Notice(fmt.Sprintf(format, r, standIn))
	}
	return standIn
}

// toBaudot returns the codes that print text. A line's fill is letters shifts, so
// a shift that noise has upset is put right within a line.
func (t *ascii) toBaudot(text []byte) []byte {
	var codes []baudot.Code
	for _, c := range text {
		if c == 0 {
			codes = append(codes, baudot.LTRS)
			t.printing.Decode(baudot.LTRS)
		} else {
			codes = t.printing.Append(codes, rune(c))
		}
	}
	out := make([]byte, len(codes))
	for i, code := range codes {
		out[i] = byte(code)
		if t.localEcho { // its keys print in whatever shift we leave it
			t.typing.Decode(code)
		}
	}
	return out
}

// receiveBaudot takes a code from the keyboard.
func (t *ascii) receiveBaudot(c byte) {
	if c == 0 {
		t.attention()
		return
	}
	if t.localEcho {
		t.printing.Forget()
	}
	if r := t.typing.Decode(baudot.Code(c)); r >= ' ' || r == '\r' || r == '\n' {
		t.key(string(r))
	}
}
