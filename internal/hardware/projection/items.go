package projection

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// An Item is a slide, or darkness for 0, and how long it stays.
type Item struct {
	Slide int
	For   time.Duration
	Line  int
}

const largestTray = 140

// mostItems bounds a show, whose ranges could otherwise multiply a file's size.
const mostItems = 100_000

// ParseList reads a list of slides. Each item is a number, a range such as 1-12
// or 12-1, or the word dark. A time after one, such as 30s, is its own; the rest
// stay for each. Items are parted by spaces, commas, semicolons or lines, and #
// starts a comment. Errors name the file, if one is given, and the line.
func ParseList(file, text string, each time.Duration) ([]Item, error) {
	var items []Item
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(strings.ToLower(line), "#")
		untimed := len(items) // where the last item starts, if it has no time yet
		for _, word := range strings.FieldsFunc(line, partsItems) {
			first, last, err := parseItem(word)
			if d, notTime := time.ParseDuration(word); err != nil && notTime == nil {
				err = retime(items[untimed:], d)
				untimed = len(items)
			} else if err == nil {
				untimed, items = len(items), appendRange(items, first, last, each, i+1)
			}
			if len(items) > mostItems {
				err = fmt.Errorf("a show has at most %d slides", mostItems)
			}
			if err != nil && file != "" {
				return nil, fmt.Errorf("%s:%d: %w", file, i+1, err)
			} else if err != nil {
				return nil, err
			}
		}
	}
	if len(items) == 0 {
		return nil, errors.New(strings.TrimPrefix(file+": the list has no slides", ": "))
	}
	return items, nil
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
	case min(first, last) < 0 || max(first, last) > largestTray:
		return 0, 0, fmt.Errorf("%s: no tray has more than 140 slides", word)
	}
	return first, last, nil
}

func appendRange(items []Item, first, last int, each time.Duration, line int) []Item {
	for n := first; ; n += min(max(last-first, -1), 1) {
		items = append(items, Item{Slide: n, For: each, Line: line})
		if n == last {
			return items
		}
	}
}

func retime(items []Item, d time.Duration) error {
	if len(items) == 0 {
		return fmt.Errorf("the time %v follows no slide", d)
	} else if d <= 0 {
		return fmt.Errorf("a slide cannot stay for %v", d)
	}
	for i := range items {
		items[i].For = d
	}
	return nil
}
