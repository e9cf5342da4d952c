package fontfile

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

func asIs(text string) string { return text }

func sample(t testing.TB, ending string) *interp.Lesson {
	text, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "v1."+ending))
	require.NoError(t, err)
	return &interp.Lesson{Text: string(text)}
}

func TestVersion1(t *testing.T) {
	charset, diags := ReadCharset(sample(t, "charset"))
	require.Empty(t, diags)
	require.Equal(t, Charset{1: {0: 0x8000, 7: 0x4000}, 70: {0: 0x4000, 7: 0x8000}}, charset)

	lineset, diags := ReadLineset(sample(t, "lineset"))
	require.Empty(t, diags)
	want := screen.Lineset{20: {{{X: 3, Y: 4}, {X: 3, Y: 12}}, {{Y: 9}, {X: 3, Y: 12}, {X: 6.5, Y: 9}}}}
	require.Equal(t, want, lineset)

	micros, diags := ReadMicros(sample(t, "micro"), asIs)
	require.Empty(t, diags)
	require.Equal(t, map[rune]string{'k': "kilo gram", '*': "×", ' ': "_"}, micros)
}

func TestPNGGrounds(t *testing.T) {
	for name, c := range map[string][2]color.Color{
		"light on dark": {color.White, color.Black},
		"dark on light": {color.Black, color.White},
		"dark on clear": {color.Black, color.Transparent},
	} {
		for size, slot := range map[image.Point]int{{16, 32}: 4, {128, 128}: 17} {
			img := image.NewNRGBA(image.Rectangle{Max: size})
			draw.Draw(img, img.Rect, image.NewUniform(c[1]), image.Point{}, draw.Src)
			img.Set(10, 31, c[0])
			var buf bytes.Buffer
			require.NoError(t, png.Encode(&buf, img))
			set, err := ReadPNG(buf.Bytes())
			require.NoError(t, err)
			require.Equal(t, Charset{slot: {2: 1}}, set, name)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, ending := range []string{"charset", "lineset", "micro", "leslist"} {
		f.Add(sample(f, ending).Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file := &interp.Lesson{Text: text}
		set, a := ReadCharset(file)
		_, b := ReadLineset(file)
		_, c := ReadMicros(file, asIs)
		list, d := ReadLeslist(file, func(string) bool { return true })
		_, err := ReadPNG([]byte(text))
		require.LessOrEqual(t, len(list), LeslistLength)
		require.LessOrEqual(t, len(set), 126)
		refusals := min(len(a), 1) + min(len(b), 1) + min(len(c), 1) + min(len(d), 1)
		require.GreaterOrEqual(t, refusals, 3, "a file has one format at most: %v", err)
	})
}
