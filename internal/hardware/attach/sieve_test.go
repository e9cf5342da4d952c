package attach

import (
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/sideband"
)

// sifted sends a script through a Teletype's sieve at ten characters a second, and
// returns the keys. In the script | is a pause, and what is in braces is our own output.
func sifted(t *testing.T, options, script string, loop bool) (keys string) {
	spec, err := bridge.ParseSpec("tty33:x" + options)
	require.NoError(t, err)
	kind, err := Find(spec)
	require.NoError(t, err)
	synctest.Test(t, func(*testing.T) {
		near, far := net.Pipe()
		port := kind.Link.Wrap(struct{ bridge.Port }{near})
		var got strings.Builder
		sideband.Listen(port, func(s sideband.Signal) { fmt.Fprintf(&got, "<%.4s>", s) })
		back := io.Discard
		if loop {
			back = far
		}
		go func() { _, _ = io.Copy(back, far) }()
		go func() {
			from := io.Writer(far)
			for _, c := range []byte(script + "||") {
				switch c {
				case '|':
					time.Sleep(time.Second)
				case '{':
					from = port
				case '}':
					from = far
				default:
					_, _ = from.Write([]byte{c})
					time.Sleep(100 * time.Millisecond)
				}
			}
			_ = far.Close()
		}()
		_, _ = io.Copy(&got, port)
		_ = port.Close()
		keys = got.String()
	})
	return keys
}

func TestFillIsToldFromKeys(t *testing.T) {
	for _, c := range []struct{ name, options, script, want string }{
		{"a break", "", "A\r|\x00|B\x00", "A\r\x00B\x00"},
		{"fill", "", "A\r\n\x00|B\x8d\x8a\x80\x80", "A\r\nB\x8d\x8a"},
		{"leader", "", "\x00\x00\x00\xff\xffA\x00\x00\x00", "A"},
		{"a tape's rubouts", "", "A\x7f\xffB\r\n\x7f", "AB\r\n"},
		{"a typist's", "", "AB|\x7f\x7f", "AB\x7f\x7f"},
		{"rubouts by order", ",rubout=erase", "A\x7f", "A\x7f"},
		{"zeros by order", ",break=zero", "\r\x00\x00", "\r\x00\x00"},
		{"no zeros by order", ",break=port", "\x00", ""},
		{"CR CR LF", "", "A\r\r\nB\r\r", "A\r\nB\r\r"},
		{"quit", "", "\x1c|x\x1c|\x1cy", "\x1cx<note><note>y"},
		{"XOFF with its eighth bit", "", "\x93\x91", "\x13\x11"},
	} {
		assert.Equal(t, c.want, sifted(t, c.options, c.script, false), c.name)
	}
}

func TestALoopIsCancelled(t *testing.T) {
	assert.Equal(t, "<note><echo>YES\x00", sifted(t, "", "{READY NOW\r\n\x00\x00}|YES{OK}|\x00", true))
	assert.Equal(t, "<note><echo>A", sifted(t, "", "{? }||A", true), "a short prompt")
	assert.Equal(t, "A", sifted(t, ",loop=true", "{?}A", true))
	assert.Equal(t, "READY", sifted(t, ",loop=false", "{READY}", true))
	assert.Equal(t, "LLAMA", sifted(t, "", "{LOOK}LL{L}AMA", false), "keys that only begin like our output")
}

func TestAnyEighthBitWillDo(t *testing.T) {
	for _, rule := range eighthBitRules {
		for _, wiring := range []string{"tty33:x", "tty37:x", "ascii:x"} {
			d := sit(t, wiring, false)
			for _, c := range []byte("an expert\r\x03") {
				d.link.OnReceive(string([]byte{withEighthBit(c, rule)}))
			}
			assert.Equal(t, "an expert\npress ATTN", strings.ReplaceAll(strings.Join(d.acts, ""), "type ", ""))
			assert.Empty(t, d.notices, "%s on %s", rule, wiring)
		}
	}
}

func TestATapeIsStoppedAndStarted(t *testing.T) {
	d := sit(t, "tty33:x", false)
	d.waiting = atHand
	d.link.OnReceive(strings.Repeat("X", 200))
	assert.Equal(t, "\x13", d.sent())
	d.link.OnReceive(strings.Repeat("X", 20000)) // it has no reader control
	d.sent()
	d.waiting = 0
	d.Poke()
	assert.Equal(t, "\x11", d.sent())
	assert.Len(t, d.acts, 20200)
	assert.Empty(t, d.notices)
}

func TestEraseLine(t *testing.T) {
	d := sit(t, "telnet:x", false)
	d.link.OnReceive("a\rbc\x15")
	assert.Equal(t, []string{"type a", "type \n", "type b", "type c", "type \b", "type \b"}, d.acts)
}

func TestBaudotKeysAndFigures(t *testing.T) {
	d := sit(t, "baudot:x,figures=us,baud=75", false)
	d.link.OnReceive("\x03\x1b\x09\xff\x09\x08\x02\x00")
	assert.Equal(t, []string{"type A", "type $", "type D", "type \n", "press ATTN"}, d.acts)
	d.print("$%", paper.Lesson)
	assert.Equal(t, "\x1b\x09\x19", d.sent())
	assert.Contains(t, d.notices[0], "has no %")

	_, err := Find(bridge.Spec{Kind: "tty33", Options: map[string]string{"format": "5N2"}})
	assert.ErrorContains(t, err, "of the kind baudot")
}

func TestPlatoTermIsSentNoFF(t *testing.T) {
	for wiring, wantsFF := range map[string]bool{"plato-ascii:x": false, "plato-ascii:x,format=7E1": true} {
		d := sit(t, "ascii:x", false)
		spec, err := bridge.ParseSpec(wiring)
		require.NoError(t, err)
		link := bridge.New(d.bus, "plato", bridge.Options{Frame: asciiDialect.frame()})
		link.Adopt(port{d.port.written, make(chan struct{})})
		station := Station{Bus: d.bus, Down: d.bus.NewSerial("down", link.Frame())}
		newPlatoLine(station, link, asciiDialect, spec).send([]byte{0x7f})
		assert.Equal(t, wantsFF, d.sent() == "\xff", wiring)
		require.NoError(t, link.Close())
	}
}
