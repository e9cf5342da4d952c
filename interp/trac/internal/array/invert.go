package array

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	tolerance   = 0.01 // the report's, for each element of AX - I
	refinements = 3
)

// Invertible reports whether a and b are similar square matrices and d a scalar.
func Invertible(a, b, d *Array) bool { return a.is(a.Rows(), a.Rows()) && a.similar(b) && d.is() }

// Invert returns the inverse and determinant of a square matrix, and about how
// many of their digits are good. The inverse is nil if the matrix is singular as
// far as the arithmetic can tell.
func Invert(a *Array) (inverse []float64, determinant float64, digits int) {
	// Scaling rows and columns by powers of two loses nothing, and keeps a
	// variable's unit of measure from passing for singularity.
	n := a.Rows()
	scaled := mat.NewDense(n, n, slices.Clone(a.Elements))
	rowScale, columnScale := normalise(scaled, false), normalise(scaled, true)

	var lu mat.LU
	var x mat.Dense
	identity := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))
	lu.Factorize(scaled)
	if lu.SolveTo(&x, false, identity) != nil || !refine(scaled, &x, identity) {
		return nil, 0, 0
	}

	// LU.Det goes through logarithms, which would spoil a whole number.
	var u mat.TriDense
	lu.UTo(&u)
	_, determinant = lu.LogDet()
	exponent := 0
	for i := range n {
		var e int
		determinant, e = math.Frexp(determinant * math.Abs(u.At(i, i)))
		exponent += e + rowScale[i] + columnScale[i]
	}
	inverse = tabulate(n, n, func(i, j int) float64 { return math.Ldexp(x.At(i, j), -columnScale[i]-rowScale[j]) })
	determinant = math.Ldexp(determinant, exponent)
	if !finite(determinant) || !finite(inverse...) {
		return nil, 0, 0
	}
	return inverse, determinant, digitsLeft(lu.Cond() * precision)
}

// normalise divides each row, or each column, by the power of two next above
// its largest element, and returns the exponents.
func normalise(m *mat.Dense, columns bool) []int {
	n, _ := m.Dims()
	data, exponents := m.RawMatrix().Data, make([]int, n)
	across, along := n, 1
	if columns {
		across, along = 1, n
	}
	for i := range n {
		largest := 0.0
		for j := range n {
			largest = max(largest, math.Abs(data[i*across+j*along]))
		}
		_, exponents[i] = math.Frexp(largest)
		for j := range n {
			data[i*across+j*along] = math.Ldexp(data[i*across+j*along], -exponents[i])
		}
	}
	return exponents
}

// refine applies X := X(2I - AX) until AX is within tolerance of the identity,
// and reports whether it came to that.
func refine(a, x *mat.Dense, identity mat.Matrix) bool {
	var residual, correction mat.Dense
	for range refinements + 1 {
		residual.Mul(a, x)
		residual.Sub(identity, &residual)
		if mat.Max(&residual) <= tolerance && mat.Min(&residual) >= -tolerance {
			return true
		}
		correction.Mul(x, &residual)
		x.Add(x, &correction)
	}
	return false
}
