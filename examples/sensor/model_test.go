package sensor

import (
	"time"

	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/rigs/rigtest"
)

// newSensor puts a thermometer on the bench, and returns the port that it is plugged into.
func newSensor(bench *rigtest.Bench, tenths int16) serial.Port {
	var down, up *bus.Serial
	bench.Do(func(b *bus.Bus) {
		down = b.NewSerial("sensor.down", bridge.Plain(9600))
		up = b.NewSerial("sensor.up", bridge.Plain(9600))
		measured := b.NewTimer(func() {
			high, low := byte(tenths>>8), byte(tenths)
			for _, c := range []byte{high, low, high + low} {
				up.Send(uint32(c))
			}
		})
		down.OnReceive = func(c uint32, status bus.Status) {
			if c == 'T' && status == 0 {
				measured.After(750 * time.Millisecond)
			}
		}
	})
	return bench.Port(down, up)
}
