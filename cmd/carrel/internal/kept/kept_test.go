package kept

import (
	"encoding/json"
	"errors"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
)

func TestVersion1OpensAndEachChangeIsHandedOn(t *testing.T) {
	data, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "progress-v1.json"))
	require.NoError(t, err)
	var old []Value
	require.NoError(t, json.Unmarshal(data, &old))
	var handed [][]Value
	files, records, err := Open(old, func(changes []Value) { handed = append(handed, changes) })
	require.NoError(t, err)

	notes, err := files.Read("NOTES.TXT")
	require.NoError(t, err)
	assert.Equal(t, "hello", string(notes))
	require.NoError(t, files.Write("Empty", nil))
	require.NoError(t, files.Remove("Notes.txt"))
	require.Error(t, files.Remove("missing"))
	require.NoError(t, records.Update(func(tx interp.Tx) error {
		score, _, err := tx.Get("scores", "ann")
		return errors.Join(err, tx.Put("scores", "bob", score), tx.Delete("scores", "ann"))
	}))
	require.Error(t, records.Update(func(tx interp.Tx) error {
		return errors.Join(tx.Put("scores", "cat", nil), errors.New("undone"))
	}))
	assert.Equal(t, [][]Value{
		{{Key: "empty", Data: []byte{}}},
		{{Key: "notes.txt"}},
		{{"scores", "bob", []byte("7")}, {"scores", "ann", nil}},
	}, handed)
}
