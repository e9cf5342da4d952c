package projection

import (
	"context"
	"fmt"
	"strings"
	"time"

	"periph.io/x/conn/v3/driver/driverreg"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"

	"github.com/carrel/carrel/bus/bridge"
)

// A Button is a switch or a sensor on a GPIO pin.
type Button struct {
	pin    gpio.PinIn
	active gpio.Level
}

// OpenButton reads PIN[,active=high]. By default a press joins the pin to ground.
func OpenButton(text string) (*Button, error) {
	spec, err := bridge.ParseSpec("gpio:" + strings.TrimPrefix(text, "gpio:"))
	if err != nil {
		return nil, err
	}
	if err := spec.Allow("active"); err != nil {
		return nil, err
	}
	active, err := spec.Choice("active", "low", "high")
	if err != nil {
		return nil, err
	}
	if _, err := driverreg.Init(); err != nil {
		return nil, fmt.Errorf("starting the GPIO drivers: %w", err)
	}
	b := &Button{active: active == "high"}
	pin := gpioreg.ByName(spec.Path)
	if pin == nil {
		return nil, fmt.Errorf("no such pin %q: want key, or a GPIO pin of this computer such as GPIO22", spec.Path)
	}
	b.pin = pin
	pull := gpio.PullUp
	if b.active {
		pull = gpio.PullDown
	}
	if err := pin.In(pull, gpio.NoEdge); err != nil {
		return nil, fmt.Errorf("pin %s: %w", spec.Path, err)
	}
	return b, nil
}

// The pin is polled, which every board can do. A change counts once it has been
// read so many times in a row, so neither a bounce nor a spike is a press.
const (
	buttonPoll  = 5 * time.Millisecond
	steadyReads = 4
)

// Watch calls pressed once for each press, until ctx ends. A button that is held
// from the start has not been pressed.
func (b *Button) Watch(ctx context.Context, pressed func()) {
	ticker := time.NewTicker(buttonPoll)
	defer ticker.Stop()
	level, differing := b.pin.Read(), 0
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		differing++
		if b.pin.Read() == level {
			differing = 0
		}
		if differing < steadyReads {
			continue
		}
		level, differing = !level, 0
		if level == b.active {
			pressed()
		}
	}
}
