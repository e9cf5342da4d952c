package tutor

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Routers, and -jumpout-. The lesson that students sign on to is their router:
// any other lesson that ends goes back to it.

func routerFamily() family {
	return family{
		commands: map[string]command{
			"jumpout": {compile: compileJumpout},
			"from":    {compile: compileFrom},
			"route":   {compile: compileRoute},
			"routvar": {compile: compileRoutvar},
			"allow":   {compile: compileAllow},
			"timer":   {compile: compileTimer},
			"score":   {compile: compileScore},
			"status":  {compile: compileStatus},
			"lesson":  {compile: compileLesson},
		},
		variables: map[string]variableFunc{
			"ldone":   func(s *station) int { return s.site.report.Done },
			"errtype": func(s *station) int { return s.site.errtype },
			"lscore": func(s *station) int {
				if score := s.site.report.Score; score != nil {
					return *score
				}
				return -1
			},
		},
		words: map[string]func(*station) int64{
			"lstatus": func(s *station) int64 { return s.site.report.Status.Int() },
			"zlesson": func(s *station) int64 { return sixbit.Left(s.site.visit.lesson.name).Int() },
			"zfromu":  func(s *station) int64 { return sixbit.Left(s.site.from.unit).Int() },
			"zfroml": func(s *station) int64 {
				if from := s.site.from.lesson; from != nil {
					return sixbit.Left(from.name).Int()
				}
				return 0
			},
		},
	}
}

// routing is what the router knows of a student.
type routing struct {
	routerVariables []word.Word
	routerCommon    *common
	routes          map[ending]string // units of the router
	report          *ledger.Progress  // what ldone, lscore and lstatus describe
	errtype         int
	allowed         allowance

	from     destination // the lesson before this one, and its main unit
	next     destination // of a -jumpout-
	timedOut bool        // the router's -timer- made that jump
}

// The values of errtype.
const (
	errtypeExecution = 1
	errtypeStop      = 2
	errtypeTimer     = 3
)

// enterRoute gives a lesson the router variables, or a copy if it is not the router.
func (s *station) enterRoute() {
	me, v := &s.site, s.site.visit
	if v.lesson != me.home {
		s.mem.Banks[expr.Router], me.report = slices.Clone(me.routerVariables), v.progress
		return
	}
	s.mem.Banks[expr.Router], s.alarms[alarmRouter] = me.routerVariables, alarm{}
	if n := v.lesson.prog.site.routvars; n > 0 {
		s.mem.Banks[expr.Router] = me.routerVariables[:n]
	}
	s.keepRouterCommon()
}

// keepRouterCommon makes the router's first common stay while the student is away.
func (s *station) keepRouterCommon() {
	if me, v := &s.site, s.site.visit; v.lesson == me.home && me.routerCommon == nil && v.common != nil {
		me.routerCommon = v.common
		v.common.users++
	}
}

// route returns where a student goes from a lesson that has ended.
func (s *station) route(why ending) destination {
	me := &s.site
	next, timedOut := me.next, me.timedOut
	me.from, me.next, me.timedOut = destination{lesson: me.visit.lesson, unit: s.main.name}, destination{}, false
	me.errtype = map[ending]int{endedError: errtypeExecution, endedStop: errtypeStop}[why]
	if timedOut {
		me.errtype = errtypeTimer
	}
	switch unit := me.routes[why]; {
	case why == endedJumpout:
		return next
	case me.visit.lesson != me.home && (unit != "" || why == endedLesson):
		return destination{lesson: me.home, unit: unit}
	}
	return destination{}
}

// builtIn reports whether a lesson is one of Carrel's own.
func builtIn(l *interp.Lesson) bool { return strings.HasPrefix(l.File, "builtin:") }

var isName = regexp.MustCompile(`^[\pL\d][\pL\d_-]*$`).MatchString

