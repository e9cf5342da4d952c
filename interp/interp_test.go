package interp_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func TestMeterPaysForEverythingAndStopsARunaway(t *testing.T) {
	cpu := &interptest.Student{}
	m := interp.NewMeter(cpu, false, interp.Limits{Steps: 100_000})
	for range 3 {
		for range 90_000 {
			require.NoError(t, m.Charge(1, 2))
		}
		require.NoError(t, m.Progress())
	}
	assert.EqualValues(t, 3*90_000*2, cpu.Instructions)

	steps, err := 0, error(nil)
	for ; err == nil; steps++ {
		err = m.Charge(1, 0)
	}
	assert.ErrorContains(t, err, "limits.steps")
	assert.InDelta(t, 110_000, steps, 10_000)
}

func TestFolderIgnoresCaseAndBoundsSize(t *testing.T) {
	files := fstest.MapFS{
		"Slides/A.PNG": {Data: []byte("png")},
		"TWO.SCRIPT":   {Data: []byte("\xef\xbb\xbfa\r\nb")},
		"big":          {Data: make([]byte, 11)},
	}
	folder := interp.NewFolder(files, "", interp.Limits{File: 10})
	l, err := folder.Lesson("two.script")
	require.NoError(t, err)
	assert.Equal(t, []string{"two", "TWO.SCRIPT", "a\nb"}, []string{l.Name, l.File, l.Text})
	data, err := folder.Read("slides/a.png")
	require.NoError(t, err)
	assert.Equal(t, "png", string(data))
	assert.Equal(t, []string{"A.PNG"}, folder.List("slides"))
	_, err = folder.Read("big")
	assert.ErrorContains(t, err, "limits.file")
	_, err = folder.Read("none")
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestFolderKeepsALessonInside(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "secret"), []byte("x"), 0o600))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "lesson"), 0o700))
	if err := os.Symlink("../secret", filepath.Join(dir, "lesson", "link")); err != nil {
		t.Skip(err)
	}
	root, err := os.OpenRoot(filepath.Join(dir, "lesson"))
	require.NoError(t, err)
	defer func() { require.NoError(t, root.Close()) }()
	for _, name := range []string{"../secret", "link", filepath.Join(dir, "secret")} {
		_, err := interp.NewFolder(root.FS(), "", interp.DefaultLimits()).Read(name)
		assert.Error(t, err, name)
	}
}
