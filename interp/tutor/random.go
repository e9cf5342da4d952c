package tutor

import (
	"math/bits"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Random numbers, and permutations to draw from.

func randomFamily() family {
	return family{commands: map[string]command{
		"randu":   {compile: eachLine(compileRandu)},
		"setperm": {compile: compileSetperm},
		"randp":   {compile: compileRandp},
		"remove":  {compile: compileRemove},
		"modperm": {compile: compileModperm},
	}}
}

// eachLine makes a continuation line repeat a command.
func eachLine(compile func(*compiler, tag) op) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		all := each(t.Trim().Lines(), func(line tag) op { return compile(c, line) })
		return func(s *station) {
			for _, run := range all {
				run(s)
			}
		}
	}
}

func compileRandu(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	v := c.variable(items[0])
	if len(items) == 1 {
		const fractions = 1 << 46 // so few that a variable holds each exactly
		return func(s *station) { v.set(s, float64(1+s.env.Rand.Int64N(fractions-1))/fractions) }
	}
	limit := c.expr(items[1])
	return func(s *station) {
		if n := limit.Int(&s.mem); n > 0 {
			v.SetInt(&s.mem, 1+s.env.Rand.Int64N(n))
		} else {
			v.setInt(s, 0)
		}
	}
}

// A pool holds the integers that are still to be drawn: its first word counts
// them, and then each has a bit, from the left.
type pool []word.Word

// permutation is the two copies that TUTOR keeps for a lesson.
type permutation struct{ first, second pool }

const mostPermuted = 3000

func poolWords(n int) int { return 1 + (n+word.Bits-1)/word.Bits }

func bitOf(i int) word.Word { return 1 << (word.Bits - 1 - (i-1)%word.Bits) }

func (p pool) fill(n int) {
	clear(p)
	p[0] = integer(n)
	for i := 1; i <= n; i++ {
		p[poolWords(i)-1] |= bitOf(i)
	}
}

func (p pool) remove(i int) {
	if i >= 1 && poolWords(i) <= len(p) && p[poolWords(i)-1]&bitOf(i) != 0 {
		p[poolWords(i)-1] &^= bitOf(i)
		p[0] = word.FromInt(p[0].Int() - 1)
	}
}

// draw removes and returns one of the integers, or 0 if there is none.
func (p pool) draw(s *station) int {
	if len(p) == 0 || p[0].Int() < 1 {
		return 0
	}
	skip := s.env.Rand.Int64N(p[0].Int())
	for at, w := range p[1:] {
		if n := int64(w.Count()); skip >= n {
			skip -= n
			continue
		}
		for ; skip > 0; skip-- {
			w &= w - 1
		}
		i := (at+1)*word.Bits - bits.TrailingZeros64(uint64(w))
		p.remove(i)
		return i
	}
	return 0
}

// ownPool compiles the variable where an author keeps a pool. How far the pool
// runs is known only to its count, so it is taken to reach as far as it could.
func (c *compiler) ownPool(t tag) func(*station) pool {
	v := c.wholeVariable(t)
	return func(s *station) pool {
		v.words(s, 1)
		bank, index := v.Address(&s.mem)
		rest := s.mem.Banks[bank][index:]
		return rest[:min(len(rest), poolWords(mostPermuted))]
	}
}

func compileSetperm(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	length, own := c.expr(items[0]), each(items[1:], c.wholeVariable)
	return func(s *station) {
		n := length.int(s)
		if n < 0 || n > mostPermuted {
			s.failf("a permutation has from 0 to %d integers, not %d", mostPermuted, n)
		}
		s.owe(n)
		if len(own) > 0 {
			pool(own[0].words(s, poolWords(n))).fill(n)
			return
		}
		s.permutation = permutation{make(pool, poolWords(n)), make(pool, poolWords(n))}
		s.permutation.first.fill(n)
		s.permutation.second.fill(n)
	}
}

func compileRandp(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	v, from := c.variable(items[0]), func(s *station) pool { return s.permutation.first }
	if len(items) == 2 {
		from = c.ownPool(items[1])
	}
	return func(s *station) { v.setInt(s, from(s).draw(s)) }
}

func compileRemove(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	n, from := c.expr(items[0]), func(s *station) pool { return s.permutation.second }
	if len(items) == 2 {
		from = c.ownPool(items[1])
	}
	return func(s *station) { from(s).remove(min(n.int(s), many/2)) }
}

func compileModperm(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) { copy(s.permutation.first, s.permutation.second) }
}
