package trace_test

import (
	"log"
	"os"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
)

func ExampleJSONL() {
	b := bus.New(1, time.Time{})
	writer := trace.JSONL(b, os.Stdout)
	line := b.NewSerial("line", bus.Frame{Rate: 110 * physic.Hertz, Data: 8, Stop: 2})
	line.Send('A')
	b.RunUntil(time.Second)
	if err := writer.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"format":"carrel-trace","version":1}
	// {"t":0,"end":100000000,"wire":"line","value":65}
}