func lessonName(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// name compiles a name as it is written or in quotes, or a variable in brackets that holds one.
func (c *compiler) name(t tag, what string) func(*station) string {
	t = t.Trim()
	text := t.String()
	if n := len(text) - 1; n > 1 && (text[0] == '(' && text[n] == ')' || text[0] == '\'' && text[n] == '\'') {
		value := c.expr(t)
		return func(s *station) string { return strings.TrimSpace(sixbit.Text(value.word(s))) }
	}
	if !isName(text) || len(text) > 64 {
		c.failf(t, "the name of %s is needed here, or a variable in brackets that holds it", what)
	}
	return func(*station) string { return text }
}

// jumpOut goes to another lesson. It does not return.
func (s *station) jumpOut(to destination) {
	to.carried = s.carry()
	s.site.next = to
	s.leave(endedJumpout)
}

func (s *station) lessonNamed(name string) *lesson {
	if !isName(name) {
		s.failf("%q is not the name of a lesson", name)
	}
	name = lessonName(name)
	if s.site.lessons[name] == nil {
		s.wait(func() error { return s.env.Meter.Disk(name, 0) })
	}
	l, err := s.site.lesson(name)
	if err != nil {
		s.failf("%v", err)
	}
	return l
}

// compileJumpout takes a lesson and perhaps a unit. In the conditional form,
// semicolons separate the items if any of them has a unit.
func compileJumpout(c *compiler, t tag) op {
	items := t.Split(";")
	if commas := t.Split(","); len(items) == 1 && len(commas) > 1 {
		first := commas[0].String()
		if len(commas) > 2 || c.defined(first) || !isName(first) && !strings.ContainsAny(first[:min(1, len(first))], "(<'") {
			items = commas
		}
	}
	if len(items) == 0 {
		return func(s *station) { s.leave(endedLesson) }
	}
	which := choose(c, items, c.jumpout)
	return func(s *station) { which(s)(s) }
}

func (c *compiler) jumpout(t tag) op {
	parts := c.args(t, 0, 2)
	if len(parts) == 0 {
		return func(*station) {}
	}
	switch parts[0].String() {
	case "x":
		return func(*station) {}
	case "q":
		return func(s *station) { s.leave(endedLesson) }
	case "return":
		return func(s *station) {
			from := s.site.from.lesson
			if from == nil || from == s.site.home {
				s.leave(endedLesson)
			}
			s.jumpOut(destination{lesson: s.lessonNamed(from.name)})
		}
	case "resume":
		c.prog.site.router = true
		return func(s *station) {
			if name := s.site.standing.Resume; name != "" {
				s.jumpOut(destination{lesson: s.lessonNamed(name), resume: true})
			}
		}
	}
	c.expectLesson(parts[0])
	name, unit := c.fileName(parts[0], "a lesson"), func(*station) string { return "" }
	var arguments []number
	if len(parts) == 2 {
		if called, inside, ok := parts[1].Call(); ok && !called.Blank() {
			parts[1], arguments = called, c.arguments(inside)
		}
		unit = c.name(parts[1], "a unit")
	}
	listed := strings.HasPrefix(parts[0].String(), "<")
	return func(s *station) {
		name := name(s)
		if name == "" && listed {
			s.failf("that position of the leslist names no lesson")
		} else if name == "" { // as zfroml is for a student who came from none
			s.leave(endedLesson)
		}
		to := destination{lesson: s.lessonNamed(name), unit: unit(s)}
		if known := to.lesson.prog.byName[to.unit] != nil; !known && to.unit == "resume" {
			to.resume = true
		} else if !known && to.unit != "" {
			s.failf("lesson %s has no unit %s", to.lesson.name, to.unit)
		}
		if u := to.lesson.prog.byName[to.unit]; u != nil && len(arguments) > len(u.parameters) {
			s.failf("unit %s takes %d argument(s), not %d", u.name, len(u.parameters), len(arguments))
		}
		to.arguments = s.evaluate(arguments, nil)
		s.jumpOut(to)
	}
}

// expectLesson warns of a lesson that is not beside this one.
func (c *compiler) expectLesson(t tag) {
	if !isName(t.String()) || builtIn(c.prog.lesson) {
		return
	}
	if name := lessonName(t.String()); !c.neighbors()[name] {
		c.warnf(t, "there is no %s.tutor beside this lesson, so it must be a built-in one%s", clip(name), c.hint(name, maps.Keys(c.neighbors())))
	}
}

// neighbors returns the names of this lesson and of those beside it.
func (c *compiler) neighbors() map[string]bool {
	p := &c.prog.site
	if p.neighbors == nil {
		p.neighbors = map[string]bool{c.prog.lesson.Name: true}
		for _, file := range c.prog.lesson.Folder.List(".") {
			for _, ending := range []string{".tutor", ".txt"} {
				if name, ok := strings.CutSuffix(strings.ToLower(file), ending); ok {
					p.neighbors[name] = true
				}
			}
		}
	}
	return p.neighbors
}

// compileFrom sets a variable to the place in a list of the lesson, and perhaps
// the unit, that the student came from.
func compileFrom(c *compiler, t tag) op {
	items := t.Split(";")
	if n := len(items); n > 0 && items[n-1].Blank() {
		items = items[:n-1]
	}
	if len(items) < 2 {
		c.failf(t, "-from- is written variable;lesson;lesson,unit")
	}
	result := c.variable(items[0])
	places := each(items[1:], func(item tag) []func(*station) string {
		return each(c.args(item, 1, 2), func(part tag) func(*station) string { return c.fileName(part, "a lesson or unit") })
	})
	return func(s *station) {
		from := s.site.from
		result.setInt(s, slices.IndexFunc(places, func(p []func(*station) string) bool {
			return from.lesson != nil && lessonName(p[0](s)) == from.lesson.name && (len(p) == 1 || p[1](s) == from.unit)
		}))
	}
}

// asRouter returns a command that only the router may give.
func (c *compiler) asRouter(run op) op {
	c.prog.site.router = true
	return func(s *station) {
		if s.site.visit.lesson == s.site.home {
			run(s)
		}
	}
}

func compileRoute(c *compiler, t tag) op {
	first, rest := c.cutFirst(t, "end lesson, finish or error, and then a unit")
	why := map[string]ending{"end lesson": endedLesson, "finish": endedStop, "error": endedError}[first.String()]
	if why == 0 {
		c.failf(first, "-route- is for end lesson, finish or error")
	}
	which := c.unitChoice(rest)
	return c.asRouter(func(s *station) {
		if to := which(s); to != nil && to.unit == nil {
			delete(s.site.routes, why)
		} else if to != nil {
			s.site.routes[why] = to.unit.name
		}
	})
}

func compileRoutvar(c *compiler, t tag) op {
	n := c.constant(t)
	if n < 1 || n > expr.Router.Size() {
		c.failf(t, "a router has from 1 to %d variables", expr.Router.Size())
	}
	c.prog.site.router, c.prog.site.routvars = true, n
	return nil
}

// An allowance is what lessons may do with the router's common.
type allowance uint8

const (
	allowNothing allowance = iota
	allowReading
	allowWriting
)

func compileAllow(c *compiler, t tag) op {
	allowed := allowNothing
	for _, item := range t.Split(",;") {
		a, ok := map[string]allowance{"read": allowReading, "write": allowWriting, "read rvars": allowNothing}[item.String()]
		allowed = max(allowed, a)
		if !ok {
			c.failf(item, "-allow- takes read or write")
		}
	}
	return c.asRouter(func(s *station) { s.site.allowed = allowed })
}

// compileTimer sets a time after which the student is brought back to a unit of
// the router.
func compileTimer(c *compiler, t tag) op {
	if t.Blank() {
		return c.asRouter(func(s *station) { s.alarms[alarmRouter] = alarm{} })
	}
	items := c.args(t, 2, 2)
	length, u := c.expr(items[0]), c.namedUnit(items[1])
	return c.asRouter(func(s *station) {
		s.setAlarm(alarmRouter, max(seconds(length.float(s)), s.host.Timing.Shortest), func(s *station) {
			if s.site.visit.lesson != s.site.home {
				s.site.timedOut = true
				s.jumpOut(destination{lesson: s.site.home, unit: u.name})
			}
		})
	})
}

// reported returns the standing in the present lesson, which is about to change.
func (s *station) reported() *ledger.Progress {
	s.site.report, s.site.visit.changed = s.site.visit.progress, true
	return s.site.report
}

func compileScore(c *compiler, t tag) op {
	value := c.exprs(t, 0, 1)
	return func(s *station) {
		s.reported().Score = nil
		if len(value) > 0 {
			if n := value[0].int(s); n >= 0 {
				s.site.report.Score = &n
			}
		}
	}
}

func compileStatus(c *compiler, t tag) op {
	value := c.exprs(t, 1, 1)[0]
	return func(s *station) { s.reported().Status = word.FromInt(value.Int(&s.mem)) }
}

func compileLesson(c *compiler, t tag) op {
	const unchanged = 2
	which := conditional(c, t, func(item tag) int {
		done, ok := map[string]int{"complete": -1, "completed": -1, "incomplete": 0, "no end": 1, "x": unchanged}[item.String()]
		if !ok {
			c.failf(item, "-lesson- takes complete, incomplete or no end")
		}
		return done
	})
	return func(s *station) {
		if done := which(s); done != unchanged {
			s.reported().Done, s.site.visit.judged = done, true
		}
	}
}
