package uart

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/physic"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/testenv"
)

func anyFormat(t *rapid.T, label string) Format {
	return Format{
		Rate:       physic.Frequency(rapid.IntRange(930, 1070).Draw(t, label+" baud")) * physic.Hertz,
		Data:       rapid.IntRange(6, 8).Draw(t, label+" bits"),
		Parity:     rapid.SampledFrom([]Parity{None, Even, Odd, Mark, Space}).Draw(t, label+" parity"),
		StopHalves: rapid.IntRange(2, 4).Draw(t, label+" stop"),
	}
}

// Where keepsStep lets a port skip the sampler, the sampler must have heard the same.
func TestTheShortPathAgreesWithTheSampler(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		sender, receiver := anyFormat(t, "sender's"), anyFormat(t, "receiver's")
		for !receiver.keepsStep(sender) && receiver.Data < 8 {
			receiver.Data++
		}
		if !receiver.keepsStep(sender) {
			receiver = sender
		}
		b := bus.New(1, time.Time{})
		var want, got [][2]uint32
		s := newSampler(b, &receiver, func(v uint32, st bus.Status) { got = append(got, [2]uint32{v, uint32(st)}) })
		for i, c := range rapid.SliceOf(rapid.Byte()).Draw(t, "bytes") {
			b.RunUntil(sender.after(int64(i) * sender.halves()))
			levels := sender.levels(uint32(c), 0)
			s.character(b.Now(), sender, levels)
			value, status := receiver.read(levels)
			want = append(want, [2]uint32{value, uint32(status)})
		}
		require.NoError(t, b.Settle(time.Hour))
		require.Equal(t, want, got)
	})
}

func FuzzWithLayout(f *testing.F) {
	f.Add("5n1.5")
	f.Fuzz(func(t *testing.T, text string) {
		if format, err := (Format{}).WithLayout(text); err == nil {
			again, err := Format{}.WithLayout(format.Layout())
			require.NoError(t, err)
			require.Equal(t, format, again)
		}
	})
}
