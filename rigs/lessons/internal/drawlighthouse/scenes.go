package main

import "math"

// Every slide has these in the same place, so that one melts into the next.
const (
	horizon      = 0.64
	lampX, lampY = 1.14, 0.235
)

// A scene is the one view in some weather.
type scene struct {
	zenith, skyline, sea rgb
	light, cloud, sun    rgb
	sunX, sunY           float64
	cover                float64 // of cloud, from 0 to 1
	swell                float64
	stars                bool
	boat                 float64 // where it is, or 0
}

var (
	morning = scene{
		zenith: rgb{96, 130, 185}, skyline: rgb{250, 205, 175}, sea: rgb{60, 95, 135},
		light: rgb{235, 205, 195}, cloud: rgb{250, 220, 215}, sun: rgb{255, 235, 190},
		sunX: 0.2, sunY: 0.56, cover: 0.3, swell: 0.1,
	}
	noon = scene{
		zenith: rgb{45, 115, 205}, skyline: rgb{185, 220, 240}, sea: rgb{15, 95, 145},
		light: rgb{255, 255, 250}, cloud: rgb{255, 255, 255},
		cover: 0.4, swell: 0.15, boat: 0.42,
	}
	sunset = scene{
		zenith: rgb{60, 45, 105}, skyline: rgb{250, 125, 50}, sea: rgb{55, 40, 75},
		light: rgb{170, 100, 80}, cloud: rgb{205, 90, 95}, sun: rgb{255, 195, 90},
		sunX: 0.62, sunY: 0.61, cover: 0.45, swell: 0.2, boat: 0.24,
	}
	night = scene{
		zenith: rgb{6, 10, 32}, skyline: rgb{30, 48, 90}, sea: rgb{8, 18, 42},
		light: rgb{48, 60, 100}, swell: 0.15, stars: true,
	}
	storm = scene{
		zenith: rgb{14, 18, 26}, skyline: rgb{52, 64, 72}, sea: rgb{14, 30, 38},
		light: rgb{62, 74, 84}, cloud: rgb{58, 64, 78}, cover: 0.7, swell: 0.6,
	}
)

func (s scene) at(x, y float64) rgb {
	if c, hit := land(x, y); hit {
		return c.under(s.light)
	}
	if c, hit := boat(x-s.boat, y); hit && s.boat != 0 {
		return c.under(s.light)
	}
	if y < horizon {
		return s.sky(x, y)
	}
	ripple := ripples(x, y)
	water := s.skyline.towards(s.sea, 0.55+(y-horizon)*2.5-s.swell*(ripple-0.5)*2)
	return water.plus(s.sun, 0.7*glitter(x-s.sunX, y, ripple))
}

func (s scene) sky(x, y float64) rgb {
	c := s.zenith.towards(s.skyline, math.Pow(y/horizon, 1.6))
	if s.stars {
		c = c.plus(rgb{255, 250, 235}, star(x, y)*(1-y/horizon))
	}
	fromSun := math.Hypot(x-s.sunX, y-s.sunY)
	c = c.plus(s.sun, 0.45*math.Exp(-fromSun*7))
	if fromSun < 0.045 {
		c = c.plus(s.sun, 0.6)
	}
	return c.towards(s.cloud, min((clouds(x*3, y*11)-1+s.cover*1.15)*4, 0.85))
}

// land is the headland, with the tower and the keeper's house.
func land(x, y float64) (c rgb, hit bool) {
	white, red, iron := rgb{240, 236, 226}, rgb{190, 48, 40}, rgb{45, 48, 55}
	across := math.Abs(x - lampX)
	shade := min(max((x-lampX)*6+0.15, 0), 0.5)
	ground := 0.57 + 0.02*noise(x*14, 0) + 6*math.Pow(max(1.04-x, 0), 2)
	switch {
	case y > ground && y < ground+0.015+0.03*noise(x*40, 3) && x > 0.96:
		return rgb{88, 128, 62}, true
	case y > ground && y < 0.8+0.16*(x-0.8)+0.03*noise(x*18, 7):
		return rgb{62, 54, 50}.towards(rgb{160, 140, 118}, clouds(x*22, y*12)), true
	case y > ground:
		return c, false
	case y > 0.265 && across < 0.027+(y-0.265)*0.075:
		if int((y-0.265)/0.064)%2 == 1 {
			return red.towards(iron, shade), true
		}
		return white.towards(iron, shade), true
	case y > 0.253 && y <= 0.265 && across < 0.042, y <= 0.215 && across < (y-0.18)*0.95:
		return iron, true
	case y > 0.215 && y <= 0.253 && across < 0.023:
		return rgb{150, 175, 185}, true
	case y > 0.525 && math.Abs(x-1.29) < 0.06:
		return white, true
	case y > 0.49 && y <= 0.525 && math.Abs(x-1.29) < 0.045+(y-0.49)*0.7:
		return red, true
	}
	return c, false
}

