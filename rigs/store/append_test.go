package store_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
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

// Were a long append to copy the file, a recording would take quadratic time.
func TestNoAppendCopiesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "talk")
	require.NoError(t, os.WriteFile(path, nil, 0o644))
	held, err := os.Open(path) // so that no other file can be given its number
	require.NoError(t, err)
	before, err := held.Stat()
	require.NoError(t, err)
	files := store.Dir(filepath.Dir(path), interp.DefaultLimits()).(interp.Appender)
	for range 5 {
		require.NoError(t, files.Append("talk", make([]byte, 3000)))
	}
	after, err := os.Stat(path)
	require.NoError(t, errors.Join(err, held.Close()))
	assert.True(t, os.SameFile(before, after))
	assert.EqualValues(t, 15_000, bytesIn(filepath.Dir(path)))
}

func TestSweepClearsWhatAKillLeft(t *testing.T) {
	dir, inClass := t.TempDir(), store.Students+"/ann/quiz/"
	left := fstest.MapFS{"carrel.db": {}, "mine.tmp": {}}
	for _, folder := range []string{"", inClass} {
		left[folder+"carrel.ABC.tmp"] = &fstest.MapFile{Data: []byte("half")}
		left[folder+"talk"] = &fstest.MapFile{Data: []byte("old ne")}
		left[folder+"carrel.talk.append"] = &fstest.MapFile{Data: []byte("carrel-append 1 4\nnew\nlines")}
	}
	require.NoError(t, os.CopyFS(dir, left))
	require.NoError(t, store.Sweep(dir))
	found := map[string]string{}
	for name := range left {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err == nil {
			found[name] = string(data)
		}
	}
	const whole = "old new\nlines"
	assert.Equal(t, map[string]string{"carrel.db": "", "mine.tmp": "", "talk": whole, inClass + "talk": whole}, found)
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
