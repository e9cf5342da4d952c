package rigs_test

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
)

// exchange runs a site that takes up to two callers, and returns a way to call it.
func exchange(t *testing.T, c rigs.Config) (call func() net.Conn, stop func()) {
	c.Vacant = true
	site, err := rigs.Open(c)
	require.NoError(t, err)
	pacer, err := bus.NewPacer(site.Bus(), bus.MaxSpeed)
	require.NoError(t, err)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var both sync.WaitGroup
	both.Go(func() { assert.NoError(t, site.ServeTerminals(ctx, l, "telnet", 2)) })
	both.Go(func() { _ = pacer.Run(ctx, nil) })
	stop = sync.OnceFunc(func() {
		cancel()
		both.Wait()
		require.NoError(t, errors.Join(site.Close(), pacer.Close()))
	})
	t.Cleanup(stop)
	return func() net.Conn {
		conn, err := net.Dial("tcp", l.Addr().String())
		require.NoError(t, err)
		require.NoError(t, conn.SetDeadline(time.Now().Add(20*time.Second)))
		t.Cleanup(func() { _ = conn.Close() }) // perhaps again
		return conn
	}, stop
}

// chat sends keys, and reads until the text has come.
func chat(t *testing.T, conn net.Conn, keys, want string) {
	t.Helper()
	_, err := io.WriteString(conn, keys)
	require.NoError(t, err)
	for heard, buf := "", make([]byte, 1); !strings.HasSuffix(heard, want); heard += string(buf) {
		_, err := io.ReadFull(conn, buf)
		require.NoError(t, err, "heard %q, want %q", heard, want)
	}
}

func TestTelnetCallersGetStationsAndAreReplayed(t *testing.T) {
	dir := t.TempDir()
	live := rigs.Config{
		Lesson: "builtin:adviser",
		Record: filepath.Join(dir, "calls"),
		Trace:  filepath.Join(dir, "live.jsonl"),
	}
	call, stop := exchange(t, live)
	first, second := call(), call()
	chat(t, first, "", "WORKING ON\r\n")
	chat(t, second, "", "WORKING ON\r\n")
	chat(t, call(), "", "all 2 stations are taken")
	chat(t, second, "I am lost\r\n\r\x00", "LOST")
	chat(t, first, "\xff\xf4", "INT.")
	require.NoError(t, first.(*net.TCPConn).CloseWrite())
	_, err := io.ReadAll(first)
	require.NoError(t, err)
	chat(t, call(), "", "WORKING ON\r\n")
	stop()

	again := rigs.Config{
		Lesson: live.Lesson,
		Vacant: true,
		Replay: live.Record,
		Trace:  filepath.Join(dir, "again.jsonl"),
	}
	site, err := rigs.Open(again)
	require.NoError(t, err)
	for site.Replaying() {
		require.True(t, site.Bus().Step())
	}
	require.NoError(t, errors.Join(site.Bus().ReplayErr(), site.Close()))
	want, err := os.ReadFile(live.Trace)
	require.NoError(t, err)
	got, err := os.ReadFile(again.Trace)
	require.NoError(t, err)
	assert.True(t, string(want) == string(got), "the traces differ")
}

func TestACallerWhoHasFinishedSendingIsStillAnswered(t *testing.T) {
	call, _ := exchange(t, rigs.Config{Lesson: "builtin:adviser"})
	conn := call()
	_, err := io.WriteString(conn, "wrong\xff\xf8I am lost\r\n\r\n")
	require.NoError(t, errors.Join(err, conn.(*net.TCPConn).CloseWrite()))
	all, err := io.ReadAll(conn)
	require.NoError(t, err)
	assert.Contains(t, string(all), "LOST")
}

func TestTheLineDropsWhenTheLessonEnds(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "brief.glurp")
	require.NoError(t, os.WriteFile(lesson, []byte("010.00 CRT GOODBYE"), 0o600))
	call, _ := exchange(t, rigs.Config{Lesson: lesson, Rig: "bare"})
	all, err := io.ReadAll(call())
	require.NoError(t, err)
	assert.Contains(t, string(all), "GOODBYE")
}

func TestAKioskStartsAgainAtAKey(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "brief.glurp")
	require.NoError(t, os.WriteFile(lesson, []byte("010.00 CRT GOODBYE"), 0o600))
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	exchange(t, rigs.Config{Lesson: lesson, Rig: "bare", Attach: []string{"terminal@3=ascii:tcp:" + l.Addr().String()}})
	terminal, err := l.Accept()
	require.NoError(t, errors.Join(err, l.Close()))
	require.NoError(t, terminal.SetDeadline(time.Now().Add(20*time.Second)))
	for _, key := range []string{"", "x", "\r"} {
		chat(t, terminal, key, "GOODBYE")
	}
	require.NoError(t, terminal.Close())
}

func TestTheNextVisitorFindsNothingOnTheGlass(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "brief.glurp")
	require.NoError(t, os.WriteFile(lesson, []byte("010.00 CRT GOODBYE"), 0o600))
	for kind, clearing := range map[string]string{
		"ansi":  "\x1b[H\x1b[J\x1b[3J",
		"ascii": strings.Repeat("\r\n", 24),
	} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		wiring := "terminal@3=" + kind + ":tcp:" + l.Addr().String()
		exchange(t, rigs.Config{Lesson: lesson, Rig: "bare", Public: atKiosk, Attach: []string{wiring}})
		terminal, err := l.Accept()
		require.NoError(t, errors.Join(err, l.Close()))
		require.NoError(t, terminal.SetDeadline(time.Now().Add(20*time.Second)))
		chat(t, terminal, "", "GOODBYE")
		chat(t, terminal, "x", clearing+"GOODBYE")
		require.NoError(t, terminal.Close())
	}
}

func TestMistakesInAttach(t *testing.T) {
	for attachment, want := range map[string]string{
		"lamp=gpio:x":                     "DEVICE is terminal",
		"projector=ektapro":               "want KIND:PATH",
		"projector=ektapro:x,address=all": "one address",
		"terminal=vt52:x":                 "no kind of terminal",
		"terminal=ascii:x,echo=maybe":     "want host or local",
		"terminal=tty33:x":                "needs the kind ansi",
	} {
		_, err := rigs.Open(rigs.Config{Lesson: "builtin:adviser", Rig: "isvd", Attach: []string{attachment}})
		assert.ErrorContains(t, err, want)
		assert.ErrorAs(t, err, new(*rigs.UsageError), attachment)
	}
}
