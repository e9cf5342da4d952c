package expr

import (
	"math"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Run steps the index and makes the calculations, up to so many times and
// never past the last value. It returns the passes that it began. If rest is
// not -1, the calculations from that one on are still to be made in the last.
func (k *Kernel) Run(m *Memory, most int) (passes, rest int) {
	if !k.load(m) {
		return 0, -1
	}
	rest = -1
	_ = Try(func() { // the closures will meet any fault again
		first, current := k.ints[0], 0
		defer func() {
			passes = int((k.ints[0] - first) / k.step)
			if passes > 0 {
				rest = current
			}
		}()
		if left := (k.last(m) - float64(first)) / float64(k.step); left >= 1 {
			current = k.run(int(min(left, float64(most))), &current)
		}
	})
	for _, s := range k.scalars {
		if w := &m.Banks[s.bank][s.index]; s.float {
			*w = word.FromFloat(k.floats[s.register])
		} else {
			*w = word.FromInt(k.ints[s.register])
		}
	}
	return passes, rest
}

// survives reports whether a word is the same after being unpacked and packed.
func survives(w word.Word, float bool) bool {
	if !float {
		return w != word.Ones
	}
	x := w.Float()
	return x-x == 0 && word.FromFloat(x) == w
}

// load fills the registers and finds the windows, if nothing is unusual.
func (k *Kernel) load(m *Memory) bool {
	for _, c := range k.constants {
		k.floats[c.register], k.ints[c.register] = c.float, c.int
	}
	for _, s := range k.scalars {
		if s.index >= len(m.Banks[s.bank]) {
			return false
		}
		w := m.Banks[s.bank][s.index]
		if !survives(w, s.float) {
			return false
		}
		if s.float {
			k.floats[s.register] = w.Float()
		} else {
			k.ints[s.register] = w.Int()
		}
	}
	for i := range k.code {
		if in := &k.code[i]; in.element != nil {
			bank := m.Banks[in.bank]
			in.window = bank[min(in.from, len(bank)):min(in.to, len(bank))]
		}
	}
	const largestIndex = 1 << 40
	if !k.scalars[0].float {
		k.floats[0] = float64(k.ints[0])
	}
	k.ints[0] = int64(k.floats[0])
	return math.Abs(k.floats[0]) < largestIndex && float64(k.ints[0]) == k.floats[0]
}

// run makes so many passes, and returns -1 or the calculation that it would
// not make. Before it calls a function it notes the calculation in *current.
func (k *Kernel) run(passes int, current *int) int {
	f, n, code := &k.floats, &k.ints, k.code
	for range passes {
		n[0] += k.step
		f[0] = float64(n[0])
		for i := range code {
			in := &code[i]
			switch in.op {
			case addFloat:
				f[in.r] = f[in.a] + f[in.b]
				continue
			case subtractFloat:
				f[in.r] = f[in.a] - f[in.b]
				continue
			case multiplyFloat:
				f[in.r] = f[in.a] * f[in.b]
				continue
			case divideFloat:
				if y := f[in.b]; y != 0 {
					f[in.r] = f[in.a] / y
					continue
				}
			case addInt:
				n[in.r] = n[in.a] + n[in.b]
				continue
			case subtractInt:
				n[in.r] = n[in.a] - n[in.b]
				continue
			case multiplyInt:
				if a, b := n[in.a], n[in.b]; productFits(a, b) {
					n[in.r] = a * b
					continue
				}
			case toFloat:
				f[in.r] = float64(n[in.a])
				continue
			case toInt:
				if x := f[in.a]; math.Abs(x) < exactIntegers {
					n[in.r] = nearest(x)
					continue
				}
			case loadFloat:
				if at := n[in.a] + in.offset; uint64(at) < uint64(len(in.window)) {
					f[in.r] = in.window[at].Float()
					continue
				}
			case loadInt:
				if at := n[in.a] + in.offset; uint64(at) < uint64(len(in.window)) {
					n[in.r] = in.window[at].Int()
					continue
				}
			case storeFloat:
				x, ok := word.Nearest(f[in.b])
				if at := n[in.a] + in.offset; ok && uint64(at) < uint64(len(in.window)) {
					f[in.r], in.window[at] = x, word.FromFloat(x)
					continue
				}
			case storeInt:
				x := n[in.b]
				if at := n[in.a] + in.offset; fits(x) && uint64(at) < uint64(len(in.window)) {
					n[in.r], in.window[at] = x, word.FromInt(x)
					continue
				}
			case setFloat:
				if x, ok := word.Nearest(f[in.b]); ok {
					f[in.r] = x
					continue
				}
			case setInt:
				if x := n[in.b]; fits(x) {
					n[in.r] = x
					continue
				}
			default:
				*current = int(in.statement)
				if k.slowly(in) {
					continue
				}
			}
			return int(in.statement)
		}
	}
	return -1
}

func fits(n int64) bool { return uint64(n+word.MaxInt) <= 2*word.MaxInt }

// slowly obeys the instructions that make calls, and reports whether to go on.
func (k *Kernel) slowly(in *instruction) bool {
	switch in.op {
	case callFloat:
		k.floats[in.r] = in.function.apply(k.floats[in.a], k.floats[in.b])
	case callInt:
		k.ints[in.r] = in.function.ints(k.ints[in.a], k.ints[in.b])
	default:
		at := k.ints[in.a] + in.offset
		return uint64(at) < uint64(len(in.window)) && survives(in.window[at], in.float)
	}
	return true
}
