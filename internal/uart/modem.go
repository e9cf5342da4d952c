package uart

import "github.com/carrel/carrel/bus"

// Modem is the contacts that a port's modem lines lead to. A line is on while
// its contact is closed, and one that is nil is not wired.
type Modem struct {
	DTR, RTS          *bus.Contact // the port works these
	CTS, DSR, DCD, RI *bus.Contact // and reads these
}

// Inputs is the state of the lines that a port reads.
type Inputs struct{ CTS, DSR, DCD, RI bool }

// Connect wires the modem lines, in place of any earlier wiring.
func (p *Port) Connect(m Modem) {
	for _, cancel := range p.unwatch {
		cancel()
	}
	p.modem, p.unwatch = m, nil
	for _, c := range []*bus.Contact{m.CTS, m.DSR, m.DCD, m.RI} {
		if c != nil {
			p.unwatch = append(p.unwatch, c.Watch(p.modemChanged))
		}
	}
	p.SetOutputs(p.dtr, p.rts)
}

func (p *Port) modemChanged(bool) {
	if p.OnModem != nil {
		p.OnModem()
	}
}

// Outputs returns DTR and RTS as they were last set.
func (p *Port) Outputs() (dtr, rts bool) { return p.dtr, p.rts }

// SetOutputs sets DTR and RTS.
func (p *Port) SetOutputs(dtr, rts bool) {
	p.dtr, p.rts = dtr, rts
	if p.modem.DTR != nil {
		p.modem.DTR.Set(dtr && !p.unplugged)
	}
	if p.modem.RTS != nil {
		p.modem.RTS.Set(rts && !p.unplugged)
	}
}

// Inputs returns the lines from the device.
func (p *Port) Inputs() Inputs {
	on := func(c *bus.Contact) bool { return c != nil && c.Closed() && !p.unplugged }
	return Inputs{CTS: on(p.modem.CTS), DSR: on(p.modem.DSR), DCD: on(p.modem.DCD), RI: on(p.modem.RI)}
}
