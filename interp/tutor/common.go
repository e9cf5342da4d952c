package tutor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Common and storage, and their swapping through vc1 to vc1500. As in chapter
// 11 there is one central memory, which holds the words of the running station.

func commonFamily() family {
	return family{
		commands: map[string]command{
			"common":  {compile: compileCommon},
			"commonx": {compile: compileCommonx},
			"comret":  {compile: compileComret},
			"storage": {compile: compileStorage},
			"comload": {compile: compileLoad("common")},
			"stoload": {compile: compileLoad("storage")},
			"initial": {compile: compileInitial},
			"reserve": {compile: compileReserve},
			"release": {compile: compileRelease},
		},
		variables: map[string]variableFunc{"zcusers": (*station).sharers},
		swapIn:    (*station).swapIn, swapOut: (*station).swapOut,
	}
}

const (
	mostCommon  = 64000 // words
	mostStorage = 8000
	mostWindows = 3 // of each of the two
)

// A commonSpec is the tag of a -common-.
type commonSpec struct {
	size     int    // 0 if the lesson has none
	block    string // "space,block" if it is permanent
	unloaded bool   // it waits for a -comload-
	readOnly bool   // what changes in central memory is not swapped out
}

// A common is a block of words that stations share.
type common struct {
	name        string
	permanent   *ledger.Common // or else
	temporary   []word.Word
	users       int
	initialized bool
}

func (c *common) words() []word.Word {
	if c.permanent != nil {
		return c.permanent.Words
	}
	return c.temporary
}

func (c *common) touch() {
	if c.permanent != nil {
		c.permanent.Touch()
	}
}

// sharing is the common and storage of one student in one lesson.
type sharing struct {
	common  *common
	storage []word.Word
	windows []window

	refusals int // of -reserve-, one hard upon another
	refused  time.Time
	awaiting bool // it is in the site's list of those waiting
}

// A window is some words of common or storage, and their place in central memory.
type window struct {
	kind          string
	at, first, of int // indexes from 0, and the number of words
}

// option takes in an item of the tag, if it is an option.
func (spec *commonSpec) option(item tag) bool {
	option := strings.ReplaceAll(item.String(), " ", "")
	spec.unloaded = spec.unloaded || option == "noload"
	spec.readOnly = spec.readOnly || option == "ronly" || option == "readonly"
	return slices.Contains([]string{"noload", "ronly", "readonly", "checkpt"}, option)
}

func compileCommon(c *compiler, t tag) op {
	if c.prog.site.common.size > 0 {
		c.failAt(c.stmt.Pos, "a lesson can have only one -common-")
	}
	var spec commonSpec
	items := slices.DeleteFunc(c.args(t, 1, 6), spec.option)
	if len(items) == 0 || len(items) > 3 {
		c.failf(t, "-common- takes a length, or a lesson, a block and a length")
	}
	names, size := items[:len(items)-1], items[len(items)-1]
	spec.size = c.constant(size)
	if spec.size < 1 || spec.size > mostCommon {
		c.failf(size, "a common has from 1 to %d words", mostCommon)
	}
	if len(names) > 0 {
		space, block := c.prog.lesson.Name, lessonName(names[len(names)-1].String())
		if len(names) == 2 {
			space = cmp.Or(lessonName(names[0].String()), space)
		}
		spec.block = space + "," + block
		if !isName(block) {
			c.failf(t, "the block needs a name of one word")
		}
	}
	c.prog.site.common = spec
	return nil
}

// compileStorage takes a length. The word that may follow it says whether a
// longer storage may be inherited, and here none ever is.
func compileStorage(c *compiler, t tag) op {
	if c.prog.site.storage > 0 {
		c.failAt(c.stmt.Pos, "a lesson can have only one -storage-")
	}
	items := c.args(t, 1, 2)
	if len(items) == 2 && items[1].String() != "exactly" && items[1].String() != "minimum" {
		c.failf(items[1], "only exactly or minimum may follow the length")
	}
	n := c.constant(items[0])
	if n < 1 || n > mostStorage {
		c.failf(t, "storage has from 1 to %d words", mostStorage)
	}
	c.prog.site.storage = n
	return nil
}

