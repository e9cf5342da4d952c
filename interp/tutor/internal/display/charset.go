package display

import (
	"errors"
	"io/fs"
	"path"
	"strings"

	"github.com/carrel/carrel/internal/platotext"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/fontfile"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// Special characters: character sets, linesets and micro tables, which are
// files beside the lesson, and characters that a lesson works out.

func charsetCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"charset": compileCharset,
		"chartst": compileChartst,
		"lineset": compileLineset,
		"micro":   compileMicro,
		"char":    compileChar,
		"plot":    compilePlot,
	}}
}

// An assetName is the ending of a file, and the lesson space and name in a tag.
type assetName struct{ kind, space, name string }

// An asset is what was read from such a file.
type asset struct {
	charset  fontfile.Charset
	lineset  screen.Lineset
	micros   map[rune]string
	mistakes interp.Diagnostics
	lost     bool // it is only a block in a listing, and the author has yet to be told
}

// mostAssets bounds the files that one lesson can ask for.
const mostAssets = 1000

// findAsset returns a file's contents, or nil if there is none, and whether it has
// just been read. It is looked for in a folder named for the lesson space, and
// then beside the lesson.
func findAsset(p *machine.Program, n assetName) (a *asset, fresh bool) {
	d := assetsOf(p)
	if d.files == nil {
		d.files, d.listed = map[string]*asset{}, map[string]map[string]*asset{}
	}
	for _, stem := range []string{path.Join(n.space, n.name), n.name} {
		file := strings.ToLower(stem + "." + n.kind)
		if a, known := d.files[file]; a != nil {
			return a, false
		} else if !known && fs.ValidPath(stem) && len(d.files) < mostAssets {
			d.files[file] = readAsset(p.Lesson, stem, n.kind)
			if d.files[file] != nil {
				return d.files[file], true
			}
		}
	}
	a = listedIn(p, p.Lesson.Name)[n.name]
	if a == nil && source.IsName(n.space) {
		a = listedIn(p, source.LessonName(n.space))[n.name]
	}
	return a, false
}

// listedIn returns the blocks of data in this lesson's listing, or in one beside it.
func listedIn(p *machine.Program, lesson string) map[string]*asset {
	blocks, known := assetsOf(p).listed[lesson]
	if known || len(assetsOf(p).listed) >= mostAssets {
		return blocks
	}
	l, blocks := p.Lesson, map[string]*asset{}
	assetsOf(p).listed[lesson] = blocks
	if lesson != l.Name {
		var err error
		l, err = p.LessonBeside(lesson)
		if err != nil {
			return blocks
		}
	}
	seen := 0
	source.EachBlock(l.Text, func(b source.TextBlock) {
		if b.IsData() && seen < mostAssets { // it counts as present and empty
			blocks[b.Name] = &asset{lost: true}
			seen++
		}
	})
	return blocks
}

func readAsset(l *interp.Lesson, stem, kind string) *asset {
	a := &asset{}
	file, err := l.Folder.Lesson(stem + "." + kind)
	switch {
	case errors.Is(err, fs.ErrNotExist) && kind == "charset":
		var data []byte
		data, err = l.Folder.Read(stem + ".png")
		if err == nil {
			a.charset, err = fontfile.ReadPNG(data)
		}
		kind = "png"
	case err != nil:
	case kind == "charset":
		a.charset, a.mistakes = fontfile.ReadCharset(file)
	case kind == "lineset":
		a.lineset, a.mistakes = fontfile.ReadLineset(file)
	default:
		a.micros, a.mistakes = fontfile.ReadMicros(file, source.Spell)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		a.mistakes = interp.Diagnostics{interp.Pos{}.Errorf("%s.%s: %v", stem, kind, err)}
	}
	return a
}

