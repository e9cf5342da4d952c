package uart

import "github.com/carrel/carrel/bus"

// Words is an adapter between a port's bytes and wires that carry something else.
type Words interface {
	// Feed takes a byte from the computer, and returns a word if it completes one.
	Feed(c byte) (word uint32, whole bool)
	// Append appends the bytes for a word from the device.
	Append(dst []byte, word uint32) []byte
}

func needsAdapter(f bus.Frame) bool { return f.Data > 8 || f.Synchronous }

// bigEndian carries a word in whole bytes, the highest first.
type bigEndian struct {
	out, in int // bytes in a word to the device, and from it
	word    uint32
	have    int
}

func (w *bigEndian) Feed(c byte) (uint32, bool) {
	if w.have == w.out {
		w.word, w.have = 0, 0
	}
	w.word = w.word<<8 | uint32(c)
	w.have++
	return w.word, w.have == w.out
}

func (w *bigEndian) Append(dst []byte, word uint32) []byte {
	for i := w.in - 1; i >= 0; i-- {
		dst = append(dst, byte(word>>(8*i)))
	}
	return dst
}
