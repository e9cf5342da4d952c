package interp

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRunawaysLeaveRoomInThePool(t *testing.T) {
	pool := NewMemoryPool(100 << 20)
	first, release := pool.Share(DefaultLimits())
	second, _ := pool.Share(DefaultLimits())
	require.NoError(t, first.CheckMemory(74<<20))
	require.ErrorContains(t, second.CheckMemory(10<<20), "server's 100 MiB (raise it with --memory)")
	require.NoError(t, second.CheckMemory(3<<20), "an ordinary lesson")
	release()
	require.NoError(t, second.CheckMemory(70<<20))
	require.NoError(t, second.CheckMemory(1<<20))
	require.EqualValues(t, 1<<20, pool.Held())
}
