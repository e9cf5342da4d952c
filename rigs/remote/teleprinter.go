package remote

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

const rubout = 0x7f

func (m *Machine) connectTeletype(st *rigkit.Station, model teletype.Model, p teletype.Params) (*call, error) {
	frame := model.Frame(p)
	m.addLine(st, frame)
	t := teletype.New(m.Bus, model, p, teletype.Wiring{
		Station: st.Number, Down: st.Down, Up: st.Up,
		FullDuplex: m.params.Echo == "host", Erase: rubout, NoKey: m.noKey(),
	})
	st.Terminal = t
	if m.ownCode() {
		return m.joinAsItIs(st, frame, p.Break)
	}
	h, err := m.callASCII(st, frame, model.Columns())
	if err != nil {
		return nil, err
	}
	h.onEcho = t.SetFullDuplex
	st.Up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			h.attention(p.Break)
		} else {
			h.key(byte(value) & 0x7f)
		}
	}
	notes := newMargin(st.Down, t.Paper())
	c := carriage{down: st.Down, returning: p.Return, home: true}
	c.send = func(char byte, echo bool) { notes.send(uint32(char), echo) }
	h.listen(st, c.print, nil)
	return h.call, nil
}

func (m *Machine) connectBaudot(st *rigkit.Station, p baudot.Params) (*call, error) {
	m.addLine(st, p.Frame())
	t := baudot.New(m.Bus, p, baudot.Wiring{
		Station: st.Number, Down: st.Down, Up: st.Up, FullDuplex: m.params.Echo == "host", NoKey: m.noKey(),
	})
	st.Terminal = t
	if m.ownCode() {
		return m.joinAsItIs(st, p.Frame(), p.Break)
	}
	h, err := m.callASCII(st, bridge.Plain(9600), baudot.Columns)
	if err != nil {
		return nil, err
	}
	h.onEcho = t.SetFullDuplex
	keys, printer := p.Shift(), p.Shift()
	st.Up.OnReceive = func(value uint32, status bus.Status) {
		if !h.echoing { // its own keys may have shifted the printer
			printer.Forget()
		}
		if status&bus.Break != 0 {
			h.attention(p.Break)
		} else if r := keys.Decode(baudot.Code(value)); r != 0 && r != '\n' { // the typist follows CR with LF
			h.key(byte(r))
		}
	}
	notes := newMargin(st.Down, t.Paper())
	c := carriage{down: st.Down, returning: p.Return, home: true}
	c.send = func(char byte, echo bool) {
		if char > ' ' && char < rubout && !printer.Figures.Has(rune(char)) {
			char = '?'
		}
		for _, code := range printer.Append(nil, rune(char)) {
			notes.send(uint32(code), echo)
		}
	}
	h.listen(st, c.print, nil)
	return h.call, nil
}

// A carriage stands for what a host on a network knows nothing of. It makes each
// line end whole, and gives it time.
type carriage struct {
	down      *bus.Serial
	returning time.Duration
	send      func(c byte, echo bool)
	home      bool
}

func (c *carriage) print(char byte, echo bool) {
	if (char == '\r' || char == '\n') && !c.home {
		frame, _ := c.down.Frame()
		c.send('\r', echo)
		c.down.Pause(bitTimes(frame, max(c.returning-frame.Duration(), 0)))
		c.home = true
	}
	if char != '\r' {
		c.send(char, echo)
	}
	c.home = c.home && char < ' ' && char != '\t'
}

func bitTimes(frame bus.Frame, d time.Duration) int { return int(bus.Clock{Rate: frame.Rate}.Next(d)) }

// joinAsItIs passes a teleprinter's codes unchanged, to a host that expects the real one.
func (m *Machine) joinAsItIs(st *rigkit.Station, frame bus.Frame, breakTime time.Duration) (*call, error) {
	c := m.newCall(st.Number, frame, nil)
	if err := c.dial(); err != nil {
		return nil, err
	}
	st.Up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			c.sendBreak(breakTime)
		} else {
			c.send(bridge.Pack(c.frame, value))
		}
	}
	c.join(st, func(code byte) { st.Down.Send(uint32(code)) }, nil)
	return c, nil
}
