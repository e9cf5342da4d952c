package heaptrim

import (
	"bytes"
	"math"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyALessonNearItsLimitIsCollected(t *testing.T) {
	const mib = 1 << 20
	collections := func(n, used int64, times int) uint32 {
		var before, after runtime.MemStats
		var b Trimmer
		runtime.ReadMemStats(&before)
		for range times {
			b.Add(n, used, 256*mib)
		}
		runtime.ReadMemStats(&after)
		return after.NumForcedGC - before.NumForcedGC
	}
	assert.Zero(t, collections(mib, 10*mib, 10_000), "a small lesson, however long it runs")
	assert.Zero(t, collections(mib, 100*mib, 256))
	assert.EqualValues(t, 1, collections(mib, 100*mib, 257))
	assert.EqualValues(t, 3, collections(mib, 255*mib, 257+2*32), "at the limit, once for each eighth of it")
}

// BenchmarkHeld reports the most memory that is held from the system for a lesson
// that keeps 96 MiB, and again and again makes a result as large and drops it.
func BenchmarkHeld(b *testing.B) {
	const mib, size = 1 << 20, 96 << 20
	for name, limit := range map[string]int64{"trimmed": 256 * mib, "untrimmed": math.MaxInt64} {
		b.Run(name, func(b *testing.B) {
			var most uint64
			for b.Loop() {
				debug.FreeOSMemory()
				var trimmer Trimmer
				trimmer.Add(size, 0, limit)
				kept := make([]byte, size)
				for range 6 {
					trimmer.Add(size, size, limit)
					copy(kept, bytes.Clone(kept))
					var stats runtime.MemStats
					runtime.ReadMemStats(&stats)
					most = max(most, stats.HeapSys-stats.HeapReleased)
				}
			}
			b.ReportMetric(float64(most)/mib, "MiB-held")
		})
	}
}
