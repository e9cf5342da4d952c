package traffic_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/traffic"
)

func TestWordsAreBytesOrText(t *testing.T) {
	pattern, err := traffic.Parse(strings.Fields("AT Z 0x0D 0xZ 0o17"), 8)
	require.NoError(t, err)
	assert.Equal(t, `"AT Z" 0x0d "0xZ 0o17"`, pattern.String())
}

func TestAFullLogSaysSo(t *testing.T) {
	b, log := bus.New(1, time.Time{}), traffic.NewLog(3)
	b.Tap(log.Add)
	b.NewChannel("c", 8, time.Second).Send(1, 2, 3, 4, 5)
	assert.Equal(t, "0x03 0x04", traffic.List(log.Crossed("c", 0, 4*time.Second)))
	require.NoError(t, log.Keeps(2))
	_, err := log.Golden(nil, 0, time.Hour)
	assert.ErrorContains(t, err, "only the last 3")
}

func FuzzParse(f *testing.F) {
	f.Add("0x07 text 0o17")
	f.Fuzz(func(t *testing.T, text string) {
		if pattern, err := traffic.Parse(strings.Fields(text), 18); err == nil {
			for _, v := range pattern.Values() {
				require.Zero(t, v>>18)
			}
		}
	})
}

func FuzzCompare(f *testing.F) {
	f.Add("carrel-golden 1\n0.0 0.1 up 0x06 lost # a", true)
	f.Fuzz(func(t *testing.T, text string, timed bool) {
		difference, _ := traffic.Compare(text, text, timed)
		require.Nil(t, difference)
	})
}
