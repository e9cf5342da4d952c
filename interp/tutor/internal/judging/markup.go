package judging

import (
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sentence"
	"github.com/carrel/carrel/interp/tutor/internal/sequencing"
)

// What a judgment puts on the screen, and how it is taken off again.

// showJudgment writes "ok" or "no" and the markup, and notes what must be
// erased when the response is changed.
func (s *state) showJudgment(a *arrow) {
	a.shown, a.comments = true, a.comments[:0]
	if a.judged != judgedOK && !a.anticipated && a.options&specNomark == 0 {
		a.comments = a.markup(a.comments)
	}
	if text := s.noword; a.options&specNookno == 0 && a.outcome != quitted {
		if a.judged == judgedOK {
			text = s.okword
		}
		pen := a.cursor
		pen.Alternate = false
		withPen(s.Machine, pen, func() {
			s.Screen.AtNM(s.Screen.Measure(" "))
			a.comments = append(a.comments, screen.Mark{Pen: s.Screen.Pen, Text: text})
		})
	}
	for _, m := range a.comments {
		withPen(s.Machine, m.Pen, func() { s.Screen.Write(m.Text) })
	}
	if !s.Inhibited(machine.InhibitAnserase) {
		a.comments = append(a.comments, s.Screen.Last)
	}
}

// retract takes a judgment off the screen, with the last comment on it.
func (s *state) retract(a *arrow) {
	if !a.shown {
		return
	}
	for _, m := range a.comments {
		s.Screen.Unwrite(m)
	}
	a.shown, a.accepted = false, false
	if s.eraseu != nil {
		sequencing.DoAside(s.Machine, s.eraseu)
	}
}

// markup appends the signs that go under the words of a near miss.
func (a *arrow) markup(marks []screen.Mark) []screen.Mark {
	if a.nearest.Nearness == 0 {
		return marks
	}
	signs := make([]rune, len(a.strokes)+1)
	for i, m := range a.nearest.Marks {
		from, to := a.nearestSpans[i].from, a.nearestSpans[i].to
		if from >= to {
			continue
		}
		m &^= a.excused
		copy(signs[from:to], slices.Repeat([]rune{underlining(m)}, to-from))
		if m&sentence.OutOfOrder != 0 {
			signs[from] = '⇐'
		}
		if m&sentence.MissingBefore != 0 && from > 0 {
			signs[from-1] = 'Δ'
		} else if m&sentence.MissingBefore != 0 {
			marks = append(marks, below(a.pen, -1, 'Δ'))
		}
		if m&sentence.MissingAfter != 0 {
			signs[to] = 'Δ'
		}
	}
	for i, sign := range signs {
		if sign != 0 {
			marks = append(marks, below(a.penAt(i), 0, sign))
		}
	}
	return marks
}

func underlining(m sentence.Mark) rune {
	switch {
	case m&sentence.Extra != 0:
		return 'x'
	case m&sentence.BrokenPhrase != 0:
		return '*'
	case m&(sentence.Misspelled|sentence.Capital) != 0:
		return '='
	}
	return 0
}

// below returns a sign one line under a pen, and so many characters along.
func below(pen screen.Pen, along int, sign rune) screen.Mark {
	if pen.Left {
		along = -along
	}
	step := screen.Pt(along*screen.CellWidth, -screen.CellHeight)
	if pen.SizeX != 0 {
		step = pen.Transform(step)
	}
	pen.X, pen.Y = pen.Place().Add(step).Dot()
	pen.Alternate = false
	return screen.Mark{Pen: pen, Text: string(sign)}
}
