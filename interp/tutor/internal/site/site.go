// Package site is the family of commands that reach beyond one student in one
// lesson: common, files, routers, records and talk (chapters 11 and 12 of the
// book). A [Site] signs students on, and takes them from lesson to lesson.
package site

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

type (
	tag = source.Tag
	op  = machine.Op
)

// Family returns the commands, system variables and hooks of this package.
func Family() []compiler.Group {
	return []compiler.Group{
		listingCommands(),
		sittingCommands(),
		commonCommands(),
		datasetCommands(),
		namesetCommands(),
		leslistCommands(),
		routerCommands(),
		dataCommands(),
		notesCommands(),
		loadCommands(),
		accessCommands(),
		talkCommands(),
	}
}
