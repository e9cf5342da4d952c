package plato_test

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/testenv"
)

// newTerminal returns a terminal of a model, or for "ascii" a V on such a line.
func newTerminal(model string) (*bus.Bus, *plato.Terminal) {
	b, c := bus.New(1, time.Time{}), plato.Configure(model, param.Set{})
	if model == "ascii" {
		c.Line.Protocol = "ascii"
	}
	return b, plato.New(b, "line", c)
}

func replay(t require.TestingT, model string, recording []byte) *plato.Terminal {
	b, terminal := newTerminal(model)
	terminal.Replay(recording)
	require.NoError(t, b.Settle(24*time.Hour))
	return terminal
}

func sevenBits(recording []byte) (plain []byte) {
	for _, b := range bytes.ReplaceAll(recording, []byte{0xff, 0xff}, []byte{0xff}) {
		plain = append(plain, b&0x7f)
	}
	return plain
}

func litDots(terminal *plato.Terminal) (lit int) {
	for i := range 512 * 512 {
		if terminal.Dot(i%512, i/512) {
			lit++
		}
	}
	return lit
}

func TestRecordingsOfARealHost(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(testenv.Shared(t, "real/plato"), "*.bin"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			recording, err := os.ReadFile(file)
			require.NoError(t, err)
			model := "ascii"
			if protocol.IsClassic(recording) {
				model = "plato5"
			}
			terminal := replay(t, model, recording)
			// The pictures were reduced to two tones by brightness, which lost the dark
			// blue rules of one page. They must be all that the panel has besides.
			withoutBlue := bytes.ReplaceAll(sevenBits(recording), []byte(ink(0x0000ff)), []byte(ink(0)))
			if filepath.Base(file) == "ascii-charset.bin" {
				whole := terminal
				terminal = replay(t, model, withoutBlue)
				require.Equal(t, 356, litDots(whole)-litDots(terminal))
			}

			f, err := os.Open(strings.TrimSuffix(file, "bin") + "png")
			require.NoError(t, err)
			want, err := png.Decode(f)
			require.NoError(t, err)
			require.NoError(t, f.Close())
			different := 0
			for i := range 512 * 512 {
				if grey, _, _, _ := want.At(i%512, 511-i/512).RGBA(); grey > 0x8000 != terminal.Dot(i%512, i/512) {
					different++
				}
			}
			require.Zero(t, different, "dots unlike the picture")
		})
	}
}
