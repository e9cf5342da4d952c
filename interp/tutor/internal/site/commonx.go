package site

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// A permanent common that is chosen, and saved, as the lesson runs.

// What zreturn is after -commonx- has been refused.
const (
	badCommonName   = 0
	alreadyCommon   = 2
	badCommonLength = 4
)

// compileCommonx takes "lesson,block,length", and then a blank for the code word
// and the options of -common-. A blank tag gives the common up.
func compileCommonx(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 0, 7)
	if len(items) == 0 {
		return dropCommon
	} else if len(items) < 3 {
		c.Failf(t, "-commonx- takes a lesson, a block and a length")
	}
	var options commonSpec
	for _, item := range items[3:] {
		if !item.Blank() && !options.option(item) {
			c.Failf(item, "only no load, ronly or checkpt may come here; Carrel's files have no code words")
		}
	}
	space, block := blockName(c, items[:2])
	length := c.Expr(items[2])
	return func(m *machine.Machine) {
		s := sittingOf(m)
		spec, space, block := options, source.LessonName(space(m)), source.LessonName(block(m))
		spec.block, spec.size = space+","+block, length.Int(m)
		switch {
		case !source.IsName(space) || !source.IsName(block):
			m.Zreturn = badCommonName
		case s.visit.common != nil:
			m.Zreturn = alreadyCommon
		case spec.size < 1 || spec.size > mostCommon:
			m.Zreturn = badCommonLength
		default:
			m.Wait(func() error { return m.Station.Meter.Disk(space, 0) })
			s.takeCommon(spec)
			m.Zreturn = -1
		}
	}
}

// takeCommon leaves the common unloaded if storage is in its way.
func (s *sitting) takeCommon(spec commonSpec) {
	v := s.visit
	s.Must(s.ledger.CheckCommons())
	s.Must(s.storeAt(storedPlace{file: spec.block}, entryBytes+wordBytes*spec.size)) // as though it will be filled
	s.storeWindows()
	spec.unloaded = spec.unloaded || slices.ContainsFunc(v.windows, func(w window) bool { return w.at < spec.size })
	s.Must(s.join(&v.sharing, v.lesson, spec))
	v.attach().common = spec
	s.keepRouterCommon()
	s.loadWindows()
	s.Owe(recordSteps + spec.size)
}

func dropCommon(m *machine.Machine) {
	s := sittingOf(m)
	v := s.visit
	if v.common == nil {
		return
	}
	s.storeWindows()
	s.release(func(r reservation) bool { return r.common == v.common })
	s.leave(v.common)
	v.common = nil
	v.windows = slices.DeleteFunc(v.windows, func(w window) bool {
		if w.kind == "common" {
			clear(s.central[w.at:][:w.of])
		}
		return w.kind == "common"
	})
}

// compileComret saves a permanent common now, and with it all else that is waiting.
func compileComret(c *compiler.Compiler, t tag) op {
	c.Args(t, 0, 0)
	return func(m *machine.Machine) {
		s := sittingOf(m)
		common := s.visit.common
		m.Zreturn = 0
		if common == nil || common.permanent == nil {
			return
		}
		m.Owe(10*recordSteps + len(common.words()))
		m.Wait(func() error {
			s.saveAndReport()
			if s.failing {
				m.Zreturn = 1
			} else {
				m.Zreturn = -1
			}
			return m.Station.Meter.Disk(common.name, len(common.words())*sixbit.PerWord)
		})
	}
}
