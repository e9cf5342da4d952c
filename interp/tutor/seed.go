package tutor

import (
	"math"
	"math/rand/v2"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// -seed-, which lets a lesson draw the same random numbers again.

func seedFamily() family {
	return family{commands: map[string]command{"seed": {compile: compileSeed}}}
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

func compileSeed(c *compiler, t tag) op {
	if t.Blank() {
		return (*station).unseed
	}
	v := c.wholeVariable(c.args(t, 1, 1)[0])
	return func(s *station) {
		if bank, _ := v.Address(&s.mem); bank == expr.Local {
			s.failf("a seed must outlast its unit, so it cannot be a local variable")
		}
		s.unseed()
		s.site.visit.attach().unseeded, s.env.Rand = s.env.Rand, rand.New(seed{&v.words(s, 1)[0], v.IsFloat()})
	}
}

// unseed goes back to the station's own generator.
func (s *station) unseed() {
	if own := s.site.visit.attached().unseeded; own != nil {
		s.env.Rand = own
	}
}
