package directdata

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/bus"
)

const us = time.Microsecond

type bench struct {
	*Link
	bus     *bus.Bus
	got     [][]uint64
	arrived time.Duration
	stalls  []error
}

func newBench() *bench {
	b := &bench{bus: bus.New(1, time.Time{})}
	b.Link = New(b.bus, DefaultParams())
	b.Down.OnReceive = func(words []uint64) { b.got, b.arrived = append(b.got, slices.Clone(words)), b.bus.Now() }
	b.Up.OnReceive = b.Down.OnReceive
	b.OnStall = func(cause error) { b.stalls = append(b.stalls, cause) }
	return b
}

func (b *bench) wire(t require.TestingT, name string) *bus.Wire {
	w, err := b.bus.Wire(name)
	require.NoError(t, err)
	return w
}

// oneTry is the time to get one word across: the interrupt and its answer, three
// words of two halves each taken, and the end of the request and the check.
const oneTry = (5+200+5)*us + 3*(40+15+5)*us + (5+200)*us

func TestAWordCrossesAsTwoHalves(t *testing.T) {
	b := newBench()
	defer b.bus.Close()
	var halves []uint64
	b.wire(t, "link.up").Tap(func(e bus.Event) { halves = append(halves, e.Value) })
	b.Up.Send(Block{Words: []uint64{0o123456_701234}})
	require.NoError(t, b.bus.Settle(time.Second))

	assert.Equal(t, []uint64{0, 1, 0o123456, 0o701234, 0o011744, 0o263075}, halves)
	assert.Equal(t, [][]uint64{{0o123456_701234}}, b.got)
	assert.Equal(t, oneTry, b.arrived)
	_, pending := b.bus.Next()
	assert.False(t, pending, "an idle link schedules nothing")
}

func TestADamagedBlockIsSentAgain(t *testing.T) {
	b := newBench()
	defer b.bus.Close()
	require.NoError(t, b.wire(t, "link.down").Inject(bus.Fault{Kind: bus.Flip, Skip: 2, Count: 4}))
	b.Down.Send(Block{Words: []uint64{7}})
	require.NoError(t, b.bus.Settle(time.Second))

	assert.Equal(t, [][]uint64{{7}}, b.got)
	assert.Equal(t, oneTry+(5+210)*us+oneTry, b.arrived)
	assert.Empty(t, b.stalls)
}

func TestAStallIsReportedOnceAndNothingIsLost(t *testing.T) {
	for wire, cause := range map[string]string{
		"link.down.interrupt": "no answer to the interrupt within 250ms",
		"link.down.ready":     "no answer to the interrupt within 250ms",
		"link.down":           "word 1 was not taken within 250ms",
		"link.down.good":      "no verdict on the block within 250ms",
	} {
		b, held := newBench(), 0
		require.NoError(t, b.wire(t, wire).Inject(bus.Fault{Kind: bus.Cut, For: time.Minute}))
		for w := range uint64(2) {
			b.Down.Send(Block{Words: []uint64{w}, Held: func() { held++ }})
			require.NoError(t, b.bus.Settle(2*time.Second))
		}
		require.Len(t, b.stalls, 1)
		assert.EqualError(t, b.stalls[0], "link.down: "+cause+" (tried 4 times)")

		b.bus.RunUntil(2 * time.Minute)
		assert.Equal(t, [][]uint64{{0}, {1}}, b.got, wire)
		assert.Equal(t, []error{nil}, b.stalls[1:])
		assert.Equal(t, 2, held)
		b.bus.Close()
	}
}

func TestEachBlockArrivesOnceInOrder(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1967"))
	rapid.Check(t, func(t *rapid.T) {
		b := newBench()
		defer b.bus.Close()
		for range rapid.IntRange(1, 3).Draw(t, "faults") {
			w := rapid.SampledFrom(b.bus.Wires()).Draw(t, "wire")
			require.NoError(t, w.Inject(bus.Fault{
				Kind:  rapid.SampledFrom([]bus.FaultKind{bus.Drop, bus.Flip, bus.Delay, bus.Cut}).Draw(t, "kind"),
				Skip:  rapid.IntRange(0, 12).Draw(t, "skip"),
				Count: rapid.IntRange(1, 5).Draw(t, "count"),
				Bit:   rapid.IntRange(0, w.Bits()-1).Draw(t, "bit"),
				For: rapid.SampledFrom([]time.Duration{
					30 * us, time.Millisecond, 300 * time.Millisecond, 7 * time.Second,
				}).Draw(t, "for"),
			}))
		}
		blocks := rapid.SliceOfN(rapid.SliceOfN(rapid.Uint64Max(wordMask), 1, 6), 1, 8).Draw(t, "blocks")
		for _, words := range blocks {
			rapid.SampledFrom([]*Direction{b.Down, b.Up}).Draw(t, "way").Send(Block{Words: words})
		}
		b.bus.RunUntil(time.Hour)
		require.Equal(t, blocks, b.got)
	})
}

func FuzzFrame(f *testing.F) {
	f.Add(uint64(3), uint64(wordMask), uint64(0), uint8(40))
	f.Fuzz(func(t *testing.T, number, first, second uint64, bit uint8) {
		framed := frame(number, []uint64{first, second})
		n, words, ok := unframe(framed)
		require.True(t, ok)
		require.Equal(t, number&halfMask, n)
		require.Equal(t, []uint64{first & wordMask, second & wordMask}, words)

		framed[bit/36%4] ^= 1 << (bit % 36)
		_, _, ok = unframe(framed)
		require.False(t, ok, "one wrong bit must fail the check")
	})
}
