package rigs_test

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store/sqlite"
)

// A kiosk has a visitor every two hours for thirty days. Each says a few things
// and walks away, and the station is reset.
func TestAKioskKeepsItsMemoryFlat(t *testing.T) {
	for _, lesson := range []string{"adviser", "moon", "interview", "careers", "crossroads", "sky", "router"} {
		t.Run(lesson, func(t *testing.T) {
			records := sqlite.Open(t.TempDir()) // on disk, as logs are meant to grow
			config := rigs.Config{Lesson: "builtin:" + lesson, Data: t.TempDir(), Records: records, Vacant: true}
			site, err := rigs.Open(config)
			require.NoError(t, err)
			b := site.Bus()
			days := func(n time.Duration) (heap int64, goroutines int) {
				for end := b.Now() + n*24*time.Hour; b.Now() < end; {
					st, err := site.SignOn(1, "")
					require.NoError(t, err)
					for _, text := range []string{"my name is Ann", "1", "yes"} {
						b.RunUntil(b.Now() + 3*time.Minute)
						st.Say(text)
					}
					b.RunUntil(b.Now() + 3*time.Minute)
					require.NoError(t, st.Err())
					st.SignOff()
					b.RunUntil(b.Now() + 108*time.Minute)
				}
				return testenv.LiveHeap(), runtime.NumGoroutine()
			}
			// A leak grows the heap in every stretch of days. What the runtime or a
			// cache takes once, such as a new thread under load, grows it in one.
			heap, goroutines := days(6)
			leastGrowth := int64(math.MaxInt64)
			for range 4 {
				laterHeap, laterGoroutines := days(6)
				leastGrowth = min(leastGrowth, laterHeap-heap)
				heap = laterHeap
				assert.LessOrEqual(t, laterGoroutines, goroutines)
			}
			assert.Less(t, leastGrowth, int64(24<<10), "bytes kept from 72 visitors")
			require.NoError(t, site.Close())
			require.NoError(t, records.Close())
		})
	}
}
