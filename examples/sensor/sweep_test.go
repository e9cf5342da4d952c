package sensor

import (
	"context"
	"testing"
	"time"

	"github.com/carrel/carrel/rigs/rigtest"
)

func TestNoFaultGivesAWrongTemperature(t *testing.T) {
	rigtest.Sweep(t, func(t *testing.T, bench *rigtest.Bench) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		tenths, err := Read(ctx, newSensor(bench, 215))
		if err == nil && tenths != 215 {
			t.Fatalf("got %d with no error; want 215", tenths)
		}
	})
}
