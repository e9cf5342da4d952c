package projection

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/gpio/gpiotest"
)

func TestAButtonCountsEachPressOnce(t *testing.T) {
	pin := &gpiotest.Pin{N: "BUTTON"}
	require.NoError(t, gpioreg.Register(pin))
	t.Cleanup(func() { require.NoError(t, gpioreg.Unregister(pin.N)) })
	for text, active := range map[string]gpio.Level{"BUTTON": gpio.Low, "gpio:BUTTON,active=high": gpio.High} {
		button, err := OpenButton(text)
		require.NoError(t, err)
		synctest.Test(t, func(t *testing.T) {
			var presses atomic.Int32
			go button.Watch(t.Context(), func() { presses.Add(1) })
			synctest.Wait()
			// It is closed and open for these times in turn: a spike, then two presses that bounce.
			for i, held := range []time.Duration{7, 500, 3, 4, 6, 2, 2000, 4, 3, 500, 60, 500} {
				require.NoError(t, pin.Out(active == (i%2 == 0)))
				time.Sleep(held * ms)
			}
			assert.EqualValues(t, 2, presses.Load())
		})
	}
	_, err := OpenButton("kye")
	assert.ErrorContains(t, err, `no such pin "kye"`)
}
