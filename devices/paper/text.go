package paper

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// Text returns marks as a reader would take them: of two characters in one
// place the later counts, unless it is a space or an underline.
func Text(marks iter.Seq[Mark]) string {
	var b strings.Builder
	var line []rune
	inMargin := false // the last mark was in the last column, so another there follows it
	for m := range marks {
		if m.Rune == '\n' {
			b.WriteString(strings.TrimRight(string(line), " ") + "\n")
			line, inMargin = line[:0], false
			continue
		}
		for len(line) <= int(m.Col) {
			line = append(line, ' ')
		}
		if m.Col == lastColumn && inMargin {
			line = append(line, m.Rune)
		} else if line[m.Col] == ' ' || m.Rune != ' ' && m.Rune != '_' {
			line[m.Col] = m.Rune
		}
		inMargin = m.Col == lastColumn
	}
	return b.String() + string(line)
}

// A Stream turns marks back into characters for a modern terminal or a file,
// with a backspace wherever the carriage went back. The zero value is ready.
type Stream struct {
	// LessonOnly leaves out the marks of the student and the system.
	LessonOnly bool

	col uint16 // where the carriage would be after the last mark
}

// Append adds the characters for the next mark to dst.
func (s *Stream) Append(dst []byte, m Mark) []byte {
	omit := s.LessonOnly && m.By != Lesson
	if m.Rune == '\n' {
		s.col = 0
		if omit {
			return dst
		}
		return append(dst, '\n')
	}
	if !omit {
		for ; s.col > m.Col; s.col-- {
			dst = append(dst, '\b')
		}
		for ; s.col < m.Col; s.col++ {
			dst = append(dst, ' ')
		}
		dst = utf8.AppendRune(dst, m.Rune)
	}
	s.col = advance(m.Col, 1)
	return dst
}
