package machine

import (
	"errors"
	"io/fs"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
)

// A Program is a compiled lesson. It holds no student's state.
type Program struct {
	Lesson  *interp.Lesson
	Listing bool // it was recovered from PLATO's disks
	Code    []Statement
	Places  []Origin // of each statement

	// Assembled holds the calculations, branches, loops and calls of units.
	Assembled *expr.Code
	// Branches explains each of them that has a choice, given the statement that it led to.
	Branches map[int]func(next int) string

	IEU   *Unit // the initial entry unit
	First *Unit // the ieu, if there is no other
	Units map[string]*Unit

	StudentScope expr.Scope // the names that a student may use
	AuthorScope  expr.Scope // and those that the author has in TERM-calc
	BasicUnits   int        // how many basic scientific units there are

	// Counters are the vc variables that the lesson adds to, by their index from
	// 0. The value is true for one that is floating-point.
	Counters map[int]bool
	// Reads holds the system variables that the lesson names.
	Reads map[string]bool

	kept Slots
}

// LessonBeside finds a lesson as it is typed, or else as a listing is named.
func (p *Program) LessonBeside(name string) (*interp.Lesson, error) {
	l, err := p.Lesson.Folder.Lesson(name + ".tutor")
	if errors.Is(err, fs.ErrNotExist) {
		return p.Lesson.Folder.Lesson(name + ".txt")
	}
	return l, err
}

// A Class says in which states a statement is run.
type Class uint8

// The classes.
const (
	Regular   Class = iota // skipped in the other states
	Judging                // it halts the regular state, and is skipped in the search
	Universal              // run in every state
)

// States returns the states in which a statement of the class is run.
func (c Class) States() State {
	return [...]State{Regular: InRegular, Judging: InJudging, Universal: InRegular | InJudging | InSearch}[c]
}

// A Statement is one thing that the machine does. A line of a lesson may make several.
type Statement struct {
	Run        Op    // nil if it is part of the assembled code
	Steps      int32 // what running it is charged
	States     State // those it runs in
	Calculates bool  // so that -iferror- takes its faults
}

// An Origin says where in the lesson a statement came from.
type Origin struct {
	Pos       interp.Pos
	Unit      *Unit
	Command   string
	Tag       string
	Continued bool // it is not the first thing that its statement does
}

// A Unit is a place in the code that has a name: a -unit- or an -entry-.
type Unit struct {
	Name       string
	Pos        interp.Pos
	Start      int
	Following  *Unit // the next physical unit
	Owner      *Unit // the unit that an entry is in, or the unit itself
	Parameters []*expr.Variable
	Locals     int
	OnPage     bool // a -unitop-, which does not erase the screen
}
