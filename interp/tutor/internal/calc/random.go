package calc

import (
	"math/bits"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Random numbers, and permutations to draw from.

func randomCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"randu":   eachLine(compileRandu),
		"setperm": compileSetperm,
		"randp":   compileRandp,
		"remove":  compileRemove,
		"modperm": compileModperm,
	}}
}

// eachLine makes a continuation line repeat a command.
func eachLine(compile compiler.Command) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		all := compiler.Each(t.Trim().Lines(), func(line tag) op { return compile(c, line) })
		return func(m *machine.Machine) {
			for _, run := range all {
				run(m)
			}
		}
	}
}

func compileRandu(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	v := c.Variable(items[0])
	if len(items) == 1 {
		const fractions = 1 << 46 // so few that a variable holds each exactly
		return func(m *machine.Machine) { v.SetFloat(m, float64(1+m.Station.Rand.Int64N(fractions-1))/fractions) }
	}
	limit := c.Expr(items[1])
	return func(m *machine.Machine) {
		if n := limit.Int64(m); n > 0 {
			v.Variable.SetInt(&m.Mem, 1+m.Station.Rand.Int64N(n))
		} else {
			v.SetInt(m, 0)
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
	p[0] = machine.Integer(n)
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
func (p pool) draw(m *machine.Machine) int {
	if len(p) == 0 || p[0].Int() < 1 {
		return 0
	}
	skip := m.Station.Rand.Int64N(p[0].Int())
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
func ownPool(c *compiler.Compiler, t tag) func(*machine.Machine) pool {
	v := c.WholeVariable(t)
	return func(m *machine.Machine) pool {
		v.Words(m, 1)
		bank, index := v.Address(&m.Mem)
		rest := m.Mem.Banks[bank][index:]
		return rest[:min(len(rest), poolWords(mostPermuted))]
	}
}

func compileSetperm(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	length, own := c.Expr(items[0]), compiler.Each(items[1:], c.WholeVariable)
	return func(m *machine.Machine) {
		s := stateOf(m)
		n := length.Int(m)
		if n < 0 || n > mostPermuted {
			m.Failf("a permutation has from 0 to %d integers, not %d", mostPermuted, n)
		}
		m.Owe(n)
		if len(own) > 0 {
			pool(own[0].Words(m, poolWords(n))).fill(n)
			return
		}
		s.permutation = permutation{make(pool, poolWords(n)), make(pool, poolWords(n))}
		s.permutation.first.fill(n)
		s.permutation.second.fill(n)
	}
}

func compileRandp(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	v, from := c.Variable(items[0]), func(m *machine.Machine) pool { return stateOf(m).permutation.first }
	if len(items) == 2 {
		from = ownPool(c, items[1])
	}
	return func(m *machine.Machine) { v.SetInt(m, from(m).draw(m)) }
}

func compileRemove(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	n, from := c.Expr(items[0]), func(m *machine.Machine) pool { return stateOf(m).permutation.second }
	if len(items) == 2 {
		from = ownPool(c, items[1])
	}
	return func(m *machine.Machine) { from(m).remove(min(n.Int(m), machine.Many/2)) }
}

func compileModperm(c *compiler.Compiler, t tag) op {
	c.Args(t, 0, 0)
	return func(m *machine.Machine) {
		s := stateOf(m)
		copy(s.permutation.first, s.permutation.second)
	}
}
