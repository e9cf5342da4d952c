package rigtest_test

import (
	"io"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices/ibm7750"
	"github.com/carrel/carrel/devices/sanders720"
	"github.com/carrel/carrel/rigs/rigtest"
)

func withModel(t *testing.T, name string, test func(*testing.T, *rigtest.Bench, *rigtest.Model)) {
	synctest.Test(t, func(t *testing.T) {
		bench := rigtest.Live(t)
		m, err := bench.Model(name)
		require.NoError(t, err)
		test(t, bench, m)
	})
}

func read(t *testing.T, r io.Reader, n int) []byte {
	t.Helper()
	data := make([]byte, n)
	_, err := io.ReadFull(r, data)
	require.NoError(t, err)
	return data
}

func TestSanders720(t *testing.T) {
	withModel(t, "sanders720", func(t *testing.T, _ *rigtest.Bench, m *rigtest.Model) {
		lines, err := m.Port.GetModemStatusBits()
		require.NoError(t, err)
		assert.True(t, lines.DSR && lines.DCD && lines.CTS)

		write(t, m.Port, 'H', 'I', sanders720.Prompt, sanders720.Unlock)
		require.NoError(t, m.Port.Drain())
		assert.Equal(t, "HI", m.Text())
		require.NoError(t, m.Type("A\n"))
		assert.Equal(t, []byte{sanders720.Start, 'A', sanders720.End, 'A' ^ sanders720.End}, read(t, m.Port, 4))
		assert.ErrorContains(t, m.Touch(1, 1), "no touch panel")
	})
}

func TestPlatoTerminal(t *testing.T) {
	withModel(t, "plato4", func(t *testing.T, b *rigtest.Bench, m *rigtest.Model) {
		write(t, m.Port, 0x7f, 0x91, 0xc8) // a word with the letter H in it
		require.NoError(t, m.Port.Drain())
		assert.Equal(t, time.Second/60, b.Now())
		assert.Equal(t, "H", m.Text())
		require.NoError(t, m.Press("next"))
		assert.Equal(t, []byte{0, 0x80 | 0o26}, read(t, m.Port, 2))
	})
}

func TestPlatoLineRecovers(t *testing.T) {
	withModel(t, "platoline", func(t *testing.T, b *rigtest.Bench, m *rigtest.Model) {
		require.NoError(t, b.Fault("platoline.down", "flip", "3"))
		require.NoError(t, m.Channel.Send(0x7f448))
		require.NoError(t, m.Press("NEXT"))
		assert.Equal(t, []uint64{0o26}, m.Channel.Receive(time.Second))
		time.Sleep(time.Second)
		assert.Equal(t, "H", m.Text())
		assert.ErrorContains(t, m.Channel.Send(1<<19), "19 bits")
	})
}

func TestIBM7750(t *testing.T) {
	withModel(t, "ibm7750", func(t *testing.T, _ *rigtest.Bench, m *rigtest.Model) {
		assert.Nil(t, m.Channel.Receive(time.Minute), "it is not on line yet")
		require.NoError(t, m.Channel.Send(ibm7750.OnLine))
		_, reports, err := ibm7750.ParseInput(nil, m.Channel.Receive(time.Second))
		require.NoError(t, err)
		assert.Equal(t, ibm7750.Report{Line: 4, Value: ibm7750.DialUp}, reports[0])

		require.NoError(t, m.Channel.Send(ibm7750.AppendOutput(nil, 4, []ibm7750.Field{ibm7750.Character('Q', 8)})...))
		assert.NotNil(t, m.Channel.Receive(time.Second))
		assert.Equal(t, "Q", m.Text())
	})
}

func TestLink(t *testing.T) {
	withModel(t, "link", func(t *testing.T, b *rigtest.Bench, m *rigtest.Model) {
		require.NoError(t, m.Channel.Send(0o123456701234))
		assert.Equal(t, []uint64{0o123456701234}, m.FarChannel.Receive(-1))
		assert.Equal(t, 595*time.Microsecond, b.Now())
		require.NoError(t, m.FarChannel.Send(1, 2))
		assert.Equal(t, []uint64{1, 2}, m.Channel.Receive(-1))

		_, err := b.Model("link")
		require.ErrorContains(t, err, "room for one")
		_, err = b.Model("vt100")
		require.ErrorContains(t, err, "sanders720")
		_, err = b.Model("tty33", "tty33.baud=fast")
		assert.ErrorContains(t, err, "a rate")
	})
}