// noteCounter notes a variable that the lesson adds to. If it is in a permanent
// common, what two processes add to it is summed.
func (c *compiler) noteCounter(v variable) {
	if !v.Fixed() {
		return
	}
	if bank, index := v.Address(nil); bank == expr.Common {
		if c.prog.site.counters == nil {
			c.prog.site.counters = map[int]bool{}
		}
		c.prog.site.counters[index] = v.IsFloat()
	}
}

// share sets up a lesson's common and storage for one more student.
func (site *Site) share(l *lesson) (sharing, error) {
	sh := sharing{storage: make([]word.Word, l.prog.site.storage)}
	if l.prog.site.common.size == 0 {
		return sh, nil
	}
	err := site.join(&sh, l, l.prog.site.common)
	return sh, err
}

// join makes a student one more user of a common.
func (site *Site) join(sh *sharing, l *lesson, spec commonSpec) error {
	name := cmp.Or(spec.block, l.name)
	c := site.commons[name]
	if c == nil {
		c = &common{name: name}
	}
	if spec.block != "" && c.temporary == nil {
		permanent, err := site.ledger.Common(name, spec.size)
		if err != nil {
			return fmt.Errorf("common %s cannot be read: %w", name, err)
		}
		c.permanent = permanent
		for index, float := range l.prog.site.counters {
			if index < spec.size && !l.prog.site.comload {
				c.permanent.Count(index, float)
			}
		}
	} else if len(c.temporary) < spec.size {
		c.temporary = append(c.temporary, make([]word.Word, spec.size-len(c.temporary))...)
	}
	site.commons[name], sh.common = c, c
	c.users++
	if !spec.unloaded && spec.size <= expr.Common.Size() {
		sh.windows = append(sh.windows, window{kind: "common", of: spec.size})
	}
	return nil
}

// leave drops a common, which may be nil, when its last user has gone.
func (site *Site) leave(c *common) {
	if c != nil {
		c.users--
		if c.users == 0 {
			delete(site.commons, c.name)
			site.ledger.CloseCommon(c.name)
		}
	}
}

// sharers returns the number of stations whose present lesson has this one's
// common. Its users are more, for they include students away from their router.
func (s *station) sharers() (n int) {
	s.owe(len(s.site.stations))
	for _, other := range s.site.stations {
		if v := other.site.visit; v != nil && !v.over && v.common != nil && v.common == s.site.visit.common {
			n++
		}
	}
	return n
}

// abortCommon makes a permanent common temporary, for as long as it has users.
// What earlier time slices did to it is still saved.
func (s *station) abortCommon() {
	if c := s.site.visit.common; c != nil && c.permanent != nil {
		c.temporary, c.permanent = slices.Clone(c.permanent.Words), nil
	}
}

// wordsOf returns the lesson's "common" or "storage".
func (v *visit) wordsOf(kind string) []word.Word {
	if kind == "storage" {
		return v.storage
	} else if v.common == nil {
		return nil
	}
	return v.common.words()[:v.commonSpec().size]
}

// commonSpec describes the common that a -commonx- gave, or else the lesson's own.
func (v *visit) commonSpec() *commonSpec {
	if a := v.attachments; a != nil && a.common.size > 0 {
		return &a.common
	}
	return &v.lesson.prog.site.common
}

func (s *station) swapIn() {
	s.site.swappedIn = true
	clear(s.site.central)
	s.loadWindows()
}

func (s *station) swapOut() {
	me := &s.site
	me.swappedIn = false
	s.storeWindows()
	if a := me.visit.attachments; a != nil {
		a.steps += int64(s.slice - s.credit)
	}
	if !me.listed {
		me.listed, me.active = true, append(me.active, s)
	}
	me.touch()
}

func (s *station) loadWindows() {
	v := s.site.visit
	for _, w := range v.windows {
		copy(s.site.central[w.at:], v.wordsOf(w.kind)[w.first:][:w.of])
	}
}

