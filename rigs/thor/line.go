package thor

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/philco"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

const (
	rubout = 0o177
	// longestInput bounds what a console that never ends its input can pile up.
	longestInput = 1 << 20
)

type terminal interface {
	devices.Terminal
	Proceed()
}

// A line is one console and THOR's service of it. That is done by sequence
// break, a character at a time, whoever is in core.
type line struct {
	m        *machine
	station  *rigkit.Station
	terminal terminal
	down     *bus.Serial
	wake     func() // the relay may have something to do
	broken   func() // BREAK has been pressed

	columns, rows int // rows is 0 on paper
	padding       int // bit times after a new line, for the carriage
	column        int

	inbox     rigkit.Inbox
	ending    ending
	listening bool
	stuck     *bus.Timer // frees a typist whose slash never arrived
	keyTime   time.Duration
}

// newLine installs a station's console.
func newLine(m *machine, st *rigkit.Station, wake, broken func()) *line {
	l := &line{m: m, station: st, wake: wake, broken: broken}
	wire := func(down, up bus.Frame) {
		name := fmt.Sprint("line", st.Number)
		st.Down, st.Up, l.keyTime = m.Bus.NewSerial(name+".down", down), m.Bus.NewSerial(name+".up", up), up.Duration()
	}
	st.Reserved = func() string {
		if m.params.Slash {
			return "/"
		}
		return ""
	}
	if m.Terminal == "philco" {
		p := param.Get(m.Params, m.Terminal, philco.DefaultParams())
		wire(p.Frames())
		l.columns, l.rows = p.Columns, p.Rows
		l.terminal = philco.New(m.Bus, p, philco.Wiring{Station: st.Number, Down: st.Down, Up: st.Up, Pause: l.pause})
		st.OnKeys = st.TypedInASCII
	} else {
		const model = teletype.Model33
		p := param.Get(m.Params, m.Terminal, model.DefaultParams())
		frame := model.Frame(p)
		wire(frame, frame)
		l.columns, l.padding = model.Columns(), int(bus.Clock{Rate: p.Baud}.Next(p.Return))-2*frame.Len()
		l.terminal = teletype.New(m.Bus, model, p, teletype.Wiring{
			Station: st.Number, Down: st.Down, Up: st.Up, Erase: rubout, Pause: l.pause,
			NoKey: func(r rune) { st.NoKey(r, "It lacks ` { | } ~; --rig bare has every character.") },
		})
	}
	st.Terminal, l.down = l.terminal, st.Down
	st.Up.OnReceive, st.Down.OnIdle = l.receive, wake
	l.stuck = m.Bus.NewTimer(func() {
		if l.listening && !l.inbox.Ready() {
			l.terminal.Proceed()
		}
	})
	return l
}

func (l *line) hangUp() {
	l.station.Up.OnReceive, l.station.Up.OnIdle = nil, nil
	l.down.Discard()
	l.stuck.Stop()
}

// pause has the typist wait, as a person would, for the reply to a slash, and
// on paper for the mark that shows a rubout.
func (l *line) pause(struck rune) bool {
	if struck == '\b' && l.rows == 0 {
		l.m.Bus.After(5*l.keyTime/2, l.terminal.Proceed)
		return true
	}
	if struck != '/' || l.ending.mode != untilSlash || l.station.Ended() {
		return false
	}
	l.stuck.After(2 * l.keyTime)
	return true
}

// listen notes that the relay waits for an input.
func (l *line) listen(e ending) {
	l.ending, l.listening = e, true
	l.inbox.Expect(e.input())
	if !l.inbox.Ready() {
		l.terminal.Proceed()
	}
}

// take returns the input, which must be ready.
func (l *line) take() string {
	l.listening = false
	input, _ := l.inbox.Take(l.ending.input())
	return input
}

// receive serves a key. A Teletype has printed it already; a display needs an echo.
func (l *line) receive(value uint32, status bus.Status) {
	l.m.pdp.Interrupt(int64(l.m.params.Character))
	c := byte(value & 0o177)
	switch {
	case status&bus.Break != 0:
		l.listening = false
		l.inbox.Clear()
		l.down.Discard()
		l.column = max(l.column, 1) // where the typing stopped is not known
		l.broken()
		return
	case c == rubout:
		l.erase()
		return
	case c == '\r':
		c = '\n'
		l.hint()
	case c == '\t':
		c = ' '
	case c == '`' || c > 'z':
		l.station.Advise("THOR read %c as %c. %s", c, fold(rune(c)), folding)
		fallthrough
	default:
		c = fold(rune(c))
	}
	ends := c == '\n' || rune(c) == l.ending.input().Meta
	if c == 0 || l.inbox.Len() >= longestInput && (!ends || l.inbox.Len() >= 2*longestInput) {
		return
	}
	l.inbox.AddRune(rune(c))
	switch {
	case l.rows > 0:
		l.put(c)
	case c == '\n':
		l.column = 0
	default:
		l.column++
	}
	if l.inbox.Ready() {
		l.stuck.Stop()
		l.m.link.Retry()
		l.wake()
	}
}

// erase takes back a character. Paper shows it by a backslash.
func (l *line) erase() {
	switch {
	case !l.inbox.Erase():
	case l.rows > 0:
		l.put('\b')
	default:
		l.print(`\`, true)
	}
}

func (l *line) hint() {
	if l.ending.mode == untilSlash && l.inbox.Len() > 0 && l.listening {
		l.station.Advise("Return only starts a new line here. Type a slash ( / ) to send what you have typed.")
	}
}

func (l *line) idle() bool { return !l.down.Busy() }

// print types text. From the system, \f only starts a new line if one is needed,
// and so leaves the lesson's text on a screen.
func (l *line) print(text string, system bool) {
	if p, ok := l.terminal.(devices.Printer); ok && l.idle() {
		p.Paper().SetSystem(system)
	}
	for _, c := range []byte(text) {
		if c != '\f' || l.rows > 0 && !system {
			l.put(c)
		} else if l.column > 0 {
			l.put('\n')
		}
	}
}

// put sends one character, keeping track of the carriage.
func (l *line) put(c byte) {
	switch c {
	case '\n':
		l.send('\r')
		l.send('\n')
		l.column = 0
		if l.padding > 0 {
			l.down.Pause(l.padding)
		}
	case '\f':
		l.send(c)
		l.column = 0
	case '\t':
		for range 10 - l.column%10 {
			l.put(' ')
		}
	case '\b':
		if l.rows > 0 { // a Model 33 cannot go back
			l.send(c)
			l.column = (l.column + l.columns - 1) % l.columns
		}
	default:
		if l.column >= l.columns {
			l.put('\n')
		}
		l.send(c)
		l.column++
	}
}

// send sends a code with its eighth bit marking, which a display's wire lacks.
func (l *line) send(c byte) {
	l.m.pdp.Interrupt(int64(l.m.params.Character))
	l.down.Send(uint32(c) | 0o200)
}