// compileAsset compiles "space,name" or "name", where either may be an expression in
// brackets, and the space a position of the leslist. The function returns nil
// for a file that is missing, and for a blank tag.
func compileAsset(c *compiler.Compiler, t tag, kind string) func(*machine.Machine) *asset {
	items, fixed := c.Args(t, 0, 2), true
	if len(items) == 0 {
		return func(*machine.Machine) *asset { return nil }
	}
	names := compiler.Each(items, func(item tag) func(*machine.Machine) string {
		name := item.String()
		if len(items) == 2 && item == items[0] && strings.HasPrefix(name, "<") {
			fixed = false
			return c.FileName(item, "a lesson")
		}
		if len(name) < 2 || !strings.ContainsAny(name[:1], "(<") {
			return func(*machine.Machine) string { return name }
		}
		fixed = false
		value := c.Expr(item.Slice(1, len(name)-1))
		return func(m *machine.Machine) string { return strings.TrimSpace(sixbit.Text(value.Word(m))) }
	})
	named := func(m *machine.Machine) assetName {
		n := assetName{kind: kind, name: names[len(names)-1](m)}
		if len(names) == 2 {
			n.space = names[0](m)
		}
		return n
	}
	if !fixed {
		return func(m *machine.Machine) *asset {
			m.Owe(100)
			a, fresh := findAsset(m.Program, named(m))
			if fresh && a != nil && len(a.mistakes) > 0 {
				m.Failf("%v", a.mistakes[0].Message)
			}
			return a
		}
	}
	n := named(nil)
	a, fresh := findAsset(c.Program, n)
	switch {
	case a == nil:
		c.Warnf(t, "there is no %s.%s beside the lesson", source.Clip(n.name), kind)
	case a.lost:
		c.Warnf(t, "a listing does not keep the words of %s %s, "+
			"so it is blank unless %[2]s.%[1]s is beside the lesson", kind, source.Clip(n.name))
		a.lost = false
	case fresh:
		for _, mistake := range a.mistakes {
			c.Report(mistake)
		}
	}
	return func(*machine.Machine) *asset { return a }
}

func compileCharset(c *compiler.Compiler, t tag) op {
	find := compileAsset(c, t, "charset")
	return drawing(func(m *machine.Machine) {
		s := stateOf(m)
		a := find(m)
		m.Zreturn = machine.Truth(a != nil || t.Blank())
		if a != nil && a != s.charset {
			for slot := range 128 {
				if columns, ok := a.charset[slot]; ok {
					m.Station.Display.Load(slot, columns)
				}
			}
			m.Screen.Work += 4096
		}
		s.charset = a
	})
}

func compileChartst(c *compiler.Compiler, t tag) op {
	c.Args(t, 1, 2)
	find := compileAsset(c, t, "charset")
	return func(m *machine.Machine) {
		a := find(m)
		m.Zreturn = machine.Truth(a != nil && a == stateOf(m).charset)
	}
}

func compileLineset(c *compiler.Compiler, t tag) op {
	find := compileAsset(c, t, "lineset")
	return func(m *machine.Machine) {
		m.Screen.Lineset, m.Zreturn = nil, machine.Truth(t.Blank())
		if a := find(m); a != nil {
			m.Screen.Lineset, m.Zreturn = a.lineset, machine.Truth(true)
		}
	}
}

func compileMicro(c *compiler.Compiler, t tag) op {
	find := compileAsset(c, t, "micro")
	return func(m *machine.Machine) {
		m.Screen.Micros, m.Zreturn = nil, machine.Truth(t.Blank())
		if a := find(m); a != nil {
			m.Screen.Micros, m.Zreturn = a.micros, machine.Truth(true)
		}
	}
}

// compileChar takes a slot and its eight columns.
func compileChar(c *compiler.Compiler, t tag) op {
	args := c.Exprs(t, 9, 9)
	return drawing(func(m *machine.Machine) {
		slot := args[0].Int(m)
		if slot < 0 || slot > 126 || slot == 63 {
			m.Failf("there is no character slot %d: they are 0 to 62 and 64 to 126", slot)
		}
		var columns [8]uint16
		for i := range columns {
			columns[i] = uint16(args[1+i].Int(m))
		}
		m.Station.Display.Load(slot, columns)
		if !m.Inhibited(machine.InhibitCharclear) {
			stateOf(m).charset = nil
		}
	})
}

// compilePlot shows a slot, or from 128 on one of the terminal's own characters.
func compilePlot(c *compiler.Compiler, t tag) op {
	code := c.Exprs(t, 1, 1)[0]
	pieces := []piece{{shown: func(m *machine.Machine) string {
		switch n := code.Int(m); {
		case n < 0 || n > 255:
			m.Failf("-plot- takes 0 to 255, not %d", n)
		case n < 128:
			return string(screen.AltFont + rune(n))
		case n&63 != 63:
			return string(platotext.Rune(uint8(n - 128)))
		}
		return " "
	}}}
	return func(m *machine.Machine) { stateOf(m).showPieces(pieces) }
}
