package reach_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp/internal/reach"
)

// With letters for words, a pattern is a regular expression.
func TestWhatIsCoveredNeverFitsAlone(t *testing.T) {
	slots := map[string]reach.Slot{
		".*":   {Stretch: true},
		".":    {},
		"a":    {Words: []string{"a"}},
		"b":    {Words: []string{"b"}},
		"[ab]": {Words: []string{"a", "b"}},
	}
	items := rapid.SliceOfN(rapid.SampledFrom([]string{".*", ".*", ".", "a", "b", "[ab]"}), 1, 4)
	draw := func(t *rapid.T) (pattern []reach.Slot, expr string) {
		for _, item := range items.Draw(t, "pattern") {
			pattern = append(pattern, slots[item])
			expr += item
		}
		return pattern, expr
	}
	covered := 0
	testenv.Property(t, func(t *rapid.T) {
		earlier, earlierExpr := draw(t)
		later, laterExpr := draw(t)
		if reach.Covers(earlier, later) {
			covered++
			sentence := rapid.StringMatching(strings.ReplaceAll(laterExpr, ".", "[abc]")).Draw(t, "sentence")
			require.Regexp(t, regexp.MustCompile("^"+earlierExpr+"$"), sentence)
		}
	})
	assert.Positive(t, covered)
}

func TestCircle(t *testing.T) {
	links := map[rune]string{'a': "b", 'b': "c", 'c': "b", 'd': "be"}
	next := func(r rune) []rune { return []rune(links[r]) }
	assert.Equal(t, "bcb", string(reach.Circle('a', next)))
	assert.Nil(t, reach.Circle('d', next), "e is a way out")
}
