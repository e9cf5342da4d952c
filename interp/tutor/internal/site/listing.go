package site

import (
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// What a lesson recovered from PLATO's disks expects, and what it has lost.

func listingCommands() compiler.Group {
	const bitsPerCharacter = 6
	return compiler.Group{
		Constants: map[string]int64{"zbpc": bitsPerCharacter, "zbpw": word.Bits, "zcpw": word.Bits / bitsPerCharacter},
		Finish:    warnOfLostCommon,
	}
}

// warnOfLostCommon tells of a listing that prints its own common. The printing
// drops nulls, so that no word of it can be read back.
func warnOfLostCommon(c *compiler.Compiler) {
	_, block, permanent := strings.Cut(needsOf(c.Program).common.block, ",")
	if !permanent || !c.Program.Listing {
		return
	}
	pos := interp.Pos{File: c.Program.Lesson.File, Col: 1}
	source.EachBlock(c.Program.Lesson.Text, func(b source.TextBlock) {
		if pos.Line == 0 && b.IsData() && b.Name == block {
			pos.Line = b.Line
			c.Report(pos.Warnf("a listing does not keep the words of common %s, so they start as zeros", block))
		}
	})
}
