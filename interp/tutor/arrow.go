package tutor

import (
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/words"
)

// The -arrow-, and the five stages of chapter 8.

func arrowFamily() family {
	return family{
		commands: map[string]command{
			"arrow":    {universal, compileArrow(usualArrow)},
			"arrowa":   {universal, compileArrow(alternateArrow)},
			"endarrow": {universal, compileEndarrow},
			"iarrow":   {compile: compileIarrow(usualArrow)},
			"iarrowa":  {compile: compileIarrow(alternateArrow)},
			"eraseu": {compile: func(c *compiler, t tag) op {
				return c.pointer(t, func(s *station) **unit { return &s.judge.eraseu })
			}},
			"arheada": {compile: compileWording(func(j *judgeState) *string { return &j.heads[alternateArrow] })},
			"okword":  {compile: compileWording(func(j *judgeState) *string { return &j.okword })},
			"noword":  {compile: compileWording(func(j *judgeState) *string { return &j.noword })},
		},
		enterLesson: func(s *station) {
			head := string(screen.Arrow)
			s.judge = judgeState{arrow: &arrow{}, heads: [...]string{head, head}, okword: "ok", noword: "no"}
			s.judge.begin()
		},
		enterUnit: func(s *station) { s.judge.judgePage = judgePage{iarrow: s.judge.lessonIarrow} },
		aside: func(s *station) func() {
			a, page := s.judge.arrow, s.judge.judgePage
			s.judge.stage = noArrow
			return func() { s.judge.arrow, s.judge.stage, s.judge.arrows = a, page.stage, page.arrows }
		},
	}
}

// judgeState is what a station keeps for judging.
type judgeState struct {
	*arrow // the latest, which the system variables describe
	judgePage

	lessonIarrow   [2]*unit // named in the initial entry unit
	heads          [2]string
	okword, noword string
}

// judgePage is cleared for each main unit.
type judgePage struct {
	stage  stage
	arrows int // and endarrows, so far
	forces force
	iarrow [2]*unit
	eraseu *unit
}

// The kinds of arrow.
const (
	usualArrow = iota
	alternateArrow
)

// A stage says how far the latest arrow has come.
type stage uint8

const (
	noArrow   stage = iota // it is satisfied, or there is none
	preparing              // stage 1, and the wait for a response
	weighing               // stages 2 to 4
	searching              // stage 5
)

// judgeProgram is what a lesson keeps for judging.
type judgeProgram struct {
	dictionary   words.Dictionary
	vocabularies map[string]*words.Vocabulary
	vocabulary   *words.Vocabulary // the one that a -concept- now refers to
}

// An arrow is one execution of an -arrow- command, and the response to it.
type arrow struct {
	marker place
	line   int        // of the lesson
	pen    screen.Pen // as the command found it, but where typing starts
	tries  int

	entry
	attempt

	// What is on the screen because of the judgment, if it is shown.
	shown    bool
	comments []screen.Mark
}

func compileArrow(kind int) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		where := c.exprs(t, 1, 2)
		return func(s *station) {
			if s.judge.stage != noArrow {
				s.endRange()
				return
			}
			x, y := where[0].int(s), 0
			if len(where) == 2 {
				y = where[1].int(s)
			} else {
				x, y = screen.Fine(x)
			}
			s.scr.At(x, y)
			s.prepare(kind)
			s.satisfy(s.judge.arrow)
			s.judge.stage, s.state = noArrow, inRegular
		}
	}
}

func compileEndarrow(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) {
		if s.judge.stage != noArrow {
			s.endRange()
		}
	}
}

// endRange halts a stage at the command that ends its arrow's range.
func (s *station) endRange() {
	s.again()
	s.halt()
}

func compileIarrow(kind int) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		set, forLesson := c.pointer(t, func(s *station) **unit { return &s.judge.iarrow[kind] }), c.unit == nil
		return func(s *station) {
			set(s)
			if forLesson {
				s.judge.lessonIarrow[kind] = s.judge.iarrow[kind]
			}
		}
	}
}

func compileWording(field func(*judgeState) *string) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		const most = 64
		text := t.Trim().String()
		if len([]rune(text)) > most {
			c.failf(t, "-%s- takes at most %d characters", c.stmt.Command, most)
		}
		return func(s *station) { *field(&s.judge) = text }
	}
}

