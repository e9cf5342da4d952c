package machine

import (
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// Telling why a lesson does what it does. Nothing here charges for work or
// evaluates an expression, so a run is the same whether or not anyone listens.

// mostSteps bounds the reasons in one turn, since a loop would give them without end.
const mostSteps = 500

// Watched reports whether anyone is listening for reasons.
func (m *Machine) Watched() bool { return m.Station.Explain != nil }

// Explaining reports whether a reason that is not a verdict is wanted now.
func (m *Machine) Explaining() bool { return m.Watched() && m.reasons < mostSteps }

// BeginTurn tells of a response, or of a key that moves the lesson on.
func (m *Machine) BeginTurn(input string) {
	m.reasons = 0
	m.Station.Explain.Input(input)
}

// Explain gives a reason for what the statement at a place did.
func (m *Machine) Explain(kind interp.ReasonKind, pc int, format string, args ...any) {
	m.reasons++
	where, last := &m.Program.Places[pc], 0
	if more := strings.Count(strings.TrimSpace(where.Tag), "\n"); more > 0 {
		last = where.Pos.Line + more
	}
	m.Station.Explain.Tell(kind, where.Pos, last, format, args...)
}

// ExplainStep gives a reason for what the present statement did.
func (m *Machine) ExplainStep(format string, args ...any) {
	m.Explain(interp.KindStep, m.At, format, args...)
}

// Quote returns text of the lesson or the student as a reason shows it: in
// quotation marks, on one line, and not too long.
func Quote(text string) string {
	const most = 200
	text = strings.Join(strings.Fields(Plain(text[:min(len(text), 4*most)])), " ")
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "..."
	}
	return `"` + text + `"`
}

// Plain spells the codes of a text that move the writing, for people to read.
var Plain = strings.NewReplacer(
	string(screen.Super), "^", string(screen.SuperLock), "^(", string(screen.SubLock), ")", string(screen.Sub), "_",
	string(screen.Font), "", string(screen.Leftward), "", string(screen.Rightward), "", "\b", "",
).Replace

// explainChoice tells which item a conditional form has taken.
func (m *Machine) explainChoice(value, item, items int) {
	command := m.Program.Places[m.At].Command
	if items == 2 {
		m.ExplainStep("The condition is %t, so -%s- takes its %s choice.",
			item == 0, command, [...]string{"first", "second"}[item])
		return
	}
	m.ExplainStep("The condition comes to %d, so -%s- takes choice %d of its %d.", value, command, item+1, items)
}

// explainBranch tells where a statement has just led, if it had a choice.
func (m *Machine) explainBranch(pc int) {
	if why := m.Program.Branches[pc]; why != nil {
		m.Explain(interp.KindStep, pc, "%s", why(m.PC))
	}
}
