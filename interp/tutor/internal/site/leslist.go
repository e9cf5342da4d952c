package site

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/fontfile"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Leslists: numbered lists of lessons and other files, so that a package names
// its parts in one place.

func leslistCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{
			"leslist": compileLeslist,
			"addlst":  compileAddlst,
			"removl":  compileRemovl,
			"lname":   compileLname,
			"findl":   compileFindl,
		},
		Variables: compiler.IntVariables{
			"lleslst": func(m *machine.Machine) int { return sittingOf(m).visit.attached().leslist.length },
			"lessnum": func(m *machine.Machine) int {
				s := sittingOf(m)
				return s.positionOf(s.visit.lesson.name)
			},
			"fromnum": func(m *machine.Machine) int {
				s := sittingOf(m)
				if from := s.from.lesson; from != nil {
					return s.positionOf(from.name)
				}
				return -1
			},
		},
	}
}

// A leslist is a list as its author wrote it. The ledger has what lessons have
// changed since.
type leslist struct {
	key     string // in the ledger
	length  int    // 0 if there is no leslist
	written []string
}

// What zreturn is after -addlst- or -removl- has been refused.
const (
	noLeslist = iota
	badLessonName
	alreadyListed
	noPosition // none is free, or the one given is taken
	outsideList
)

// listable reports whether a name is one that a word can hold.
func listable(name string) bool { return source.IsName(name) && sixbit.Text(sixbit.Left(name)) == name }

// compileLeslist takes "lesson,block", "block" for one of this lesson, or a blank tag.
func compileLeslist(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 0, 2)
	if len(items) == 0 {
		return func(m *machine.Machine) { sittingOf(m).visit.attach().leslist = leslist{} }
	}
	space, block := blockName(c, items)
	expectLeslist(c, items)
	return func(m *machine.Machine) {
		space, block := source.LessonName(space(m)), source.LessonName(block(m))
		m.Wait(func() error { return m.Station.Meter.Disk(space, 0) })
		list := readLeslist(m, space, block)
		sittingOf(m).visit.attach().leslist, m.Zreturn = list, machine.Truth(list.length > 0)
	}
}

// expectLeslist warns of a leslist that is named outright, and is nowhere that it is looked for.
func expectLeslist(c *compiler.Compiler, items []tag) {
	l := c.Program.Lesson
	space, block := l.Name, source.LessonName(items[len(items)-1].String())
	if len(items) == 2 && !items[0].Blank() {
		space = source.LessonName(items[0].String())
	}
	if !source.IsName(space) || !source.IsName(block) || c.Program.Listing || space != l.Name && c.Neighbors()[space] {
		return
	}
	for _, stem := range []string{path.Join(space, block), block} {
		if _, err := l.Folder.Read(stem + ".leslist"); !errors.Is(err, fs.ErrNotExist) {
			return
		}
	}
	c.Warnf(items[len(items)-1], "there is no %s.leslist beside the lesson", source.Clip(block))
}

// blockName compiles "lesson,block", where the lesson is this one if it is blank or left out.
func blockName(c *compiler.Compiler, items []tag) (space, block func(*machine.Machine) string) {
	space = func(m *machine.Machine) string { return sittingOf(m).visit.lesson.name }
	if len(items) == 2 && !items[0].Blank() {
		space = c.FileName(items[0], "a lesson")
	}
	return space, c.Name(items[len(items)-1], "a block")
}

// readLeslist looks where a charset would be, and then in the lesson's listing.
func readLeslist(m *machine.Machine, space, block string) leslist {
	m.Owe(10 * machine.TransferSteps)
	if !source.IsName(space) || !source.IsName(block) {
		return leslist{}
	}
	for _, stem := range []string{path.Join(space, block), block} {
		if file, err := m.Program.Lesson.Folder.Lesson(stem + ".leslist"); present(m, err) {
			m.Owe(len(file.Text))
			written, mistakes := fontfile.ReadLeslist(file, listable)
			if len(mistakes) > 0 {
				m.Failf("%s.leslist, line %d: %s", stem, mistakes[0].Line, mistakes[0].Message)
			}
			return leslist{stem, fontfile.LeslistLength, written}
		}
	}
	l := m.Program.Lesson
	if space != l.Name {
		var err error
		l, err = m.Program.LessonBeside(space)
		if !present(m, err) {
			return leslist{}
		}
	}
	m.Owe(len(l.Text) / 4)
	list := leslist{key: space + "," + block}
	source.EachBlock(l.Text, func(b source.TextBlock) {
		if b.Kind == source.LeslistBlock && b.Name == block {
			list.written = append(list.written, lessonsListed(b, fontfile.LeslistLength-len(list.written))...)
		}
	})
	list.length = len(list.written)
	return list
}

