// Package records reports what lessons have stored about students, and erases it.
// It also keeps a class's roster and transcripts.
//
// Each kind of record is one [Table], read by a file of its own in this package.
package records

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/owner"
)

// A kind is one kind of record.
type kind struct {
	name    string   // one lower-case word
	title   string   // heads it in a summary
	columns []string // lower-case words; a Query narrows by "student", "course" and "lesson" or "script"
	// brief, if positive, is the most rows that a summary shows of it when the
	// Query does not name it: the last ones.
	brief int
	// ranked says that the first rows matter most, and are the ones shown.
	ranked bool
	// whole says that it is Carrel's own, and so is not kept apart for namesake lessons.
	whole bool
	// onlyByName keeps it out of a report of everything.
	onlyByName bool
	// read calls row for each row, in order, with a cell for each column.
	// A cell is a string, typed, int, int64, float64, bool, time.Time or nil.
	read func(from Source, row func(cells ...any)) error
	// total takes the place of read where a row sums over students. It leaves
	// out those whom the Query does not want.
	total func(from Source, q Query, row func(cells ...any)) error
}

var kinds = []kind{beliefs, glurpLog, items, roster, progress, answers, comments, areas, data, transcripts, codes}

// Kinds returns the names of the kinds of record.
func Kinds() []string {
	var names []string
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

// A Source is a data directory.
type Source struct {
	Records interp.Records
	Files   interp.Files
}

// A Query narrows a report. The zero Query asks for everything.
type Query struct {
	Kinds   []string // from [Kinds]
	Student string   // NAME or NAME/COURSE; like the rest, in any letter case
	Course  string
	Lesson  string // its name, without the file's ending; FOLDER/NAME for one of several namesakes
}

// same reports whether two names are spellings of one.
func same(a, b string) bool { return a == b || a != "" && b != "" && access.Key(a) == access.Key(b) }

func blank(s string) bool { return strings.TrimSpace(s) == "" }

// qualified returns the name of a lesson or a file in a space.
func qualified(space, name string) string {
	if space == "" || name == "" {
		return name
	}
	return space + "/" + name
}

// wantsLesson reports whether the query covers a lesson. A name with no folder covers all its namesakes.
func (q Query) wantsLesson(lesson string) bool {
	return blank(q.Lesson) || same(q.Lesson, lesson) || same(q.Lesson, path.Base(lesson))
}

// wantsStudent reports whether the query covers a student, whose course may be "".
func (q Query) wantsStudent(name, course string) bool {
	named := blank(q.Student) || same(q.Student, name) || course != "" && same(q.Student, name+"/"+course)
	return named && (blank(q.Course) || same(q.Course, course))
}

// A Table is the records of one kind.
type Table struct {
	Name, Title string
	Columns     []string
	Rows        [][]any

	brief  int
	ranked bool
}

// ErrUnknownKind is returned for a Query that names no kind of record.
var ErrUnknownKind = errors.New("no such kind of record")

// Read returns a table for each kind asked for, even an empty one. When some
// records cannot be read it returns the error together with the rest.
func Read(from Source, q Query) ([]Table, error) {
	for _, name := range q.Kinds {
		if !slices.Contains(Kinds(), name) {
			return nil, fmt.Errorf("%w: got %q, want one of %s", ErrUnknownKind, name, strings.Join(Kinds(), ", "))
		}
	}
	var tables []Table
	var errs []error
	for _, k := range kinds {
		t := Table{Name: k.name, Title: k.title, Columns: k.columns, ranked: k.ranked}
		if len(q.Kinds) == 0 && !k.onlyByName {
			t.brief = k.brief
		} else if !slices.Contains(q.Kinds, k.name) {
			continue
		}
		err := k.rows(from, q, func(cells ...any) { t.Rows = append(t.Rows, slices.Clone(cells)) })
		if err != nil && !slices.ContainsFunc(errs, func(e error) bool { return e.Error() == err.Error() }) {
			errs = append(errs, err)
		}
		tables = append(tables, t)
	}
	return tables, errors.Join(errs...)
}

// rows calls row for each row that a query wants.
func (k kind) rows(from Source, q Query, row func(cells ...any)) error {
	ofLesson := func(cells ...any) {
		if q.wantsLesson(k.cell(cells, "lesson")) || q.wantsLesson(k.cell(cells, "script")) {
			row(cells...)
		}
	}
	if k.total != nil {
		return k.total(from, q, ofLesson)
	}
	spaces, err := []string{""}, error(nil)
	if !k.whole {
		spaces, err = owner.Spaces(from.Records)
	}
	for _, space := range spaces {
		part := Source{Records: owner.In(from.Records, space), Files: from.Files}
		err = cmp.Or(k.read(part, func(cells ...any) {
			k.qualify(cells, space)
			if q.wantsStudent(k.cell(cells, "student"), k.cell(cells, "course")) {
				ofLesson(cells...)
			}
		}), err)
	}
	return err
}

// qualify puts a space's name before that of a row's lesson or file.
func (k kind) qualify(cells []any, space string) {
	for i, column := range k.columns {
		if column == "lesson" || column == "script" || column == "file" {
			cells[i] = qualified(space, text(cells[i]))
		}
	}
}

// cell returns the text in one column of a row, or "" if the kind has no such column.
func (k kind) cell(cells []any, column string) string {
	if i := slices.Index(k.columns, column); i >= 0 {
		return text(cells[i])
	}
	return ""
}
