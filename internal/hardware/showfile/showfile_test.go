package showfile

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func write(t *testing.T, dir, name, text string) string {
	name = filepath.Join(dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func TestASheetOrAList(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.cues", "\ufeff0:04 0 1\r\n0:12 1 1\r\n", "sheet"},
		{"a.CUES", "4 0 1", "sheet"},
		{"a.cues.txt", "# from Notepad\n0:04 0 1", "sheet"},
		{"a.txt", "4 0 1\n13:45s", "list"},
		{"a.cues", "1-12\n13 45s", "list"},
		{"a.cues", "0:04 0 1\n0:03 1 1", "a.cues:2: 0:03 comes before"},
		{"a.cues", "2 1 1\n8 2 1\n7 1 2", "a.cues:3: 0:07 comes before"},
		{"a.cues.txt", "2 1 1\n8 2 1", "sheet"},
		{"a.csv", "Time,Projector,Slide\n2,1,1", "sheet"},
		{"a.csv", "2,1,1\n8,2,1,dissolve 2s", "sheet"},
		{"a.cues", "4 0 1 disolve", `a.cues:1: got "disolve", want cut`},
	} {
		f, err := Read(write(t, t.TempDir(), c.name, c.text), time.Second)
		got := "list"
		if err != nil {
			got = err.Error()
		} else if f.Sheet != nil {
			got = "sheet"
		}
		assert.Contains(t, got, c.want, c.text)
	}
}

func TestASheetOrALesson(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       bool
	}{
		{"a.csv", "0:04,0,1", true},
		{"a.csv", "0:04,0,1\n0:03,1,1", true},
		{"a.txt", "0:04 0 1", true},
		{"a.cues.txt", "nonsense", true},
		{"a.csv", "name,age\nAda,36", false},
		{"a.txt", "unit one\nwrite Come at\n10:30 on Monday", false},
		{"a.tutor", "0:04 0 1", false},
	} {
		assert.Equal(t, c.want, IsSheet(write(t, t.TempDir(), c.name, c.text)), c)
	}
}

func TestPicturesThatAreNotUsedAreNamed(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "slides/0/001.png", "")
	write(t, dir, "slides/0/002.psd", "")
	f, err := Read(write(t, dir, "a.cues", "0:04 0 1"), time.Second)
	require.NoError(t, err)
	require.Len(t, f.TrayNotes("0"), 1)
	assert.Contains(t, f.TrayNotes("0")[0], "slides/0/002.psd: this is not used")
	want := "projector 1 has no pictures in slides/1, so it shows numbered stand-ins"
	assert.Equal(t, []string{want}, f.TrayNotes("1"))
}

func TestPicturesAreFoundBesideTheShow(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "Slides/001.png", "")
	write(t, dir, "Slides/Left/002.JPG", "")
	f, err := Read(write(t, dir, "a.cues", "0:04 left 2"), time.Second)
	require.NoError(t, err)
	left, right := f.Tray("left"), f.Tray("right")
	assert.Equal(t, []bool{false, true, true, false}, []bool{left.Has(1), left.Has(2), right.Has(1), right.Has(2)})
	assert.False(t, f.Tray("../..").Has(2))
}

func TestTheBuiltInShowHasItsPictures(t *testing.T) {
	f, err := Read(Builtin, time.Second)
	require.NoError(t, err)
	for _, cue := range f.Sheet.Cues {
		tray := f.Tray(f.Sheet.Projectors[cue.Projector].Name)
		require.False(t, tray.StandIns())
		if cue.Slide != 0 {
			assert.NoError(t, tray.Check(cue.Slide))
		}
	}
}
