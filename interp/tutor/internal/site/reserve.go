package site

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Reserving a common, or part of a dataset or nameset.

// A reservation is a station's hold on a common, or on records of a file.
type reservation struct {
	by          *sitting
	common      *common
	dataset     string
	name        ledger.Name // in a nameset; zero for every name
	first, last int         // record 0 stands for the name itself
}

func (r reservation) overlaps(o reservation) bool {
	return r.common == o.common && r.dataset == o.dataset && r.first <= o.last && o.first <= r.last &&
		(r.name == o.name || r.name == ledger.Name{} || o.name == ledger.Name{})
}

func (s *sitting) wholeName(name ledger.Name) reservation {
	return reservation{by: s, dataset: s.datasetInUse(), name: name, last: mostRecords}
}

// someRecords is of the dataset, or of the selected name.
func (s *sitting) someRecords(first, n int) reservation {
	return reservation{s, nil, s.datasetInUse(), s.visit.attached().selected, first, first + n - 1}
}

// compileHolding compiles "common", "file", "name" or "records,first,count". The
// function reports false if there is no such name or records.
func compileHolding(c *compiler.Compiler, t tag) func(*machine.Machine) (reservation, bool) {
	items := c.Args(t, 1, 3)
	switch what, span := items[0].String(), compiler.Each(items[1:], c.Expr); {
	case what == "common" && len(span) == 0:
		return func(m *machine.Machine) (reservation, bool) {
			s := sittingOf(m)
			if s.visit.common == nil {
				m.Failf("the lesson has no common")
			}
			return reservation{by: s, common: s.visit.common}, true
		}
	case (what == "dataset" || what == "nameset" || what == "file") && len(span) == 0:
		return func(m *machine.Machine) (reservation, bool) { return sittingOf(m).wholeName(ledger.Name{}), true }
	case what == "name" && len(span) == 0:
		return func(m *machine.Machine) (reservation, bool) {
			s := sittingOf(m)
			n, ok := s.attachedNameset()
			return s.wholeName(s.visit.attached().selected), ok && n.index >= 0
		}
	case (what == "records" || what == "record") && len(span) > 0:
		return func(m *machine.Machine) (reservation, bool) {
			r := sittingOf(m).someRecords(recordRange(m, span[0], span[1:]))
			return r, r.first <= recordsInReach(m)
		}
	}
	c.Failf(t, "-%s- takes common, dataset, nameset, name, or records and their first number and count",
		c.Statement.Command)
	return nil
}

// stillThere reports false if the name of a reservation has been deleted.
func (s *sitting) stillThere(r reservation) bool {
	if r.name == (ledger.Name{}) {
		return true
	}
	_, found := s.attachedFile().Find(r.name)
	return found
}

// renameReserved keeps what the station holds of a name when that changes.
func (s *sitting) renameReserved(from, to ledger.Name) {
	for i, r := range s.reserved {
		if r.by == s && r.dataset == s.visit.dataset && r.name == from {
			s.reserved[i].name = to
		}
	}
}

// holder returns another station that holds any of the same, or nil.
func (site *Site) holder(r reservation) *sitting {
	r.by.Owe(len(site.reserved))
	for _, other := range site.reserved {
		if other.by != r.by && other.overlaps(r) {
			return other.by
		}
	}
	return nil
}

func compileReserve(c *compiler.Compiler, t tag) op {
	what := compileHolding(c, t)
	return func(m *machine.Machine) {
		s := sittingOf(m)
		site := s.Site
		r, exists := what(m)
		if exists && site.holder(r) != nil {
			s.easeOff()
			exists = s.stillThere(r)
		}
		if !exists || r.common == nil && s.visit.attached().readOnly {
			m.Zreturn = 0
			return
		}
		if other := site.holder(r); other != nil {
			m.Zreturn = other.Station.Number
			return
		}
		m.Zreturn, s.visit.refusals = -1, 0
		if !slices.Contains(site.reserved, r) {
			site.reserved = append(site.reserved, r)
		}
	}
}

// easeOff lets a station that is looping on a -reserve- rest until something is
// released, so that it neither takes the processor nor meets the step limit.
func (s *sitting) easeOff() {
	const tries = 3
	v := s.visit
	v.refusals++
	if s.Host.Now().Sub(v.refused) > s.Host.Timing.Retry {
		v.refusals = 1
	}
	if v.refusals > tries {
		if !v.awaiting {
			v.awaiting = true
			s.waiting = append(s.waiting, s)
		}
		if k := s.KeyWithin(s.Host.Timing.Rest); k != keyset.TimeUp {
			s.Press(k)
		}
		s.RingAlarms()
	}
	v.refused = s.Host.Now()
}

func compileRelease(c *compiler.Compiler, t tag) op {
	what := compileHolding(c, t)
	return func(m *machine.Machine) {
		r, exists := what(m)
		m.Zreturn = machine.Truth((exists || r.name != ledger.Name{}) && sittingOf(m).releaseWithin(r))
	}
}

// releaseWithin gives up what lies within r, and no more. A name or a file that
// was reserved whole is given up only whole.
func (s *sitting) releaseWithin(r reservation) bool {
	var rest []reservation
	released := s.release(func(held reservation) bool {
		if !r.overlaps(held) || held.first == 0 && (r.first > 0 || held.name == ledger.Name{} && r.name != held.name) {
			return false
		}
		before, after := held, held
		before.last, after.first = r.first-1, r.last+1
		rest = append(rest, before, after)
		return true
	})
	s.reserved = append(s.reserved, slices.DeleteFunc(rest, func(r reservation) bool { return r.first > r.last })...)
	return released
}

func (s *sitting) releaseAll() { s.release(func(reservation) bool { return true }) }

// release gives up some of the station's reservations, and reports whether it had any.
func (s *sitting) release(which func(reservation) bool) bool {
	site, n := s.Site, len(s.reserved)
	s.Owe(n)
	site.reserved = slices.DeleteFunc(site.reserved, func(r reservation) bool { return r.by == s && which(r) })
	if len(site.reserved) == n {
		return false
	}
	for _, other := range site.waiting {
		if v := other.visit; v.awaiting && !v.over {
			v.awaiting = false
			other.Wake()
		}
	}
	site.waiting = site.waiting[:0]
	return true
}
