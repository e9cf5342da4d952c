package records

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
	plato "github.com/carrel/carrel/interp/tutor/records"
	"github.com/carrel/carrel/rigs/internal/owner"
)

// A Pupil is a line of a class's roster: a name, and the code that proves it.
type Pupil struct {
	Name string `json:"name"`
	Code string `json:"code"`
}

// A Roster is the pupils of a class.
type Roster []Pupil

func (r Roster) stored() []owner.Pupil {
	pupils := make([]owner.Pupil, len(r))
	for i, p := range r {
		pupils[i] = owner.Pupil(p)
	}
	return pupils
}

// Enrol makes a roster that of a store. A pupil with no code keeps the one they
// had there, or is given a new one, which is filled in.
func (r Roster) Enrol(store interp.Records) error {
	pupils := r.stored()
	err := owner.SetRoster(store, pupils)
	for i, p := range pupils {
		r[i] = Pupil(p)
	}
	return err
}

// Identify returns the roster's spelling of the pupil who has a name and a code.
func (r Roster) Identify(student, code string) (string, error) {
	return owner.Identify(r.stored(), student, code)
}

var codes = kind{
	name: "codes", title: "Codes for signing on (a class)", whole: true, onlyByName: true,
	columns: []string{"student", "course", "code"},
	read: func(from Source, row func(...any)) error {
		roster, err := owner.Roster(from.Records)
		for _, p := range roster {
			name, course := access.Split(p.Name)
			row(name, course, p.Code)
		}
		return err
	},
}

// Erase deletes every record and file that is known to be one student's, but
// not their line of a class's roster. It reports whether there was any.
func Erase(from Source, student string) (bool, error) {
	if access.Key(student) == "" {
		return false, errors.New("name the student to erase")
	}
	n, err := owner.Erase(from.Records, from.Files, student)
	return n > 0, errors.Join(err, purge(from.Records))
}

// EraseAll is [Erase] for every student. It also deletes what lessons keep for
// their students together, such as commons and datasets.
func EraseAll(from Source) error {
	_, err := owner.EraseAll(from.Records, from.Files)
	return errors.Join(err, purge(from.Records))
}

// purge has a store on disk write over what has been deleted from it.
func purge(store interp.Records) error {
	if onDisk, ok := store.(interface{ Purge() error }); ok {
		return onDisk.Purge()
	}
	return nil
}

// Remove takes students off PLATO's roster, with their progress and data in
// every lesson. It does nothing unless all of them are on it.
func Remove(store interp.Records, students ...string) error {
	spaces, err := owner.Spaces(store)
	if err != nil {
		return err
	}
	found, bySpace := map[string]bool{}, map[string][]string{}
	for _, space := range spaces {
		roster, err := plato.Roster(owner.In(store, space))
		if err != nil {
			return err
		}
		for _, s := range roster {
			name := s.Name + "/" + s.Course
			if slices.ContainsFunc(students, func(named string) bool { return access.Key(named) == access.Key(name) }) {
				found[access.Key(name)], bySpace[space] = true, append(bySpace[space], name)
			}
		}
	}
	for _, student := range students {
		if !found[access.Key(student)] {
			name, course := access.Split(access.Key(student))
			return fmt.Errorf("%s/%s is not on the roster", name, cmp.Or(course, "carrel"))
		}
	}
	for space, names := range bySpace {
		err = errors.Join(err, plato.Remove(owner.In(store, space), names...))
	}
	return err
}
