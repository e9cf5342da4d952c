package rigkit

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
)

const lockAdvice = "The keyboard is locked: " +
	"a fault on the line lost the code that frees it, and the computer does not know. " +
	"Once the line is sound, press ATTN (Esc) and type again."

// A LockWatch tells a person why their keys do nothing, when a fault has left
// both ends of the line waiting for each other. It looks only after keys have
// met a locked keyboard, and never keeps the rig from settling.
type LockWatch struct {
	bus      *bus.Bus
	station  *Station
	locked   func() bool
	patience time.Duration
	again    *bus.Timer
	last     sight
	told     sight
}

// A sight is what one look at a station finds.
type sight struct {
	quiet   bool // both wires are
	lastKey time.Duration
	shown   uint64
}

// WatchLock watches a station that has its terminal and line. The patience must
// be longer than a sound line ever stays quiet while locked holds.
func (s *Setup) WatchLock(st *Station, patience time.Duration, locked func() bool) *LockWatch {
	w := &LockWatch{bus: s.Bus, station: st, locked: locked, patience: patience}
	w.again = s.Bus.NewTimer(func() { w.look(true) })
	w.again.SetBackground(true)
	return w
}

// Keyed is for [Station.OnKeys].
func (w *LockWatch) Keyed() {
	if !w.again.Pending() || !w.locked() || w.bus.Settled() {
		w.look(false)
	}
}

// Stop is for [Station.HangUp].
func (w *LockWatch) Stop() { w.again.Stop() }

func (w *LockWatch) look(waited bool) {
	w.again.Stop()
	if !w.locked() {
		return
	}
	switch now := w.see(); {
	case !now.quiet, !w.bus.Settled() && (!waited || now != w.last):
		w.last = now
		w.again.After(w.patience)
	case now != w.told && w.station.Hint != nil:
		w.told = now
		w.station.Hint(lockAdvice)
	}
}

func (w *LockWatch) see() sight {
	st := w.station
	s := sight{quiet: !st.Down.Busy() && !st.Up.Busy(), lastKey: st.Terminal.LastKey()}
	switch t := st.Terminal.(type) {
	case devices.Printer:
		s.shown = uint64(t.Paper().Len())
	case devices.Screen:
		s.shown = t.Changes()
	}
	return s
}
