// Package rigtest tests lessons, drivers and devices in exact virtual time.
//
// For a lesson, [Start] returns a [Rig], with a fixed seed and date, whose verbs
// are those of scenarios. Each action settles the rig, and a verb that fails stops
// the test and shows the paper or screen and the last events on the wires.
//
// For a driver of your own, [Live] returns a [Bench] that offers models as serial
// ports and pins. [Bench.Watch] checks what crosses its wires, and [Sweep] tries
// every single fault on them.
package rigtest

import (
	"os"
	"path/filepath"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/internal/sitetest"
)

// T is the part of [testing.TB] that this package uses.
type T interface {
	require.TestingT
	Helper()
	Cleanup(func())
}

// A Rig is a machine under test.
type Rig struct {
	Checks
	dir string // of the lessons that Write made
}

// New returns a rig with a data directory of its own, and nothing running.
func New(t T) *Rig {
	t.Helper()
	dir, err := os.MkdirTemp("", "carrel-rigtest-")
	require.NoError(t, err)
	r := &Rig{Checks{t, sitetest.New(filepath.Join(dir, "data")), true}, filepath.Join(dir, "files")}
	if l, ok := t.(logger); ok {
		r.driver.Warn = func(message string) { l.Logf("warning: %s", message) }
	}
	t.Cleanup(func() {
		closeErr := r.driver.Close()
		require.NoError(t, os.RemoveAll(dir))
		require.NoError(t, closeErr)
	})
	return r
}

// Start is New followed by [Rig.Start].
func Start(t T, lesson string, flags ...string) *Rig {
	t.Helper()
	return New(t).Start(lesson, flags...)
}

// Write makes a file for Start to find, as a scenario's archive does.
func (r *Rig) Write(name, content string) *Rig {
	r.t.Helper()
	path := filepath.Join(r.dir, name)
	require.NoError(r.t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(r.t, os.WriteFile(path, []byte(content), 0o600))
	return r
}

// Start shuts down whatever is running and boots a lesson on the same data.
// The lesson is a file made by Write, a path, or builtin:NAME, and the flags
// are those of "carrel run".
func (r *Rig) Start(lesson string, flags ...string) *Rig {
	r.t.Helper()
	dir := r.dir
	if _, err := os.Stat(filepath.Join(dir, lesson)); err != nil {
		dir = ""
	}
	r.must(r.driver.Start(dir, append([]string{lesson}, flags...)...))
	return r
}

// Say types text and makes the gesture that sends it.
func (r *Rig) Say(text string) { r.t.Helper(); r.must(r.running().Say(text)) }

// Type types text and nothing more.
func (r *Rig) Type(text string) { r.t.Helper(); r.must(r.running().Type(text)) }

// Press strikes named keys, settling after each.
func (r *Rig) Press(keys ...string) { r.t.Helper(); r.must(r.running().Press(keys...)) }

// Touch touches the screen at a dot.
func (r *Rig) Touch(x, y int) { r.t.Helper(); r.must(r.running().Touch(x, y)) }

// Wait lets that much virtual time pass.
func (r *Rig) Wait(d time.Duration) { r.t.Helper(); r.must(r.running().Wait(d)) }

// Station acts at that station from here on, signing the student on if it is
// new. The name may be empty.
func (r *Rig) Station(number int, student string) {
	r.t.Helper()
	r.must(r.running().Station(number, student))
}

// Fault injects a fault into a wire. The words are those of [bus.ParseFault].
func (r *Rig) Fault(wire string, words ...string) {
	r.t.Helper()
	r.must(r.running().Site().Fault(wire, words...))
}

// Screenshot saves a picture of the station as a PNG file.
func (r *Rig) Screenshot(path string) { r.t.Helper(); r.must(r.running().Current().Screenshot(path)) }

// Not returns the checks, negated.
func (r *Rig) Not() Checks { return Checks{r.t, r.driver, false} }

// Text returns the screen, or what the machine printed since the last action.
func (r *Rig) Text() string { r.t.Helper(); return r.running().Text() }

// Elapsed returns the time from the last key of the last action until the rig settled.
func (r *Rig) Elapsed() time.Duration { return r.driver.Elapsed() }

// Bus returns the running rig's bus, for taps and for stepping by hand.
func (r *Rig) Bus() *bus.Bus { r.t.Helper(); return r.running().Site().Bus() }

// Current returns the station that the verbs act at. Its own methods do not settle.
func (r *Rig) Current() *rigs.Station { r.t.Helper(); return r.running().Current() }
