package main

import (
	"fmt"
	"time"

	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/uart"
)

// rfc2217Link joins an end to a client that sets its speed, format and modem lines.
func (e *emulation) rfc2217Link(end *uart.Port, address string, notice func(string)) *bridge.Link {
	frame := e.portFrame(end)
	link := bridge.New(e.bus, address, bridge.Options{Frame: frame, Wrap: bridge.RFC2217Server(frame), Notice: notice})
	join(end, link)

	// A connection starts with any check bit as data, as the server tells its client.
	initial := withCheckBitAsData(end)
	reportModem := func() {
		in := end.Inputs()
		link.SetModem(serial.ModemStatusBits{CTS: in.CTS, DSR: in.DSR, DCD: in.DCD, RI: in.RI})
	}
	end.OnModem = reportModem
	link.OnUp = func() {
		end.SetFormat(initial)
		reportModem()
	}
	link.OnDown = func(string) { end.SetOutputs(false, false) }
	link.OnLines = end.SetOutputs
	link.OnMode = func(mode serial.Mode) {
		format, err := uart.FromMode(mode)
		if err != nil {
			notice(fmt.Sprintf("%s: the client's mode was not taken: %v", address, err))
			return
		}
		end.SetFormat(format)
	}
	link.OnBreak = func() { end.Break(clientBreak) }
	end.OnReceive = func(c byte, status bus.Status) {
		if status&bus.Break != 0 {
			link.Break(clientBreak)
		} else {
			link.Write(c)
		}
	}
	return link
}

// clientBreak is the length given to a break, which the server reports without
// one. It is that of tcsendbreak on Linux.
const clientBreak = 250 * time.Millisecond
