package tutor

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// An ending says why a lesson is over.
type ending uint8

const (
	endedLesson  ending = iota + 1 // "end lesson", or NEXT after the last unit
	endedStop                      // the student signed out
	endedJumpout                   // it went to another lesson
	endedError                     // an execution error, which has been shown
)

// leave ends the lesson. It does not return.
func (s *station) leave(why ending) { panic(why) }

// A transfer is a move to a new main unit. It is made by a panic, which unwinds
// whatever was waiting or being judged.
type transfer struct {
	to        *unit
	arguments []argument
	keep      bool // the screen is not erased
}

// jump moves to a new main unit. It does not return.
func (s *station) jump(u *unit) { panic(&transfer{to: u}) }

// play runs a lesson from its initial entry unit and then the given unit, or
// its first if that is nil. The screen and the variables are left as they are.
func (s *station) play(p *program, start *unit, arguments []argument) (ending, error) {
	if start == nil {
		start = p.first
	}
	s.prog, s.at, s.sequence, s.calcState = p, 0, sequence{}, calcState{formok: int(expr.FormOK)}
	s.alarms[alarmLesson], s.background = alarm{}, false
	next, why, err := s.attempt(func() {
		s.main = start
		s.tell(func(f *family) func(*station) { return f.enterLesson })
		s.beginUnit(start)
		s.goTo(p.ieu, nil)
		s.runOut()
		if start != p.ieu && s.nextnow == nil {
			s.args = passed(arguments)
			s.runMain(arguments)
		}
		s.awaitNext()
	})
	for next != nil {
		t := next
		next, why, err = s.attempt(func() { s.enter(t) })
	}
	if err != nil {
		s.showError(err)
	}
	return why, err
}

// attempt calls f and catches whatever unwinds it: a move to another main unit,
// the end of the lesson, or an execution error. All are zero if f returns.
func (s *station) attempt(f func()) (next *transfer, why ending, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *transfer:
			next = r
		case ending:
			why = r
		case *expr.Fault:
			why, err = endedError, s.diagnose(r)
		case stoppage:
			why, err = endedError, s.diagnose(r.err)
		default:
			panic(r)
		}
		s.halted, s.asides = running, 0
	}()
	f()
	return nil, 0, nil
}

// transferSteps is what unwinding to a new main unit costs.
const transferSteps = 400

// enter plays a main unit. It does not return.
func (s *station) enter(t *transfer) {
	s.tell(func(f *family) func(*station) { return f.leaveUnit })
	if !t.keep && !t.to.onPage && !s.inhibited(inhibitErase) {
		s.scr.Clear()
	}
	s.owe(transferSteps)
	s.beginUnit(t.to)
	s.runMain(t.arguments)
	s.awaitNext()
}

// beginUnit makes the initializations of a new main unit.
func (s *station) beginUnit(u *unit) {
	if s.base == u {
		s.base = nil
	}
	s.main, s.page, s.stack, s.state = u, page{}, s.stack[:0], inRegular
	s.mem.Banks[expr.Local] = nil
	s.scr.NewUnit()
	s.cancelTime()
	s.enable(false, false)
	s.tell(func(f *family) func(*station) { return f.enterUnit })
}

// runMain runs the main unit from its start, after the -imain- unit.
func (s *station) runMain(arguments []argument) {
	s.stack, s.mem.Banks[expr.Local] = s.stack[:0], nil
	s.goTo(s.main, arguments)
	if s.imain != nil && s.imain != s.main {
		s.join(s.imain)
	}
	s.runOut()
}

// runOut runs regular statements until there are no more. A judging command
// that no arrow leads to is passed over.
func (s *station) runOut() {
	for {
		s.state = inRegular
		switch s.execute() {
		case haltEnd:
			return
		case haltJudging:
			s.pc++
		}
	}
}

// awaitNext waits at the end of a main unit. It does not return.
func (s *station) awaitNext() {
	for {
		if k := s.waitKey(); k == KeyNext || k == KeyTimeUp {
			s.proceed()
		} else {
			s.functionKey(k)
		}
	}
}

// mostAsides bounds the units that interrupt one another.
const mostAsides = 10

// perform does a unit now, in the regular state, and comes back.
func (s *station) perform(u *unit) {
	if s.asides >= mostAsides {
		s.failf("more than %d units are interrupting one another", mostAsides)
	}
	back, at, state := s.mark(), s.at, s.state
	s.asides++
	s.stack, s.mem.Banks[expr.Local] = s.stack[:0], nil
	s.goTo(u, nil)
	s.runOut()
	s.asides--
	s.resume(back)
	s.at, s.state = at, state
}

// An executionError is a mistake that a lesson made while it ran.
type executionError struct {
	interp.Diagnostic
	where origin
	cause error
}

func (e *executionError) Unwrap() []error { return []error{e.Diagnostic, e.cause} }

func (s *station) diagnose(cause error) error {
	where := s.prog.places[s.at]
	return &executionError{where.pos.Errorf("execution error in unit %s: %v", where.unit.name, cause), where, cause}
}

// showError replaces the screen by an account of an execution error.
func (s *station) showError(err error) {
	text := err.Error()
	if e, ok := err.(*executionError); ok { //nolint:errorlint // diagnose's own, never wrapped
		text = fmt.Sprintf("lesson   %s\nunit     %s\nline     %d\ncommand  %s\n\n%s",
			filepath.Base(e.where.pos.File), clip(e.where.unit.name), e.where.pos.Line, e.where.command, wrap(e.cause.Error(), 56))
	}
	s.scr.Clear()
	s.scr.Pen = screen.Pen{}
	s.scr.At(screen.Fine(1005))
	s.scr.Write("Execution error\n\n" + text)
}

// wrap breaks text into lines at its spaces.
func wrap(text string, width int) string {
	var out strings.Builder
	column := 0
	for w := range strings.FieldsSeq(text) {
		if column > 0 && column+1+len(w) > width {
			out.WriteByte('\n')
			column = 0
		} else if column > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(w)
		column += len(w)
	}
	return out.String()
}
