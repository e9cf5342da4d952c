package records

import (
	"time"

	"github.com/carrel/carrel/interp"
	plato "github.com/carrel/carrel/interp/tutor/records"
)

// rowsOf returns a kind's read, for a list with one row to an element.
func rowsOf[T any](list func(interp.Records) ([]T, error), cells func(T) []any) func(Source, func(...any)) error {
	return func(from Source, row func(...any)) error {
		all, err := list(from.Records)
		for _, one := range all {
			row(cells(one)...)
		}
		return err
	}
}

var roster = kind{
	name: "roster", title: "Roster (PLATO)",
	columns: []string{"student", "course", "sittings", "seconds", "date", "lesson"},
	read: rowsOf(plato.Roster, func(s plato.Student) []any {
		var last any
		if !s.Last.IsZero() {
			last = s.Last.Truncate(time.Second)
		}
		return []any{s.Name, s.Course, s.Sittings, s.Seconds, last, s.Lesson}
	}),
}

var progress = kind{
	name: "progress", title: "Progress (PLATO)",
	columns: []string{"student", "course", "lesson", "entries", "seconds", "unit", "restart", "complete", "score"},
	read: rowsOf(plato.Progress, func(s plato.Standing) []any {
		var score any
		if s.Score != nil {
			score = *s.Score
		}
		return []any{s.Name, s.Course, s.Lesson, s.Entries, s.Seconds, s.Unit, s.Restart, s.Complete, score}
	}),
}

var comments = kind{
	name: "comments", title: "Students' comments (PLATO)", brief: 10,
	columns: []string{"student", "course", "lesson", "date", "unit", "comment"},
	read: rowsOf(plato.Comments, func(e plato.Event) []any {
		return []any{e.Name, e.Course, e.Lesson, e.At.Truncate(time.Second), e.Unit, typed(e.Text)}
	}),
}

var areas = kind{
	name: "areas", title: "Area summaries (PLATO)", brief: 10,
	columns: []string{
		"student", "course", "lesson", "date", "area", "seconds", "complete",
		"arrows", "ok", "okfirst", "wrong", "no", "helps", "nohelp", "terms", "noterm",
	},
	read: rowsOf(plato.Areas, func(a plato.Area) []any {
		return []any{
			a.Name, a.Course, a.Lesson, a.At.Truncate(time.Second), a.Area, a.Seconds, a.Complete,
			a.Arrows, a.OK, a.OKFirst, a.Wrong, a.No, a.Helps, a.HelpsNotFound, a.Terms, a.TermsNotFound,
		}
	}),
}

var data = kind{
	name: "data", title: "Responses and other data (PLATO)", brief: 10,
	columns: []string{"student", "course", "lesson", "date", "unit", "area", "event", "result", "text", "words"},
	read: rowsOf(plato.Events, func(e plato.Event) []any {
		at := e.At.Truncate(time.Second)
		return []any{e.Name, e.Course, e.Lesson, at, e.Unit, e.Area, e.Kind, e.Result, typed(e.Text), typed(e.Words)}
	}),
}
