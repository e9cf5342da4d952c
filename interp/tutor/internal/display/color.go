package display

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// The colour commands of the 1980s, as they acted at a terminal that had no
// colour: a lesson could mix colours and keep them, but nothing went down the line.

func colorCommands() compiler.Group {
	return compiler.Group{
		Regular: compiler.Commands{"color": compileColor, "paint": compilePaint},
		Constants: map[string]int64{
			"zblack": 0x000000, "zred": 0xff0000, "zgreen": 0x00ff00, "zblue": 0x0000ff,
			"zcyan": 0x00ffff, "zmagent": 0xff00ff, "zyellow": 0xffff00, "zwhite": 0xffffff,

			// What a lesson asks before it uses a later terminal's powers.
			"zcolor": 0, "zttype": 0, "ztstype": 0,
		},
	}
}

func compileColor(c *compiler.Compiler, t tag) op {
	switch items := c.Args(t, 2, 5); {
	case items[0].String() == "define" && len(items) == 5:
		return defineColor(c, items[1], items[2:])
	case items[0].String() == "display" && len(items) <= 3:
		return evaluating(c.Optional(items[1:]))
	}
	c.Failf(t, "-color- takes display;foreground;background or define;variable,red,green,blue")
	return nil
}

// defineColor packs three brightnesses from 0 to 1 into eight bits each.
func defineColor(c *compiler.Compiler, into tag, primaries []tag) op {
	v, levels := c.Variable(into), compiler.Each(primaries, c.Expr)
	return func(m *machine.Machine) {
		color := 0
		for _, level := range levels {
			color = color<<8 | int(math.Round(0xff*min(max(level.Float(m), 0), 1)))
		}
		v.SetInt(m, color)
	}
}

// compilePaint takes the character, if any, with which a colour terminal would
// flood the area round the pen.
func compilePaint(c *compiler.Compiler, t tag) op { return evaluating(c.Exprs(t, 0, 1)) }

// evaluating works out arguments that the terminal has no use for, so that
// their assignments and execution errors are those of any other terminal.
func evaluating(arguments machine.Numbers) op {
	return func(m *machine.Machine) {
		for i := range arguments {
			arguments.Int(m, i, 0)
		}
	}
}
