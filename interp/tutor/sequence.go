package tutor

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The pointers, and what the function keys do with them.

// sequence is where a student stands in a lesson.
type sequence struct {
	main     *unit
	base     *unit // nil outside a help sequence
	imain    *unit
	args     int
	asides   int  // the units now being performed in the midst of others
	onPage   bool // one of them is an on-page unit
	page          // cleared for each main unit
	stepping bool
}

type page struct {
	pointers  [len(pointerKeys)]pointer
	nextnow   *unit
	iferror   *unit
	endHelp   bool
	endLesson bool
	inhibits  inhibition
}

// A pointer says where a key or a term leads.
type pointer struct {
	unit   *unit
	onPage bool // the screen is not erased
}

// pointerKeys lists the keys that a lesson can point at a unit.
var pointerKeys = [...]struct {
	name string
	key  Key
	help bool // it begins a help sequence
}{
	{"next", KeyNext, false}, {"next1", KeyNext1, false}, {"back", KeyBack, false}, {"back1", KeyBack1, false}, {"stop", KeyStop, false},
	{"help", KeyHelp, true}, {"help1", KeyHelp1, true}, {"lab", KeyLab, true}, {"lab1", KeyLab1, true}, {"data", KeyData, true}, {"data1", KeyData1, true},
}

func sequenceFamily() family {
	commands := map[string]command{
		"base":    {compile: func(c *compiler, t tag) op { return c.pointer(t, func(s *station) **unit { return &s.base }) }},
		"imain":   {compile: func(c *compiler, t tag) op { return c.pointer(t, func(s *station) **unit { return &s.imain }) }},
		"nextnow": {compile: compileNextnow},
		"end":     {compile: compileEnd},
		"inhibit": {compile: compileInhibit},
		"backop1": {compile: compileKeyPointer(pointerOf(KeyBack1), true)}, // as chapter 5 spells it
	}
	for i, k := range pointerKeys {
		commands[k.name] = (command{compile: compileKeyPointer(i, false)})
		if k.key != KeyStop {
			commands[k.name+"op"] = command{compile: compileKeyPointer(i, true)}
		}
	}
	return family{
		commands: commands,
		variables: map[string]variableFunc{
			"nhelpop": func(s *station) int { return truth(s.onPage) },
			"zreturn": func(s *station) int { return s.zreturn },
			"station": func(s *station) int { return s.env.Number },
		},
		words: map[string]func(*station) int64{
			"mainu": func(s *station) int64 { return nameWord(s.main) },
			"baseu": func(s *station) int64 { return nameWord(s.base) },
			"zunit": func(s *station) int64 { return nameWord(s.prog.places[s.at].unit) },
		},
	}
}

// nameWord returns a unit's name as a left-adjusted string, or 0 for none.
func nameWord(u *unit) int64 {
	if u == nil {
		return 0
	}
	return sixbit.Left(clip(u.name)).Int()
}

// pointerOf returns which pointer a key follows, or -1.
func pointerOf(k Key) int {
	for i := range pointerKeys {
		if pointerKeys[i].key == k {
			return i
		}
	}
	return -1
}

func compileKeyPointer(i int, onPage bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		which := c.unitChoice(t)
		return func(s *station) {
			if to := which(s); to != nil {
				s.pointers[i] = pointer{to.unit, onPage}
			}
		}
	}
}

// proceed is NEXT at the end of a main unit. It does not return.
func (s *station) proceed() {
	switch next := s.pointers[pointerOf(KeyNext)]; {
	case s.endLesson:
	case s.endHelp && s.base != nil:
		s.jump(s.base)
	case next.unit != nil:
		panic(&transfer{to: next.unit, keep: next.onPage})
	case s.main.following != nil:
		s.jump(s.main.following)
	case s.base != nil:
		s.jump(s.base)
	}
	s.leave(endedLesson)
}

// functionKey gives any key but NEXT the meaning that the lesson has set for
// it, and reports whether it had one. It does not return if that is to move to
// another main unit.
func (s *station) functionKey(k Key) bool {
	if k == KeyTerm {
		return s.askTerm()
	}
	i := pointerOf(k)
	if i < 0 || k == KeyNext {
		return false
	}
	to := s.pointers[i]
	switch {
	case pointerKeys[i].help:
		s.asked(k, to.unit != nil)
		return s.offer(to)
	case to.unit != nil:
		panic(&transfer{to: to.unit, keep: to.onPage})
	case s.base != nil && (k == KeyBack || k == KeyBack1):
		s.jump(s.base)
	}
	return false
}

