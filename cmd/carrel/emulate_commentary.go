package main

import (
	"fmt"
	"io"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
)

// A commentary prints what an emulated projector does: its slides, its lamp and its shutter.
type commentary struct {
	out       io.Writer
	address   int
	mechanism *carousel.Projector
	held      *bus.Timer // pending while changes of the lamp are held back

	// As last printed.
	lamp    int
	blanked bool
	jammed  bool
}

// fadeLines is how often the lamp is printed within a fade.
const fadeLines = 500 * time.Millisecond

func comment(b *bus.Bus, out io.Writer, address int, mechanism *carousel.Projector) {
	c := &commentary{out: out, address: address, mechanism: mechanism, lamp: mechanism.State().Lamp}
	c.held = b.NewTimer(c.changed)
	c.held.SetBackground(true)
	mechanism.OnChange = c.changed
	mechanism.OnRest = func() { c.print("slide %d", mechanism.State().Slot) }
}

func (c *commentary) print(format string, args ...any) {
	fmt.Fprintf(c.out, "%d: %s\n", c.address, fmt.Sprintf(format, args...))
}

func (c *commentary) changed() {
	s := c.mechanism.State()
	atEnd := func(lamp int) bool { return lamp == 0 || lamp == carousel.FullLamp }
	if s.Lamp != c.lamp && (atEnd(s.Lamp) || atEnd(c.lamp) || !c.held.Pending()) {
		c.lamp = s.Lamp
		c.print("lamp %d", s.Lamp)
		c.held.After(fadeLines)
	}
	// The shutter also closes for every change of slide, which is not worth a line.
	if blanked := c.mechanism.Blanked(); blanked != c.blanked {
		c.blanked = blanked
		c.print("shutter %s", map[bool]string{true: "closed", false: "open"}[blanked])
	}
	if s.Fault != "" && !c.jammed {
		c.print("%s", s.Fault)
	}
	c.jammed = s.Fault != ""
}
