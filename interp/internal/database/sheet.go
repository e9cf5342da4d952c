package database

import (
	"encoding/csv"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
)

// A sheet is a CSV file without its title, its empty rows and its empty margin.
type sheet struct {
	header row
	rows   []row
}

// A row has no empty cell at its end.
type row struct {
	pos   interp.Pos
	cells []string
}

func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

func (r row) filled() int {
	n := 0
	for _, c := range r.cells {
		if c != "" {
			n++
		}
	}
	return n
}

// sheetOf reads a file. Curly quotes are part of a cell, unless the file has no
// others and is sound with them straightened: then a word processor curled them.
func sheetOf(source *interp.Lesson) (sheet, error) {
	if !strings.Contains(source.Text, `"`) {
		return readSheet(source.File, source.Text)
	}
	data, err := source.Folder.Read(filepath.Base(source.File))
	if err != nil {
		return sheet{}, err
	}
	text, _ := textfile.Unicode(data) // it has been decoded once already
	if !strings.Contains(text, `"`) {
		if s, err := readSheet(source.File, source.Text); err == nil {
			return s, nil
		}
	}
	return readSheet(source.File, text)
}

// readSheet reads text as a spreadsheet saved it.
func readSheet(file, text string) (sheet, error) {
	comma, stated := statedSeparator(text)
	if stated {
		text = text[len("sep=;"):] // the line end stays, for the sake of line numbers
	} else {
		comma = guessSeparator(text)
	}
	rows, err := readRows(file, text, comma, -1)
	if err != nil || len(rows) == 0 {
		return sheet{}, err
	}
	rows = rows[headerIndex(rows):]
	margin := len(rows[0].cells)
	for _, r := range rows {
		margin = min(margin, slices.IndexFunc(r.cells, func(c string) bool { return c != "" }))
	}
	for i := range rows {
		rows[i].cells = rows[i].cells[margin:]
	}
	return sheet{rows[0], rows[1:]}, nil
}

// statedSeparator reads the line "sep=;" that Excel knows.
func statedSeparator(text string) (rune, bool) {
	line, _, _ := strings.Cut(text, "\n")
	if len(line) == len("sep=;") && strings.EqualFold(line[:4], "sep=") && strings.Contains(separators, line[4:]) {
		return rune(line[4]), true
	}
	return 0, false
}

const (
	separators = ",;\t|"
	sampleRows = 50
)

// guessSeparator chooses the separator that gives the first rows a header of
// several names, and the most rows that fit under it.
func guessSeparator(text string) rune {
	best, most := ',', [2]int{}
	for _, comma := range separators {
		rows, _ := readRows("", text, comma, sampleRows) // the rows before a mistake will do
		if len(rows) == 0 {
			continue
		}
		rows = rows[headerIndex(rows):]
		score := [2]int{0, len(rows[0].cells)}
		for _, r := range rows {
			if len(r.cells) > 1 && len(r.cells) <= score[1] {
				score[0]++
			}
		}
		if score[0] > 0 && slices.Compare(score[:], most[:]) > 0 {
			best, most = comma, score
		}
	}
	return best
}

// headerIndex returns the number of title rows. All but the last fill one cell.
func headerIndex(rows []row) int {
	rows = rows[:min(len(rows), sampleRows)]
	first := slices.IndexFunc(rows, func(r row) bool { return r.filled() > 1 || len(r.cells) == 2 && fits(rows, r) })
	if first < 0 {
		return 0
	}
	for i := first; i < min(first+3, len(rows)-1); i++ {
		if strings.EqualFold(rows[i].cell(0), "record") {
			return i
		}
	}
	if isTitle(rows[first], rows[first+1:]) {
		return first + 1
	}
	return first
}

// isTitle reports whether a row of several cells is a title. It is if the next
// row heads every column and it does not, and if it is also set off by an empty
// row or fails to head the row after that. One stray separator does not do it.
func isTitle(r row, rest []row) bool {
	if len(rest) < 2 || rest[0].filled() < len(rest[0].cells) || !fits(rest, rest[0]) || r.heads(rest[0]) {
		return false
	}
	return !r.heads(rest[1]) || rest[0].pos.Line > r.pos.Line+1
}

// heads reports whether r has a name for each attribute of another row.
func (r row) heads(other row) bool {
	for i, cell := range other.cells {
		if i > 0 && cell != "" && r.cell(i) == "" {
			return false
		}
	}
	return true
}

// fits reports whether no row is wider than the header.
func fits(rows []row, header row) bool {
	return !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > len(header.cells) })
}

// readRows returns up to limit rows that are not empty, or all for -1.
func readRows(file, text string, comma rune, limit int) ([]row, error) {
	rows, err := readWith(newReader(text, comma, false), file, limit)
	if errors.Is(err, csv.ErrQuote) {
		text = blanksAfterQuote.ReplaceAllString(text, `"$1`)
		rows, err = readWith(newReader(text, comma, false), file, limit)
	}
	if errors.Is(err, csv.ErrBareQuote) { // typed by hand, as in 12" RULER
		lazy, lazyErr := readWith(newReader(text, comma, true), file, limit)
		if !slices.ContainsFunc(lazy, swallowsLines) {
			rows, err = lazy, lazyErr
		}
	}
	if pe, ok := errors.AsType[*csv.ParseError](err); ok {
		pos := interp.Pos{File: file, Line: pe.StartLine, Col: 1}
		const unclosed = `a quoted cell does not end at a separator: close it with ", and write a quote within it as ""`
		return rows, pos.Errorf(unclosed)
	}
	return rows, err
}

var blanksAfterQuote = regexp.MustCompile(`" +([,;\t|\n]|$)`)

func swallowsLines(r row) bool {
	return slices.ContainsFunc(r.cells, func(c string) bool { return strings.Contains(c, "\n") })
}

func newReader(text string, comma rune, lazy bool) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = comma, -1, lazy, comma != '\t'
	return r
}

func readWith(r *csv.Reader, file string, limit int) ([]row, error) {
	var rows []row
	for len(rows) != limit {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, err
		}
		width := 0
		for i, c := range cells {
			cells[i] = strings.TrimSpace(textfile.Plain(c))
			if cells[i] != "" {
				width = i + 1
			}
		}
		if width > 0 {
			line, _ := r.FieldPos(0)
			rows = append(rows, row{interp.Pos{File: file, Line: line, Col: 1}, cells[:width]})
		}
	}
	return rows, nil
}
