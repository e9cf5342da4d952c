//go:build !js

package textfile

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// eastAsian are the code pages of two bytes a character. Each standard puts its
// everyday characters in one range of codes.
var eastAsian = []codePage{
	doubleByte("Shift JIS", japanese.ShiftJIS, 0x8140, 0x9872, 0x40),
	doubleByte("EUC-KR", korean.EUCKR, 0xb0a1, 0xc8fe, 0xa1),
	doubleByte("GBK", simplifiedchinese.GBK, 0xa1a1, 0xd7f9, 0xa1),
	doubleByte("Big5", traditionalchinese.Big5, 0xa140, 0xc67e, 0x40),
}

// doubleByte returns a code page whose everyday characters have the codes from
// first to last, with a second byte of leastTrail or more.
func doubleByte(name string, e encoding.Encoding, first, last int, leastTrail byte) codePage {
	likelihood := func(text []rune) int {
		score, encoder := 0, e.NewEncoder()
		isLetter := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
		for i := 1; i < len(text)-1; i++ {
			if text[i] < utf8.RuneSelf {
				continue
			}
			code, err := encoder.String(string(text[i]))
			alone := text[i-1] < utf8.RuneSelf && text[i+1] < utf8.RuneSelf
			switch {
			case err != nil || len(code) != 2:
				score += absurd
			case alone && (isLetter(text[i-1]) || isLetter(text[i+1])):
				score += unlikely // an accent and the letter after it
			case alone:
				score += likely
			case int(code[0])<<8 >= first&^0xff && int(code[0])<<8|int(code[1]) <= last && code[1] >= leastTrail:
				score += 2 * likeliest
			}
		}
		return score
	}
	return codePage{name, e, likelihood}
}
