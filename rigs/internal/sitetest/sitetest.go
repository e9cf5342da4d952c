// Package sitetest acts and checks at a site in virtual time. Scenarios and the
// package rigtest are two spellings of its verbs.
package sitetest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
)

const (
	patience     = time.Hour        // of virtual time, for a rig to settle
	realPatience = 60 * time.Second // for a real device to come to rest
)

// A Driver runs one rig after another on the same data.
type Driver struct {
	data    string
	records map[string]interp.Records // by data directory

	site    *rigs.Site
	station *rigs.Station
	since   map[*rigs.Station]int64  // the length of its paper at the last action
	hints   map[*rigs.Station]string // the latest
	noEcho  bool
	took    time.Duration
	recent  [12]bus.Event
	events  int
}

// New returns a driver whose lessons write under the directory data.
func New(data string) *Driver { return &Driver{data: data, records: map[string]interp.Records{}} }

// Start shuts down any rig, boots a new one and settles. The arguments are
// those of "carrel run", and input files are found from dir.
func (d *Driver) Start(dir string, args ...string) error {
	if err := d.Close(); err != nil {
		return err
	}
	c := rigs.Config{Dir: dir}
	fs := pflag.NewFlagSet("start", pflag.ContinueOnError)
	fs.SetOutput(io.Discard)
	c.AddFlags(fs)
	if err := fs.Parse(args); err != nil {
		return err
	}
	if fs.NArg() != 1 {
		return errors.New("want one lesson, and any flags of \"carrel run\"")
	}
	c.Lesson = fs.Arg(0)
	if !filepath.IsAbs(c.Data) {
		c.Data = filepath.Join(d.data, c.Data)
	}
	if d.records[c.Data] == nil {
		d.records[c.Data] = store.MemoryRecords()
	}
	c.Records = d.records[c.Data]
	if _, err := os.Stat(filepath.Join(dir, c.Replay)); c.Replay != "" && err != nil {
		c.Replay, err = filepath.Abs(c.Replay) // where --record writes
		if err != nil {
			return err
		}
	}
	d.noEcho = c.NoEcho
	site, err := rigs.Open(c)
	if err != nil {
		return err
	}
	d.site, d.station = site, site.Station(1)
	d.events = 0
	d.since = map[*rigs.Station]int64{}
	d.hints = map[*rigs.Station]string{}
	d.keepHints(d.station)
	site.Bus().Tap(func(e bus.Event) {
		d.recent[d.events%len(d.recent)] = e
		d.events++
	})
	return d.settle(0)
}

func (d *Driver) keepHints(st *rigs.Station) {
	st.OnHint(func(advice string) { d.hints[st] = advice })
}

// Close shuts down the rig, if there is one.
func (d *Driver) Close() error {
	site := d.site
	d.site, d.station = nil, nil
	if site == nil {
		return nil
	}
	return site.Close()
}

// Site returns the running site, or nil.
func (d *Driver) Site() *rigs.Site { return d.site }

// Current returns the station that actions and checks are at, or nil.
func (d *Driver) Current() *rigs.Station { return d.station }

// settle runs the rig to rest, timing it from the last key or, if no key has
// been struck since, from start.
func (d *Driver) settle(start time.Duration) error {
	b := d.site.Bus()
	if err := b.Settle(patience); err != nil {
		return errors.New("the rig did not settle within an hour of virtual time")
	}
	if !b.Settled() {
		if err := awaitDevices(b); err != nil {
			return err
		}
	}
	d.took = b.Now() - max(start, d.station.Terminal().LastKey())
	return b.ReplayErr()
}

// awaitDevices waits, by the wall clock, for attached hardware.
func awaitDevices(b *bus.Bus) error {
	pacer, err := bus.NewPacer(b, bus.MaxSpeed)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), realPatience)
	defer cancel()
	if pacer.Run(ctx, b.Settled) != nil {
		err = fmt.Errorf("an attached device did not come to rest within %v", realPatience)
	}
	return errors.Join(err, pacer.Close())
}

// mark notes that what the machine prints from here on answers a new action.
func (d *Driver) mark() {
	if p, ok := d.station.Terminal().(devices.Printer); ok {
		d.since[d.station] = p.Paper().Len()
	}
}

func (d *Driver) act(action func() error) error {
	d.mark()
	start := d.site.Bus().Now()
	if err := action(); err != nil {
		return err
	}
	return d.settle(start)
}

// Say types text, sends it and settles.
func (d *Driver) Say(text string) error {
	return d.act(func() error { d.station.Say(text); return nil })
}

// Type types text and settles.
func (d *Driver) Type(text string) error {
	return d.act(func() error { d.station.Type(text); return nil })
}

// typedKeys name what every terminal has under some name of its own.
var typedKeys = map[string]string{"ENTER": "\n", "RUBOUT": "\b", "TAB": "\t"}

// Press strikes keys, settling after each.
func (d *Driver) Press(keys ...string) error {
	d.mark()
	for _, key := range keys {
		start := d.site.Bus().Now()
		name := strings.ToUpper(key)
		if text, ok := typedKeys[name]; ok && !slices.Contains(d.station.Terminal().Keys(), name) {
			d.station.Type(text)
		} else if err := d.station.Press(key); err != nil {
			return err
		}
		if err := d.settle(start); err != nil {
			return err
		}
	}
	return nil
}

// Touch touches the screen and settles.
func (d *Driver) Touch(x, y int) error {
	return d.act(func() error { return d.station.Touch(x, y) })
}

// Wait lets exactly that much time pass.
func (d *Driver) Wait(t time.Duration) error {
	if t < 0 || t > 366*24*time.Hour {
		return fmt.Errorf("cannot wait %v: want up to a year", t)
	}
	b := d.site.Bus()
	b.RunUntil(b.Now() + t)
	return nil
}

// Station moves to a station, signing on and settling if it is vacant.
func (d *Driver) Station(number int, student string) error {
	if st := d.site.Station(number); st != nil {
		if student == "" || student == st.Student() {
			d.station = st
			return nil
		}
		st.SignOff()
	}
	st, err := d.site.SignOn(number, student)
	if err != nil {
		return err
	}
	d.station = st
	d.keepHints(st)
	return d.settle(d.site.Bus().Now())
}
