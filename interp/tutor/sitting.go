package tutor

import (
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// One student's sitting: signing on, going from lesson to lesson, signing off.

func sittingFamily() family {
	return family{
		commands: map[string]command{
			"name":    {compile: compileIdentity(nameLength, func(id ledger.ID) string { return id.Name })},
			"course":  {compile: compileIdentity(sixbit.PerWord, func(id ledger.ID) string { return id.Course })},
			"restart": {compile: compileRestart},
			"abort":   {compile: compileAbort},
			"finish": {compile: func(c *compiler, t tag) op {
				return c.pointer(t, func(s *station) **unit { return &s.site.visit.finish })
			}},
		},
		variables: map[string]variableFunc{
			"usersin": func(s *station) int { return s.site.visit.lesson.students },
			"backout": func(s *station) int { return truth(s.site.dropped) },
		},
		words: map[string]func(*station) int64{
			"zgroup":  func(s *station) int64 { return sixbit.Left(s.site.id.Course).Int() },
			"zsysid":  func(*station) int64 { return sixbit.Left("carrel").Int() },
			"zaccnam": func(*station) int64 { return sixbit.Left("carrel").Int() },
			"user": func(s *station) int64 {
				switch {
				case s.author():
					return sixbit.Left("author").Int()
				case s.site.visitor:
					return sixbit.Left("multiple").Int()
				}
				return sixbit.Left("student").Int()
			},
		},
	}
}

// siteState is what a station keeps from one lesson to the next.
type siteState struct {
	*Site
	id       ledger.ID
	visitor  bool // no name was given
	signedOn time.Time
	screen   *mirror

	visit *visit
	routing
	talk      *talk
	overdrawn bool // the screen shows what another station was doing

	// What has been handed to the ledger, and when.
	student    ledger.Student
	standing   *ledger.Progress // in the site's own lesson
	checked    time.Time
	worthSaved bool // a visitor's record is kept only once a lesson has put something in it
	unsaved    bool // "abort record"
	listed     bool // it is among the site's active stations
	swappedIn  bool
	dropped    bool // the sitting is ending, and not by the student's choice
}

// A visit is a student's stay in one lesson.
type visit struct {
	lesson   *lesson
	progress *ledger.Progress // its Entries and Time are what the ledger has yet to be given
	changed  bool
	judged   bool // a -lesson- has said whether it is complete
	finish   *unit
	over     bool

	sharing
	dataState
	attachments *attachments
}

// A destination is a lesson to go to, and where to start in it.
type destination struct {
	lesson    *lesson // nil to sign out
	unit      string  // or "" for the first
	resume    bool    // at the restart unit, with the variables saved there
	arguments []argument
	carried
}

const nameLength = 18

// nameless matches the names that rigs give to students who give none.
var nameless = regexp.MustCompile(`^student\d*$`)

func (site *Site) newStation(st *Station) *station {
	env, display := *st, &mirror{Display: st.Display}
	env.Display = display
	s := newStation(&site.host, &env, screen.New(display))
	id := ledger.ParseID(st.Student)
	s.site = siteState{
		Site: site, id: id, screen: display, signedOn: site.host.Now(), checked: site.host.Now(),
		visitor: id.Course == ledger.DefaultCourse && (id.Name == "" || nameless.MatchString(id.Name)),
	}
	s.mem.Banks[expr.Common] = site.central
	return s
}

// author reports whether the person at the station has an author's tools: one
// in the course "author", or one who tries a lesson file without giving a name.
func (s *station) author() bool {
	return s.site.id.Course == "author" || s.site.visitor && !builtIn(s.prog.lesson)
}

// signOn returns where the student starts.
func (s *station) signOn() (destination, error) {
	me := &s.site
	me.stations[s.env.Number] = s
	me.student, me.worthSaved = ledger.Student{ID: me.id, Sittings: 1, Last: me.signedOn}, !me.visitor
	var err error
	me.standing, err = s.progressIn(me.home.name)
	if err != nil {
		return destination{}, err
	}
	me.routerVariables = make([]word.Word, expr.Router.Size())
	copy(me.routerVariables, me.standing.Router)
	me.report, me.routes = me.standing, map[ending]string{}
	to := destination{lesson: me.home, resume: true}
	switch name := me.standing.Resume; {
	case name == "" || name == me.home.name:
	case me.home.prog.site.router || len(me.standing.Router) > 0:
		me.report, err = s.progressIn(name)
	default:
		if elsewhere, missing := me.lesson(name); missing == nil {
			to.lesson = elsewhere
		}
	}
	if err != nil {
		return destination{}, err
	}
	return to, nil
}

// progressIn returns the student's standing in a lesson, with its counts at zero.
func (s *station) progressIn(lesson string) (*ledger.Progress, error) {
	if s.site.standing != nil && lesson == s.site.home.name {
		return s.site.standing, nil
	}
	p, err := s.site.ledger.Progress(s.site.id, lesson)
	if err != nil {
		return nil, fmt.Errorf("the record of %s cannot be read: %w", s.site.id, err)
	}
	s.site.worthSaved = s.site.worthSaved || p.Entries > 0
	p.Entries, p.Time = 0, 0
	return &p, nil
}

// study plays one lesson, and returns where to go from it.
func (s *station) study(to destination) (destination, error) {
	start, err := s.enterLesson(to)
	if err != nil {
		s.showError(err)
		return destination{}, err
	}
	why, err := s.play(to.lesson.prog, start, to.arguments)
	s.leaveLesson(why)
	next := s.route(why)
	if next.lesson == nil {
		return next, err
	}
	if err != nil {
		s.host.Notice(err.Error())
	}
	if why != endedJumpout || !s.inhibited(inhibitErase) {
		s.scr.Clear()
	}
	s.scr.Pen = screen.Pen{}
	s.owe(10 * transferSteps)
	return next, nil
}

// enterLesson sets up the variables of a lesson, and returns the unit to start
// at, or nil for the first.
func (s *station) enterLesson(to destination) (*unit, error) {
	me := &s.site
	progress, err := s.progressIn(to.lesson.name)
	if err != nil {
		return nil, err
	}
	v := &visit{lesson: to.lesson, progress: progress, changed: true}
	v.sharing, err = me.share(to.lesson)
	if err != nil {
		return nil, err
	}
	v.receive(to.carried)
	start := to.lesson.prog.byName[to.unit]
	if to.resume {
		start = to.lesson.prog.byName[progress.Restart]
		clear(s.mem.Banks[expr.Student])
		if start != nil || !me.visitor {
			copy(s.mem.Banks[expr.Student], progress.Variables)
		}
	}
	if s.env.Enter != nil {
		s.env.Enter(to.lesson.prog.lesson)
	}
	progress.Entries++
	to.lesson.students++
	v.areaBegan, me.student.LastLesson, me.visit = s.host.Now(), to.lesson.name, v
	s.enterRoute()
	s.swapIn()
	return start, nil
}

// leaveLesson gives up all that the student holds in a lesson.
func (s *station) leaveLesson(why ending) {
	me, v := &s.site, s.site.visit
	if !me.swappedIn {
		s.swapIn() // the line dropped during a wait
	}
	if why == endedStop {
		s.endTalk()
		me.overdrawn = false
	}
	if why == endedStop || why == endedError || me.timedOut {
		s.runFinish()
	}
	s.endArea(why == endedLesson || why == endedJumpout)
	if why == endedLesson {
		v.progress.Restart = ""
		if me.standing.Resume == v.lesson.name {
			me.standing.Resume = ""
		}
		if !v.judged {
			v.progress.Done = -1
		}
	}
	s.swapOut()
	s.checkpoint(true)
	v.over = true
	s.unseed()
	s.releaseAll()
	me.leave(v.common)
	v.lesson.students--
	if v.lesson.students == 0 && v.lesson != me.home {
		v.lesson.initialized = false
	}
}

// signOff ends the sitting. If the line has dropped, the coroutine is being unwound.
func (s *station) signOff(dropped bool) {
	me := &s.site
	me.dropped = dropped
	s.endTalk()
	if v := me.visit; v != nil && !v.over {
		s.leaveLesson(endedStop)
	}
	if me.visit != nil && me.visit.collecting {
		s.log(ledger.Datum{Kind: "signoff"})
	}
	me.leave(me.routerCommon)
	delete(me.stations, s.env.Number)
	if len(me.stations) == 0 {
		me.home.initialized = false // a router is in use while its students are away
	}
	if !dropped {
		me.saveAndReport()
	} else if me.ledger.Changed() {
		s.host.After(0, me.saveAndReport) // once, though every line may be dropping
	}
	if me.ledger.Changed() {
		me.touch()
	}
}

// checkpoint hands the student's record to the ledger if it has changed, if
// its time is a minute behind, or if forced to.
func (s *station) checkpoint(force bool) {
	me, v, now := &s.site, s.site.visit, s.host.Now()
	if v.over || me.unsaved {
		return
	}
	p := v.progress
	if s.main != nil && p.Unit != s.main.name {
		p.Unit, v.changed = s.main.name, true
	}
	v.changed = update(&p.Variables, s.mem.Banks[expr.Student]) || v.changed
	v.changed = update(&me.standing.Router, me.routerVariables) || v.changed
	me.worthSaved = me.worthSaved || p.Restart != "" || p.Score != nil || me.standing.Resume != "" || len(me.standing.Router) > 0
	elapsed := now.Sub(me.checked)
	if !force && !v.changed && elapsed < time.Minute {
		return
	}
	me.checked, v.changed = now, false
	p.Time += elapsed
	me.student.Time += elapsed
	if !me.worthSaved {
		return
	}
	me.ledger.AddStudent(me.student)
	me.student.Sittings, me.student.Time = 0, 0
	for _, p := range slices.Compact([]*ledger.Progress{p, me.standing}) {
		me.ledger.AddProgress(*p)
		p.Entries, p.Time = 0, 0
	}
}

// update makes *saved a copy of words, and reports whether it differed.
func update(saved *ledger.Words, words []word.Word) bool {
	n := len(*saved)
	if n <= len(words) && slices.Equal(*saved, words[:n]) && !slices.ContainsFunc(words[n:], func(w word.Word) bool { return w != 0 }) {
		return false
	}
	*saved = ledger.Trim(words)
	return true
}

func compileIdentity(length int, part func(ledger.ID) string) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		to := c.wholeVariable(c.args(t, 1, 1)[0])
		return func(s *station) { to.storeUpTo(s, sixbit.Encode(part(s.site.id)), length) }
	}
}

