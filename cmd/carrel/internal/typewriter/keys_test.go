package typewriter

import (
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestKeysSplitAcrossReads(t *testing.T) {
	var d keyDecoder
	var got []stroke
	for _, read := range []string{"a\x7f\xc3", "\xa9\r", "\nb\x1b[", "Ac\x1b[15~\x1b", "\x1c\x03"} {
		got = append(got, d.decode([]byte(read))...)
	}
	assert.Equal(t, []stroke{
		{text: "a\b"}, {text: "é\n"}, {text: "b"}, {control: faster}, {text: "c"},
		{control: attention}, {control: quit}, {control: leave},
	}, got)
}

func FuzzKeys(f *testing.F) {
	f.Add([]byte("\x1b[1;5Ax\r\n"))
	stray := func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune("\n\b\t", r) }
	f.Fuzz(func(t *testing.T, data []byte) {
		var d keyDecoder
		for _, s := range d.decode(data) {
			require.False(t, strings.ContainsFunc(s.text, stray))
		}
		require.LessOrEqual(t, len(d.partial), 33)
	})
}