// prepare is stage 1, from the pen's place.
func (s *station) prepare(kind int) {
	j, line := &s.judge, s.prog.places[s.at].pos.Line
	s.scr.Alternate, s.scr.Left = false, false
	before := s.scr.Pen
	if s.inhibited(inhibitArrow) {
		s.scr.At(s.scr.Measure(j.heads[kind] + " "))
	} else {
		s.scr.Write(j.heads[kind])
		s.scr.At(s.scr.Measure(" "))
	}
	if j.iarrow[kind] != nil {
		s.join(j.iarrow[kind])
	}
	a := &arrow{marker: s.mark(), line: line, pen: s.scr.Pen, entry: entry{limit: usualLength}}
	a.begin()
	j.arrow, j.stage = a, preparing
	j.arrows++
	s.site.visit.summary.Arrows++

	if s.execute() == haltJudging && s.isNext("ans") {
		a.ans = true
	}
	if a.pen.Mode == screen.Erase {
		a.pen.Mode = screen.Write
	}
	if j.forces&forceLeft != 0 {
		before.Left = true
		s.with(before, func() {
			s.scr.At(s.scr.Measure("  "))
			a.pen = s.scr.Pen
		})
	}
	a.cursor = a.pen
}

// isNext reports whether the next statement has the command.
func (s *station) isNext(command string) bool {
	return strings.EqualFold(s.prog.places[s.pc].command, command)
}

// with draws with another pen, and leaves the lesson's own alone.
func (s *station) with(pen screen.Pen, draw func()) {
	pen, s.scr.Pen = s.scr.Pen, pen
	draw()
	s.scr.Pen = pen
}

// satisfy takes responses until the lesson may go on, and leaves it at the
// next -arrow-, the -endarrow-, or the end of the unit.
func (s *station) satisfy(a *arrow) {
	for {
		s.judge.stage = preparing
		if !s.collectResponse(a) {
			s.proceed()
		}
		if !s.weigh(a) {
			continue
		}
		// Stage 5. The only arrow of a main unit can still be answered again.
		s.judge.stage, s.state = searching, inSearch
		s.resume(a.marker)
		if s.execute() != haltEnd {
			s.judge.arrows++
			return
		}
		if s.judge.arrows > 1 || s.asides > 0 || s.inEntryUnit(a.marker) {
			return
		}
	}
}

func (s *station) inEntryUnit(p place) bool {
	if len(p.stack) > 0 {
		p.pc = p.stack[0].back
	}
	return s.prog.places[p.pc].unit == s.prog.ieu && s.main != s.prog.ieu
}

// weigh is stages 2 to 4. It reports whether the arrow is done with.
func (s *station) weigh(a *arrow) bool {
	s.judge.stage, s.state = weighing, inJudging
	a.tries++
	a.begin()
	s.scr.At(a.pen.X, a.cursor.Y-3*screen.CellHeight)
	s.scr.Last = screen.Mark{}
	timer := s.alarms[alarmKey].at
	s.resume(a.marker)
	s.runStages(a)
	s.scr.SizeX, s.scr.SizeY, s.scr.Rotate = a.pen.SizeX, a.pen.SizeY, a.pen.Rotate

	switch a.outcome {
	case ignored:
		s.eraseTyping(a, 0)
		fallthrough
	case exited:
		a.tries--
		return false
	}
	s.showJudgment(a)
	done := a.judged == judgedOK || a.outcome == quitted
	if done && s.alarms[alarmKey].at.Equal(timer) {
		s.cancelTime() // the response came in time
	}
	a.accepted = done
	s.wait(s.env.Display.Flow)
	return done
}

func (s *station) runStages(a *arrow) {
	defer s.logResponse(a, s.main) // even if a reply jumps away
	for {
		s.execute()
		if s.state == inJudging {
			a.judged, a.anticipated, a.count = judgedNo, false, -1
		}
		if a.outcome != ordinary || a.specsMarker == nil || s.nextnow != nil {
			return
		}
		s.resume(*a.specsMarker)
		a.specsMarker, s.state = nil, inRegular
	}
}
