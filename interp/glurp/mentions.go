package glurp

import (
	"strings"

	"github.com/carrel/carrel/interp/internal/database"
	"github.com/carrel/carrel/interp/internal/macro"
)

// mentions are what the TRAC of all the scripts in a folder has written out.
type mentions struct {
	words  map[string]bool // every such argument, folded
	gaps   map[string]bool // those that SS takes out
	lists  map[string]bool // those that PL prints
	stores []macro.Written // the calls that may make a new item on the disc
}

func (lib *library) gatherMentions() *mentions {
	m := &mentions{words: map[string]bool{}, gaps: map[string]bool{}, lists: map[string]bool{}}
	m.add(lib.start)
	for _, name := range lib.folder() {
		if s := lib.find(name); s != nil && s != lib.start {
			m.add(s)
		}
	}
	return m
}

func (m *mentions) add(s *script) {
	for _, st := range s.steps {
		if st.verb == verbTRAC {
			for call := range macro.Calls(st.text, ':') {
				m.addCall(call)
			}
		}
	}
}

func (m *mentions) addCall(call macro.Written) {
	const mostStores = 1000
	function, _ := call.Literal(0)
	function = strings.ToUpper(function)
	switch {
	case function == "SLIDE":
		m.words[slideFile] = true
	case (function == "SR" || function == "ID") && len(call.Args) > 1 && len(m.stores) < mostStores:
		m.stores = append(m.stores, call)
	}
	for i, arg := range call.Args {
		if i == 0 || !arg.Literal {
			continue
		}
		word := database.Fold(arg.Text)
		m.words[word] = true
		if function == "SS" && i > 1 {
			m.gaps[word] = true
		} else if function == "PL" && i == 1 {
			m.lists[word] = true
		}
	}
}

// hasGap reports whether an argument may be a gap of a procedure, to be filled when it is called.
func (m *mentions) hasGap(text string) bool { return m.gaps[database.Fold(text)] }

// named reports whether any script of the folder has this name as an argument.
func (lib *library) named(name string) bool { return lib.mentions().words[database.Fold(name)] }
