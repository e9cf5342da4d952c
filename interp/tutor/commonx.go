package tutor

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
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
func compileCommonx(c *compiler, t tag) op {
	items := c.args(t, 0, 7)
	if len(items) == 0 {
		return (*station).dropCommon
	} else if len(items) < 3 {
		c.failf(t, "-commonx- takes a lesson, a block and a length")
	}
	var options commonSpec
	for _, item := range items[3:] {
		if !item.Blank() && !options.option(item) {
			c.failf(item, "only no load, ronly or checkpt may come here; Carrel's files have no code words")
		}
	}
	space, block := c.blockName(items[:2])
	length := c.expr(items[2])
	return func(s *station) {
		spec, space, block := options, lessonName(space(s)), lessonName(block(s))
		spec.block, spec.size = space+","+block, length.int(s)
		switch {
		case !isName(space) || !isName(block):
			s.zreturn = badCommonName
		case s.site.visit.common != nil:
			s.zreturn = alreadyCommon
		case spec.size < 1 || spec.size > mostCommon:
			s.zreturn = badCommonLength
		default:
			s.wait(func() error { return s.env.Meter.Disk(space, 0) })
			s.takeCommon(spec)
			s.zreturn = -1
		}
	}
}

// takeCommon leaves the common unloaded if storage is in its way.
func (s *station) takeCommon(spec commonSpec) {
	v := s.site.visit
	s.must(s.site.ledger.CheckCommons())
	s.storeWindows()
	spec.unloaded = spec.unloaded || slices.ContainsFunc(v.windows, func(w window) bool { return w.at < spec.size })
	s.must(s.site.join(&v.sharing, v.lesson, spec))
	v.attach().common = spec
	s.keepRouterCommon()
	s.loadWindows()
	s.owe(recordSteps + spec.size)
}

func (s *station) dropCommon() {
	v := s.site.visit
	if v.common == nil {
		return
	}
	s.storeWindows()
	s.release(func(r reservation) bool { return r.common == v.common })
	s.site.leave(v.common)
	v.common = nil
	v.windows = slices.DeleteFunc(v.windows, func(w window) bool {
		if w.kind == "common" {
			clear(s.site.central[w.at:][:w.of])
		}
		return w.kind == "common"
	})
}

// compileComret saves a permanent common now, and with it all else that is waiting.
func compileComret(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) {
		common := s.site.visit.common
		s.zreturn = 0
		if common == nil || common.permanent == nil {
			return
		}
		s.owe(10*recordSteps + len(common.words()))
		s.wait(func() error {
			s.site.saveAndReport()
			if s.site.failing {
				s.zreturn = 1
			} else {
				s.zreturn = -1
			}
			return s.env.Meter.Disk(common.name, len(common.words())*sixbit.PerWord)
		})
	}
}
