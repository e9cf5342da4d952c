package records

import (
	"errors"
	"strings"

	"github.com/carrel/carrel/internal/access"
	plato "github.com/carrel/carrel/interp/tutor/records"
	"github.com/carrel/carrel/rigs/internal/owner"
)

// Unexpected answers are in a class's transcripts, and in PLATO's data files
// after a -dataon-. One that is in both is given the greater count, not the sum.
var answers = kind{
	name: "answers", title: "Commonest unanticipated answers", brief: 20, ranked: true,
	columns: []string{"count", "students", "lesson", "unit", "line", "answer"},
	total: func(from Source, q Query, row func(...any)) error {
		tally := Tally{surprises: map[surpriseKey]Surprise{}, givers: map[giver]bool{}}
		errs := []error{Turns(from.Records, "", func(t Turn) {
			if q.wantsStudent(access.Split(t.Student)) {
				t.Lesson, t.Place = withoutEnding(t.Lesson), strings.TrimPrefix(t.Place, "unit ")
				tally.Add(t)
			}
		})}
		spaces, err := owner.Spaces(from.Records)
		errs = append(errs, err)
		for _, space := range spaces {
			logged, err := plato.Unanticipated(owner.In(from.Records, space), q.wantsStudent)
			errs = append(errs, err)
			seen := map[surpriseKey]bool{}
			for _, a := range logged {
				s := Surprise{a.Count, a.Students, qualified(space, a.Lesson), a.Unit, a.Line, a.Text}
				key := s.key()
				if seen[key] { // at another arrow of the same unit
					key.place += strings.Repeat(" ", a.Line)
				}
				seen[key] = true
				if s.Count >= tally.surprises[key].Count {
					tally.surprises[key] = s
				}
			}
		}
		for _, s := range tally.Commonest() {
			row(s.Count, s.Students, s.Lesson, s.Place, s.Line, typed(s.Answer))
		}
		return errors.Join(errs...)
	},
}
