package main

import (
	"image/color"
	"math"
)

var (
	ink     = color.RGBA{0x22, 0x2b, 0x38, 0xff}
	cream   = color.RGBA{0xf6, 0xee, 0xd8, 0xff}
	mustard = color.RGBA{0xe9, 0xb4, 0x3c, 0xff}
	crust   = color.RGBA{0xb5, 0x70, 0x30, 0xff}
	brick   = color.RGBA{0xcf, 0x4f, 0x35, 0xff}
	teal    = color.RGBA{0x2b, 0x80, 0x88, 0xff}
	sky     = color.RGBA{0xa9, 0xd0, 0xd6, 0xff}
	fir     = color.RGBA{0x27, 0x55, 0x40, 0xff}
	grass   = color.RGBA{0x7f, 0xa0, 0x50, 0xff}
	slate   = color.RGBA{0x66, 0x78, 0x8c, 0xff}
)

// scenes are in the order of the tray, as slides.csv has them.
var scenes = []struct {
	title  string
	ground color.Color
	draw   func(canvas)
}{
	{"BAKER", teal, baker},
	{"CARPENTER", sky, carpenter}, {"CHEMIST", slate, chemist},
	{"FORESTER", sky, forester},
	{"LIBRARIAN", cream, librarian},
	{"MECHANIC", mustard, mechanic}, {"NURSE", teal, nurse},
	{"PHOTOGRAPHER", brick, photographer},
	{"PROGRAMMER", teal, programmer},
	{"SAILOR", sky, sailor}, {"SURVEYOR", sky, surveyor},
	{"TEACHER", mustard, teacher},
}

func baker(c canvas) {
	for _, x := range []float64{160, 360, 560} {
		c.oval(crust, x, 310, 92, 100)
		for _, dx := range []float64{-42, 0, 42} {
			c.line(cream, 9, x+dx-10, 282, x+dx+10, 246)
			var steam []float64
			for y := 90.0; y < 185; y += 5 {
				steam = append(steam, x+dx+8*math.Sin(y/12), y)
			}
			c.line(sky, 5, steam...)
		}
	}
	c.box(teal, 0, 330, width, 70)
	c.box(mustard, 40, 326, 640, 24)
}

func carpenter(c canvas) {
	c.disc(cream, 610, 90, 46)
	c.box(grass, 0, 360, width, 40)
	c.box(slate, 140, 346, 400, 22)
	for x := 160.0; x <= 520; x += 45 {
		top := 60 + math.Abs(x-340)*130/200
		if x == 250 || x == 430 { // a door and a window
			c.line(crust, 9, x-45, 240, x+45, 240)
			c.line(crust, 9, x, top, x, 240)
			continue
		}
		c.line(crust, 9, x, top, x, 342)
	}
	c.line(crust, 9, 385, 300, 475, 300, 430, 300, 430, 342)
	c.line(brick, 14, 125, 200, 340, 60, 555, 200, 540, 190, 140, 190)
}

func chemist(c canvas) {
	c.polygon(cream, 205, 90, 255, 90, 255, 180, 330, 350, 130, 350, 205, 180)
	c.polygon(brick, 180, 260, 280, 260, 316, 341, 144, 341)
	c.box(cream, 425, 110, 40, 110)
	c.disc(cream, 445, 272, 78)
	c.round(mustard, 445, 272, 1, func(a float64) float64 { return 69 * max(math.Copysign(1, math.Sin(a)), 0) })
	c.line(cream, 36, 590, 170, 590, 332)
	c.line(teal, 22, 590, 250, 590, 332)
	for i := range 5 {
		n := float64(i)
		c.disc(brick, 230+11*math.Sin(2*n), 236-44*n, 5+n)
	}
	c.box(sky, 60, 350, 600, 16)
}

func forester(c canvas) {
	c.polygon(slate, 130, 360, 430, 50, 720, 330, 720, 360)
	c.polygon(cream, 430, 50, 513, 130, 465, 116, 432, 146, 400, 114, 353, 130)
	c.box(grass, 0, 340, width, 60)
	for _, t := range [][2]float64{{80, 1.2}, {200, 1.7}, {320, 1}, {420, 0.7}, {540, 1.1}, {650, 1.4}} {
		x, s := t[0], t[1]
		c.box(crust, x-6*s, 375-30*s, 12*s, 30*s)
		for tier := range 3 {
			base, half := 375-s*(25+40*float64(tier)), s*(48-10*float64(tier))
			c.polygon(fir, x-half, base, x+half, base, x, base-70*s)
		}
	}
}

func librarian(c canvas) {
	bindings := []color.Color{brick, teal, mustard, ink, grass, slate, crust}
	for shelf, y := range []float64{185, 360} {
		for i, x := 0, 70.0; x < 610; i++ {
			w, h := float64(28+(i*7+shelf*3)%5*6), float64(105+(i*5+shelf*2)%4*12)
			if shelf == 1 || i != 8 { // one is out on loan
				c.box(bindings[(i*3+shelf)%len(bindings)], x, y-h, w, h)
				c.box(cream, x+7, y-30, w-14, 14)
				c.box(cream, x, y-h+16, w, 3)
			}
			x += w + 3
		}
		c.box(crust, 45, y, 630, 14)
	}
}

