package format

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Line is a line of input.
type Line struct {
	Text string
	// Cells, if the line is a row of a table, are its numbers. Each then fills one
	// field as it is written, whatever the field's width and places.
	Cells []string
}

// A Source gives the next line. It is told whether a number is wanted from it,
// or whether the format only passes over it.
type Source func(forNumber bool) (Line, error)

// A reader is a place in the input.
type reader struct {
	next    Source
	widths  []int // of the fields of the format's first line
	placed  bool  // the format skips characters, so it counts on their places
	started bool
	text    []rune   // what is left of the line
	cells   []string // stand in for the text, unless nil
	isRow   bool     // they are a table's
	spilled bool     // the format's line has run on past the end of a row
}

// Read fills the values from the lines that next gives. A comma or a tab ends
// a field early, and a field beyond the end of its line is zero. Numbers that do
// not keep to their fields are read one to a field.
func (f *Format) Read(next Source, values iter.Seq[*float64]) error {
	r := reader{next: next}
	r.widths, r.placed = f.firstLine()
	return f.each(values, r.obey, r.convert)
}

// Fields returns how many numbers the format takes from its first line of them.
func (f *Format) Fields() int {
	widths, _ := f.firstLine()
	return len(widths)
}

func (f *Format) firstLine() (widths []int, placed bool) {
	const most, ended = 1000, Error("the line has ended")
	steps := 0
	c := cursor{Format: &Format{items: f.items, charge: func(int) error {
		steps++
		if steps > most {
			return ended
		}
		return nil
	}}}
	obey := func(it item) error {
		placed = placed || it.width > 0 || it.text != ""
		if it.kind == '/' && len(widths) > 0 {
			return ended
		}
		return nil
	}
	for {
		field, err := c.field(false, obey)
		if err != nil || !field.isField() {
			return widths, placed
		}
		widths = append(widths, field.width)
	}
}

func (r *reader) start(forNumber bool) error {
	if r.started {
		return nil
	}
	line, err := r.next(forNumber)
	r.started, r.text, r.cells = true, []rune(line.Text), nil
	r.isRow = line.Cells != nil && (!r.placed || line.Text == "")
	if r.isRow {
		r.cells = line.Cells
	} else if !r.placed {
		r.cells = r.strayNumbers(line.Text)
	}
	return err
}

func (r *reader) obey(it item) error {
	skipped := it.width + utf8.RuneCountInString(it.text)
	if it.kind != '/' && skipped == 0 {
		return nil
	}
	if it.kind == '/' && r.spilled {
		r.spilled, r.started = false, len(r.cells) > 0 // the rest of this row is still wanted
		return nil
	}
	err := r.start(it.kind != '/')
	r.text = r.text[min(len(r.text), skipped):]
	r.started = it.kind != '/'
	return err
}

func (r *reader) convert(field item, scale int, x *float64) error {
	if r.started && r.cells != nil && len(r.cells) == 0 {
		r.started, r.spilled = false, true // the numbers go on in the next row
	}
	if err := r.start(true); err != nil {
		return err
	}
	var text string
	if r.cells == nil {
		text, r.text = cutField(r.text, field.width)
	} else {
		text, r.cells = r.cells[0], r.cells[1:]
		field.places = 0
	}
	if r.isRow && text == "" {
		return errorf("a cell of this row has no number: fill it in, or take the row out")
	}
	value, err := field.parse(text, scale)
	if err == nil {
		*x = value
	}
	return err
}

func endsField(r rune) bool { return r == ',' || r == '\t' }

// cutField returns the characters of a field, and the line after it.
func cutField(line []rune, width int) (text string, rest []rune) {
	end := min(len(line), width)
	if i := slices.IndexFunc(line[:min(len(line), end+1)], endsField); i >= 0 {
		return string(line[:i]), line[i+1:]
	}
	return string(line[:end]), line[end:]
}

// strayNumbers returns the numbers of a line if the fields would join two of
// them or cut one short, and otherwise nil.
func (r *reader) strayNumbers(text string) []string {
	numbers := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || endsField(r) })
	if slices.ContainsFunc(numbers, func(n string) bool { return !number.MatchString(n) }) {
		return nil
	}
	// On a card, numbers may touch. But they are then fewer than the fields, or narrow and whole.
	const wide = 8
	line := []rune(text)
	for i, width := range r.widths {
		var field string
		field, line = cutField(line, width)
		field = strings.TrimSpace(field)
		mayBeCut := len(numbers) >= len(r.widths) && (width >= wide || strings.Contains(numbers[i], "."))
		if strings.Contains(field, " ") || mayBeCut && field != numbers[i] {
			return numbers
		}
	}
	return nil
}
