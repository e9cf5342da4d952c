// Package monitor shows a PLATO terminal's plasma panel on a display of today:
// any periph [display.Drawer], of any size, in colour or not.
//
// The display is drawn on by a goroutine of its own, and only where the picture
// has changed. One that is slow skips pictures. It never holds the bus up, and
// never changes the course of a run.
package monitor

import (
	"errors"
	"fmt"
	"image"
	"sync"
	"time"

	"periph.io/x/conn/v3/display"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
)

// Options say what a monitor shows. The zero Options show the whole panel.
type Options struct {
	// Part is the part of the panel to show, counted from its top left corner
	// as an image is. If it is empty, that is the whole.
	Part image.Rectangle
	// Crop gives each dot one pixel, from the top left corner of Part on, and
	// leaves out what does not fit. Otherwise Part is scaled, keeping its shape.
	Crop bool
	// Notice, if set, is told when the display fails and when it works again.
	// It is called on the monitor's goroutine.
	Notice func(message string)
}

const (
	glance     = 20 * time.Millisecond // of virtual time, between looks at a busy panel
	retry      = time.Second           // by the wall clock, after the display has failed
	closeGrace = 5 * time.Second       // for the last picture

	lines     = plasma.Size / 16
	lineBytes = 16 * plasma.Size / 8
	allLines  = 1<<lines - 1
)

// dots is a copy of the panel: a bit to a dot, from the top left.
type dots [lines * lineBytes]byte

// A Monitor keeps a display the same as a terminal's panel.
type Monitor struct {
	panel  *plasma.Panel
	timer  *bus.Timer
	untap  func()
	seen   uint64 // the panel's count of changes
	closed bool

	mu      sync.Mutex
	dots    dots
	changed uint32 // lines of dots that the goroutine has yet to take

	wake chan struct{} // closed by Close
	done chan error
}

// New starts showing the terminal, which is on b, on the display. Like Close,
// it belongs to the bus's goroutine.
func New(b *bus.Bus, t *plato.Terminal, d display.Drawer, o Options) (*Monitor, error) {
	s, err := newScreen(d, o)
	if err != nil {
		return nil, err
	}
	m := &Monitor{panel: t.Panel(), wake: make(chan struct{}, 1), done: make(chan error, 1)}
	down, due := t.Line().Down, time.Duration(0)
	m.timer = b.NewTimer(func() {
		m.look(m.panel.ChangedSince(m.seen))
		if due >= b.Now() {
			m.timer.At(max(due+1, b.Now()+glance))
		}
	})
	m.timer.SetBackground(true)
	m.untap = down.Tap(func(e bus.Event) {
		due = e.End
		if !m.timer.Pending() {
			m.timer.At(due + 1)
		}
	})
	if down.Busy() { // with a word that the tap has missed
		m.timer.After(t.Line().Slot() + glance)
	}
	m.look(allLines)
	go m.run(s, o.Notice)
	return m, nil
}

// Refresh passes on the panel as it is now. A pacer sees to that within 20 ms;
// after [bus.Bus.Settle], which does not wait for a monitor, call this or Close.
func (m *Monitor) Refresh() {
	if !m.closed {
		m.look(m.panel.ChangedSince(m.seen))
	}
}

// look copies some lines of the panel for the goroutine.
func (m *Monitor) look(changed uint32) {
	m.seen = m.panel.Changes()
	if changed == 0 {
		return
	}
	m.mu.Lock()
	for line := range lines {
		if changed>>line&1 != 0 {
			m.panel.AppendDots(m.dots[line*lineBytes:][:0], line)
		}
	}
	m.changed |= changed
	m.mu.Unlock()
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

func (m *Monitor) run(s *screen, notice func(string)) {
	var failure error
	var again <-chan time.Time
	for open := true; open; {
		select {
		case _, open = <-m.wake:
			if open && again != nil {
				continue
			}
		case <-again:
		}
		m.mu.Lock()
		picture, changed := m.dots, m.changed
		m.changed = 0
		m.mu.Unlock()

		err := s.show(&picture, changed)
		switch {
		case notice == nil || (err == nil) == (failure == nil):
		case err != nil:
			notice(fmt.Sprintf("%s: %v; trying again", s.drawer, err))
		default:
			notice(fmt.Sprint(s.drawer, " works again"))
		}
		failure, again = err, nil
		if err != nil {
			again = time.After(retry)
		}
	}
	m.done <- failure
}

// Close draws the last picture and stops, leaving it on the display. It fails if
// that could not be drawn within five seconds.
func (m *Monitor) Close() error {
	if m.closed {
		return nil
	}
	m.Refresh()
	m.closed = true
	m.untap()
	m.timer.Stop()
	close(m.wake)
	select {
	case err := <-m.done:
		return err
	case <-time.After(closeGrace):
		return errors.New("the display does not answer")
	}
}
