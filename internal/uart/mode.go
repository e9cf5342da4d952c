package uart

import (
	"cmp"
	"reflect"

	"go.bug.st/serial"
)

var (
	parities = map[serial.Parity]Parity{
		serial.NoParity:    None,
		serial.OddParity:   Odd,
		serial.EvenParity:  Even,
		serial.MarkParity:  Mark,
		serial.SpaceParity: Space,
	}
	stopHalves = map[serial.StopBits]int{serial.OneStopBit: 2, serial.OnePointFiveStopBits: 3, serial.TwoStopBits: 4}
)

// FromMode reads a mode as go.bug.st/serial does, in which 0 means 9600 baud or 8 bits.
func FromMode(mode serial.Mode) (Format, error) {
	f := Format{Data: cmp.Or(mode.DataBits, 8), Parity: parities[mode.Parity], StopHalves: stopHalves[mode.StopBits]}
	f, err := f.WithBaud(float64(cmp.Or(mode.BaudRate, 9600)))
	switch {
	case err != nil:
		return f, PortError(serial.InvalidSpeed)
	case f.Data < 5 || f.Data > 8:
		return f, PortError(serial.InvalidDataBits)
	case f.Parity == 0:
		return f, PortError(serial.InvalidParity)
	case f.StopHalves == 0:
		return f, PortError(serial.InvalidStopBits)
	}
	return f, nil
}

// PortError returns the library's own error for a code. Drivers match it by its
// type and its Code, and the library has no way to make one, so this sets its
// unexported field. The tests of rigtest fail if a new version moves that.
func PortError(code serial.PortErrorCode) *serial.PortError {
	err := &serial.PortError{}
	field := reflect.ValueOf(err).Elem().FieldByName("code")
	reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(code))
	return err
}
