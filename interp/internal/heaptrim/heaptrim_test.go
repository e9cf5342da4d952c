package heaptrim

import (
	"runtime"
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
