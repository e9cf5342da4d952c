package tutor

import (
	"errors"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Reading a course's data file and its students' records from a lesson.

// A reading is a course's data file and roster, as they were at a -readset-.
type reading struct {
	course string
	data   []ledger.Datum
	roster []string // the names that "readr sequential" has yet to reach
}

var readable = []string{"area", "outputl", "signoff"}

func compileReadset(c *compiler, t tag) op {
	course := func(s *station) string { return s.site.id.Course }
	if !t.Blank() {
		course = c.name(c.args(t, 1, 1)[0], "a course")
	}
	return func(s *station) {
		const bytesPerDatum = 400
		r, seen, bytes := &reading{course: ledger.Clean(course(s))}, 0, int64(0)
		err := s.site.ledger.Data(r.course, func(d *ledger.Datum) error {
			seen++
			if slices.Contains(readable, d.Kind) {
				r.data, bytes = append(r.data, *d), bytes+bytesPerDatum+8*int64(len(d.Words))
			}
			return s.prog.lesson.Limits.CheckMemory(bytes)
		})
		roster, rosterErr := s.site.ledger.Roster(r.course)
		err = errors.Join(err, rosterErr)
		if err != nil {
			s.failf("%v", err)
		}
		r.roster, s.site.visit.reading, s.zreturn = roster, r, truth(seen+len(roster) > 0)
		s.owe(5000 + 1000*min(seen+len(roster), 1<<20))
		s.wait(func() error { return s.env.Meter.Disk(r.course, 0) })
	}
}

func (s *station) readingNow() *reading {
	if s.site.visit.reading == nil {
		s.failf("no -readset- has named a course")
	}
	return s.site.visit.reading
}

// nameWords returns a student's name in two words.
func nameWords(name string) []word.Word {
	words, codes := make([]word.Word, 2), sixbit.Encode(name)
	sixbit.Pack(words, codes[:min(len(codes), nameLength)])
	return words
}

// layout returns an entry of the data file as -readd- gives it.
func layout(d *ledger.Datum) []word.Word {
	words := append(nameWords(d.Name), sixbit.Left(d.Lesson), sixbit.Left(d.Area), word.FromInt(d.Time.Milliseconds()))
	if a := d.Summary; a != nil {
		for _, n := range []int{a.Arrows, a.OK, a.OKFirst, a.Wrong, a.No, a.Helps, a.HelpsNotFound, a.Terms, a.TermsNotFound, truth(a.Complete)} {
			words = append(words, integer(n))
		}
	} else if d.Kind == "outputl" {
		words = append(append(words, sixbit.Left(d.Text), integer(len(d.Words))), d.Words...)
	}
	return words
}

// fill copies as many words as there is room for, and zeros after them.
func fill(to, from []word.Word) { clear(to[copy(to, from):]) }

func compileReadd(c *compiler, t tag) op {
	items := c.args(t, 3, 3)
	kind, first, length := items[0].String(), c.wholeVariable(items[1]), c.expr(items[2])
	if !slices.Contains(readable, kind) {
		c.failf(items[0], "-readd- reads one of %s", strings.Join(readable, ", "))
	}
	return func(s *station) {
		r := s.readingNow()
		for s.zreturn = 0; s.zreturn == 0 && len(r.data) > 0; r.data = r.data[1:] {
			if r.data[0].Kind == kind {
				fill(first.words(s, length.int(s)), layout(&r.data[0]))
				s.zreturn = -1
			}
		}
	}
}

// A transcript is what -readr- can copy from a student's record.
type transcript struct {
	student  ledger.Student
	progress ledger.Progress
}

// compileReadr takes "name,variable" or "sequential", and then parts of the
// record, all separated by semicolons.
func compileReadr(c *compiler, t tag) op {
	groups := t.Split(";")
	if len(groups) == 0 {
		c.failf(t, "-readr- takes name and a variable, or sequential")
	}
	who, parts := c.readrName(groups[0]), each(groups[1:], c.readrPart)
	return func(s *station) {
		r := s.readingNow()
		id := ledger.ID{Name: who(s, r), Course: r.course}
		s.wait(func() error { return s.env.Meter.Disk(r.course, 0) })
		s.owe(10000)
		var record transcript
		student, found, err := s.site.ledger.Student(id)
		record.student = student
		if found && err == nil {
			record.progress, err = s.site.ledger.Progress(id, student.LastLesson)
		}
		if err != nil {
			s.failf("%v", err)
		}
		s.zreturn = truth(found)
		if found {
			for _, part := range parts {
				part(s, &record)
			}
		}
	}
}

func (c *compiler) readrName(t tag) func(*station, *reading) string {
	switch items := c.args(t, 1, 2); {
	case len(items) == 2 && items[0].String() == "name":
		text := c.chars(items[1])
		return func(s *station, _ *reading) string { return ledger.Clean(sixbit.Decode(text.codes(s, nameLength))) }
	case len(items) == 2 || items[0].String() != "sequential":
		c.failf(t, "-readr- takes name and a variable, or sequential")
	}
	return func(_ *station, r *reading) (name string) {
		if len(r.roster) > 0 {
			name, r.roster = r.roster[0], r.roster[1:]
		}
		return name
	}
}

func (c *compiler) readrPart(t tag) func(*station, *transcript) {
	switch items := c.args(t, 3, 4); {
	case len(items) == 3 && items[0].String() == "stats":
		to, length := c.wholeVariable(items[1]), c.expr(items[2])
		return func(s *station, r *transcript) {
			score := -1
			if r.progress.Score != nil {
				score = *r.progress.Score
			}
			fill(to.words(s, length.int(s)), append(nameWords(r.student.Name),
				integer(r.student.Sittings), word.FromInt(r.student.Time.Milliseconds()),
				sixbit.Left(r.student.LastLesson), sixbit.Left(r.progress.Restart), integer(r.progress.Done), integer(score)))
		}
	case len(items) == 4 && items[0].String() == "svars":
		first, to, length := c.expr(items[1]), c.wholeVariable(items[2]), c.expr(items[3])
		return func(s *station, r *transcript) {
			i, saved := first.int(s), r.progress.Variables
			if i < 1 {
				s.failf("there is no variable v(%d)", i)
			}
			fill(to.words(s, length.int(s)), saved[min(i-1, len(saved)):])
		}
	}
	c.failf(t, "a part of a record is stats,variable,count or svars,first,variable,count")
	return nil
}
