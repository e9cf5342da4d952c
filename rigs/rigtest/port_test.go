package rigtest_test

import (
	"bytes"
	"io"
	"io/fs"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/rigs/rigtest"
)

const ms = time.Millisecond

// A probe is a device at 1000 baud that notes what it hears, and says what it is told to.
type probe struct {
	*rigtest.Port
	bench    *rigtest.Bench
	down, up *bus.Serial
	heard    []heard
}

type heard struct {
	value  uint32
	status bus.Status
}

// withProbe runs a test in a bubble, on a probe whose format is such as 8N1.
func withProbe(t *testing.T, format string, test func(*testing.T, *probe)) {
	synctest.Test(t, func(t *testing.T) {
		p := &probe{bench: rigtest.Live(t)}
		frame, err := bridge.Reframe(bridge.Plain(1000), "", format)
		require.NoError(t, err)
		p.bench.Do(func(b *bus.Bus) {
			p.down, p.up = b.NewSerial("probe.down", frame), b.NewSerial("probe.up", frame)
			p.down.OnReceive = func(v uint32, s bus.Status) { p.heard = append(p.heard, heard{v, s}) }
		})
		p.Port = p.bench.Port(p.down, p.up)
		test(t, p)
	})
}

func (p *probe) say(data []byte) {
	p.bench.Do(func(*bus.Bus) {
		for _, c := range data {
			p.up.Send(uint32(c))
		}
	})
}

// settled returns all that the probe has heard and the port has read, once a minute has passed.
func (p *probe) settled(t *testing.T) (all []heard, read []byte) {
	time.Sleep(time.Minute)
	p.bench.Do(func(*bus.Bus) { all, p.heard = p.heard, nil })
	require.NoError(t, p.SetReadTimeout(0))
	read = make([]byte, 10000)
	n, err := p.Read(read)
	require.NoError(t, err)
	return all, read[:n]
}

func write(t *testing.T, w io.Writer, data ...byte) {
	t.Helper()
	_, err := w.Write(data)
	require.NoError(t, err)
}

func TestStopBitsTakeTime(t *testing.T) {
	for stop, want := range map[serial.StopBits]time.Duration{
		serial.OneStopBit:           1000 * ms,
		serial.OnePointFiveStopBits: 1050 * ms,
		serial.TwoStopBits:          1100 * ms,
	} {
		for _, format := range []string{"8N1", "8N2"} {
			withProbe(t, format, func(t *testing.T, p *probe) {
				require.NoError(t, p.SetMode(&serial.Mode{BaudRate: 1000, StopBits: stop}))
				write(t, p, bytes.Repeat([]byte{'U'}, 100)...)
				require.NoError(t, p.Drain())
				assert.Equal(t, want, p.bench.Now())
				got, _ := p.settled(t)
				assert.Len(t, got, 100)
				assert.NotContains(t, got, heard{'U', bus.FramingError})
			})
		}
	}
}

// A receiver looks at the line in the middle of each of its own bit times.
func TestEachEndHearsWhatAUARTWould(t *testing.T) {
	seven := func(parity serial.Parity) serial.Mode {
		return serial.Mode{BaudRate: 1000, DataBits: 7, Parity: parity}
	}
	const framing, parity = bus.FramingError, bus.ParityError
	for name, c := range map[string]struct {
		device string
		mode   serial.Mode
		both   string // is sent each way
		heard  []heard
		read   string
		errors rigtest.LineErrors
	}{
		"3% fast": {
			"8N1", serial.Mode{BaudRate: 1030}, "A\xff",
			[]heard{{'A', 0}, {0xff, 0}}, "A\xff", rigtest.LineErrors{},
		},
		"twice as fast": {
			"8N1", serial.Mode{BaudRate: 2000}, "\x0c",
			[]heard{{0xf9, 0}}, "\xe0\x80", rigtest.LineErrors{},
		},
		"half as fast": {
			"8N1", serial.Mode{BaudRate: 500}, "\xf1",
			[]heard{{0x06, framing}}, "\xff", rigtest.LineErrors{},
		},
		"mark":  {"8N1", seven(serial.MarkParity), "A", []heard{{0xc1, 0}}, "\x00", rigtest.LineErrors{Parity: 1}},
		"space": {"8N1", seven(serial.SpaceParity), "A", []heard{{'A', 0}}, "A", rigtest.LineErrors{}},
		"odd for even": {
			"7E1", seven(serial.OddParity), "A",
			[]heard{{'A', parity}}, "\x00", rigtest.LineErrors{Parity: 1},
		},
		"parity as data": {
			"7E1", serial.Mode{BaudRate: 1000}, "AC",
			[]heard{{'A', 0}, {'C', parity}}, "A\xc3", rigtest.LineErrors{},
		},
		"a bit too few": {
			"8N1", seven(serial.NoParity), "A",
			[]heard{{0xc1, 0}}, "A", rigtest.LineErrors{Framing: 1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			withProbe(t, c.device, func(t *testing.T, p *probe) {
				require.NoError(t, p.SetMode(&c.mode))
				write(t, p, []byte(c.both)...)
				p.say([]byte(c.both))
				got, read := p.settled(t)
				assert.Equal(t, c.heard, got)
				assert.Equal(t, c.read, string(read))
				assert.Equal(t, c.errors, p.Errors())
			})
		})
	}
}

