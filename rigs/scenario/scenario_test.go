package scenario_test

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/scenario"
)

func runAll(t *testing.T, dir string) {
	t.Helper()
	n := 0
	require.NoError(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if name, ok := strings.CutSuffix(path, ".txtar"); ok {
			n++
			t.Run(filepath.ToSlash(name[len(dir)+1:]), func(t *testing.T) {
				t.Parallel()
				if err := scenario.RunFile(path); err != nil {
					t.Fatal(err)
				}
			})
		}
		return err
	}))
	require.NotZero(t, n, "no scenarios in %s", dir)
}

func TestOwn(t *testing.T) { runAll(t, testenv.Root(t, "testdata")) }

func TestConformance(t *testing.T) { runAll(t, testenv.Shared(t, "conformance")) }

func TestAScenarioReplaysWhatItRecorded(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, scenario.Run("twice.txtar", []byte(`
start builtin:adviser --record first.rec
say 'my thesis'
start builtin:adviser --replay first.rec
see 'SUM UP YOUR THESIS'`)))
}

func TestBoundsInTheWrongOrderAreNoCheck(t *testing.T) {
	err := scenario.Run("t.txtar", []byte("start builtin:adviser\n! took 5s 1s"))
	require.ErrorContains(t, err, "the shorter first")
}
