package minorca

import (
	"strconv"
	"strings"
)

// What work costs in steps, each a few nanoseconds of this machine's time.
const (
	stepsPerCommand = 25
	stepsPerItem    = 20
	bytesPerStep    = 8
)

// scan charges for going through items, and returns them. After a mistake it
// returns none, so that no more work is done.
func (m *machine) scan(items []string) []string {
	size := sizeOf(items)
	m.charge(stepsPerItem*len(items)+int(size/bytesPerStep), int(min(size/perItem, 1<<20)))
	if m.err != nil {
		return nil
	}
	return items
}

// eval returns the value of a string. A mistake is left in m.err.
func (m *machine) eval(e *expr) value {
	m.charge(stepsPerItem, 0)
	if m.err != nil {
		return value{}
	}
	switch e.kind {
	case named, valueOf:
		return m.lookup(m.nameOf(e))
	case sequence:
		return m.join(e, m.terms(e))
	case part:
		return text(m.parts[e.part-1])
	case item:
		n, err := strconv.Atoi(strings.TrimSpace(m.spelling(e.args[0])))
		if items := m.eval(e.args[1]).items; err == nil && n >= 1 && n <= len(items) {
			return text(items[n-1])
		}
		return value{}
	case following:
		sought, items := m.text(e.args[0]), m.scan(m.eval(e.args[1]).items)
		if i := indexOf(items, sought); i >= 0 && i+1 < len(items) {
			return text(items[i+1])
		}
		return value{}
	case top:
		return text(m.pop(e.args[0]))
	case equalities, differences:
		first := m.scan(m.eval(e.args[0]).items)
		return sift(first, m.scan(m.eval(e.args[1]).items), e.kind == equalities)
	default:
		return text(e.text)
	}
}

// text evaluates a string for its characters.
func (m *machine) text(e *expr) string {
	v := m.eval(e)
	v.items = m.scan(v.items)
	return v.String()
}

func (m *machine) terms(e *expr) []value {
	terms, size := make([]value, len(e.args)), int64(0)
	for i, arg := range e.args {
		terms[i] = m.eval(arg)
		size += sizeOf(m.scan(terms[i].items))
	}
	m.reserve(size)
	if m.err != nil {
		return nil
	}
	return terms
}

// list evaluates strings separated by commas, which make a list if there are several.
func (m *machine) list(args []*expr) value {
	if len(args) == 1 {
		v := m.items(args[0])
		v.items = m.scan(v.items)
		return v
	}
	all, size := value{list: true}, int64(0)
	for _, arg := range args {
		v := m.items(arg)
		if len(v.items) == 0 && !v.list {
			v.items = []string{""} // it keeps its place, as in a list of pairs
		}
		size += sizeOf(v.items)
		m.reserve(size)
		all.items = append(all.items, m.scan(v.items)...)
	}
	return all
}

// nameOf returns the stringname that e is, or else the one that it spells.
func (m *machine) nameOf(e *expr) string {
	switch e.kind {
	case named:
		return e.text
	case valueOf:
		e = e.args[0]
	}
	return strings.ToUpper(strings.TrimSpace(m.spelling(e)))
}

// pop returns the top of a list, and removes it if the list has a name.
func (m *machine) pop(e *expr) string {
	if e.kind != named && e.kind != valueOf {
		if items := m.eval(e).items; len(items) > 0 {
			return items[0]
		}
		return ""
	}
	v := m.variable(m.nameOf(e))
	before := v.size
	s := v.pop()
	m.used += v.size - before
	return s
}

func (m *machine) holds(c *condition) bool {
	switch c.test {
	case allOf, anyOf:
		for _, p := range c.parts {
			if m.holds(p) == (c.test == anyOf) {
				return c.test == anyOf
			}
		}
		return c.test == allOf
	case isEmpty:
		v := m.eval(c.left)
		empty := len(v.items) == 0 || len(v.items) == 1 && strings.TrimSpace(m.text(&expr{text: v.items[0]})) == ""
		if m.explaining() {
			m.noteFinding(c, v.String(), "", empty)
		}
		return empty != c.negated
	}
	left, right := m.text(c.left), m.text(c.right)
	var holds bool
	switch c.test {
	case isEqual:
		holds = key(left) == key(right)
	case isLess:
		holds = greater(key(right), key(left))
	default:
		holds = greater(key(left), key(right))
	}
	if m.explaining() {
		m.noteFinding(c, left, right, holds)
	}
	return holds != c.negated
}

// greater compares two numbers. What is not a number, such as a student's
// answer in words, is neither greater nor less; the null string is 0.
func greater(a, b string) bool {
	var whole [2]int64
	var rough [2]float64
	exact := true
	for i, s := range []string{a, b} {
		if s == "" {
			continue
		}
		var err error
		whole[i], err = strconv.ParseInt(s, 10, 64)
		if err == nil {
			rough[i] = float64(whole[i])
			continue
		}
		exact = false
		if !anyNumber.MatchString(s) {
			s = plainNumber(s)
		}
		if s == "" {
			return false
		}
		rough[i], _ = strconv.ParseFloat(s, 64) // out of range, it is infinite
	}
	if exact {
		return whole[0] > whole[1]
	}
	return rough[0] > rough[1]
}
