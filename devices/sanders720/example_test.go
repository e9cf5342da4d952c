package sanders720_test

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/sanders720"
)

// What the computer sends down the line appears on the screen.
func Example() {
	b := bus.New(1, time.Time{})
	params := sanders720.DefaultParams()
	down := b.NewSerial("down", params.Frame())
	up := b.NewSerial("up", params.Frame())
	display := sanders720.New(b, params, down, up)
	for _, c := range "Choose a trade" {
		down.Send(uint32(c))
	}
	b.RunUntil(time.Second)
	fmt.Println(display.Lines()[0])
	// Output: Choose a trade
}
