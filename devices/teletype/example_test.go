package teletype_test

import (
	"fmt"
	"log"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/devices/teletype"
)

// A Model 33 prints ten characters a second, in capitals.
func Example() {
	b := bus.New(1, time.Time{})
	params := teletype.Model33.DefaultParams()
	down := b.NewSerial("down", teletype.Model33.Frame(params))
	printer := teletype.New(b, teletype.Model33, params, teletype.Wiring{Down: down})
	for _, c := range "Good day" {
		down.Send(uint32(c))
	}
	if err := b.Settle(time.Minute); err != nil {
		log.Fatal(err)
	}
	fmt.Println(paper.Text(printer.Paper().Since(0)), "took", b.Now())
	// Output: GOOD DAY took 800ms
}

// Keys go up the line no faster than it can carry them.
func ExampleTeletype_Type() {
	b := bus.New(1, time.Time{})
	params := teletype.Model33.DefaultParams()
	frame := teletype.Model33.Frame(params)
	wiring := teletype.Wiring{Down: b.NewSerial("down", frame), Up: b.NewSerial("up", frame)}
	wiring.Up.OnReceive = func(value uint32, _ bus.Status) { fmt.Printf("%v %c\n", b.Now(), value&0x7f) }
	teletype.New(b, teletype.Model33, params, wiring).Type("no")
	b.RunUntil(time.Second)
	// Output:
	// 100ms N
	// 200ms O
}
