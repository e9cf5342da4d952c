package rigs

import (
	"strings"

	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/interp"
)

// Meta returns the character that ends an input, if the lesson is TRAC and is
// waiting for one. It is for a front end that has text with such characters in it.
func (st *Station) Meta() (meta rune, ok bool) {
	if st.site.setup.Command != "TRAC" || !st.begun || st.gone || st.kit.Awaited == nil {
		return 0, false
	}
	awaited := st.kit.Awaited()
	return awaited.Meta, awaited.End == interp.Meta
}

// saying returns the action that says a line. To TRAC, one that ends in the meta
// character gets no second, and one that stops in the middle of a call goes on
// in the next line.
func (st *Station) saying(line string) action.Action {
	meta, ok := st.Meta()
	unsent := st.unsent + line
	st.unsent = ""
	if !ok {
		return action.Action{Verb: action.Say, Text: line}
	}
	if text, ended := strings.CutSuffix(strings.TrimRight(line, " \t"), string(meta)); ended {
		return action.Action{Verb: action.Say, Text: text}
	}
	if i := strings.LastIndex(unsent, string(meta)); i >= 0 {
		unsent = unsent[i:]
	}
	if strings.Contains(unsent, "#(") && strings.Count(unsent, "(") > strings.Count(unsent, ")") {
		st.unsent = unsent
		return action.Action{Verb: action.Type, Text: line + "\n"}
	}
	return action.Action{Verb: action.Say, Text: line}
}
