package rigtest_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioutil"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/rigs/rigtest"
)

// withPin runs a test in a bubble, on a pin whose contact a device changes at the given times.
func withPin(t *testing.T, changes []time.Duration, test func(*testing.T, *rigtest.Bench, gpio.PinIO)) {
	synctest.Test(t, func(t *testing.T) {
		bench := rigtest.Live(t)
		var c *bus.Contact
		bench.Do(func(b *bus.Bus) {
			c = b.NewContact("c", 0)
			for i, at := range changes {
				b.After(at, func() { c.Set(i%2 == 0) })
			}
		})
		test(t, bench, bench.Pin(c))
	})
}

func TestAnEdgeIsRemembered(t *testing.T) {
	changes := []time.Duration{ms, 2 * ms, 3 * ms, 4 * ms, 20 * ms}
	withPin(t, changes, func(t *testing.T, b *rigtest.Bench, p gpio.PinIO) {
		require.NoError(t, p.In(gpio.PullDown, gpio.RisingEdge))
		time.Sleep(10 * ms)
		assert.True(t, p.WaitForEdge(0))
		assert.False(t, p.WaitForEdge(5*ms), "two count as one")
		assert.Equal(t, 15*ms, b.Now())

		time.Sleep(10 * ms)
		require.NoError(t, p.In(gpio.PullNoChange, gpio.BothEdges))
		assert.False(t, p.WaitForEdge(0), "In forgets it")
		assert.Equal(t, gpio.High, p.Read(), "and leaves the device's contact alone")
	})
}

func TestInAndHaltEndAWait(t *testing.T) {
	withPin(t, nil, func(t *testing.T, b *rigtest.Bench, p gpio.PinIO) {
		in := func() error { return p.In(gpio.PullNoChange, gpio.BothEdges) }
		for _, end := range []func() error{in, p.Halt} {
			require.NoError(t, in())
			time.AfterFunc(time.Second, func() { assert.NoError(t, end()) })
			assert.False(t, p.WaitForEdge(-1))
		}
		assert.Equal(t, 2*time.Second, b.Now())
	})
}

func TestPeriphsHelpersMeasureTruly(t *testing.T) {
	withPin(t, []time.Duration{ms, 1580 * time.Microsecond}, func(t *testing.T, _ *rigtest.Bench, p gpio.PinIO) {
		width, err := gpioutil.PulseIn(p, gpio.High, time.Second)
		require.NoError(t, err)
		assert.Equal(t, 580*time.Microsecond, width)
	})
	withPin(t, []time.Duration{ms, 2 * ms, 50 * ms}, func(t *testing.T, b *rigtest.Bench, p gpio.PinIO) {
		steady, err := gpioutil.Debounce(p, 5*ms, 0, gpio.BothEdges)
		require.NoError(t, err)
		assert.True(t, steady.WaitForEdge(time.Second))
		assert.Equal(t, 55*ms, b.Now(), "the glitch is passed over")
	})
	withPin(t, []time.Duration{25 * ms}, func(t *testing.T, b *rigtest.Bench, p gpio.PinIO) {
		polled := gpioutil.PollEdge(p, 100*physic.Hertz)
		require.NoError(t, polled.In(gpio.PullNoChange, gpio.RisingEdge))
		assert.True(t, polled.WaitForEdge(-1))
		assert.Equal(t, 30*ms, b.Now())
	})
}

func TestPWMAndStrobesAreSeenByAnotherPin(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bench := rigtest.Live(t)
		var c *bus.Contact
		bench.Do(func(b *bus.Bus) { c = b.NewContact("servo", 0) })
		out, in := bench.Pin(c), bench.Pin(c)
		require.NoError(t, out.PWM(gpio.DutyMax/4, 50*physic.Hertz))
		width, err := gpioutil.PulseIn(in, gpio.High, time.Second)
		require.NoError(t, err)
		assert.Equal(t, 5*ms, width)

		require.NoError(t, out.Halt())
		bench.Do(func(b *bus.Bus) { b.After(time.Second, func() { c.Strobe(7 * ms) }) })
		width, err = gpioutil.PulseIn(in, gpio.High, time.Minute)
		require.NoError(t, err)
		assert.Equal(t, 7*ms, width)
	})
}

func TestAPhotocellTimesAChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := rigtest.Live(t).Carousel(carousel.DefaultParams())
		require.NoError(t, c.Light.In(gpio.PullNoChange, gpio.RisingEdge))
		began := time.Now()
		require.NoError(t, c.Forward.Out(gpio.High))
		time.AfterFunc(200*ms, func() { assert.NoError(t, c.Forward.Out(gpio.Low)) })
		require.True(t, c.Light.WaitForEdge(-1))
		assert.Equal(t, time.Second, time.Since(began))
	})
}
