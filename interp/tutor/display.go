package tutor

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/graph"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// The state of the pen, and the commands that do nothing but change it or wait
// for the terminal.

func displayFamily() family {
	return family{
		commands: map[string]command{
			"mode":    {compile: compileMode},
			"size":    {compile: compileSize},
			"rotate":  {compile: compileRotate},
			"altfont": {compile: compileAltfont},
			"tabset":  {compile: compileTabset},
			"erase":   {compile: compileErase},
			"catchup": {compile: compileCatchup},
			"delay":   {compile: compileDelay},
		},
		variables: map[string]variableFunc{
			"where":  func(s *station) int { return s.scr.Where() },
			"wherex": func(s *station) int { return s.scr.X },
			"wherey": func(s *station) int { return s.scr.Y },
			"mode":   func(s *station) int { return slices.Index(numberedModes, s.scr.Mode) - 1 },
		},
		reals: map[string]func(*station) float64{
			"size":  func(s *station) float64 { return s.scr.SizeX },
			"sizex": func(s *station) float64 { return s.scr.SizeX },
			"sizey": func(s *station) float64 { return s.scr.SizeY },
		},
		enterLesson: resetDisplay,
	}
}

// displayState is what a station keeps for the display commands, besides its screen.
type displayState struct {
	graph   graph.Graph
	delta   float64      // the step of -funct-; 0 to choose one
	origin  screen.Point // of the relative commands
	charset *asset       // the one in the terminal, if nothing has been loaded since
	slide   int          // the last tag of -slide-, if the lamp is on
	lamp    bool
	flows   int
}

// displayProgram is what a lesson keeps for the display commands.
type displayProgram struct {
	files  map[string]*asset            // those asked for; nil if missing
	listed map[string]map[string]*asset // blocks of listings, by lesson and name
}

// resetDisplay keeps one lesson's settings from the next. What is in the
// terminal's memory stays.
func resetDisplay(s *station) {
	if s.display.lamp {
		s.env.Peripherals.Slide(s.display.slide, false, true)
	}
	s.scr.Reset()
	s.display = displayState{graph: graph.New(), charset: s.display.charset}
}

// flow follows whatever draws. It counts the work, waits if the lesson is too
// far ahead of its terminal, and now and then looks up as a time slice would.
func (s *station) flow() {
	const lookUpEvery, ownWork = 8, 80
	work := s.scr.Work + ownWork
	s.scr.Work = 0
	s.wait(func() error {
		// Formatting output was not the work of the lesson's processor.
		if err := s.env.Meter.Charge(work, 0); err != nil {
			return err
		}
		return s.env.Display.Flow()
	})
	s.display.flows++
	if s.display.flows%lookUpEvery == 0 {
		s.ringAlarms()
		s.noticeStop()
	}
}

// flowIfLong is flow within a statement that may draw without bound.
func (s *station) flowIfLong() {
	if s.scr.Work > 1<<14 {
		s.flow()
	}
}

// drawing returns a statement that draws.
func drawing(draw op) op {
	return func(s *station) {
		draw(s)
		s.flow()
	}
}

// keyword compiles a tag, conditional or not, that chooses by name. For x, or
// nothing, the function reports false.
func keyword[T any](c *compiler, t tag, names map[string]T) func(*station) (T, bool) {
	choice := conditional(c, t, func(item tag) *T {
		value, ok := names[item.String()]
		if ok {
			return &value
		}
		if item.String() != "x" && (!item.Blank() || t.Blank()) {
			c.failf(item, "-%s- takes %s, not %q", c.stmt.Command, strings.Join(slices.Sorted(maps.Keys(names)), ", "), clip(item.String()))
		}
		return nil
	})
	return func(s *station) (value T, ok bool) {
		if p := choice(s); p != nil {
			return *p, true
		}
		return value, false
	}
}

// numberedModes are the values of "mode", from -1.
var numberedModes = []Mode{ModeErase, ModeRewrite, ModeWrite, ModeInverse}

func compileMode(c *compiler, t tag) op {
	choice := keyword(c, t, map[string]Mode{
		"write": ModeWrite, "erase": ModeErase, "rewrite": ModeRewrite, "inverse": ModeInverse,
		"w": ModeWrite, "e": ModeErase, "r": ModeRewrite, "i": ModeInverse,
	})
	return func(s *station) {
		if mode, ok := choice(s); ok {
			s.scr.Mode = mode
		}
	}
}

func compileAltfont(c *compiler, t tag) op {
	choice := keyword(c, t, map[string]bool{"on": true, "alt": true, "1": true, "off": false, "normal": false, "0": false})
	return func(s *station) {
		if on, ok := choice(s); ok {
			s.scr.Alternate = on
		}
	}
}

// numbers are the arguments of a command whose last ones may be left out.
type numbers []number

// float returns argument i, or the fallback if there is none.
func (ns numbers) float(s *station, i int, fallback float64) float64 {
	if i >= len(ns) || ns[i].Expr == nil {
		return fallback
	}
	return ns[i].float(s)
}

func (ns numbers) int(s *station, i, fallback int) int {
	if i >= len(ns) || ns[i].Expr == nil {
		return fallback
	}
	return ns[i].int(s)
}

// optional compiles arguments, any of which may be blank.
func (c *compiler) optional(items []tag) numbers {
	return each(items, func(item tag) number {
		if item.Blank() {
			return number{}
		}
		return c.expr(item)
	})
}

func compileSize(c *compiler, t tag) op {
	if t.Trim().String() == "bold" && !c.defined("bold") {
		return func(s *station) { s.scr.SizeX, s.scr.SizeY = 2, 2 }
	}
	sizes := numbers(c.exprs(t, 0, 2))
	return func(s *station) {
		x := sizes.float(s, 0, 0)
		s.scr.SizeX, s.scr.SizeY = x, sizes.float(s, 1, x)
	}
}

func compileRotate(c *compiler, t tag) op {
	angle := numbers(c.exprs(t, 0, 1))
	return func(s *station) { s.scr.Rotate = angle.float(s, 0, 0) }
}

func compileTabset(c *compiler, t tag) op {
	columns := c.exprs(t, 0, screen.Dots/screen.CellWidth)
	return func(s *station) {
		s.scr.Tabs = nil
		for _, column := range columns {
			s.scr.Tabs = append(s.scr.Tabs, column.int(s))
		}
		slices.Sort(s.scr.Tabs)
	}
}

func compileErase(c *compiler, t tag) op {
	if t.Blank() || t.Trim().String() == "abort" && !c.defined("abort") {
		return drawing(func(s *station) { s.scr.Clear() })
	}
	size := numbers(c.exprs(t, 1, 2))
	return drawing(func(s *station) {
		switch n := size.int(s, 0, 0); {
		case len(size) == 2:
			s.scr.EraseChars(n, size.int(s, 1, 1))
		case n < 0:
			s.scr.Clear()
		case s.prog.listing: // later TUTOR left the pen where it was, and its authors wrote from there
			pen := s.scr.Pen
			s.scr.EraseRun(n)
			s.scr.Pen = pen
		default:
			s.scr.EraseRun(n)
		}
	})
}

func compileCatchup(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) { s.wait(s.env.Display.Catchup) }
}

func compileDelay(c *compiler, t tag) op {
	length := c.exprs(t, 1, 1)[0]
	return drawing(func(s *station) { s.env.Display.Delay(seconds(length.float(s))) })
}
