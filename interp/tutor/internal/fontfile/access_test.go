package fontfile

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
)

func TestReadAccess(t *testing.T) {
	options, mistakes := ReadAccess(sample(t, "access"), 60)
	require.Empty(t, mistakes)
	require.Equal(t, []int{3, 46}, options)

	_, mistakes = ReadAccess(sample(t, "access"), 45)
	require.ErrorContains(t, mistakes.Err(), "from 1 to 45")
}

func FuzzAccess(f *testing.F) {
	f.Add("access 1\n1 60 61 x\n")
	f.Fuzz(func(t *testing.T, text string) {
		options, _ := ReadAccess(&interp.Lesson{Text: text}, 60)
		for _, n := range options {
			require.True(t, n >= 1 && n <= 60)
		}
	})
}