func mechanic(c canvas) {
	gear := func(paper color.Color, x, y, teeth, phase float64) {
		r := 8 * teeth
		c.round(paper, x, y, 1, func(a float64) float64 { return r + min(max(26*math.Cos(teeth*a+phase), -13), 13) })
		c.disc(mustard, x, y, r/2)
		c.disc(paper, x, y, r/4)
	}
	gear(ink, 260, 200, 18, 0)
	gear(brick, 490, 200, 10, math.Pi)
}

func nurse(c canvas) {
	c.disc(cream, 180, 200, 115)
	c.box(teal, 155, 125, 50, 150)
	c.box(teal, 105, 175, 150, 50)
	c.line(mustard, 10, 325, 215, 380, 215, 400, 190, 420, 215, 445, 215,
		460, 250, 490, 90, 520, 290, 540, 215, 575, 215, 600, 180, 625, 215, 680, 215)
}

func photographer(c canvas) {
	c.round(mustard, 545, 95, 1, func(a float64) float64 { return 58 + 22*math.Cos(12*a) })
	c.box(ink, 535, 110, 20, 70)
	c.disc(cream, 545, 95, 30)
	c.box(ink, 180, 122, 44, 20)
	c.polygon(cream, 280, 142, 305, 100, 395, 100, 420, 142)
	c.box(cream, 140, 140, 420, 210)
	c.box(ink, 140, 190, 420, 135)
	for i, paper := range []color.Color{slate, cream, ink, teal} {
		c.disc(paper, 350, 250, 92-15*float64(i))
	}
	c.disc(cream, 333, 233, 10)
}

// programmer punches a card in Hollerith's code.
func programmer(c canvas) {
	c.polygon(cream, 85, 70, 660, 70, 660, 335, 60, 335, 60, 100)
	for column, letter := range "  WHAT SHALL I BE   WHO CAN TELL  " {
		var holes [12]bool
		switch n := int(letter - 'A'); {
		case letter >= 'S':
			holes[2], holes[n-14] = true, true
		case letter >= 'A':
			holes[n/9], holes[n%9+3] = true, true
		}
		for row, hole := range holes {
			x, y := 78+16.8*float64(column), 90+19.5*float64(row)
			if hole {
				c.box(ink, x, y, 8, 15)
			} else if row >= 2 {
				c.box(mustard, x+2, y+4, 4, 7)
			}
		}
	}
}

func sailor(c canvas) {
	c.disc(cream, 110, 90, 46)
	c.line(ink, 5, 220, 260, 220, 130, 220, 150, 150, 250)
	c.line(ink, 5, 540, 260, 540, 130, 540, 150, 470, 250)
	c.box(brick, 345, 130, 44, 70)
	c.box(ink, 345, 130, 44, 14)
	c.box(cream, 320, 185, 125, 35)
	c.box(cream, 295, 218, 160, 45)
	for x := 315.0; x < 450; x += 24 {
		c.disc(teal, x, 238, 6)
	}
	c.polygon(ink, 100, 258, 560, 258, 580, 238, 650, 238, 600, 340, 130, 340)
	sea := []float64{width, horizon, 0, horizon}
	for x := 0.0; x <= width; x += 3 {
		sea = append(sea, x, 328-14*math.Abs(math.Sin(x/20)))
	}
	c.polygon(teal, sea...)
}

func surveyor(c canvas) {
	c.oval(fir, 180, 400, 380, 130)
	c.oval(grass, 560, 430, 620, 120)
	for _, foot := range []float64{130, 215, 290} {
		c.line(mustard, 10, 210, 185, foot, 385)
	}
	c.box(ink, 180, 174, 60, 14)
	c.box(ink, 200, 140, 20, 36)
	c.polygon(ink, 160, 132, 265, 124, 265, 156, 160, 148)
	for x := 280.0; x < 580; x += 24 {
		c.box(ink, x, 139, 12, 2)
	}
	for i := range 10 {
		c.box([]color.Color{brick, cream}[i%2], 590, 60+28*float64(i), 16, 28)
	}
}

func teacher(c canvas) {
	c.box(crust, 90, 35, 540, 325)
	c.box(fir, 104, 49, 512, 293)
	// The squares on the sides of a 3, 4, 5 triangle.
	c.line(cream, 4, 260, 230, 348, 230, 260, 164, 260, 230)
	c.line(sky, 4, 260, 230, 260, 318, 348, 318, 348, 230)
	c.line(sky, 4, 260, 230, 194, 230, 194, 164, 260, 164)
	c.line(mustard, 4, 260, 164, 326, 76, 414, 142, 348, 230)
	for i, w := range []float64{110, 70, 95} {
		c.line(cream, 4, 470, 120+36*float64(i), 470+w, 120+36*float64(i))
	}
	c.disc(brick, 545, 316, 27)
	c.line(grass, 6, 545, 292, 556, 278)
}
