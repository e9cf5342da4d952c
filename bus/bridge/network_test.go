//go:build unix

package bridge

import (
	"fmt"
	"io"
	"net"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/internal/testenv"
)

// serveOne gives the first caller to a function, and returns the address to call.
func serveOne(t *testing.T, serve func(net.Conn)) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = l.Close() })
	go func() {
		if conn, err := l.Accept(); err == nil {
			serve(conn)
		}
	}()
	return l.Addr().String()
}

// says returns a server that sends a text, and reads until its caller goes.
func says(text string) func(net.Conn) {
	return func(conn net.Conn) {
		_, _ = io.WriteString(conn, text)
		_, _ = io.Copy(io.Discard, conn)
		_ = conn.Close()
	}
}

// portServer returns a link that offers a serial port, and logs what is done to it.
func portServer(t *testing.T) (r *rig, address string, log *[]string) {
	r, log = newRig(t, Options{Wrap: RFC2217Server(Plain(9600))}), new([]string)
	r.OnMode = func(m serial.Mode) { *log = append(*log, fmt.Sprint(m.BaudRate, m.DataBits, m.Parity, m.StopBits)) }
	r.OnLines = func(dtr, rts bool) { *log = append(*log, fmt.Sprint(dtr, rts)) }
	r.OnBreak = func() { *log = append(*log, "break after "+r.heard) }
	return r, serveOne(t, func(conn net.Conn) { r.bus.Post(func() { r.Adopt(conn) }) }), log
}

func TestRFC2217CarriesRateBreakAndLines(t *testing.T) {
	server, address, log := portServer(t)
	frame, err := Reframe(Plain(110), "", "8E2")
	require.NoError(t, err)
	client := newRig(t, Options{Frame: frame})
	opened := make(chan error, 1)
	go func() {
		opened <- client.Open("rfc2217:" + address)
		server.bus.Post(func() {})
	}()
	server.until(func() bool { return len(opened) > 0 && len(*log) == 5 })
	require.NoError(t, <-opened)

	client.Write([]byte("\xff\r\x00\r")...)
	client.Break(time.Millisecond)
	client.until(client.bus.Settled)
	require.NoError(t, client.SetLines(false, true))
	server.until(func() bool { return len(*log) == 7 })
	assert.Equal(t, []string{
		"110 8 0 0", "110 8 2 0", "110 8 2 2", "true false", "true true", "break after \xff\r\x00\r", "false true",
	}, *log)

	client.OnBreak = func() { client.heard += "<break>" }
	server.Write(0, 0xff)
	server.Break(time.Millisecond)
	server.Write('x')
	client.until(func() bool { return strings.HasSuffix(client.heard, "x") })
	assert.Equal(t, "\x00\xff<break>x", client.heard)
}

func TestPyserialUsesOurPortServer(t *testing.T) {
	python := testenv.Tool(t, "/usr/bin/python3", "python3")
	if exec.Command(python, "-c", "import serial").Run() != nil {
		testenv.Missing(t, "needs pyserial")
	}
	server, address, log := portServer(t)
	server.OnReceive = func(data string) {
		server.SetModem(serial.ModemStatusBits{DSR: true, RI: true})
		server.Write([]byte(data)...)
	}
	const script = `import serial, sys
p = serial.serial_for_url("rfc2217://" + sys.argv[1], baudrate=300, timeout=20)
before = p.cts
p.write(b"\xff\r")
print(before, p.read(2).hex(), p.cts, p.ri)
p.send_break(0.01)`
	done := make(chan string, 1)
	go func() {
		out, _ := exec.CommandContext(t.Context(), python, "-c", script, address).CombinedOutput()
		done <- string(out)
		server.bus.Post(func() {})
	}()
	server.until(func() bool { return len(done) > 0 && !server.Up() })
	assert.Equal(t, "True ff0d False True\n", <-done)
	assert.Equal(t, []string{"300 8 0 0", "true false", "true true", "break after "}, *log)
}

func TestAServerThatIsNotRFC2217(t *testing.T) {
	const keeps9600 = "\xff\xfd\x2c\xff\xfa\x2c\x65\x00\x00\x25\x80\xff\xf0" +
		"\xff\xfa\x2c\x66\x08\xff\xf0\xff\xfa\x2c\x67\x01\xff\xf0\xff\xfa\x2c\x68\x01\xff\xf0"
	for answer, want := range map[string]string{
		"\xff\xfe\x2c": "refuses RFC 2217",
		keeps9600:      "would not set its rate to 110, and has 9600",
	} {
		err := newRig(t, Options{Frame: Plain(110)}).Open("rfc2217:" + serveOne(t, says(answer)))
		assert.ErrorContains(t, err, want)
	}
}

func TestTelnetOnARawConnectionIsNamedAndIgnored(t *testing.T) {
	var notices []string
	r := newRig(t, Options{Notice: func(message string) { notices = append(notices, message) }})
	address := serveOne(t, func(conn net.Conn) {
		_, _ = io.WriteString(conn, "\xff\xfb\x01\xff\xfb\x2cport 1 is open")
		_ = conn.Close()
	})
	require.NoError(t, r.Open("tcp:"+address))
	r.until(func() bool { return !r.Up() })
	assert.Empty(t, r.heard)
	assert.Contains(t, notices[0], "speaks Telnet, so all that it sends is ignored: use rfc2217:"+address)

	for _, raw := range []string{"\xff", "\xff\xffA", "A\xff\xfb\x01"} {
		r := newRig(t, Options{})
		require.NoError(t, r.Open("tcp:"+serveOne(t, says(raw))))
		r.until(func() bool { return r.heard == raw })
	}
}

func TestASynchEatsNoKey(t *testing.T) {
	// Clients differ in which byte is urgent.
	for _, parts := range [][2]string{{"a\xff", "\xf2b"}, {"a\xff\xf2", "b"}} {
		r := newRig(t, Options{Wrap: TelnetServer})
		require.NoError(t, r.Open("tcp:"+serveOne(t, func(conn net.Conn) {
			_, _ = conn.Read(make([]byte, 1)) // the greeting, by when the socket is set up
			socket, _ := conn.(*net.TCPConn).SyscallConn()
			_ = socket.Control(func(fd uintptr) {
				assert.NoError(t, syscall.Sendmsg(int(fd), []byte(parts[0]), nil, nil, syscall.MSG_OOB))
			})
			says(parts[1])(conn)
		})))
		r.until(func() bool { return strings.HasSuffix(r.heard, "b") })
		assert.Equal(t, "ab", r.heard)
	}
}

func TestOutputOutlastsAHalfClose(t *testing.T) {
	r, got := newRig(t, Options{HalfClose: true}), make(chan string)
	r.OnEOF = func() { r.Write([]byte("answer")...) }
	require.NoError(t, r.Open("tcp:"+serveOne(t, func(conn net.Conn) {
		_ = conn.(*net.TCPConn).CloseWrite()
		all, _ := io.ReadAll(conn)
		got <- string(all)
	})))
	r.until(func() bool { return r.Queued() > 0 })
	r.until(r.bus.Settled)
	require.NoError(t, r.Close())
	assert.Equal(t, "answer", <-got)
}
