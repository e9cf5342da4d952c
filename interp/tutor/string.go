package tutor

import (
	"bytes"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// Commands that make, move and search strings of characters, and tell the time.

func stringFamily() family {
	return family{
		commands: map[string]command{
			"pack":   {compile: compilePack},
			"packc":  {compile: compilePackc},
			"move":   {compile: compileMove},
			"search": {compile: compileSearch},
			"itoa":   {compile: compileItoa},
			"clock":  {compile: compileStamp("15.04.05", ".")},
			"date":   {compile: compileStamp("01/02/06", " ")},
			"day":    {compile: compileDay},
		},
		reals: map[string]func(*station) float64{"clock": func(s *station) float64 {
			now := s.host.Now()
			hour, minute, second := now.Clock()
			return float64(hour*3600+minute*60+second) + float64(now.Nanosecond()/1e6)/1e3
		}},
	}
}

// cutHeading splits off the n arguments that come before a text. The rest begins
// with its delimiter.
func (c *compiler) cutHeading(t tag, n int, form string) (heading []tag, rest tag) {
	for rest = t; len(heading) < n; {
		if len(heading) > 0 {
			_, size := utf8.DecodeRuneInString(rest.String())
			rest = rest.From(size)
		}
		i := rest.Index(separators)
		if i < 0 {
			c.failf(t, "-%s- is written %s", c.stmt.Command, form)
		}
		heading, rest = append(heading, rest.Slice(0, i).Trim()), rest.From(i)
	}
	return heading, rest
}

// packer compiles where a string goes, and where its length does unless that is blank.
func (c *compiler) packer(where, count tag) func(*station, string) {
	to, length := c.wholeVariable(where), variable{}
	if !count.Blank() {
		length = c.variable(count)
	}
	return func(s *station, text string) {
		codes := sixbit.Encode(text)
		to.store(s, codes)
		if length.Variable != nil {
			length.setInt(s, len(codes))
		}
	}
}

func compilePack(c *compiler, t tag) op {
	heading, rest := c.cutHeading(t, 2, "variable,count,text or variable,,text")
	_, size := utf8.DecodeRuneInString(rest.String())
	pack, text := c.packer(heading[0], heading[1]), c.text(rest.From(size))
	return func(s *station) { pack(s, text(s)) }
}

func compilePackc(c *compiler, t tag) op {
	heading, rest := c.cutHeading(t, 3, "condition,variable,count,text,text...")
	condition, pack := c.choice(heading[0]), c.packer(heading[1], heading[2])
	texts := each(c.delimited(rest), func(t tag) func(*station) string {
		if t.String() == "" {
			return nil
		}
		return c.text(t)
	})
	return func(s *station) {
		if text := texts[condition.pick(s, len(texts))]; text != nil {
			pack(s, text(s))
		}
	}
}

// position checks the number of a character in a string, and returns how many
// come before it.
func (s *station) position(n number) int {
	i := n.int(s)
	if i < 1 || i > many/4 {
		s.failf("a string has no character %d: they are numbered from 1", i)
	}
	return i - 1
}

func compileMove(c *compiler, t tag) op {
	items := c.args(t, 4, 5)
	from, fromAt := c.chars(items[0]), c.expr(items[1])
	to, toAt, length := c.wholeVariable(items[2]), c.expr(items[3]), each(items[4:], c.expr)
	return func(s *station) {
		n := 1
		if len(length) > 0 {
			n = min(length[0].int(s), many/4)
		}
		if n < 0 {
			s.failf("a string cannot have %d characters", n)
		} else if n == 0 {
			return
		}
		skip, at := s.position(fromAt), s.position(toAt)
		codes := from.codes(s, skip+n)
		if len(codes) < skip+n {
			s.failf("a string that is not in a variable has only %d characters", sixbit.PerWord)
		}
		words := to.text(s, at+n)
		for i, code := range codes[skip:] {
			sixbit.Put(words, at+i, code)
		}
	}
}

// compileSearch finds the first place of one string in another. A negative
// start searches backwards from there, and a seventh argument lists every place.
func compileSearch(c *compiler, t tag) op {
	items := c.args(t, 6, 7)
	object, objectLength := c.chars(items[0]), c.expr(items[1])
	text, textLength, start := c.chars(items[2]), c.expr(items[3]), c.expr(items[4])
	result, room := c.variable(items[5]), each(items[6:], c.expr)
	return func(s *station) {
		want, within := object.codes(s, objectLength.int(s)), text.codes(s, textLength.int(s))
		from := start.int(s)
		if from == 0 {
			s.failf("a string has no character 0: they are numbered from 1")
		}
		places := occurrences(want, within, from)
		s.owe(len(places) * len(want) / 32)
		if len(room) > 0 {
			result.storeList(s, places, room[0].int(s))
		} else {
			result.setInt(s, append(places, -1)[0])
		}
	}
}

// occurrences returns each place of want in text, counted from 1: from a place
// onwards or, if that is negative, backwards.
func occurrences(want, text []byte, from int) (places []int) {
	for at := max(from-1, 0); at < len(text) && len(want) > 0; {
		i := bytes.Index(text[at:], want)
		at += i + 1
		if i < 0 || from < 0 && at > -from {
			break
		}
		places = append(places, at)
	}
	if from < 0 {
		slices.Reverse(places)
	}
	return places
}

func compileItoa(c *compiler, t tag) op {
	items := c.args(t, 2, 3)
	value, to, length := c.expr(items[0]), c.wholeVariable(items[1]), each(items[2:], c.variable)
	return func(s *station) {
		codes := sixbit.Encode(strconv.FormatInt(value.Int(&s.mem), 10))
		to.store(s, codes)
		for _, v := range length {
			v.setInt(s, len(codes))
		}
	}
}

// calendarParts is what it costs to work out the date.
const calendarParts = 60

// compileStamp stores eight characters in the middle of a word. The book shows
// nothing at its ends, but on PLATO's disks it begins with a blank, and the
// string last ends it.
func compileStamp(layout, last string) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		v := c.wholeVariable(t)
		c.parts += calendarParts
		if c.prog.listing {
			return func(s *station) { v.setWord(s, sixbit.Left(" "+s.host.Now().Format(layout)+last)) }
		}
		return func(s *station) { v.setWord(s, sixbit.Left(s.host.Now().Format(layout))>>6) }
	}
}

func compileDay(c *compiler, t tag) op {
	const tenthsPerDay = 24 * 60 * 60 * 10
	v := c.variable(t)
	c.parts += calendarParts
	return func(s *station) {
		now := s.host.Now()
		since := now.Sub(time.Date(firstYear, time.January, 1, 0, 0, 0, 0, now.Location()))
		v.set(s, float64(since/(time.Second/10))/tenthsPerDay)
	}
}
