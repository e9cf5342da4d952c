package machine

import (
	"errors"

	"github.com/carrel/carrel/interp"
)

// Time slices: counting a lesson's work, and giving way to the other stations.

// Owe counts work done within a statement. It never waits.
func (m *Machine) Owe(steps int) { m.Credit -= steps }

// Charge counts work done within a statement, and may end the time slice.
func (m *Machine) Charge(steps int) {
	m.Owe(steps)
	if m.Credit < 0 && !m.Stepping {
		m.Wait(m.Station.Meter.Pay)
	}
}

// endSlice comes between two statements.
func (m *Machine) endSlice() {
	m.Wait(m.Station.Meter.Pay)
	m.RingAlarms()
	if m.Stepping {
		m.Tell(m.Hooks.Step)
	} else {
		m.NoticeStop()
	}
}

// Wait makes a call to a port during which other stations may run. It does
// not return if the student signs out, or if the lesson is over a limit.
func (m *Machine) Wait(call func() error) {
	m.Site.SwapOut()
	steps := m.Slice - m.Credit
	m.Slice = m.Host.Timing.Steps
	if m.Stepping {
		m.Slice = 0
	}
	m.Credit = m.Slice
	err := m.Station.Meter.Charge(steps, steps*m.Host.Timing.Instructions)
	if err == nil {
		err = call()
	}
	m.Site.SwapIn()
	if errors.Is(err, interp.ErrInterrupt) {
		m.Leave(EndedStop)
	} else if err != nil {
		m.Stop(err)
	}
}
