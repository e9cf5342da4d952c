package sequencing

import (
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Play runs a lesson from its initial entry unit and then the given unit, or
// its first if that is nil. The screen and the variables are left as they are.
func Play(
	m *machine.Machine, p *machine.Program, start *machine.Unit, arguments []machine.Argument,
) (machine.Ending, error) {
	s := stateOf(m)
	if start == nil {
		start = p.First
	}
	m.Load(p)
	*s = state{Machine: m}
	next, why, err := m.Attempt(func() {
		m.Main = start
		m.Tell(m.Hooks.EnterLesson)
		s.beginUnit(start)
		m.GoTo(p.IEU, nil)
		m.RunOut()
		if start != p.IEU && m.NextNow == nil {
			m.Args = machine.Passed(arguments)
			s.runMain(arguments)
		}
		awaitNext(m)
	})
	for next != nil {
		t := next
		next, why, err = m.Attempt(func() { s.enterUnit(t) })
	}
	if err != nil {
		m.ShowError(err)
	}
	return why, err
}

// enterUnit plays a main unit. It does not return.
func (s *state) enterUnit(t *machine.Transfer) {
	if !t.Keep && !t.To.OnPage && !s.Inhibited(machine.InhibitErase) {
		s.Screen.Clear()
	}
	s.Owe(machine.TransferSteps)
	s.beginUnit(t.To)
	s.runMain(t.Arguments)
	awaitNext(s.Machine)
}

// beginUnit makes the initializations of a new main unit.
func (s *state) beginUnit(u *machine.Unit) {
	if s.base == u {
		s.base = nil
	}
	s.Main, s.State = u, machine.InRegular
	s.page, s.Page = page{}, machine.Page{}
	s.Stack = s.Stack[:0]
	s.Mem.Banks[expr.Local] = nil
	if s.Watched() {
		s.Station.Explain.Place(u.Pos, "unit "+u.Name)
	}
	s.Screen.NewUnit()
	s.CancelTime()
	s.Enable(false, false)
	s.Tell(s.Hooks.EnterUnit)
}

// runMain runs the main unit from its start, after the -imain- unit.
func (s *state) runMain(arguments []machine.Argument) {
	s.Stack, s.Mem.Banks[expr.Local] = s.Stack[:0], nil
	s.GoTo(s.Main, arguments)
	if s.imain != nil && s.imain != s.Main {
		s.Join(s.imain)
	}
	s.RunOut()
}

// awaitNext waits at the end of a main unit. It does not return.
func awaitNext(m *machine.Machine) {
	for {
		if k := m.WaitKey(); k == keyset.Next || k == keyset.TimeUp {
			Proceed(m)
		} else {
			FunctionKey(m, k)
		}
	}
}
