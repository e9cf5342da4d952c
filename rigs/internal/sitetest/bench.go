package sitetest

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/pflag"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/rigs"
)

// Bench shuts down any rig, and puts one model in its place, with no lesson. The
// arguments are the model's name and the flags --set, --trace, --attach and --config.
func (d *Driver) Bench(dir string, args ...string) error {
	if err := d.Close(); err != nil {
		return err
	}
	c := rigs.Config{Dir: dir}
	fs := pflag.NewFlagSet("bench", pflag.ContinueOnError)
	fs.SetOutput(io.Discard)
	fs.StringArrayVar(&c.Set, "set", nil, "")
	fs.StringArrayVar(&c.Attach, "attach", nil, "")
	fs.StringVar(&c.Trace, "trace", "", "")
	c.AddConfigFlag(fs)
	if err := d.parse(fs, &c, args); err != nil {
		return err
	}
	if fs.NArg() != 1 {
		return errors.New("want one model, and any of the flags --set, --trace, --attach and --config")
	}
	model, err := models.Find(fs.Arg(0))
	if err != nil {
		return err
	}
	own, others := rigs.SplitSettings(c.Set, model.Sections)
	if len(others) > 0 && !fs.Changed("config") { // a config file serves a whole installation
		return fmt.Errorf("--set %s is for another device than %s", others[0], model.Title)
	}
	params, err := param.Parse(model.Sections, own)
	if err != nil {
		return err
	}
	if err := d.build(model, models.Setup{Params: params}, c); err != nil {
		return errors.Join(err, d.Close())
	}
	return d.settle(0)
}

func (d *Driver) build(model models.Model, setup models.Setup, c rigs.Config) error {
	b := bus.New(1, time.Time{})
	d.forget()
	d.bus = b
	b.Tap(d.log.Add)
	d.closers = append(d.closers, func() error {
		b.Close()
		return nil
	})
	if c.Trace != "" {
		w, err := trace.Create(b, c.Trace)
		if err != nil {
			return err
		}
		d.closers = append(d.closers, w.Close)
	}
	spec, found, err := attachmentFor(model, c.Attach)
	switch {
	case err != nil:
		return err
	case found:
		return d.attach(model, setup, spec)
	case len(c.Attach) > 0:
		d.warnf("nothing is attached in the place of %s, so the model was used", model.Title)
	}
	d.device = model.Build(b, setup)
	return nil
}

// OnBench reports whether a model is running, and not a lesson.
func (d *Driver) OnBench() bool { return d.device != nil }

// NeedTerminal says why there is no keyboard, paper or screen, if there is none.
func (d *Driver) NeedTerminal() error {
	switch {
	case d.terminal() != nil:
		return nil
	case d.real != nil:
		return errors.New("a real device can be neither seen nor touched: check its wires, with expect")
	}
	return fmt.Errorf("%s has no keyboard, paper or screen", d.device.Title)
}

const asciiBits = 7

// Send puts bytes on the model's wire down, and settles. The words are those of [traffic.Parse].
func (d *Driver) Send(words ...string) error {
	bits := 64 // a model with no such wire says so below
	down, err := d.device.Wire("down")
	switch {
	case d.device.Near != nil:
		bits = d.device.Near.Bits
	case err == nil:
		bits = down.Bits()
	}
	pattern, err := d.pattern(words, bits)
	if err != nil {
		return err
	}
	if pattern.HasText() && bits < asciiBits {
		// Some of ASCII would fit, and print as other characters.
		return fmt.Errorf("text is sent as ASCII, but %s has a code of %d bits: write its values, such as 0x13",
			d.device.Title, bits)
	}
	d.mark()
	start := d.bus.Now()
	if err := d.device.Send(pattern.Values()); err != nil {
		return err
	}
	// A link puts more than the bytes on its wire, and may send them again.
	lastByte, left := start, len(pattern)
	note := func(e bus.Event) {
		if left > 0 || d.device.Far != nil {
			lastByte = e.End
			left--
		}
	}
	for _, e := range d.log.Last(d.log.Len() - d.logMark) {
		if e.Wire == down {
			note(e)
		}
	}
	defer down.Tap(note)()
	if err := d.settle(start); err != nil {
		return err
	}
	d.took -= lastByte - d.lastInput
	d.lastInput = lastByte
	return nil
}

// Fault injects a fault into a wire. The words are those of [bus.ParseFault].
func (d *Driver) Fault(wire string, words ...string) error {
	if d.site != nil {
		return d.site.Fault(wire, words...)
	}
	w, err := d.device.Wire(wire)
	if err != nil {
		return err
	}
	fault, err := bus.ParseFault(words...)
	if err != nil {
		return err
	}
	return w.Inject(fault)
}
