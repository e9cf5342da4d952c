package projection

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Cue is a slide, or darkness for 0, and how long it stays.
type Cue struct {
	Slide int
	For   time.Duration
}

// mostCues bounds a show, whose ranges could otherwise multiply a file's size.
const mostCues = 100_000

// ParseCues reads a list of slides. Each item is a number, a range such as 1-12
// or 12-1, or the word dark. A time after one, such as 30s, is its own; the rest
// stay for each. Items are parted by spaces, commas, semicolons or lines, and #
// starts a comment. Errors name the file, if one is given, and the line.
func ParseCues(file, text string, each time.Duration) ([]Cue, error) {
	var cues []Cue
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(strings.ToLower(line), "#")
		untimed := len(cues) // where the last item starts, if it has no time yet
		for _, word := range strings.FieldsFunc(line, partsItems) {
			first, last, err := parseItem(word)
			if d, notTime := time.ParseDuration(word); err != nil && notTime == nil {
				err = retime(cues[untimed:], d)
				untimed = len(cues)
			} else if err == nil {
				untimed, cues = len(cues), appendRange(cues, first, last, each)
			}
			if len(cues) > mostCues {
				err = fmt.Errorf("a show has at most %d slides", mostCues)
			}
			if err != nil && file != "" {
				return nil, fmt.Errorf("%s:%d: %w", file, i+1, err)
			} else if err != nil {
				return nil, err
			}
		}
	}
	if len(cues) == 0 {
		return nil, errors.New(strings.TrimPrefix(file+": the list has no slides", ": "))
	}
	return cues, nil
}

func partsItems(r rune) bool { return strings.ContainsRune(" \t,;:\"", r) }

func parseItem(word string) (first, last int, err error) {
	if word == "dark" {
		return 0, 0, nil
	}
	from, to, isRange := strings.Cut(strings.ReplaceAll(word, "–", "-"), "-")
	if !isRange {
		to = from
	}
	first, err1 := strconv.Atoi(from)
	last, err2 := strconv.Atoi(to)
	switch {
	case err1 != nil || err2 != nil:
		return 0, 0, fmt.Errorf("got %q, want a slide such as 7, a range such as 1-12, dark, "+
			"or a time such as 30s", word)
	case min(first, last) < 0 || max(first, last) > 140:
		return 0, 0, fmt.Errorf("%s: no tray has more than 140 slides", word)
	}
	return first, last, nil
}

func appendRange(cues []Cue, first, last int, each time.Duration) []Cue {
	for n := first; ; n += min(max(last-first, -1), 1) {
		cues = append(cues, Cue{n, each})
		if n == last {
			return cues
		}
	}
}

func retime(cues []Cue, d time.Duration) error {
	if len(cues) == 0 {
		return fmt.Errorf("the time %v follows no slide", d)
	} else if d <= 0 {
		return fmt.Errorf("a slide cannot stay for %v", d)
	}
	for i := range cues {
		cues[i].For = d
	}
	return nil
}
