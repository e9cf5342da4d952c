package sanders720

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
)

const prompt = "\x11***\x12"

// A bench is a terminal whose projectors take no time.
type bench struct {
	*Terminal
	t      *testing.T
	down   *bus.Serial
	heard  []byte
	copied []byte
	slides [2]lamp
}

type lamp struct {
	slide int
	shown func(int)
}

func (l *lamp) Show(slide int) error {
	l.slide = slide
	l.shown(slide)
	return nil
}

func newBench(t *testing.T) *bench {
	clock, frame := bus.New(1, time.Time{}), DefaultParams().Frame()
	b := &bench{t: t, down: clock.NewSerial("down", frame)}
	up, copier := clock.NewSerial("up", frame), clock.NewSerial("copy", frame)
	up.OnReceive = func(v uint32, _ bus.Status) { b.heard = append(b.heard, byte(v)) }
	copier.OnReceive = func(v uint32, _ bus.Status) { b.copied = append(b.copied, byte(v)) }
	b.Terminal = New(clock, DefaultParams(), b.down, up)
	b.ConnectCopier(copier)
	for i := range b.slides {
		b.slides[i].shown = b.ConnectProjector(&b.slides[i])
	}
	return b
}

func (b *bench) settle() { require.NoError(b.t, b.bus.Settle(time.Hour)) }

func (b *bench) write(codes string) {
	for _, c := range []byte(codes) {
		b.down.Send(uint32(c))
	}
	b.settle()
}

func (b *bench) press(keys ...string) {
	for _, key := range keys {
		b.Press(key)
	}
	b.settle()
}

func (b *bench) wait(seconds time.Duration) { b.bus.RunUntil(b.bus.Now() + seconds*time.Second) }

func TestFormatCharacters(t *testing.T) {
	b := newBench(t)
	b.write("LOST\fONE TWO\r\tA\vB\x0eC\x0fD\r" + strings.Repeat("X", 64) + "\r" + strings.Repeat("Y", 65) + "\x01SIX")
	want := []string{"SIX TWO", "    A", "", "", "", "BCD", strings.Repeat("X", 64), strings.Repeat("Y", 64), "Y"}
	assert.Equal(t, want, b.Lines()[:9])
	assert.Equal(t, []bool{false, true, false}, []bool{b.Blinks(5, 0), b.Blinks(5, 1), b.Blinks(5, 2)})
	assert.Len(t, b.Lines(), 32)
}

func TestAScreenfulTakesItsTime(t *testing.T) {
	b := newBench(t)
	b.write(strings.Repeat("X", 960))
	assert.Equal(t, 4*time.Second, b.bus.Now())
	assert.Len(t, strings.Join(b.Lines(), ""), TextSize)
	_, pending := b.bus.Next()
	assert.False(t, pending, "an idle terminal schedules nothing")
}

func TestEditingIsLocal(t *testing.T) {
	b := newBench(t)
	b.Type("\b\bjunk")
	b.Press("CLEAR")
	b.Type("xcoté!\b")
	b.write(prompt) // the keys have waited for it
	b.press("HOME", "LEFT", "DELETE", "RIGHT", "INSERT")
	b.Type("hu")
	b.settle()
	assert.Equal(t, "***chute", b.Lines()[TextRows])
	line, column, shown := b.Cursor()
	assert.Equal(t, []any{TextRows, 6, true}, []any{line, column, shown})
	assert.Empty(t, b.heard)
	b.press("SEND")
	assert.Equal(t, "\x02chute\x03"+string(rune('c'^'h'^'u'^'t'^'e'^End)), string(b.heard))
}

func TestSlides(t *testing.T) {
	b := newBench(t)
	b.write(`A\S01/005/003/004///*(BOTH)B\S02/000/009////*\S01/100/007////*` + prompt)
	state := func() []any { return []any{b.slides[0].slide, b.slides[1].slide, b.Lines()[0]} }
	assert.Equal(t, []any{0, 0, "A    B"}, state())
	b.press("RUN")
	assert.Equal(t, []any{3, 9, "ABOTHB"}, state())
	b.wait(5)
	assert.Equal(t, []any{4, 9, "ABOTHB"}, state())
	b.wait(64)
	assert.Equal(t, []any{7, 9, "A    B"}, state())
	b.wait(1)
	assert.Equal(t, []any{0, 9, "A    B"}, state())
	b.press("RUN", "RUN")
	assert.Equal(t, []any{4, 9, "ABOTHB"}, state(), "RUN starts again, and then hurries on")

	b.write("\f" + `\S02//////*\S01/000/001////*(NEW)` + prompt)
	assert.Equal(t, []any{4, 9, ""}, state())
	b.wait(5)
	assert.Equal(t, []any{0, 9, ""}, state(), "a new screen waits for RUN")
	b.press("RUN")
	assert.Equal(t, []any{1, 0, "NEW"}, state())
}

func TestACommandIsNeverGlimpsed(t *testing.T) {
	b := newBench(t)
	for _, c := range `\S01/005/003/004///*(HIDDEN)` {
		b.write(string(c))
		require.Empty(t, b.Lines()[0])
	}
	b.write("\f" + `C:\S` + prompt)
	assert.Equal(t, `C:\S`, b.Lines()[0], "what proves to be no command is text")
}

func TestHardCopy(t *testing.T) {
	b := newBench(t)
	b.write("\tA\x0eB\x0f\vC\r" + `\S01/000/007////*(D)` + prompt)
	b.Type("hi")
	b.press("COPY")
	assert.Equal(t, "ABC\r\n"+`\S01/000/007////*(D)`+"\r\n***hi\r\n\r\n", string(b.copied))
}

func FuzzLine(f *testing.F) {
	f.Add("A\x01\v\\S01/001/002/004///*(B\r)\x11*\x12\x15", "keys\b\n")
	f.Fuzz(func(t *testing.T, codes, keys string) {
		b := newBench(t)
		b.Type(keys)
		b.write(codes)
		b.press("RUN", "COPY")
		b.wait(600)
		for _, line := range b.Lines() {
			require.Regexp(t, `^[ -~]{0,64}$`, line)
		}
	})
}
