package database

import (
	"strings"

	"github.com/carrel/carrel/interp"
)

type loader struct {
	*Base
	diags  interp.Diagnostics
	limits interp.Limits
	size   int64 // an estimate of the memory in use
}

// reserve counts memory about to be used, and reports the first excess.
func (l *loader) reserve(pos interp.Pos, n int) bool {
	within := l.limits.CheckMemory(l.size) == nil
	l.size += int64(n)
	err := l.limits.CheckMemory(l.size)
	if err != nil && within {
		l.diags = append(l.diags, pos.Errorf("%v", err))
	}
	return err == nil
}

// mostDiagnostics bounds the report on a file that is not a table at all.
const mostDiagnostics = 100

func (l *loader) report(d interp.Diagnostic) {
	if len(l.diags) < mostDiagnostics || len(l.diags) < 2*mostDiagnostics && !d.Warning {
		l.diags = append(l.diags, d)
	}
}

// load adds FILE.csv, a file of records, or FILE.ATTRIBUTE.csv, a decode table.
func (l *loader) load(source *interp.Lesson) error {
	const perRow, perCell = 120, 16
	top := interp.Pos{File: source.File}
	size := len(source.Text) + perRow*strings.Count(source.Text, "\n")
	for _, comma := range separators {
		size += perCell * strings.Count(source.Text, string(comma))
	}
	l.limits = source.Limits
	if !l.reserve(top, size) {
		return nil
	}
	s, err := sheetOf(source)
	if err != nil {
		return err
	}
	if len(s.header.cells) == 0 {
		l.report(top.Warnf("this data file is empty"))
	}
	name, attribute, isTable := strings.Cut(fold(source.Name), ".")
	switch key := [2]string{fold(name), fold(attribute)}; {
	case isTable && l.tables[key] == nil:
		l.tables[key] = l.table(s)
	case !isTable && l.files[name] == nil:
		l.files[name] = l.file(s)
	default:
		return top.Errorf("another data file has the same name, but for case or spacing")
	}
	return nil
}

func (l *loader) file(s sheet) *file {
	f := &file{columns: map[string]int{}, records: make(map[string]row, len(s.rows)), lists: map[string]string{}}
	for i, cell := range s.header.cells {
		name := fold(cell)
		if _, again := f.columns[name]; again {
			l.report(s.header.pos.Errorf("two columns are headed %s", cell))
		} else if name != "" && i > 0 {
			f.columns[name] = i
		}
	}
	if i, ok := f.columns["RECORD"]; ok {
		const misplaced = "records are named by the first column, %.40q; " +
			"if column %d has their names, move it to the front"
		l.report(s.header.pos.Warnf(misplaced, s.header.cell(0), i+1))
	}
	listColumn, hasLists := f.columns[listAttribute]
	var members, lists []row
	for _, r := range s.rows {
		switch {
		case !l.record(f, s.header, r):
		case hasLists && r.cell(listColumn) != "":
			lists = append(lists, r)
		default:
			members, f.entries = append(members, r), append(f.entries, r.cells[0])
		}
	}
	l.markedColumns(f, members)
	if len(lists) > 0 {
		bits := make(map[string]int, len(members))
		for i, name := range f.entries {
			bits[fold(name)] = i
		}
		for _, r := range lists {
			f.lists[fold(r.cells[0])] = l.list(r.pos, r.cell(listColumn), bits)
		}
	}
	return f
}

// record adds a row to f, and reports whether it is sound.
func (l *loader) record(f *file, header, r row) bool {
	name := fold(r.cells[0])
	if name == "" {
		l.report(r.pos.Errorf("this row has no record name in its first cell"))
		return false
	}
	if old, again := f.records[name]; again {
		l.report(r.pos.Errorf("the record %s is already on line %d", r.cells[0], old.pos.Line))
		return false
	}
	for i, cell := range r.cells {
		if i > 0 && cell != "" && header.cell(i) == "" {
			const stray = "cell %d, %q, has no attribute name above it on line %d; " +
				"a cell with a separator in it needs quotes"
			l.report(r.pos.Errorf(stray, i+1, cell, header.pos.Line))
			break
		}
	}
	f.records[name] = r
	return true
}

// marks are the ways in which a spreadsheet says yes and no.
var marks = map[string]byte{
	"YES": '1', "Y": '1', "X": '1', "TRUE": '1', "1": '1',
	"NO": '0', "N": '0', "-": '0', "FALSE": '0', "0": '0', "": '0',
}

// markedColumns makes a list record of each column that has only marks.
func (l *loader) markedColumns(f *file, members []row) {
	columns := map[int][]byte{} // nil once a cell is not a mark
	for i, r := range members {
		for column, cell := range r.cells {
			bits, seen := columns[column]
			if cell == "" || seen && bits == nil {
				continue
			}
			mark, ok := marks[strings.ToUpper(cell)]
			if !ok || !seen && !l.reserve(r.pos, len(members)) {
				columns[column] = nil
				continue
			}
			if !seen {
				bits = zeros(len(members))
				columns[column] = bits
			}
			bits[i] = mark
		}
	}
	for name, column := range f.columns {
		if bits := columns[column]; bits != nil {
			f.lists[name] = string(bits)
		}
	}
}

func zeros(n int) []byte { return []byte(strings.Repeat("0", n)) }

// list reads a LIST cell: bits, or the names of records.
func (l *loader) list(pos interp.Pos, cell string, index map[string]int) string {
	if _, named := index[fold(cell)]; isBoolean(cell) && !named {
		if len(cell) < len(index) {
			const short = "this list has %d bits for %d records; " +
				"if a spreadsheet dropped its leading zeros, list the records by name"
			l.report(pos.Warnf(short, len(cell), len(index)))
		}
		return cell
	}
	if !l.reserve(pos, len(index)) {
		return ""
	}
	bits := zeros(len(index))
	for name := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;\n", r) }) {
		if i, ok := index[fold(name)]; ok {
			bits[i] = '1'
		} else {
			name = strings.TrimSpace(name)
			if name != "" {
				l.report(pos.Errorf("the list names %s, which is not a record of this file", name))
			}
		}
	}
	return string(bits)
}
