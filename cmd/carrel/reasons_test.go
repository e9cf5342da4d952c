package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAReasonBeginsALineAfterAReplyThatEndsNone(t *testing.T) {
	args := []string{"run", "builtin:trac", "--speed", "max", "--no-echo", "--explain", "--data", t.TempDir()}
	const input = "#(ad,20,22)\n"

	both, err := os.Create(filepath.Join(t.TempDir(), "both"))
	require.NoError(t, err)
	assert.Zero(t, execute(t.Context(), args, strings.NewReader(input), both, both))
	require.NoError(t, both.Close())
	assert.Contains(t, contentOf(t, both.Name()), "42\nbuiltin:trac/trac.trac:1: ")

	var replies, reasons strings.Builder
	assert.Zero(t, execute(t.Context(), args, strings.NewReader(input), &replies, &reasons))
	assert.Regexp(t, `^(builtin:trac/.*\n)+$`, reasons.String(), "a stream of their own has nothing else in it")
}
