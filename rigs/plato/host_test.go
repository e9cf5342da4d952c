package plato_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs/rigtest"
)

// spansOf collects the time that stations spend on one cost, from now on.
func spansOf(rig *rigtest.Rig, cost bus.Cost) *[]bus.Span {
	var spans []bus.Span
	rig.Bus().Account(func(s bus.Span) {
		if s.Cost == cost && s.End > s.Start {
			spans = append(spans, s)
		}
	})
	return &spans
}

func TestStationsQueueForTheProcessor(t *testing.T) {
	rig := start(t, "pause\ndoto 1sum,n1⇐1,50000\n1sum n2⇐n2+n1\npause\n")
	first := rig.Current()
	rig.Station(2, "bo")
	turns := spansOf(rig, bus.CostProcessor)
	waits := spansOf(rig, bus.CostQueue)
	first.Type("a")
	rig.Type("a")

	require.Greater(t, len(*turns), 10)
	for i, turn := range (*turns)[1:] {
		assert.GreaterOrEqual(t, turn.Start, (*turns)[i].End, "two stations had the processor at once")
	}
	// While both loop, each waits for the other's swap and slice.
	require.Greater(t, len(*waits), 10)
	for _, wait := range (*waits)[3:9] {
		assert.Equal(t, 5200*time.Microsecond, wait.End-wait.Start)
	}
}

func TestALessonWaitsForTheDisk(t *testing.T) {
	const lesson = "dataset notes,64\npause\ndataout 1;n1;2\nwrite stored\npause\n"
	rig := start(t, lesson, "--set=plato.disk=3s", "--set=plato.character=1ms")
	transfers := spansOf(rig, bus.CostDisk)
	rig.Type("a")
	rig.See("stored")

	const transfer = 3*time.Second + 2*64*10*time.Millisecond // two records of 64 words of 10 characters
	require.Len(t, *transfers, 1)
	assert.Equal(t, transfer, (*transfers)[0].End-(*transfers)[0].Start)
	rig.Took(transfer, transfer+300*time.Millisecond)
}

func TestALessonThatRanAheadGoesOnWhenHalfItsBufferHasGone(t *testing.T) {
	const lesson = "pause\ndoto 1dot,n1⇐1,500\ndot n1,n1\n1dot\npause\n" // a word for each dot
	rig := start(t, lesson, "--set=plato.buffer=120")
	resumed := spansOf(rig, bus.CostSwap)
	rig.Type("a")

	// It stops just past 120 words, and goes on at 60. The line carries 60 a second.
	require.Greater(t, len(*resumed), 5)
	between := (*resumed)[4].Start - (*resumed)[3].Start
	assert.InDelta(t, time.Second, between, float64(3*time.Second/60))
}
