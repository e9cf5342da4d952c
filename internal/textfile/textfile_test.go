package textfile_test

import (
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/carrel/carrel/internal/textfile"
)

func TestEveryWayOfSavingMeansTheSame(t *testing.T) {
	const want = "café 'au' \"lait\"\nnext\n"
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, text := range []string{want, "café\u00a0‘au’ “lait”\r\nnext\r\n\x1a", "café 'au' \"lait\"\rnext\r"} {
			data, err := enc.NewEncoder().Bytes([]byte(text))
			require.NoError(t, err)
			got, err := textfile.Decode(data)
			require.NoError(t, err)
			assert.Equal(t, want, got, "%v", enc)
		}
	}
	got, err := textfile.Decode([]byte("e\u0301"))
	require.NoError(t, err)
	assert.Equal(t, "é", got)
	_, err = textfile.Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"))
	assert.ErrorIs(t, err, textfile.ErrBinary)
}

func TestSpellings(t *testing.T) {
	assert.Equal(t, "Oeuvre -- coeur's strasse", textfile.ASCII("Öeuvre — cœur’s straße"))
	assert.Equal(t, "GROSSE FUSS Ass", textfile.ASCII("GRÖßE FUß Aß"))
	assert.Equal(t, "\ufffd[2J\ufffd\n", textfile.Printable("\x1b[2J\u009b\n"))
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, _ := textfile.Decode(data)
		require.True(t, utf8.ValidString(text))
		require.NotContains(t, text, "\r")
	})
}
