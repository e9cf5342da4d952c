package tutor

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/words"
)

// Judgments: the commands that make or change one whatever the response says.

func judgeFamily() family {
	faultless := func(marks words.Mark) variableFunc {
		return func(s *station) int { return truth(!s.judge.nearest.Has(marks)) }
	}
	return family{
		commands: map[string]command{
			"ok":     {judging, compileAlways(judgedOK)},
			"no":     {judging, compileAlways(judgedNo)},
			"ignore": {judging, compileIgnore},
			"ans":    {judging, compileAns},
			"or":     {judging, compileOr},
			"touch":  {judging, compileTouch(judgedOK)},
			"touchw": {judging, compileTouch(judgedWrong)},
			"specs":  {judging, compileSpecs},
			"judge":  {compile: compileJudge},
		},
		variables: map[string]variableFunc{
			"anscnt":  func(s *station) int { return s.judge.count },
			"judged":  func(s *station) int { return int(s.judge.judged) },
			"ntries":  func(s *station) int { return s.judge.tries },
			"jcount":  func(s *station) int { return len(s.judge.codes) },
			"wcount":  func(s *station) int { return len(s.responseWords()) },
			"vocab":   func(s *station) int { return truth(!s.judge.unknownWords) },
			"entire":  func(s *station) int { return truth(!s.judge.nearest.Incomplete) },
			"spell":   faultless(words.Misspelled | words.Capital),
			"capital": faultless(words.Capital),
			"extra":   faultless(words.Extra),
			"order":   faultless(words.OutOfOrder),
			"phrase":  faultless(words.BrokenPhrase),
		},
	}
}

// A judgment is the value of the system variable "judged".
type judgment int

const (
	judgedOK    judgment = -1
	judgedWrong judgment = 0 // anticipated
	judgedNo    judgment = 1 // not anticipated
	notJudged   judgment = 2
)

// An outcome says whether a -judge- has cut the stages short, and how.
type outcome uint8

const (
	ordinary outcome = iota
	cutShort         // okquit and noquit
	quitted          // the arrow is left, whatever the judgment
	ignored
	exited
)

// An attempt is the judging of one response.
type attempt struct {
	judgingCopy
	judged      judgment
	anticipated bool // by a command that looks at the response
	outcome     outcome
	count       int  // anscnt
	linked      bool // an -or- has just been passed

	options     spec
	specsMarker *place

	// The comparison of words that matched, or else came nearest.
	nearest      words.Verdict
	nearestSpans []span
	excused      words.Mark // marks that the options of that time allowed
	compared     bool
	unknownWords bool
}

// begin starts judging afresh, on a new copy of the response.
func (a *arrow) begin() {
	a.attempt, a.editing = attempt{judged: notJudged}, nil
	for i, st := range a.strokes {
		for _, code := range codesOf(st.r) {
			a.codes, a.origins = append(a.codes, code), append(a.origins, i)
		}
	}
}

// consider counts a judging command, and ends judging if it matches.
func (s *station) consider(matches bool, j judgment) {
	a := s.judge.arrow
	if !a.linked {
		a.count++
	}
	a.linked = false
	if matches {
		s.conclude(j)
		a.anticipated = true
	}
}

// conclude ends the judging state, and passes the commands that -or- has
// linked to the present one.
func (s *station) conclude(j judgment) {
	s.judge.judged, s.judge.anticipated, s.state = j, false, inRegular
	for s.isNext("or") {
		s.pc++
		if s.prog.code[s.pc].states == inJudging {
			s.pc++
		}
	}
}

func compileAlways(j judgment) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		condition := c.exprs(t, 0, 1)
		return func(s *station) {
			matches := len(condition) == 0 || condition[0].bool(s)
			s.consider(matches, j)
			s.judge.anticipated = false
		}
	}
}

func compileIgnore(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) {
		s.conclude(judgedNo)
		s.cutOff(ignored)
	}
}

func compileAns(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) { s.consider(s.key == KeyAns, judgedOK) }
}

func compileOr(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) { s.judge.linked = true }
}

// compileTouch takes an area to a line, written as in -keytype-. One number
// after the semicolon is a tolerance in squares. A blank tag is anywhere.
func compileTouch(j judgment) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		areas := []func(*station, Key) bool{func(_ *station, k Key) bool { return k.isTouch() }}
		if !t.Blank() {
			areas = each(t.Trim().Lines(), c.tolerantArea)
		}
		return func(s *station) {
			s.consider(slices.ContainsFunc(areas, func(in func(*station, Key) bool) bool { return in(s, s.key) }), j)
		}
	}
}

