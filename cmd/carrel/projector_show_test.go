//go:build unix

package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/cmd/carrel/internal/showpanel"
)

// A runningCommand can be typed at, and read from, while it runs.
type runningCommand struct {
	t    *testing.T
	keys io.Writer
	mu   sync.Mutex
	said strings.Builder
}

func startCommand(t *testing.T, args ...string) *runningCommand {
	stdin, keys := io.Pipe()
	c, done := &runningCommand{t: t, keys: keys}, make(chan int)
	go func() { done <- execute(t.Context(), args, stdin, c, c) }()
	t.Cleanup(func() {
		assert.Zero(t, <-done, c.text())
		assert.NoError(t, keys.Close())
	})
	return c
}

func (c *runningCommand) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.said.Write(data)
}

func (c *runningCommand) text() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.said.String()
}

// await returns the first text that it prints which matches a pattern.
func (c *runningCommand) await(pattern string) string {
	c.t.Helper()
	wanted := regexp.MustCompile(pattern)
	require.EventuallyWithT(c.t, func(t *assert.CollectT) { assert.Regexp(t, wanted, c.text()) },
		time.Minute, 5*time.Millisecond)
	return wanted.FindString(c.text())
}

func (c *runningCommand) enter(line string) {
	_, err := io.WriteString(c.keys, line+"\n")
	require.NoError(c.t, err)
}

