package judging

import (
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sentence"
)

// Why a response was judged as it was, in words for someone who does not know TUTOR.

// input returns the response, or the key or touch that stood for one.
func (s *state) input(a *arrow) string {
	if len(a.strokes) == 0 && s.Key != keyset.Next || s.Key.IsTouch() {
		return s.Key.String()
	}
	return machine.Plain(string(a.typing(0)))
}

// command names the present statement, as in: -answer- "a right triangle".
func (s *state) command() string {
	where := &s.Program.Places[s.At]
	if strings.TrimSpace(where.Tag) == "" {
		return "-" + where.Command + "-"
	}
	return "-" + where.Command + "- " + machine.Quote(where.Tag)
}

// explainTry tells whether the present judging command fits the response. If it
// does not, whyNot may say why.
func (s *state) explainTry(matches bool, whyNot func() string) {
	response := machine.Quote(s.input(s.arrow))
	switch {
	case matches:
		s.ExplainStep("%s fits %s.", response, s.command())
	case whyNot == nil:
		s.Explain(interp.KindRejected, s.At, "%s does not fit %s.", response, s.command())
	default:
		s.Explain(interp.KindRejected, s.At, "%s does not fit %s: %s.", response, s.command(), whyNot())
	}
}

// refuse judges "no" because the present command can do nothing with the response.
func (s *state) refuse(why string) {
	if s.Explaining() {
		s.ExplainStep("%s stops the judging of %s: %s.", s.command(), machine.Quote(s.input(s.arrow)), why)
	}
	s.conclude(judgedNo)
}

// explainVerdict gives the judgment that stands once the reply has been run,
// since a -judge- in the reply may have changed it.
func (s *state) explainVerdict(a *arrow) {
	response := machine.Quote(s.input(a))
	by := "-" + s.Program.Places[a.decider].Command + "-"
	switch {
	case a.outcome == ignored:
		s.Explain(interp.KindStep, a.decider, "%s has the response %s ignored and erased.", by, response)
	case a.outcome == exited || a.judged == notJudged:
		s.Explain(interp.KindStep, a.decider, "%s goes back to the arrow without judging %s.", by, response)
	case a.judged == judgedOK && !a.anticipated && !a.overruled:
		s.Explain(interp.KindMatched, a.decider, "%s accepts %s, whatever it says.", by, response)
	case a.judged == judgedOK:
		s.Explain(interp.KindRight, a.decider, "%s judges %s right.", by, response)
	case a.judged == judgedWrong:
		s.Explain(interp.KindWrong, a.decider, "%s judges %s wrong: the author expected this mistake.", by, response)
	case a.decider == a.at:
		s.Explain(interp.KindDefault, a.at, `Nothing at this arrow fits %s, so it is judged "no".`, response)
	default:
		s.Explain(interp.KindDefault, a.decider,
			`%s judges %s "no", as a response that was not expected.`, by, response)
	}
}

// wordFaults says what each mark means, of a word of the response.
var wordFaults = []struct {
	mark  sentence.Mark
	fault string
}{
	{sentence.Extra, "not expected"},
	{sentence.Misspelled, "misspelled"},
	{sentence.Capital, "wrongly capitalised"},
	{sentence.BrokenPhrase, "only part of a phrase"},
	{sentence.OutOfOrder, "out of order"},
}

// faultsIn says what keeps the words of the response from matching.
func (s *state) faultsIn(v sentence.Verdict) string {
	var faults []string
	if v.Incomplete {
		faults = append(faults, "a word that it needs is missing")
	}
	for _, f := range wordFaults {
		var words []string
		for i, mark := range v.Marks {
			if mark&f.mark&s.options.forWords().Faults() != 0 {
				words = append(words, s.words[i].Text)
			}
		}
		if len(words) == 1 {
			faults = append(faults, "the word "+machine.Quote(words[0])+" is "+f.fault)
		} else if len(words) > 1 {
			faults = append(faults, "the words "+machine.Quote(strings.Join(words, ", "))+" are "+f.fault)
		}
	}
	if len(faults) == 0 {
		return "it says something else"
	}
	return strings.Join(faults, "; ")
}

// notANumber is why a command that wants a number refuses a response.
const notANumber = "it is not a number or a formula that can be worked out"

func differentCharacters() string { return "the characters are not exactly the same" }
