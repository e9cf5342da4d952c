package bcd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/internal/bcd"
)

func TestCodes(t *testing.T) {
	codes := map[rune]byte{'0': 0, '=': 0o13, 'A': 0o21, ':': 0o35, 'J': 0o41, ' ': 0o60, 'Z': 0o71, '(': 0o74}
	for r, want := range codes {
		code, _ := bcd.Encode(r)
		back, _ := bcd.Decode(code)
		assert.Equal(t, []any{want, r}, []any{code, back})
	}
	_, ok := bcd.Encode('_')
	assert.False(t, ok)
}
