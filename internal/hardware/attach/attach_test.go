package attach

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/action"
)

type model struct {
	roll    paper.Roll
	lines   []string
	waiting int
}

func (m *model) Waiting() int { return m.waiting }

func (*model) Model() string          { return "model" }
func (*model) Type(string)            {}
func (*model) Press(string)           {}
func (*model) Keys() []string         { return []string{"ATTN", "RUN", "LEFT"} }
func (*model) LastKey() time.Duration { return 0 }

type typewriter struct{ *model }

func (t typewriter) Paper() *paper.Roll { return &t.roll }

type screen struct{ *model }

func (s screen) Lines() []string              { return s.lines }
func (s screen) Changes() uint64              { return 0 }
func (s screen) Blinks(line, column int) bool { return s.lines[line][column] == '!' }

// A port collects what is written. Nothing is ever read from it.
type port struct {
	written chan string
	closed  chan struct{}
}

func (p port) Write(data []byte) (int, error) { p.written <- string(data); return len(data), nil }
func (p port) Read([]byte) (int, error)       { <-p.closed; return 0, io.EOF }
func (p port) Close() error                   { close(p.closed); return nil }

type fixture struct {
	model
	Binding
	t       testing.TB
	bus     *bus.Bus
	link    *bridge.Link
	port    port
	acts    []string
	notices []string
}

func sit(t testing.TB, wiring string, glass bool) *fixture {
	d := &fixture{t: t, bus: bus.New(1, time.Time{}), port: port{make(chan string, 1<<12), make(chan struct{})}}
	spec, err := bridge.ParseSpec(wiring)
	require.NoError(t, err)
	kind, err := Find(spec)
	require.NoError(t, err)
	d.link = bridge.New(d.bus, "link", bridge.Options{Frame: kind.Link.Frame})
	d.link.Adopt(d.port)
	t.Cleanup(func() { require.NoError(t, d.link.Close()) })
	terminal := devices.Terminal(typewriter{&d.model})
	if glass {
		terminal = screen{&d.model}
	}
	d.Binding, err = kind.Bind(Station{
		Bus: d.bus, Terminal: terminal,
		Act:    func(a action.Action) { d.acts = append(d.acts, a.String()) },
		Notice: func(message string) { d.notices = append(d.notices, message) },
	}, d.link, spec)
	require.NoError(t, err)
	return d
}

func (d *fixture) print(text string, by paper.Author) {
	for _, r := range text {
		switch r {
		case '\n':
			d.roll.NewLine(by)
		case '\b':
			d.roll.Move(d.roll.Column() - 1)
			d.Poke()
		case '{', '}':
			d.roll.SetRed(r == '{')
		default:
			d.roll.Strike(r, by)
		}
	}
}

// sent returns what the real terminal has been sent since last asked.
func (d *fixture) sent() (text string) {
	pacer, err := bus.NewPacer(d.bus, bus.MaxSpeed)
	require.NoError(d.t, err)
	require.NoError(d.t, pacer.Run(d.t.Context(), d.bus.Settled))
	require.NoError(d.t, pacer.Close())
	for len(d.port.written) > 0 {
		text += <-d.port.written
	}
	return text
}

func TestPaperOnEachKind(t *testing.T) {
	for wiring, want := range map[string]string{
		"tty33:x":                    "CAFE_ ? NO\r\n\x00\x00ABC",
		"tty37:x,format=8N1,fill=0":  "Cafe\b_ ? no\r\nab\bc",
		"ascii:x,columns=4":          "Cafe\r\n ? n\r\no\r\nab\b \bc",
		"ascii:x,echo=local":         "Cafe ? no\r\n",
		"tty33:x,parity=mark,fill=1": "\xc3\xc1\xc6\xc5\xdf\xa0\xbf\xa0\xce\xcf\x8d\x8a\x80\xc1\xc2\xc3",
		"baudot:x": "\x1f\x0e\x03\x0d\x01\x1b\x03\x04\x1b\x19\x04" +
			"\x1f\x0c\x18\x08\x02\x1f\x03\x19\x0e",
		"ansi:x,charset=utf-8": "Café ? \x1b[31mno\x1b[m\r\nab\b \bc",
	} {
		d := sit(t, wiring, false)
		d.print("Café\b_ \x1b {no}\n", paper.Lesson)
		d.print("ab\bc", paper.Student)
		assert.Equal(t, want, d.sent(), wiring)
	}
}

