package rigs_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
)

// checked checks the first of some files, given as names and contents.
func checked(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(files[i+1]), 0o600))
	}
	diags, err := rigs.Check(rigs.Config{Lesson: filepath.Join(dir, files[0])})
	require.NoError(t, err)
	require.NoError(t, diags.Err())
	return filepath.ToSlash(strings.ReplaceAll(diags.Error(), dir+string(filepath.Separator), ""))
}

func TestCheckNamesSlidesAndSounds(t *testing.T) {
	data, err := os.ReadFile(testenv.Root(t, "rigs", "lessons", "shelf", "moon", "slides", "001.png"))
	require.NoError(t, err)
	picture := string(data)
	const sound = "RIFF\x00\x00\x00\x00WAVEfmt \x0c\x00\x00\x00\x01\x00\x01\x00\x02\x00\x00\x00\x02\x00\x00\x00" +
		"data\x02\x00\x00\x00ab" // of one second
	const want = `
a.tutor:3:1: warning: there is no picture for slide 2, such as slides/002.png, so the screen is black
a.tutor:6:1: warning: there is no sound at track 4, sector 0, such as audio/4-0.wav, so nothing is heard
audio/4.mp3:1:1: warning: this is not used, since it is not WAV
audio/Track 9.wav:1:1: warning: this is track 9, which no lesson here plays
slides/003 boat.png:1:1: warning: this is slide 3, which no lesson here shows
slides/5.jpg:1:1: warning: slides/5.jpg is not a PNG, JPEG, TIFF, WebP, GIF or BMP picture`
	assert.Equal(t, want[1:], checked(t,
		"a.tutor", "unit a\nslide 1\nslide 2\nslide 512\nplay 1,2\nplay 4\n",
		"b.tutor", "unit b\nslide 4\nslide 8\n",
		"slides/IMG_0001.JPG", picture, "slides/003 boat.png", picture, "slides/4.png", picture, "slides/5.jpg", "x",
		"audio/01 hello.wav", sound, "audio/Track 9.wav", sound, "audio/4.mp3", "x"))

	assert.Empty(t, checked(t, "a.tutor", "unit a\nslide n1\n", "slides/7.png", picture))
	assert.Contains(t, checked(t, "a.glurp", `010.00 CRT \S01/005/001/002///*`, "slides/1.png", picture), "slide 2")
	const slides = "SLIDE,VLBL,PSTN\nOVEN,yes,3.0\nBARN,no,4\n"
	assert.Equal(t,
		"slides.csv:2:1: warning: there is no picture for slide 3, such as slides/003.png, so a numbered card is shown",
		checked(t, "a.glurp", "010.00 #(SLIDE:OVEN)", "slides.csv", slides))
}

func TestContentComesBeforeAWrongEnding(t *testing.T) {
	texts := map[string]string{
		".eliza":   "(HELLO)\n(FROG ((0) (WHAT COLOUR)))\n(NONE ((0) (GO ON)))\n",
		".glurp":   "010.00 CRT hello\n",
		".minorca": "SCRIPT A\nLEVEL 0\n     KEYBOARD\nEND SCRIPT\n",
		".trac":    "#(ps,hello)'\n",
		".tutor":   "unit    a\nwrite   hello\n",
	}
	for right, text := range texts {
		for _, ending := range []string{".eliza", ".glurp", ".minorca", ".trac", ".tutor", ".script", ".colby"} {
			got := checked(t, "a"+ending, text)
			if ending == right {
				assert.Empty(t, got)
			} else {
				assert.Regexp(t, `like (.*), whose ending is \`+right+`; it is read as`, got)
			}
		}
	}
}

func TestCheckSaysWhichCodePageItGuessed(t *testing.T) {
	assert.Contains(t, checked(t, "a.glurp", "010.00 CRT hello\n020.00 CRT+ caf\x8e\n"), "a.glurp:2:1: warning:")
}