func TestBreaks(t *testing.T) {
	withProbe(t, "8N1", func(t *testing.T, p *probe) {
		write(t, p, 'a')
		require.NoError(t, p.Break(25500*time.Microsecond))
		assert.Equal(t, 35500*time.Microsecond, p.bench.Now(), "it waits its turn")
		require.NoError(t, p.Break(3*ms))
		p.bench.Do(func(*bus.Bus) { p.up.Break(30) })
		got, read := p.settled(t)
		assert.Equal(t, []heard{{'a', 0}, {0, bus.Break}, {0xfc, 0}}, got, "a short one looks like a character")
		assert.Equal(t, []byte{0}, read)
	})
}

func TestFullBuffers(t *testing.T) {
	withProbe(t, "8N1", func(t *testing.T, p *probe) {
		p.say(append(bytes.Repeat([]byte{'a'}, 4096), "lost"...))
		write(t, p, make([]byte, 4200)...)
		assert.Equal(t, (4200-4097)*10*ms, p.bench.Now(), "the writer waited for room")
		got, read := p.settled(t)
		assert.Len(t, got, 4200)
		assert.Equal(t, bytes.Repeat([]byte{'a'}, 4096), read)
		assert.Equal(t, rigtest.LineErrors{Overrun: 4}, p.Errors())
	})
}

func TestModemLinesAndTheCable(t *testing.T) {
	withProbe(t, "8N1", func(t *testing.T, p *probe) {
		var m rigtest.Modem
		p.bench.Do(func(b *bus.Bus) {
			m.DTR, m.RTS, m.RI = b.NewContact("dtr", 0), b.NewContact("rts", 0), b.NewContact("ri", 0)
			m.DSR, m.CTS = m.DTR, m.RTS // as in a loopback plug
		})
		p.ConnectModem(m)
		lines := func() serial.ModemStatusBits {
			bits, err := p.GetModemStatusBits()
			require.NoError(t, err)
			return *bits
		}
		assert.Equal(t, serial.ModemStatusBits{DSR: true, CTS: true}, lines(), "DTR and RTS start high")
		require.NoError(t, p.SetRTS(false))
		require.NoError(t, p.bench.Pin(m.RI).Out(true))
		assert.Equal(t, serial.ModemStatusBits{DSR: true, RI: true}, lines())

		write(t, p, []byte("abcd")...)
		p.say([]byte("ABCD"))
		time.Sleep(5 * ms)
		p.Unplug()
		assert.Zero(t, lines())
		assert.False(t, bool(p.bench.Pin(m.DTR).Read()))
		time.Sleep(20 * ms)
		p.Plug()
		assert.Equal(t, serial.ModemStatusBits{DSR: true, RI: true}, lines())
		got, read := p.settled(t)
		assert.Equal(t, []heard{{'a', 0}, {'d', 0}}, got)
		assert.Equal(t, "CD", string(read))
	})
}

func TestAnAdapterIsRemovedAndOpenedAgain(t *testing.T) {
	withProbe(t, "8N1", func(t *testing.T, p *probe) {
		mode := &serial.Mode{BaudRate: 1000}
		_, err := p.Open(mode)
		assert.Equal(t, serial.PortBusy, codeOf(t, err))

		time.AfterFunc(time.Second, p.RemoveAdapter)
		_, err = p.Read(make([]byte, 1))
		assert.Equal(t, serial.PortClosed, codeOf(t, err))
		require.ErrorIs(t, p.Drain(), syscall.EIO)
		_, err = p.Open(mode)
		require.ErrorIs(t, err, fs.ErrNotExist)

		p.InsertAdapter()
		again, err := p.Open(mode)
		require.NoError(t, err)
		require.NoError(t, p.Close(), "closing the old one does not close the new")
		write(t, again, 'a')
		require.NoError(t, again.Drain())
		assert.Equal(t, []heard{{'a', 0}}, p.heard)
	})
}

// codeOf matches an error as drivers do, by asserting its type.
func codeOf(t *testing.T, err error) serial.PortErrorCode {
	t.Helper()
	portErr, ok := err.(*serial.PortError) //nolint:errorlint // it must not be wrapped
	require.True(t, ok, "%#v", err)
	return portErr.Code()
}

func TestRelaysStartHigh(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := rigtest.Live(t).Carousel(carousel.DefaultParams())
		require.NoError(t, c.Relays.Drain())
		time.Sleep(5 * time.Second)
		assert.True(t, bool(c.Forward.Read() && c.Reverse.Read()))
		assert.Zero(t, c.State().Slot, "both together do nothing")

		require.NoError(t, c.Relays.SetRTS(false)) // a driver that thought DTR was low
		time.Sleep(2500 * ms)
		require.NoError(t, c.Relays.Close())
		time.Sleep(5 * time.Second)
		assert.Equal(t, 3, c.State().Slot)
	})
}

func TestTheEndOfTheTestEndsEveryWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port := rigtest.Live(t).Teletype(teletype.Model33).Port
		go func() { _, _ = io.Copy(io.Discard, port) }()
		go func() { _, _ = port.Write(make([]byte, 5000)) }()
		synctest.Wait()
	}) // which would panic if either were still blocked
}

func TestACallWithinDoPanics(t *testing.T) {
	withProbe(t, "8N1", func(t *testing.T, p *probe) {
		assert.Panics(t, func() { p.bench.Do(func(*bus.Bus) { p.bench.Now() }) })
	})
}
