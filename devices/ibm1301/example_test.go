package ibm1301_test

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/ibm1301"
)

// The disk has one arm, so a request waits for the one before it.
func ExamplePort_Access() {
	b := bus.New(1, time.Time{})
	port := ibm1301.New(b, ibm1301.DefaultParams()).Port("host")
	for _, cylinder := range []int{200, 201} {
		port.Access(ibm1301.Request{
			Track:      cylinder * ibm1301.CylinderTracks,
			Characters: 900,
			Done:       func() { fmt.Println("cylinder", cylinder, "at", b.Now().Round(time.Millisecond)) },
		})
	}
	b.RunUntil(time.Second)
	// Output:
	// cylinder 200 at 210ms
	// cylinder 201 at 277ms
}
