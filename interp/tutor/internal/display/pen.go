package display

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/graph"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// The state of the pen, and the commands that do nothing but change it or wait
// for the terminal.

func penCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{
			"mode":    compileMode,
			"size":    compileSize,
			"rotate":  compileRotate,
			"altfont": compileAltfont,
			"tabset":  compileTabset,
			"erase":   compileErase,
			"catchup": compileCatchup,
			"delay":   compileDelay,
		},
		Variables: compiler.IntVariables{
			"where":  func(m *machine.Machine) int { return m.Screen.Where() },
			"wherex": func(m *machine.Machine) int { return m.Screen.X },
			"wherey": func(m *machine.Machine) int { return m.Screen.Y },
			"mode":   func(m *machine.Machine) int { return slices.Index(numberedModes, m.Screen.Mode) - 1 },
		},
		Reals: compiler.RealVariables{
			"size":  func(m *machine.Machine) float64 { return m.Screen.SizeX },
			"sizex": func(m *machine.Machine) float64 { return m.Screen.SizeX },
			"sizey": func(m *machine.Machine) float64 { return m.Screen.SizeY },
		},
		EnterLesson: resetDisplay,
	}
}

// resetDisplay keeps one lesson's settings from the next. What is in the
// terminal's memory stays.
func resetDisplay(m *machine.Machine) {
	s := stateOf(m)
	if s.lamp {
		m.Station.Peripherals.Slide(s.slide, false, true)
	}
	m.Screen.Reset()
	*s = state{Machine: m, graph: graph.New(), charset: s.charset}
}

// flow follows whatever draws. It counts the work, waits if the lesson is too
// far ahead of its terminal, and now and then looks up as a time slice would.
func (s *state) flow() {
	const lookUpEvery, ownWork = 8, 80
	work := s.Screen.Work + ownWork
	s.Screen.Work = 0
	s.Wait(func() error {
		// Formatting output was not the work of the lesson's processor.
		if err := s.Station.Meter.Charge(work, 0); err != nil {
			return err
		}
		return s.Station.Display.Flow()
	})
	s.flows++
	if s.flows%lookUpEvery == 0 {
		s.RingAlarms()
		s.NoticeStop()
	}
}

// flowIfLong is flow within a statement that may draw without bound.
func (s *state) flowIfLong() {
	if s.Screen.Work > 1<<14 {
		s.flow()
	}
}

// drawing returns a statement that draws.
func drawing(draw op) op {
	return func(m *machine.Machine) {
		draw(m)
		stateOf(m).flow()
	}
}

// keyword compiles a tag, conditional or not, that chooses by name. For x, or
// nothing, the function reports false.
func keyword[T any](c *compiler.Compiler, t tag, names map[string]T) func(*machine.Machine) (T, bool) {
	choice := compiler.Conditional(c, t, func(item tag) *T {
		value, ok := names[item.String()]
		if ok {
			return &value
		}
		if item.String() != "x" && (!item.Blank() || t.Blank()) {
			allowed := strings.Join(slices.Sorted(maps.Keys(names)), ", ")
			c.Failf(item, "-%s- takes %s, not %q", c.Statement.Command, allowed, source.Clip(item.String()))
		}
		return nil
	})
	return func(m *machine.Machine) (value T, ok bool) {
		if p := choice(m); p != nil {
			return *p, true
		}
		return value, false
	}
}

// numberedModes are the values of "mode", from -1.
var numberedModes = []screen.Mode{screen.Erase, screen.Rewrite, screen.Write, screen.Inverse}

func compileMode(c *compiler.Compiler, t tag) op {
	choice := keyword(c, t, map[string]screen.Mode{
		"write": screen.Write, "erase": screen.Erase, "rewrite": screen.Rewrite, "inverse": screen.Inverse,
		"w": screen.Write, "e": screen.Erase, "r": screen.Rewrite, "i": screen.Inverse,
	})
	return func(m *machine.Machine) {
		if mode, ok := choice(m); ok {
			m.Screen.Mode = mode
		}
	}
}

func compileAltfont(c *compiler.Compiler, t tag) op {
	choice := keyword(c, t, map[string]bool{
		"on": true, "alt": true, "1": true,
		"off": false, "normal": false, "0": false,
	})
	return func(m *machine.Machine) {
		if on, ok := choice(m); ok {
			m.Screen.Alternate = on
		}
	}
}

func compileSize(c *compiler.Compiler, t tag) op {
	if t.Trim().String() == "bold" && !c.Defined("bold") {
		return func(m *machine.Machine) { m.Screen.SizeX, m.Screen.SizeY = 2, 2 }
	}
	sizes := machine.Numbers(c.Exprs(t, 0, 2))
	return func(m *machine.Machine) {
		x := sizes.Float(m, 0, 0)
		m.Screen.SizeX, m.Screen.SizeY = x, sizes.Float(m, 1, x)
	}
}

func compileRotate(c *compiler.Compiler, t tag) op {
	angle := machine.Numbers(c.Exprs(t, 0, 1))
	return func(m *machine.Machine) { m.Screen.Rotate = angle.Float(m, 0, 0) }
}

func compileTabset(c *compiler.Compiler, t tag) op {
	columns := c.Exprs(t, 0, screen.Dots/screen.CellWidth)
	return func(m *machine.Machine) {
		m.Screen.Tabs = nil
		for _, column := range columns {
			m.Screen.Tabs = append(m.Screen.Tabs, column.Int(m))
		}
		slices.Sort(m.Screen.Tabs)
	}
}

func compileErase(c *compiler.Compiler, t tag) op {
	if t.Blank() || t.Trim().String() == "abort" && !c.Defined("abort") {
		return drawing(func(m *machine.Machine) { m.Screen.Clear() })
	}
	size := machine.Numbers(c.Exprs(t, 1, 2))
	return drawing(func(m *machine.Machine) {
		switch n := size.Int(m, 0, 0); {
		case len(size) == 2:
			m.Screen.EraseChars(n, size.Int(m, 1, 1))
		case n < 0:
			m.Screen.Clear()
		case m.Program.Listing: // later TUTOR left the pen where it was, and its authors wrote from there
			pen := m.Screen.Pen
			m.Screen.EraseRun(n)
			m.Screen.Pen = pen
		default:
			m.Screen.EraseRun(n)
		}
	})
}

func compileCatchup(c *compiler.Compiler, t tag) op {
	c.Args(t, 0, 0)
	return func(m *machine.Machine) { m.Wait(m.Station.Display.Catchup) }
}

func compileDelay(c *compiler.Compiler, t tag) op {
	length := c.Exprs(t, 1, 1)[0]
	return drawing(func(m *machine.Machine) { m.Station.Display.Delay(machine.Seconds(length.Float(m))) })
}
