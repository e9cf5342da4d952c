package remote

import (
	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

func (m *Machine) connectSelectric(st *rigkit.Station, p ibm2741.Params) (*call, error) {
	m.addLine(st, p.Frame())
	st.Terminal = ibm2741.New(m.Bus, p, ibm2741.Wiring{
		Station: st.Number, Is1050: m.Terminal == "ibm1050", Down: st.Down, Up: st.Up, NoKey: m.noKey(),
	})
	if m.ownCode() {
		return m.joinOwnCode(st, p)
	}
	h, err := m.callASCII(st, bridge.Plain(9600), ibm2741.Columns)
	if err != nil {
		return nil, err
	}
	newConverter(h, st, p)
	return h.call, nil
}

// joinOwnCode passes each code with its check bit.
func (m *Machine) joinOwnCode(st *rigkit.Station, p ibm2741.Params) (*call, error) {
	c := m.newCall(st.Number, p.Frame(), nil)
	if err := c.dial(); err != nil {
		return nil, err
	}
	st.Up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			c.sendBreak(p.Break)
		} else {
			c.send(bridge.Pack(c.frame, value))
		}
	}
	c.join(st, func(b byte) {
		switch code, sound := bridge.Unpack(c.frame, b); {
		case sound:
			st.Down.Send(code)
		case b == 0:
			st.Down.Break(bitTimes(p.Frame(), p.Break))
		default: // it is to arrive damaged
			_ = st.Down.Inject(bus.Fault{Kind: bus.Flip}) // bit 0 is always there
			st.Down.Send(code ^ 1)
		}
	}, nil)
	return c, nil
}

// A converter stands between a 2741 and an ASCII host. It turns the line around,
// and drops the host's echo, since the keys have printed already.
type converter struct {
	line   ibm2741.Host
	host   *asciiHost
	unlock *bus.Timer
}

// asciiKeys are the characters of the type ball that ASCII spells otherwise.
var asciiKeys = map[rune]byte{'¢': '\\', '¬': '^', '\n': '\r'}

func newConverter(h *asciiHost, st *rigkit.Station, p ibm2741.Params) {
	c := &converter{host: h}
	c.unlock = h.m.Bus.NewTimer(c.line.Release)
	h.off = c.unlock.Stop
	c.line.Send = func(code ibm2741.Code) {
		c.unlock.Stop()
		st.Down.Send(uint32(code))
	}
	c.line.Break = func() { st.Down.Break(bitTimes(p.Frame(), p.Break)) }
	c.line.OnAttention = func() { h.attention(p.Break) }
	c.line.OnKey = func(r rune) {
		if key, ok := asciiKeys[r]; ok {
			r = rune(key)
		}
		h.key(byte(r))
	}
	st.Up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			h.attention(p.Break)
		} else {
			c.line.Receive(ibm2741.Code(value))
		}
		if !st.Down.Busy() {
			c.idle()
		}
	}
	h.listen(st, c.print, c.idle)
}

func (c *converter) print(char byte, echo bool) {
	if !echo && !c.line.Print(rune(char)) && ' ' < char && char < rubout {
		c.line.Print(' ') // the type ball lacks it
	}
}

// idle unlocks the keyboard, if the host stays silent.
func (c *converter) idle() {
	if c.line.HasLine() {
		c.unlock.After(c.host.m.params.Pause)
	}
}
