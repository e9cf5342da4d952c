package rigs_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
)

func TestFilesKeepToTheLimitThatIsSet(t *testing.T) {
	dir, settings := t.TempDir(), []string{"limits.file=1", "ctss.users=3", "limits.file=4", "limits.steps=9"}
	config := rigs.Config{Data: dir, Set: settings}
	files, _ := config.Stores()
	require.NoError(t, files.Write("a", []byte("four")))
	assert.FileExists(t, filepath.Join(dir, "a"))
	assert.ErrorContains(t, files.Write("b", []byte("seven")), "limits.file")

	config.Files = store.MemoryFiles()
	files, _ = config.Stores()
	assert.Same(t, config.Files, files)
}
