package pdp1_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/pdp1"
)

func TestASwapThenWorkThatBreaksDelay(t *testing.T) {
	const us = time.Microsecond
	b := bus.New(1, time.Time{})
	var cpu *pdp1.CPU
	var done time.Duration
	cpu = pdp1.New(b, pdp1.DefaultParams(), func() { done = b.Now() }, func() {
		cpu.Interrupt(10) // before the work: 9 + 16 cycles
		cpu.Run(1000)
		b.After(us, func() { cpu.Interrupt(0) })
	})
	cpu.Swap()
	require.NoError(t, b.Settle(time.Second))
	assert.Equal(t, 34800*us+(25+1000+9)*5*us, done)
}
