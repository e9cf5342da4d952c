//go:build unix

package main

import (
	"bufio"
	"errors"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato/protocol"
)

const platoLesson = `unit    ask
char    5,o177777,0,o52525,0,o125252,0,o177777,0
at      510
write   What is 6×7?
plot    5
draw    100,100;400,130;250,300
arrow   2010
answer  42
write   Quite so.
`

func dotsOf(t *testing.T, path string) (lit []image.Point) {
	t.Helper()
	img, err := png.Decode(strings.NewReader(contentOf(t, path)))
	require.NoError(t, err)
	for i := range plasma.Size * plasma.Size {
		if r, _, _, _ := img.At(i%plasma.Size, i/plasma.Size).RGBA(); r > 0 {
			lit = append(lit, image.Pt(i%plasma.Size, i/plasma.Size))
		}
	}
	return lit
}

// answered returns the lesson, and its dots once it has had the right answer.
func answered(t *testing.T, flags ...string) (lesson string, dots []image.Point) {
	t.Helper()
	lesson, shot := tempFile(t, "ask.tutor", platoLesson), filepath.Join(t.TempDir(), "shot.png")
	args := []string{"run", lesson, "--speed", "max", "--data", t.TempDir(), "--screenshot", shot}
	got := invoke(t, "42\n", append(args, flags...)...)
	require.Contains(t, got.stdout, "Quite so.", got.stderr)
	return lesson, dotsOf(t, shot)
}

func answerAt(t *testing.T, want []image.Point, args ...string) {
	t.Helper()
	shot := filepath.Join(t.TempDir(), "shot.png")
	got := invoke(t, "42\n", append([]string{"terminal", "--speed", "max", "--screenshot", shot}, args...)...)
	require.Equal(t, statusDone, got.status, got.stderr)
	assert.Contains(t, got.stdout, "Quite so.")
	assert.True(t, assert.ObjectsAreEqual(want, dotsOf(t, shot)), "the same dots")
}

func TestPlatoTerminalsCall(t *testing.T) {
	t.Parallel()
	for _, c := range [][2]string{{"plato4", "plato-classic"}, {"plato5", "plato-classic"}, {"plato5", "plato-ascii"}} {
		t.Run(c[0]+" "+c[1], func(t *testing.T) {
			t.Parallel()
			lesson, want := answered(t)
			answerAt(t, want, c[0], "--connect", startServing(t, lesson, "--"+c[1], "0", "--speed", "4")[1])
		})
	}
}

func TestPlatoTerminalOnAPort(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"plato-classic", "plato-ascii"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			lesson, want := answered(t)
			port := filepath.Join(t.TempDir(), "port")
			startServing(t, lesson, "--attach", "terminal="+kind+":pty:"+port+",baud=9600", "--speed", "1")
			answerAt(t, want, "plato5", "--port", port+",baud=9600")
		})
	}
}

func TestStop1FromARealLineDoesNotEndTheRun(t *testing.T) {
	t.Parallel()
	server, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = server.Close() }()
	lesson, recording := tempFile(t, "ask.tutor", platoLesson), filepath.Join(t.TempDir(), "run")
	args := []string{"run", lesson, "--speed", "max", "--data", t.TempDir()}
	wiring := "terminal=ansi:tcp:" + server.Addr().String()
	stop := background(t, nil, append(args, "--attach", wiring, "--record", recording)...)
	conn, err := server.Accept()
	require.NoError(t, err)
	defer func() { _ = conn.Close() }()
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	screen := bufio.NewReader(conn)
	exchange := func(keys string, until byte) {
		_, err := io.WriteString(conn, keys)
		require.NoError(t, err)
		_, err = screen.ReadString(until)
		require.NoError(t, err)
	}
	exchange("", '?')
	exchange("42\r", 'Q')
	_, err = io.WriteString(conn, "\x1c")
	require.NoError(t, err)
	stopped := func() bool { return strings.Contains(contentOf(t, recording), `\u001c`) }
	require.Eventually(t, stopped, time.Minute, 10*time.Millisecond)
	// A key may come before the lesson has heard the STOP1, so they go on until it begins anew.
	begun := make(chan error, 1)
	go func() {
		_, err := screen.ReadString('W')
		begun <- err
	}()
	require.Eventually(t, func() bool {
		_, _ = io.WriteString(conn, " ") // the reader sees any failure
		return len(begun) > 0
	}, time.Minute, 100*time.Millisecond)
	require.NoError(t, <-begun)
	exchange("42\r", 'Q')
	assert.Equal(t, 1, strings.Count(stop().stderr, "the next key there starts it again"))

	again := invoke(t, "", append(args, "--replay", recording)...)
	assert.Equal(t, statusDone, again.status, again.stderr)
}

