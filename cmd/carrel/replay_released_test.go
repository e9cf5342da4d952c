package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// pipedLines is what the first release was given when it made the samples.
const pipedLines = "yes\nno\nI like trains\n"

func TestReleasedRecordingsOfLessonsThatHaveGrownPlayWhole(t *testing.T) {
	for lesson, sample := range map[string]string{
		"builtin:adviser":   "recording-v1-piped.jsonl",
		"builtin:interview": "recording-v1-interview.jsonl",
	} {
		live := invoke(t, pipedLines, "run", lesson, "--speed", "max")
		require.Regexp(t, `(?i)like trains`, live.stdout)
		path := testenv.Root(t, "testdata", "formats", sample)
		assert.Equal(t, live, invoke(t, "", "run", lesson, "--speed", "max", "--replay", path))
	}
}

func TestARunThatSettledIsNotRecordedAsBusy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.jsonl")
	invoke(t, pipedLines, "run", "builtin:adviser", "--speed", "max", "--record", path)
	recorded, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(recorded), `"revision":1`)
	assert.NotContains(t, string(recorded), "busy")
}
