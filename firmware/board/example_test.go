package board_test

import (
	"fmt"
	"log"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/firmware/board"
)

// The controller in firmware/carousel, with its relays on a model of a Carousel,
// is asked for slide 3. It prints 3. (This is compiled and not run, since it needs libsimavr.)
func Example() {
	b := bus.New(1, time.Time{})
	uno, err := board.New(b, "../carousel/carousel.hex")
	if err != nil {
		log.Fatal(err)
	}
	down, up := b.NewSerial("down", ektapro.Frame()), b.NewSerial("up", ektapro.Frame())
	uno.Serial(down, up)

	projector := carousel.New(b, carousel.DefaultParams(), nil)
	forward, reverse := b.NewContact("forward", 0), b.NewContact("reverse", 0)
	projector.Remote(forward, reverse)
	uno.Relay(board.Digital(2), board.High, forward)
	uno.Relay(board.Digital(3), board.High, reverse)

	uno.Power(true)
	b.RunUntil(2 * time.Second)
	for _, c := range []uint32{0x01, 0x00, 3 << 1} {
		down.Send(c)
	}
	b.RunUntil(7 * time.Second)
	fmt.Println(projector.State().Slot)
	if err := uno.Close(); err != nil {
		log.Fatal(err)
	}
}