func callPlato(t *testing.T, address string) net.Conn {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	require.NoError(t, err)
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	return conn
}

func TestPlatoCallersAreGreetedAndLeaveNothing(t *testing.T) {
	lesson := tempFile(t, "ask.tutor", platoLesson)
	addresses := startServing(t, lesson, "--plato-classic", "0", "--plato-ascii", "0")[1:]
	greetings := []string{string((protocol.LDE | protocol.AskType).AppendTCP(nil)), "\x1b\x02\x1b"}
	random, before := rand.NewChaCha8([32]byte{}), runtime.NumGoroutine()
	for i := range 100 {
		conn, first, garbage := callPlato(t, addresses[i%2]), make([]byte, 3), make([]byte, i*7)
		_, err := io.ReadFull(conn, first)
		require.NoError(t, err)
		require.Equal(t, greetings[i%2], string(first))
		_, _ = random.Read(garbage) // it never fails
		_, _ = conn.Write(garbage)  // it may be cut off, having signed out
		require.NoError(t, conn.Close())
	}
	require.Eventually(t, func() bool { return runtime.NumGoroutine() <= before+3 }, time.Minute, 10*time.Millisecond)
}

func TestAPlatoCallerIsToldOfTheWrongLesson(t *testing.T) {
	t.Parallel()
	addresses := startServing(t, tempFile(t, "a.eliza", echoScript), "--plato-classic", "0", "--plato-ascii", "0")
	for _, address := range addresses[1:] {
		got := invoke(t, "", "terminal", "plato5", "--speed", "max", "--connect", address)
		shown := strings.Join(strings.Fields(got.stdout), " ")
		assert.Contains(t, shown, "is for TUTOR lessons, and this lesson's terminal is the ibm2741")
	}
}

func TestFramebuffer(t *testing.T) {
	t.Parallel()
	fb := tempFile(t, "fb", "")
	lesson, want := answered(t, "--attach", "terminal=framebuffer:"+fb+",size=512x512")
	var got []image.Point
	for i, pixels := 0, contentOf(t, fb); i < len(pixels)/4; i++ {
		if pixels[4*i+2] != 0 {
			got = append(got, image.Pt(i%512, i/512))
		}
	}
	assert.True(t, assert.ObjectsAreEqual(want, got))

	require.NoError(t, os.Remove(fb))
	for wiring, status := range map[string]int{
		fb:                 statusFailed,
		fb + ",size=big":   statusUsage,
		fb + ",fit=squash": statusUsage,
		fb + ",baud=300":   statusUsage,
	} {
		got := invoke(t, "", "run", lesson, "--data", t.TempDir(), "--attach", "terminal=fb:"+wiring)
		assert.Equal(t, status, got.status, got.stderr)
	}
}

func TestServeWarnsOfTheWrongLesson(t *testing.T) {
	t.Parallel()
	port := filepath.Join(t.TempDir(), "port") // which appears once the site is open
	lesson := tempFile(t, "a.eliza", echoScript)
	stop := background(t, []string{port}, "serve", lesson, "--listen", "0", "--data", t.TempDir(),
		"--plato-ascii", "0", "--attach", "terminal=ascii:pty:"+port)
	assert.Contains(t, stop().stderr, "will be turned away: plato-ascii is for TUTOR lessons")
}

func TestAKeyButNoEchoStartsAnEndedLesson(t *testing.T) {
	t.Parallel()
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	startServing(t, tempFile(t, "short.tutor", "unit a\nwrite Goodbye.\nend lesson\n"), "--speed", "5",
		"--attach", "terminal=plato-classic:tcp:"+l.Addr().String()+",probe=2")
	conn, err := l.Accept()
	require.NoError(t, errors.Join(err, l.Close(), conn.SetDeadline(time.Now().Add(time.Minute))))
	defer func() { assert.NoError(t, conn.Close()) }()
	send := func(in protocol.Input) {
		_, err := conn.Write(in.AppendTCP(nil))
		require.NoError(t, err)
	}
	from, words := bufio.NewReader(conn), protocol.TCPWords{}
	greeted := func() bool { // answers the next echo request, as a V does
		for {
			c, err := from.ReadByte()
			require.NoError(t, err)
			if w, whole := words.Feed(c); whole && w == protocol.LDE|protocol.AskType {
				send(protocol.Echo + protocol.AskType + 3)
				return true
			} else if whole && w.Kind() == protocol.LDE {
				send(protocol.Echo + protocol.Input(w.Operand()))
				return false
			}
		}
	}
	next, _ := protocol.KeyNamed("NEXT")
	require.True(t, greeted())
	send(next) // which ends the lesson
	assert.Equal(t, []bool{false, false, false}, []bool{greeted(), greeted(), greeted()})
	send(next)
	assert.Contains(t, []bool{greeted(), greeted()}, true) // a probe may come first
}
