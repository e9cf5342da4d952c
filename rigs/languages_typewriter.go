//go:build !carrel_eliza66

package rigs

import (
	"github.com/carrel/carrel/interp/colby"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/trac"
)

// This file has the languages that the tag carrel_eliza66 leaves out. With
// carrel_small, that makes the smallest engine for an exported site.

var dialogueLanguages = []language{
	textLanguage(language{
		name: "colby", ending: ".colby", title: "Colby-Enea", command: "COLBY", rig: "thor", recognise: colby.Recognise,
	}, "colby", colby.DefaultParams(), colby.Compile),
	textLanguage(language{
		name: "eliza68", ending: ".script", title: "ELIZA (1968)", command: "ELIZA", rig: "ctss",
		recognise: eliza68.Recognise, check: eliza68.Check,
		parts: []string{".libe", ".dict"}, asks: true, programs: "eliza.dollar",
	}, "eliza", eliza68.DefaultParams(), eliza68.Compile),
}

// tracLanguages come last, since almost any text can be taken for TRAC.
var tracLanguages = []language{
	textLanguage(language{
		name: "trac", ending: ".trac", title: "TRAC T64", command: "TRAC", rig: "ctss",
		recognise: trac.Recognise, check: trac.Check, scansInput: true,
	}, "trac", trac.DefaultParams(), trac.Compile),
}
