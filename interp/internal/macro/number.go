package macro

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
)

// A Number is the integer at the tail of a string, and what precedes it.
type Number struct {
	Prefix   []byte
	Negative bool   // also for -0
	digits   []byte // without leading zeros, so none for 0
}

// ParseNumber takes the decimal digits at the end of text, and a sign just
// before them. With no digits the number is 0.
func ParseNumber(text []byte) Number {
	i := len(text)
	for i > 0 && text[i-1]-'0' <= 9 {
		i--
	}
	first := i
	for first < len(text) && text[first] == '0' {
		first++
	}
	if i > 0 && i < len(text) && (text[i-1] == '-' || text[i-1] == '+') {
		return Number{text[:i-1], text[i-1] == '-', text[first:]}
	}
	return Number{text[:i], false, text[first:]}
}

// shortDigits is the most digits that are reckoned in a machine word.
const shortDigits = 18

func (n Number) short() bool { return len(n.digits) <= shortDigits }

// word returns the absolute value of a short number.
func (n Number) word() (v int64) {
	for _, c := range n.digits {
		v = v*10 + int64(c-'0')
	}
	return v
}

func (n Number) signedWord() int64 {
	if n.Negative {
		return -n.word()
	}
	return n.word()
}

// Magnitude returns the absolute value, or the greatest int32 if it is more.
func (n Number) Magnitude() int {
	if !n.short() {
		return math.MaxInt32
	}
	return int(min(n.word(), math.MaxInt32))
}

// Int returns the [Number.Magnitude] with its sign.
func (n Number) Int() int {
	if n.Negative {
		return -n.Magnitude()
	}
	return n.Magnitude()
}

// Mod returns the remainder of the absolute value on division by d.
func (n Number) Mod(d int) int {
	var r int64
	for _, c := range n.digits {
		r = (r*10 + int64(c-'0')) % int64(d)
	}
	return int(r)
}

func (n Number) sign() int {
	switch {
	case len(n.digits) == 0:
		return 0
	case n.Negative:
		return -1
	}
	return 1
}

// small reads the usual number: a few digits, and nothing else.
func small(text []byte) (v int64, ok bool) {
	if len(text) > shortDigits/2 {
		return 0, false
	}
	for _, c := range text {
		c -= '0'
		if c > 9 {
			return 0, false
		}
		v = v*10 + int64(c)
	}
	return v, true
}

// Compare returns -1, 0 or 1 as the number in x is less than, equal to or
// greater than that in y.
func Compare(x, y []byte) int {
	if a, ok := small(x); ok {
		if b, ok := small(y); ok {
			return cmp.Compare(a, b)
		}
	}
	n, o := ParseNumber(x), ParseNumber(y)
	if n.sign() != o.sign() {
		return cmp.Compare(n.sign(), o.sign())
	}
	return n.sign() * compareDigits(n.digits, o.digits)
}

func compareDigits(a, b []byte) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	return bytes.Compare(a, b)
}

// An Operator is one of + - * and /.
type Operator byte

// Arithmetic returns ad, su, ml or dv, each of which takes D1,D2,Z.
func (m *Machine) Arithmetic(op Operator) Function {
	return func() error {
		_, err := m.Reckon(op, m.Arg(1), m.Arg(2), 3)
		return err
	}
}

// Reckon makes x op y the function's value, after the prefix of x, and returns
// it. Division rounds down. Division by zero fails to argument z and returns nil.
func (m *Machine) Reckon(op Operator, x, y []byte, z int) ([]byte, error) {
	if a, ok := small(x); ok {
		if b, ok := small(y); ok && (b != 0 || op != '/') {
			m.value = strconv.AppendInt(m.value[:0], reckonWords(op, a, b), 10)
			return m.value, nil
		}
	}
	return m.reckon(op, ParseNumber(x), ParseNumber(y), z)
}

