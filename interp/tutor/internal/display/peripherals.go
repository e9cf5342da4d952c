package display

import (
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// The terminal's other outputs: microfiche, audio, the tone and the external connector.

func peripheralsCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"slide":  compileSlide,
		"play":   compileAudio(machine.Peripherals.Play),
		"record": compileAudio(machine.Peripherals.Record),
		"ext":    compileExt,
		"beep":   compileBeep,
	}}
}

// What may be added to the number of a slide.
const (
	shutterClosed = 256
	lampOff       = 512
)

func compileSlide(c *compiler.Compiler, t tag) op {
	args := machine.Numbers(c.Exprs(t, 0, 1))
	return drawing(func(m *machine.Machine) {
		s := stateOf(m)
		n := args.Int(m, 0, s.slide+lampOff)
		if n < 0 || n >= 2*lampOff {
			m.Failf("there is no slide %d: they are 0 to 255, "+
				"plus 256 to close the shutter or 512 to turn off the lamp", n)
		}
		s.slide, s.lamp = n%shutterClosed, n&lampOff == 0
		m.Station.Peripherals.Slide(s.slide, s.lamp, n&shutterClosed == 0)
	})
}

// compileAudio takes a track, and perhaps a sector and a length.
func compileAudio(send func(p machine.Peripherals, track, sector, length int)) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		args := machine.Numbers(c.Exprs(t, 1, 3))
		return drawing(func(m *machine.Machine) {
			track, sector, length := args[0].Int(m), args.Int(m, 1, 0), args.Int(m, 2, 127)
			if min(track, sector, length) < 0 || max(track, length) > 127 || sector > 31 {
				m.Failf("there is no message %d,%d,%d: tracks are 0 to 127, sectors 0 to 31, and lengths up to 127",
					track, sector, length)
			}
			send(m.Station.Peripherals, track, sector, length)
		})
	}
}

func compileExt(c *compiler.Compiler, t tag) op {
	values := c.Exprs(t, 1, machine.Many)
	return drawing(func(m *machine.Machine) {
		for _, value := range values {
			m.Station.Peripherals.Ext(value.Int(m))
		}
	})
}

func compileBeep(c *compiler.Compiler, t tag) op {
	c.Args(t, 0, 0)
	return drawing(func(m *machine.Machine) { m.Station.Peripherals.Beep() })
}
