// Package bridge joins a bus to the world outside: serial ports,
// pseudo-terminals, TCP connections, device servers and GPIO pins.
//
// A [Link] is the bus's end of a stream of bytes. Goroutines of its own do the
// reading, writing and reconnecting, and all that they learn enters the bus
// through one inlet, so a run with real hardware can be replayed without it.
package bridge

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
)

// A Port is an open stream of bytes. Close may be called at any time, and ends
// a Read or Write that is waiting.
type Port = io.ReadWriteCloser

// Options say how a link uses its port.
type Options struct {
	// Frame is the format of a serial port, where the check bit is one more
	// data bit: see [Pack]. The zero Frame is 9600 baud, 8N1.
	Frame bus.Frame
	// Paced holds output to the frame's rate by the wall clock, whatever the
	// bus's speed. Each Write goes out whole, and its time is then waited out.
	Paced bool
	// XONXOFF stops output within a character of an XOFF, until an XON.
	// Neither reaches the bus.
	XONXOFF bool
	// Relays opens a serial port with DTR and RTS off, for [Link.SetLines].
	Relays bool
	// Wait accepts a port that cannot be opened yet, and keeps trying.
	Wait bool
	// HalfClose keeps a connection up for output when the far end has finished
	// sending. [Link.OnEOF] is called, and should see that it is closed in the end.
	HalfClose bool
	// Wrap, if set, puts a protocol such as [TelnetClient] on each connection.
	Wrap func(Port) Port
	// Notice, if set, is told of each loss and recovery, on the bus's goroutine.
	Notice func(message string)
}

// A dialer makes one connection after another.
type dialer struct {
	dial    func(context.Context) (Port, error)
	passive bool         // dial waits for the far end to come
	close   func() error // frees what outlasts a connection; may be nil
}

// newDialer reads a path as described at [Link.Open].
func newDialer(path string, o Options) (dialer, error) {
	scheme, rest, _ := strings.Cut(path, ":")
	rest = strings.TrimPrefix(rest, "//")
	switch {
	case path == "":
		return dialer{}, errors.New("no port is named")
	case scheme == "tcp":
		return dialTCP(rest, o)
	case scheme == "listen":
		return listenTCP(rest, o)
	case scheme == "rfc2217":
		return dialRFC2217(rest, o)
	case scheme == "pty":
		return offerPty(rest)
	case scheme == "usb":
		return dialUSB(rest, o)
	}
	return dialSerial(path, o), nil
}

// IsSerial reports whether a path names a serial port that is already there,
// on this computer or on a device server that lets its rate be set.
func IsSerial(path string) bool {
	scheme, _, _ := strings.Cut(path, ":")
	return scheme != "tcp" && scheme != "listen" && scheme != "pty"
}

// sleep waits for d, and reports false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	if d > 0 {
		t := time.NewTimer(d)
		defer t.Stop()
		select {
		case <-ctx.Done():
		case <-t.C:
		}
	}
	return ctx.Err() == nil
}
