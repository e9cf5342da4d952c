package format

import (
	"iter"
	"strings"
)

// A cursor is a place in a format that is being obeyed.
type cursor struct {
	*Format
	at, done int // the item, and how many times it has been obeyed
	groups   []group
	scale    int
}

type group struct{ at, left int }

// field obeys items up to the next field and returns that. If no value
// waits it stops at the end of the format; otherwise it starts a new line there.
func (c *cursor) field(valueWaits bool, obey func(item) error) (item, error) {
	for reverted := false; ; {
		if c.at == len(c.items) {
			if !valueWaits {
				return item{}, nil
			} else if reverted {
				return item{}, errorf("the format has no field for a number")
			}
			if err := obey(item{kind: '/'}); err != nil {
				return item{}, err
			}
			c.at, reverted = c.revert, true
			continue
		}
		it := c.items[c.at]
		if err := c.charge(it.width + len(it.text)); err != nil {
			return item{}, err
		}
		c.advance(it)
		if it.isField() {
			return it, nil
		}
		if err := obey(it); err != nil {
			return item{}, err
		}
	}
}

func (c *cursor) advance(it item) {
	switch it.kind {
	case '(':
		c.groups = append(c.groups, group{c.at, it.repeat})
	case ')':
		g := &c.groups[len(c.groups)-1]
		g.left--
		if g.left > 0 {
			c.at = g.at
		} else {
			c.groups = c.groups[:len(c.groups)-1]
		}
	case 'P':
		c.scale = it.places
	default:
		c.done++
		if c.done < it.repeat {
			return
		}
	}
	c.at, c.done = c.at+1, 0
}

// A conversion reads or writes one value in a field, under a scale factor.
type conversion func(field item, scale int, x *float64) error

// each gives every value its field, and obeys the items between and after them.
func (f *Format) each(values iter.Seq[*float64], obey func(item) error, convert conversion) error {
	c := cursor{Format: f}
	for x := range values {
		field, err := c.field(true, obey)
		if err == nil {
			err = convert(field, c.scale, x)
		}
		if err != nil {
			return err
		}
	}
	_, err := c.field(false, obey)
	return err
}

// Write gives each line, with its line end, to put.
func (f *Format) Write(put func(line string) error, values iter.Seq[*float64]) error {
	var line []byte
	add := func(text string) error {
		line = append(line, text...)
		if len(line) > mostLine {
			return errorf("the format makes a line of more than %d characters", mostLine)
		}
		return nil
	}
	obey := func(it item) error {
		if it.kind != '/' {
			return add(it.text + strings.Repeat(" ", it.width))
		}
		text := strings.TrimRight(string(line), " ") + "\n"
		line = line[:0]
		return put(text)
	}
	show := func(field item, scale int, x *float64) error { return add(field.show(*x, scale)) }
	if err := f.each(values, obey, show); err != nil {
		return err
	}
	return obey(item{kind: '/'})
}
