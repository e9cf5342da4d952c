package tutor

import (
	"slices"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
)

// Reserving a common, or part of a dataset or nameset.

// A reservation is a station's hold on a common, or on records of a file.
type reservation struct {
	by          *station
	common      *common
	dataset     string
	name        ledger.Name // in a nameset; zero for every name
	first, last int         // record 0 stands for the name itself
}

func (r reservation) overlaps(o reservation) bool {
	return r.common == o.common && r.dataset == o.dataset && r.first <= o.last && o.first <= r.last &&
		(r.name == o.name || r.name == ledger.Name{} || o.name == ledger.Name{})
}

func (s *station) wholeName(name ledger.Name) reservation {
	return reservation{by: s, dataset: s.datasetInUse(), name: name, last: mostRecords}
}

// someRecords is of the dataset, or of the selected name.
func (s *station) someRecords(first, n int) reservation {
	return reservation{s, nil, s.datasetInUse(), s.site.visit.attached().selected, first, first + n - 1}
}

// holding compiles "common", "file", "name" or "records,first,count". The
// function reports false if there is no such name or records.
func (c *compiler) holding(t tag) func(*station) (reservation, bool) {
	items := c.args(t, 1, 3)
	switch what, span := items[0].String(), each(items[1:], c.expr); {
	case what == "common" && len(span) == 0:
		return func(s *station) (reservation, bool) {
			if s.site.visit.common == nil {
				s.failf("the lesson has no common")
			}
			return reservation{by: s, common: s.site.visit.common}, true
		}
	case (what == "dataset" || what == "nameset" || what == "file") && len(span) == 0:
		return func(s *station) (reservation, bool) { return s.wholeName(ledger.Name{}), true }
	case what == "name" && len(span) == 0:
		return func(s *station) (reservation, bool) {
			n, ok := s.nameset()
			return s.wholeName(s.site.visit.attached().selected), ok && n.index >= 0
		}
	case (what == "records" || what == "record") && len(span) > 0:
		return func(s *station) (reservation, bool) {
			r := s.someRecords(s.recordRange(span[0], span[1:]))
			return r, r.first <= s.recordsInReach()
		}
	}
	c.failf(t, "-%s- takes common, dataset, nameset, name, or records and their first number and count", c.stmt.Command)
	return nil
}

// stillThere reports false if the name of a reservation has been deleted.
func (s *station) stillThere(r reservation) bool {
	if r.name == (ledger.Name{}) {
		return true
	}
	_, found := s.attachedFile().Find(r.name)
	return found
}

// renameReserved keeps what the station holds of a name when that changes.
func (s *station) renameReserved(from, to ledger.Name) {
	for i, r := range s.site.reserved {
		if r.by == s && r.dataset == s.site.visit.dataset && r.name == from {
			s.site.reserved[i].name = to
		}
	}
}

// holder returns another station that holds any of the same, or nil.
func (site *Site) holder(r reservation) *station {
	r.by.owe(len(site.reserved))
	for _, other := range site.reserved {
		if other.by != r.by && other.overlaps(r) {
			return other.by
		}
	}
	return nil
}

func compileReserve(c *compiler, t tag) op {
	what := c.holding(t)
	return func(s *station) {
		site := s.site.Site
		r, exists := what(s)
		if exists && site.holder(r) != nil {
			s.easeOff()
			exists = s.stillThere(r)
		}
		if !exists || r.common == nil && s.site.visit.attached().readOnly {
			s.zreturn = 0
			return
		}
		if other := site.holder(r); other != nil {
			s.zreturn = other.env.Number
			return
		}
		s.zreturn, s.site.visit.refusals = -1, 0
		if !slices.Contains(site.reserved, r) {
			site.reserved = append(site.reserved, r)
		}
	}
}

// easeOff lets a station that is looping on a -reserve- rest until something is
// released, so that it neither takes the processor nor meets the step limit.
func (s *station) easeOff() {
	const tries = 3
	v := s.site.visit
	v.refusals++
	if s.host.Now().Sub(v.refused) > s.host.Timing.Retry {
		v.refusals = 1
	}
	if v.refusals > tries {
		if !v.awaiting {
			v.awaiting, s.site.waiting = true, append(s.site.waiting, s)
		}
		if k := s.keyWithin(s.host.Timing.Rest); k != KeyTimeUp {
			s.press(k)
		}
		s.ringAlarms()
	}
	v.refused = s.host.Now()
}

// keyWithin waits for a key, or for another station to wake this one.
func (s *station) keyWithin(timeout time.Duration) (k Key) {
	s.wait(func() (err error) {
		k, err = s.env.Keyboard.Key(timeout)
		return err
	})
	return k
}

// wake ends a station's keyWithin. Any other wait takes no notice.
func (s *station) wake() { s.env.Keyboard.Press(KeyTimeUp) }

func compileRelease(c *compiler, t tag) op {
	what := c.holding(t)
	return func(s *station) {
		r, exists := what(s)
		s.zreturn = truth((exists || r.name != ledger.Name{}) && s.releaseWithin(r))
	}
}

// releaseWithin gives up what lies within r, and no more. A name or a file that
// was reserved whole is given up only whole.
func (s *station) releaseWithin(r reservation) bool {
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
	s.site.reserved = append(s.site.reserved, slices.DeleteFunc(rest, func(r reservation) bool { return r.first > r.last })...)
	return released
}

func (s *station) releaseAll() { s.release(func(reservation) bool { return true }) }

// release gives up some of the station's reservations, and reports whether it had any.
func (s *station) release(which func(reservation) bool) bool {
	site, n := s.site.Site, len(s.site.reserved)
	s.owe(n)
	site.reserved = slices.DeleteFunc(site.reserved, func(r reservation) bool { return r.by == s && which(r) })
	if len(site.reserved) == n {
		return false
	}
	for _, other := range site.waiting {
		if v := other.site.visit; v.awaiting && !v.over {
			v.awaiting = false
			other.wake()
		}
	}
	site.waiting = site.waiting[:0]
	return true
}
