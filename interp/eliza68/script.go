package eliza68

import (
	"path"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// A script is one reading of a script's file.
type script struct {
	lexicon
	name  word // that it was asked for by
	title word // the name after PROG
	code  *block
	scope *scope // its own variables and functions
	cells int    // that reading it made
}

func (s *script) has(label word) bool {
	_, ok := s.code.labels[label]
	return ok
}

// A group is a group area. It is also the value of SA(N).
type group struct {
	number   int
	script   *script // nil if there is none
	keystack *list
}

func (m *machine) group(n int) *group {
	if n < 0 {
		m.failf("there is no group area %d", n)
	}
	if m.groups[n] == nil {
		m.groups[n] = &group{number: n, keystack: m.newList()}
	}
	return m.groups[n]
}

// script returns the script in a group area, or nil.
func (m *machine) script(n int) *script {
	if g := m.groups[n]; g != nil {
		return g.script
	}
	return nil
}

// readScript compiles a script, which is fit to run only if there is no error.
// Given the program that it begins, it also looks for what is only likely to be wrong.
func readScript(src source, limits interp.Limits, whole *program) (*script, interp.Diagnostics) {
	text := slip.ReadFile(src.file, src.text, limits)
	s := &script{cells: text.Cells}
	if text.List == nil {
		return s, text.Diagnostics
	}
	c := newCompiler(limits)
	c.diags, c.garbled, c.notes = text.Diagnostics, text.Garbled, newNotes()
	var entries []*entry
	var programAt interp.Pos
	for cell := range text.List.Cells() {
		l, errors := cell.List(), c.errors
		if l.Top().Is("PROG") {
			p := c.open(l)
			programAt = p.pos(p.next())
			p.program(s)
		} else if e := c.entry(l, cell.Atom); c.errors == errors && c.limit == nil {
			entries = append(entries, e)
			if s.add(e) != nil {
				c.report(e.pos.Warnf("%.30s is in the keyword section twice; this is the one used", e.signature))
			}
		}
	}
	if s.code == nil {
		if c.diags.Err() == nil {
			whole := interp.Pos{File: src.file}
			c.report(whole.Errorf("there is no program section: a script ends with (PROG (NAME ... END)"))
		}
		return s, c.diags
	}
	c.checkLabels(s, programAt)
	if whole != nil {
		c.advise(s, whole, entries, programAt)
	}
	return s, c.diags
}

// program compiles what follows PROG.
func (p *parser) program(s *script) {
	if s.code != nil {
		p.errorf(p.last, "a script has only one program section")
	}
	if p.peek().List() == nil {
		p.expected("(NAME and the program")
		return
	}
	q := p.inner(p.next())
	p.last.List().Erase() // the code can have the room
	if q.ahead(1).List() != nil && (q.peek().Is("GOTO") || builtins[q.peek().Word()] != nil && q.ahead(1).TightLeft) {
		q.errorf(q.peek(), "the script's name is missing after (PROG (")
	} else {
		s.title = q.name("script name")
	}
	s.code = q.body()
}

// install reads a script into a group area and makes its variables. It prints
// any errors, and reports whether there were none.
func (m *machine) install(n int, name word, src source) bool {
	s, diags := readScript(src, m.limits, nil)
	m.chargeEach(s.cells, 2*stepsPerRead, m.params.Read)
	if err := diags.Err(); err != nil {
		m.say(err.Error())
		return false
	}
	m.place(n, name, s)
	return true
}

func (m *machine) place(n int, name word, s *script) {
	s.name, s.scope = name, &scope{outer: m.globals}
	m.group(n).script = s
	if n == m.played {
		m.taken = nil // its labels were the old script's
	}
	m.reserve(s.cells)
	m.callers, m.scope = append(m.callers, m.scope), s.scope
	m.descend(len(m.callers))
	m.prepare(s.code)
	last := len(m.callers) - 1
	m.scope, m.callers = m.callers[last], m.callers[:last]
}

// lessonName returns the name of the first script: that of its file, if that
// fits a cell, and otherwise the one after PROG.
func (m *machine) lessonName() word {
	if name := word(strings.ToUpper(m.lesson.Name)); isName(name) && !tooLong(name) {
		return name
	}
	return m.title
}

// readLesson reads the first script, which is known to be sound, into area 1.
func (m *machine) readLesson() {
	s, _ := readScript(source{m.lesson.File, m.lesson.Text}, m.limits, nil)
	m.must(m.env.Meter.Disk(path.Base(m.lesson.File), len(m.lesson.Text)))
	m.must(m.env.Meter.Load(int64(m.params.Start) + int64(s.cells)*int64(m.params.Read)))
	m.place(1, m.lessonName(), s)
}

// findScript returns the text of a script. Without a file's name it looks for
// NAME SCRIPT, and then for a script that has been read under that name.
func (m *machine) findScript(name word, file string) (source, bool) {
	if file != "" {
		return m.open(file)
	}
	if name != m.lessonName() {
		if src, ok := m.open(m.fileName(name, word("SCRIPT"))); ok {
			return src, true
		}
		if file, ok := m.disk.scripts[name]; ok {
			return m.open(file)
		}
		if name != m.title {
			return source{}, false
		}
	}
	m.transferred(path.Base(m.lesson.File), len(m.lesson.Text))
	return source{m.lesson.File, m.lesson.Text}, true
}
