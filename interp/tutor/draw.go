package tutor

import (
	"math"
	"slices"
	"strconv"

	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// Places and figures. Each command exists three times over, as in -draw-,
// -rdraw- and -gdraw-: once in each system of coordinates.

// A system is a way of naming places on the screen.
type system struct {
	prefix string
	// place returns the place with two coordinates.
	place func(s *station, x, y float64) screen.Point
	// radii returns the two half axes of a circle.
	radii func(s *station, radius float64) (u, v screen.Point)
	// start returns where a vector or a box begins if only its end is given.
	start func(s *station) screen.Point
}

var absolute = system{
	place: func(_ *station, x, y float64) screen.Point { return screen.Point{X: x, Y: y} },
	radii: func(_ *station, r float64) (u, v screen.Point) { return screen.Point{X: r}, screen.Point{Y: r} },
	start: func(s *station) screen.Point { return s.scr.Place() },
}

var relative = system{
	prefix: "r",
	place: func(s *station, x, y float64) screen.Point {
		return s.display.origin.Add(s.scr.Transform(screen.Point{X: x, Y: y}))
	},
	radii: func(s *station, r float64) (u, v screen.Point) {
		return s.scr.Transform(screen.Point{X: r}), s.scr.Transform(screen.Point{Y: r})
	},
	start: func(s *station) screen.Point { return s.display.origin },
}

var graphing = system{
	prefix: "g",
	place:  func(s *station, x, y float64) screen.Point { return s.display.graph.Place(x, y) },
	radii: func(s *station, r float64) (u, v screen.Point) {
		return screen.Point{X: s.display.graph.X.Length(r)}, screen.Point{Y: s.display.graph.Y.Length(r)}
	},
	start: func(s *station) screen.Point { return s.display.graph.Origin },
}

func drawFamily() family {
	commands := map[string]command{
		"rorigin": {compile: compileRorigin},
		"window":  {compile: compileWindow},
		"fill":    {compile: compileFill},
		"frame":   {compile: absolute.compileBox},
	}
	for _, sys := range []*system{&absolute, &relative, &graphing} {
		for name, compile := range map[string]func(*compiler, tag) op{
			"at":      sys.compileMove((*screen.Screen).At),
			"atnm":    sys.compileMove((*screen.Screen).AtNM),
			"dot":     sys.compileDot,
			"draw":    sys.compileDraw,
			"box":     sys.compileBox,
			"vector":  sys.compileVector,
			"circle":  sys.compileCircle(false),
			"circleb": sys.compileCircle(true),
		} {
			commands[sys.prefix+name] = command{compile: compile}
		}
	}
	return family{commands: commands}
}

// A point is a compiled place.
type point func(*station) screen.Point

// point compiles "x,y", or on the screen itself also a place on the coarse grid.
func (sys *system) point(c *compiler, t tag) point { return sys.pointOf(c, t, t.Split(",")) }

func (sys *system) pointOf(c *compiler, t tag, items []tag) point {
	switch {
	case len(items) == 2:
		x, y := c.expr(items[0]), c.expr(items[1])
		return func(s *station) screen.Point { return sys.place(s, x.float(s), y.float(s)) }
	case len(items) == 1 && sys.prefix == "":
		coarse := c.expr(items[0])
		if n, fixed := coarse.Constant(); fixed && (n < 100 || n > 3264 || math.Mod(n, 100) > 64) {
			c.warnf(t, "%v is off the coarse grid, which has lines 1 to 32 and columns 01 to 64", n)
		}
		return func(s *station) screen.Point { return screen.Pt(screen.Fine(coarse.int(s))) }
	case sys.prefix == "":
		c.failf(t, "a place is line×100 + column, such as 1215, or x,y")
	}
	c.failf(t, "a place is x,y here")
	return nil
}

// pointOrStart is point, but a blank tag is the system's starting place.
func (sys *system) pointOrStart(c *compiler, t tag) point {
	if t.Blank() && sys.prefix != "" {
		return sys.start
	}
	return sys.point(c, t)
}

func (sys *system) compileMove(move func(*screen.Screen, int, int)) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		to := sys.pointOrStart(c, t)
		return func(s *station) {
			x, y := to(s).Dot()
			move(s.scr, x, y)
		}
	}
}

func (sys *system) compileDot(c *compiler, t tag) op {
	at := sys.pointOrStart(c, t)
	return drawing(func(s *station) { s.scr.Dot(at(s).Dot()) })
}

func compileRorigin(c *compiler, t tag) op {
	at := absolute.start
	if !t.Blank() {
		at = absolute.point(c, t)
	}
	return func(s *station) {
		s.display.origin = at(s)
		s.scr.At(s.display.origin.Dot())
	}
}

// places splits a list at its semicolons. A line end separates too, except
// within a pair of coordinates.
func places(t tag) (items []tag) {
	for _, item := range t.Split(";") {
		if n := len(items) - 1; n >= 0 && endsInComma(items[n]) {
			items[n] = items[n].Through(item)
		} else {
			items = append(items, item)
		}
	}
	for len(items) > 1 && items[len(items)-1].Blank() {
		items = items[:len(items)-1]
	}
	return items
}

func endsInComma(t tag) bool { return !t.Blank() && t.String()[len(t.String())-1] == ',' }

