package glurp

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/crt"
	"github.com/carrel/carrel/interp/internal/database"
	"github.com/carrel/carrel/interp/internal/macro"
	"github.com/carrel/carrel/interp/internal/spell"
)

type checker struct {
	*library
	diags     interp.Diagnostics
	functions map[string]macro.Function // for their names alone
	base      *database.Base
	circled   map[place]bool // the steps of circles that have been reported
}

// Check finds every mistake in a script, in those it leads to and in the data
// base. For LOGIN, where a folder starts, it checks all the folder's scripts.
func Check(l *interp.Lesson) interp.Diagnostics {
	c := checker{library: newLibrary(l), functions: new(session).functions(), circled: map[place]bool{}}
	maps.Copy(c.functions, new(session).permanentForms())
	c.base, c.diags = database.Load(l, c.named)
	c.diags = append(c.diags, c.base.Unused(c.named)...)
	names := []string{c.start.name}
	if c.start.name == loginScript {
		names = append(names, c.folder()...)
	}
	for _, s := range c.reachable(names...) {
		c.diags = append(append(c.diags, s.errors...), s.flaws...)
		c.links(s)
		c.screens(s)
		c.circles(s)
		for _, st := range s.steps {
			c.names(st)
			c.rules(st)
		}
	}
	return c.diags
}

func (c *checker) add(d interp.Diagnostic) { c.diags = append(c.diags, d) }

func (c *checker) links(s *script) {
	for _, link := range s.links {
		target := c.find(link.script)
		if target == nil {
			c.add(link.pos.Warnf("there is no script %.40q, so control will pass to the top of the LINK list%s",
				link.script, spell.Hint(strings.ToUpper(link.script), slices.Values(c.folder()))))
		} else if _, ok := target.index[link.step]; !ok && link.step != "" && len(target.steps) > 0 {
			c.add(link.pos.Errorf("%s", target.noStep(link.step)))
		}
	}
}

// screens adds up what each run of steps is sure to display.
func (c *checker) screens(s *script) {
	filled, unread := 0, false
	for _, st := range s.steps {
		before := filled
		switch {
		case st.verb.displays():
			c.text(st)
			if st.verb == verbCRT && unread {
				c.add(st.pos.Warnf("this CRT erases the text before it at once: " +
					"put a KEYBOARD between them, or write CRT+"))
			}
			if st.verb == verbCRT || strings.Contains(strings.ToUpper(st.text), `\C`) {
				before, filled = 0, 0
			} else if st.verb == verbContinue && filled > 0 {
				filled++
			}
			filled, unread = filled+crt.Length(st.text), st.text != ""
		case st.verb == verbKeyboard:
			unread = false
		case st.verb == verbTRAC && isPlainPrint(st.text):
			filled += crt.Length(st.text[len("#(PS:") : len(st.text)-1])
		default: // it may branch
			filled, unread = 0, false
		}
		if before <= crt.Capacity && filled > crt.Capacity {
			c.add(st.pos.Errorf("the screen now has %d characters, over its limit of %d", filled, crt.Capacity))
		}
	}
}

// isPlainPrint reports whether a statement is one PS or PC of written text.
func isPlainPrint(text string) bool {
	text = strings.ToUpper(text)
	return (strings.HasPrefix(text, "#(PS:") || strings.HasPrefix(text, "#(PC:")) &&
		strings.IndexAny(text[len("#(PS:"):], `(:)\`) == len(text)-len("#(PS:)")
}

func (c *checker) text(st *step) {
	if at, err := crt.Check(st.text); err != nil {
		c.add(st.at(at).Errorf("%v", err))
	}
	if at := strings.Index(st.text, "#("); at >= 0 {
		c.add(st.at(at).Warnf("%s shows this function as it is written; to show its value, use #(PS:...)", st.verb))
	}
}

// names looks for strings that nothing defines, and for changes to permanent forms.
func (c *checker) names(st *step) {
	for _, r := range st.rules {
		for ref := range r.References() {
			if !c.defined(ref.Name) {
				c.add(st.textPos.Warnf("no script defines the list %.40q, so nothing will fit it", ref.Name))
			}
		}
	}
	if st.verb != verbTRAC {
		return
	}
	for call := range macro.Calls(st.text, ':') {
		c.item(st, call)
		if name, _ := call.Literal(0); name != "" && !c.defined(name) {
			const unknown = "%.40q is no function, and no script defines it, so this call gives nothing"
			c.add(st.at(call.At).Warnf(unknown, name))
		} else if target, _ := call.Literal(1); strings.EqualFold(name, "DS") {
			if key := strings.ToUpper(target); len(key) == 2 && c.functions[key] != nil {
				c.add(st.at(call.At).Warnf("%s is the name of a function, so #(%[1]s) will not call this string", key))
			} else if key != countForm && (c.functions[key] != nil || permanentLists[key] != "") {
				c.add(st.at(call.At).Warnf("%s is a permanent form, so this definition is ignored", key))
			}
		}
	}
}

// defined reports whether a name is the system's, or may be given a meaning by
// some script of the folder.
func (c *checker) defined(name string) bool {
	name = strings.ToUpper(name)
	permanent := c.functions[name] != nil || permanentLists[name] != ""
	if permanent || slices.Contains(systemStrings, name) || strings.HasSuffix(name, "***") {
		return true
	}
	return c.named(name)
}
