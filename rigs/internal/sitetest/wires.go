package sitetest

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/traffic"
)

// wire finds a wire whose traffic since the last action is to be checked.
func (d *Driver) wire(name string) (*bus.Wire, error) {
	if err := d.log.Keeps(d.logMark); err != nil {
		return nil, err
	}
	if d.device != nil {
		return d.device.Wire(name)
	}
	return d.bus.Wire(name)
}

// pattern is [traffic.Parse], with a warning of text that was probably meant as
// numbers. A negated check for such text would pass, and show nothing.
func (d *Driver) pattern(words []string, bits int) (traffic.Pattern, error) {
	if word, found := traffic.FindMisspeltNumber(words, bits); found {
		d.warnf("%q was taken as text: a value is a word of its own, such as 0x07", word)
	}
	return traffic.Parse(words, bits)
}

// Expect checks that bytes have crossed a wire in a row since the last action
// began. Unless within is negative, they must have ended no later than that after
// the action's last key or byte. The words are those of [traffic.Parse].
func (d *Driver) Expect(name string, words []string, within time.Duration) (Finding, error) {
	wire, err := d.wire(name)
	if err != nil {
		return Finding{}, err
	}
	pattern, err := d.pattern(words, wire.Bits())
	if err != nil {
		return Finding{}, err
	}
	if pattern.HasText() && wire.Bits() < asciiBits && wire.Decode == nil {
		return Finding{}, fmt.Errorf("%s carries no text: write its values, such as 0x1", name)
	}
	f := Finding{Want: fmt.Sprintf("%v on %s", pattern, name)}
	if within >= 0 {
		f.Want += fmt.Sprint(" within ", within)
	}
	search := traffic.Search{Log: d.log, Wire: wire.Name(), Pattern: pattern, Next: d.logMark}
	if left := d.lastInput + within - d.bus.Now(); d.real != nil && within >= 0 && left > 0 {
		// A real device that has fallen quiet may yet answer in time.
		if err := d.real.run(left, func() bool { return search.Find(d.bus.Now()) != nil }); err != nil {
			return Finding{}, err
		}
	}
	match := search.Find(d.bus.Now())
	if match == nil {
		f.Got = traffic.List(d.log.Crossed(wire.Name(), d.logMark, d.bus.Now()))
		return f, nil
	}
	after := match[len(match)-1].End - d.lastInput
	f.Holds, f.Got = within < 0 || after <= within, fmt.Sprint("them after ", after)
	return f, nil
}

// Gap checks the time from the start of each character on a wire to that of the
// next, since the last action began.
func (d *Driver) Gap(name string, least, most time.Duration) (Finding, error) {
	wire, err := d.wire(name)
	if err != nil {
		return Finding{}, err
	}
	holds, got, err := traffic.Gaps(d.log.Crossed(wire.Name(), d.logMark, d.bus.Now()), least, most)
	return Finding{holds, fmt.Sprintf("gaps of %v to %v on %s", least, most, name), got}, err
}

// GoldenText returns the traffic so far on some wires, as a golden trace to be kept.
func (d *Driver) GoldenText(names []string) (string, error) {
	if d.attached {
		return "", errors.New("a real device's times never repeat, so a golden trace is written from the model only")
	}
	return d.goldenText(names)
}

func (d *Driver) goldenText(names []string) (string, error) {
	var wires []traffic.Named
	for _, name := range names {
		wire, err := d.wire(name)
		if err != nil {
			return "", err
		}
		wires = append(wires, traffic.Named{Name: name, Wire: wire})
	}
	return d.log.Golden(wires, 0, d.bus.Now())
}

// IsGolden reports whether a file is a golden trace of any version, or is blank.
func IsGolden(text string) bool {
	text = strings.TrimSpace(text)
	return text == "" || strings.Contains(text, "carrel-golden")
}

// Golden checks that the traffic so far equals want, which is the named file.
func (d *Driver) Golden(file, want string, names []string) (Finding, error) {
	got, err := d.goldenText(names)
	if err != nil {
		return Finding{}, err
	}
	if d.attached {
		d.warnf("a real device is attached, so %s was compared without its times", file)
	}
	difference, err := traffic.Compare(want, got, !d.attached)
	switch {
	case err != nil:
		return Finding{}, fmt.Errorf("%s: %w", file, err)
	case difference == nil:
		return Finding{true, "the traffic of " + file, "just that"}, nil
	}
	return Finding{false, difference.Want + " of " + file, difference.Got}, nil
}

// SaveWaveform writes the traffic to a temporary file, and returns a line that names it.
func (d *Driver) SaveWaveform() string {
	if d.bus == nil || d.log.Len() == 0 {
		return ""
	}
	return d.log.SaveVCD("")
}
