package plato_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/line"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/testenv"
)

var _ interface {
	devices.Terminal
	devices.Screen
	devices.Picture
	devices.DotPanel
	devices.Drawing
	devices.TouchPanel
} = (*plato.Terminal)(nil)

var models = []string{"plato4", "plato5", "ascii"}

func newEncoder(model string) protocol.Encoder {
	if model == "ascii" {
		return protocol.NewASCII()
	}
	profiles := map[string]protocol.Profile{"plato4": protocol.PlatoIV, "plato5": protocol.PlatoV}
	return protocol.NewClassic(profiles[model])
}

// scribble draws at random through an encoder, and the same straight onto a panel.
func scribble(t *rapid.T, e protocol.Encoder, want *plasma.Panel, least plasma.Mode) {
	var loaded [128][8]uint16
	x, y := 0, 496
	step := rapid.SampledFrom([]int{0, 0, 8, 16, -8, -16, 5, -5, 24, -32, 1, 77})
	for range rapid.IntRange(1, 25).Draw(t, "operations") {
		mode := plasma.Mode(rapid.IntRange(int(least), 3).Draw(t, "mode"))
		x, y = (x+step.Draw(t, "dx"))&511, (y+step.Draw(t, "dy"))&511
		x2, y2 := (x+step.Draw(t, "w"))&511, (y+step.Draw(t, "h"))&511
		switch rapid.IntRange(0, 11).Draw(t, "kind") {
		case 0:
			e.Clear()
			want.Clear()
		case 1:
			e.Dot(mode, x, y)
			want.Plot(mode, x, y)
		case 2, 3:
			e.Line(mode, x, y, x2, y2)
			want.Line(mode, x, y, x2, y2)
			x, y = x2, y2
		case 4:
			x2, y2 = min(x+step.Draw(t, "w")&63, 511), min(y+step.Draw(t, "h")&63, 511)
			e.Block(mode, x, y, x2, y2)
			want.Block(mode, x, y, x2, y2)
		case 5:
			slot := rapid.SampledFrom([]int{1, 2, 65}).Draw(t, "slot")
			loaded[slot] = [8]uint16{1, rapid.Uint16().Draw(t, "column"), 7: 0x8000}
			e.Load(slot, loaded[slot])
		case 6:
			e.Flush()
		default:
			codes := []protocol.Code{1, 2, 0o55, 0o55, 0o101, 0o64, 0o150, 0o50, 129, 130, 193}
			text := rapid.SliceOfN(rapid.SampledFrom(codes), 1, 5).Draw(t, "text")
			e.Text(mode, x, y, text)
			for i, c := range text {
				if c < protocol.Loadable {
					want.Char(mode, x+8*i, y, plasma.Char(c))
				} else {
					want.Glyph(mode, x+8*i, y, plasma.FromColumns(loaded[c-protocol.Loadable]))
				}
			}
			if rapid.Bool().Draw(t, "run on") {
				x += 8 * len(text)
			}
		}
	}
	e.Flush()
}

func sameDots(t require.TestingT, want, got *plasma.Panel) {
	for i := range 32 {
		require.True(t, bytes.Equal(want.AppendDots(nil, i), got.AppendDots(nil, i)), "line %d differs", i+1)
	}
}

func TestEncodersAndDecodersAgree(t *testing.T) {
	for _, model := range models {
		testenv.Property(t, func(t *rapid.T) {
			var want plasma.Panel
			e, least := newEncoder(model), plasma.Inverse
			if model == "plato4" {
				least = plasma.Rewrite
			}
			scribble(t, e, &want, least)
			sameDots(t, &want, replay(t, model, e.TakeBytes()).Panel())
		})
	}
}

