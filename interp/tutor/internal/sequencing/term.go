package sequencing

import (
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// The TERM key, and the two lines at the foot of the screen that it talks on.

func termCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{
			"term":   compileTerm(false),
			"termop": compileTerm(true),
		},
		Begin: func(c *compiler.Compiler) { termsOf(c.Program).named = map[string]pointer{} },
	}
}

// terms are the words that a lesson offers at TERM.
type terms struct{ named map[string]pointer }

var termsOf = machine.KeepInProgram[terms]()

// compileTerm makes the unit reachable by a word. A blank tag takes every word
// that leads nowhere else.
func compileTerm(onPage bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		name := strings.ToLower(t.Trim().String())
		if c.Unit == nil {
			c.FailAt(c.Statement.Pos, "a -%s- must be in a unit", c.Statement.Command)
		}
		if other := termsOf(c.Program).named[name].unit; other != nil && other != c.Unit {
			c.Failf(t, "the term %q already leads to unit %s", source.Clip(name), other.Name)
		}
		termsOf(c.Program).named[name] = pointer{unit: c.Unit, onPage: onPage}
		return nil
	}
}

// askTerm is the TERM key. It reports whether the key was taken.
func (s *state) askTerm() bool {
	if s.Inhibited(machine.InhibitTerm) {
		return false
	}
	name, k := ReadLine(s.Machine, FootLower, "what term? ")
	WriteLine(s.Machine, FootLower, "")
	name = strings.ToLower(strings.TrimSpace(name))
	if k != keyset.Next || name == "" {
		return true
	}
	to, own := termsOf(s.Program).named[name]
	if special := s.Hooks.Terms[name]; special != nil && !own {
		special(s.Machine)
		return true
	}
	if !own {
		to = termsOf(s.Program).named[""]
	}
	if s.Watched() && to.unit != nil {
		s.BeginTurn("TERM " + name)
		s.Station.Explain.Step(to.unit.Pos, "The term %s leads to unit %s.", machine.Quote(name), to.unit.Name)
	}
	s.Site.Asked(keyset.Term, to.unit != nil)
	s.offer(to)
	return true
}
