package machine

import (
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// How the families of commands attach themselves to a machine.

// Hooks are what the families ask to be told of, in the order of the families.
type Hooks struct {
	EnterLesson []Op // before the initial entry unit
	EnterUnit   []Op // before each main unit, once the screen has been erased
	Step        []Op // before each statement, in the step mode
	Aside       []func(*Machine) (resume func())
	// Ran, if not nil, is told of each statement that is about to run. It is for tests.
	Ran   Op
	Terms map[string]Op // what TERM offers in every lesson
}

// Tell calls one list of hooks.
func (m *Machine) Tell(hooks []Op) {
	for _, hook := range hooks {
		hook(m)
	}
}

// A Site is what the machine and the other families need of the site family,
// which they cannot import.
type Site interface {
	// SwapOut and SwapIn are called on either side of any wait, during which
	// other stations may run.
	SwapOut()
	SwapIn()

	// Author reports whether the person at the station has an author's tools.
	Author() bool
	// Block returns the words of "common", "storage", "routvars" or the common
	// of the "router". Whoever changes them must then call BlockChanged.
	Block(kind string) []word.Word
	BlockChanged(kind string)
	// ListedAt returns the name at a position of the leslist.
	ListedAt(position int) string

	// These three feed the student's data. Asked is told of each press of a
	// help key or TERM, and whether the lesson had anything to offer.
	Asked(k keyset.Key, found bool)
	ArrowReached()
	Responded(r Response)
}

// A Response is what a student answered at an arrow, and how it was judged.
type Response struct {
	Unit     *Unit  // the main unit
	Arrow    int    // its line in the lesson
	Tries    int    // at that arrow, this one included
	Judgment string // "ok", "wrong" if it was anticipated, or "no"
	Text     []rune
}

// Slots hold one value for each [Slot] that has been used. The zero value is empty.
type Slots []any

// A Slot is the place of one kind of value in any [Slots].
type Slot[T any] int

var slotsMade int

// NewSlot reserves a slot. It may be called only as a package is initialised.
func NewSlot[T any]() Slot[T] {
	slotsMade++
	return Slot[T](slotsMade - 1)
}

// In returns the slot's value, and whether that has only now been made, as zero.
func (slot Slot[T]) In(slots *Slots) (value *T, fresh bool) {
	if *slots == nil {
		*slots = make(Slots, slotsMade)
	}
	value, found := (*slots)[slot].(*T)
	if !found {
		value = new(T)
		(*slots)[slot] = value
	}
	return value, !found
}

// Keep returns a function that finds a family's state in any machine. On first
// use, start is given the zero state. Call Keep as the package is initialised.
func Keep[T any](start func(*T, *Machine)) func(*Machine) *T {
	slot := NewSlot[T]()
	return func(m *Machine) *T {
		state, fresh := slot.In(&m.kept)
		if fresh {
			start(state, m)
		}
		return state
	}
}

// KeepInProgram is [Keep] for what a family knows of a lesson, whoever runs it.
func KeepInProgram[T any]() func(*Program) *T {
	slot := NewSlot[T]()
	return func(p *Program) *T {
		value, _ := slot.In(&p.kept)
		return value
	}
}
