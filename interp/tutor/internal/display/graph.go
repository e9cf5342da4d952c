package display

import (
	"math"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/graph"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// Graphs: axes, scales, labels, bars and functions. The figures that have
// counterparts on the plain screen are with those.

func graphCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"gorigin": compileGorigin,
		"origin":  compileGorigin,
		"bounds":  compileBounds,
		"axes":    compileAxes,
		"scalex":  compileScale(false, false),
		"scaley":  compileScale(true, false),
		"lscalex": compileScale(false, true),
		"lscaley": compileScale(true, true),
		"polar":   compilePolar,
		"labelx":  compileMarks(graph.Marks{Labels: true}),
		"labely":  compileMarks(graph.Marks{Labels: true, Upright: true}),
		"markx":   compileMarks(graph.Marks{}),
		"marky":   compileMarks(graph.Marks{Upright: true}),
		"graph":   compileGraph,
		"hbar":    compileBar(false),
		"vbar":    compileBar(true),
		"delta":   compileDelta,
		"funct":   compileFunct,
	}}
}

func compileGorigin(c *compiler.Compiler, t tag) op {
	at := absolute.start
	if !t.Blank() {
		at = absolute.point(c, t)
	}
	return func(m *machine.Machine) { stateOf(m).graph.Origin = at(m) }
}

// compileBounds takes the high ends of the axes, or their low and high ends.
// A blank tag is the edges of the screen.
func compileBounds(c *compiler.Compiler, t tag) op {
	ends := machine.Numbers(c.Exprs(t, 0, 4))
	if len(ends)%2 != 0 {
		c.Failf(t, "-%s- takes the lengths x,y, or the ends -x,-y,x,y", c.Statement.Command)
	}
	return func(m *machine.Machine) {
		g := &stateOf(m).graph
		for i, axis := range []*graph.Axis{&g.X, &g.Y} {
			var a, b float64
			if len(ends) == 0 {
				a = -[...]float64{g.Origin.X, g.Origin.Y}[i]
				b = a + screen.Dots - 1
			} else {
				a, b = ends[i].Float(m), ends.Float(m, i+2, 0)
			}
			axis.Low, axis.High = min(a, b), max(a, b)
		}
	}
}

func compileAxes(c *compiler.Compiler, t tag) op {
	bounds := func(*machine.Machine) {}
	if !t.Blank() {
		bounds = compileBounds(c, t)
	}
	return drawing(func(m *machine.Machine) {
		bounds(m)
		stateOf(m).graph.DrawAxes(m.Screen)
	})
}

func (s *state) setScale(upright bool, origin, end float64, log bool) {
	axis := &s.graph.X
	if upright {
		axis = &s.graph.Y
	}
	if err := axis.Scale(origin, end, log); err != nil {
		s.Failf("%v", err)
	}
}

// compileScale takes the value at the end of an axis, and that at the origin.
func compileScale(upright, log bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		values, origin := machine.Numbers(c.Exprs(t, 1, 2)), 0.0
		if log {
			origin = 1
		}
		return func(m *machine.Machine) {
			s := stateOf(m)
			end := values[0].Float(m)
			s.setScale(upright, values.Float(m, 1, origin), end, log)
			s.graph.Polar = false
		}
	}
}

// compilePolar takes the radius at the end of both axes, or of each. A negative
// one returns to x and y.
func compilePolar(c *compiler.Compiler, t tag) op {
	radii := machine.Numbers(c.Exprs(t, 0, 2))
	return func(m *machine.Machine) {
		s := stateOf(m)
		x := radii.Float(m, 0, 0)
		s.graph.Polar = x >= 0
		if x > 0 {
			s.setScale(false, 0, x, false)
			s.setScale(true, 0, radii.Float(m, 1, x), false)
		}
	}
}

func compileMarks(kind graph.Marks) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		args := c.Optional(c.Args(t, 0, 3))
		return drawing(func(m *machine.Machine) {
			marks := kind
			marks.Major, marks.Minor, marks.Grid = args.Float(m, 0, 0), args.Float(m, 1, 0), args.Int(m, 2, 0)
			if err := stateOf(m).graph.Mark(m.Screen, marks); err != nil {
				m.Failf("%v", err)
			}
		})
	}
}

// labelledPoint compiles "x,y" or "x,y,text". The text is nil if there is none.
func labelledPoint(c *compiler.Compiler, t tag) (point, func(*machine.Machine) string) {
	comma := t.Index(",")
	rest := t.From(comma + 1)
	end := rest.Index(",;")
	if comma < 0 || end < 0 || rest.From(end+1).Blank() {
		return graphing.pointOf(c, t, c.Args(t, 2, 2)), nil
	}
	at := graphing.pointOf(c, t, []tag{t.Slice(0, comma), rest.Slice(0, end)})
	return at, CompileString(c, rest.From(end+1).Trim())
}