func TestFlippedBitsEndInTheRightPicture(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		model := rapid.SampledFrom(models[:2]).Draw(t, "model")
		b, terminal := newTerminal(model)
		port, e := line.NewPort(terminal.Line()), newEncoder(model)
		var want plasma.Panel
		for i := range rapid.SampledFrom([]int{0, 120}).Draw(t, "words first") {
			e.Dot(plasma.Erase, i, 0) // so that the count wraps
		}
		scribble(t, e, &want, plasma.Rewrite)
		output := e.Take()
		for skip := range rapid.MapOfN(rapid.IntRange(0, len(output)+20), rapid.Just(true), 1, 4).Draw(t, "flips") {
			require.NoError(t, terminal.Line().Down.Inject(bus.Fault{Kind: bus.Flip, Skip: skip, Bit: skip % 19}))
		}
		if rapid.Bool().Draw(t, "the report is damaged too") {
			require.NoError(t, terminal.Line().Up.Inject(bus.Fault{Kind: bus.Flip}))
		}
		terminal.Type(rapid.SampledFrom([]string{"", "keys that share the line"}).Draw(t, "keys"))
		port.Send(output, false)
		port.Start()
		require.NoError(t, b.Settle(time.Hour))
		sameDots(t, &want, terminal.Panel())
	})
}

// A terminal whose panel nobody holds draws in batches.
func TestAGlanceSeesWhatAWatcherDoes(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		model := rapid.SampledFrom(models[:2]).Draw(t, "model")
		e := newEncoder(model)
		scribble(t, e, new(plasma.Panel), plasma.Rewrite)
		recording := e.TakeBytes()
		b, watched := newTerminal(model)
		other, unwatched := newTerminal(model)
		panel := watched.Panel()
		watched.Replay(recording)
		unwatched.Replay(recording)
		for range 3 {
			at := b.Now() + time.Duration(rapid.IntRange(0, 400).Draw(t, "ms"))*time.Millisecond
			b.RunUntil(at)
			other.RunUntil(at)
			switch rapid.IntRange(0, 4).Draw(t, "look") {
			case 0:
				unwatched.Lines()
			case 1:
				unwatched.Dot(0, 0)
			case 2:
				unwatched.Drawn(0, 0)
			case 3:
				unwatched.Changes()
			default:
				unwatched.Image()
			}
			require.Equal(t, panel.Changes(), unwatched.PanelAsDrawn().Changes())
		}
		unwatched.Close()
		sameDots(t, panel, unwatched.PanelAsDrawn())
	})
}

func TestMirrorFromAnyMoment(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		from, to := rapid.SampledFrom(models).Draw(t, "from"), rapid.SampledFrom(models).Draw(t, "to")
		e := newEncoder(from)
		scribble(t, e, new(plasma.Panel), plasma.Rewrite)
		b, terminal := newTerminal(from)
		terminal.Replay(e.TakeBytes())
		b.RunUntil(time.Duration(rapid.IntRange(0, 1000).Draw(t, "ms")) * time.Millisecond)
		var sent []byte
		terminal.Mirror(newEncoder(to), func(output []byte) { sent = append(sent, output...) })
		b.RunUntil(time.Hour)
		sameDots(t, terminal.Panel(), replay(t, to, sent).Panel())
	})
}

func framed(words ...protocol.Word) (b []byte) {
	for _, w := range words {
		b = w.AppendTCP(b)
	}
	return b
}

// listen returns the inputs that reach the host, as a trace names them.
func listen(terminal *plato.Terminal) *[]string {
	var heard []string
	line.NewPort(terminal.Line()).OnInput = func(in protocol.Input) { heard = append(heard, in.String()) }
	return &heard
}

func TestPaceOfTheLine(t *testing.T) {
	b, terminal := newTerminal("plato4")
	terminal.Replay(bytes.Repeat(framed(1), 600))
	require.NoError(t, b.Settle(time.Hour))
	require.Equal(t, 10*time.Second, b.Now(), "60 words a second")
	terminal.Type(strings.Repeat("a", 21))
	require.NoError(t, b.Settle(time.Hour))
	require.Equal(t, 12*time.Second, b.Now(), "12 bits a key at 126 a second")
}

