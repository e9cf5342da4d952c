package rigtest_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// The tutorial's code is that of a module whose tests are run, so it works as typed.
func TestTheTutorialShowsTheExample(t *testing.T) {
	page, err := os.ReadFile(testenv.Root(t, "docs", "tutorials", "driver.md"))
	require.NoError(t, err)
	files, err := filepath.Glob(filepath.Join(testenv.Root(t, "examples", "sensor"), "*.go"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		code, err := os.ReadFile(file)
		require.NoError(t, err)
		assert.Contains(t, string(page), "```go "+filepath.Base(file)+"\n"+string(code)+"```\n")
	}
}
