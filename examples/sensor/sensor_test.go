package sensor

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/carrel/carrel/rigs/rigtest"
)

func TestRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bench := rigtest.Live(t)
		port := newSensor(bench, 215)
		traffic := bench.Watch(t)

		tenths, err := Read(t.Context(), port)
		if tenths != 215 || err != nil {
			t.Fatalf("got %d, %v; want 215", tenths, err)
		}
		traffic.Expect("sensor.down", 2*time.Millisecond, "T")
		traffic.Expect("sensor.up", 754*time.Millisecond, 0x00, 0xd7, 0xd7)
	})
}

func TestReadMindsItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port := newSensor(rigtest.Live(t), 215)
		ctx, cancel := context.WithTimeout(t.Context(), 505*time.Millisecond)
		defer cancel()

		began := time.Now()
		_, err := Read(ctx, port)
		if took := time.Since(began); err == nil || took != 510*time.Millisecond {
			t.Fatalf("got %v after %v; want an error at the end of the next read", err, took)
		}
	})
}
