//go:build unix

package main

import (
	"bytes"
	"context"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// background runs a command until stop, which is like Ctrl-C, once it has made the links.
func background(t *testing.T, links []string, args ...string) (stop func() outcome) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan outcome, 1)
	go func() {
		var stdout, stderr bytes.Buffer
		status := execute(ctx, args, strings.NewReader(""), &stdout, &stderr)
		done <- outcome{status, stdout.String(), stderr.String()}
	}()
	stop = sync.OnceValue(func() outcome { cancel(); return <-done })
	t.Cleanup(func() { stop() })
	for _, link := range links {
		made := func() bool {
			_, err := os.Stat(link)
			return err == nil
		}
		require.Eventually(t, made, 20*time.Second, time.Millisecond)
	}
	return stop
}

func quickEktapro(t *testing.T, flags ...string) (port string, stop func() outcome) {
	port = filepath.Join(t.TempDir(), "ektapro")
	args := []string{
		"emulate", "ektapro", "--pty", port,
		"--set", "carousel.cycle=20ms", "--set", "carousel.search=40ms", "--set", "ektapro.jam=50ms",
	}
	return port, background(t, []string{port}, append(args, flags...)...)
}

func TestProjectorVerbs(t *testing.T) {
	t.Parallel()
	port, stop := quickEktapro(t, "--address", "0,4", "--tray", "140", "--set", "carousel.jam=99")
	config := tempFile(t, "site.toml", `version = 1
data = 'data'
[set]
ctss.users = 3
pcom.reset = '10ms'
[attach.projector]
kind = 'ektapro'
address = 4
port = '`+port+"'")
	for _, c := range []struct {
		words  string
		status int
		want   string
	}{
		{"goto 140", 0, "slide 140\n"}, {"next", 0, "slot 0, empty\n"}, {"prev", 0, "slide 140\n"},
		{"standby on --address all", 0, "none answers"}, {"status", 0, "tray of 140, in standby\nslide 140\n"},
		{"show 5-6 --each 1ms --rounds 1", 0, "round 1, 2 of 2: slide 6"},
		{"goto 99", 1, "jammed (tray motor error)"}, {"reset", 0, "slot 0"},
		{"status --address 9 --set pcom.patience=0s", 1, "no reply from address 9"},
		{"goto 141", 2, "0 to 140"}, {"at 3", 2, "only for the kind gpio or relay"},
		{"spin", 2, "spin"}, {"show 1 x", 2, `got "x"`},
	} {
		got := invoke(t, "", append([]string{"projector", "--config", config}, strings.Fields(c.words)...)...)
		assert.Equal(t, c.status, got.status, c.words)
		assert.Contains(t, got.stdout+got.stderr, c.want, c.words)
	}
	assert.Contains(t, stop().stdout,
		"4: slide 140\n4: slide 0\n4: slide 140\n4: lamp 0\n0: lamp 0\n4: lamp 1000\n4: slide 5\n4: slide 6\n")
	assert.NoFileExists(t, port)
}

func TestInterruptingAShowTurnsTheLampOff(t *testing.T) {
	t.Parallel()
	port, _ := quickEktapro(t)
	data := t.TempDir()
	memory := filepath.Join(data, "carrel.hardware")
	stop := background(t, []string{memory}, "projector", "--port", port, "--data", data, "show")
	assert.Zero(t, stop().status)
	assert.Contains(t, invoke(t, "", "projector", "--port", port, "--data", data, "status").stdout, "in standby")
}

const showSeven = "(PROG (SEVEN\n GOTO(POPTOP(DAHIN)).\n*START SHOW(7), TYPE('LOOK. ').\n*NOKEY TYPE('WHAT. ').\nEND)\n"

func TestALessonWithARealProjector(t *testing.T) {
	t.Parallel()
	lesson, dir := tempFile(t, "seven.script", showSeven), t.TempDir()
	for _, rig := range []string{"ctss", "bare"} {
		port, stop := quickEktapro(t)
		run := func(trace string, flags ...string) outcome {
			args := []string{"run", lesson, "--rig", rig, "--speed", "max", "--trace", filepath.Join(dir, trace)}
			return invoke(t, "", append(args, flags...)...)
		}
		got := run("live.jsonl", "--attach", "projector=ektapro:"+port, "--record", filepath.Join(dir, "run"))
		assert.Equal(t, []any{0, ""}, []any{got.status, got.stderr})
		assert.Contains(t, stop().stdout, "0: slide 7")
		trace := contentOf(t, filepath.Join(dir, "live.jsonl"))
		assert.Contains(t, trace, "0: go to slot 7")

		assert.Equal(t, got, run("again.jsonl", "--replay", filepath.Join(dir, "run")))
		assert.True(t, trace == contentOf(t, filepath.Join(dir, "again.jsonl")), "the replay's trace differs")
	}
	port, _ := quickEktapro(t, "--fault", "up cut")
	got := invoke(t, "", "run", lesson, "--speed", "max", "--attach", "projector=ektapro:"+port,
		"--set", "pcom.patience=0s")
	assert.Equal(t, 1, got.status)
	assert.Contains(t, got.stderr, "projector: no reply")
}

