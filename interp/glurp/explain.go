package glurp

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/glurp/internal/decomp"
	"github.com/carrel/carrel/interp/internal/macro"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A turn is what the explanation knows of the time since the student last answered.
type turn struct {
	told    int
	decided bool  // the response has had its verdict
	refused *step // the last that tested the response, and did not take it
}

// explaining reports whether anyone is listening, and has not heard enough for one turn.
func (s *session) explaining() bool { return s.env.Explain != nil && s.turn.told < macro.MostExplained }

// tell gives a reason about the current step.
func (s *session) tell(kind interp.ReasonKind, format string, args ...any) {
	if !s.explaining() {
		return
	}
	reason := interp.Reason{Kind: kind}
	s.turn.told++
	s.turn.decided = s.turn.decided || reason.IsVerdict()
	if kind == interp.KindRejected {
		s.turn.refused = s.current()
	}
	s.env.Explain.Tell(kind, s.current().pos, s.current().lastLine(), format, args...)
}

// endTurn says so if the response was tested and nothing took it. Until the
// script waits or ends, a later step still might.
func (s *session) endTurn() {
	if st := s.turn.refused; st != nil && !s.turn.decided {
		const unexpected = "Nothing expected %s, so the script went on to its next step."
		s.env.Explain.Tell(interp.KindDefault, st.pos, st.lastLine(), unexpected, prose.Quote(s.response))
	}
	s.turn = turn{}
}

// explainPlace names the step that the student is at.
func (s *session) explainPlace() {
	if s.explaining() {
		s.env.Explain.Place(s.current().pos, "script "+s.here.script.name+", step "+s.current().number)
	}
}

// deeds say what functions do, where the value does not show it.
var deeds = map[string]string{
	"AD": "adds", "SU": "subtracts", "ML": "multiplies", "DV": "divides",
	"AN": "adds to the string", "SN": "subtracts from the string",
	"MN": "multiplies the string", "DN": "divides the string",
	"DS": "defines a string", "SS": "cuts gaps in the string", "DD": "deletes strings", "CO": "joins strings",
	"NT": "adds to the top of the list", "NB": "adds to the bottom of the list", "DI": "deletes from the list",
	"PT": "takes the top of the list", "CK": "recalls the response", "KS": "recalls a piece of the response",
	"PS": "prints", "PC": "prints", "PL": "prints a list", "LI": "logs the student in", "LG": "writes to the log",
	"FO": "looks in the data base", "FR": "looks in the data base", "SLIDE": "calls for a slide",
	"SR": "writes to the data base", "ID": "writes to the data base", "RD": "writes to the data base",
	"BA": "keeps what is on both lists", "BO": "keeps what is on either list", "CB": "counts the list",
	"TO": "turns bits on", "TF": "turns bits off", "RT": "chooses the next step",
}

func (s *session) explainCall() {
	if name := strings.ToUpper(s.Text(0)); s.explaining() && name != "" && name != "EQ" && name != "CP" {
		s.tell(interp.KindStep, "%s", s.Explanation(deeds[name]))
	}
}

// explainTest tells how the first two arguments of EQ or CP compare. A test for
// equality that has the response on one side is a verdict on it.
func (s *session) explainTest(relation string, forEquality bool) {
	a, b := s.Text(1), s.Text(2)
	kind := interp.KindStep
	if forEquality && s.response != "" && a != "" && b != "" && (a == s.response || b == s.response) {
		kind = interp.KindRejected
		if strings.EqualFold(a, b) {
			kind = interp.KindMatched
		}
	}
	s.tell(kind, "%s finds that %s %s %s.", strings.ToUpper(s.Text(0)), prose.Quote(a), relation, prose.Quote(b))
}

// equals is EQ.
func (s *session) equals() error {
	switch {
	case !s.explaining():
	case strings.EqualFold(s.Text(1), s.Text(2)):
		s.explainTest("is the same as", true)
	default:
		s.explainTest("is not", true)
	}
	return s.Equals()
}

// explainDecomp tells of each rule up to the one that fitted, or of all if fit is nil.
func (s *session) explainDecomp(st *step, words []decomp.Word, fit *decomp.Result) {
	response := prose.Quote(s.response)
	for i, r := range st.rules {
		switch {
		case fit == nil || i < fit.Rule:
			s.tell(interp.KindRejected, "%s does not fit the rule %s: %s.", response, prose.Clip(r.Text), r.Want(words))
		case i > fit.Rule:
		case slices.Equal(strings.Fields(r.Text), []string{"0"}):
			s.tell(interp.KindDefault, "%s is taken by the rule 0, which fits anything.", response)
		default:
			const fits = "%s fits the rule %s. Of its pieces, %s."
			s.tell(interp.KindMatched, fits, response, prose.Clip(r.Text), prose.Pieces(s.segments))
		}
	}
}
