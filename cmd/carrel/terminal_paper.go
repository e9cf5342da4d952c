package main

import (
	"fmt"
	"time"
	"unicode"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
)

// noKey returns a function that tells of the first character that the keyboard lacks.
func (h *host) noKey() func(rune) {
	told := false
	return func(r rune) {
		if !told && unicode.IsGraphic(r) {
			told = true
			h.notice(fmt.Sprintf("the %s has no key for %c, so it was left out, as others that it lacks will be", h.terminal.Model(), r))
		}
	}
}

func teletypeModel(m teletype.Model) terminalModel {
	return terminalModel{
		name: m.Name(), sections: []param.Section{{Name: m.Name(), Defaults: m.DefaultParams()}},
		build: func(h *host, name string, chosen param.Set) (devices.Terminal, error) {
			return buildTeletype(h, m, param.Get(chosen, name, m.DefaultParams()))
		},
	}
}

// buildTeletype passes a port's bytes as they are. A host on a network knows
// nothing of carriages, so there each line end is made whole and waited for.
func buildTeletype(h *host, m teletype.Model, p teletype.Params) (devices.Terminal, error) {
	frame := m.Frame(p)
	h.down, h.up = h.bus.NewSerial("line1.down", frame), h.bus.NewSerial("line1.up", frame)
	t := teletype.New(h.bus, m, p, teletype.Wiring{Down: h.down, Up: h.up, FullDuplex: h.fullDuplex, Erase: 0o177, NoKey: h.noKey()})
	h.up.OnReceive = func(value uint32, status bus.Status) {
		switch c := byte(value) & 0o177; {
		case status&bus.Break != 0:
			h.sendBreak(p.Break)
		case h.port != "":
			h.send(bridge.Pack(h.frame(frame), value))
		case c == '\r':
			h.send('\r', '\n')
		default:
			h.send(c)
		}
	}
	returned := true
	put := func(c byte) {
		if h.port != "" {
			h.down.Send(uint32(c))
			return
		}
		c &= 0o177
		if c == '\r' || c == '\n' && !returned {
			h.down.Send('\r')
			h.down.Pause(int(bus.Clock{Rate: p.Baud}.Next(max(p.Return-frame.Duration(), 0))))
		}
		if c != '\r' {
			h.down.Send(uint32(c))
		}
		returned = c == '\r' || c == '\n' || returned && c < ' '
	}
	return t, h.open(bridge.Options{Frame: frame, Wrap: bridge.TelnetClient}, put, nil)
}

func selectricModel(name string) terminalModel {
	return terminalModel{name: name, sections: []param.Section{{Name: name, Defaults: ibm2741.DefaultParams()}}, build: buildSelectric}
}

func buildSelectric(h *host, model string, chosen param.Set) (devices.Terminal, error) {
	p := param.Get(chosen, model, ibm2741.DefaultParams())
	h.down, h.up = h.bus.NewSerial("line1.down", p.Frame()), h.bus.NewSerial("line1.up", p.Frame())
	t := ibm2741.New(h.bus, p, ibm2741.Wiring{Is1050: model == "ibm1050", Down: h.down, Up: h.up, NoKey: h.noKey()})
	lineBreak := func() { h.down.Break(int(bus.Clock{Rate: p.Baud}.Next(p.Break))) }
	switch {
	case h.fullDuplex:
		return nil, usagef("the %s has no --full-duplex: its keys work its type ball", model)
	case h.code == "own" || h.code == "" && h.port != "":
		return t, joinOwnCode(h, p, lineBreak)
	case h.code == "ascii" || h.code == "":
		return t, joinASCII(h, p, lineBreak)
	}
	return nil, usagef("--code %s: want ascii or own", h.code)
}

// joinOwnCode passes each code with its check bit, and a break as a zero byte.
func joinOwnCode(h *host, p ibm2741.Params, lineBreak func()) error {
	h.up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			h.sendBreak(p.Break)
		} else {
			h.send(bridge.Pack(h.frame(p.Frame()), value))
		}
	}
	return h.open(bridge.Options{Frame: p.Frame()}, func(c byte) {
		code, sound := bridge.Unpack(h.frame(p.Frame()), c)
		switch {
		case sound:
			h.down.Send(code)
		case c == 0:
			lineBreak()
		default: // it is to arrive damaged
			_ = h.down.Inject(bus.Fault{Kind: bus.Flip}) // bit 0 is always there
			h.down.Send(code ^ 1)
		}
	}, nil)
}

// joinASCII puts a converter between the terminal and the host. It unlocks the
// keyboard when the host has paused.
func joinASCII(h *host, p ibm2741.Params, lineBreak func()) error {
	const pause = 300 * time.Millisecond
	var converter ibm2741.Host
	release := h.bus.NewTimer(converter.Release)
	converter.Send = func(c ibm2741.Code) {
		release.Stop()
		h.down.Send(uint32(c))
	}
	converter.Break, converter.OnAttention = lineBreak, func() { h.sendBreak(p.Break) }
	converter.OnKey = func(r rune) {
		switch ascii, odd := map[rune]byte{'¢': '\\', '¬': '^'}[r]; {
		case odd:
			h.send(ascii)
		case r == '\n' && h.port == "":
			h.send('\r', '\n')
		case r == '\n':
			h.send('\r')
		default:
			h.send(byte(r))
		}
	}
	idle := func() {
		if converter.HasLine() {
			release.After(pause)
		}
	}
	h.up.OnReceive = func(value uint32, status bus.Status) {
		if status&bus.Break != 0 {
			h.unread = nil
			h.sendBreak(p.Break)
		} else {
			converter.Receive(ibm2741.Code(value))
		}
		if !h.down.Busy() {
			idle()
		}
	}
	return h.open(bridge.Options{Frame: bridge.Plain(9600), Wrap: bridge.TelnetClient}, func(c byte) {
		c &= 0o177
		if !converter.Print(rune(c)) && ' ' < c && c < 0o177 {
			converter.Print(' ') // the type ball lacks it
		}
	}, idle)
}
