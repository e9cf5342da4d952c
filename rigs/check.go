package rigs

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
)

// Check returns every mistake in the lesson of c, in order.
// The error is for a lesson that cannot be read at all.
func Check(c Config) (interp.Diagnostics, error) {
	c.Notice = nil // what it would be told is among the warnings
	s, err := load(&c)
	if d, ok := errors.AsType[interp.Diagnostic](err); ok {
		return interp.Diagnostics{d}, nil
	} else if err != nil {
		return nil, err
	}
	diags := s.lang.mistakes(s.lesson, s.params)
	if c.Lang == "" {
		diags = append(diags, checkEnding(s.lesson, s.lang)...)
	}
	if data, err := s.lesson.Folder.Read(filepath.Base(s.lesson.File)); err == nil {
		if line, remark := textfile.Guessed(data); remark != "" {
			diags = append(diags, interp.Pos{File: s.lesson.File, Line: line}.Warnf("%s", remark))
		}
	}
	diags = append(diags, checkMedia(s.lesson, s.lang)...)
	return diags.Sorted(), s.close()
}

// otherLanguage returns the language that a lesson looks to be in, if that is not
// the one of its ending. Otherwise it returns nil.
func otherLanguage(lesson *interp.Lesson) *language {
	if own := languageByEnding(lesson.File); own == nil || own.recognise(lesson.Text) {
		return nil
	}
	return languageWhere(func(l language) bool { return l.recognise(lesson.Text) })
}

// checkEnding warns of a lesson whose content is another language than its ending.
func checkEnding(lesson *interp.Lesson, chosen *language) interp.Diagnostics {
	other := otherLanguage(lesson)
	if other == nil {
		return nil
	}
	const mismatch = "the ending %s is for %s, but this looks like %s, whose ending is %s; it is read as %s"
	own := languageByEnding(lesson.File)
	top := interp.Pos{File: lesson.File}
	return interp.Diagnostics{top.Warnf(mismatch, own.ending, own.title, other.title, other.ending, chosen.title)}
}

// mistakes returns all that the language finds in a lesson.
func (l *language) mistakes(lesson *interp.Lesson, params param.Set) interp.Diagnostics {
	if l.check != nil {
		return l.check(lesson)
	}
	_, diags := l.compile(lesson, params)
	return diags
}

// suits reports whether a lesson makes sense in the language. TRAC finds no
// mistake in text that has no calls, so there it must have one.
func (l *language) suits(lesson *interp.Lesson) bool {
	if l.name == "trac" && !strings.Contains(lesson.Text, "#(") {
		return false
	}
	defaults, _ := param.Parse(sections(), nil) // with nothing to parse it cannot fail
	return l.mistakes(lesson, defaults).Err() == nil
}
