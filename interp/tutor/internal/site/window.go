package site

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A window is some words of common or storage, and their place in central memory.
type window struct {
	kind          string
	at, first, of int // indexes from 0, and the number of words
}

// SwapIn brings the station's windows into central memory.
func (s *sitting) SwapIn() {
	s.swappedIn = true
	// A lesson that has the site to itself and names no vc variable leaves nothing there to clear.
	if len(s.stations) > 1 || len(s.lessons) > 1 || s.visit.lesson.prog.Reads["vc"] {
		clear(s.central)
	}
	s.loadWindows()
}

// SwapOut takes them back, and notes that the station may have something to save.
func (s *sitting) SwapOut() {
	s.swappedIn = false
	s.storeWindows()
	if a := s.visit.attachments; a != nil {
		a.steps += int64(s.Slice - s.Credit)
	}
	if !s.listed {
		s.listed = true
		s.active = append(s.active, s)
	}
	s.touch()
}

func (s *sitting) loadWindows() {
	v := s.visit
	for _, w := range v.windows {
		copy(s.central[w.at:], v.wordsOf(w.kind)[w.first:][:w.of])
	}
}

func (s *sitting) storeWindows() {
	v := s.visit
	for _, w := range v.windows {
		from, to := s.central[w.at:][:w.of], v.wordsOf(w.kind)[w.first:][:w.of]
		if w.kind == "storage" {
			copy(to, from)
		} else if !v.commonSpec().readOnly && !slices.Equal(from, to) {
			copy(to, from)
			v.common.touch()
		}
	}
}

// Block returns the words of "common", "storage", "routvars" or the common of
// the "router". Whoever changes them must then call blockChanged.
func (s *sitting) Block(kind string) []word.Word {
	s.storeWindows()
	s.Owe(len(s.visit.windows) * 100)
	switch {
	case kind == "routvars":
		return s.Mem.Banks[expr.Router]
	case kind != "router":
		return s.visit.wordsOf(kind)
	case s.routerCommon == nil:
		s.Failf("the router has no common")
	case s.visit.lesson == s.home || s.allowed == allowWriting:
		return s.routerCommon.words()
	case s.allowed == allowNothing:
		s.Failf("the router has not allowed its common to be read")
	}
	s.Owe(len(s.routerCommon.words()) / 8)
	return slices.Clone(s.routerCommon.words())
}

func (s *sitting) BlockChanged(kind string) {
	switch {
	case kind == "common" && s.visit.common != nil:
		s.visit.common.touch()
	case kind != "router":
	case s.visit.lesson != s.home && s.allowed != allowWriting:
		s.Failf("the router has not allowed its common to be written")
	default:
		s.routerCommon.touch()
	}
	s.loadWindows()
}

// compileLoad takes lines of "vc variable, first word, number of words".
func compileLoad(kind string) compiler.Command {
	type part struct {
		to        machine.Variable
		first, of machine.Number
	}
	return func(c *compiler.Compiler, t tag) op {
		var parts []part
		needsOf(c.Program).comload = needsOf(c.Program).comload || kind == "common"
		for items := c.Args(t, 0, 3*mostWindows); len(items) > 0; items = items[3:] {
			if len(items) < 3 {
				c.Failf(t, "-%s- takes a vc variable, the first word of %s, and the number of words",
					c.Statement.Command, kind)
			}
			parts = append(parts, part{c.WholeVariable(items[0]), c.Expr(items[1]), c.Expr(items[2])})
		}
		return func(m *machine.Machine) {
			s := sittingOf(m)
			v := s.visit
			windows := slices.DeleteFunc(slices.Clone(v.windows), func(w window) bool { return w.kind == kind })
			for _, p := range parts {
				windows = append(windows, s.newWindow(kind, p.to, p.first.Int(m), p.of.Int(m), windows))
			}
			s.storeWindows()
			for _, w := range v.windows {
				clear(s.central[w.at:][:w.of])
			}
			v.windows = windows
			s.loadWindows()
			m.Owe(200)
		}
	}
}

func (s *sitting) newWindow(kind string, to machine.Variable, first, n int, others []window) window {
	bank, at := to.Address(&s.Mem)
	if bank != expr.Common {
		s.Failf("%s is loaded into vc variables", kind)
	}
	to.Words(s.Machine, n)
	if size := len(s.visit.wordsOf(kind)); first < 1 || n > size-(first-1) {
		s.Failf("%d words from word %d do not lie within the %d of %s", n, first, size, kind)
	}
	for _, w := range others {
		if at < w.at+w.of && w.at < at+n {
			s.Failf("vc%d already holds a word of %s", max(at, w.at)+1, w.kind)
		}
		if w.kind == kind && first-1 < w.first+w.of && w.first < first-1+n {
			s.Failf("word %d of %s is loaded twice", max(first-1, w.first)+1, kind)
		}
	}
	return window{kind, at, first - 1, n}
}
