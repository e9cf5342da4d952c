package ctss

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/ibm709x"
)

type demand struct {
	at, wants time.Duration
	words     int
}

// schedule returns when each demand was met, on a drum of the given speed.
func schedule(t *testing.T, drum time.Duration, demands ...demand) []time.Duration {
	t.Helper()
	b, p := bus.New(1, time.Time{}), defaultParams()
	p.Drum = drum
	s, met := newScheduler(b, p, ibm709x.Params7094()), make([]time.Duration, len(demands))
	for i, d := range demands {
		j := &job{station: i + 1, words: d.words}
		j.done = func() {
			met[i] = b.Now()
			assert.Equal(t, d.wants, j.runTime)
			s.block(j)
		}
		b.After(d.at, func() { s.request(j, int64(d.wants/s.cpu.Cycle), bus.CostProcessor) })
	}
	require.NoError(t, b.Settle(time.Hour))
	return met
}

const sec = time.Second

func TestAllowanceDoublesAtEachLevel(t *testing.T) {
	// Each has 4 s at level 3, and then 8 s at level 4.
	finished := schedule(t, 0, demand{0, 13 * sec, 5000}, demand{0, 13 * sec, 5000})
	assert.Equal(t, []time.Duration{25 * sec, 26 * sec}, finished)
}

func TestSmallProgramPreemptsAfterItsOwnAllowance(t *testing.T) {
	finished := schedule(t, 0, demand{0, 3 * sec, 5000}, demand{sec / 10, sec, 100})
	assert.Equal(t, []time.Duration{4 * sec, 3200 * time.Millisecond}, finished)
}

func TestOnlyTheOverlapIsSwapped(t *testing.T) {
	finished := schedule(t, time.Millisecond, demand{0, sec, 30000}, demand{2 * sec, sec, 100})
	assert.Equal(t, []time.Duration{sec, 3*sec + 100*time.Millisecond}, finished)
}