func (m *Machine) reckon(op Operator, a, b Number, z int) ([]byte, error) {
	if op == '-' {
		op, b.Negative = '+', !b.Negative
	} else if op == '/' && b.sign() == 0 {
		return nil, m.Fail(z)
	}
	m.value = append(m.value[:0], a.Prefix...)
	if a.short() && b.short() && (op != '*' || len(a.digits)+len(b.digits) <= shortDigits) {
		m.value = strconv.AppendInt(m.value, reckonWords(op, a.signedWord(), b.signedWord()), 10)
		return m.value, nil
	}
	// Pay first: one long multiplication can be a runaway.
	size := len(a.digits) + len(b.digits)
	steps := float64(size / 4)
	if op != '+' && !b.short() && (op == '/' || !a.short()) {
		steps += math.Pow(float64(size), 1.6) / 50
	}
	if err := m.Charge(int(min(steps, math.MaxInt32)), size*m.dialect.PerCharacter); err != nil {
		return nil, err
	}
	if err := m.Allocate(2 * size); err != nil { // the result, and the value
		return nil, err
	}
	r := reckonDigits(op, a, b)
	r.digits = bytes.TrimLeft(r.digits, "0")
	if r.sign() < 0 {
		m.value = append(m.value, '-')
	} else if r.sign() == 0 {
		m.value = append(m.value, '0')
	}
	m.value = append(m.value, r.digits...)
	return m.value, nil
}

func reckonWords(op Operator, a, b int64) int64 {
	switch {
	case op == '+':
		return a + b
	case op == '-':
		return a - b
	case op == '*':
		return a * b
	case a%b != 0 && a < 0 != (b < 0):
		return a/b - 1
	}
	return a / b
}

// reckonDigits works in decimal where that takes linear time, since converting
// to binary does not. The result may have leading zeros.
func reckonDigits(op Operator, a, b Number) Number {
	if op != '/' && compareDigits(a.digits, b.digits) < 0 {
		a, b = b, a
	}
	r := Number{Negative: a.Negative != b.Negative}
	inexact := false
	switch {
	case op == '+':
		return Number{Negative: a.Negative, digits: addDigits(a.digits, b.digits, r.Negative)}
	case op == '*' && b.short():
		r.digits = multiplyDigits(a.digits, uint64(b.word()))
	case op == '*':
		x := toBig(a.digits)
		r.digits = x.Mul(x, toBig(b.digits)).Append(nil, 10)
	case b.short():
		r.digits, inexact = divideDigits(a.digits, uint64(b.word()))
	default:
		q, rem := new(big.Int).QuoRem(toBig(a.digits), toBig(b.digits), new(big.Int))
		r.digits, inexact = q.Append(nil, 10), rem.Sign() != 0
	}
	if inexact && r.Negative {
		r.digits = addDigits(r.digits, []byte("1"), false)
	}
	return r
}

// addDigits returns a+b or a-b, where a is the longer and a-b is not negative.
func addDigits(a, b []byte, subtract bool) []byte {
	sum, carry, sign := slices.Concat([]byte("0"), a), 0, 1
	if subtract {
		sign = -1
	}
	for i, j := len(a), len(b)-1; j >= 0 || carry != 0; i, j = i-1, j-1 {
		d := int(sum[i]-'0') + carry + 10
		if j >= 0 {
			d += sign * int(b[j]-'0')
		}
		sum[i], carry = byte('0'+uint(d)%10), int(uint(d)/10)-1
	}
	return sum
}

func multiplyDigits(a []byte, by uint64) []byte {
	product, carry := make([]byte, len(a)+shortDigits), uint64(0)
	for i := len(product) - 1; i >= 0; i-- {
		if i >= shortDigits {
			carry += uint64(a[i-shortDigits]-'0') * by
		}
		product[i], carry = byte('0'+carry%10), carry/10
	}
	return product
}

func divideDigits(a []byte, by uint64) (quotient []byte, inexact bool) {
	quotient = make([]byte, len(a))
	var rem uint64
	for i, c := range a {
		rem = rem*10 + uint64(c-'0')
		quotient[i], rem = byte('0'+rem/by), rem%by
	}
	return quotient, rem != 0
}

// toBig converts by halves, because SetString alone takes quadratic time.
func toBig(digits []byte) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString("0"+string(digits), 10)
		return n
	}
	half := len(digits) / 2
	n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(digits)-half)), nil)
	return n.Add(n.Mul(n, toBig(digits[:half])), toBig(digits[half:]))
}
