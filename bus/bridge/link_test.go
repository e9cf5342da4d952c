//go:build unix

package bridge

import (
	"bytes"
	"context"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
)

// A rig is a link on a bus at full speed, with a log of what it has heard.
type rig struct {
	*Link
	t     *testing.T
	pacer *bus.Pacer
	heard string
	ups   int
	downs []string
}

func newRig(t *testing.T, o Options) *rig {
	b := bus.New(1, time.Time{})
	pacer, err := bus.NewPacer(b, bus.MaxSpeed)
	require.NoError(t, err)
	r := &rig{Link: New(b, "link", o), t: t, pacer: pacer}
	r.OnUp = func() { r.ups++ }
	r.OnDown = func(reason string) { r.downs = append(r.downs, reason) }
	r.OnReceive = func(data string) { r.heard += data }
	t.Cleanup(func() {
		require.NoError(t, r.Close())
		require.NoError(t, pacer.Close())
	})
	return r
}

func (r *rig) until(done func() bool) {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), 20*time.Second)
	defer cancel()
	require.NoError(r.t, r.pacer.Run(ctx, done))
}

// device makes a pseudo-terminal that stands for something plugged in.
func device(t *testing.T, path string) Port {
	p, err := openPty(path)
	require.NoError(t, err)
	t.Cleanup(func() { _ = p.Close() }) // perhaps again
	return p
}

func readN(t *testing.T, r io.Reader, n int) string {
	t.Helper()
	buf := make([]byte, n)
	_, err := io.ReadFull(r, buf)
	require.NoError(t, err)
	return string(buf)
}

func TestEveryBytePassesAndTheLinkReconnects(t *testing.T) {
	path, r := filepath.Join(t.TempDir(), "a port"), newRig(t, Options{})
	far := device(t, path)
	require.NoError(t, r.Open(path))
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	for round := 1; round <= 2; round++ {
		r.heard = ""
		r.until(func() bool { return r.ups == round })
		require.True(t, r.Write(all...))
		assert.False(t, r.bus.Settled(), "output holds the bus")
		_, err := far.Write(all)
		require.NoError(t, err)
		r.until(func() bool { return r.bus.Settled() && len(r.heard) == len(all) })
		assert.Equal(t, []string{string(all), string(all)}, []string{r.heard, readN(t, far, len(all))})

		require.NoError(t, far.Close())
		r.until(func() bool { return len(r.downs) == round })
		assert.False(t, r.Write('x'))
		far = device(t, path)
	}
}

func TestOutputIsPacedWhateverTheBusSpeed(t *testing.T) {
	near, far := net.Pipe()
	r := newRig(t, Options{Frame: Plain(1200), Paced: true, XONXOFF: true})
	r.Adopt(near)
	start := time.Now()
	r.Write(make([]byte, 25)...)
	readN(t, far, 25)
	assert.GreaterOrEqual(t, time.Since(start), 24*Plain(1200).Duration())
}

func TestXOFFStopsOutputWithinACharacter(t *testing.T) {
	near, far := net.Pipe()
	r := newRig(t, Options{Frame: Plain(9600), Paced: true, XONXOFF: true})
	wire := r.bus.NewSerial("wire", Plain(9600))
	r.Adopt(near)
	r.Throttle(wire)
	r.Write(bytes.Repeat([]byte("x"), 300)...)
	wire.Send('y')
	assert.Equal(t, 1, wire.Queued(), "a full link stalls the wire")

	readN(t, far, 10)
	_, err := far.Write([]byte{xoff, 'k'})
	require.NoError(t, err)
	r.until(func() bool { return r.heard == "k" })
	require.NoError(t, far.SetReadDeadline(time.Now().Add(100*time.Millisecond)))
	late, _ := io.ReadAll(far)
	assert.LessOrEqual(t, len(late), 1)

	require.NoError(t, far.SetReadDeadline(time.Time{}))
	_, err = far.Write([]byte{xon})
	require.NoError(t, err)
	readN(t, far, 290-len(late))
	r.until(r.bus.Settled)
	assert.False(t, wire.Busy())
}

func TestQueuesAreBounded(t *testing.T) {
	near, far := net.Pipe()
	r := newRig(t, Options{})
	r.Adopt(near)
	assert.True(t, r.Write(make([]byte, Capacity)...))
	assert.False(t, r.Write(0))

	require.NoError(t, far.SetWriteDeadline(time.Now().Add(200*time.Millisecond)))
	n, err := far.Write(make([]byte, 1<<20))
	require.ErrorIs(t, err, os.ErrDeadlineExceeded, "a bus that is not run makes the sender wait")
	assert.Less(t, n, 2*mailLimit)
}

// A slowToClose is a port whose Close waits to be let go.
type slowToClose struct {
	Port
	proceed chan struct{}
}

func (p slowToClose) Close() error {
	<-p.proceed
	return p.Port.Close()
}

func TestTheBusHearsOfAHangUpBeforeThePortIsClosed(t *testing.T) {
	near, far := net.Pipe()
	r, port := newRig(t, Options{}), slowToClose{near, make(chan struct{})}
	defer close(port.proceed)
	r.Adopt(port)
	_, err := io.WriteString(far, "last words")
	require.NoError(t, err)
	require.NoError(t, far.Close())
	r.until(func() bool { return !r.Up() })
	assert.Equal(t, "last words", r.heard)
}