func (s *station) asked(k Key, found bool) {
	for _, f := range language.families {
		if f.asked != nil {
			f.asked(s, k, found)
		}
	}
}

// offer begins a help sequence or does an on-page unit, if there is one.
func (s *station) offer(help pointer) bool {
	switch {
	case help.unit == nil:
		return false
	case !help.onPage:
		if s.base == nil {
			s.base = s.main
		}
		s.jump(help.unit)
	case s.asides < mostAsides-1:
		s.aside(help.unit)
	}
	return true
}

// aside does an on-page unit, and puts back what the interrupted wait relies on.
func (s *station) aside(u *unit) {
	var resumes []func()
	for _, f := range language.families {
		if f.aside != nil {
			resumes = append(resumes, f.aside(s))
		}
	}
	pen, last, endHelp, was := s.scr.Pen, s.scr.Last, s.endHelp, s.onPage
	s.onPage = true
	defer func() { s.onPage = was }()
	s.perform(u)
	s.scr.Pen, s.scr.Last, s.endHelp = pen, last, endHelp
	for _, resume := range resumes {
		resume()
	}
}

// compileNextnow ends the regular statements. From then on, waitKey takes
// nothing but NEXT.
func compileNextnow(c *compiler, t tag) op {
	which := choose(c, c.args(t, 1, many), c.target)
	return func(s *station) {
		if to := which(s); to != nil && to.unit != nil {
			s.nextnow, s.stack = to.unit, s.stack[:0]
			s.undo()
		}
	}
}

func compileEnd(c *compiler, t tag) op {
	switch t.Trim().String() {
	case "lesson":
		return func(s *station) { s.endLesson = true }
	case "", "help":
	default:
		c.failf(t, "the tag of -end- is blank, help or lesson")
	}
	// One that closes its unit counts whichever response an arrow there took.
	if len(c.rest) == 0 || isUnit(c.rest[0]) {
		c.emit(universal, c.stmt.Pos, func(s *station) { s.endHelp = true })
		return nil
	}
	return func(s *station) {
		s.endHelp = true
		if s.base != nil || s.onPage {
			s.stack = s.stack[:0]
			s.undo()
		}
	}
}

// An inhibition is a set of things that TUTOR normally does.
type inhibition uint16

const (
	inhibitErase     inhibition = 1 << iota // erase the screen on leaving the main unit
	inhibitArrow                            // show the arrowhead
	inhibitBlanks                           // judge a blank response
	inhibitAnserase                         // erase the comment on a response
	inhibitEdit                             // obey the EDIT key
	inhibitTerm                             // obey the TERM key
	inhibitDropstor                         // give up storage at a -jumpout-
	inhibitDropfile                         // give up the dataset at a -jumpout-
	inhibitJumpchk                          // refuse a -jumpout- for want of extended core, which is never short here
	inhibitCharclear                        // forget at a -char- which charset is loaded
)

var inhibitions = map[string]inhibition{
	"erase": inhibitErase, "arrow": inhibitArrow, "blanks": inhibitBlanks,
	"anserase": inhibitAnserase, "edit": inhibitEdit, "term": inhibitTerm,
	"dropstor": inhibitDropstor, "dropfile": inhibitDropfile, "jumpchk": inhibitJumpchk, "charclear": inhibitCharclear,
}

func (s *station) inhibited(what inhibition) bool { return s.inhibits&what != 0 }

func compileInhibit(c *compiler, t tag) op {
	var set inhibition
	afresh := t.Blank()
	for _, item := range t.Split(",;") {
		if name := item.String(); name == "clear" {
			afresh, set = true, 0
		} else {
			set |= inhibitions[name]
			if inhibitions[name] == 0 {
				c.failf(item, "-inhibit- takes clear, %s", strings.Join(slices.Sorted(maps.Keys(inhibitions)), ", "))
			}
		}
	}
	return func(s *station) {
		if afresh {
			s.inhibits = 0
		}
		s.inhibits |= set
	}
}
