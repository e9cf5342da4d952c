// Package sensor drives a serial thermometer. It knows nothing of Carrel.
package sensor

import (
	"context"
	"errors"
	"time"

	"go.bug.st/serial"
)

// Read asks for the temperature, and returns it in tenths of a degree.
func Read(ctx context.Context, port serial.Port) (int, error) {
	if err := port.SetReadTimeout(10 * time.Millisecond); err != nil {
		return 0, err
	}
	if _, err := port.Write([]byte("T")); err != nil {
		return 0, err
	}
	var reply [3]byte // high byte, low byte, and their sum
	for got := 0; got < len(reply); {
		n, err := port.Read(reply[got:])
		if err := errors.Join(err, ctx.Err()); err != nil {
			return 0, err
		}
		got += n
	}
	if reply[0]+reply[1] != reply[2] {
		return 0, errors.New("sensor: the reply is damaged")
	}
	return int(int16(reply[0])<<8 | int16(reply[1])), nil
}
