package bus_test

import (
	"fmt"
	"log"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
)

// A timer is set again without allocating, so one timer makes a heartbeat.
func ExampleTimer() {
	b := bus.New(1, time.Time{})
	var beat *bus.Timer
	beat = b.NewTimer(func() {
		fmt.Println(b.Now())
		beat.After(400 * time.Millisecond)
	})
	beat.After(0)
	b.RunUntil(time.Second)
	// Output:
	// 0s
	// 400ms
	// 800ms
}

// A coroutine reads as ordinary code, and sleeps in virtual time.
func ExampleBus_Spawn() {
	b := bus.New(1, time.Time{})
	defer b.Close()
	b.Spawn(func(p *bus.Proc) {
		fmt.Println("lamp on at", b.Now())
		p.Sleep(8 * time.Hour)
		fmt.Println("lamp off at", b.Now())
	})
	b.RunUntil(24 * time.Hour)
	// Output:
	// lamp on at 0s
	// lamp off at 8h0m0s
}

// Settle stops once only background timers are left.
func ExampleBus_Settle() {
	b := bus.New(1, time.Time{})
	b.After(2*time.Second, func() { fmt.Println("the tray has stopped") })
	screenSaver := b.NewTimer(func() { fmt.Println("nobody came") })
	screenSaver.SetBackground(true)
	screenSaver.After(time.Minute)
	if err := b.Settle(time.Hour); err != nil {
		log.Fatal(err)
	}
	fmt.Println("settled at", b.Now())
	// Output:
	// the tray has stopped
	// settled at 2s
}

// A contact's far end hears of each change after the contact's delay.
func ExampleContact() {
	b := bus.New(1, time.Time{})
	relay := b.NewContact("relay", 10*time.Millisecond)
	relay.OnChange = func(closed bool) { fmt.Println(b.Now(), closed) }
	relay.Set(true)
	b.After(300*time.Millisecond, func() { relay.Set(false) })
	b.RunUntil(time.Second)
	// Output:
	// 10ms true
	// 310ms false
}

// A tap sees each character with the times of its first and last bits. A fault
// is written in the words that a scenario uses.
func ExampleParseFault() {
	b := bus.New(1, time.Time{})
	line := b.NewSerial("line", bus.Frame{Rate: 1000 * physic.Hertz, Data: 8, Stop: 1})
	line.Tap(func(e bus.Event) { fmt.Printf("%c from %v to %v\n", e.Value, e.Start, e.End) })
	fault, err := bus.ParseFault("delay", "1s", "after", "1")
	if err != nil {
		log.Fatal(err)
	}
	if err := line.Inject(fault); err != nil {
		log.Fatal(err)
	}
	line.Send('O')
	line.Send('K')
	b.RunUntil(time.Minute)
	// Output:
	// O from 0s to 10ms
	// K from 1.01s to 1.02s
}

// Input from outside enters through an inlet. Played into another bus, it
// arrives at the same virtual time.
func ExampleBus_Replay() {
	withButton := func(name string) (*bus.Bus, *bus.Inlet) {
		b := bus.New(1, time.Time{})
		return b, b.NewInlet("button", func(data string) { fmt.Println(name, b.Now(), data) })
	}
	live, button := withButton("live")
	var inputs []bus.Input
	live.Record(func(in bus.Input) { inputs = append(inputs, in) })
	live.RunUntil(3 * time.Second)
	button.Deliver("pressed")

	again, _ := withButton("again")
	again.Replay(inputs)
	again.RunUntil(time.Minute)
	// Output:
	// live 3s pressed
	// again 3s pressed
}
