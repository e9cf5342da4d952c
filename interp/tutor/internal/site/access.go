package site

import (
	"path"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/fontfile"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// What a lesson can ask about a student's standing with the system. A listing of
// Avatar shows the full tag of -access-. The shorter ones, and that of -recname-, are our guess.

func accessCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"access":  compileAccess,
		"recname": compileRecname,
	}}
}

// compileAccess takes "lesson,block,variable", of which the lesson, or both
// names, may be left out. The variable is given the options that the access list
// allows everyone, option 1 being its leftmost bit.
func compileAccess(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 3)
	to := c.WholeVariable(items[len(items)-1])
	space := func(m *machine.Machine) string { return m.Program.Lesson.Name }
	block := func(*machine.Machine) string { return "access" }
	if len(items) > 1 {
		space, block = blockName(c, items[:len(items)-1])
	}
	return func(m *machine.Machine) {
		options, found := readAccess(m, source.LessonName(space(m)), source.LessonName(block(m)))
		to.SetWord(m, options)
		m.Zreturn = machine.Truth(found)
	}
}

// readAccess looks for an access list where a leslist would be.
func readAccess(m *machine.Machine, space, block string) (options word.Word, found bool) {
	m.Owe(10 * machine.TransferSteps)
	if !source.IsName(space) || !source.IsName(block) {
		return 0, false
	}
	for _, stem := range []string{path.Join(space, block), block} {
		file, err := m.Program.Lesson.Folder.Lesson(stem + ".access")
		if !present(m, err) {
			continue
		}
		m.Owe(len(file.Text))
		numbers, mistakes := fontfile.ReadAccess(file, word.Bits)
		if len(mistakes) > 0 {
			m.Failf("%s.access, line %d: %s", stem, mistakes[0].Line, mistakes[0].Message)
		}
		for _, n := range numbers {
			options |= 1 << (word.Bits - n)
		}
		return options, true
	}
	return 0, false
}

// compileRecname stores the name of the student's record, which here is the one
// that the student signed on with.
func compileRecname(c *compiler.Compiler, t tag) op { return c.Command("name")(c, t) }
