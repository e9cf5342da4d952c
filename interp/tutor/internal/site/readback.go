package site

import (
	"errors"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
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

func compileReadset(c *compiler.Compiler, t tag) op {
	course := func(m *machine.Machine) string { return sittingOf(m).id.Course }
	if !t.Blank() {
		course = c.Name(c.Args(t, 1, 1)[0], "a course")
	}
	return func(m *machine.Machine) {
		s := sittingOf(m)
		const bytesPerDatum = 400
		r, seen, bytes := &reading{course: ledger.Clean(course(m))}, 0, int64(0)
		err := s.ledger.Data(r.course, func(d *ledger.Datum) error {
			seen++
			if slices.Contains(readable, d.Kind) {
				r.data, bytes = append(r.data, *d), bytes+bytesPerDatum+8*int64(len(d.Words))
			}
			return m.Program.Lesson.Limits.CheckMemory(bytes)
		})
		roster, rosterErr := s.ledger.Roster(r.course)
		err = errors.Join(err, rosterErr)
		if err != nil {
			m.Failf("%v", err)
		}
		r.roster, s.visit.reading, m.Zreturn = roster, r, machine.Truth(seen+len(roster) > 0)
		m.Owe(5000 + 1000*min(seen+len(roster), 1<<20))
		m.Wait(func() error { return m.Station.Meter.Disk(r.course, 0) })
	}
}

func (s *sitting) readingNow() *reading {
	if s.visit.reading == nil {
		s.Failf("no -readset- has named a course")
	}
	return s.visit.reading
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
		counts := []int{
			a.Arrows, a.OK, a.OKFirst, a.Wrong, a.No,
			a.Helps, a.HelpsNotFound, a.Terms, a.TermsNotFound, machine.Truth(a.Complete),
		}
		for _, n := range counts {
			words = append(words, machine.Integer(n))
		}
	} else if d.Kind == "outputl" {
		words = append(append(words, sixbit.Left(d.Text), machine.Integer(len(d.Words))), d.Words...)
	}
	return words
}

// fill copies as many words as there is room for, and zeros after them.
func fill(to, from []word.Word) { clear(to[copy(to, from):]) }

func compileReadd(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 3, 3)
	kind, first, length := items[0].String(), c.WholeVariable(items[1]), c.Expr(items[2])
	if !slices.Contains(readable, kind) {
		c.Failf(items[0], "-readd- reads one of %s", strings.Join(readable, ", "))
	}
	return func(m *machine.Machine) {
		r := sittingOf(m).readingNow()
		for m.Zreturn = 0; m.Zreturn == 0 && len(r.data) > 0; r.data = r.data[1:] {
			if r.data[0].Kind == kind {
				fill(first.Words(m, length.Int(m)), layout(&r.data[0]))
				m.Zreturn = -1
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
func compileReadr(c *compiler.Compiler, t tag) op {
	groups := t.Split(";")
	if len(groups) == 0 {
		c.Failf(t, "-readr- takes name and a variable, or sequential")
	}
	who, parts := readrName(c, groups[0]), compiler.Each(groups[1:], compiler.With(c, readrPart))
	return func(m *machine.Machine) {
		s := sittingOf(m)
		r := s.readingNow()
		id := ledger.ID{Name: who(m, r), Course: r.course}
		m.Wait(func() error { return m.Station.Meter.Disk(r.course, 0) })
		m.Owe(10000)
		var record transcript
		student, found, err := s.ledger.Student(id)
		record.student = student
		if found && err == nil {
			record.progress, err = s.ledger.Progress(id, student.LastLesson)
		}
		if err != nil {
			m.Failf("%v", err)
		}
		m.Zreturn = machine.Truth(found)
		if found {
			for _, part := range parts {
				part(m, &record)
			}
		}
	}
}

func readrName(c *compiler.Compiler, t tag) func(*machine.Machine, *reading) string {
	switch items := c.Args(t, 1, 2); {
	case len(items) == 2 && items[0].String() == "name":
		text := c.Chars(items[1])
		return func(m *machine.Machine, _ *reading) string {
			return ledger.Clean(sixbit.Decode(text.Codes(m, nameLength)))
		}
	case len(items) == 2 || items[0].String() != "sequential":
		c.Failf(t, "-readr- takes name and a variable, or sequential")
	}
	return func(_ *machine.Machine, r *reading) (name string) {
		if len(r.roster) > 0 {
			name, r.roster = r.roster[0], r.roster[1:]
		}
		return name
	}
}

func readrPart(c *compiler.Compiler, t tag) func(*machine.Machine, *transcript) {
	switch items := c.Args(t, 3, 4); {
	case len(items) == 3 && items[0].String() == "stats":
		to, length := c.WholeVariable(items[1]), c.Expr(items[2])
		return func(m *machine.Machine, r *transcript) {
			score := -1
			if r.progress.Score != nil {
				score = *r.progress.Score
			}
			fill(to.Words(m, length.Int(m)), append(nameWords(r.student.Name),
				machine.Integer(r.student.Sittings), word.FromInt(r.student.Time.Milliseconds()),
				sixbit.Left(r.student.LastLesson), sixbit.Left(r.progress.Restart),
				machine.Integer(r.progress.Done), machine.Integer(score)))
		}
	case len(items) == 4 && items[0].String() == "svars":
		first, to, length := c.Expr(items[1]), c.WholeVariable(items[2]), c.Expr(items[3])
		return func(m *machine.Machine, r *transcript) {
			i, saved := first.Int(m), r.progress.Variables
			if i < 1 {
				m.Failf("there is no variable v(%d)", i)
			}
			fill(to.Words(m, length.Int(m)), saved[min(i-1, len(saved)):])
		}
	}
	c.Failf(t, "a part of a record is stats,variable,count or svars,first,variable,count")
	return nil
}
