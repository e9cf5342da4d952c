package sitetest

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
)

// A real projector and the model beside it make the same move at once, and the lesson then goes on for a minute.
func TestARealDevicesMoveIsCountedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, began := bus.New(1, time.Time{}), time.Now()
		b.After(time.Second, func() {
			b.After(3500*time.Millisecond, func() {})
			release := b.Hold()
			time.AfterFunc(3600*time.Millisecond, func() {
				b.Post(func() {
					release()
					b.After(time.Minute, func() {})
				})
			})
		})
		require.NoError(t, settleBesideDevices(b))
		assert.Equal(t, 64600*time.Millisecond, b.Now())
		assert.Equal(t, 3600*time.Millisecond, time.Since(began), "only the real move takes real time")
	})
}
