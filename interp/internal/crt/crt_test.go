package crt_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/crt"
	"github.com/carrel/carrel/interp/internal/interptest"
)

type sanders struct{ interp.Console }

func (sanders) BlockMode() bool { return true }

func open(t *testing.T, block bool) (*crt.Screen, *interptest.Student) {
	student := &interptest.Student{Columns: 10, Inputs: []string{"a\\b"}}
	env := student.Env(interptest.Lesson(t, interp.DefaultLimits(), "a", ""))
	if block {
		env.Console = sanders{env.Console}
	}
	return crt.New(env), student
}

func TestLayout(t *testing.T) {
	s, student := open(t, true)
	require.NoError(t, s.Show("ONE TWO SIX TEN"))
	require.NoError(t, s.Continue("A"))
	require.NoError(t, s.Append("B"))
	require.NoError(t, s.Add("ABCDEFGHIJKL"))
	require.NoError(t, s.Add(`\T\BX\E\VY\HZ\S01/000/007////*(SEE THIS ONE)`))
	assert.Equal(
		t,
		"\fONE TWO\nSIX TEN AB\nABCDEFGHIJ\nKL\n    \x0eX\x0f\vY\x01Z\\S01/000/007////*(SEE THIS\nONE)",
		student.Printed.String(),
	)
	assert.Empty(t, student.Slides)
}

func TestOnPaper(t *testing.T) {
	s, student := open(t, false)
	require.NoError(t, s.Add(`A\VB\HC\S01/010/007////*[SEVEN]\S01//////*`))
	response, err := s.Read()
	require.NoError(t, err)
	assert.Equal(t, "A\n\n\n\nB\nCSEVEN\n", student.Printed.String())
	assert.Equal(t, []int{7}, student.Slides)
	assert.Equal(t, "a/b", response)
}

func TestLengthAndCheck(t *testing.T) {
	assert.Equal(t, 2+4+17, crt.Length(`LOST\CA\RB\T\S01/000/007////*`))
	offset, err := crt.Check(`\BFINE\E \S01/000/007////* \Q`)
	assert.Equal(t, 27, offset)
	require.ErrorContains(t, err, "a backslash starts")
	_, err = crt.Check(`\S01/000/007`)
	require.ErrorContains(t, err, "want a slide command")
}

func FuzzWidth(f *testing.F) {
	f.Add(`SOME  WORDS \T\S01/000/007////*(AND A CAPTION) é\`)
	f.Fuzz(func(t *testing.T, text string) {
		s, student := open(t, false)
		require.NoError(t, s.Show(text))
		printed := strings.NewReplacer(interp.Red, "", interp.Black, "", interp.Clear,
			"\n").Replace(student.Printed.String())
		for line := range strings.SplitSeq(printed, "\n") {
			require.LessOrEqual(t, utf8.RuneCountInString(line), 10)
		}
	})
}
