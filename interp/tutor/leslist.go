package tutor

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/fontfile"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Leslists: numbered lists of lessons and other files, so that a package names
// its parts in one place.

func leslistFamily() family {
	return family{
		commands: map[string]command{
			"leslist": {compile: compileLeslist},
			"addlst":  {compile: compileAddlst},
			"removl":  {compile: compileRemovl},
			"lname":   {compile: compileLname},
			"findl":   {compile: compileFindl},
		},
		variables: map[string]variableFunc{
			"lleslst": func(s *station) int { return s.site.visit.attached().leslist.length },
			"lessnum": func(s *station) int { return s.positionOf(s.site.visit.lesson.name) },
			"fromnum": func(s *station) int {
				if from := s.site.from.lesson; from != nil {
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
func listable(name string) bool { return isName(name) && sixbit.Text(sixbit.Left(name)) == name }

// compileLeslist takes "lesson,block", "block" for one of this lesson, or a blank tag.
func compileLeslist(c *compiler, t tag) op {
	items := c.args(t, 0, 2)
	if len(items) == 0 {
		return func(s *station) { s.site.visit.attach().leslist = leslist{} }
	}
	space, block := c.blockName(items)
	return func(s *station) {
		space, block := lessonName(space(s)), lessonName(block(s))
		s.wait(func() error { return s.env.Meter.Disk(space, 0) })
		list := s.readLeslist(space, block)
		s.site.visit.attach().leslist, s.zreturn = list, truth(list.length > 0)
	}
}

// blockName compiles "lesson,block", where the lesson is this one if it is blank or left out.
func (c *compiler) blockName(items []tag) (space, block func(*station) string) {
	space = func(s *station) string { return s.site.visit.lesson.name }
	if len(items) == 2 && !items[0].Blank() {
		space = c.fileName(items[0], "a lesson")
	}
	return space, c.name(items[len(items)-1], "a block")
}

// readLeslist looks where a charset would be, and then in the lesson's listing.
func (s *station) readLeslist(space, block string) leslist {
	s.owe(10 * transferSteps)
	if !isName(space) || !isName(block) {
		return leslist{}
	}
	for _, stem := range []string{path.Join(space, block), block} {
		if file, err := s.prog.lesson.Folder.Lesson(stem + ".leslist"); s.present(err) {
			s.owe(len(file.Text))
			written, mistakes := fontfile.ReadLeslist(file, listable)
			if len(mistakes) > 0 {
				s.failf("%s.leslist, line %d: %s", stem, mistakes[0].Line, mistakes[0].Message)
			}
			return leslist{stem, fontfile.LeslistLength, written}
		}
	}
	l := s.prog.lesson
	if space != l.Name {
		var err error
		l, err = s.prog.lessonBeside(space)
		if !s.present(err) {
			return leslist{}
		}
	}
	s.owe(len(l.Text) / 4)
	list := leslist{key: space + "," + block}
	eachBlock(l.Text, func(b textBlock) {
		if b.kind == leslistBlock && b.name == block {
			list.written = append(list.written, b.lessons(fontfile.LeslistLength-len(list.written))...)
		}
	})
	list.length = len(list.written)
	return list
}

// present reports whether a file could be read. It is an error if one is there and cannot be.
func (s *station) present(err error) bool {
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.failf("%v", err)
	}
	return err == nil
}

// lessons reads back up to so many positions of a leslist. Each is two words, an
// account and a name, which the listing prints as if they were text: a line ends
// with the first word whose last two codes are nulls.
func (b textBlock) lessons(most int) []string {
	list, at := make([]string, min(b.words/2, most)), 0
	for line := range strings.Lines(b.text) {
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

// listed returns the present leslist's names by position, with "" at an empty one.
func (s *station) listed() []string {
	list := s.site.visit.attached().leslist
	if list.length == 0 {
		return nil
	}
	changes, err := s.site.ledger.Leslist(list.key)
	s.must(err)
	s.owe(list.length + len(changes))
	names := make([]string, list.length)
	copy(names, list.written)
	for position, name := range changes {
		if position >= 0 && position < len(names) {
			names[position] = name
		}
	}
	return names
}

// listedAt returns the name at a position, which must be one of the leslist's.
func (s *station) listedAt(position int) string {
	names := s.listed()
	if names == nil {
		s.failf("no -leslist- is in use")
	} else if position < 0 || position >= len(names) {
		s.failf("the leslist has positions 0 to %d, not %d", len(names)-1, position)
	}
	return names[position]
}

func (s *station) positionOf(name string) int {
	if name == "" {
		return -1
	}
	return slices.Index(s.listed(), name)
}

// fileName compiles what name does, or a position of the leslist in angle brackets.
func (c *compiler) fileName(t tag, what string) func(*station) string {
	t = t.Trim()
	if text := t.String(); len(text) > 2 && text[0] == '<' && text[len(text)-1] == '>' {
		position := c.expr(t.Slice(1, len(text)-1))
		return func(s *station) string { return s.listedAt(position.int(s)) }
	}
	return c.name(t, what)
}

// A lesson's name takes three variables: its account, which Carrel does not
// have, the name itself, and a spare.
const lessonWords = 3

func (v variable) lesson(s *station) string {
	return lessonName(sixbit.Text(v.words(s, lessonWords)[1]))
}

// compileAddlst takes a name's variables and a position, by default the first that is free.
func compileAddlst(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	from, given := c.wholeVariable(items[0]), each(items[1:], c.expr)
	return func(s *station) {
		name, names := from.lesson(s), s.listed()
		position := slices.Index(names, "")
		if len(given) > 0 {
			position = given[0].int(s)
		}
		switch {
		case names == nil:
			s.zreturn = noLeslist
		case !listable(name):
			s.zreturn = badLessonName
		case slices.Contains(names, name):
			s.zreturn = alreadyListed
		case len(given) > 0 && (position < 0 || position >= len(names)):
			s.zreturn = outsideList
		case position < 0 || names[position] != "":
			s.zreturn = noPosition
		default:
			s.list(position, name)
		}
	}
}

func compileRemovl(c *compiler, t tag) op {
	given := c.exprs(t, 1, 1)[0]
	return func(s *station) {
		switch position, names := given.int(s), s.listed(); {
		case names == nil:
			s.zreturn = noLeslist
		case position < 0 || position >= len(names):
			s.zreturn = outsideList
		default:
			s.list(position, "")
		}
	}
}

func (s *station) list(position int, name string) {
	s.must(s.site.ledger.List(s.site.visit.attached().leslist.key, position, name))
	s.zreturn = -1
}

func compileLname(c *compiler, t tag) op {
	items := c.args(t, 2, 2)
	to, position := c.wholeVariable(items[0]), c.expr(items[1])
	return func(s *station) {
		name := sixbit.Left(s.listedAt(position.int(s)))
		copy(to.words(s, lessonWords), []word.Word{0, name, 0})
	}
}

func compileFindl(c *compiler, t tag) op {
	items := c.args(t, 2, 2)
	from, result := c.wholeVariable(items[0]), c.variable(items[1])
	return func(s *station) { result.setInt(s, s.positionOf(from.lesson(s))) }
}
