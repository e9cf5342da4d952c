package remote

import (
	"bytes"
	"fmt"
	"sync"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/line"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/telnet"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// firstWords is how long a host has to show which protocol it speaks.
const firstWords = 2 * time.Second

// Prepare does what must come before a recording is started, and returns the
// settings that the recording must have. A PLATO terminal is built for one
// protocol, so its host is called now, and its first bytes tell which.
func (m *Machine) Prepare() (settings []string, err error) {
	if !m.isPlato() {
		return nil, nil
	}
	if m.params.Code == "auto" {
		chosen := param.Get(m.Params, "platoline", line.Params{}).Protocol // empty unless it was set
		m.params.Code = map[string]string{"": "auto", "classic": "own", "ascii": "ascii"}[chosen]
	}
	if m.params.Code == "auto" && m.host.Connect+m.host.Port == "" {
		m.params.Code = codeOf(m.host.Output)
	}
	m.first, err = m.callPlato(1)
	if m.params.Code == "auto" { // the port is not there yet
		m.params.Code = "ascii"
	}
	return []string{"host.code=" + m.params.Code}, err
}

func codeOf(output []byte) string {
	if protocol.IsClassic(output) && !telnet.Opens(output) {
		return "own"
	}
	return "ascii"
}

func (m *Machine) callPlato(number int) (*call, error) {
	p := param.Get(m.Params, "platoline", line.DefaultParams())
	frame := bus.Frame{Rate: p.ASCII, Data: 7, Parity: bus.EvenParity, Stop: 1} // its bytes pass whole
	if m.params.Code == "own" {
		frame = bridge.Plain(9600)
	}
	if m.host.Connect+m.host.Port == "" {
		return m.replayPlato(number, frame), nil
	}
	c := &call{m: m, release: func() {}}
	m.calls++
	options := m.linkOptions(frame)
	// Open wraps its first connection before it returns, on this goroutine. A port
	// that only comes later is wrapped on another, and must change nothing.
	var opening sync.Once
	options.Wrap = func(port bridge.Port) bridge.Port {
		opening.Do(func() {
			port = m.overhear(port)
			if m.params.Code == "ascii" && m.host.Connect != "" {
				port = platoTelnet(port)
			}
		})
		return port
	}
	c.open(fmt.Sprint("host ", number), options)
	err := c.dial()
	opening.Do(func() {})
	return c, err
}

// platoTelnet answers a host's negotiation, and leaves the keys as they are: to
// PLATO, NUL and LF are keys of their own.
func platoTelnet(port bridge.Port) bridge.Port {
	return telnet.Client(port, telnet.Terminal{TakesEcho: true, Raw: true})
}

// replayPlato returns a call for output that was saved, perhaps from a serial
// line, where a single FF is a character.
func (m *Machine) replayPlato(number int, frame bus.Frame) *call {
	if m.params.Code == "ascii" && telnet.Opens(m.host.Output) {
		return m.newCall(number, frame, platoTelnet)
	}
	c := m.newCall(number, frame, nil)
	if m.params.Code == "ascii" {
		c.unread = bytes.ReplaceAll(c.unread, []byte{0xff, 0xff}, []byte{0xff})
	}
	return c
}

// overhear settles the protocol, if it is not known, by the host's first bytes.
// A classic host speaks at once, so a silent one is not that.
func (m *Machine) overhear(port bridge.Port) bridge.Port {
	if m.params.Code != "auto" {
		return port
	}
	const enough = 12
	p := &overheard{Port: port}
	deadline := time.After(firstWords)
	for more := true; more; {
		more = p.readAhead(deadline) && len(p.first) < enough && !protocol.IsClassic(p.first) && !telnet.Opens(p.first)
	}
	m.params.Code = codeOf(p.first)
	if len(p.first) == 0 {
		m.Notice("the host has said nothing, so it is taken to speak the ASCII protocol; " +
			"--set host.code=own chooses the classic one")
	}
	return p
}

// An overheard is a port whose first bytes have been looked at, and are yet to be read.
type overheard struct {
	bridge.Port
	first   []byte
	err     error
	reading chan reading // a read that is still under way, or nil
}

type reading struct {
	data []byte
	err  error
}

// readAhead adds to first, and reports false if the port fails or the deadline comes.
func (p *overheard) readAhead(deadline <-chan time.Time) bool {
	if p.reading == nil {
		done := make(chan reading, 1)
		p.reading = done
		go func() {
			buf := make([]byte, 256)
			n, err := p.Port.Read(buf)
			done <- reading{buf[:n], err}
		}()
	}
	select {
	case r := <-p.reading:
		p.first = append(p.first, r.data...)
		p.err = r.err
		p.reading = nil
		return r.err == nil
	case <-deadline:
		return false
	}
}

func (p *overheard) Read(buf []byte) (int, error) {
	if len(p.first) == 0 && p.reading != nil {
		p.readAhead(nil)
	}
	if len(p.first) > 0 {
		n := copy(buf, p.first)
		p.first = p.first[n:]
		return n, nil
	}
	if p.err != nil {
		return 0, p.err
	}
	return p.Port.Read(buf)
}

// takeCall returns the call that Prepare made if it is still of use, or else a new one.
func (m *Machine) takeCall(number int) (*call, error) {
	c := m.first
	m.first = nil
	if c != nil && number == 1 && (!c.gone || c.link == nil) {
		return c, nil
	}
	if c != nil {
		c.hangUp()
	}
	return m.callPlato(number)
}

func (m *Machine) connectPlato(st *rigkit.Station) (*call, error) {
	c, err := m.takeCall(st.Number)
	if err != nil {
		return nil, err
	}
	config := plato.Configure(m.Terminal, m.Params)
	config.Line.Protocol = map[string]string{"own": "classic", "ascii": "ascii"}[m.params.Code]
	if m.host.Port != "" {
		config.Line.ASCII = c.frame.Rate
	}
	t := plato.New(m.Bus, fmt.Sprint("line", st.Number), config)
	st.Terminal, st.Down, st.Up = t, t.Line().Down, t.Line().Up
	c.off = t.Close
	if t.Line().ASCII {
		joinPlatoASCII(c, st)
	} else {
		joinPlatoClassic(c, st)
	}
	return c, nil
}

func joinPlatoClassic(c *call, st *rigkit.Station) {
	st.Up.OnReceive = func(value uint32, _ bus.Status) { c.send(protocol.Input(value).AppendTCP(nil)...) }
	var words protocol.TCPWords
	c.join(st, func(b byte) {
		if w, whole := words.Feed(b); whole {
			st.Down.Send(uint32(w))
		}
	}, nil)
}

// joinPlatoASCII sends parity only on a port.
func joinPlatoASCII(c *call, st *rigkit.Station) {
	st.Up.OnReceive = func(value uint32, _ bus.Status) {
		if c.m.host.Port != "" {
			value = uint32(bridge.Pack(c.frame, value))
		}
		c.send(byte(value))
	}
	c.join(st, func(b byte) { st.Down.Send(uint32(b)) }, nil)
}
