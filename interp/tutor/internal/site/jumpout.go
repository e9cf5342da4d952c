package site

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// carried is what -inhibit- keeps a -jumpout- from dropping.
type carried struct {
	storage []word.Word // the old lesson's own, so its last swap is seen
	file    *carriedFile
}

type carriedFile struct {
	name       string
	recordSize int
	access
}

func (s *sitting) carry() (kept carried) {
	v := s.visit
	if s.Inhibited(machine.InhibitDropstor) {
		kept.storage = v.storage
	}
	if s.Inhibited(machine.InhibitDropfile) {
		kept.file = &carriedFile{v.dataset, v.recordSize, v.attached().access}
	}
	return kept
}

// receive takes as much of the storage as this lesson has room for.
func (v *visit) receive(kept carried) {
	copy(v.storage, kept.storage)
	if kept.file != nil {
		v.dataset, v.recordSize, v.attach().access = kept.file.name, kept.file.recordSize, kept.file.access
	}
}

// jumpOut goes to another lesson. It does not return.
func (s *sitting) jumpOut(to destination) {
	to.carried = s.carry()
	s.next = to
	s.Leave(machine.EndedJumpout)
}

func (s *sitting) lessonNamed(name string) *lesson {
	if !source.IsName(name) {
		s.Failf("%q is not the name of a lesson", name)
	}
	name = source.LessonName(name)
	if s.lessons[name] == nil {
		s.Wait(func() error { return s.Station.Meter.Disk(name, 0) })
	}
	l, err := s.lesson(name)
	if err != nil {
		s.Failf("%v", err)
	}
	return l
}

// compileJumpout takes a lesson and perhaps a unit. In the conditional form,
// semicolons separate the items if any of them has a unit.
func compileJumpout(c *compiler.Compiler, t tag) op {
	items := t.Split(";")
	if commas := t.Split(","); len(items) == 1 && len(commas) > 1 {
		first := commas[0].String()
		namesLesson := source.IsName(first) || strings.IndexAny(first, "(<'") == 0
		if len(commas) > 2 || c.Defined(first) || !namesLesson {
			items = commas
		}
	}
	if len(items) == 0 {
		return func(m *machine.Machine) { m.Leave(machine.EndedLesson) }
	}
	which := compiler.Choose(c, items, compiler.With(c, compileDestination))
	return func(m *machine.Machine) { which(m)(m) }
}

func compileDestination(c *compiler.Compiler, t tag) op {
	parts := c.Args(t, 0, 2)
	if len(parts) == 0 {
		return func(*machine.Machine) {}
	}
	switch parts[0].String() {
	case "x":
		return func(*machine.Machine) {}
	case "q":
		return func(m *machine.Machine) { m.Leave(machine.EndedLesson) }
	case "return":
		return func(m *machine.Machine) {
			s := sittingOf(m)
			from := s.from.lesson
			if from == nil || from == s.home {
				m.Leave(machine.EndedLesson)
			}
			s.jumpOut(destination{lesson: s.lessonNamed(from.name)})
		}
	case "resume":
		needsOf(c.Program).router = true
		return func(m *machine.Machine) {
			s := sittingOf(m)
			if name := s.standing.Resume; name != "" {
				s.jumpOut(destination{lesson: s.lessonNamed(name), resume: true})
			}
		}
	}
	expectLesson(c, parts[0])
	name, unit := c.FileName(parts[0], "a lesson"), func(*machine.Machine) string { return "" }
	var arguments []machine.Number
	if len(parts) == 2 {
		if called, inside, ok := parts[1].Call(); ok && !called.Blank() {
			parts[1], arguments = called, c.Arguments(inside)
		}
		unit = c.Name(parts[1], "a unit")
	}
	listed := strings.HasPrefix(parts[0].String(), "<")
	return func(m *machine.Machine) {
		s := sittingOf(m)
		name := name(m)
		if name == "" && listed {
			m.Failf("that position of the leslist names no lesson")
		} else if name == "" { // as zfroml is for a student who came from none
			m.Leave(machine.EndedLesson)
		}
		to := destination{lesson: s.lessonNamed(name), unit: unit(m)}
		if known := to.lesson.prog.Units[to.unit] != nil; !known && to.unit == "resume" {
			to.resume = true
		} else if !known && to.unit != "" {
			m.Failf("lesson %s has no unit %s", to.lesson.name, to.unit)
		}
		if u := to.lesson.prog.Units[to.unit]; u != nil && len(arguments) > len(u.Parameters) {
			m.Failf("unit %s takes %d argument(s), not %d", u.Name, len(u.Parameters), len(arguments))
		}
		to.arguments = m.Evaluate(arguments, nil)
		s.jumpOut(to)
	}
}

// expectLesson warns of a lesson that is not beside this one.
func expectLesson(c *compiler.Compiler, t tag) {
	if !source.IsName(t.String()) || builtIn(c.Program.Lesson) {
		return
	}
	if name := source.LessonName(t.String()); !c.Neighbors()[name] {
		hint := c.Hint(name, maps.Keys(c.Neighbors()))
		c.Warnf(t, "there is no %s.tutor beside this lesson, so it must be a built-in one%s", source.Clip(name), hint)
	}
}

// compileFrom sets a variable to the place in a list of the lesson, and perhaps
// the unit, that the student came from.
func compileFrom(c *compiler.Compiler, t tag) op {
	items := t.Split(";")
	if n := len(items); n > 0 && items[n-1].Blank() {
		items = items[:n-1]
	}
	if len(items) < 2 {
		c.Failf(t, "-from- is written variable;lesson;lesson,unit")
	}
	result := c.Variable(items[0])
	places := compiler.Each(items[1:], func(item tag) []func(*machine.Machine) string {
		return compiler.Each(c.Args(item, 1, 2), func(part tag) func(*machine.Machine) string {
			return c.FileName(part, "a lesson or unit")
		})
	})
	return func(m *machine.Machine) {
		from := sittingOf(m).from
		result.SetInt(m, slices.IndexFunc(places, func(p []func(*machine.Machine) string) bool {
			sameLesson := from.lesson != nil && source.LessonName(p[0](m)) == from.lesson.name
			return sameLesson && (len(p) == 1 || p[1](m) == from.unit)
		}))
	}
}