func TestARealProjectorFollowsTheMicrofiche(t *testing.T) {
	t.Parallel()
	port, stop := quickEktapro(t)
	lesson := tempFile(t, "nine.tutor", "unit\tone\nslide\t9\npause\n")
	assert.Zero(t, invoke(t, "", "run", lesson, "--speed", "max", "--attach", "projector=ektapro:"+port).status)
	assert.Contains(t, stop().stdout, "0: slide 9")
}

func TestEmulatedLine(t *testing.T) {
	t.Parallel()
	links := []string{filepath.Join(t.TempDir(), "a"), filepath.Join(t.TempDir(), "b")}
	background(t, links, "emulate", "line", "--pty", links[0], "--pty", links[1], "--baud", "300",
		"--fault", "a-to-b drop after 1", "--fault", "flip 5 after 3")
	var ends [2]*os.File
	for i, link := range links {
		f, err := os.OpenFile(link, os.O_RDWR|syscall.O_NOCTTY, 0)
		require.NoError(t, err)
		defer func() { require.NoError(t, f.Close()) }()
		ends[i] = f
	}
	for from, want := range []string{"acDef", "abcDef"} {
		start, got := time.Now(), make([]byte, len(want))
		_, err := ends[from].WriteString("abcdef")
		require.NoError(t, err)
		_, err = io.ReadFull(ends[1-from], got)
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
		assert.GreaterOrEqual(t, time.Since(start), 190*time.Millisecond)
	}
}

// Our terminal is the real one of a lesson, so each side checks the other.
func TestATerminalOnALesson(t *testing.T) {
	t.Parallel()
	for model, want := range map[string]string{
		"ibm2741": "I am Sad\n\nAND HOW DOES BEING SAD AFFECT THE WORK\n",
		"tty33":   "AND HOW DOES BEING SAD AFFECT THE WORK\n",
	} {
		link := filepath.Join(t.TempDir(), "line")
		stop := background(t, []string{link}, "run", "builtin:adviser", "--rig", "bare", "--data", t.TempDir(),
			"--attach", "terminal="+model+":pty:"+link+",baud=9600")
		args := []string{"terminal", model, "--port", link + ",baud=9600", "--speed", "max", "--quiet", "700ms"}
		got := invoke(t, "I am Sad\n\n", args...)
		assert.True(t, strings.HasSuffix(got.stdout, want), "%s printed %q", model, got.stdout)
		assert.Contains(t, stop().stdout, "BEING SAD", "the model can still be watched")
	}
}

func TestATerminalOnANetworkHost(t *testing.T) {
	t.Parallel()
	for model, want := range map[string]string{
		"ibm2741": "Who? Jo\nHello, Jo\n",
		"tty35":   "WHO? JO\nHELLO, JO\n",
		"tty37":   "Who? Jo\nHello, Jo\n",
	} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		go func() {
			conn, err := l.Accept()
			if !assert.NoError(t, err) {
				return
			}
			name := make([]byte, 3+4) // the answer to the offer, and then a line that ends in CR NUL
			_, _ = conn.Write([]byte("\xff\xfb\x03Who? "))
			_, _ = io.ReadFull(conn, name)
			_, _ = conn.Write(append([]byte("Hello, "), bytes.Replace(name[3:], []byte{0}, []byte("\n"), 1)...))
			assert.NoError(t, l.Close())
			assert.NoError(t, conn.Close())
		}()
		host := l.Addr().String()
		got := invoke(t, "J€o€\n", "terminal", model, "--connect", host, "--speed", "max", "--quiet", "700ms")
		assert.Equal(t, []any{0, want}, []any{got.status, got.stdout})
		assert.Equal(t, 1, strings.Count(got.stderr, "has no key for €"), got.stderr)
		recording := tempFile(t, "host", "Who? Jo\nHello, Jo\r\n")
		assert.Equal(t, want, invoke(t, "", "terminal", model, "--speed", "max", "--replay", recording).stdout)
	}
}
