package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs/lessons"
)

func TestANewLessonIsCleanAndPassesItsOwnTest(t *testing.T) {
	for _, language := range []string{"tutor", "eliza66", "eliza68", "trac", "colby", "glurp", "minorca", "ELIZA"} {
		t.Run(language, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "my lesson")
			require.Equal(t, statusDone, invoke(t, "", "new", dir, "--lang", language).status)
			assert.Equal(t, outcome{}, invoke(t, "", "check", dir))
			scenario := filepath.Join(dir, "lesson.txtar")
			tested := invoke(t, "", "test", scenario)
			require.Equal(t, statusDone, tested.status, tested.stdout+tested.stderr)

			// The scenario tests the file that the author edits, and no copy of it.
			files, err := filepath.Glob(filepath.Join(dir, "*"))
			require.NoError(t, err)
			require.Len(t, files, 2)
			for _, file := range files {
				if filepath.Ext(file) != ".txtar" {
					require.NoError(t, os.WriteFile(file, nil, 0o600))
				}
			}
			assert.Equal(t, statusFailed, invoke(t, "", "test", scenario).status)
		})
	}
}

func TestACopyOfEveryBuiltInLessonPassesItsOwnTest(t *testing.T) {
	all, err := lessons.All()
	require.NoError(t, err)
	for _, l := range all {
		dir := t.TempDir()
		made := invoke(t, "", "new", dir, "--from", lessons.Prefix+l.Name)
		require.Equal(t, statusDone, made.status, made.stderr)
		assert.FileExists(t, filepath.Join(dir, l.Start))
		tested := invoke(t, "", "test", filepath.Join(dir, strings.TrimSuffix(l.Start, filepath.Ext(l.Start))+".txtar"))
		assert.Equal(t, statusDone, tested.status, tested.stdout+tested.stderr)
	}
}

func TestNewWritesOverNothing(t *testing.T) {
	mine := tempFile(t, "lesson.tutor", "mine")
	dir := filepath.Dir(mine)
	got := invoke(t, "", "new", dir)
	assert.Equal(t, statusFailed, got.status)
	assert.Contains(t, got.stderr, "is there already")
	assert.Equal(t, "mine", contentOf(t, mine))
	assert.NoFileExists(t, filepath.Join(dir, "lesson.txtar"))

	assert.Equal(t, statusUsage, invoke(t, "", "new", dir, "--lang", "cobol").status)
	assert.Equal(t, statusUsage, invoke(t, "", "new", dir, "--from", "builtin:nothing").status)
	assert.Equal(t, statusUsage, invoke(t, "", "new", dir, "--from", "builtin:moon", "--lang", "trac").status)
}
