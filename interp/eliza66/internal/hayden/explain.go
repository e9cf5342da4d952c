package hayden

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// mostKeysTold is where the explanation of one reply stops.
const mostKeysTold = 100

func (c *conversation) tellKeys(keys []*key, words []word) {
	var ranked []string
	for _, k := range keys {
		ranked = append(ranked, prose.Rank(k.text, k.rank))
	}
	sentence := prose.Quote(shown(words))
	switch len(keys) {
	case 0:
		c.explain.Step(interp.Pos{File: c.file}, "There is no key in %s.", sentence)
	case 1:
		c.explain.Step(keys[0].pos, "The only key in %s is %s.", sentence, ranked[0])
	default:
		c.explain.Step(keys[0].pos, "The keys in %s are tried from the highest rank down: %s.",
			sentence, prose.Clip(strings.Join(ranked, ", ")))
	}
}

// tellMisfit tells of a decomp that gives nothing, whether or not its pattern fits.
func (c *conversation) tellMisfit(k *key, d *decomp, s sentence, fits bool) {
	if fits {
		c.explain.Rejected(d.pos, "The pattern %s fits, but has no reply.", prose.Quote(d.text))
		return
	}
	why := ""
	for _, wanted := range literals(d) {
		if !slices.ContainsFunc(s.words, func(w word) bool { return w.folded == wanted.folded }) {
			why = ": it has no " + prose.Quote(wanted.shown)
			break
		}
	}
	c.explain.Rejected(d.pos, "%s does not fit the pattern %s of the key %s%s.",
		prose.Quote(shown(s.words)), prose.Quote(d.text), k.text, why)
}

// tellFit tells of a decomp that fits, and of the reasmb whose turn it is.
// Only a reply from a key other than xnone is a verdict on the input.
func (c *conversation) tellFit(k *key, d *decomp, s sentence, pieces [][]word, turn int) {
	r := d.reasmbs[turn]
	kind := interp.KindMatched
	switch {
	case r.isGoto || d.saves:
		kind = interp.KindStep
	case k == c.none:
		kind = interp.KindDefault
	}
	var texts []string
	for _, piece := range pieces {
		texts = append(texts, shown(piece))
	}
	fit := fmt.Sprintf("%s fits the pattern %s of the key %s.",
		prose.Quote(shown(s.words)), prose.Quote(d.text), k.text)
	if len(pieces) > 0 && d.text != "*" {
		fit += " Its pieces: " + prose.Pieces(texts) + "."
	}
	c.explain.Tell(kind, d.pos, 0, "%s", fit)

	choice := fmt.Sprintf("This pattern gives its %d answers in turn, and number %d is next.", len(d.reasmbs), turn+1)
	if len(d.reasmbs) == 1 {
		choice = "This pattern has one answer."
	} else if d.saves {
		choice = fmt.Sprintf("One of this pattern's %d answers is drawn at random.", len(d.reasmbs))
	}
	switch {
	case r.target != nil:
		c.explain.Step(r.pos, "%s It passes the sentence to the key %s.", choice, r.target.text)
	case r.isGoto:
		c.explain.Step(r.pos, "%s It names a key that the script lacks, so the search goes on.", choice)
	default:
		c.explain.Step(r.pos, "%s It is %s.", choice, prose.Quote(r.text))
	}
}