// present reports whether a file could be read. It is an error if one is there and cannot be.
func present(m *machine.Machine, err error) bool {
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		m.Failf("%v", err)
	}
	return err == nil
}

// lessonsListed reads back up to so many positions of a leslist. Each is two words, an
// account and a name, which the listing prints as if they were text: a line ends
// with the first word whose last two codes are nulls.
func lessonsListed(b source.TextBlock, most int) []string {
	list, at := make([]string, min(b.Words/2, most)), 0
	for line := range strings.Lines(b.Text) {
		codes := sixbit.Encode(strings.TrimSuffix(line, "\n"))
		for part := range slices.Chunk(append(codes, sixbit.Null, sixbit.Null), sixbit.PerWord) {
			if at/2 >= len(list) {
				return list
			}
			if name := sixbit.Decode(part); at%2 == 1 && listable(name) {
				list[at/2] = name
			}
			at++
		}
	}
	return list
}

// listedNames returns the present leslist's names by position, with "" at an empty one.
func (s *sitting) listedNames() []string {
	list := s.visit.attached().leslist
	if list.length == 0 {
		return nil
	}
	changes, err := s.ledger.Leslist(list.key)
	s.Must(err)
	s.Owe(list.length + len(changes))
	names := make([]string, list.length)
	copy(names, list.written)
	for position, name := range changes {
		if position >= 0 && position < len(names) {
			names[position] = name
		}
	}
	return names
}

// ListedAt returns the name at a position, which must be one of the leslist's.
func (s *sitting) ListedAt(position int) string {
	names := s.listedNames()
	if names == nil {
		s.Failf("no -leslist- is in use")
	} else if position < 0 || position >= len(names) {
		s.Failf("the leslist has positions 0 to %d, not %d", len(names)-1, position)
	}
	return names[position]
}

func (s *sitting) positionOf(name string) int {
	if name == "" {
		return -1
	}
	return slices.Index(s.listedNames(), name)
}

// A lesson's name takes three variables: its account, which Carrel does not
// have, the name itself, and a spare.
const lessonWords = 3

func lessonIn(m *machine.Machine, v machine.Variable) string {
	return source.LessonName(sixbit.Text(v.Words(m, lessonWords)[1]))
}

// compileAddlst takes a name's variables and a position, by default the first that is free.
func compileAddlst(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	from, given := c.WholeVariable(items[0]), compiler.Each(items[1:], c.Expr)
	return func(m *machine.Machine) {
		s := sittingOf(m)
		name, names := lessonIn(m, from), s.listedNames()
		position := slices.Index(names, "")
		if len(given) > 0 {
			position = given[0].Int(m)
		}
		switch {
		case names == nil:
			m.Zreturn = noLeslist
		case !listable(name):
			m.Zreturn = badLessonName
		case slices.Contains(names, name):
			m.Zreturn = alreadyListed
		case len(given) > 0 && (position < 0 || position >= len(names)):
			m.Zreturn = outsideList
		case position < 0 || names[position] != "":
			m.Zreturn = noPosition
		default:
			s.list(position, name)
		}
	}
}

func compileRemovl(c *compiler.Compiler, t tag) op {
	given := c.Exprs(t, 1, 1)[0]
	return func(m *machine.Machine) {
		s := sittingOf(m)
		switch position, names := given.Int(m), s.listedNames(); {
		case names == nil:
			m.Zreturn = noLeslist
		case position < 0 || position >= len(names):
			m.Zreturn = outsideList
		default:
			s.list(position, "")
		}
	}
}

func (s *sitting) list(position int, name string) {
	s.Must(s.ledger.List(s.visit.attached().leslist.key, position, name))
	s.Zreturn = -1
}

func compileLname(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, 2)
	to, position := c.WholeVariable(items[0]), c.Expr(items[1])
	return func(m *machine.Machine) {
		name := sixbit.Left(sittingOf(m).ListedAt(position.Int(m)))
		copy(to.Words(m, lessonWords), []word.Word{0, name, 0})
	}
}

func compileFindl(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, 2)
	from, result := c.WholeVariable(items[0]), c.Variable(items[1])
	return func(m *machine.Machine) { result.SetInt(m, sittingOf(m).positionOf(lessonIn(m, from))) }
}
