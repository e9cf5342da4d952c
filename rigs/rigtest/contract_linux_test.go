package rigtest_test

import (
	"io"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/rigs/rigtest"
)

// An echoed is a port whose far end sends back all that it hears, until it hangs up.
type echoed struct {
	serial.Port
	hangUp func()
}

func echoOnPty(t *testing.T) echoed {
	master, slave, err := pty.Open()
	require.NoError(t, err)
	port, err := serial.Open(slave.Name(), &serial.Mode{})
	require.NoError(t, err)
	require.NoError(t, slave.Close())
	const hangUp = 0x04
	go func() {
		defer func() { _ = master.Close() }()
		for buf := []byte{0}; ; {
			if _, err := master.Read(buf); err != nil || buf[0] == hangUp {
				return
			}
			_, _ = master.Write(buf)
		}
	}()
	t.Cleanup(func() { _ = port.Close() })
	return echoed{port, func() { _, _ = port.Write([]byte{hangUp}) }}
}

func echoOnBench(t *testing.T) echoed {
	bench := rigtest.Live(t)
	var down, up *bus.Serial
	bench.Do(func(b *bus.Bus) {
		down, up = b.NewSerial("down", bridge.Plain(9600)), b.NewSerial("up", bridge.Plain(9600))
		down.OnReceive = func(c uint32, _ bus.Status) { up.Send(c) }
	})
	port := bench.Port(down, up)
	return echoed{port, port.RemoveAdapter}
}

var contract = map[string]func(*testing.T, echoed){
	"bytes pass unchanged": func(t *testing.T, p echoed) {
		want := []byte("\x00\x03\r\n\x11\x13\x7f\xff")
		write(t, p, want...)
		require.NoError(t, p.Drain())
		got := make([]byte, len(want))
		_, err := io.ReadFull(p, got)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	},
	"a timeout is no error": func(t *testing.T, p echoed) {
		for _, timeout := range []time.Duration{0, 30 * ms} {
			require.NoError(t, p.SetReadTimeout(timeout))
			began := time.Now()
			n, err := p.Read(make([]byte, 1))
			require.NoError(t, err)
			assert.Zero(t, n)
			assert.GreaterOrEqual(t, time.Since(began), timeout-ms)
		}
	},
	"a read does not wait to fill its buffer": func(t *testing.T, p echoed) {
		write(t, p, 'a')
		n, err := p.Read(make([]byte, 100))
		require.NoError(t, err)
		assert.Equal(t, 1, n)
	},
	"wrong settings have their codes": func(t *testing.T, p echoed) {
		assert.Equal(t, serial.InvalidTimeoutValue, codeOf(t, p.SetReadTimeout(-2)))
		assert.Equal(t, serial.InvalidDataBits, codeOf(t, p.SetMode(&serial.Mode{DataBits: 9})))
		assert.Equal(t, serial.InvalidParity, codeOf(t, p.SetMode(&serial.Mode{Parity: 9})))
		assert.Equal(t, serial.InvalidStopBits, codeOf(t, p.SetMode(&serial.Mode{StopBits: 9})))
		assert.NoError(t, p.SetMode(&serial.Mode{BaudRate: 110, DataBits: 7, Parity: serial.MarkParity}))
	},
	"closing ends a read": func(t *testing.T, p echoed) {
		ended := make(chan error)
		go func() {
			_, err := p.Read(make([]byte, 1))
			ended <- err
		}()
		time.Sleep(20 * ms)
		require.NoError(t, p.Close())
		err := <-ended
		if err != syscall.EBADF { //nolint:errorlint // the library's, if it is closed just as the read begins
			assert.Equal(t, serial.PortClosed, codeOf(t, err))
		}
		_, err = p.Read(make([]byte, 1))
		assert.Equal(t, serial.PortClosed, codeOf(t, err))
		assert.NoError(t, p.Close())
	},
	"a hang-up reads as a close": func(t *testing.T, p echoed) {
		p.hangUp()
		_, err := p.Read(make([]byte, 1))
		if err != syscall.EIO { //nolint:errorlint // the kernel's, until the hang-up is complete
			assert.Equal(t, serial.PortClosed, codeOf(t, err))
		}
		assert.Eventually(t, func() bool {
			_, err = p.Write([]byte("a"))
			return err != nil
		}, time.Minute, ms)
		assert.ErrorIs(t, err, syscall.EIO)
	},
}

// The bench's port must answer as go.bug.st/serial does on a real pseudo-terminal.
func TestPortContract(t *testing.T) {
	for name, test := range contract {
		t.Run("pty/"+name, func(t *testing.T) { test(t, echoOnPty(t)) })
		t.Run("real time/"+name, func(t *testing.T) { test(t, echoOnBench(t)) })
		t.Run("bubble/"+name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, echoOnBench(t)) })
		})
	}
}