func TestProfilesDiffer(t *testing.T) {
	const text, inverse = protocol.LDM | 0o36, protocol.LDM | 0o30
	for name, c := range map[string]struct {
		words []protocol.Word
		x, y  int // a dot that only a V lights
	}{
		"margin": {[]protocol.Word{text, protocol.LDC | protocol.SetMargin | 80, 0o1771574}, 80, 482},
		"relative": {[]protocol.Word{
			text, protocol.LDC | 80, protocol.LDC | protocol.Relative | protocol.Subtract | 16, 0o1745555,
		}, 64, 498},
		"inverse": {[]protocol.Word{inverse, 0o1555555}, 0, 511},
		"block": {[]protocol.Word{
			protocol.LDM | 0o46, protocol.Data | 10<<9 | 10, protocol.Data | 20<<9 | 20,
		}, 15, 15},
		"double size": {[]protocol.Word{text, protocol.LDC | protocol.AxisY, 0o1773574}, 15, 5},
		"vertical":    {[]protocol.Word{text, protocol.LDC | 99, 0o1773174}, 97, 503},
		"reverse":     {[]protocol.Word{text, protocol.LDC | 80, 0o1773355, 0o1745555}, 72, 498},
	} {
		require.True(t, replay(t, "plato5", framed(c.words...)).Dot(c.x, c.y), name)
		require.False(t, replay(t, "plato4", framed(c.words...)).Dot(c.x, c.y), name)
	}
}

func TestInputs(t *testing.T) {
	for model, want := range map[string]string{
		"plato4": "touch column 3, row 6|external 7|echo 160|touch column 15, row 0|external 8",
		"plato5": "echo 163|touch column 15, row 0",
		"ascii":  "echo 14|touch column 15, row 0",
	} {
		b, terminal := newTerminal(model)
		heard, e := listen(terminal), newEncoder(model)
		terminal.Touch(100, 200)
		terminal.External(7)
		require.NoError(t, b.Settle(time.Hour))
		e.Command(protocol.LDE | protocol.AskType)
		e.Command(protocol.SSF | protocol.InterruptMask | protocol.EnableTouch)
		terminal.Replay(e.TakeBytes())
		require.NoError(t, b.Settle(time.Hour))
		terminal.Touch(511, 31)
		terminal.Touch(512, 0)
		terminal.External(8)
		require.NoError(t, b.Settle(time.Hour))
		require.Equal(t, want, strings.Join(*heard, "|"), model)
	}
}

func TestKeyset(t *testing.T) {
	b, terminal := newTerminal("plato4")
	heard := listen(terminal)
	terminal.Type("A×πé₂x^-12+世\b\n")
	require.NoError(t, b.Settle(time.Hour))
	const want = `["A" "×" ACCESS "p" "e" ACCESS "e" SUB "2" "x" SUPER "-" SUPER "1" SUPER "2" "+" ERASE NEXT]`
	require.Equal(t, want, fmt.Sprint(*heard))

	*heard = nil
	for _, key := range terminal.Keys() {
		terminal.Press(key)
	}
	require.NoError(t, b.Settle(time.Hour))
	require.Equal(t, strings.Replace(fmt.Sprint(terminal.Keys()), " ASSIGN ", ` "⇐" `, 1), fmt.Sprint(*heard))
}

func TestASCIITerminalStartsAsATeletype(t *testing.T) {
	terminal := replay(t, "ascii", []byte("login:\r\nok\x1b\x02\x1b\x32\x2e\x60\x22\x40PLATO"))
	require.Equal(t, []string{"login:", "ok", "", "        PLATO"}, terminal.Lines()[:4])
}

func FuzzDecoders(f *testing.F) {
	f.Add(framed(0o0100037, 0o0210100, 0o1772110, 0o0100026, 0o0421406, 0o1177777, 0o0100036, 0o1772701, 0o0640001))
	f.Add([]byte("\x1b\x02\x1b\x0c\x1b\x12\x1fHe\x1d\x23\x64\x2c\x50" +
		"\x1b\x57@@@\x1b\x50@@@\x1b\x4f\x1b\x4b\x1f\x1b\x44!"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, model := range models {
			b, terminal := newTerminal(model)
			terminal.Mirror(newEncoder("plato4"), func([]byte) {})
			terminal.Replay(data[:min(len(data), 600)])
			require.NoError(t, b.Settle(time.Hour))
			require.Len(t, terminal.Lines(), 32)
		}
	})
}
