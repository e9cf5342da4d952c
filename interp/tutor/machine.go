package tutor

import (
	"errors"
	"fmt"
	"slices"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A station is the machine that runs lessons for one student.
type station struct {
	prog   *program
	pc     int // the next statement
	at     int // the one being run
	state  state
	halted halt
	credit int // steps until the time slice is over
	slice  int // what the credit was when last settled
	stack  []frame
	mem    expr.Memory

	host *Host
	env  *Station
	scr  *screen.Screen

	sequence
	keyState
	calcState
	zreturn int

	display displayState
	judge   judgeState
	site    siteState
}

func newStation(host *Host, env *Station, scr *screen.Screen) *station {
	s := &station{host: host, env: env, scr: scr, credit: host.Timing.Steps, slice: host.Timing.Steps}
	s.mem.Host = s
	s.mem.Banks[expr.Student] = make([]word.Word, expr.Student.Size())
	return s
}

// A state says which statements are run.
type state uint8

const (
	inRegular state = 1 << iota
	inJudging
	inSearch
)

// A halt says why execute returned.
type halt uint8

const (
	running     halt = iota
	haltEnd          // the main unit is over, with nothing left to undo
	haltJudging      // a judging command ended the regular state, and is next to run
	haltAsked        // a statement called halt
)

// execute runs statements from the present place, in the present state, until
// something halts it. A statement may itself call execute.
func (s *station) execute() halt {
	if s.nextnow != nil && s.state == inSearch {
		return haltEnd
	}
	code := s.prog.code
	for s.halted == running {
		st := &code[s.pc]
		s.at = s.pc
		if st.states&s.state == 0 {
			if st.states == inJudging && s.state == inRegular {
				return haltJudging
			}
			s.pc++
			s.credit--
			continue
		}
		s.credit -= int(st.steps)
		if s.credit < 0 {
			s.endSlice()
		}
		s.pc++
		st.run(s)
	}
	why := s.halted
	s.halted = running
	return why
}

// halt makes execute return once the present statement is over.
func (s *station) halt() { s.halted = haltAsked }

// again makes the present statement the next as well.
func (s *station) again() { s.pc = s.at }

// A frame is what must be undone after a -do- or -join-.
type frame struct {
	back    int
	depth   int // as the author counts it
	locals  []word.Word
	results []variable // where -return- puts its values
}

// A place is a statement, and the trail of units that led to it.
type place struct {
	pc     int
	stack  []frame
	locals []word.Word
}

// mark returns the place of the next statement.
func (s *station) mark() place { return place{s.pc, slices.Clone(s.stack), s.mem.Banks[expr.Local]} }

// resume goes back to a place, which may be used again.
func (s *station) resume(p place) {
	s.pc, s.stack, s.mem.Banks[expr.Local] = p.pc, append(s.stack[:0], p.stack...), p.locals
}

// owe counts work done within a statement. It never waits.
func (s *station) owe(steps int) { s.credit -= steps }

// charge counts work done within a statement, and may end the time slice.
func (s *station) charge(steps int) {
	s.owe(steps)
	if s.credit < 0 && !s.stepping {
		s.wait(s.env.Meter.Pay)
	}
}

// endSlice comes between two statements.
func (s *station) endSlice() {
	s.wait(s.env.Meter.Pay)
	s.ringAlarms()
	if s.stepping {
		s.step()
	} else {
		s.noticeStop()
	}
}

// wait makes a call to a port during which other stations may run. It does
// not return if the student signs out, or if the lesson is over a limit.
func (s *station) wait(call func() error) {
	for _, f := range language.swapOut {
		f(s)
	}
	steps := s.slice - s.credit
	s.slice = s.host.Timing.Steps
	if s.stepping {
		s.slice = 0
	}
	s.credit = s.slice
	err := s.env.Meter.Charge(steps, steps*s.host.Timing.Instructions)
	if err == nil {
		err = call()
	}
	for _, f := range language.swapIn {
		f(s)
	}
	if errors.Is(err, interp.ErrInterrupt) {
		s.leave(endedStop)
	} else if err != nil {
		panic(stoppage{err})
	}
}

// A stoppage is an execution error that -iferror- cannot catch.
type stoppage struct{ err error }

// failf raises an execution error. It does not return.
func (s *station) failf(format string, args ...any) {
	panic(&expr.Fault{Cause: fmt.Sprintf(format, args...)})
}
