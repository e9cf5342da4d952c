package trac

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/macro"
)

// An input is a piece of a lesson up to a meta character.
type input struct {
	at    int
	text  string
	meta  rune
	ended bool // only the last can lack its meta character
}

var metaChange = regexp.MustCompile(`(?i)#\(cm,(?:\(([^()])|([^(),#\n]))`)

// inputs cuts a lesson as the idling procedure would, supposing that each cm
// with a written character is performed where it stands.
func inputs(l *interp.Lesson) iter.Seq[input] {
	return func(yield func(input) bool) {
		for at, meta := 0, firstMeta; at < len(l.Text); {
			text, after, ended := strings.Cut(l.Text[at:], string(meta))
			if !yield(input{at, text, meta, ended}) {
				return
			}
			at = len(l.Text) - len(after)
			if !strings.Contains(strings.ToLower(text), "#(cm,") {
				continue
			}
			for _, m := range metaChange.FindAllStringSubmatch(text, -1) {
				meta, _ = utf8.DecodeRuneInString(m[1] + m[2])
			}
		}
	}
}

// A checker collects findings by offset, to place them all in one pass.
type checker struct {
	limits   interp.Limits
	known    map[string]bool // primitives
	dummies  map[string]bool // what ss turns into gaps
	reads    bool            // the lesson reads for itself, so later inputs may be data
	findings []finding
	unknown  []macro.Argument // function names
}

type finding struct {
	at      int
	message string
	warning bool
}

// Check finds the mistakes in a lesson that can be seen without running it.
func Check(l *interp.Lesson) interp.Diagnostics {
	c := checker{limits: l.Limits, known: map[string]bool{}, dummies: map[string]bool{}}
	p := &processor{}
	for _, table := range []map[string]macro.Function{p.primitives(), p.statistics()} {
		for name := range table {
			c.known[name] = true
		}
	}
	for in := range inputs(l) {
		c.input(in)
	}
	for _, name := range c.unknown {
		if !c.dummies[name.Text] {
			const unknown = "%q is not a primitive, so this call gives nothing; a form is called by #(cl,NAME)"
			c.add(name.At, true, unknown, name.Text)
		}
	}
	slices.SortStableFunc(c.findings, func(a, b finding) int { return cmp.Compare(a.at, b.at) })
	var diags interp.Diagnostics
	places := locator{lesson: l}
	for _, f := range c.findings {
		diags = append(diags, interp.Diagnostic{Pos: places.pos(f.at), Message: f.message, Warning: f.warning})
	}
	return diags
}

func (c *checker) add(at int, warning bool, format string, args ...any) {
	c.findings = append(c.findings, finding{at, fmt.Sprintf(format, args...), warning})
}

func (c *checker) input(in input) {
	b := macro.Weigh(in.text, c.limits.Nesting)
	if b.TooDeep >= 0 {
		c.add(in.at+b.TooDeep, false, "%v", c.limits.CheckNesting(c.limits.Nesting+1))
		return
	}
	mayBeData := c.reads && !strings.Contains(in.text, "#(")
	if b.Unclosed >= 0 {
		const unclosed = "unbalanced parentheses: this ( is not closed before the meta character %c"
		c.add(in.at+b.Unclosed, mayBeData, unclosed, in.meta)
	}
	if b.Surplus >= 0 {
		c.add(in.at+b.Surplus, mayBeData, "unbalanced parentheses: this ) closes nothing")
	}
	if blank := leadingSpace(in.text); !in.ended && !mayBeData && blank < len(in.text) {
		c.add(in.at+blank, true, "no meta character %c ends this input, so it waits for one from the keyboard", in.meta)
	}
	for call := range macro.Calls(in.text, ',') {
		name, literal := call.Literal(0)
		switch lower := strings.ToLower(layout.Replace(name)); {
		case lower == "ss":
			for _, arg := range call.Args[1:] {
				c.dummies[arg.Text] = true
			}
		case lower == "rs" || lower == "rc" || lower == "ra" || lower == "rf":
			c.reads = true
		case literal && lower != "" && !c.known[lower]:
			c.unknown = append(c.unknown, macro.Argument{At: in.at + call.Args[0].At, Text: name})
		}
	}
}

var layout = strings.NewReplacer("\n", "", "\t", "")
