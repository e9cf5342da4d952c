package tutor

import (
	"math"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/graph"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// Graphs: axes, scales, labels, bars and functions. The figures that have
// counterparts on the plain screen are with those.

func graphFamily() family {
	return family{commands: map[string]command{
		"gorigin": {compile: compileGorigin},
		"origin":  {compile: compileGorigin},
		"bounds":  {compile: compileBounds},
		"axes":    {compile: compileAxes},
		"scalex":  {compile: compileScale(false, false)},
		"scaley":  {compile: compileScale(true, false)},
		"lscalex": {compile: compileScale(false, true)},
		"lscaley": {compile: compileScale(true, true)},
		"polar":   {compile: compilePolar},
		"labelx":  {compile: compileMarks(graph.Marks{Labels: true})},
		"labely":  {compile: compileMarks(graph.Marks{Labels: true, Upright: true})},
		"markx":   {compile: compileMarks(graph.Marks{})},
		"marky":   {compile: compileMarks(graph.Marks{Upright: true})},
		"graph":   {compile: compileGraph},
		"hbar":    {compile: compileBar(false)},
		"vbar":    {compile: compileBar(true)},
		"delta":   {compile: compileDelta},
		"funct":   {compile: compileFunct},
	}}
}

func compileGorigin(c *compiler, t tag) op {
	at := absolute.start
	if !t.Blank() {
		at = absolute.point(c, t)
	}
	return func(s *station) { s.display.graph.Origin = at(s) }
}

// compileBounds takes the high ends of the axes, or their low and high ends.
// A blank tag is the edges of the screen.
func compileBounds(c *compiler, t tag) op {
	ends := numbers(c.exprs(t, 0, 4))
	if len(ends)%2 != 0 {
		c.failf(t, "-%s- takes the lengths x,y, or the ends -x,-y,x,y", c.stmt.Command)
	}
	return func(s *station) {
		g := &s.display.graph
		for i, axis := range []*graph.Axis{&g.X, &g.Y} {
			var a, b float64
			if len(ends) == 0 {
				a = -[...]float64{g.Origin.X, g.Origin.Y}[i]
				b = a + screen.Dots - 1
			} else {
				a, b = ends[i].float(s), ends.float(s, i+2, 0)
			}
			axis.Low, axis.High = min(a, b), max(a, b)
		}
	}
}

func compileAxes(c *compiler, t tag) op {
	bounds := func(*station) {}
	if !t.Blank() {
		bounds = compileBounds(c, t)
	}
	return drawing(func(s *station) {
		bounds(s)
		s.display.graph.DrawAxes(s.scr)
	})
}

func (s *station) scale(upright bool, origin, end float64, log bool) {
	axis := &s.display.graph.X
	if upright {
		axis = &s.display.graph.Y
	}
	if err := axis.Scale(origin, end, log); err != nil {
		s.failf("%v", err)
	}
}

// compileScale takes the value at the end of an axis, and that at the origin.
func compileScale(upright, log bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		values, origin := numbers(c.exprs(t, 1, 2)), 0.0
		if log {
			origin = 1
		}
		return func(s *station) {
			end := values[0].float(s)
			s.scale(upright, values.float(s, 1, origin), end, log)
			s.display.graph.Polar = false
		}
	}
}

// compilePolar takes the radius at the end of both axes, or of each. A negative
// one returns to x and y.
func compilePolar(c *compiler, t tag) op {
	radii := numbers(c.exprs(t, 0, 2))
	return func(s *station) {
		x := radii.float(s, 0, 0)
		s.display.graph.Polar = x >= 0
		if x > 0 {
			s.scale(false, 0, x, false)
			s.scale(true, 0, radii.float(s, 1, x), false)
		}
	}
}

func compileMarks(kind graph.Marks) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		args := c.optional(c.args(t, 0, 3))
		return drawing(func(s *station) {
			m := kind
			m.Major, m.Minor, m.Grid = args.float(s, 0, 0), args.float(s, 1, 0), args.int(s, 2, 0)
			if err := s.display.graph.Mark(s.scr, m); err != nil {
				s.failf("%v", err)
			}
		})
	}
}

