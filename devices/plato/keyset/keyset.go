// Package keyset models the PLATO keyset: which keys a person strikes to type a
// character, and the names of the function keys. The terminal gives no key a
// meaning and echoes none.
//
// Sources: Sherwood, The TUTOR Language (1977), chapter 1; Koning's description
// of the Network Interface Unit, for the codes.
package keyset

import (
	"slices"

	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/platotext"
)

var names = []string{
	"NEXT", "HELP", "BACK", "LAB", "DATA", "TERM", "ANS", "EDIT", "COPY", "STOP", "ERASE", "MICRO", "SUPER", "SUB",
	"NEXT1", "HELP1", "BACK1", "LAB1", "DATA1", "EDIT1", "COPY1", "STOP1", "ERASE1", "FONT", "SUPER1", "SUB1",
	"SQUARE", "ACCESS", "TAB", "CR", "BACKSPACE", "ASSIGN", "ASSIGN1",
}

// Names returns the function keys, the most used first.
func Names() []string { return slices.Clone(names) }

// Named returns one of the keys that Names lists.
func Named(name string) (protocol.Input, bool) {
	if name == "ASSIGN" {
		name = "⇐"
	}
	return protocol.KeyNamed(name)
}

// Spell returns the keys that type text. A new line is NEXT and \b is ERASE.
// A caret, which the keyset lacks, raises the number or the one character after
// it. What cannot be typed is left out.
func Spell(text string) []protocol.Input {
	var keys []protocol.Input
	strike := func(names ...string) bool {
		key, ok := protocol.KeyNamed(names[len(names)-1])
		if ok && len(names) == 2 {
			prefix, _ := protocol.KeyNamed(names[0])
			keys = append(keys, prefix)
		}
		if ok {
			keys = append(keys, key)
		}
		return ok
	}
	var last rune
	exponent := false
	for _, r := range text {
		r = platotext.Plain(r)
		digit := '0' <= r && r <= '9'
		exponent = last == '^' && (digit || r == '-') || exponent && digit
		if exponent && last != '^' {
			strike("SUPER")
		}
		last = r
		if letter, mark, ok := decompose(r); ok {
			strike(string(letter))
			r = mark
		}
		if name, ok := controls[r]; ok {
			strike(name)
		} else if strike(string(r)) {
			continue
		} else if key, ok := platotext.AccessKey(r); ok {
			strike("ACCESS", string(key))
		} else if plain, height := platotext.Raised(r); height != 0 {
			strike([...]string{"SUB", "", "SUPER"}[height+1], string(plain))
		}
	}
	return keys
}

var controls = map[rune]string{'\n': "NEXT", '\b': "ERASE", '\t': "TAB", '^': "SUPER"}

func decompose(r rune) (letter, mark rune, ok bool) {
	if _, own := platotext.Code(r); own {
		return 0, 0, false
	}
	return platotext.Decompose(r)
}
