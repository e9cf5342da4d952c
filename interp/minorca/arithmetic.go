package minorca

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/carrel/carrel/internal/table"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// arithmetic runs INCREASE or DECREASE, and reports whether it chose what runs next.
func (m *machine) arithmetic(c *command) (jumped bool) {
	name := m.nameOf(c.name)
	v := m.variable(name)
	old, amount := v.value().String(), m.text(c.args[0])
	x, ok := whole(old)
	if !ok {
		return m.notANumber(c.name.pos, old)
	}
	by, ok := whole(amount)
	if !ok {
		return m.notANumber(c.args[0].pos, amount)
	}
	if c.verb == doDecrease {
		by = -by
	}
	if by > 0 && x > math.MaxInt64-by || by < 0 && x < -math.MaxInt64-by {
		m.fail(c.pos.Errorf("the result is too large: numbers run to %d", int64(math.MaxInt64)))
	}
	m.assign(v, text(strconv.FormatInt(x+by, 10)))
	m.explainChange(c, name)
	return false
}

// whole reads a whole number of up to 18 digits, as a student may type it. The null string is 0.
func whole(s string) (n int64, ok bool) {
	s = cmp.Or(strings.TrimSpace(s), "0")
	n, err := strconv.ParseInt(s, 10, 64)
	if err == nil {
		return n, n != math.MinInt64
	}
	digits, fraction, _ := strings.Cut(plainNumber(s), ".")
	n, err = strconv.ParseInt(digits, 10, 64)
	return n, err == nil && n != math.MinInt64 && strings.Trim(fraction, "0") == ""
}

// plainNumber respells a number such as $1,100 as 1100. It returns "" for anything else.
func plainNumber(s string) string {
	const longest = 100
	if len(s) > longest {
		return ""
	}
	_, digits, _, _ := table.Number(s)
	return digits
}

// notANumber deals with a word where a number is wanted. If the student has just
// typed it they are asked again. Otherwise the mistake is shown, and the lesson goes on.
func (m *machine) notANumber(at interp.Pos, word string) (jumped bool) {
	if m.err != nil {
		return false
	}
	if m.asked.script == nil || !strings.Contains(phraseOf(m.lookup(inputName).String()), phraseOf(word)) {
		mistake := at.Errorf("got %.40q, want a whole number of up to 18 digits; nothing is changed", word)
		m.fail(m.screen.Add(mistake.Error()))
		return false
	}
	if m.explaining() {
		m.tell(interp.KindDefault, at, "%s is not a whole number, so the student is asked again.", prose.Quote(word))
	}
	m.next = m.asked
	m.fail(m.screen.Add(fmt.Sprintf("I NEED A WHOLE NUMBER, NOT \"%.40s\". PLEASE TYPE IT IN DIGITS.", word)))
	return true
}
