package rigtest

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"syscall"

	"go.bug.st/serial"

	"github.com/carrel/carrel/internal/uart"
)

var (
	parities = map[serial.Parity]uart.Parity{
		serial.NoParity:    uart.None,
		serial.OddParity:   uart.Odd,
		serial.EvenParity:  uart.Even,
		serial.MarkParity:  uart.Mark,
		serial.SpaceParity: uart.Space,
	}
	stopHalves = map[serial.StopBits]int{serial.OneStopBit: 2, serial.OnePointFiveStopBits: 3, serial.TwoStopBits: 4}
)

// format reads a mode as the library does, in which 0 means 9600 baud or 8 bits.
func (s *socket) format(mode *serial.Mode) (uart.Format, error) {
	f := uart.Format{Data: cmp.Or(mode.DataBits, 8), Parity: parities[mode.Parity], StopHalves: stopHalves[mode.StopBits]}
	f, err := f.WithBaud(float64(cmp.Or(mode.BaudRate, 9600)))
	switch {
	case err != nil:
		return f, portError(serial.InvalidSpeed)
	case f.Data < 5 || f.Data > 8:
		return f, portError(serial.InvalidDataBits)
	case f.Parity == 0 || s.stepped && (f.Parity == uart.Mark || f.Parity == uart.Space):
		return f, portError(serial.InvalidParity)
	case f.StopHalves == 0 && !s.stepped:
		return f, portError(serial.InvalidStopBits)
	}
	return f, nil
}

// portError returns the library's own error for a code. Drivers match it by its
// type and its Code, and the library has no way to make one, so this sets its
// unexported field. TestPortContract fails if a new version moves that.
func portError(code serial.PortErrorCode) *serial.PortError {
	err := &serial.PortError{}
	field := reflect.ValueOf(err).Elem().FieldByName("code")
	reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(code))
	return err
}

// deadError returns the error for a call on a port that is no longer open. Apart
// from Read, the library gives a bare errno on Linux and a PortError on Windows.
// This error matches either.
func (p *Port) deadError() error {
	switch {
	case p.stepped:
		return os.ErrClosed
	case p.orphan && !p.closed:
		return fmt.Errorf("%w: %w", portError(serial.PortClosed), syscall.EIO)
	}
	return fmt.Errorf("%w: %w (%w)", portError(serial.PortClosed), syscall.EBADF, os.ErrClosed)
}

func isDeadError(err error) bool {
	_, is := errors.AsType[*serial.PortError](err)
	return is
}
