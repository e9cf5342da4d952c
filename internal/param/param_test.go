package param_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/internal/param"
)

type modem struct {
	Baud  physic.Frequency `param:"baud"`
	Delay time.Duration    `param:"delay" max:"1m"`
	Size  int64            `param:"size"`
	Mode  string           `param:"mode" oneof:"a,b"`
	Echo  bool             `param:"echo"`
}

var catalogue = []param.Section{{Name: "modem", Defaults: modem{}}}

func TestGet(t *testing.T) {
	settings := []string{"modem.baud=134.5", "Modem.Size=1e3", "modem.size = 2MiB", "modem.echo=true"}
	set, err := param.Parse(catalogue, settings)
	require.NoError(t, err)
	want := modem{134500 * physic.MilliHertz, time.Second, 2 << 20, "", true}
	assert.Equal(t, want, param.Get(set, "modem", modem{Delay: time.Second}))
}

func TestMistakes(t *testing.T) {
	for setting, want := range map[string]string{
		"baud=1":        "want device.parameter=value",
		"phone.baud=1":  `no device "phone"`,
		"modem.speed=1": "it has baud, delay",
		"modem.baud=0":  "want 1Hz to", "modem.delay=2m": "want 0s to 1m", "modem.delay=3": "want a duration",
		"modem.size=1.5": "want a whole number", "modem.mode=c": "want one of a,b",
	} {
		_, err := param.Parse(catalogue, []string{setting})
		assert.ErrorContains(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("modem.baud=9.6kHz")
	f.Add("modem.size=3GiB")
	f.Fuzz(func(t *testing.T, setting string) {
		if set, err := param.Parse(catalogue, []string{setting}); err == nil {
			m := param.Get(set, "modem", modem{Baud: 1})
			require.True(t, m.Baud > 0 && m.Delay >= 0 && m.Size >= 0)
		}
	})
}
