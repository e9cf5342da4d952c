package macro

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/internal/prose"
)

// These methods are for the Performed hook, to tell a person what a call did.

// MostExplained is how many calls in a turn are worth explaining.
const MostExplained = 500

// Value returns the value of the call that has been performed.
func (m *Machine) Value() []byte { return m.value }

// Rescans reports whether that value is to be scanned again.
func (m *Machine) Rescans() bool { return !m.isInert || m.rescan }

// Unscanned returns the length of the active string.
func (m *Machine) Unscanned() int { return len(m.active) - m.at }

// Explanation says what the call did and gave, and what text is then to be
// scanned. The deed is a phrase such as "adds", or "".
func (m *Machine) Explanation(deed string) string {
	call := m.tail(m.calling(), len(m.marks)-1, len(m.neutral), true) + ")"
	gives := "gives " + `"` + shown(m.value) + `"`
	switch {
	case len(m.value) == 0 && deed != "":
		gives = deed
	case len(m.value) == 0:
		gives = "gives nothing"
	case deed != "":
		gives = deed + ", and " + gives
	}
	if len(m.value) > 0 && !m.Rescans() {
		gives += ", which is not scanned again"
	}
	own := m.calling()[0].mark
	text := m.tail(m.calls, own, m.marks[own], false) + shown(m.value) + shown(m.active[m.at:])
	if text == "" {
		return fmt.Sprintf("%s %s.", call, gives)
	}
	return fmt.Sprintf("%s %s. The text is now: %s", call, gives, text)
}

// calling returns the frame of the call being performed, which has just been
// taken off the stack.
func (m *Machine) calling() []frame { return m.calls[len(m.calls) : len(m.calls)+1] }

// tail writes open calls as they could have been typed, up to a mark and a place
// in the neutral string. Of many calls it gives the last, and of many arguments the
// first or the last.
func (m *Machine) tail(calls []frame, endMark, end int, first bool) string {
	const most = 12
	if len(calls) == 0 {
		return ""
	}
	var b strings.Builder
	from, to, cut := calls[0].mark, endMark, ""
	if to-from > most && first {
		to, cut = from+most, "..."
	} else if to-from > most {
		from = to - most
		b.WriteString("...")
	}
	calls = calls[max(len(calls)-most, 0):]
	for mark := from; mark < to; mark++ {
		opening := string(m.dialect.Separator)
		for _, c := range calls {
			if c.mark == mark && c.neutral {
				opening = "##("
			} else if c.mark == mark {
				opening = "#("
			}
		}
		b.WriteString(opening + shown(m.neutral[m.marks[mark]:min(m.marks[mark+1], end)]))
	}
	return b.String() + cut
}

var lineEnds = strings.NewReplacer("\n", "↵", "\t", " ")

// shown returns the start of a string, on one line.
func shown(text []byte) string {
	const enough = 250 * utf8.UTFMax
	return lineEnds.Replace(prose.Clip(string(text[:min(len(text), enough)])))
}
