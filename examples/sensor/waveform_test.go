package sensor

import (
	"path/filepath"
	"testing"
	"testing/synctest"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
	"github.com/carrel/carrel/rigs/rigtest"
)

func TestWaveform(t *testing.T) {
	path := filepath.Join(t.ArtifactDir(), "read.vcd")
	synctest.Test(t, func(t *testing.T) {
		bench := rigtest.Live(t)
		var vcd *trace.Writer
		var err error
		bench.Do(func(b *bus.Bus) { vcd, err = trace.Create(b, path) })
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Read(t.Context(), newSensor(bench, 215)); err != nil {
			t.Error(err)
		}
		bench.Do(func(*bus.Bus) { err = vcd.Close() })
		if err != nil {
			t.Fatal(err)
		}
	})
}
