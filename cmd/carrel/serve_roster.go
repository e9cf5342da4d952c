package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/internal/table"
	"github.com/carrel/carrel/rigs/records"
)

// enrol reads the roster, if there is one, and gives each student a code.
func (f *serveFlags) enrol() error {
	if f.roster == "" {
		return nil
	}
	data, err := os.ReadFile(f.roster)
	if err != nil {
		return err
	}
	roster, notes, err := readRoster(data)
	if err != nil {
		return fmt.Errorf("%s: %w", f.roster, err)
	}
	for _, note := range notes {
		f.Config.Notice(fmt.Sprintf("%s:%d: %s", f.roster, note.Line, note.Text))
	}
	if err := roster.Enrol(f.Config.Records); err != nil {
		return err
	}
	f.Identify, f.Codes = roster.Identify, map[string]string{}
	for _, p := range roster {
		f.Codes[p.Name] = p.Code
	}
	return nil
}

// The headings of a roster's columns.
var (
	nameHeadings   = []string{"name", "full name", "student", "student name", "pupil", "pupil name"}
	firstHeadings  = []string{"first name", "firstname", "first", "given name", "forename"}
	lastHeadings   = []string{"last name", "lastname", "last", "family name", "surname"}
	codeHeadings   = []string{"code", "password", "pin"}
	courseHeadings = []string{"course"}
)

// readRoster reads a list of names, or a table with a column of them, or with
// one for first names and one for last. It also returns what it had to guess.
func readRoster(data []byte) (records.Roster, []table.Note, error) {
	var headings []string
	for _, some := range [][]string{nameHeadings, firstHeadings, lastHeadings, codeHeadings, courseHeadings} {
		headings = append(headings, some...)
	}
	tables, err := table.Read(data, table.Options{HeaderOptional: true, Headings: headings})
	if err != nil {
		return nil, nil, err
	}
	t := tables[0]
	name, first, last := t.Column(nameHeadings...), t.Column(firstHeadings...), t.Column(lastHeadings...)
	code, course := t.Column(codeHeadings...), t.Column(courseHeadings...)
	if first < 0 && last >= 0 {
		first = name // the columns Name and Surname
	}
	var roster records.Roster
	lines := map[string]int{}
	for _, row := range t.Rows {
		var p records.Pupil
		switch {
		case last >= 0 || name < 0 && first >= 0:
			p.Name = row.Cell(first) + " " + row.Cell(last)
		case name >= 0:
			p.Name = row.Cell(name)
		case len(t.Header.Cells) > 1 || len(row.Cells) > 2:
			return nil, nil, fmt.Errorf("line %d: cannot tell which column has the names: head it Name", row.Line)
		default: // a bare list, where a comma comes between the last name and the first
			p.Name = row.Cell(1) + " " + row.Cell(0)
		}
		if family, given, reversed := strings.Cut(p.Name, ","); reversed && !strings.Contains(given, ",") {
			p.Name = given + " " + family
		}
		p.Name, p.Code = access.Spell(p.Name), strings.TrimSpace(row.Cell(code))
		if p.Name == "" {
			continue
		} else if in := access.Spell(row.Cell(course)); in != "" {
			p.Name += "/" + in
		}
		if err := access.CheckName(p.Name); err != nil && !strings.HasSuffix(access.Key(p.Name), "/consultant") {
			return nil, nil, fmt.Errorf("line %d: %.60q cannot be a student's name", row.Line, p.Name)
		}
		if earlier, taken := lines[access.Key(p.Name)]; taken {
			const twice = "line %d: %s is on line %d too: if they are two students, add an initial to one"
			return nil, nil, fmt.Errorf(twice, row.Line, p.Name, earlier)
		}
		lines[access.Key(p.Name)], roster = row.Line, append(roster, p)
	}
	if len(roster) == 0 {
		return nil, nil, errors.New("it has no names")
	}
	return roster, t.Notes, nil
}
