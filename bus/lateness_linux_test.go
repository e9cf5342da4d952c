package bus_test

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/carrel/carrel/bus"
)

// BenchmarkLateness reports how late the pacer runs an event, beside a bare
// timerfd loop. They take turns, so that both meet the same load.
// One op is one tick of each; try -benchtime 3000x.
func BenchmarkLateness(b *testing.B) {
	const period, turn = 4 * ms, 25
	var paced, bare []time.Duration
	for len(paced) < b.N {
		paced = append(paced, pacedTicks(b, period, turn)...)
		bare = append(bare, bareTicks(b, period, turn)...)
	}
	quantile := func(d []time.Duration, percent int) float64 {
		slices.Sort(d)
		return float64(d[len(d)*percent/100]) / 1e3
	}
	b.ReportMetric(quantile(paced, 50), "p50-µs")
	b.ReportMetric(quantile(paced, 99), "p99-µs")
	b.ReportMetric(quantile(bare, 50), "bare-p50-µs")
	b.ReportMetric(quantile(paced, 99)/quantile(bare, 99), "p99/bare")
}

func pacedTicks(b *testing.B, period, n time.Duration) (late []time.Duration) {
	scheduler := newBus()
	pacer, err := bus.NewPacer(scheduler, 1)
	require.NoError(b, err)
	var start time.Time
	for i := range n {
		scheduler.After((i+1)*period, func() { late = append(late, time.Since(start)-scheduler.Now()) })
	}
	start = time.Now()
	require.NoError(b, pacer.Run(b.Context(), scheduler.Settled))
	require.NoError(b, pacer.Close())
	return late
}

func bareTicks(b *testing.B, period, n time.Duration) (late []time.Duration) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK)
	require.NoError(b, err)
	file, start := os.NewFile(uintptr(fd), "timerfd"), time.Now()
	for i := range n {
		due := start.Add((i + 1) * period)
		wait := unix.NsecToTimespec(max(int64(time.Until(due)), 1))
		require.NoError(b, unix.TimerfdSettime(fd, 0, &unix.ItimerSpec{Value: wait}, nil))
		_, err := file.Read(make([]byte, 8))
		late = append(late, time.Since(due))
		require.NoError(b, err)
	}
	require.NoError(b, file.Close())
	return late
}