func askShow(t *testing.T, method, url, origin string) (status int, body string) {
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	require.NoError(t, err)
	if origin != "" {
		request.Header.Set("Origin", origin)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	data, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return response.StatusCode, string(data)
}

func TestARunningShowAnswers(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	port, sound := filepath.Join(dir, "ektapro"), filepath.Join(dir, "sound")
	emulator := startCommand(t, "emulate", "ektapro", "--pty", port, "--address", "0,1", "--control",
		"--set", "carousel.cycle=20ms", "--set", "carousel.search=40ms")
	emulator.await("is ready")
	sheet := tempFile(t, "a.cues", "0:00 0 5\n10:00 1 6 dissolve 0.25s\n20:00 0 7 add\n")
	show := startCommand(t, "projector", "--port", port, "--data", dir, "--set", "pcom.timeout=2s", "show", sheet,
		"--wait", "--trigger", "key", "--listen", "127.0.0.1:0", "--token", "k", "--sound", "echo {from} >> "+sound)
	url := show.await(`http://[^/]+/`)
	show.await("waiting for a trigger")
	show.enter("")
	show.await("round 1, 1 of 3: 0:00, projector 0, slide 5")
	require.Eventually(t, func() bool { data, _ := os.ReadFile(sound); return string(data) == "0.000\n" },
		time.Minute, time.Millisecond)

	for _, c := range []struct {
		words  string
		status int
		want   string
	}{
		{"status", 0, "projector 0: slide 5, brightness 1000"},
		{"pause", 0, "paused, round 1, cue 1 of 3"},
		{"next", 0, "cue 2 of 3, at 10:00"},
		{"cue 4", 1, "no cue 4: the show has 3"},
		{"goto 3", 1, "busy with a show"},
		{"show 1-3", 1, "already running"},
		{"new-lamp --address 1", 0, "paused"},
	} {
		got := invoke(t, "", append([]string{"projector", "--port", port}, strings.Fields(c.words)...)...)
		assert.Equal(t, c.status, got.status, c.words)
		assert.Contains(t, got.stdout+got.stderr, c.want, c.words)
	}
	emulator.await(`(?s)1: slide 6\n.*1: lamp 1000\n`)

	code, _ := askShow(t, "POST", url+"resume", "")
	assert.Equal(t, http.StatusUnauthorized, code)
	code, _ = askShow(t, "POST", url+"resume?token=k", "http://127.0.0.1:1")
	assert.Equal(t, http.StatusForbidden, code)
	_, body := askShow(t, "POST", url+"resume?token=k", "")
	var status showpanel.Status
	require.NoError(t, json.Unmarshal([]byte(body), &status))
	assert.Equal(t, []any{2, 6}, []any{status.Cue, status.Projectors[1].Slot})
	code, _ = askShow(t, "GET", url+"health?token=k", "")
	assert.Equal(t, http.StatusOK, code)

	emulator.enter("off 0")
	show.await("projector 0: no reply")
	code, body = askShow(t, "GET", url+"health?token=k", "")
	assert.Equal(t, http.StatusServiceUnavailable, code)
	assert.Contains(t, body, "projector 0: no reply")
	emulator.enter("on 0")
	show.await("projector 0: working again")
}

func TestRehearsingAShow(t *testing.T) {
	t.Parallel()
	tight := tempFile(t, "tight.cues", "0:04 0 1\n0:05 1 1\n0:07 0 2\n")
	slow := tempFile(t, "slow.toml", "version = 1\n[set]\ncarousel.cycle = '2.5s'\n")
	named := tempFile(t, "named.cues", "0:04 left 100\n")
	wall := tempFile(t, "wall.toml", "[attach.left]\nkind = 'ektapro'\nport = 'x'\n")
	saved := tempFile(t, "saved.csv", "00:01:00,0,1\r\n00:02:00,1,1\r\n")
	for _, c := range []struct {
		words  string
		status int
		want   string
	}{
		{"check " + saved, 0, saved + ":2: warning: this cue is 2 minutes in"},
		{"check --config " + wall + " " + named, 1, ":1: there is no slide 100"},
		{"projector show builtin:lighthouse --rehearse", 0, "15 cues on 3 projectors, for 2 rounds in 1:40. Every"},
		{"projector show --rehearse " + tight, 0, "Every cue can be met"},
		{"projector show --rehearse --shadow " + slow + " " + tight, 1, tight + ":3: slide 2 would be 0."},
		{"projector show --rehearse --config " + slow + " " + tight, 1, tight + ":3: slide 2 would be 0."},
		{"check --set carousel.cycle=2.5s " + tight, 1, tight + ":3: slide 2 would be 0."},
		{"projector show --rehearse " + named, 1, named + `:1: no projector is called "left"`},
		{"projector show --rehearse --attach left=ektapro:x " + named, 1, ":1: there is no slide 100"},
		{"projector show --rehearse --attach left=ektapro:x --tray 140 " + named, 0, "Every cue"},
		{"projector show --rehearse --address 0,1 1-4 --each 1s", 1, "cue 3: slide 3 would be"},
		{"projector show " + tight, 2, "want --port"},
		{"projector pause --port " + filepath.Join(t.TempDir(), "none"), 1, "no show is running"},
	} {
		got := invoke(t, "", strings.Fields(c.words)...)
		assert.Equal(t, c.status, got.status, c.words)
		assert.Contains(t, got.stdout+got.stderr, c.want, c.words)
	}
}

func TestServingASheet(t *testing.T) {
	t.Parallel()
	sheet := tempFile(t, "a.csv", "Time,Slide,Projector\n0:04,7,1\n")
	server := startCommand(t, "serve", sheet, "--listen", "127.0.0.1:0", "--data", t.TempDir())
	url := server.await(`http://[^/]+/`)
	code, body := askShow(t, "GET", url+"film", "")
	assert.Equal(t, http.StatusOK, code)
	assert.Contains(t, body, `"slide":7`)
	code, _ = askShow(t, "GET", url+"picture/0/7", "")
	assert.Equal(t, http.StatusOK, code)

	require.NoError(t, os.WriteFile(sheet, []byte("0:04,1,700\n"), 0o600))
	_, body = askShow(t, "GET", url+"film", "")
	assert.Contains(t, body, "want a slide from 1 to 140")
}

func TestTheEmulatorTeaches(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	port := filepath.Join(dir, "ektapro")
	emulator := startCommand(t, "emulate", "ektapro", "--pty", port, "--slides", "2-9", "--set", "carousel.cycle=20ms")
	emulator.await("is ready")
	for _, words := range []string{"brightness 400", "fade down 0.25s", "shutter close"} {
		got := invoke(t, "", append([]string{"projector", "--port", port, "--data", dir}, strings.Fields(words)...)...)
		require.Zero(t, got.status, got.stderr)
	}
	emulator.await(`0: lamp 400\n(0: lamp [1-3]?\d?\d\n)*0: lamp 0\n0: shutter closed\n`)
	assert.Equal(t, "slot 1, empty\n", invoke(t, "", "projector", "--port", port, "--data", dir, "goto", "1").stdout)
	require.NoError(t, os.WriteFile(port, []byte("111110110001111000000000\r\n"), 0))
	emulator.await("digits 0 and 1.* FB 1E 00")
}
