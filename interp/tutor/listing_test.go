package tutor

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func TestALostCommonIsWarnedOf(t *testing.T) {
	const source = "=== block 'main'  kind 00  9 words  (block 1)\ncommon  l,scores,320\nunit    u\n"
	check := func(text string) interp.Diagnostics {
		return Check(interptest.Lesson(t, interp.DefaultLimits(), "l.txt", text))
	}
	assert.Empty(t, check(source))
	mistakes := check(source + "=== block 'scores'  kind 41  320 words  (block 2)\nab\n")
	require.Len(t, mistakes, 1)
	const want = "l.txt:4:1: warning: a listing does not keep the words of common scores, so they start as zeros"
	assert.Equal(t, want, mistakes[0].Error())
}
