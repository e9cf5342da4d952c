//go:build unix

package firmware

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/firmware/board"
	"github.com/carrel/carrel/internal/testenv"
)

// newBoard loads a hex file for the length of a test.
func newBoard(t *testing.T, b *bus.Bus, hex string) *board.Board {
	t.Helper()
	uno, err := board.New(b, hex)
	if errors.Is(err, board.ErrNoSimulator) {
		testenv.Missing(t, "%v", err)
	}
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, uno.Close()) })
	return uno
}