// stamp writes plain text with the middle of its first character at a place.
func (s *state) stamp(at screen.Point, text string) {
	pen := s.Screen.Pen
	if x, y := at.Dot(); max(x, y) < screen.Dots && min(x, y) >= 0 {
		s.Screen.SizeX, s.Screen.SizeY = 0, 0
		s.Screen.At(max(x-screen.CellWidth/2+1, 0), max(y-screen.CellHeight/2+1, 0))
		s.writeLong(text)
	}
	s.Screen.Pen = pen
	s.Screen.AtNM(at.Dot())
}

func compileGraph(c *compiler.Compiler, t tag) op {
	at, text := labelledPoint(c, t)
	if text == nil {
		return drawing(func(m *machine.Machine) { m.Screen.Dot(at(m).Dot()) })
	}
	return drawing(func(m *machine.Machine) { stateOf(m).stamp(at(m), text(m)) })
}

// compileBar draws from an axis to a point: a line, or copies of a text.
func compileBar(upright bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		at, text := labelledPoint(c, t)
		return drawing(func(m *machine.Machine) {
			s := stateOf(m)
			end, origin := at(m), s.graph.Origin
			foot := screen.Point{X: origin.X, Y: end.Y}
			if upright {
				foot = screen.Point{X: end.X, Y: origin.Y}
			}
			if text == nil {
				m.Screen.Path(foot, end)
				return
			}
			tile, length := text(m), end.X-foot.X+end.Y-foot.Y
			pitch := float64(screen.CellWidth * max(len([]rune(strings.ReplaceAll(tile, string(screen.Font), ""))), 1))
			if upright {
				pitch = screen.CellHeight
			}
			for d := pitch / 2; d < min(math.Abs(length), 2*screen.Dots); d += pitch {
				step := screen.Point{X: math.Copysign(d, length) - pitch/2 + screen.CellWidth/2}
				if upright {
					step = screen.Point{Y: math.Copysign(d, length)}
				}
				s.stamp(foot.Add(step), tile)
			}
			m.Screen.AtNM(end.Dot())
		})
	}
}

func compileDelta(c *compiler.Compiler, t tag) op {
	step := machine.Numbers(c.Exprs(t, 0, 1))
	return func(m *machine.Machine) { stateOf(m).delta = math.Abs(step.Float(m, 0, 0)) }
}

// compileFunct takes "function,variable", or "function,variable⇐first,last"
// with or without a step.
func compileFunct(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, 4)
	name, first, ranged := compiler.CutAssignment(items[1])
	if ranged == (len(items) == 2) {
		c.Failf(t, "-funct- takes a function and its variable, as in 5sin(w),w or 5sin(w),w⇐1,5,.02")
	}
	function, index := c.Expr(items[0]), c.Variable(name)
	var limits machine.Numbers
	if ranged {
		limits = compiler.Each(append([]tag{first}, items[2:]...), c.Expr)
	}
	cost := 1 + c.Parts/compiler.PartsPerStep + 30
	return drawing(func(m *machine.Machine) {
		s := stateOf(m)
		g := &s.graph
		steps, value := s.samples(limits)
		var last screen.Point
		joined := false
		for i := 0; i <= steps; i++ {
			index.SetFloat(m, value(i))
			var y float64
			defined := expr.Try(func() { y = function.Float(m) }) == nil
			p := g.Place(index.Get().Float(m), y)
			if g.Polar {
				p = g.Place(y, index.Get().Float(m))
			}
			defined = defined && !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0)
			if defined {
				p = screen.Pt(p.Dot())
				if joined && p != last && !g.Straddles(last, p) {
					m.Screen.Path(last, p)
				}
				last = p
			}
			joined = defined
			m.Charge(cost)
			s.flowIfLong()
		}
	})
}

// samples returns the values at which -funct- plots, numbered from 0 to steps.
func (s *state) samples(limits machine.Numbers) (steps int, value func(int) float64) {
	const dotsPerStep = 4
	g := &s.graph
	first, last := g.X.Value(g.X.Low), g.X.Value(g.X.High)
	if g.Polar {
		first, last = 0, 2*math.Pi
	}
	first, last = limits.Float(s.Machine, 0, first), limits.Float(s.Machine, 1, last)
	step := math.Copysign(limits.Float(s.Machine, 2, s.delta), last-first)
	switch {
	case step != 0:
		steps = int(min((last-first)/step+1e-6, machine.Many))
	case g.Polar:
		steps = 120
		step = (last - first) / float64(steps)
	default:
		from, to := g.X.Dots(first), g.X.Dots(last)
		steps = int(min(math.Abs(to-from), 4*screen.Dots))/dotsPerStep + 1
		return steps, func(i int) float64 { return g.X.Value(from + (to-from)*float64(i)/float64(steps)) }
	}
	return steps, func(i int) float64 { return first + float64(i)*step }
}
