package trac

import (
	"fmt"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/macro"
	"github.com/carrel/carrel/interp/internal/prose"
)

// An explainer tells each call, with the lines that it came from.
type explainer struct {
	told     int             // calls since the keyboard was last read
	written  map[string]span // where each form was defined
	expanded []expansion     // the forms that are being scanned, innermost last
}

// A span is some lines of a file. Typed input is at line 0.
type span struct {
	interp.Pos
	last int
}

// An expansion is a form on the front of the active string.
type expansion struct {
	span
	after int // the length of the active string that follows it
}

// deeds say what functions do, where the value does not show it.
var deeds = map[string]string{
	"ps": "prints", "rs": "reads an input", "rc": "reads a character", "cm": "changes the meta character",
	"ad": "adds", "su": "subtracts", "ml": "multiplies", "dv": "divides",
	"ds": "defines a form", "ss": "cuts gaps in the form", "dd": "deletes forms", "da": "deletes all forms",
	"cs": "takes the form's next segment", "cc": "takes the form's next character", "cn": "takes characters",
	"in": "searches the form", "cr": "puts the form's pointer back", "as": "defines an array",
	"sb": "stores forms on the disk", "fb": "fetches forms from the disk", "eb": "erases a block",
}

// startExplaining begins a turn.
func (p *processor) startExplaining() {
	if p.env.Explain != nil {
		p.explainer.told = 0
		p.Performed = p.explainCall
	}
}

func (p *processor) explainCall() {
	e := &p.explainer
	for n := len(e.expanded); n > 0 && e.expanded[n-1].after > p.Unscanned(); n-- {
		e.expanded = e.expanded[:n-1]
	}
	where := p.console.span()
	if n := len(e.expanded); n > 0 {
		where = e.expanded[n-1].span
	}
	name := strings.ToLower(p.Text(0))
	deed := deeds[name]
	switch {
	case name == "ds":
		p.noteDefinition(where)
	case name == "eq":
		deed = "finds that the two strings differ"
		if p.Text(1) == p.Text(2) {
			deed = "finds the two strings the same"
		}
	case name == "gr":
		deed = "finds that the first number is not greater"
		if macro.Compare(p.Arg(1), p.Arg(2)) > 0 {
			deed = "finds the first number greater"
		}
	case name == "cl":
		deed, where = p.explainForm(1, where)
	case p.defaulted:
		deed, where = p.explainForm(0, where)
	}
	p.defaulted = false
	p.env.Explain.Tell(interp.KindStep, where.Pos, where.last, "%s", p.Explanation(deed))
	e.told++
	if e.told == macro.MostExplained {
		p.env.Explain.Step(where.Pos, "The calls after these %d are not listed.", e.told)
		p.Performed, e.expanded = nil, nil
	}
}

// noteDefinition remembers the lines of a ds that is written in the current input.
func (p *processor) noteDefinition(where span) {
	const mostRemembered = 10_000
	e, name := &p.explainer, p.Text(1)
	if e.written == nil || len(e.written) == mostRemembered {
		e.written = map[string]span{}
	}
	if own, ok := p.console.definition(name); ok {
		where = own
	}
	e.written[name] = where
}

// explainForm says what a call of the form that an argument names does, and where that form is.
func (p *processor) explainForm(i int, caller span) (deed string, where span) {
	e, name := &p.explainer, p.Text(i)
	if p.StringForm(p.Arg(i)) == nil {
		return fmt.Sprintf("finds no form named %s, so it gives nothing", prose.Quote(name)), caller
	}
	where, known := e.written[name]
	if !known {
		where = caller
	}
	if p.Rescans() {
		e.expanded = append(e.expanded, expansion{where, p.Unscanned()})
	}
	return "calls the form " + prose.Quote(name), where
}
