package plato_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	start                     = "\x1b\x02\x1b\x0c\x1b\x12"
	red, blue, yellow, white  = 0xff0000, 0x000080, 0xffff00, 0xffffff
	blockMode, lineMode, text = "\x19", "\x1d", "\x1f"
)

func operand(n, length int) (s string) {
	for i := range length {
		s += string(rune(0x40 | n>>(6*i)&63))
	}
	return s
}

func ink(rgb int) string   { return "\x1ba" + operand(rgb, 4) }
func paper(rgb int) string { return "\x1bb" + operand(rgb, 4) }
func place(x, y int) string {
	return fmt.Sprintf("%c%c%c%c", 0x20|y>>5, 0x60|y&31, 0x20|x>>5, 0x40|x&31)
}
func box(x1, y1, x2, y2 int) string { return blockMode + place(x1, y1) + place(x2, y2) }
func at(x, y int) string            { return "\x1b2" + place(x, y) }

func TestNothingInColourVanishes(t *testing.T) {
	var hatched string
	for y := 90; y < 130; y++ {
		hatched += lineMode + place(0, y) + place(200, y)
	}
	grounds := map[string]string{
		"black":          "",
		"white":          paper(white) + "\x1b\x0c",
		"a blue screen":  paper(blue) + "\x1b\x0c",
		"a box":          ink(0x00ff00) + box(0, 0, 300, 300),
		"a box in a box": ink(0x00ff00) + box(0, 0, 300, 300) + ink(0x808080) + box(10, 10, 250, 250),
		"a box of lines": ink(0x00ff00) + hatched,
	}
	for name, ground := range grounds {
		for _, pen := range []int{red, yellow, 0x000010} {
			before := replay(t, "ascii", []byte(start+ground))
			for _, figure := range []string{at(64, 96) + text + "W", lineMode + place(60, 100) + place(80, 110)} {
				after := replay(t, "ascii", []byte(start+ground+ink(pen)+figure))
				alone := replay(t, "ascii", []byte(start+figure))
				for i := range 40 * 40 {
					x, y := 50+i%40, 85+i/40
					if alone.Dot(x, y) != (before.Dot(x, y) != after.Dot(x, y)) {
						t.Fatalf("%06x on %s: %q is wrong at %d,%d", pen, name, figure, x, y)
					}
				}
			}
		}
	}
}

func TestColouredTextCanBeReadChangedAndErased(t *testing.T) {
	read := func(output string) string {
		return strings.TrimSpace(strings.Join(replay(t, "ascii", []byte(start+output)).Lines(), ""))
	}
	word := at(64, 96) + text + "STOP"
	assert.Equal(t, "STOP", read(ink(red)+word))
	assert.Equal(t, "STOP", read(ink(red)+word+ink(blue)+word), "a change of colour")
	assert.Equal(t, "STOP", read("\x1b\x14"+paper(blue)+ink(red)+word), "with a background of its own")
	assert.Empty(t, read(ink(red)+word+ink(0)+word), "written over in the screen's colour")
}

func TestBarsSideBySideHaveAnEdge(t *testing.T) {
	panel := replay(t, "ascii", []byte(start+ink(red)+box(10, 10, 19, 50)+ink(blue)+box(20, 10, 29, 50)))
	assert.Equal(t, []bool{true, false, true}, []bool{panel.Dot(19, 30), panel.Dot(20, 30), panel.Dot(21, 30)})
}

func TestPaint(t *testing.T) {
	triangle := start + lineMode + place(10, 10) + place(110, 10) + place(10, 110) + place(10, 10) + at(20, 20)
	count := func(output string) int { return litDots(replay(t, "ascii", []byte(output))) }
	const whole, edge = 101 * 102 / 2, 300
	assert.Equal(t, whole, count(triangle+"\x1bc"+operand(0, 2)))
	assert.Equal(t, whole, count(triangle+ink(blue)+"\x1bc"+operand(0, 2)))
	dash := count(start + text + "-")
	assert.InDelta(t, edge+(whole-edge)*dash/128, count(triangle+"\x1bc"+operand('-', 2)), 30, "a pattern of dashes")
}
