package table

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
)

// cutAtBlanks reads text whose columns are set apart by blanks alone. It returns
// nil if they are not, as in a list of names.
func cutAtBlanks(text string) *Table {
	text = textfile.Plain(text)
	words := &Table{Separator: ' '}
	for i, line := range strings.Split(text, "\n") {
		words.add(i+1, strings.Fields(line))
	}
	if wordsAreCells(words.Rows) {
		return words
	}
	return cutAligned(text)
}

// wordsAreCells reports whether the rows have as many words each, and a column of
// numbers that is under a heading or beside more numbers. "Pupil 1" is one cell.
func wordsAreCells(rows []Row) bool {
	if len(rows) == 0 {
		return false
	}
	n := len(rows[len(rows)-1].Cells)
	first := len(rows) - 1 // of those below any titles
	for first > 0 && len(rows[first-1].Cells) == n {
		first--
	}
	for _, title := range rows[:first] {
		if kindOf(title.Cells[len(title.Cells)-1]) == figure && title.Line > rows[0].Line {
			return false // it is a row with a blank inside a cell
		}
	}
	rows = rows[first:min(first+sampleRows, len(rows))]
	numbers := 0
	for column := range n {
		if kindOfColumn(rows, column) == figure {
			numbers++
		}
	}
	return n > 1 && (numbers == n || first == 0 && contrast(rows[0], rows[1:]) > 0)
}

// cutAligned reads columns that line up, with at least two blanks between them
// in every row. It returns nil if there are none.
func cutAligned(text string) *Table {
	hasGap := func(line string) bool { return strings.Contains(strings.TrimSpace(line), "  ") }
	lines := strings.Split(text, "\n")
	var inked []bool // by place in the line
	aligned := 0
	for _, line := range lines {
		if !hasGap(line) {
			continue
		}
		aligned++
		for i, r := range []rune(line) {
			if i == len(inked) {
				inked = append(inked, false)
			}
			inked[i] = inked[i] || r != ' '
		}
	}
	var starts []int // of the columns after the first
	for i := slices.Index(inked, true) + 2; i < len(inked); i++ {
		if i >= 2 && inked[i] && !inked[i-1] && !inked[i-2] {
			starts = append(starts, i)
		}
	}
	if aligned < 2 || len(starts) == 0 {
		return nil
	}
	t := &Table{Separator: ' '}
	for i, line := range lines {
		if hasGap(line) {
			t.add(i+1, cutAtPlaces([]rune(line), starts))
		} else {
			t.add(i+1, []string{line})
		}
	}
	if _, ok := parted(t.Rows); !ok {
		return nil
	}
	return t
}

func cutAtPlaces(line []rune, starts []int) []string {
	var cells []string
	from := 0
	for _, start := range starts {
		if start >= len(line) {
			break
		}
		cells = append(cells, string(line[from:start]))
		from = start
	}
	return append(cells, string(line[from:]))
}
