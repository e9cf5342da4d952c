package traffic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/textfile"
)

// goldenHeader is the first line of a golden trace. docs/formats.md describes the rest.
const goldenHeader = "carrel-golden 1"

// A Named is a wire, with the name that a golden trace gives it.
type Named struct {
	Name string
	Wire *bus.Wire
}

// Golden writes the signals that had ended on some wires at the time now, lost
// ones included, with their times counted from origin.
func (l *Log) Golden(wires []Named, origin, now time.Duration) (string, error) {
	if err := l.Keeps(0); err != nil {
		return "", err
	}
	place := func(e bus.Event) int {
		return slices.IndexFunc(wires, func(w Named) bool { return w.Wire.Name() == e.Wire.Name() })
	}
	events := slices.DeleteFunc(l.Last(l.count), func(e bus.Event) bool { return e.End > now || place(e) < 0 })
	slices.SortStableFunc(events, func(a, b bus.Event) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(place(a), place(b)))
	})
	var text strings.Builder
	text.WriteString(goldenHeader + "\n")
	for _, e := range events {
		name := strings.ReplaceAll(wires[place(e)].Name, " ", "_")
		fmt.Fprintf(&text, "%s %s %s %s", seconds(e.Start-origin), seconds(e.End-origin), name, value(e))
		if e.Status != 0 {
			text.WriteString(" " + e.Status.String())
		}
		if note := strings.Join(strings.Fields(textfile.Printable(meaning(e))), " "); note != "" {
			text.WriteString(" # " + note)
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}

func seconds(d time.Duration) string { return fmt.Sprintf("%d.%09d", d/time.Second, d%time.Second) }

// A goldenLine is the words of one signal: start, end, wire, value and any status.
type goldenLine struct {
	number int
	words  []string
}

func readGolden(text string) ([]goldenLine, error) {
	var lines []goldenLine
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, goldenLine{i + 1, words})
		}
	}
	if len(lines) == 0 || strings.Join(lines[0].words, " ") != goldenHeader {
		return nil, fmt.Errorf("it does not begin with %q, so this Carrel cannot read it", goldenHeader)
	}
	for _, line := range lines[1:] {
		if len(line.words) < 4 {
			return nil, fmt.Errorf("line %d: want a start, an end, a wire and a value", line.number)
		}
	}
	return lines[1:], nil
}

// A Difference is the first place where traffic departs from a golden trace.
type Difference struct{ Want, Got string }

// Compare returns the first difference between two golden traces, or nil. If
// they are not to be timed, only each wire's values and their order count.
func Compare(want, got string, timed bool) (*Difference, error) {
	wanted, err := readGolden(want)
	if err != nil {
		return nil, err
	}
	seen, err := readGolden(got)
	if err != nil {
		return nil, err
	}
	first := 0 // of the words that count
	if !timed {
		first = 2
		byWire := func(a, b goldenLine) int { return cmp.Compare(a.words[2], b.words[2]) }
		slices.SortStableFunc(wanted, byWire)
		slices.SortStableFunc(seen, byWire)
	}
	for i := range max(len(wanted), len(seen)) {
		if i < len(wanted) && i < len(seen) && slices.Equal(wanted[i].words[first:], seen[i].words[first:]) {
			continue
		}
		d := &Difference{Want: "no more traffic", Got: "no more traffic"}
		if i < len(wanted) {
			d.Want = fmt.Sprintf("%s (line %d)", strings.Join(wanted[i].words, " "), wanted[i].number)
		}
		if i < len(seen) {
			d.Got = strings.Join(seen[i].words, " ")
		}
		return d, nil
	}
	return nil, nil
}
