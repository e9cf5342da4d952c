package tutor

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/carrel/carrel/interp/internal/spell"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/show"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The terms that every lesson has: a calculator, a cursor and the step mode.

func toolsFamily() family {
	return family{
		commands: map[string]command{"step": {compile: compileStep}},
		terms: map[string]func(*station){
			"calc":   (*station).calculator,
			"cursor": (*station).cursor,
			"step":   func(s *station) { s.setStepping(true) },
		},
		finish: func(c *compiler) {
			c.prog.author = c.scope
			c.prog.author.Hint = spell.Hint
		},
	}
}

func (s *station) clearFoot() {
	s.writeLine(footUpper, "")
	s.writeLine(footLower, "")
}

// calculator evaluates expressions until one is blank or BACK is pressed.
func (s *station) calculator() {
	for {
		line, k := s.readLine(footLower, "calc ")
		if k != KeyNext || strings.TrimSpace(line) == "" {
			s.clearFoot()
			return
		}
		s.writeLine(footUpper, s.calculate(line))
	}
}

// calculate returns the value of what was typed, or what is wrong with it. An
// author has the lesson's own names, and sees the bits and characters too.
func (s *station) calculate(text string) (result string) {
	const figures = 10
	compile := func(text string) (*expr.Expr, *expr.Error) { return s.prog.student.CompileStudent(text, false) }
	if s.author() {
		compile = s.prog.author.Compile
	}
	e, mistake := compile(text)
	if mistake != nil {
		return mistake.Message
	} else if !e.Single() {
		return "a whole array is not a number"
	}
	if fault := expr.Try(func() {
		bits := e.Word(&s.mem)
		result = fmt.Sprint(bits.Int())
		if e.IsFloat() {
			result = show.Number(bits.Float(), figures)
		}
		if s.author() {
			result += fmt.Sprintf("  o%020o  %s", uint64(bits), strings.Map(visible, sixbit.Text(bits)))
		}
	}); fault != nil {
		return fault.Cause
	}
	return result
}

// visible drops the characters that would move the pen off its line.
func visible(r rune) rune {
	if r < ' ' || unicode.Is(unicode.Co, r) {
		return -1
	}
	return r
}

// compass gives the way that the arrow on a key points.
var compass = map[Key]struct{ x, y int }{
	'd': {1, 0}, 'e': {1, 1}, 'w': {0, 1}, 'q': {-1, 1}, 'a': {-1, 0}, 'z': {-1, -1}, 'x': {0, -1}, 'c': {1, -1},
}

// cursor moves a small cross about the screen until NEXT or BACK is pressed.
// A shifted key moves it eight steps.
func (s *station) cursor() {
	x, y := screen.Fine(1633)
	stepX, stepY := screen.CellWidth, screen.CellHeight
	cross := func(mode screen.Mode) {
		s.env.Display.Line(mode, max(x-2, 0), y, min(x+2, screen.Dots-1), y)
		s.env.Display.Line(mode, x, max(y-2, 0), x, min(y+2, screen.Dots-1))
	}
	for k := Key('g'); k != KeyNext && k != KeyBack; {
		steps := 1
		if 'A' <= k && k <= 'Z' {
			k, steps = k-'A'+'a', 8
		}
		x = (x + compass[k].x*stepX*steps) & (screen.Dots - 1)
		y = (y + compass[k].y*stepY*steps) & (screen.Dots - 1)
		switch k {
		case 'f':
			stepX, stepY = 1, 1
			s.writeLine(footLower, fmt.Sprintf("fine grid %d,%d", x, y))
		case 'g':
			stepX, stepY = screen.CellWidth, screen.CellHeight
			x, y = screen.Fine(screen.Coarse(x, y))
			s.writeLine(footLower, fmt.Sprint("gross grid ", screen.Coarse(x, y)))
		}
		cross(screen.Write)
		k = s.readKey()
		cross(screen.Erase)
	}
	s.writeLine(footLower, "")
}

func compileStep(c *compiler, t tag) op {
	var on number
	switch t.Trim().String() {
	case "", "on":
		return func(s *station) { s.setStepping(true) }
	case "off":
		return func(s *station) { s.setStepping(false) }
	default:
		on = c.expr(t)
	}
	return func(s *station) { s.setStepping(on.int(s) != 0) }
}

// setStepping begins or ends the step mode, which only an author has. In it
// every statement has a time slice of its own.
func (s *station) setStepping(on bool) {
	on = on && s.author()
	if on != s.stepping {
		s.stepping = on
		s.wait(s.env.Meter.Pay)
		s.clearFoot()
	}
}

// step shows the statement that is about to run, and waits for NEXT. An
// expression typed there is evaluated, and BACK ends the step mode.
func (s *station) step() {
	next := s.prog.places[s.at]
	if next.continued {
		return
	}
	key, ahead := s.key, s.ahead
	s.ahead = nil
	s.writeLine(footUpper, fmt.Sprintf("main %s  unit %s  line %d  -%s-", s.main.name, next.unit.name, next.pos.Line, next.command))
	for {
		line, k := s.readLine(footLower, "step ")
		if k == KeyBack || k == KeyBack1 {
			s.setStepping(false)
		}
		if !s.stepping || strings.TrimSpace(line) == "" {
			break
		}
		s.writeLine(footUpper, s.calculate(line))
	}
	s.key, s.ahead = key, ahead
}
