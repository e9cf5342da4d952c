package minorca

import (
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
)

// A linker gathers a lesson's file and those beside it that it needs. The
// mistakes of a file that is not needed do not count.
type linker struct {
	*program
	lesson  *interp.Lesson
	files   []*file
	scripts []*script
	defined map[string]interp.Pos // entries
	diags   interp.Diagnostics

	beside     []*file // nil until one is needed
	suppliers  map[need]*file
	unreadable interp.Diagnostics
}

// A need is something that another file may have.
type need struct {
	kind byte // one of the constants below
	name string
}

const (
	anEntry = iota
	aDictionary
	aControlScript
)

func link(lesson *interp.Lesson) *linker {
	p := &program{entries: map[string]place{}, dictionaries: map[string]*dictionary{}}
	l := &linker{program: p, lesson: lesson, defined: map[string]interp.Pos{}}
	l.add(parse(lesson))
	if len(l.scripts) > 0 {
		p.first = l.scripts[0]
	} else { // a file of dictionaries runs as an empty script
		p.first = &script{punt: -1}
	}
	for i := 0; i < len(l.files); i++ {
		l.supply(l.files[i])
	}
	l.levels()
	return l
}

func (l *linker) add(f *file) {
	if f == nil || slices.Contains(l.files, f) {
		return
	}
	l.files = append(l.files, f)
	l.scripts = append(l.scripts, f.scripts...)
	l.diags = append(l.diags, f.diags...)
	for _, e := range f.entries {
		if old, again := l.defined[e.name]; again && e.name != "" {
			l.report(e.pos.Errorf("%s is already a script or an entry point, at %s:%d", e.name, old.File, old.Line))
			continue
		}
		l.entries[e.name], l.defined[e.name] = e.place, e.pos
	}
	for _, d := range f.dictionaries {
		if old := l.dictionaries[d.name]; old != nil {
			l.report(d.pos.Errorf("there is already a dictionary %s, at %s:%d", d.name, old.pos.File, old.pos.Line))
			continue
		}
		l.dictionaries[d.name] = d
	}
	if i := slices.IndexFunc(f.scripts, isControl); i >= 0 && l.control == nil {
		l.control = f.scripts[i]
	}
}

func (l *linker) report(d interp.Diagnostic) {
	if len(l.diags) < mostDiagnostics || !d.Warning && len(l.diags) < 2*mostDiagnostics {
		l.diags = append(l.diags, d)
	}
}

func isControl(s *script) bool {
	return s.levelText != nil && s.levelText.kind != named && key(s.levelText.text) == "0"
}

// supply adds the files that have what f lacks.
func (l *linker) supply(f *file) {
	for _, s := range f.scripts {
		if s.levelText != nil && s.levelText.kind == named && l.control == nil {
			l.add(l.supplier(need{aControlScript, s.levelText.text}))
		}
	}
	walk(f.commands(), func(c *command) {
		switch {
		case c.verb == doCall && l.entries[c.callee].script == nil:
			l.add(l.supplier(need{anEntry, c.callee}))
		case c.verb != doAnalyze:
		case c.name.kind != named: // it could be any
			known := func(d *dictionary) bool { return l.dictionaries[d.name] != nil }
			for _, other := range l.neighbours() {
				if len(other.dictionaries) > 0 && !slices.ContainsFunc(other.dictionaries, known) {
					l.add(other)
				}
			}
		case l.dictionaries[c.name.text] == nil:
			l.add(l.supplier(need{aDictionary, c.name.text}))
		}
	}, nil)
}

// supplier returns the first file that meets a need, or nil. A file that could
// not be read might have, so that is then reported.
func (l *linker) supplier(n need) *file {
	l.neighbours()
	f := l.suppliers[n]
	if f == nil {
		l.diags, l.unreadable = append(l.diags, l.unreadable...), nil
	}
	return f
}

// neighbours parses the other MINORCA files in the folder, once.
func (l *linker) neighbours() []*file {
	if l.suppliers != nil {
		return l.beside
	}
	l.suppliers = map[need]*file{}
	own := filepath.Base(l.lesson.File)
	for _, name := range slices.Backward(l.lesson.Folder.List(".")) {
		ending := path.Ext(name)
		isMinorca := strings.EqualFold(ending, ".minorca") || strings.EqualFold(ending, path.Ext(own))
		if name == own || name[0] == '.' || !isMinorca {
			continue
		}
		source, err := l.lesson.Folder.Lesson(name)
		if err != nil {
			d, ok := errors.AsType[interp.Diagnostic](err)
			if !ok {
				d = interp.Pos{File: l.lesson.File}.Errorf("%v", err)
			}
			d.Warning = true
			l.unreadable = append(l.unreadable, d)
			continue
		}
		f := parse(source)
		l.beside = append(l.beside, f)
		for _, e := range f.entries {
			l.suppliers[need{anEntry, e.name}] = f
		}
		for _, d := range f.dictionaries {
			l.suppliers[need{aDictionary, d.name}] = f
		}
		if i := slices.IndexFunc(f.scripts, isControl); i >= 0 {
			for name := range levelNames(f.scripts[i]) {
				l.suppliers[need{aControlScript, name}] = f
			}
		}
	}
	return l.beside
}

// levelNames returns the first number that a script sets each name to.
func levelNames(s *script) map[string]string {
	names := map[string]string{}
	for _, st := range slices.Backward(s.statements) {
		if st.verb == doSet && st.name.kind == named && len(st.args) == 1 && wholeNumber.MatchString(st.args[0].text) {
			names[st.name.text] = st.args[0].text
		}
	}
	return names
}

// levels gives each script the number of its level.
func (l *linker) levels() {
	var names map[string]string
	if l.control != nil {
		names = levelNames(l.control)
	}
	for _, s := range l.scripts {
		e := s.levelText
		if e == nil {
			continue
		}
		number, known := e.text, true
		if e.kind == named {
			number, known = names[e.text]
		}
		n, err := strconv.Atoi(number)
		switch {
		case !known:
			d := e.pos.Errorf("no script of level 0 gives the level %s its number, as in SET %[1]s TO 1", e.text)
			d.Warning = l.control == nil // a script can be tried by itself
			l.report(d)
		case err != nil || n < 0:
			l.report(e.pos.Errorf("a level is a whole number from 0, or a name for one"))
		default:
			s.level = n
		}
	}
}