func boat(x, y float64) (c rgb, hit bool) {
	switch {
	case y > 0.715 && y < 0.735 && math.Abs(x) < 0.06-(y-0.715):
		return rgb{95, 50, 30}, true
	case y < 0.708 && x < -0.002 && -x < (y-0.57)*0.4, y < 0.708 && x > 0.003 && x < (y-0.595)*0.42:
		return rgb{250, 245, 230}, true
	}
	return c, false
}

// The slides below are black but for what they add to a scene.

func beam(x, y float64) rgb {
	dx, dy := x-lampX, y-lampY
	distance := math.Hypot(dx, dy)
	spread := (dy + dx*0.05) / (0.012 + 0.11*math.Abs(dx))
	shaft := 0.7 * math.Exp(-spread*spread-distance*0.9)
	return rgb{}.plus(rgb{255, 236, 170}, shaft+1.6*math.Exp(-distance*38))
}

func lightning(x, y float64) rgb {
	if _, hit := land(x, y); hit {
		return rgb{70, 75, 95}
	}
	path := 0.36 + y*0.22 + 0.11*clouds(y*16, 5)
	if y > horizon {
		return rgb{}.plus(rgb{190, 200, 255}, 0.7*glitter(x-0.56, y, ripples(x, y)))
	}
	off := math.Abs(x - path)
	if y > 0.22 && y < 0.46 {
		off = min(off, math.Abs(x-path+(y-0.22)*(0.5+0.5*noise(y*40, 9)))+0.003)
	}
	glow := 0.5 * math.Exp(-math.Abs(x-0.42-y*0.22)*4) * clouds(x*3, y*11)
	return rgb{}.plus(rgb{205, 212, 255}, 1.6*math.Exp(-off*260)+glow)
}

func moon(x, y float64) rgb {
	const moonX, moonY, radius = 0.4, 0.22, 0.055
	silver := rgb{238, 236, 220}
	if _, hit := land(x, y); hit {
		return rgb{}
	}
	distance := math.Hypot(x-moonX, y-moonY)
	switch {
	case y > horizon:
		return rgb{}.plus(silver, 0.75*glitter(x-moonX, y, ripples(x, y)))
	case distance < radius:
		return rgb{}.plus(silver, 0.72+0.35*clouds(x*45, y*45))
	}
	return rgb{}.plus(silver, 0.4*math.Exp(-(distance-radius)*12))
}

// ripples is the height of the water, with waves that shrink towards the horizon.
func ripples(x, y float64) float64 {
	depth := y - horizon + 0.06
	return clouds((x-0.75)*2.2/depth, 7/depth)
}

// glitter is the path of light on the water, that far across from its source.
func glitter(across, y, ripple float64) float64 {
	spread := across / (0.035 + (y-horizon)*0.3)
	return math.Exp(-spread*spread) * min(max((ripple-0.42)*4, 0), 1)
}

func star(x, y float64) float64 {
	const cells = 28
	column, row := math.Floor(x*cells), math.Floor(y*cells)
	dx := x*cells - column - 0.15 - 0.7*random(column, row)
	dy := y*cells - row - 0.15 - 0.7*random(row, column+50)
	return 3 * math.Pow(random(column+9, row+4), 4) * math.Exp(-(dx*dx+dy*dy)*260)
}

// clouds is noise of several sizes together, from 0 to 1.
func clouds(x, y float64) float64 {
	return (4*noise(x, y) + 2*noise(x*2.1, y*2.1) + noise(x*4.3, y*4.3)) / 7
}

// noise passes smoothly between random values at the whole numbers.
func noise(x, y float64) float64 {
	between := func(a, b, t float64) float64 { return a + (b-a)*t*t*(3-2*t) }
	left, top := math.Floor(x), math.Floor(y)
	above := between(random(left, top), random(left+1, top), x-left)
	below := between(random(left, top+1), random(left+1, top+1), x-left)
	return between(above, below, y-top)
}

// random is a number from 0 to 1 that depends only on two whole numbers.
func random(x, y float64) float64 {
	h := uint32(int32(x))*0x9e3779b1 + uint32(int32(y))*0x85ebca77
	h = (h ^ h>>15) * 0x2c1b3c6d
	h = (h ^ h>>13) * 0x297a2d39
	return float64(h>>8) / (1 << 24)
}