func (sys *system) compileDraw(c *compiler, t tag) op {
	var points []point // nil for a skip
	items := places(t)
	if len(items) == 0 {
		c.failf(t, "-%s- takes places, separated by semicolons", c.stmt.Command)
	}
	for i, item := range items {
		switch {
		case item.String() == "skip":
			points = append(points, nil)
		case item.Blank() && i == 0:
			points = append(points, absolute.start)
		case !item.Blank():
			points = append(points, sys.point(c, item))
		}
	}
	if len(points) == 1 && points[0] != nil {
		return drawing(func(s *station) { s.scr.MinuteLine(points[0](s)) })
	}
	return drawing(func(s *station) {
		// The pen is put back after each line, so that "where" changes only at the end.
		pen, from, down := s.scr.Pen, s.scr.Place(), false
		for _, next := range points {
			if next == nil {
				down = false
				continue
			}
			to := next(s)
			if down {
				s.scr.Path(from, to)
				s.scr.Pen = pen
				s.flowIfLong()
			}
			from, down = to, true
		}
		s.scr.AtNM(from.Dot())
	})
}

// span splits "place;place;number", or the older "x,y,x,y,number". The first
// place may be left out, and so may the number.
func (c *compiler) span(t tag) (from, to []tag, extra numbers) {
	items := places(t)
	if len(items) == 1 {
		if all := items[0].Split(","); len(all) == 4 || len(all) == 5 {
			return all[:2], all[2:4], c.optional(all[4:])
		}
		return nil, items[0].Split(","), nil
	}
	if len(items) < 2 || len(items) > 3 {
		c.failf(t, "-%s- takes two places, separated by a semicolon", c.stmt.Command)
	}
	return items[0].Split(","), items[1].Split(","), c.optional(items[2:])
}

// ends compiles the two places of a span.
func (sys *system) ends(c *compiler, t tag) (from, to point, extra numbers) {
	first, second, extra := c.span(t)
	from = sys.start
	switch {
	case first != nil:
		from = sys.pointOf(c, t, first)
	case t.Trim().Index(";") == 0:
		from = absolute.start
	}
	return from, sys.pointOf(c, t, second), extra
}

func (sys *system) compileBox(c *compiler, t tag) op {
	var from, to point
	var thickness numbers
	switch {
	case t.Blank() && sys.prefix == "g":
		from = func(s *station) screen.Point { low, _ := s.display.graph.Corners(); return low }
		to = func(s *station) screen.Point { _, high := s.display.graph.Corners(); return high }
	case t.Blank() && sys.prefix == "":
		from = func(*station) screen.Point { return screen.Panel.Min }
		to = func(*station) screen.Point { return screen.Panel.Max }
	default:
		from, to, thickness = sys.ends(c, t)
	}
	return drawing(func(s *station) {
		angle := 0.0
		if sys.prefix == "r" {
			angle = s.scr.Rotate
		}
		s.scr.Box(from(s), to(s), angle, thickness.int(s, 0, 1))
	})
}

// arrowhead is the length of a vector's head, of which the book's 6 is about half.
const arrowhead = 11

func (sys *system) compileVector(c *compiler, t tag) op {
	from, to, head := sys.ends(c, t)
	return drawing(func(s *station) { s.scr.Vector(from(s), to(s), head.float(s, 0, arrowhead)) })
}

// compileCircle takes a radius and perhaps two angles. In the older form a
// centre follows the radius.
func (sys *system) compileCircle(broken bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		items, centre := c.args(t, 1, 5), absolute.start
		if len(items) == 5 || len(items) == 3 && sys.prefix == "" && c.namesCentre(items[1], items[2]) {
			centre = sys.pointOf(c, t, items[1:3])
			items = slices.Delete(items, 1, 3)
		}
		if len(items)%2 == 0 {
			c.failf(t, "-%s- takes a radius, and for an arc two angles", c.stmt.Command)
		}
		args := numbers(each(items, c.expr))
		return drawing(func(s *station) {
			arc := screen.Arc{Centre: centre(s), Broken: broken}
			arc.U, arc.V = sys.radii(s, args[0].float(s))
			arc.From, arc.To = args.float(s, 1, 0), args.float(s, 2, 360)
			s.scr.Arc(arc)
			if len(args) == 1 {
				s.scr.AtNM(arc.Centre.Dot())
			}
		})
	}
}

// namesCentre tells the older "circle radius,x,y" from an arc: x and y are plain
// numbers that are equal or not both angles. Round angles just after an -at- may
// pass 360.
func (c *compiler) namesCentre(first, second tag) bool {
	x, errX := strconv.ParseUint(first.String(), 10, 9)
	y, errY := strconv.ParseUint(second.String(), 10, 9)
	last := c.prog.places[max(c.pc()-1, 0):]
	placed := len(last) > 0 && (last[0].command == "at" || last[0].command == "atnm")
	return errX == nil && errY == nil && (x == y && x > 0 || max(x, y) > 360 && (!placed || x%15 != 0 || y%15 != 0))
}

func compileWindow(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) { s.scr.SetWindow(screen.Panel) }
	}
	from, to, _ := absolute.ends(c, t)
	return func(s *station) { s.scr.SetWindow(screen.Span(from(s), to(s))) }
}

func compileFill(c *compiler, t tag) op {
	from, to, _ := absolute.ends(c, t)
	return drawing(func(s *station) { s.scr.Fill(s.scr.Mode, from(s), to(s)) })
}