func (c *compiler) tolerantArea(t tag) func(*station, Key) bool {
	const squares = 16
	where, size, _ := t.Cut(";")
	if len(size.Split(",")) != 1 {
		return c.touchArea(t)
	}
	in, tolerance := c.touchArea(where), c.expr(size)
	return func(s *station, k Key) bool {
		column, row := k.touch()
		n := min(tolerance.int(s), squares)
		for x := max(column-n, 0); k.isTouch() && x <= min(column+n, squares-1); x++ {
			for y := max(row-n, 0); y <= min(row+n, squares-1); y++ {
				s.owe(4)
				if in(s, KeyTouch+Key(x*squares+y)) {
					return true
				}
			}
		}
		return false
	}
}

// A spec is a set of the options of -specs-.
type spec uint16

const (
	specOkcap spec = 1 << iota
	specOkspell
	specOkextra
	specNoorder
	specNospell
	specToler
	specNodiff
	specAllwords
	specBumpshift
	specNookno
	specNomark
	specNoops
	specNovars
	specOkassign
)

var specNames = map[string]spec{
	"okcap": specOkcap, "okspell": specOkspell, "okextra": specOkextra, "noorder": specNoorder, "nospell": specNospell,
	"toler": specToler, "nodiff": specNodiff, "allwords": specAllwords, "bumpshift": specBumpshift, "nookno": specNookno,
	"nomark": specNomark, "noops": specNoops, "novars": specNovars, "okassign": specOkassign,
	"notoler": 0, // as the index has it: the normal state
}

func (o spec) forWords() words.Specs {
	return words.Specs{
		OKCap: o&specOkcap != 0, OKSpell: o&specOkspell != 0, OKExtra: o&specOkextra != 0, NoOrder: o&specNoorder != 0,
		NoSpell: o&specNospell != 0, Toler: o&specToler != 0, NoDiff: o&specNodiff != 0, AllWords: o&specAllwords != 0,
	}
}

func compileSpecs(c *compiler, t tag) op {
	var options spec
	for _, item := range t.Split(",;") {
		name := strings.ReplaceAll(item.String(), " ", "")
		option, ok := specNames[name]
		if !ok && name != "" {
			c.failf(item, "-specs- has no option %s%s", clip(name), c.hint(name, maps.Keys(specNames)))
		}
		options |= option
	}
	return func(s *station) {
		a, marker := s.judge.arrow, s.mark()
		a.options, a.specsMarker, a.count = options, &marker, 0
		a.formula, a.meaning = nil, nil
		s.owe(30)
		if options&specBumpshift != 0 {
			s.bump(shiftCode)
		}
	}
}

// cutOff ends the stages at once.
func (s *station) cutOff(how outcome) {
	s.judge.outcome = how
	s.halt()
}

func overrule(j judgment, how outcome) op {
	return func(s *station) {
		s.judge.judged = j
		if how != ordinary {
			s.cutOff(how)
		}
	}
}

var judgeOptions = map[string]op{
	"x":        func(*station) {},
	"ok":       overrule(judgedOK, ordinary),
	"wrong":    overrule(judgedWrong, ordinary),
	"no":       overrule(judgedNo, ordinary),
	"okquit":   overrule(judgedOK, cutShort),
	"noquit":   overrule(judgedNo, cutShort),
	"quit":     func(s *station) { s.cutOff(quitted) },
	"ignore":   func(s *station) { s.cutOff(ignored) },
	"exit":     func(s *station) { s.cutOff(exited) },
	"continue": func(s *station) { s.state = inJudging },
	"rejudge": func(s *station) {
		marker := s.judge.specsMarker
		s.judge.begin()
		s.owe(10 * len(s.judge.codes))
		s.judge.specsMarker, s.state = marker, inJudging
	},
}

func compileJudge(c *compiler, t tag) op {
	if t.Blank() {
		c.failf(t, "-judge- takes one of %s", strings.Join(slices.Sorted(maps.Keys(judgeOptions)), ", "))
	}
	which := conditional(c, t, func(item tag) op {
		if item.Blank() {
			return judgeOptions["x"]
		}
		option := judgeOptions[item.String()]
		if option == nil {
			c.failf(item, "-judge- has no option %s%s", clip(item.String()), c.hint(item.String(), maps.Keys(judgeOptions)))
		}
		return option
	})
	return func(s *station) {
		if option := which(s); s.judge.stage == weighing {
			option(s)
		}
	}
}
