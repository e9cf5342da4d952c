package fontfile

import (
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// maxPoints bounds the work of writing one character.
const maxPoints = 1000

// ReadLineset reads a lineset. A line "char" names a character, and each line
// "draw" after it is a path: points x,y in the dots of its cell, separated by
// semicolons, with "skip" to lift the pen.
func ReadLineset(file *interp.Lesson) (screen.Lineset, interp.Diagnostics) {
	var r reader
	set, slot, points := screen.Lineset{}, -1, 0
	for line := range r.lines(file, "lineset") {
		switch fields := strings.Fields(line); {
		case fields[0] == "char" && len(fields) == 2:
			slot, points = r.slot(fields[1]), 0
			if set[slot] != nil {
				r.failf("the character %s is drawn twice", fields[1])
			}
			set[slot] = screen.Glyph{}
		case fields[0] == "draw" && slot >= 0:
			points += strings.Count(line, ",")
			if points > maxPoints {
				r.failf("a character has at most %d points", maxPoints)
				continue
			}
			for path := range strings.SplitSeq(strings.Join(fields[1:], ""), "skip") {
				if path := r.path(path); path != nil {
					set[slot] = append(set[slot], path)
				}
			}
		default:
			r.failf("want %q and one key, or then %q and points", "char", "draw")
		}
	}
	return set, r.diags
}

func (r *reader) path(text string) (path []screen.Point) {
	for point := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		first, second, _ := strings.Cut(point, ",")
		x, errX := strconv.ParseFloat(first, 64)
		y, errY := strconv.ParseFloat(second, 64)
		if errX != nil || errY != nil {
			r.failf("got %q, want a point such as 3,12", point)
			return nil
		}
		path = append(path, screen.Point{X: x, Y: y})
	}
	return path
}
