package lockstep_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/cmd/carrel/internal/lockstep"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/uart"
)

func FuzzServe(f *testing.F) {
	f.Add(`{"baud":300,"format":"5M1.5","write":"07c0","break":"1ms"}` + "\n" + `{"type":"a","read":1,"status":true}`)
	f.Fuzz(func(t *testing.T, input string) {
		model, err := models.Find("tty33")
		require.NoError(t, err)
		b := bus.New(1, time.Time{})
		device := model.Build(b, models.Setup{})
		bench := lockstep.Bench{
			Bus: b, Ports: []*uart.Port{device.NewPort()},
			Fault: device.Press, Type: device.Type, Press: device.Press, State: func() any { return device.Text() },
		}
		var out strings.Builder
		require.NoError(t, bench.Serve(t.Context(), strings.NewReader(input), &out))
		for line := range strings.Lines(out.String()) {
			require.True(t, json.Valid([]byte(line)), line)
		}
	})
}
