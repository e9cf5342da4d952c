package trac

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/carrel/carrel/interp/internal/macro"
	"github.com/carrel/carrel/interp/trac/internal/array"
)

// statistics are the functions of the ISVD statistics package, but for its pf,
// which printForm reaches.
func (p *processor) statistics() map[string]macro.Function {
	return map[string]macro.Function{
		"as": p.defineArray, "av": p.dimension, "ab": p.bound, "ac": p.toInteger, "ae": p.setElement,
		"ra": p.readArray, "pa": p.printArray, "rf": p.readByFormat,

		"aa": p.binary(array.Add), "am": p.multiply, "ai": p.invert, "at": p.unary(array.Transpose),
		"af": p.binary(array.DMD), "ag": p.binary(array.SCP), "ah": p.sweep,
		"aj": p.unary(array.DVEC), "ak": p.binary(array.DIRPRD),

		"sa": p.unary(array.Scalar(math.Abs)), "se": p.unary(array.Scalar(math.Exp)),
		"sl": p.unary(array.Scalar(math.Log)), "sp": p.binary(array.Power),
	}
}

// named returns the array of that name, or nil.
func (p *processor) named(name []byte) *array.Array {
	if f := p.Form(name); f != nil {
		a, _ := f.Array.(*array.Array)
		return a
	}
	return nil
}

func (p *processor) array(i int) *array.Array { return p.named(p.Arg(i)) }
func (p *processor) integer(i int) int        { return macro.ParseNumber(p.Arg(i)).Int() }

// reckon charges for operations on elements, of which this machine does so many a step.
func (p *processor) reckon(operations, perStep float64) error {
	const most = math.MaxInt32
	return p.Charge(int(min(operations/perStep, most)), int(min(operations*float64(p.params.Element), most)))
}

const bytesPerElement = 8

func (p *processor) defineArray() error {
	d := p.integer(2)
	if d < 0 || d > (p.Args()-3)/2 {
		return nil
	}
	bounds := make([]array.Bounds, d)
	for i := range bounds {
		bounds[i] = array.Bounds{Lower: p.integer(3 + 2*i), Upper: p.integer(4 + 2*i)}
	}
	n := array.Count(bounds)
	if n == 0 {
		return nil
	}
	if err := p.Allocate(int(min(bytesPerElement*n, math.MaxInt/2))); err != nil {
		return err
	}
	if err := p.reckon(n, 4); err != nil {
		return err
	}
	return p.Store(&macro.Form{Name: p.Text(1), Array: &array.Array{Bounds: bounds, Elements: make([]float64, int(n))}})
}

func (p *processor) dimension() error {
	if a := p.array(1); a != nil {
		return p.ReturnInt(len(a.Bounds))
	}
	return nil
}

// bound is ab,N,i,s. Dimensions are numbered from the right.
func (p *processor) bound() error {
	a, i, s := p.array(1), p.integer(2), p.integer(3)
	if a == nil || i < 1 || i > len(a.Bounds) || s != 0 && s != 1 {
		return nil
	}
	b := a.Bounds[len(a.Bounds)-i]
	return p.ReturnInt([]int{b.Lower, b.Upper}[s])
}

// element returns the element that the arguments from i on name, or nil, and
// the number of the argument after them.
func (p *processor) element(i int) (element []float64, next int) {
	a := p.array(i)
	if a == nil {
		return nil, 0
	}
	next = i + 1 + len(a.Bounds)
	var subscripts []int
	for i++; i < min(next, p.Args()); i++ {
		subscripts = append(subscripts, p.integer(i))
	}
	return a.Element(subscripts), next
}

func (p *processor) toInteger() error {
	e, _ := p.element(1)
	if e == nil {
		return nil
	}
	// Rounding error in the last few bits must not take 10 down to 9.
	n := math.Round(e[0])
	if math.Abs(n-e[0]) > min(1e-14*math.Abs(n), 1e-6) {
		n = math.Floor(e[0])
	}
	if n == 0 {
		return p.Return("0") // never -0
	}
	return p.Return(strconv.FormatFloat(n, 'f', 0, 64))
}

