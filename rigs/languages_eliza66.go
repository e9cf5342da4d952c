//go:build carrel_eliza66

package rigs

// See languages_typewriter.go.
var dialogueLanguages, tracLanguages []language