func TestDiagnoses(t *testing.T) {
	dir := t.TempDir()
	taken, file := filepath.Join(dir, "taken"), filepath.Join(dir, "file")
	device(t, taken)
	require.NoError(t, newRig(t, Options{}).Open(taken))
	require.NoError(t, os.WriteFile(file, []byte("keep"), 0o600))
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, l.Close())
	for path, want := range map[string]string{
		filepath.Join(dir, "none"):     "no such port",
		taken:                          "is busy",
		file:                           "not a serial port",
		"pty:" + file:                  "already there",
		"pty:" + taken:                 "in use",
		"tcp:" + l.Addr().String():     "does not answer",
		"rfc2217:" + l.Addr().String(): "does not answer",
		"tcp:":                         "want HOST:PORT",
		"usb:12":                       "want usb:VENDOR",
		"":                             "no port",
	} {
		assert.ErrorContains(t, newRig(t, Options{}).Open(path), want, path)
	}
	assert.ErrorContains(t, diagnose("COM1", Plain(9600), os.ErrPermission), "no permission")
	if runtime.GOOS == "linux" {
		free := filepath.Join(dir, "free")
		device(t, free)
		assert.ErrorContains(t, newRig(t, Options{Relays: true}).Open(free), "no DTR and RTS")
	}
}

// The pseudo-terminal lives on here, as if another program had been given its number.
func TestAPseudoTerminalIsOpenedOnceForEachLink(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	device(t, link)
	target, err := os.Readlink(link)
	require.NoError(t, err)
	try := func(d dialer) error {
		port, err := d.dial(t.Context())
		if err != nil {
			return err
		}
		return port.Close()
	}
	o := Options{Frame: Plain(9600)}
	direct, linked := dialSerial(target, o), dialSerial(link, o)
	for _, d := range []dialer{direct, linked} {
		require.NoError(t, try(d))
		assert.ErrorContains(t, try(d), "has ended")
	}
	require.NoError(t, os.Symlink(target, link+".new"))
	require.NoError(t, os.Rename(link+".new", link))
	assert.NoError(t, try(linked))
}

func TestWaitingForAPort(t *testing.T) {
	path, r := filepath.Join(t.TempDir(), "late"), newRig(t, Options{Wait: true})
	require.NoError(t, r.Open(path))
	r.until(func() bool { return !r.Up() })
	assert.Contains(t, r.downs[0], "no such port")
	device(t, path)
	r.until(r.Up)
}

// This is the way that bytes go on macOS and Windows.
func TestTheLibraryIsNeverUsedAfterClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "port")
	far := device(t, path)
	inner, err := serial.Open(path, &serial.Mode{})
	require.NoError(t, err)
	p := &serialPort{port: inner}
	read := make(chan error)
	go func() {
		_, err := p.Read(make([]byte, 1))
		read <- err
	}()
	require.NoError(t, p.SendBreak(time.Millisecond))
	assert.Equal(t, "\x00", readN(t, far, 1))
	require.NoError(t, p.Close())
	assert.ErrorIs(t, <-read, os.ErrClosed)

	bystander, err := os.Create(filepath.Join(t.TempDir(), "bystander")) // takes the descriptor
	require.NoError(t, err)
	_, err = p.Write([]byte("stray"))
	require.ErrorIs(t, err, os.ErrClosed)
	require.ErrorIs(t, p.SetLines(true, false), os.ErrClosed)
	require.NoError(t, bystander.Close())
}

// Each link is closed or hung up on at a random point, often in mid-write.
func TestHangUpsLeakNothing(t *testing.T) {
	open := func() int {
		entries, _ := os.ReadDir("/dev/fd")
		return len(entries)
	}
	random, dir := bus.New(1, time.Time{}).Rand("hang-ups"), t.TempDir()
	goroutines, files := runtime.NumGoroutine(), open()
	for range 50 {
		t.Run("", func(t *testing.T) {
			path := filepath.Join(dir, "port")
			r := newRig(t, Options{Paced: random.IntN(2) == 0, XONXOFF: random.IntN(2) == 0})
			far := device(t, path)
			require.NoError(t, r.Open(path))
			r.Write(make([]byte, random.IntN(Capacity))...)
			_, err := far.Write([]byte(strings.Repeat("\x13noise", random.IntN(300))))
			require.NoError(t, err)
			r.HoldInput(random.IntN(4) == 0)
			if random.IntN(2) == 0 {
				r.HoldInput(false)
				require.NoError(t, far.Close())
				r.until(func() bool { return !r.Up() })
				assert.True(t, r.bus.Settled())
			}
		})
	}
	deadline := time.Now().Add(10 * time.Second)
	for runtime.NumGoroutine() > goroutines && time.Now().Before(deadline) {
		time.Sleep(10 * time.Millisecond)
	}
	assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
	assert.LessOrEqual(t, open(), files+2, "the poller may have been started")
}
