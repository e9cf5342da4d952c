package prose_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/interp/internal/prose"
)

func TestWrap(t *testing.T) {
	assert.Equal(t, "ONE TWO\nTHREE\nEXTRAORDINARY\n  É B\n", prose.Wrap("ONE TWO THREE EXTRAORDINARY\n  É B\n", 7))
	assert.Equal(t, "ONE TWO THREE", prose.Wrap("ONE TWO THREE", 0))
}

func TestFold(t *testing.T) {
	for word, want := range map[string]string{
		"PLAIN": "PLAIN", "CRÊPE": "CREPE", "STRAßE": "STRASSE", "¿QUÉ": "QUE", "COL·LEGI": "COLLEGI", "ДОМ": "ДОМ",
	} {
		assert.Equal(t, want, prose.Fold(word))
	}
}

func TestPieces(t *testing.T) {
	assert.Equal(t, `1 is empty, 2 is "MY DOG"`, prose.Pieces([]string{"", "MY DOG"}))
}