func (p *processor) setElement() error {
	if to, next := p.element(1); to != nil {
		from, _ := p.element(next)
		copy(to, from)
	}
	return nil
}

// deliver sets an array to an operator's result, or else takes the branch to
// argument z. Unlike other Z arguments, that is neutral if the call is.
func (p *processor) deliver(to *array.Array, z int, operator func() []float64) error {
	n := len(to.Elements)
	if err := cmp.Or(p.reckon(float64(n), 0.5), p.Allocate(bytesPerElement*n)); err != nil || to.Set(operator()) {
		return err
	}
	return p.Choose(z)
}

// unary returns a function of A,B,Z.
func (p *processor) unary(operator func(a, b *array.Array) []float64) macro.Function {
	return func() error {
		a, b := p.array(1), p.array(2)
		if a == nil || b == nil {
			return p.Choose(3)
		}
		return p.deliver(b, 3, func() []float64 { return operator(a, b) })
	}
}

// binary returns a function of A,B,C,Z.
func (p *processor) binary(operator func(a, b, c *array.Array) []float64) macro.Function {
	return func() error {
		a, b, c := p.array(1), p.array(2), p.array(3)
		if a == nil || b == nil || c == nil {
			return p.Choose(4)
		}
		return p.deliver(c, 4, func() []float64 { return operator(a, b, c) })
	}
}

// In a product of matrices, this machine does so many multiplications a step.
const productsPerStep = 16

func (p *processor) multiply() error {
	if a, b, c := p.array(1), p.array(2), p.array(3); a != nil && b != nil && c != nil {
		if err := p.reckon(array.MultiplyCost(a, b, c), productsPerStep); err != nil {
			return err
		}
	}
	return p.binary(array.Multiply)()
}

func (p *processor) sweep() error {
	a, b := p.array(1), p.array(2)
	if a == nil || b == nil {
		return p.Choose(4)
	}
	var digits int
	var doubtful bool
	k := p.integer(3)
	err := p.deliver(b, 4, func() []float64 {
		result := array.SWP(a, b, k, p.params.Reversible)
		digits, doubtful = p.twin.Follow(a, k, p.params.Reversible, result)
		return result
	})
	if err != nil || !doubtful {
		return err
	}
	return p.warnIllConditioned(digits)
}

func (p *processor) warnIllConditioned(digits int) error {
	good := fmt.Sprintf("only about %d of the result's digits", digits)
	if digits == 0 {
		good = "none of the result's digits"
	}
	const doubt = "%s: the matrix %s is ill-conditioned, so %s can be trusted; " +
		"centre the variables, or leave out one that nearly depends on the others"
	return p.console.warnf(doubt, p.Arg(0), p.Arg(1), good)
}

func (p *processor) invert() error {
	a, b, d := p.array(1), p.array(2), p.array(3)
	if a == nil || b == nil || d == nil || !array.Invertible(a, b, d) {
		return p.Choose(4)
	}
	n := float64(a.Rows())
	const setUp = 500 * productsPerStep
	if err := p.reckon(3*n*n*n+100*n*n+setUp, productsPerStep); err != nil {
		return err
	}
	inverse, determinant, digits := array.Invert(a)
	d.Elements[0] = determinant
	if !b.Set(inverse) {
		clear(b.Elements)
		if len(p.Arg(4)) == 0 { // so nothing else would tell of it
			const singular = "%s: the matrix %s is singular, or too ill-conditioned to invert, so %s is now all zeros"
			return p.console.warnf(singular, p.Arg(0), p.Arg(1), p.Arg(2))
		}
		return p.Choose(4)
	}
	if digits < array.TrustedDigits {
		return p.warnIllConditioned(digits)
	}
	return nil
}
