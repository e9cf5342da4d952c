package ctss

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/bus"
)

func TestTheAllowanceIsLessTheTimeToSwapOutAndBack(t *testing.T) {
	// Each way takes half a second, so the first job has 3 s of its level's 4.
	// The second is then in at 3.5 s. The first is back at 5.5 s, with 2 s to go.
	const ms = time.Millisecond
	finished := schedule(t, 100*time.Microsecond, demand{0, 5 * sec, 5000}, demand{0, sec, 5000})
	assert.Equal(t, []time.Duration{7500 * ms, 4500 * ms}, finished)
}

func TestALineMayHoldAQuarterOfWhatIsFree(t *testing.T) {
	b := bus.New(1, time.Time{})
	s := newSupervisor(b, newChannel(b), 4000, nil)
	idle := &console{supervisor: s}
	assert.True(t, idle.admits(1000))
	assert.Empty(t, s.starved)
	assert.False(t, idle.admits(1001))
	assert.Equal(t, []*console{idle}, s.starved, "no report of its own will come to wake it")

	s.starved = nil
	busy := &console{supervisor: s, held: wakeBelow}
	assert.True(t, busy.admits(1000-wakeBelow))
	assert.False(t, busy.admits(1001-wakeBelow))
	assert.Empty(t, s.starved, "its own output will wake it")
}
