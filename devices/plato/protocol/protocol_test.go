package protocol

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices/plasma"
)

func codes(text string) (all []Code) {
	for _, r := range text {
		c, _ := plasma.CharOf(r)
		all = append(all, Code(c))
	}
	return all
}

func TestWordsSpent(t *testing.T) {
	const write = plasma.Write
	for name, c := range map[string]struct {
		draw    func(Encoder)
		iv, v   int
		because string
	}{
		"text runs on across calls": {func(e Encoder) {
			for i := range 9 {
				e.Text(write, 80+8*i, 400, codes("a"))
			}
		}, 3, 3, "three codes to a word"},
		"next line":   {func(e Encoder) { e.Text(write, 56, 384, codes("a")) }, 2, 1, "only the V has a margin"},
		"superscript": {func(e Encoder) { e.Text(write, 80, 405, codes("2")) }, 1, 1, "a control and the digit"},
		"capital":     {func(e Encoder) { e.Text(write, 80, 400, codes("A B C D")) }, 3, 3, "M1 has a blank too"},
		"blanks":      {func(e Encoder) { e.Text(write, 0, 0, codes("        ")) }, 0, 0, "they change no dot"},
		"long gap":    {func(e Encoder) { e.Text(write, 80, 400, codes("                    abc")) }, 2, 2, "one LDC"},
		"clear twice": {func(e Encoder) { e.Clear(); e.Clear(); e.Dot(write, 1, 1) }, 2, 2, "erasing rides on LDM"},
		"joined lines": {func(e Encoder) {
			e.Line(write, 80, 400, 9, 9)
			e.Line(plasma.Rewrite, 9, 9, 5, 70)
		}, 3, 3, "LDM, then a word each"},
		"loose line": {func(e Encoder) { e.Line(write, 1, 2, 3, 4) }, 4, 4, "LDM, two LDC and the end"},
		"erase block": {func(e Encoder) {
			e.Block(plasma.Erase, 80, 400, 319, 415)
		}, 11, 3, "the IV writes 30 blanks"},
		"charset": {func(e Encoder) {
			for range 2 {
				e.Load(1, [8]uint16{1})
				e.Load(2, [8]uint16{2})
			}
		}, 18, 18, "LDM, LDA and 16 columns, once"},
		"touch": {func(e Encoder) { e.Command(SSF | InterruptMask | EnableTouch) }, 0, 1, "the IV has no mask"},
	} {
		for profile, want := range []int{c.iv, c.v} {
			e := NewClassic(Profile(profile))
			e.Text(write, 0, 0, codes("a"))
			e.Text(write, 56, 400, codes("abc"))
			e.Flush()
			e.(*classic).cover = covered
			e.Take()
			c.draw(e)
			e.Flush()
			require.Len(t, e.Take(), want, "%s on profile %d: %s", name, profile, c.because)
		}
	}
}

func TestASCIICoordinatesAreShortened(t *testing.T) {
	e := NewASCII()
	e.Line(plasma.Write, 64, 448, 400, 100)
	require.Equal(t, []byte("\x1b\x02\x1b\x12\x1d\x2e\x60\x22\x40\x23\x64\x2c\x50"), e.TakeBytes())
	e.Line(plasma.Write, 400, 100, 401, 100)
	require.Equal(t, []byte{0x51}, e.TakeBytes())
}

func TestFraming(t *testing.T) {
	require.Equal(t, []byte{0x08, 0x80, 0xDF}, Word(0o0100037).AppendTCP(nil))
	require.Equal(t, []byte{0x02, 0xF9}, (Touch + 7<<4 + 9).AppendTCP(nil))
	require.Equal(t, []byte{0x1B, 0x79, 0x65}, (Touch+7<<4+9).AppendASCII(nil, false))

	var r TCPWords
	var got []Word
	for _, b := range []byte{0xC0, 0x08, 0x80, 0x80, 0xC0, 0x7F, 0x08, 0x80, 0xDF} {
		if w, ok := r.Feed(b); ok {
			got = append(got, w)
		}
	}
	require.Equal(t, []Word{0o0100037}, got, "bytes out of place are dropped")
	require.True(t, IsClassic(Word(1).AppendTCP(nil)))
	require.False(t, IsClassic([]byte("\x1b\x02\x1b\x0cplain text")))
	require.False(t, IsClassic([]byte("\x1b\x82\x1b\x0c\xf0\x6c\xe1\x69\xee\xa0\x74\x65\x78\x74")), "with parity")
}

func TestEveryInputSurvivesBothProtocols(t *testing.T) {
	for in := range Input(1024) {
		var tcp TCPInputs
		b := in.AppendTCP(nil)
		tcp.Feed(b[0])
		got, ok := tcp.Feed(b[1])
		require.True(t, ok && got == in, "%v", in)
		for _, flow := range []bool{false, true} {
			r := ASCIIInputs{Flow: flow}
			for _, b := range append([]byte("\x1b\x1f@@@@"), in.AppendASCII(nil, flow)...) {
				got, ok = r.Feed(b)
			}
			require.True(t, ok && got == in, "%v with flow control %v came back as %v", in, flow, got)
		}
	}
}

func FuzzReaders(f *testing.F) {
	f.Add([]byte("\x08\x80\xdf\x1b\x1f@@@@\x1byea"))
	f.Fuzz(func(t *testing.T, data []byte) {
		words, inputs, ascii := TCPWords{}, TCPInputs{}, ASCIIInputs{Flow: len(data)%2 == 0}
		for _, b := range data {
			if w, ok := words.Feed(b); ok {
				require.Less(t, w, Word(1<<19), w.String())
			}
			for _, feed := range []func(byte) (Input, bool){inputs.Feed, ascii.Feed} {
				if in, ok := feed(b); ok {
					require.Less(t, in, Input(1024), in.String())
				}
			}
		}
	})
}
