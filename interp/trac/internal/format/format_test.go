package format

import (
	"errors"
	"io"
	"iter"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func pointers(xs []float64) iter.Seq[*float64] {
	return func(yield func(*float64) bool) {
		for i := range xs {
			if !yield(&xs[i]) {
				return
			}
		}
	}
}

var errTired = errors.New("too much work")

func parse(text string) (*Format, error) {
	work := 0
	return Parse(text, func(int) error {
		work++
		if work > 1000 {
			return errTired
		}
		return nil
	})
}

func write(text string, xs ...float64) (string, error) {
	f, err := parse(text)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = f.Write(func(line string) error { out.WriteString(line); return nil }, pointers(xs))
	return out.String(), err
}

func read(text, input string, n int) ([]float64, error) {
	f, err := parse(text)
	if err != nil {
		return nil, err
	}
	xs, lines := make([]float64, n), strings.Split(input, "\n")
	return xs, f.Read(func(bool) (line Line, err error) {
		if len(lines) == 0 {
			return line, io.EOF
		}
		line.Text, lines = lines[0], lines[1:]
		return line, nil
	}, pointers(xs))
}

func TestWrite(t *testing.T) {
	for _, c := range []struct {
		format string
		values []float64
		want   string
	}{
		{"I4,i2,I1", []float64{-12.9, 100, -0.5}, " -12**0\n"},
		{"F7.2,F4.0,F4.2,F5.1,F3.2", []float64{3.14159, 12, -0.5, -0.01, 12}, "   3.14 12.-.50  0.0***\n"},
		{"E12.4,D10.2,E9.2", []float64{-12345.678, 0.00999999, 0}, " -0.1235E+05  0.10D-01 0.00E+00\n"},
		{"1PE11.3,F6.1,-1PE11.3", []float64{1234.56, 1.25, 1234.56}, "  1.235E+03  12.5  0.012E+05\n"},
		{"2G11.3", []float64{12.345, 12345}, "   12.3      0.123E+05\n"},
		{`3HA,B,2X,'it',S3,"'",H*mad*,I2*`, []float64{1}, "A,B  it   'mad 1\n"},
		{"I1,1H=,I1,1H!", []float64{1}, "1=\n"},
		{"(1H>,I1,2(1H-,I1))", []float64{1, 2, 3, 4, 5}, ">1-2-3\n-4-5\n"},
		{"(I1),(I2)", []float64{1, 2, 3}, "1 2\n 3\n"},
		{"(I1//I1)", []float64{1, 2, 3}, "1\n\n2\n3\n\n\n"},
		{"5HTITLE", nil, "TITLE\n"},
	} {
		got, err := write(c.format, c.values...)
		require.NoError(t, err, c.format)
		assert.Equal(t, c.want, got, c.format)
	}
}

func TestRead(t *testing.T) {
	for _, c := range []struct {
		format, input string
		want          []float64
	}{
		{"2I3", " 12-34\n5", []float64{12, -34, 5, 0}},
		{"F5.2,2X,F5.2", "12345xx 1.5", []float64{123.45, 1.5}},
		{"3E8.1", " 1.5E+02  25D-1    1.+3", []float64{150, 0.25, 1000}},
		{"2PF4.0/F6.0", "150.\n1.5E0", []float64{1.5, 1.5}},
		{"3F4.0", "1234,5\t6", []float64{1234, 5, 6}},
		{"2F4.0", "1234.5678,-123456.5", []float64{1234.5678, -123456.5}},
		{"3F10.2", "1 2.5 3", []float64{1, 2.5, 3}},
		{"I2,F4.1", "1234.5", []float64{12, 34.5}},
		{"2F5.2", "  123  456", []float64{1.23, 4.56}},
	} {
		got, err := read(c.format, c.input, len(c.want))
		require.NoError(t, err, c.format)
		assert.Equal(t, c.want, got, c.format)
	}
}

func TestMistakes(t *testing.T) {
	for format, want := range map[string]string{
		"(I2": "not closed", "I2)": "closes nothing", "F.2": "F wants a width", "9HAB": "fewer than 9",
		"'AB": "no ' ends",
		"0I2": "want a count", "A6": "want I, F", "2X": "no field", "": "no field", "99999X,I1": "line of more than",
	} {
		_, err := write(format, 1)
		assert.ErrorContains(t, err, want, format)
	}
	_, err := read("I3", "1.5", 1)
	assert.ErrorContains(t, err, "not a whole number")
	_, err = read("F9.0", "1E999", 1)
	assert.ErrorContains(t, err, "too large")
}

func FuzzFormat(f *testing.F) {
	f.Add("(1H>,I3,2(1PE10.2,G8.0)/-2PF5.1*", "1,2e1\n3", 1.5)
	f.Fuzz(func(t *testing.T, format, input string, x float64) {
		if x-x != 0 { // an array never holds an infinity or a NaN
			return
		}
		if out, err := write(format, x, -x, 0); err == nil {
			require.True(t, strings.HasSuffix(out, "\n"))
		}
		xs, _ := read(format, input, 3)
		for _, x := range xs {
			require.Zero(t, x-x)
		}
	})
}
