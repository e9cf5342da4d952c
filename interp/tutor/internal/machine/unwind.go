package machine

import "github.com/carrel/carrel/interp/tutor/internal/expr"

// An Ending says why a lesson is over.
type Ending uint8

// The endings.
const (
	EndedLesson  Ending = iota + 1 // "end lesson", or NEXT after the last unit
	EndedStop                      // the student signed out
	EndedJumpout                   // it went to another lesson
	EndedError                     // an execution error, which has been shown
)

// Leave ends the lesson. It does not return.
func (m *Machine) Leave(why Ending) { panic(why) }

// A Transfer is a move to a new main unit. It is made by a panic, which unwinds
// whatever was waiting or being judged.
type Transfer struct {
	To        *Unit
	Arguments []Argument
	Keep      bool // the screen is not erased
}

// Jump moves to a new main unit. It does not return.
func (m *Machine) Jump(u *Unit) { panic(&Transfer{To: u}) }

// Attempt calls f and catches whatever unwinds it: a move to another main unit,
// the end of the lesson, or an execution error. All are zero if f returns.
func (m *Machine) Attempt(f func()) (next *Transfer, why Ending, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Transfer:
			next = r
		case Ending:
			why = r
		case *expr.Fault:
			why, err = EndedError, m.diagnose(r)
		case stoppage:
			why, err = EndedError, m.diagnose(r.err)
		default:
			panic(r)
		}
		m.halted, m.Asides = running, 0
	}()
	f()
	return nil, 0, nil
}

// TransferSteps is what unwinding to a new main unit costs.
const TransferSteps = 400

// RunOut runs regular statements until there are no more. A judging command
// that no arrow leads to is passed over.
func (m *Machine) RunOut() {
	for {
		m.State = InRegular
		switch m.Execute() {
		case HaltEnd:
			return
		case HaltJudging:
			m.PC++
		}
	}
}

// MostAsides bounds the units that interrupt one another.
const MostAsides = 10

// Perform does a unit now, in the regular state, and comes back.
func (m *Machine) Perform(u *Unit) {
	if m.Asides >= MostAsides {
		m.Failf("more than %d units are interrupting one another", MostAsides)
	}
	back, at, state := m.Mark(), m.At, m.State
	m.Asides++
	m.Stack, m.Mem.Banks[expr.Local] = m.Stack[:0], nil
	m.GoTo(u, nil)
	m.RunOut()
	m.Asides--
	m.Resume(back)
	m.At, m.State = at, state
}
