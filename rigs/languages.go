package rigs

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza66"
)

// languages are in the order that they are tried on a file of unknown ending.
var languages = slices.Concat([]language{
	textLanguage(language{
		name: "eliza66", ending: ".eliza", title: "ELIZA (1966)", command: "ELIZA", rig: "ctss",
		recognise: eliza66.Recognise,
	}, "eliza66", eliza66.DefaultParams(), eliza66.Compile),
}, dialogueLanguages, screenLanguages, tracLanguages)

// A language is one row of that table.
type language struct {
	name       string   // for --lang
	ending     string   // of its files
	parts      []string // the endings of files that its lessons read, which can be checked but not run
	title      string
	command    string // its name on the machine
	asks       bool   // its program begins by asking which lesson to play
	rig        string // the default
	programs   string // the parameter that lets a student type a program, if there is one
	scansInput bool   // it may scan what a student types as TRAC
	sections   []param.Section
	recognise  func(text string) bool
	// compile makes the program of a text language, which runs on any text rig.
	// Any other language is compiled by its own rig.
	compile func(*interp.Lesson, param.Set) (interp.Program, interp.Diagnostics)
	// check, if set, stands in for compile in [Check]. It is for a language
	// that runs in spite of some mistakes, or that has parts.
	check func(*interp.Lesson) interp.Diagnostics
}

func (l *language) isText() bool { return l.compile != nil }

func (l *language) hasPart(file string) bool {
	return slices.Contains(l.parts, strings.ToLower(filepath.Ext(file)))
}

// textLanguage completes a row with its compiler, and the section of its parameters.
func textLanguage[P any](
	l language, section string, defaults P, compile func(*interp.Lesson, P) (interp.Program, interp.Diagnostics),
) language {
	title := l.title + ": its options, and the cost of its work"
	l.sections = []param.Section{{Name: section, Title: title, Defaults: defaults}}
	l.compile = func(lesson *interp.Lesson, chosen param.Set) (interp.Program, interp.Diagnostics) {
		return compile(lesson, param.Get(chosen, section, defaults))
	}
	return l
}