// compileRestart takes a blank tag, for the main unit; a unit, which may be
// conditional or q; or a lesson and a unit.
func compileRestart(c *compiler, t tag) op {
	if items := t.Split(","); len(items) == 2 && isName(items[0].String()) && !c.defined(items[0].String()) {
		name, unit := lessonName(items[0].String()), items[1].String()
		if name == c.prog.lesson.Name {
			c.namedUnit(items[1])
		}
		return func(s *station) { s.restartAt(name, unit) }
	}
	which, blank := c.unitChoice(t), t.Blank()
	return func(s *station) {
		switch to, here := which(s), s.site.visit.lesson.name; {
		case blank:
			s.restartAt(here, s.main.name)
		case to != nil && to.unit != nil:
			s.restartAt(here, to.unit.name)
		case to != nil:
			s.restartAt(here, "")
		}
	}
}

func (s *station) restartAt(lesson, unit string) {
	me, p := &s.site, s.site.visit.progress
	if lesson != p.Lesson {
		var err error
		p, err = s.progressIn(lesson)
		if err != nil {
			s.failf("%v", err)
		}
		s.owe(10 * transferSteps)
		p.Restart, p.Variables = unit, ledger.Trim(s.mem.Banks[expr.Student])
		if !me.unsaved {
			me.ledger.AddProgress(*p)
		}
	}
	p.Restart, me.visit.changed = unit, true
	switch {
	case unit == "" && me.standing.Resume == lesson:
		me.standing.Resume = ""
	case unit != "" && (lesson != me.home.name || !me.home.prog.site.router):
		me.standing.Resume = lesson
	}
}

func compileAbort(c *compiler, t tag) op {
	var ops []op
	for _, item := range c.args(t, 1, 2) {
		switch item.String() {
		case "record", "records":
			ops = append(ops, func(s *station) { s.site.unsaved = true })
		case "common":
			ops = append(ops, (*station).abortCommon)
		default:
			c.failf(item, "-abort- takes common or record")
		}
	}
	return func(s *station) {
		for _, abort := range ops {
			abort(s)
		}
	}
}
