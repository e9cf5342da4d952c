package rigtest_test

import (
	"fmt"
	"io"
	"time"

	"go.bug.st/serial"
	"periph.io/x/conn/v3/gpio"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/sanders720"
	"github.com/carrel/carrel/rigs/rigtest"
)

// A live bench follows the package time, so the driver may use goroutines, sleeps
// and contexts. In a test, put all this inside synctest.Test, and it is exact and
// takes no time. An example has no bubble, so this one runs in real time.
func ExampleLive() {
	t := &exampleT{}
	defer t.done()

	port := rigtest.Live(t).Ektapro(0, carousel.DefaultParams()).Port
	replies := make(chan []byte)
	go func() {
		reply := make([]byte, 3)
		_, err := io.ReadFull(port, reply)
		check(err)
		replies <- reply
	}()
	_, err := port.Write([]byte{0x07, 0xc0, 0x00})
	check(err)
	fmt.Printf("% x\n", <-replies)
	// Output: 06 cd 03
}

// newEcho builds a device of your own, which sends each byte back after 20 ms.
func newEcho(bench *rigtest.Bench) *rigtest.Port {
	var down, up *bus.Serial
	bench.Do(func(b *bus.Bus) {
		down, up = b.NewSerial("echo.down", bridge.Plain(1000)), b.NewSerial("echo.up", bridge.Plain(1000))
		down.OnReceive = func(c uint32, _ bus.Status) {
			b.After(20*time.Millisecond, func() { up.Send(c) })
		}
	})
	return bench.Port(down, up)
}

// At the wrong speed, a port and a device each hear what a UART would.
func ExampleBench_Port() {
	port := newEcho(rigtest.NewBench())
	reply := make([]byte, 1)
	for _, baud := range []int{1000, 1200} {
		check(port.SetMode(&serial.Mode{BaudRate: baud}))
		check(port.Tx([]byte("A"), reply))
		fmt.Println(baud, string(reply) == "A")
	}
	// Output:
	// 1000 true
	// 1200 false
}

// A device closes a contact after three seconds, and a pin waits for it.
func ExampleBench_Pin() {
	bench := rigtest.NewBench()
	var alarm *bus.Contact
	bench.Do(func(b *bus.Bus) {
		alarm = b.NewContact("alarm", 0)
		b.After(3*time.Second, func() { alarm.Set(true) })
	})
	pin := bench.Pin(alarm)
	check(pin.In(gpio.PullDown, gpio.RisingEdge))
	fmt.Println(pin.WaitForEdge(time.Minute), bench.Now())
	// Output: true 3s
}

func ExampleBench_Watch() {
	t := &exampleT{}
	bench := rigtest.NewBench()
	port, traffic := newEcho(bench), bench.Watch(t)

	fmt.Fprint(port, "hi")
	traffic.Expect("echo.down", 20*time.Millisecond, "hi").Gap(10*time.Millisecond, 10*time.Millisecond)
	echo := traffic.Expect("echo.up", 30*time.Millisecond, "h", 0x69)
	traffic.Quiet("echo.up", time.Hour)
	fmt.Println(echo.Start, echo.End)
	// Output: 30ms 50ms
}

// With the cable out, no call fails, and nothing crosses.
func ExamplePort_Unplug() {
	port, reply := newEcho(rigtest.NewBench()), make([]byte, 1)
	port.Unplug()
	fmt.Println(port.Tx([]byte("a"), reply))
	port.Plug()
	fmt.Println(port.Tx([]byte("b"), reply), string(reply))
	// Output:
	// echo: got 0 of 1 bytes: i/o timeout
	// <nil> b
}

func ExampleBench_Model() {
	bench := rigtest.NewBench()
	screen, err := bench.Model("sanders720", "sanders720.baud=1000")
	check(err)
	fmt.Fprintf(screen.Port, "%cWHICH JOB?", sanders720.Clear)
	check(screen.Port.Drain())
	fmt.Println(screen.Text(), bench.Now())
	// Output: WHICH JOB? 110ms
}

func ExampleChannel() {
	bench := rigtest.NewBench()
	link, err := bench.Model("link")
	check(err)
	check(link.Channel.Send(0o123456701234))
	fmt.Printf("%o after ", link.FarChannel.Receive(time.Second))
	fmt.Println(bench.Now())
	// Output: [123456701234] after 595µs
}
