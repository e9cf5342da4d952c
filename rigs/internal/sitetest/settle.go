package sitetest

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

const (
	patience     = time.Hour       // of virtual time, for a rig to settle
	realPatience = 2 * time.Minute // for a real device to come to rest; a Carousel's longest way takes 84 s
)

var errUnsettled = errors.New("the rig did not settle within an hour of virtual time")

// settle runs the rig to rest, timing it from the last key or, if no key has
// been struck since, from start.
func (d *Driver) settle(start time.Duration) (err error) {
	rested := time.Duration(0)
	switch {
	case d.real != nil:
		rested, err = d.real.settle()
	case d.attached:
		err = settleBesideDevices(d.bus)
		rested = d.bus.Now()
	default:
		err = settleAlone(d.bus)
		rested = d.bus.Now()
	}
	if err != nil {
		return err
	}
	d.lastInput = start
	if terminal := d.terminal(); terminal != nil {
		d.lastInput = max(start, terminal.LastKey())
	}
	d.took = rested - d.lastInput
	return d.bus.ReplayErr()
}

func settleAlone(b *bus.Bus) error {
	if err := b.Settle(patience); err != nil {
		return errUnsettled
	}
	if b.Settled() {
		return nil
	}
	return pace(b, bus.MaxSpeed, realPatience, b.Settled) // something outside, such as a host, has a hold on it
}

// settleBesideDevices keeps virtual time level with the wall clock for as long as
// a real device is at work. If the model beside it ran ahead, the device's time
// would be added to the model's.
func settleBesideDevices(b *bus.Bus) error {
	deadline := b.Now() + patience
	cannotRush := func() bool { return b.Held() || b.Settled() || b.Now() > deadline }
	for !b.Settled() {
		var err error
		if b.Held() {
			err = pace(b, 1, realPatience, func() bool { return !b.Held() })
		} else {
			err = pace(b, bus.MaxSpeed, realPatience, cannotRush)
		}
		if err != nil {
			return err
		}
		if b.Now() > deadline {
			return errUnsettled
		}
	}
	return nil
}

func (d *Driver) waitInRealTime(t time.Duration) error {
	over := false
	d.bus.After(t, func() { over = true })
	return pace(d.bus, 1, t+realPatience, func() bool { return over })
}

// pace runs the bus against the wall clock until done, for at most limit of that clock.
func pace(b *bus.Bus, speed float64, limit time.Duration, done func() bool) error {
	pacer, err := bus.NewPacer(b, speed)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	if pacer.Run(ctx, done) != nil {
		err = fmt.Errorf("an attached device did not come to rest within %v", limit)
	}
	return errors.Join(err, pacer.Close())
}
