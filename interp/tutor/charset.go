package tutor

import (
	"errors"
	"io/fs"
	"path"
	"strings"

	"github.com/carrel/carrel/internal/platotext"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/fontfile"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// Special characters: character sets, linesets and micro tables, which are
// files beside the lesson, and characters that a lesson works out.

func charsetFamily() family {
	return family{commands: map[string]command{
		"charset": {compile: compileCharset},
		"chartst": {compile: compileChartst},
		"lineset": {compile: compileLineset},
		"micro":   {compile: compileMicro},
		"char":    {compile: compileChar},
		"plot":    {compile: compilePlot},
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

// asset returns a file's contents, or nil if there is none, and whether it has
// just been read. It is looked for in a folder named for the lesson space, and
// then beside the lesson.
func (p *program) asset(n assetName) (a *asset, fresh bool) {
	d := &p.display
	if d.files == nil {
		d.files, d.listed = map[string]*asset{}, map[string]map[string]*asset{}
	}
	for _, stem := range []string{path.Join(n.space, n.name), n.name} {
		file := strings.ToLower(stem + "." + n.kind)
		if a, known := d.files[file]; a != nil {
			return a, false
		} else if !known && fs.ValidPath(stem) && len(d.files) < mostAssets {
			d.files[file] = readAsset(p.lesson, stem, n.kind)
			if d.files[file] != nil {
				return d.files[file], true
			}
		}
	}
	a = p.listedIn(p.lesson.Name)[n.name]
	if a == nil && isName(n.space) {
		a = p.listedIn(lessonName(n.space))[n.name]
	}
	return a, false
}

// listedIn returns the blocks of data in this lesson's listing, or in one beside it.
func (p *program) listedIn(lesson string) map[string]*asset {
	blocks, known := p.display.listed[lesson]
	if known || len(p.display.listed) >= mostAssets {
		return blocks
	}
	l, blocks := p.lesson, map[string]*asset{}
	p.display.listed[lesson] = blocks
	if lesson != l.Name {
		var err error
		l, err = p.lessonBeside(lesson)
		if err != nil {
			return blocks
		}
	}
	seen := 0
	eachBlock(l.Text, func(b textBlock) {
		if b.isData() && seen < mostAssets { // it counts as present and empty
			blocks[b.name] = &asset{lost: true}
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

// asset compiles "space,name" or "name", where either may be an expression in
// brackets, and the space a position of the leslist. The function returns nil
// for a file that is missing, and for a blank tag.
func (c *compiler) asset(t tag, kind string) func(*station) *asset {
	items, fixed := c.args(t, 0, 2), true
	if len(items) == 0 {
		return func(*station) *asset { return nil }
	}
	names := each(items, func(item tag) func(*station) string {
		name := item.String()
		if len(items) == 2 && item == items[0] && strings.HasPrefix(name, "<") {
			fixed = false
			return c.fileName(item, "a lesson")
		}
		if len(name) < 2 || !strings.ContainsAny(name[:1], "(<") {
			return func(*station) string { return name }
		}
		fixed = false
		value := c.expr(item.Slice(1, len(name)-1))
		return func(s *station) string { return strings.TrimSpace(sixbit.Text(value.word(s))) }
	})
	named := func(s *station) assetName {
		n := assetName{kind: kind, name: names[len(names)-1](s)}
		if len(names) == 2 {
			n.space = names[0](s)
		}
		return n
	}
	if !fixed {
		return func(s *station) *asset {
			s.owe(100)
			a, fresh := s.prog.asset(named(s))
			if fresh && a != nil && len(a.mistakes) > 0 {
				s.failf("%v", a.mistakes[0].Message)
			}
			return a
		}
	}
	n := named(nil)
	a, fresh := c.prog.asset(n)
	switch {
	case a == nil:
		c.warnf(t, "there is no %s.%s beside the lesson", clip(n.name), kind)
	case a.lost:
		c.warnf(t, "a listing does not keep the words of %s %s, so it is blank unless %[2]s.%[1]s is beside the lesson", kind, clip(n.name))
		a.lost = false
	case fresh:
		for _, mistake := range a.mistakes {
			c.report(mistake)
		}
	}
	return func(*station) *asset { return a }
}

func compileCharset(c *compiler, t tag) op {
	find := c.asset(t, "charset")
	return drawing(func(s *station) {
		a := find(s)
		s.zreturn = truth(a != nil || t.Blank())
		if a != nil && a != s.display.charset {
			for slot := range 128 {
				if columns, ok := a.charset[slot]; ok {
					s.env.Display.Load(slot, columns)
				}
			}
			s.scr.Work += 4096
		}
		s.display.charset = a
	})
}

func compileChartst(c *compiler, t tag) op {
	c.args(t, 1, 2)
	find := c.asset(t, "charset")
	return func(s *station) {
		a := find(s)
		s.zreturn = truth(a != nil && a == s.display.charset)
	}
}

func compileLineset(c *compiler, t tag) op {
	find := c.asset(t, "lineset")
	return func(s *station) {
		s.scr.Lineset, s.zreturn = nil, truth(t.Blank())
		if a := find(s); a != nil {
			s.scr.Lineset, s.zreturn = a.lineset, truth(true)
		}
	}
}

func compileMicro(c *compiler, t tag) op {
	find := c.asset(t, "micro")
	return func(s *station) {
		s.scr.Micros, s.zreturn = nil, truth(t.Blank())
		if a := find(s); a != nil {
			s.scr.Micros, s.zreturn = a.micros, truth(true)
		}
	}
}

// compileChar takes a slot and its eight columns.
func compileChar(c *compiler, t tag) op {
	args := c.exprs(t, 9, 9)
	return drawing(func(s *station) {
		slot := args[0].int(s)
		if slot < 0 || slot > 126 || slot == 63 {
			s.failf("there is no character slot %d: they are 0 to 62 and 64 to 126", slot)
		}
		var columns [8]uint16
		for i := range columns {
			columns[i] = uint16(args[1+i].int(s))
		}
		s.env.Display.Load(slot, columns)
		if !s.inhibited(inhibitCharclear) {
			s.display.charset = nil
		}
	})
}

// compilePlot shows a slot, or from 128 on one of the terminal's own characters.
func compilePlot(c *compiler, t tag) op {
	code := c.exprs(t, 1, 1)[0]
	pieces := []piece{{shown: func(s *station) string {
		switch n := code.int(s); {
		case n < 0 || n > 255:
			s.failf("-plot- takes 0 to 255, not %d", n)
		case n < 128:
			return string(AltFont + rune(n))
		case n&63 != 63:
			return string(platotext.Rune(uint8(n - 128)))
		}
		return " "
	}}}
	return func(s *station) { s.show(pieces) }
}
