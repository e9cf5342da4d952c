package export

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/cmd/carrel/internal/export/manifest"
	"github.com/carrel/carrel/rigs"
)

// The real engines are built and played by the panel's browser tests.
func TestMain(m *testing.M) {
	released = fstest.MapFS{
		"small.wasm.gz": {Data: []byte("small")},
		"eliza.wasm.gz": {Data: []byte("eliza")},
		"whole.wasm.gz": {Data: []byte("whole")},
		runtimeFile:     {},
	}
	os.Exit(m.Run())
}

const greeter = "(HI)(NONE ((0) (GO ON)))"

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return dir
}

func siteOf(t *testing.T, lesson string) Site {
	t.Helper()
	site, err := Make(t.Context(), Options{Config: rigs.Config{Lesson: lesson}})
	require.NoError(t, err)
	return site
}

func TestOnlyWhatALessonNeedsIsMadePublic(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"quiz.tutor":       "unit a\nwrite hello\njumpout part2\n",
		"Part2.tutor":      "unit a\njumpout trains\n",
		"exam.tutor":       "unit a\nwrite not yet\n",
		"marks.csv":        "name,mark\nann,3\n",
		"letter.txt":       "private",
		"slides/001.png":   "",
		"slides/notes.txt": "private",
		".git/config":      "private",
	})
	site := siteOf(t, filepath.Join(dir, "quiz.tutor"))
	assert.Equal(t, []string{"Part2.tutor", "quiz.tutor", "slides/001.png"}, site.Own())
	assert.Contains(t, site, "builtin/trains/trains.charset")
	assert.NotContains(t, site, "builtin/sky/sky.tutor")
	assert.Equal(t, "whole", string(site[engineFile]))

	assert.Equal(t, []string{"Part2.tutor", "exam.tutor", "quiz.tutor", "slides/001.png"}, siteOf(t, dir).Own())
}

func TestAGLURPCourseTakesItsTables(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"login.glurp": "010.00 CRT Hello\n",
		"other.glurp": "010.00 CRT Other\n",
		"jobs.csv":    "job,pay\nbaker,3\n",
	})
	site := siteOf(t, dir)
	assert.Equal(t, []string{"jobs.csv", "login.glurp", "other.glurp"}, site.Own())
	m, err := manifest.Parse(site[manifest.Name])
	require.NoError(t, err)
	assert.Equal(t, ownFolder, m.Lesson)
}

func TestTheEngineHasEveryLanguageOfTheShelf(t *testing.T) {
	assert.Equal(t, "eliza", string(siteOf(t, "builtin:adviser")[engineFile]))
	dir := folderOf(t, map[string]string{"a.eliza": greeter, "b.trac": "#(ps,hi)'"})
	assert.Equal(t, "small", string(siteOf(t, dir)[engineFile]))
}

func TestALessonWithMistakesIsRefused(t *testing.T) {
	dir := folderOf(t, map[string]string{"good.eliza": greeter, "bad.eliza": "(HI"})
	_, err := Make(t.Context(), Options{Config: rigs.Config{Lesson: dir}})
	assert.ErrorContains(t, err, "bad.eliza:1:")
}

func TestExportingAgainWithdrawsWhatHasGone(t *testing.T) {
	dir := folderOf(t, map[string]string{"a.eliza": greeter, "b.eliza": greeter})
	out := filepath.Join(dir, "site") // where a person may well put it
	require.Error(t, CheckFolder(dir))
	require.NoError(t, CheckFolder(out))
	require.NoError(t, siteOf(t, dir).Write(out))
	require.FileExists(t, filepath.Join(out, ownFolder, "b.eliza"))

	require.NoError(t, os.Remove(filepath.Join(dir, "b.eliza")))
	require.NoError(t, CheckFolder(out))
	site := siteOf(t, dir)
	require.NoError(t, site.Write(out))
	assert.Equal(t, []string{"a.eliza"}, site.Own())
	assert.Equal(t, "eliza", string(site[engineFile]))
	assert.NoFileExists(t, filepath.Join(out, ownFolder, "b.eliza"))
}
