package screen

import "math"

// A Rect is a rectangle that includes its edges.
type Rect struct{ Min, Max Point }

// Panel is the whole screen.
var Panel = Rect{Max: Point{Dots - 1, Dots - 1}}

// Span returns the rectangle with two opposite corners.
func Span(a, b Point) Rect {
	return Rect{Point{min(a.X, b.X), min(a.Y, b.Y)}, Point{max(a.X, b.X), max(a.Y, b.Y)}}
}

func (r Rect) within(o Rect) Rect {
	low := Point{max(r.Min.X, o.Min.X), max(r.Min.Y, o.Min.Y)}
	high := Point{min(r.Max.X, o.Max.X), min(r.Max.Y, o.Max.Y)}
	return Rect{low, high}
}

func (r Rect) holds(p Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}

// clip returns the part of a line that is inside r, by Liang and Barsky's method.
func (r Rect) clip(a, b Point) (from, to Point, ok bool) {
	dx, dy, enter, leave := b.X-a.X, b.Y-a.Y, 0.0, 1.0
	edges := [...][2]float64{{-dx, a.X - r.Min.X}, {dx, r.Max.X - a.X}, {-dy, a.Y - r.Min.Y}, {dy, r.Max.Y - a.Y}}
	for _, edge := range edges {
		switch outward, room := edge[0], edge[1]; {
		case outward < 0:
			enter = max(enter, room/outward)
		case outward > 0:
			leave = min(leave, room/outward)
		case room < 0:
			return a, b, false
		}
	}
	return Point{a.X + enter*dx, a.Y + enter*dy}, Point{a.X + leave*dx, a.Y + leave*dy}, enter <= leave
}

// SetWindow confines dots, lines and sized writing to a rectangle.
func (s *Screen) SetWindow(r Rect) { s.window = r.within(Panel) }

// Dot plots a dot, and moves the pen there.
func (s *Screen) Dot(x, y int) {
	if s.window.holds(Pt(x, y)) {
		s.display.Dot(over(s.Mode), x, y)
	}
	s.AtNM(x, y)
}

// MinuteLine plots a dot as a line of no length, and moves the pen there.
func (s *Screen) MinuteLine(p Point) { s.slowly(MinuteLine, p, func() { s.Path(p, p) }) }

// slowly draws a figure at its own pace, unless its place is out of the window.
func (s *Screen) slowly(figure SlowFigure, at Point, draw func()) {
	if s.window.holds(at) {
		s.display.Slowly(figure, draw)
	} else {
		draw()
	}
}

// segment draws what the window lets through of a line.
func (s *Screen) segment(a, b Point) {
	s.Work += lineWork
	if math.IsNaN(a.X + a.Y + b.X + b.Y) {
		return
	}
	if a, b, ok := s.window.clip(Pt(a.Dot()), Pt(b.Dot())); ok {
		x1, y1 := a.Dot()
		x2, y2 := b.Dot()
		s.display.Line(over(s.Mode), x1, y1, x2, y2)
	}
}

// Path draws lines through the points, and moves the pen to the last.
func (s *Screen) Path(points ...Point) {
	for i, p := range points[1:] {
		s.segment(points[i], p)
	}
	s.AtNM(points[len(points)-1].Dot())
}

// Fill lights or clears a rectangle, whatever the window. The pen stays.
func (s *Screen) Fill(mode Mode, a, b Point) {
	r := Span(Pt(a.Dot()), Pt(b.Dot())).within(Panel)
	if r.holds(r.Min) {
		s.display.Block(over(mode), int(r.Min.X), int(r.Max.Y), int(r.Max.X), int(r.Min.Y))
	}
}

// Box draws the rectangle with two opposite corners whose sides are turned by
// an angle. A thickness above 1 grows outward, and one below -1 inward. The pen
// ends at the first corner.
func (s *Screen) Box(corner, opposite Point, degrees float64, thickness int) {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	diagonal := opposite.Add(corner.times(-1))
	across := Point{cos, sin}.times(diagonal.X*cos + diagonal.Y*sin)
	up := diagonal.Add(across.times(-1))
	u, v := across.unit(Point{cos, sin}), up.unit(Point{-sin, cos})
	if thickness < 0 {
		u, v = u.times(-1), v.times(-1)
	}
	for i := range min(max(thickness, -thickness, 1), Dots) {
		n := float64(i)
		from := corner.Add(u.Add(v).times(-n))
		a, b := across.Add(u.times(2*n)), up.Add(v.times(2*n))
		s.Path(from, from.Add(a), from.Add(a).Add(b), from.Add(b), from)
	}
	s.AtNM(corner.Dot())
}

func (p Point) times(k float64) Point { return Point{p.X * k, p.Y * k} }

// unit returns the vector of length 1 along p, or the fallback if p has none.
func (p Point) unit(fallback Point) Point {
	if length := math.Hypot(p.X, p.Y); length > 0 {
		return p.times(1 / length)
	}
	return fallback
}

// Vector draws an arrow, and moves the pen to its tip. The head is that many
// dots long, or that fraction of the arrow if less than 1; it is open if the
// number is negative.
func (s *Screen) Vector(tail, tip Point, head float64) {
	shaft := tip.Add(tail.times(-1))
	length, size := math.Hypot(shaft.X, shaft.Y), math.Abs(head)
	if size < 1 {
		size *= length
	}
	size = min(size, length)
	if size < 1 {
		s.Path(tail, tip)
		return
	}
	along := shaft.times(size / length)
	base := tip.Add(along.times(-1))
	side := Point{-along.Y, along.X}.times(0.4)
	left, right := base.Add(side), base.Add(side.times(-1))
	if head < 0 {
		s.Path(tail, tip, left)
		s.Path(right, tip)
		return
	}
	s.Path(tail, base, left, tip, right, base)
	s.AtNM(tip.Dot())
}

// An Arc is part of an ellipse: the points Centre + U cos a + V sin a, for
// angles a between From and To degrees.
type Arc struct {
	Centre, U, V Point
	From, To     float64
	Broken       bool
}

// Arc draws an arc as chords that stray less than a dot from it, or as dashes,
// and moves the pen to its end.
func (s *Screen) Arc(a Arc) {
	radius := max(math.Hypot(a.U.X, a.U.Y), math.Hypot(a.V.X, a.V.Y), 1)
	perCircle := math.Pi / math.Acos(1-0.5/radius)
	if a.Broken {
		perCircle = max(perCircle, radius*math.Pi/4) // dashes of about 8 dots
	}
	perCircle = math.Ceil(min(perCircle, 720)/8) * 8
	sweep := max(-360, min(a.To-a.From, 360))
	chords := max(nearest(math.Ceil(perCircle*math.Abs(sweep)/360-1e-9)), 1)
	at := func(i int) Point {
		sin, cos := math.Sincos((a.From + sweep*float64(i)/float64(chords)) * math.Pi / 180)
		return a.Centre.Add(a.U.times(cos)).Add(a.V.times(sin))
	}
	chords = min(chords, 720)
	for i := range chords {
		if !a.Broken || i%2 == 0 {
			s.segment(at(i), at(i+1))
		}
	}
	s.AtNM(at(chords).Dot())
}
