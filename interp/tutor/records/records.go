// Package records reads the records that a PLATO site keeps of its students,
// and changes its roster. A site may be running meanwhile.
package records

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
)

func scan[T any](store interp.Records, table string, visit func(*T)) error {
	return store.View(func(tx interp.Tx) error {
		return ledger.Scan(tx, table, "", func(_ string, value *T) error {
			visit(value)
			return nil
		})
	})
}

func seconds(d time.Duration) int { return int(d.Round(time.Second) / time.Second) }

// A Student is one line of the roster.
type Student struct {
	Course   string
	Name     string
	Sittings int
	Seconds  int
	Last     time.Time // the latest sign-on, by the site's calendar
	Lesson   string    // the latest
}

// Roster returns the students by course and name.
func Roster(store interp.Records) (roster []Student, err error) {
	err = scan(store, ledger.Students, func(s *ledger.Student) {
		roster = append(roster, Student{s.Course, s.Name, s.Sittings, seconds(s.Time), s.Last, s.LastLesson})
	})
	return roster, err
}

// A Standing is how far one student has come in one lesson.
type Standing struct {
	Course   string
	Name     string
	Lesson   string
	Entries  int
	Seconds  int
	Unit     string // the latest main unit
	Restart  string // where the student will resume
	Complete bool
	Score    *int // nil if the lesson gave none
}

// Progress returns the standings by course, name and lesson.
func Progress(store interp.Records) (standings []Standing, err error) {
	err = scan(store, ledger.Progresses, func(p *ledger.Progress) {
		standings = append(standings,
			Standing{p.Course, p.Name, p.Lesson, p.Entries, seconds(p.Time), p.Unit, p.Restart, p.Done < 0, p.Score})
	})
	return standings, err
}

// An Answer is a response that no judging command foresaw at some arrow.
type Answer struct {
	Count    int
	Students int
	Lesson   string
	Unit     string
	Line     int    // of the -arrow-
	Text     string // as first given
}

// Unanticipated returns the responses judged "no", the commonest first.
// Those that differ only in capitals and spacing count as one. Only the
// responses of students for whom wanted is true are counted.
func Unanticipated(store interp.Records, wanted func(name, course string) bool) ([]Answer, error) {
	type place struct {
		lesson, unit string
		line         int
		text         string
	}
	type giver struct {
		place
		ledger.ID
	}
	answers, givers := map[place]Answer{}, map[giver]bool{}
	err := scan(store, ledger.Data, func(d *ledger.Datum) {
		at := place{d.Lesson, d.Unit, d.Arrow, ledger.Clean(d.Text)}
		if d.Kind != "response" || d.Judgment != "no" || at.text == "" || !wanted(d.Name, d.Course) {
			return
		}
		a := cmp.Or(answers[at], Answer{Lesson: d.Lesson, Unit: d.Unit, Line: d.Arrow, Text: d.Text})
		a.Count++
		if !givers[giver{at, d.ID}] {
			givers[giver{at, d.ID}] = true
			a.Students++
		}
		answers[at] = a
	})
	return slices.SortedFunc(maps.Values(answers), func(a, b Answer) int {
		return cmp.Or(
			b.Count-a.Count,
			cmp.Compare(a.Lesson, b.Lesson),
			a.Line-b.Line,
			cmp.Compare(a.Unit, b.Unit),
			cmp.Compare(a.Text, b.Text),
		)
	}), err
}

// An Event is one entry in a course's data file.
type Event struct {
	At     time.Time
	Course string
	Name   string
	Lesson string
	Unit   string
	Area   string
	Kind   string // response, request, output, outputl, note, comment or signoff
	Result string // ok, wrong or no; found or missing
	Text   string
	Words  string // of -outputl-, in octal
}

// Events returns the data files, but for their area summaries, by course and
// then in order.
func Events(store interp.Records) (events []Event, err error) {
	err = scan(store, ledger.Data, func(d *ledger.Datum) {
		if d.Summary == nil {
			words, _ := d.Words.MarshalText() // which cannot fail
			events = append(events, Event{
				d.At, d.Course, d.Name, d.Lesson, d.Unit, d.Area, d.Kind, d.Judgment, d.Text, string(words),
			})
		}
	})
	return events, err
}

// Comments returns the events that are students' notes to an author.
func Comments(store interp.Records) ([]Event, error) {
	events, err := Events(store)
	return slices.DeleteFunc(events, func(e Event) bool { return e.Kind != ledger.Comment }), err
}

// An Area sums up one student's pass through one -area- of a lesson.
type Area struct {
	At            time.Time
	Course        string
	Name          string
	Lesson        string
	Area          string
	Seconds       int
	Arrows        int
	OK            int
	OKFirst       int
	Wrong         int
	No            int
	Helps         int
	HelpsNotFound int
	Terms         int
	TermsNotFound int
	Complete      bool
}

// Areas returns the area summaries, by course and then in order.
func Areas(store interp.Records) (areas []Area, err error) {
	err = scan(store, ledger.Data, func(d *ledger.Datum) {
		if s := d.Summary; s != nil {
			areas = append(areas, Area{
				d.At, d.Course, d.Name, d.Lesson, d.Area, seconds(d.Time),
				s.Arrows, s.OK, s.OKFirst, s.Wrong, s.No, s.Helps,
				s.HelpsNotFound, s.Terms, s.TermsNotFound, s.Complete,
			})
		}
	})
	return areas, err
}

// Add puts students, each NAME or NAME/COURSE, on the roster: all or none. It
// returns how many were not there already.
func Add(store interp.Records, students ...string) (added int, err error) {
	err = store.Update(func(tx interp.Tx) error {
		for _, student := range students {
			id := ledger.ParseID(student)
			if id.Name == "" {
				return fmt.Errorf("%q is not a name: want NAME or NAME/COURSE", student)
			}
			if isNew, err := ledger.Enrol(tx, id); err != nil {
				return err
			} else if isNew {
				added++
			}
		}
		return nil
	})
	return added, err
}

// Remove takes students off the roster, with their progress and their entries
// in the data file: all or none.
func Remove(store interp.Records, students ...string) error {
	return store.Update(func(tx interp.Tx) error {
		for _, student := range students {
			if err := remove(tx, ledger.ParseID(student)); err != nil {
				return err
			}
		}
		return nil
	})
}

func remove(tx interp.Tx, id ledger.ID) error {
	if _, found, err := tx.Get(ledger.Students, id.Key()); !found {
		return cmp.Or(err, fmt.Errorf("%s is not on the roster", id))
	}
	errs := []error{tx.Delete(ledger.Students, id.Key())}
	prefixes := map[string]string{ledger.Progresses: id.Key() + "\x00", ledger.Data: id.Course + "\x00"}
	for table, prefix := range prefixes {
		var keys []string
		errs = append(errs, ledger.Scan(tx, table, prefix, func(key string, owner *ledger.ID) error {
			if *owner == id {
				keys = append(keys, key)
			}
			return nil
		}))
		for _, key := range keys {
			errs = append(errs, tx.Delete(table, key))
		}
	}
	return errors.Join(errs...)
}
