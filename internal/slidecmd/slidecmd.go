// Package slidecmd reads the slide commands of the Sanders 720, which both the
// terminal and the languages written for it must know:
//
//	\S0X/MSS/NNN/NNN///*(caption)
//
// X is the projector, MSS the minutes and seconds for each slide, and NNN the
// first and last slides.
package slidecmd

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Command is one instruction to a projector.
type Command struct {
	Projector   int           // 1 or 2
	Time        time.Duration // for each slide; 0 is until it is replaced
	First, Last int           // both 0 to turn the projector off
	Caption     string        // text that is seen only with the slides
}

// Longest is the length of the longest command, without its caption.
const Longest = len(`\S01/000/000/000///*`)

// longestCaption is all the text that a screen holds.
const longestCaption = 768

// Begins reports whether text starts as a slide command does.
func Begins(text string) bool {
	return len(text) >= 2 && text[0] == '\\' && text[1]|0x20 == 's'
}

var errForm = errors.New(`want a slide command like \S01/103/007////* (projector 1, for 1 minute 3 seconds, slide 7)`)

// Parse reads the command that text starts with, and returns its length with
// any caption, which is in round or square brackets straight after the star.
func Parse(text string) (c Command, n int, err error) {
	body, _, ok := strings.Cut(text[:min(len(text), Longest)], "*")
	fields := strings.Split(body, "/")
	head := fields[0]
	if !ok || !Begins(head) || len(head) != 4 || !strings.ContainsAny(head[2:3], "0Oo") || len(fields) < 3 {
		return Command{}, 0, errForm
	}
	c.Projector = int(head[3]) - '0'
	if c.Projector != 1 && c.Projector != 2 {
		return Command{}, 0, fmt.Errorf("slide command for projector %q: want 1 or 2", head[3:])
	}
	var numbers [3]int
	for i, field := range fields[1:] {
		if field == "" {
			continue
		}
		number, err := strconv.ParseUint(field, 10, 16)
		if err != nil || len(field) > 3 || i >= len(numbers) {
			return Command{}, 0, errForm
		}
		numbers[i] = int(number)
	}
	c.Time = time.Duration(numbers[0]/100*60+numbers[0]%100) * time.Second
	c.First, c.Last = numbers[1], numbers[2]
	if c.Last == 0 {
		c.Last = c.First
	}
	if c.Last < c.First || c.First == 0 && c.Last != 0 {
		const backwards = "slide command for slides %d to %d: a series runs upwards, from 1 or more"
		return Command{}, 0, fmt.Errorf(backwards, c.First, c.Last)
	}
	n = len(body) + 1
	if end := captionEnd(text[n:]); end > 0 {
		c.Caption = text[n+1 : n+end]
		n += end + 1
	}
	return c, n, nil
}

// captionEnd returns the index of the bracket that closes the one which text
// starts with, or 0.
func captionEnd(text string) int {
	if text == "" || text[0] != '(' && text[0] != '[' {
		return 0
	}
	opener, closer, depth := text[0], byte(')'), 0
	if opener == '[' {
		closer = ']'
	}
	for i := range min(len(text), longestCaption) {
		switch text[i] {
		case opener:
			depth++
		case closer:
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return 0
}

// String spells the command without its caption.
func (c Command) String() string {
	if c.First == 0 {
		return fmt.Sprintf(`\S0%d//////*`, c.Projector)
	}
	seconds, last := int(c.Time/time.Second), ""
	minutes := min(seconds/60, 9)
	if c.Last > c.First {
		last = fmt.Sprintf("%03d", c.Last)
	}
	return fmt.Sprintf(`\S0%d/%d%02d/%03d/%s///*`, c.Projector, minutes, seconds-60*minutes, c.First, last)
}
