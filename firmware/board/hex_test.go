package board

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const end = ":00000001FF\n"

func TestHexWithAGap(t *testing.T) {
	program, err := parseHex(":020000000102FB\r\n:0100040003F8\r\n" + end)
	require.NoError(t, err)
	assert.Equal(t, []byte{1, 2, 0xff, 0xff, 3}, program)
}

func TestBadHexIsExplained(t *testing.T) {
	for text, want := range map[string]string{
		"\x7fELF":                          "avr-objcopy",
		"void loop() {}":                   "line 1: this is not a record",
		"\n:020000000102FC\n":              "line 2: the checksum is wrong",
		":020000000102FB\n":                "cut short",
		end:                                "no program",
		":01800000017E\n" + end:            "beyond an ATmega328P's 32 KiB",
		":020000040001F9\n:0100040003F8\n": "address 0x10004",
	} {
		_, err := parseHex(text)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzParseHex(f *testing.F) {
	f.Add(":020000000102FB\n" + end)
	f.Fuzz(func(t *testing.T, text string) {
		program, _ := parseHex(text)
		require.LessOrEqual(t, len(program), flashSize)
	})
}
