package main

import (
	"image/color"
	"math"
	"slices"
)

var (
	night    = color.RGBA{0x16, 0x20, 0x3c, 0xff}
	umbra    = color.RGBA{0x03, 0x04, 0x0a, 0xff}
	chalk    = color.RGBA{0xee, 0xea, 0xdc, 0xff}
	ash      = color.RGBA{0x42, 0x47, 0x58, 0xff}
	gold     = color.RGBA{0xff, 0xc8, 0x3c, 0xff}
	beam     = color.RGBA{0x9a, 0x84, 0x48, 0xff}
	ocean    = color.RGBA{0x4c, 0x9c, 0xe8, 0xff}
	deep     = color.RGBA{0x1c, 0x44, 0x80, 0xff}
	pencil   = color.RGBA{0x70, 0x7c, 0xa0, 0xff}
	nameOnly = color.RGBA{}
)

func disc(cx, cy, r float64) shape {
	return func(x, y float64) bool { return (x-cx)*(x-cx)+(y-cy)*(y-cy) <= r*r }
}

func box(left, bottom, right, top float64) shape {
	return func(x, y float64) bool { return left <= x && x <= right && bottom <= y && y <= top }
}

func both(a, b shape) shape { return func(x, y float64) bool { return a(x, y) && b(x, y) } }

func leftOf(edge float64) shape  { return func(x, _ float64) bool { return x <= edge } }
func rightOf(edge float64) shape { return func(x, _ float64) bool { return x >= edge } }

// arrowhead points along dx, dy, which is a unit long, to its tip.
func arrowhead(tipX, tipY, dx, dy float64) shape {
	return func(x, y float64) bool {
		back, aside := (tipX-x)*dx+(tipY-y)*dy, (tipX-x)*dy-(tipY-y)*dx
		return back <= 0.4 && math.Abs(aside) <= 0.4*back
	}
}

// rays are arrows of light that go to the right.
func rays(from, to float64, heights ...float64) (arrows []figure) {
	for _, y := range heights {
		shaft := box(from, y-0.03, to-0.3, y+0.03)
		arrows = append(arrows, figure{"", shaft, beam}, figure{"", arrowhead(to, y, 1, 0), beam})
	}
	return arrows
}

// globe is a ball that is lit from the left.
func globe(name string, x, y, r float64, day, dark color.RGBA) []figure {
	return []figure{{name, disc(x, y, r), dark}, {"", both(disc(x, y, r), leftOf(x)), day}}
}

// phase is the waxing Moon from the north of the Earth, that many degrees from new.
func phase(name string, cx, cy, degrees float64) []figure {
	const r = 1.45
	lit := func(x, y float64) bool {
		return x-cx >= math.Cos(degrees*math.Pi/180)*math.Sqrt(max(0, r*r-(y-cy)*(y-cy)))
	}
	return []figure{{name, disc(cx, cy, r), ash}, {"", both(disc(cx, cy, r), lit), chalk}}
}

// system is the Sun, the Earth and the Moon's path, from above the North Pole.
func system() []figure {
	const x, y, r = 11.5, 5.5, 4
	path := func(px, py float64) bool {
		return math.Abs(math.Hypot(px-x, py-y)-r) < 0.025 && math.Sin(36*math.Atan2(py-y, px-x)) > 0
	}
	d := math.Sqrt2 / 2
	return slices.Concat(
		[]figure{
			{"SUN", disc(-1, y, 3.9), gold}, {"", path, pencil},
			{"", arrowhead(x+r*d, y-r*d, d, d), pencil}, {"", arrowhead(x-r*d, y+r*d, -d, -d), pencil},
		},
		rays(3.5, 6, 3.5, 5.5, 7.5),
		globe("EARTH", x, y, 1.2, ocean, deep),
	)
}

func slides() []slide {
	shadow := func(x, y float64) bool { return x >= 11.5 && math.Abs(y-5.5) <= 1.2-0.07*(x-11.5) }
	ball := disc(12, 6, 3)
	hills := func(x, y float64) bool { return y < 1.9+0.5*math.Sin(x*0.6)+0.25*math.Sin(x*1.7) }
	return []slide{
		{"THE MOON ON FOUR EVENINGS", slices.Concat(
			phase("CRESCENT", 3.5, 6.5, 50), phase("HALF MOON", 7.5, 6.5, 90),
			phase("GIBBOUS MOON", 11.5, 6.5, 130), phase("FULL MOON", 15.5, 6.5, 180),
			[]figure{{"HILLS", hills, umbra}},
		)},
		{"A BALL AND A LAMP IN A DARK ROOM", slices.Concat(
			[]figure{
				{"", box(2.92, 1.6, 3.08, 5), pencil},
				{"", box(2.1, 1.4, 3.9, 1.6), pencil},
				{"", box(2.65, 4.6, 3.35, 5.3), pencil},
				{"LAMP", disc(3, 6, 0.95), gold},
				{"LIT SIDE", both(ball, leftOf(12)), chalk}, {"DARK SIDE", both(ball, rightOf(12)), ash},
			},
			rays(4.6, 8.4, 4.5, 6, 7.5),
		)},
		{"THE MOON'S PATH FROM ABOVE THE NORTH POLE (NOT TO SCALE)", slices.Concat(
			system(),
			globe("NEW MOON", 7.5, 5.5, 0.48, chalk, ash), globe("FIRST QUARTER", 11.5, 1.5, 0.48, chalk, ash),
			globe("FULL MOON", 15.5, 5.5, 0.48, chalk, ash), globe("LAST QUARTER", 11.5, 9.5, 0.48, chalk, ash),
		)},
		{"THE EARTH'S SHADOW (NOT TO SCALE)", slices.Concat(
			[]figure{{"", shadow, umbra}, {"SHADOW", both(shadow, rightOf(13)), nameOnly}},
			system(),
		)},
	}
}
