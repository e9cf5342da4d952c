package carousel_test

import (
	"fmt"
	"log"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
)

// The screen is dark while the tray turns.
func ExampleProjector_Seek() {
	b := bus.New(1, time.Time{})
	projector := carousel.New(b, carousel.DefaultParams(), nil)
	projector.SetLamp(carousel.FullLamp)
	if err := projector.Seek(40); err != nil {
		log.Fatal(err)
	}
	b.RunUntil(2 * time.Second)
	_, showing := projector.Slide()
	fmt.Println(showing)
	b.RunUntil(4 * time.Second)
	fmt.Println(projector.Slide())
	// Output:
	// false
	// 40 true
}
