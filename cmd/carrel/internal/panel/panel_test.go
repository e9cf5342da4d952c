package panel

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
)

// patience bounds a wait for something that should come at once. No test
// depends on how much of it is used.
const patience = time.Minute

type fixture struct {
	*Server
	t   testing.TB
	url string
	dir string // of the user's lessons
}

// serve starts a server on loopback, at full speed, over a folder with the
// given pairs of file name and content.
func serve(t testing.TB, adjust func(*Options), namesAndTexts ...string) *fixture {
	t.Helper()
	f := &fixture{t: t, dir: t.TempDir()}
	for i := 0; i < len(namesAndTexts); i += 2 {
		f.save(namesAndTexts[i], namesAndTexts[i+1])
	}
	o := Options{
		Config:   rigs.Config{Lesson: f.dir, Speed: bus.MaxSpeed, Records: store.MemoryRecords()},
		Stations: 1000,
		Idle:     time.Hour,
		Grace:    time.Hour,
	}
	if adjust != nil {
		adjust(&o)
	}
	var err error
	f.Server, err = New(o)
	require.NoError(t, err)
	web := httptest.NewServer(f.Server)
	t.Cleanup(func() {
		require.NoError(t, f.Close())
		web.Close()
	})
	f.url = web.URL
	return f
}

func (f *fixture) save(name, text string) {
	path := filepath.Join(f.dir, name)
	require.NoError(f.t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(f.t, os.WriteFile(path, []byte(text), 0o600))
}

func (f *fixture) get(path string) (status int, body string) {
	f.t.Helper()
	return f.request(http.MethodGet, path, nil)
}

func (f *fixture) request(method, path string, form url.Values) (status int, body string) {
	f.t.Helper()
	req, err := http.NewRequestWithContext(f.t.Context(), method, f.url+path, strings.NewReader(form.Encode()))
	require.NoError(f.t, err)
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	resp, err := http.DefaultClient.Do(req)
	require.NoError(f.t, err)
	data, err := io.ReadAll(resp.Body)
	require.NoError(f.t, err)
	require.NoError(f.t, resp.Body.Close())
	return resp.StatusCode, string(data)
}

// atTab calls look on the lesson's goroutine.
func (f *fixture) atTab(id string, look func(*tab)) {
	f.t.Helper()
	f.mu.Lock()
	s := f.tabs[id]
	f.mu.Unlock()
	require.NotNil(f.t, s)
	require.NoError(f.t, s.lesson.call(func() error {
		look(s)
		return nil
	}))
}

// awaitRest waits until a tab's rig has settled, and returns its virtual time.
func (f *fixture) awaitRest(id string) (now time.Duration) {
	f.t.Helper()
	for deadline, rested := time.Now().Add(patience), false; !rested; time.Sleep(time.Millisecond) {
		require.True(f.t, time.Now().Before(deadline), "the rig never settled")
		f.atTab(id, func(s *tab) { rested, now = s.lesson.bus.Settled(), s.lesson.bus.Now() })
	}
	return now
}

// A testTab does what the page does, without a browser.
type testTab struct {
	t       testing.TB
	conn    *websocket.Conn
	buffer  bytes.Buffer
	frames  int
	hello   hello
	hellos  int
	clock   clock
	text    string // of the paper or the screen
	notices string
	idled   bool
	dots    [512][64]byte
}

func (f *fixture) dial(lesson string, query ...string) *testTab {
	f.t.Helper()
	address := f.url + "/socket?lesson=" + url.QueryEscape(lesson) + "&" + strings.Join(query, "&")
	conn, _, err := websocket.Dial(f.t.Context(), address, nil)
	require.NoError(f.t, err)
	conn.SetReadLimit(1 << 22)
	f.t.Cleanup(func() { _ = conn.CloseNow() })
	return &testTab{t: f.t, conn: conn}
}

func (f *fixture) open(lesson string, query ...string) *testTab {
	f.t.Helper()
	tab := f.dial(lesson, query...)
	tab.until(func() bool { return tab.hellos > 0 })
	return tab
}

func (t *testTab) write(c command) error {
	return t.conn.Write(context.Background(), websocket.MessageText, mustJSON(c))
}

func (t *testTab) send(c command) {
	t.t.Helper()
	require.NoError(t.t, t.write(c))
}

func (t *testTab) read(ctx context.Context) error {
	kind, frame, err := t.conn.Reader(ctx)
	t.buffer.Reset()
	if err == nil {
		_, err = t.buffer.ReadFrom(frame)
	}
	if err != nil {
		return err
	}
	data := t.buffer.Bytes()
	t.frames++
	if t.frames%8 == 0 {
		_ = t.write(command{Do: "ack", Number: float64(t.frames)}) // the next read says why it failed
	}
	if kind == websocket.MessageBinary {
		for ; len(data) > 0; data = data[patchSize:] {
			for y, row := range data[2:patchSize] {
				t.dots[16*int(data[0])+15-y][data[1]] = row
			}
		}
		return nil
	}
	var u update
	err = json.Unmarshal(data, &u)
	t.apply(u)
	return err
}

func (t *testTab) apply(u update) {
	if u.Hello != nil {
		t.hello, t.hellos, t.text, t.dots = *u.Hello, t.hellos+1, "", [512][64]byte{}
	}
	if u.Clock != nil {
		t.clock = *u.Clock
	}
	if u.Text != nil {
		t.text = strings.Join(u.Text.Lines, "\n")
	}
	if u.Paper != nil {
		for _, r := range u.Paper.Runs {
			t.text += r.Text
		}
	}
	t.notices, t.idled = t.notices+strings.Join(u.Notices, "\n"), t.idled || u.Idled
}

func (t *testTab) until(holds func() bool) {
	t.t.Helper()
	ctx, cancel := context.WithTimeout(t.t.Context(), patience)
	defer cancel()
	for !holds() {
		require.NoError(t.t, t.read(ctx), "%+v\n%s\n%s", t.hello, t.notices, t.text)
	}
}

func (t *testTab) see(text string) {
	t.t.Helper()
	t.until(func() bool { return strings.Contains(t.text, text) })
}

// closed reads to the end, and returns why the server hung up.
func (t *testTab) closed() error {
	ctx, cancel := context.WithTimeout(t.t.Context(), patience)
	defer cancel()
	for {
		if err := t.read(ctx); err != nil {
			return err
		}
	}
}

const parrot = "(HELLO)(NONE ((0) (YOU SAID 1)))"