// labelledPoint compiles "x,y" or "x,y,text". The text is nil if there is none.
func (c *compiler) labelledPoint(t tag) (point, func(*station) string) {
	comma := t.Index(",")
	rest := t.From(comma + 1)
	end := rest.Index(",;")
	if comma < 0 || end < 0 || rest.From(end+1).Blank() {
		return graphing.pointOf(c, t, c.args(t, 2, 2)), nil
	}
	return graphing.pointOf(c, t, []tag{t.Slice(0, comma), rest.Slice(0, end)}), c.text(rest.From(end + 1).Trim())
}

// stamp writes plain text with the middle of its first character at a place.
func (s *station) stamp(at screen.Point, text string) {
	pen := s.scr.Pen
	if x, y := at.Dot(); max(x, y) < screen.Dots && min(x, y) >= 0 {
		s.scr.SizeX, s.scr.SizeY = 0, 0
		s.scr.At(max(x-screen.CellWidth/2+1, 0), max(y-screen.CellHeight/2+1, 0))
		s.write(text)
	}
	s.scr.Pen = pen
	s.scr.AtNM(at.Dot())
}

func compileGraph(c *compiler, t tag) op {
	at, text := c.labelledPoint(t)
	if text == nil {
		return drawing(func(s *station) { s.scr.Dot(at(s).Dot()) })
	}
	return drawing(func(s *station) { s.stamp(at(s), text(s)) })
}

// compileBar draws from an axis to a point: a line, or copies of a text.
func compileBar(upright bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		at, text := c.labelledPoint(t)
		return drawing(func(s *station) {
			end, origin := at(s), s.display.graph.Origin
			foot := screen.Point{X: origin.X, Y: end.Y}
			if upright {
				foot = screen.Point{X: end.X, Y: origin.Y}
			}
			if text == nil {
				s.scr.Path(foot, end)
				return
			}
			tile, length := text(s), end.X-foot.X+end.Y-foot.Y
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
			s.scr.AtNM(end.Dot())
		})
	}
}

func compileDelta(c *compiler, t tag) op {
	step := numbers(c.exprs(t, 0, 1))
	return func(s *station) { s.display.delta = math.Abs(step.float(s, 0, 0)) }
}

// compileFunct takes "function,variable", or "function,variable⇐first,last"
// with or without a step.
func compileFunct(c *compiler, t tag) op {
	items := c.args(t, 2, 4)
	name, first, ranged := cutAssignment(items[1])
	if ranged == (len(items) == 2) {
		c.failf(t, "-funct- takes a function and its variable, as in 5sin(w),w or 5sin(w),w⇐1,5,.02")
	}
	function, index := c.expr(items[0]), c.variable(name)
	var limits numbers
	if ranged {
		limits = each(append([]tag{first}, items[2:]...), c.expr)
	}
	cost := 1 + c.parts/partsPerStep + 30
	return drawing(func(s *station) {
		g := &s.display.graph
		steps, value := s.samples(limits)
		var last screen.Point
		joined := false
		for i := 0; i <= steps; i++ {
			index.set(s, value(i))
			var y float64
			defined := expr.Try(func() { y = function.float(s) }) == nil
			p := g.Place(index.get().float(s), y)
			if g.Polar {
				p = g.Place(y, index.get().float(s))
			}
			defined = defined && !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0)
			if defined {
				p = screen.Pt(p.Dot())
				if joined && p != last && !g.Straddles(last, p) {
					s.scr.Path(last, p)
				}
				last = p
			}
			joined = defined
			s.charge(cost)
			s.flowIfLong()
		}
	})
}

// samples returns the values at which -funct- plots, numbered from 0 to steps.
func (s *station) samples(limits numbers) (steps int, value func(int) float64) {
	const dotsPerStep = 4
	g := &s.display.graph
	first, last := g.X.Value(g.X.Low), g.X.Value(g.X.High)
	if g.Polar {
		first, last = 0, 2*math.Pi
	}
	first, last = limits.float(s, 0, first), limits.float(s, 1, last)
	step := math.Copysign(limits.float(s, 2, s.display.delta), last-first)
	switch {
	case step != 0:
		steps = int(min((last-first)/step+1e-6, many))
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
