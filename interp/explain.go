package interp

import "fmt"

// An Explainer is told why a lesson does what it does, as it does it. It is nil
// when nobody is listening.
//
// Its methods do nothing when it is nil, but their arguments are still worked
// out, so a language asks first:
//
//	if env.Explain != nil {
//		env.Explain.Matched(rule.pos, "%q matches the pattern %s", input, rule)
//	}
//
// Explaining must not change a run: it charges no meter, draws no random
// number and takes no virtual time.
type Explainer func(Reason)

// A Reason is one thing that an [Explainer] is told.
type Reason struct {
	Kind ReasonKind
	Pos      // the line that decided; what was typed, printed or drawn has none
	Last int // the last line, if the rule takes up several; otherwise 0
	// Text is a plain sentence for someone who has not read the manual, except
	// where its kind says otherwise.
	Text string
}

// A ReasonKind says what part a [Reason] played in a reply.
//
// A turn runs from one KindInput to the next. Its first KindMatched, KindRight,
// KindWrong or KindDefault is the verdict on the student's input.
type ReasonKind string

// The kinds of reason.
const (
	KindInput    ReasonKind = "input"    // the student answered; Text is the answer
	KindOutput   ReasonKind = "output"   // the lesson printed Text
	KindDrawn    ReasonKind = "drawn"    // it drew Text in lines, so that no screen knows it as text
	KindPlace    ReasonKind = "place"    // Text names the unit, script or page that the student is now in
	KindStep     ReasonKind = "step"     // a substitution, call, branch or choice of reply
	KindRejected ReasonKind = "rejected" // a rule was tried, and did not fit
	KindMatched  ReasonKind = "matched"  // the author expected this input
	KindRight    ReasonKind = "right"    // the author expected it, and calls it right
	KindWrong    ReasonKind = "wrong"    // the author expected it, and calls it wrong
	KindDefault  ReasonKind = "default"  // nothing expected it, so it fell through to the default
)

// Decides reports whether the reason bears on a reply, rather than noting what
// was said or where the student is.
func (r Reason) Decides() bool {
	return r.Kind != KindInput && r.Kind != KindOutput && r.Kind != KindDrawn && r.Kind != KindPlace
}

// IsVerdict reports whether the reason says if an input was expected.
func (r Reason) IsVerdict() bool {
	return r.Decides() && r.Kind != KindStep && r.Kind != KindRejected
}

// String returns "file:line: text".
func (r Reason) String() string { return fmt.Sprintf("%s:%d: %s", r.File, max(r.Line, 1), r.Text) }

// Input begins a turn. The rig calls it for whatever a [Console] reads.
func (e Explainer) Input(answer string) {
	if e != nil {
		e(Reason{Kind: KindInput, Text: answer})
	}
}

// Output notes what the lesson said. The rig calls it for whatever a [Console] prints.
func (e Explainer) Output(text string) {
	if e != nil {
		e(Reason{Kind: KindOutput, Text: text})
	}
}

// Drawn notes lettering that is drawn in lines, for those who cannot see it.
func (e Explainer) Drawn(text string) {
	if e != nil {
		e(Reason{Kind: KindDrawn, Text: text})
	}
}

// Place notes where the student now is, by a short name such as "unit intro".
func (e Explainer) Place(at Pos, name string) {
	if e != nil {
		e(Reason{Kind: KindPlace, Pos: at, Text: name})
	}
}

// Step tells a reason of [KindStep].
func (e Explainer) Step(at Pos, format string, args ...any) {
	e.Tell(KindStep, at, 0, format, args...)
}

// Rejected tells a reason of [KindRejected].
func (e Explainer) Rejected(at Pos, format string, args ...any) {
	e.Tell(KindRejected, at, 0, format, args...)
}

// Matched tells a reason of [KindMatched].
func (e Explainer) Matched(at Pos, format string, args ...any) {
	e.Tell(KindMatched, at, 0, format, args...)
}

// Default tells a reason of [KindDefault].
func (e Explainer) Default(at Pos, format string, args ...any) {
	e.Tell(KindDefault, at, 0, format, args...)
}

// Tell tells a reason of any kind, about the lines from at to last.
// For a single line, last is 0.
func (e Explainer) Tell(kind ReasonKind, at Pos, last int, format string, args ...any) {
	if e != nil {
		e(Reason{Kind: kind, Pos: at, Last: last, Text: fmt.Sprintf(format, args...)})
	}
}
