package tutor

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// What a lesson recovered from PLATO's disks expects, and what it has lost.

func listingFamily() family {
	const bitsPerCharacter = 6
	return family{
		constants: map[string]int64{"zbpc": bitsPerCharacter, "zbpw": word.Bits, "zcpw": word.Bits / bitsPerCharacter},
		finish:    warnOfLostCommon,
	}
}

// warnOfLostCommon tells of a listing that prints its own common. The printing
// drops nulls, so that no word of it can be read back.
func warnOfLostCommon(c *compiler) {
	_, block, permanent := strings.Cut(c.prog.site.common.block, ",")
	if !permanent || !c.prog.listing {
		return
	}
	pos := interp.Pos{File: c.prog.lesson.File, Col: 1}
	eachBlock(c.prog.lesson.Text, func(b textBlock) {
		if pos.Line == 0 && b.isData() && b.name == block {
			pos.Line = b.line
			c.report(pos.Warnf("a listing does not keep the words of common %s, so they start as zeros", block))
		}
	})
}

// carried is what -inhibit- keeps a -jumpout- from dropping.
type carried struct {
	storage []word.Word // the old lesson's own, so its last swap is seen
	file    *carriedFile
}

type carriedFile struct {
	name       string
	recordSize int
	access
}

func (s *station) carry() (kept carried) {
	v := s.site.visit
	if s.inhibited(inhibitDropstor) {
		kept.storage = v.storage
	}
	if s.inhibited(inhibitDropfile) {
		kept.file = &carriedFile{v.dataset, v.recordSize, v.attached().access}
	}
	return kept
}

// receive takes as much of the storage as this lesson has room for.
func (v *visit) receive(kept carried) {
	copy(v.storage, kept.storage)
	if kept.file != nil {
		v.dataset, v.recordSize, v.attach().access = kept.file.name, kept.file.recordSize, kept.file.access
	}
}

// lessonBeside finds a lesson as it is typed, or else as a listing is named.
func (p *program) lessonBeside(name string) (*interp.Lesson, error) {
	l, err := p.lesson.Folder.Lesson(name + ".tutor")
	if errors.Is(err, fs.ErrNotExist) {
		return p.lesson.Folder.Lesson(name + ".txt")
	}
	return l, err
}