func (s *station) storeWindows() {
	v := s.site.visit
	for _, w := range v.windows {
		from, to := s.site.central[w.at:][:w.of], v.wordsOf(w.kind)[w.first:][:w.of]
		if w.kind == "storage" {
			copy(to, from)
		} else if !v.commonSpec().readOnly && !slices.Equal(from, to) {
			copy(to, from)
			v.common.touch()
		}
	}
}

// block returns the words of "common", "storage", "routvars" or the common of
// the "router". Whoever changes them must then call blockChanged.
func (s *station) block(kind string) []word.Word {
	me := &s.site
	s.storeWindows()
	s.owe(len(me.visit.windows) * 100)
	switch {
	case kind == "routvars":
		return s.mem.Banks[expr.Router]
	case kind != "router":
		return me.visit.wordsOf(kind)
	case me.routerCommon == nil:
		s.failf("the router has no common")
	case me.visit.lesson == me.home || me.allowed == allowWriting:
		return me.routerCommon.words()
	case me.allowed == allowNothing:
		s.failf("the router has not allowed its common to be read")
	}
	s.owe(len(me.routerCommon.words()) / 8)
	return slices.Clone(me.routerCommon.words())
}

func (s *station) blockChanged(kind string) {
	switch me := &s.site; {
	case kind == "common" && me.visit.common != nil:
		me.visit.common.touch()
	case kind != "router":
	case me.visit.lesson != me.home && me.allowed != allowWriting:
		s.failf("the router has not allowed its common to be written")
	default:
		me.routerCommon.touch()
	}
	s.loadWindows()
}

// compileLoad takes lines of "vc variable, first word, number of words".
func compileLoad(kind string) func(*compiler, tag) op {
	type part struct {
		to        variable
		first, of number
	}
	return func(c *compiler, t tag) op {
		var parts []part
		c.prog.site.comload = c.prog.site.comload || kind == "common"
		for items := c.args(t, 0, 3*mostWindows); len(items) > 0; items = items[3:] {
			if len(items) < 3 {
				c.failf(t, "-%s- takes a vc variable, the first word of %s, and the number of words", c.stmt.Command, kind)
			}
			parts = append(parts, part{c.wholeVariable(items[0]), c.expr(items[1]), c.expr(items[2])})
		}
		return func(s *station) {
			v := s.site.visit
			windows := slices.DeleteFunc(slices.Clone(v.windows), func(w window) bool { return w.kind == kind })
			for _, p := range parts {
				windows = append(windows, s.window(kind, p.to, p.first.int(s), p.of.int(s), windows))
			}
			s.storeWindows()
			for _, w := range v.windows {
				clear(s.site.central[w.at:][:w.of])
			}
			v.windows = windows
			s.loadWindows()
			s.owe(200)
		}
	}
}

func (s *station) window(kind string, to variable, first, n int, others []window) window {
	bank, at := to.Address(&s.mem)
	if bank != expr.Common {
		s.failf("%s is loaded into vc variables", kind)
	}
	to.words(s, n)
	if size := len(s.site.visit.wordsOf(kind)); first < 1 || n > size-(first-1) {
		s.failf("%d words from word %d do not lie within the %d of %s", n, first, size, kind)
	}
	for _, w := range others {
		if at < w.at+w.of && w.at < at+n {
			s.failf("vc%d already holds a word of %s", max(at, w.at)+1, w.kind)
		}
		if w.kind == kind && first-1 < w.first+w.of && w.first < first-1+n {
			s.failf("word %d of %s is loaded twice", max(first-1, w.first)+1, kind)
		}
	}
	return window{kind, at, first - 1, n}
}

// compileInitial does a unit for the first student to use the common, or the
// lesson, since it last had none.
func compileInitial(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	u, ofLesson := c.namedUnit(items[len(items)-1]), len(items) == 2 && items[0].String() == "lesson"
	if len(items) == 2 && !ofLesson && items[0].String() != "common" {
		c.failf(t, "-initial- takes a unit, which common or lesson may come before")
	}
	return func(s *station) {
		done := &s.site.visit.lesson.initialized
		if c := s.site.visit.common; c != nil && !ofLesson {
			done = &c.initialized
		}
		if !*done {
			*done = true
			s.join(u)
		}
	}
}
