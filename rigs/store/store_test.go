package store_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/store"
	"github.com/carrel/carrel/rigs/store/sqlite"
)

func TestFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "not yet made")
	for _, files := range []interp.Files{store.MemoryFiles(), store.Dir(dir, interp.DefaultLimits())} {
		_, err := files.Read("a.dict")
		require.ErrorIs(t, err, fs.ErrNotExist)
		for _, name := range []string{"B.DICT", "a.dict", "b.Dict"} {
			require.NoError(t, files.Write(name, []byte(name)))
		}
		data, err := files.Read("b.dict")
		require.NoError(t, err)
		assert.Equal(t, "b.Dict", string(data))
		for _, name := range []string{"", "..", "../x", "/x", "a/b", `a\b`, ".profile", "CARREL.DB", "a\x00"} {
			assert.Error(t, files.Write(name, nil), "%q", name)
		}
		require.NoError(t, files.Remove("A.DICT"))
		names, err := files.List()
		require.NoError(t, err)
		assert.Equal(t, []string{"b.dict"}, names)
	}
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, left, 1, "no temporary file is left")
}

func open(t *testing.T, dir string) *sqlite.Store {
	t.Helper()
	s := sqlite.Open(dir)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func scan(t *testing.T, r interp.Records, table, prefix string) (all string) {
	t.Helper()
	require.NoError(t, r.View(func(tx interp.Tx) error {
		return tx.Scan(table, prefix, func(key string, value []byte) error {
			all += key + "=" + string(value) + ";"
			return nil
		})
	}))
	return all
}

func TestRecords(t *testing.T) {
	for _, r := range []interp.Records{store.MemoryRecords(), open(t, filepath.Join(t.TempDir(), "a b?c#d%"))} {
		assert.Empty(t, scan(t, r, "t", ""))
		require.NoError(t, r.Update(func(tx interp.Tx) error {
			return errors.Join(
				tx.Put("t", "a\xff", nil),
				tx.Put("t", "a\x00", []byte("1")),
				tx.Put("t", "", nil),
				tx.Put("t", "b", nil),
				tx.Put("u", "a", nil),
			)
		}))
		refused := errors.New("refused")
		require.ErrorIs(t, r.Update(func(tx interp.Tx) error {
			return errors.Join(tx.Delete("t", "a\xff"), tx.Put("t", "ab", nil), refused)
		}), refused)
		assert.Equal(t, "a\x00=1;a\xff=;", scan(t, r, "t", "a"))
		require.NoError(t, r.View(func(tx interp.Tx) error {
			_, found, err := tx.Get("t", "")
			assert.True(t, found)
			assert.Error(t, tx.Put("t", "c", nil))
			return err
		}))
	}
}

func TestSeveralWritersLoseNothing(t *testing.T) {
	dir := t.TempDir()
	var writers sync.WaitGroup
	for range 4 {
		s := open(t, dir)
		writers.Go(func() {
			for range 5 {
				assert.NoError(t, s.Update(func(tx interp.Tx) error {
					value, _, err := tx.Get("t", "tally")
					return errors.Join(err, tx.Put("t", "tally", append(value, 'x')))
				}))
			}
		})
	}
	writers.Wait()
	assert.Len(t, scan(t, open(t, dir), "t", ""), len("tally=;")+20)
}

func TestReleasedDatabaseOpensAndALaterOneIsRefused(t *testing.T) {
	data, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "records-v1.db"))
	require.NoError(t, err)
	place := func() string {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, "carrel.db"), data, 0o600))
		return dir
	}
	assert.Equal(t, "key=value;", scan(t, open(t, place()), "sample", ""))
	data[63] = 2 // the header's user_version
	assert.ErrorContains(t, open(t, place()).View(func(interp.Tx) error { return nil }), "schema version 2")
}
