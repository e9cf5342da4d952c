package sequencing

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/carrel/carrel/interp/internal/spell"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/show"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The terms that every lesson has: a calculator, a cursor and the step mode.

func toolsCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{"step": compileStep},
		Terms: map[string]op{
			"calc":   calculator,
			"cursor": moveCursor,
			"step":   func(m *machine.Machine) { setStepping(m, true) },
		},
		Step: showStep,
		Finish: func(c *compiler.Compiler) {
			c.Program.AuthorScope = c.Scope
			c.Program.AuthorScope.Hint = spell.Hint
		},
	}
}

// calculator evaluates expressions until one is blank or BACK is pressed.
func calculator(m *machine.Machine) {
	if m.Station.NoCalc {
		WriteLine(m, FootLower, "TERM-calc is not open here.")
		return
	}
	for {
		line, k := ReadLine(m, FootLower, "calc ")
		if k != keyset.Next || strings.TrimSpace(line) == "" {
			ClearFoot(m)
			return
		}
		WriteLine(m, FootUpper, calculate(m, line))
	}
}

// calculate returns the value of what was typed, or what is wrong with it. An
// author has the lesson's own names, and sees the bits and characters too.
func calculate(m *machine.Machine, text string) (result string) {
	const figures = 10
	compile := func(text string) (*expr.Expr, *expr.Error) { return m.Program.StudentScope.CompileStudent(text, false) }
	if m.Site.Author() {
		compile = m.Program.AuthorScope.Compile
	}
	e, mistake := compile(text)
	if mistake != nil {
		return mistake.Message
	} else if !e.Single() {
		return "a whole array is not a number"
	}
	if fault := expr.Try(func() {
		bits := e.Word(&m.Mem)
		result = fmt.Sprint(bits.Int())
		if e.IsFloat() {
			result = show.Number(bits.Float(), figures)
		}
		if m.Site.Author() {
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
var compass = map[keyset.Key]struct{ x, y int }{
	'd': {1, 0}, 'e': {1, 1}, 'w': {0, 1}, 'q': {-1, 1}, 'a': {-1, 0}, 'z': {-1, -1}, 'x': {0, -1}, 'c': {1, -1},
}

// moveCursor moves a small cross about the screen until NEXT or BACK is pressed.
// A shifted key moves it eight steps.
func moveCursor(m *machine.Machine) {
	x, y := screen.Fine(1633)
	stepX, stepY := screen.CellWidth, screen.CellHeight
	cross := func(mode screen.Mode) {
		m.Station.Display.Line(mode, max(x-2, 0), y, min(x+2, screen.Dots-1), y)
		m.Station.Display.Line(mode, x, max(y-2, 0), x, min(y+2, screen.Dots-1))
	}
	for k := keyset.Key('g'); k != keyset.Next && k != keyset.Back; {
		steps := 1
		if 'A' <= k && k <= 'Z' {
			k, steps = k-'A'+'a', 8
		}
		x = (x + compass[k].x*stepX*steps) & (screen.Dots - 1)
		y = (y + compass[k].y*stepY*steps) & (screen.Dots - 1)
		switch k {
		case 'f':
			stepX, stepY = 1, 1
			WriteLine(m, FootLower, fmt.Sprintf("fine grid %d,%d", x, y))
		case 'g':
			stepX, stepY = screen.CellWidth, screen.CellHeight
			x, y = screen.Fine(screen.Coarse(x, y))
			WriteLine(m, FootLower, fmt.Sprint("gross grid ", screen.Coarse(x, y)))
		}
		cross(screen.Write)
		k = m.ReadKey()
		cross(screen.Erase)
	}
	WriteLine(m, FootLower, "")
}

func compileStep(c *compiler.Compiler, t tag) op {
	var on machine.Number
	switch t.Trim().String() {
	case "", "on":
		return func(m *machine.Machine) { setStepping(m, true) }
	case "off":
		return func(m *machine.Machine) { setStepping(m, false) }
	default:
		on = c.Expr(t)
	}
	return func(m *machine.Machine) { setStepping(m, on.Int(m) != 0) }
}

// setStepping begins or ends the step mode, which only an author has. In it
// every statement has a time slice of its own.
func setStepping(m *machine.Machine, on bool) {
	on = on && m.Site.Author()
	if on != m.Stepping {
		m.Stepping = on
		m.Wait(m.Station.Meter.Pay)
		ClearFoot(m)
	}
}

// showStep shows the statement that is about to run, and waits for NEXT. An
// expression typed there is evaluated, and BACK ends the step mode.
func showStep(m *machine.Machine) {
	next := m.Program.Places[m.At]
	if next.Continued {
		return
	}
	key, ahead := m.Key, m.Ahead
	m.Ahead = nil
	where := fmt.Sprintf("main %s  unit %s  line %d", m.Main.Name, next.Unit.Name, next.Pos.Line)
	WriteLine(m, FootUpper, where+"  -"+next.Command+"-")
	for {
		line, k := ReadLine(m, FootLower, "step ")
		if k == keyset.Back || k == keyset.Back1 {
			setStepping(m, false)
		}
		if !m.Stepping || strings.TrimSpace(line) == "" {
			break
		}
		WriteLine(m, FootUpper, calculate(m, line))
	}
	m.Key, m.Ahead = key, ahead
}
