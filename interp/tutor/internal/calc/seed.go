package calc

import (
	"math"
	"math/rand/v2"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// -seed-, which lets a lesson draw the same random numbers again.

func seedCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{"seed": compileSeed}}
}

// A seed is a generator whose whole state is one of the lesson's variables.
type seed struct {
	state *word.Word
	float bool
}

// Uint64 steps the variable through every integer of 46 bits, which either kind
// of variable holds exactly, and scrambles that.
func (g seed) Uint64() uint64 {
	const period = 1 << 46
	x := float64(g.state.Int())
	if g.float {
		x = g.state.Float()
	}
	n := splitMix(uint64(*g.state))
	if x >= 0 && x < period && x == math.Trunc(x) {
		n = uint64(x)
	}
	n = (n*25214903917 + 11) % period
	*g.state = word.FromInt(int64(n))
	if g.float {
		*g.state = word.FromFloat(float64(n))
	}
	return splitMix(n)
}

// splitMix is the last step of SplitMix64.
func splitMix(n uint64) uint64 {
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return n ^ n>>31
}

func compileSeed(c *compiler.Compiler, t tag) op {
	if t.Blank() {
		return Unseed
	}
	v := c.WholeVariable(c.Args(t, 1, 1)[0])
	return func(m *machine.Machine) {
		if bank, _ := v.Address(&m.Mem); bank == expr.Local {
			m.Failf("a seed must outlast its unit, so it cannot be a local variable")
		}
		Unseed(m)
		stateOf(m).unseeded, m.Station.Rand = m.Station.Rand, rand.New(seed{&v.Words(m, 1)[0], v.IsFloat()})
	}
}

// Unseed goes back to the station's own generator.
func Unseed(m *machine.Machine) {
	if own := stateOf(m).unseeded; own != nil {
		m.Station.Rand = own
	}
}
