package main

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
)

func TestLinesAreTheSameHoweverTheyArrive(t *testing.T) {
	ending := regexp.MustCompile("\r\n|\r|\n")
	testenv.Property(t, func(t *rapid.T) {
		samples := []string{"a", "\r", "\n", "b\rc", "d\r\ne\n", strings.Repeat("f", 300) + "\rg"}
		pieces := rapid.SliceOf(rapid.SampledFrom(samples)).Draw(t, "reads")
		var reads []io.Reader
		for _, piece := range pieces {
			reads = append(reads, strings.NewReader(piece))
		}
		r, want := newLineReader(io.MultiReader(reads...)), ending.Split(strings.Join(pieces, ""), -1)
		defer close(r.done)
		for i, line := range want {
			if i < len(want)-1 || line != "" {
				got, err := r.next(t.Context(), func() {})
				require.NoError(t, err)
				require.Equal(t, line, got)
			}
		}
		_, err := r.next(t.Context(), func() {})
		require.ErrorIs(t, err, io.EOF)
	})
}
