package sequencing

import (
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Why a key led where it did.

// explainNext tells where NEXT is about to lead. It follows the cases of [Proceed].
func (s *state) explainNext() {
	s.BeginTurn(s.Key.String())
	explain, main := s.Station.Explain, s.Main
	switch next := s.pointers[PointerOf(keyset.Next)]; {
	case s.endLesson:
		explain.Step(main.Pos, "Unit %s has said that it ends the lesson.", main.Name)
	case s.base != nil && (s.endHelp || next.unit == nil && main.Following == nil):
		explain.Step(main.Pos, "The help is over, so the lesson goes back to unit %s.", s.base.Name)
	case next.unit != nil:
		s.Explain(interp.KindStep, next.at, "The lesson has named unit %s to come next.", next.unit.Name)
	case main.Following != nil:
		explain.Step(main.Following.Pos, "No -next- names a unit, so the lesson goes on to the one that follows, %s.",
			main.Following.Name)
	default:
		explain.Step(main.Pos, "Unit %s is the last, so the lesson ends.", main.Name)
	}
}

// explainKey tells where a function key is about to lead, if it leads anywhere.
func (s *state) explainKey(k keyset.Key, to pointer) {
	switch {
	case to.unit != nil:
		s.BeginTurn(k.String())
		s.Explain(interp.KindStep, to.at, "The lesson has pointed the %s key at unit %s.", k, to.unit.Name)
	case s.base != nil && (k == keyset.Back || k == keyset.Back1):
		s.BeginTurn(k.String())
		s.Station.Explain.Step(s.Main.Pos, "%s leaves the help, and goes back to unit %s.", k, s.base.Name)
	}
}

// explainPause tells of the key that has ended a -pause-.
func explainPause(m *machine.Machine, k keyset.Key) {
	if m.Watched() {
		m.BeginTurn(k.String())
		m.ExplainStep("The lesson was pausing here, and %s lets it go on.", machine.Quote(k.String()))
	}
}

// explainTargets explains a conditional -do-, -join- or -goto-, which another statement follows.
func explainTargets(command, condition string, all []*machine.Target, following int) func(next int) string {
	return func(next int) string {
		value := "The value of " + machine.Quote(condition)
		for _, to := range all {
			if to != nil && to.Unit != nil && to.Unit.Start == next {
				return value + " sends -" + command + "- to unit " + to.Unit.Name + "."
			}
		}
		if next == following {
			return value + " leaves -" + command + "- nothing to do."
		}
		return value + " has -" + command + "- quit."
	}
}
