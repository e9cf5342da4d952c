package sitetest

import (
	"fmt"
	"strings"
	"time"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/textfile"
)

// A Finding is the result of a check that could be made. A check that could
// not, such as for a dot on paper, is an error whether negated or not.
type Finding struct {
	Holds     bool
	Want, Got string
}

// Err returns nil if the finding is as expected.
func (f Finding) Err(expected bool) error {
	switch {
	case f.Holds == expected:
		return nil
	case expected:
		return fmt.Errorf("want %s\ngot  %s", f.Want, f.Got)
	default:
		return fmt.Errorf("did not want %s\ngot  %s", f.Want, f.Got)
	}
}

func squeeze(s string) string { return strings.Join(strings.Fields(s), " ") }

func quote(s string) string {
	if r := []rune(s); len(r) > 300 {
		s = "..." + string(r[len(r)-300:])
	}
	return fmt.Sprintf("%q", s)
}

// Text returns the screen, or what the machine printed since the last action.
// Under --no-echo that is the lesson's part alone.
func (d *Driver) Text() string { return d.text(d.noEcho) }

func (d *Driver) text(lessonOnly bool) string {
	p, ok := d.terminal().(devices.Printer)
	if !ok {
		return d.allText()
	}
	return paper.Text(func(yield func(paper.Mark) bool) {
		for m := range p.Paper().Since(d.since[d.station]) {
			wanted := m.By == paper.Lesson || m.By == paper.System && !lessonOnly
			if (wanted || m.Rune == '\n') && !yield(m) {
				return
			}
		}
	})
}

// See checks that text is within Text.
func (d *Driver) See(text string) Finding {
	want, got := squeeze(text), squeeze(d.Text())
	return Finding{strings.Contains(got, want), "to see " + quote(want), quote(got)}
}

// Reply checks that text is all that the machine printed since the last action.
// After a sign-on it may leave out the supervisor's dialogue, which has the date in it.
func (d *Driver) Reply(text string) (Finding, error) {
	if _, ok := d.terminal().(devices.Printer); !ok {
		return Finding{}, fmt.Errorf("the %s has no paper: use see or at", d.terminal().Model())
	}
	want, got := squeeze(text), squeeze(d.Text())
	holds := got == want || d.since[d.station] == 0 && want != "" && squeeze(d.text(true)) == want
	return Finding{holds, "the reply " + quote(want), quote(got)}, nil
}

// At checks the text that starts at line*100 + column.
func (d *Driver) At(pos int, text string) (Finding, error) {
	screen, ok := d.terminal().(devices.Screen)
	if !ok {
		return Finding{}, fmt.Errorf("the %s has no screen: use see or reply", d.terminal().Model())
	}
	lines, line, col := screen.Lines(), pos/100-1, pos%100-1
	if line < 0 || line >= len(lines) || col < 0 {
		const offScreen = "%d is off the screen: want line*100 + column, from 101, with %d lines"
		return Finding{}, fmt.Errorf(offScreen, pos, len(lines))
	}
	runes := []rune(lines[line])
	here := string(runes[min(col, len(runes)):])
	want, onward := squeeze(text), squeeze(here+"\n"+strings.Join(lines[line+1:], "\n"))
	holds := strings.HasPrefix(onward, want) && squeeze(here) != ""
	if want == "" {
		holds = here == "" || here[0] == ' '
	}
	return Finding{holds, fmt.Sprintf("%s at %d", quote(want), pos), quote(strings.TrimRight(here, " "))}, nil
}

// Dot checks that a dot is lit.
func (d *Driver) Dot(x, y int) (Finding, error) {
	panel, ok := d.terminal().(devices.DotPanel)
	if !ok {
		return Finding{}, fmt.Errorf("the %s has no dots", d.terminal().Model())
	}
	f := Finding{panel.Dot(x, y), fmt.Sprintf("the dot at %d,%d lit", x, y), "it dark"}
	if f.Holds {
		f.Got = "it lit"
	}
	return f, nil
}

// Slide checks that a slide is being projected, by the numbered projector or,
// for 0, by any. Slide 0 also holds of a dark screen.
func (d *Driver) Slide(slide, projector int) (Finding, error) {
	all, err := d.projectors()
	if err != nil {
		return Finding{}, err
	}
	if len(all) == 0 || projector < 0 || projector > len(all) {
		return Finding{}, fmt.Errorf("no projector %d: this station has %d", max(projector, 1), len(all))
	}
	if projector > 0 {
		all = all[projector-1 : projector]
	}
	f, dark := Finding{Want: fmt.Sprint("slide ", slide)}, true
	var got []string
	for _, p := range all {
		n, showing := p.Slide()
		if !showing {
			got = append(got, "a dark screen")
			continue
		}
		got = append(got, fmt.Sprint("slide ", n))
		dark = false
		f.Holds = f.Holds || n == slide
	}
	f.Holds = f.Holds || slide == 0 && dark
	f.Got = strings.Join(got, " and ")
	return f, nil
}

// Elapsed returns the time from the last key of the last action until the rig settled.
func (d *Driver) Elapsed() time.Duration { return d.took }

// Took checks that Elapsed is within bounds.
func (d *Driver) Took(least, most time.Duration) Finding {
	return Finding{least <= d.took && d.took <= most, fmt.Sprintf("%v to %v", least, most), d.took.String()}
}

// Scene describes the station or the model, and the last events on the wires,
// for the report of a failure.
func (d *Driver) Scene() string {
	var b strings.Builder
	switch {
	case d.device != nil:
		fmt.Fprintf(&b, "%s at %v:\n", d.device.Name, d.bus.Now())
		for _, p := range d.device.Projectors {
			fmt.Fprintf(&b, "  | slot %d, %s\n", p.State().Slot, p.State().Phase)
		}
		d.describeText(&b)
		b.WriteString(d.log.Describe(shownOfBench))
	case d.site != nil:
		fmt.Fprintf(&b, "station %d (%s) at %v:\n", d.station.Number(), d.terminal().Model(), d.bus.Now())
		d.describeText(&b)
		d.describeLesson(&b)
	}
	return textfile.Printable(b.String())
}

// The number of events that a failure shows.
const (
	shownOfLesson = 12
	shownOfBench  = 24
)

func (d *Driver) describeText(b *strings.Builder) {
	if d.terminal() == nil {
		return
	}
	lines := strings.Split(strings.TrimRight(d.allText(), "\n"), "\n")
	if _, ok := d.terminal().(devices.Printer); ok {
		lines = lines[max(len(lines)-16, 0):]
	}
	for _, line := range lines {
		fmt.Fprintf(b, "  | %s\n", line)
	}
}

func (d *Driver) describeLesson(b *strings.Builder) {
	if err := d.station.Err(); err != nil {
		fmt.Fprintf(b, "the lesson failed: %v\n", err)
	}
	if advice := d.hints[d.station]; advice != "" {
		fmt.Fprintf(b, "last hint: %s\n", advice)
	}
	if d.log.Len() > 0 {
		b.WriteString("last events on the wires:\n")
	}
	for _, e := range d.log.Last(shownOfLesson) {
		fmt.Fprintln(b, e)
	}
}
