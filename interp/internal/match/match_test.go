package match_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp/internal/match"
)

// With letters for words, a pattern is a regular expression with lazy stars.
func TestAgreesWithRegexp(t *testing.T) {
	items := map[string]match.Item[byte]{
		".*?": match.Any[byte](), "..": match.Count[byte](2), "a": match.Word[byte]('a'), "b": match.Word[byte]('b'),
		"[bc]": match.One(func(c byte) bool { return c != 'a' }),
		"abc|ab|": match.Phrase(3, func(w []byte) bool {
			return slices.Contains([]string{"abc", "ab", ""}, string(w))
		}),
	}
	var m match.Matcher[byte]
	testenv.Property(t, func(t *rapid.T) {
		var pattern []match.Item[byte]
		expr := ""
		spellings := rapid.SampledFrom([]string{".*?", ".*?", ".*?", "..", "a", "b", "[bc]", "abc|ab|"})
		for _, s := range rapid.SliceOfN(spellings, 0, 6).Draw(t, "pattern") {
			pattern, expr = append(pattern, items[s]), fmt.Sprintf("%s(%s)", expr, s)
		}
		re := regexp.MustCompile("^" + expr + "$")
		for range 20 {
			text := rapid.StringMatching("[abc]{0,8}").Draw(t, "text")
			want := re.FindStringSubmatch(text)
			require.Equal(t, want != nil, m.Match(pattern, []byte(text)))
			for i := 1; i < len(want); i++ {
				require.Equal(t, want[i], string(m.Part(i-1)))
			}
		}
	})
}

func TestManyZerosStayPolynomial(t *testing.T) {
	pattern := slices.Repeat([]match.Item[byte]{match.Any[byte](), match.Word[byte]('a')}, 50)
	pattern = append(pattern, match.Word[byte]('b'))
	text := []byte(strings.Repeat("a", 1000))
	var m match.Matcher[byte]
	assert.False(t, m.Match(pattern, text))
	assert.LessOrEqual(t, m.Steps, len(pattern)*len(text))
}
