package store_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/store"
)

func TestAppend(t *testing.T) {
	onDisk := store.Dir(filepath.Join(t.TempDir(), "new"), interp.DefaultLimits())
	for _, files := range []interp.Files{store.MemoryFiles(), onDisk} {
		appender := files.(interp.Appender)
		require.ErrorIs(t, appender.Append("talk", nil), fs.ErrNotExist)
		require.NoError(t, files.Write("talk", nil))
		require.Error(t, appender.Append("../talk", nil))
		want := ""
		for i, n := range []int{1, 4095, 4096, 10, 4087, 20_000, 0, 5} {
			more := strings.Repeat(fmt.Sprint(i), n)
			require.NoError(t, appender.Append("TALK", []byte(more)))
			want += more
		}
		got, err := files.Read("talk")
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

func TestAShortAppendIsMadeInPlaceAndWithinTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "Talk.1")
	require.NoError(t, os.WriteFile(path, []byte("one "), 0o644))
	before, err := os.Stat(path)
	require.NoError(t, err)

	files := store.Dir(filepath.Dir(path), interp.Limits{File: 8}).(interp.Appender)
	require.NoError(t, files.Append("talk.1", []byte("two ")))
	require.ErrorContains(t, files.Append("talk.1", []byte("three")), "file size limit")

	after, err := os.Stat(path)
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after))
	assert.EqualValues(t, 8, after.Size())
}

// bytesIn returns the size of all that is in a folder.
func bytesIn(dir string) (n int64) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			n += info.Size()
		}
	}
	return n
}

// The test runs itself as the victim, and kills that as soon as it has begun to write.
func TestAKillLeavesTheOldFileOrTheNew(t *testing.T) {
	const victimDir, old, size = "CARREL_TEST_VICTIM_DIR", "OLD\n", 64 << 20
	self, err := os.Executable()
	require.NoError(t, err)
	for _, how := range []string{"Write", "Append"} {
		t.Run(how, func(t *testing.T) {
			if dir := os.Getenv(victimDir); dir != "" {
				files := store.Dir(dir, interp.Limits{File: 2 * size})
				if data := make([]byte, size); how == "Write" {
					require.NoError(t, files.Write("talk", data))
				} else {
					require.NoError(t, files.(interp.Appender).Append("talk", data[len(old):]))
				}
				return
			}
			dir := t.TempDir()
			files := store.Dir(dir, interp.Limits{File: 2 * size})
			require.NoError(t, files.Write("talk", []byte(old)))
			victim := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$")
			victim.Env = append(os.Environ(), victimDir+"="+dir)
			require.NoError(t, victim.Start())
			require.Eventually(t, func() bool { return bytesIn(dir) > 1000 }, time.Minute, 100*time.Microsecond)
			_ = victim.Process.Kill() // on a busy machine it may have finished
			_ = victim.Wait()

			got, err := files.Read("talk")
			require.NoError(t, err)
			assert.True(t, string(got) == old || len(got) == size, "%d bytes are left", len(got))
			names, err := files.List()
			require.NoError(t, err)
			assert.Equal(t, []string{"talk"}, names, "a lesson sees nothing half made")
		})
	}
}