func TestALineGoesOnPastTheModelsLastColumn(t *testing.T) {
	for _, by := range []paper.Author{paper.Lesson, paper.Student} {
		d := sit(t, "ascii:x,columns=0", false)
		for range 66 {
			text := strings.Repeat("x", 1000)
			d.print(text, by)
			d.Poke()
			require.Equal(t, text, d.sent())
		}
	}
}

func TestPaperIsPrintedAgainAfterAnOutage(t *testing.T) {
	for wiring, want := range map[string]string{
		"ascii:x,rows=3":                   "\r\ntwo\r\nthree\r\nfour",
		"tty37:x,format=8N1,fill=0,rows=1": "\r\nthree\r\nfour",
	} {
		d := sit(t, wiring, false)
		d.print("one\ntwo\nthr", paper.Lesson)
		d.sent()
		d.link.OnDown("unplugged")
		d.print("ee\nfour", paper.Lesson)
		before := d.link.Queued()
		d.link.OnUp()
		assert.Equal(t, want, d.sent()[before:], wiring)
	}
}

func TestACallerWhoRefusesTheEcho(t *testing.T) {
	d := sit(t, "telnet:x", false)
	d.link.OnReceive(bridge.LocalEcho)
	d.print("typed\n", paper.Student)
	d.print("printed\n", paper.Lesson)
	assert.Equal(t, "printed\r\n", d.sent())
}

func TestKeys(t *testing.T) {
	d := sit(t, "ansi:x,charset=utf-8", false)
	for _, c := range []byte("é\r\n\n\x7f\x1b[D\x1b[24~\x1bx\x12\x03\x00\x07\xc3y") {
		d.link.OnReceive(string([]byte{c}))
	}
	assert.Equal(t, []string{
		"type é", "type \n", "type \n", "type \b", "press LEFT",
		"type x", "press RUN", "press ATTN", "press ATTN", "type y",
	}, d.acts)
}

func TestAFloodOfKeysIsBounded(t *testing.T) {
	d := sit(t, "ansi:x", true)
	for range 100 { // an hour in all, at a model that strikes nothing
		d.link.OnReceive(strings.Repeat("x", 1000))
		d.bus.RunUntil(d.bus.Now() + 36*time.Second)
	}
	assert.InDelta(t, typeAhead+360, len(d.acts), 20)
	assert.Len(t, d.notices, 1)
}

func TestTheWrongSpeedIsNamed(t *testing.T) {
	for _, wiring := range []string{"ascii:x", "tty37:x", "ibm2741:x"} {
		d := sit(t, wiring, false)
		d.link.OnReceive("\xf8\x80\xf8\x80\xf8\x80\xf8\x80")
		require.Len(t, d.notices, 1, wiring)
		assert.Contains(t, d.notices[0], "probably the wrong speed")
	}
}

func TestAScreenIsMirrored(t *testing.T) {
	d := sit(t, "ansi:x,rows=3", true)
	show := func(lines ...string) string {
		d.lines = lines
		d.Poke()
		return strings.ReplaceAll(d.sent(), "\x1b[", "<")
	}
	assert.Equal(t, "<m<H<J<1;1HONE<3;3HGO<5m!<m<3;1H", show("ONE", "", "", "  GO!"))
	assert.Equal(t, "<1;2HR<3;1H<K<3;1H", show("ORE", "", "", ""))
	assert.Empty(t, show("ORE", "", "", ""))
	d.link.OnDown("unplugged")
	d.link.OnUp()
	assert.Equal(t, "<m<H<J<1;1HORE<3;1H", show("ORE", "", "", ""))
	assert.Equal(t, []int{0, 1}, fit([]string{"a", "b", "c"}, 2, 0, true))
	assert.Equal(t, []int{1, 2}, fit([]string{"a", "b", "c"}, 2, 0, false))
}

func FuzzKeys(f *testing.F) {
	f.Add("a\x1b[8;3;4t\x0c\r\x00", uint8(0))
	f.Fuzz(func(t *testing.T, keys string, choice uint8) {
		d := sit(t, []string{"telnet", "ascii", "tty33", "ibm2741", "baudot"}[choice%5]+":x", choice == 0)
		d.lines = []string{"some text"}
		d.link.OnReceive(keys)
		d.sent()
		for _, action := range d.acts {
			require.NotContains(t, action, "\x1b")
		}
	})
}
