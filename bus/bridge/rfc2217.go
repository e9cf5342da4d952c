package bridge

import (
	"context"
	"fmt"
	"time"

	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/telnet"
)

// serverPatience is how long a device server has to confirm its settings.
const serverPatience = 5 * time.Second

// The numbers that RFC 2217 has for the library's.
var (
	parityNumbers = map[serial.Parity]int{
		serial.NoParity: telnet.NoParity, serial.OddParity: telnet.OddParity, serial.EvenParity: telnet.EvenParity,
		serial.MarkParity: telnet.MarkParity, serial.SpaceParity: telnet.SpaceParity,
	}
	stopNumbers = map[serial.StopBits]int{
		serial.OneStopBit: 1, serial.TwoStopBits: 2, serial.OnePointFiveStopBits: telnet.StopAndAHalf,
	}
)

func toNumbers(m serial.Mode) telnet.Mode {
	return telnet.Mode{
		Baud:   m.BaudRate,
		Data:   m.DataBits,
		Parity: parityNumbers[m.Parity],
		Stop:   stopNumbers[m.StopBits],
	}
}

func fromNumbers(m telnet.Mode) serial.Mode {
	return serial.Mode{
		BaudRate: m.Baud,
		DataBits: m.Data,
		Parity:   keyOf(parityNumbers, m.Parity),
		StopBits: keyOf(stopNumbers, m.Stop),
	}
}

func keyOf[K comparable](numbers map[K]int, number int) (none K) {
	for key, n := range numbers {
		if n == number {
			return key
		}
	}
	return none
}

// dialRFC2217 opens a port on a device server, as openSerial does one here.
func dialRFC2217(address string, o Options) (dialer, error) {
	address, err := hostPort(address)
	if err != nil {
		return dialer{}, err
	}
	mode, err := modeOf(o.Frame)
	if err != nil {
		return dialer{}, fmt.Errorf("%s: %w", address, err)
	}
	return dialer{dial: func(ctx context.Context) (Port, error) {
		conn, err := connect(ctx, address)
		if err != nil {
			return nil, err
		}
		defer context.AfterFunc(ctx, func() { _ = conn.Close() })() // which ends the wait for an answer
		port, err := telnet.OpenPort(conn, toNumbers(*mode), !o.Relays, serverPatience)
		if err != nil {
			_ = conn.Close() // err says more
			return nil, fmt.Errorf("%s %w", address, err)
		}
		return port, nil
	}}, nil
}

// RFC2217Server returns an [Options.Wrap] that offers a serial port to each
// caller of a listen: path. The port starts in the given frame, with DTR and RTS
// off. What the caller does to it reaches [Link.OnMode], [Link.OnLines] and
// [Link.OnBreak], and [Link.SetModem] and [Link.Break] reach the caller.
func RFC2217Server(f bus.Frame) func(Port) Port {
	mode, err := modeOf(f)
	if err != nil {
		mode = &serial.Mode{BaudRate: 9600, DataBits: 8}
	}
	return func(port Port) Port { return telnet.ServePort(port, toNumbers(*mode)) }
}

// SetModem sets the lines that the caller of an [RFC2217Server] reads, after the
// bytes already queued. Each connection starts with CTS, DSR and DCD on. Any other
// kind of port ignores it.
func (l *Link) SetModem(lines serial.ModemStatusBits) {
	var state byte
	for bit, on := range map[byte]bool{
		telnet.CTS: lines.CTS, telnet.DSR: lines.DSR, telnet.RI: lines.RI, telnet.DCD: lines.DCD,
	} {
		if on {
			state |= bit
		}
	}
	l.queueSignal(func(port Port) error {
		if server, ok := port.(*telnet.PortServer); ok {
			return server.SetModem(state)
		}
		return nil
	})
}
