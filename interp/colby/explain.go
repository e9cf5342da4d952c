package colby

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// The methods here tell why a reply was made. Their callers have seen that
// d.explain is not nil.

// mostTold is where the explanation of one reply stops.
const mostTold = 300

func (d *dialogue) tell(kind interp.ReasonKind, at interp.Pos, format string, args ...any) {
	at.File = d.env.Lesson.File
	d.explain.Tell(kind, at, 0, format, args...)
	d.told++
	if d.told == mostTold {
		d.explain = nil
	}
}

// tellChange tells what a transform list has made of a sentence.
func (d *dialogue) tellChange(list, before string, after []word) {
	if now := join(after); now != before {
		d.tell(interp.KindStep, d.listPos[list], "The list %s turns %s into %s.",
			list, prose.Quote(before), prose.Quote(now))
	}
}

// tellKey tells how the pivotal key was chosen. Whether it expected the input
// is not known until it replies, since it may still REKEY.
func (d *dialogue) tellKey(stacked bool) {
	var ranked []string
	for _, s := range d.input {
		for _, p := range slices.Concat(s.keys...) {
			if name := prose.Rank(p.name, p.priority); d.ignored[p.index] < d.turn && !slices.Contains(ranked, name) {
				ranked = append(ranked, name)
			}
		}
	}
	d.expected = stacked || len(ranked) > 0
	keys := prose.Clip(strings.Join(ranked, ", "))
	switch {
	case stacked:
		d.tell(interp.KindStep, d.key.pos, "An earlier STACK left the key %s to take this input.", d.key.name)
	case d.key == nil:
		d.tell(interp.KindDefault, interp.Pos{}, "No key is left, and there is no page NOKEY to answer.")
	case len(ranked) == 0:
		d.tell(interp.KindDefault, d.key.pos, "No key is left in the input, so the page NOKEY answers.")
	case len(ranked) == 1:
		d.tell(interp.KindStep, d.key.pos, "The only key is %s.", keys)
	case d.preferred[d.key.index] >= d.turn:
		d.tell(interp.KindStep, d.key.pos, "The keys are %s. A PREFER has put %s first.", keys, d.key.name)
	default:
		d.tell(interp.KindStep, d.key.pos, "The keys are %s. %s is chosen, since none has a higher rank.",
			keys, d.key.name)
	}
	if len(d.input) > 1 && d.key != nil {
		d.tell(interp.KindStep, d.key.pos, "It works on the sentence %s.", prose.Quote(join(d.shelves[0])))
	}
}

// tellStatement tells what a statement is about to do, for the verbs that
// decide a reply. DEC and REC tell of themselves afterwards.
func (d *dialogue) tellStatement(s *statement) {
	step := func(format string, args ...any) { d.tell(interp.KindStep, s.pos, format, args...) }
	switch s.verb.name {
	case "SAY":
		d.tellSay(s)
	case "TRANSFER":
		step("TRANSFER passes the sentence to the page %s.", s.page.name)
	case "SUBR":
		step("SUBR asks the page %s about %s.", s.page.name, prose.Quote(join(d.shelves[s.a])))
	case "RETURN":
		step("The page %s returns by its exit %d.", d.page.name, s.a)
	case "REKEY":
		step("REKEY gives up the key %s for the next.", d.key.name)
	case "RESTORE":
		step("RESTORE gives up the key %s, and looks for keys in %s.", d.key.name, prose.Quote(join(d.shelves[0])))
	case "STACK":
		step("STACK leaves the key %s to be chosen next, whatever the input says.", s.page.name)
	case "BELIEF":
		step("%s is kept as a belief.", prose.Quote(join(d.shelves[s.a])))
	case "FLAG":
		step("Flag %d is %s.", s.a, either(d.flags[s.a], "set", "not set, so the next statement is skipped"))
	case "TEST":
		step("Shelf %d is %s.", s.a,
			either(len(d.shelves[s.a]) == 0, "empty", "not empty, so the next statement is skipped"))
	case "GO":
		if len(s.targets) > 1 {
			step("This GO takes its %d labels in turn, and number %d is next.", len(s.targets), d.cursors[s.a]+1)
		}
	}
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (d *dialogue) tellSay(s *statement) {
	kind, text := interp.KindStep, s.text
	if d.expected {
		kind = interp.KindMatched
	}
	if s.a != noShelf {
		text = join(d.shelves[s.a])
	}
	d.tell(kind, s.pos, "The page %s replies %s.", d.page.name, prose.Quote(text))
}

func (d *dialogue) tellDecomposition(s *statement, matched bool) {
	sentence := prose.Quote(join(d.shelves[0]))
	if !matched {
		d.tell(interp.KindRejected, s.pos, "%s does not fit the pattern (%s)%s.", sentence, s.text, d.whyNoFit(s))
		return
	}
	pieces := make([]string, len(s.pattern))
	for i := range pieces {
		pieces[i] = join(d.shelves[i+1])
	}
	d.tell(interp.KindStep, s.pos, "%s fits the pattern (%s). Its pieces go on shelves: %s.",
		sentence, s.text, prose.Pieces(pieces))
}

// whyNoFit names a word that the pattern wants and the sentence lacks, if there is one.
func (d *dialogue) whyNoFit(s *statement) string {
	for item := range strings.FieldsSeq(s.text) {
		if _, numbered := number(item); !numbered && item[0] != '/' && !slices.Contains(d.subject, d.lookUp(item)) {
			return ": it has no " + item
		}
	}
	return ""
}

func (d *dialogue) tellRecomposition(s *statement, built []word) {
	how := either(s.a > lastProtected, "", ", with the list REVERSE applied to what came from shelves")
	d.tell(interp.KindStep, s.pos, "REC puts %s on shelf %d%s.", prose.Quote(join(built)), s.a, how)
}
