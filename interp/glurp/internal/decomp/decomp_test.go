package decomp

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestKeys(t *testing.T) {
	assert.Equal(t, []string{"IT'S", "1,200.50", "OR", "SO", "AT", "9:30", "NON-STOP", "É"},
		Keys(`"It's 1,200.50,or 'so' (at 9:30): non-stop...é?`))
}

// A oneList has the same rules under every name.
type oneList struct {
	rules []Rule
	steps int
}

var errTired = errors.New("too much work")

func (s *oneList) RuleList(string, int) ([]Rule, error)     { return s.rules, nil }
func (s *oneList) WordList(string) (map[string]bool, error) { return map[string]bool{"A": true}, nil }
func (s *oneList) Tried(Rule, int) error                    { return nil }

func (s *oneList) Spend(steps, _ int) error {
	s.steps += steps
	if s.steps > 100_000 {
		return errTired
	}
	return nil
}

func FuzzMatch(f *testing.F) {
	f.Add("0 A B (L) 2,(L:*:010.00)", "(*X Y) (L),(/W) 0", "c a b x y a d e")
	f.Add("(L)", "A 0 B 0,(L) C,0 C", "a b c")
	f.Fuzz(func(t *testing.T, statement, list, response string) {
		rules, err := Parse(statement)
		stored, listErr := Parse(list)
		if err != nil || listErr != nil {
			return
		}
		words := Words(response)
		fit, err := Match(rules, words, &oneList{rules: stored})
		if err != nil || fit == nil || fit.Branch != "" {
			return
		}
		var joined []Word
		for _, segment := range fit.Segments {
			joined = append(joined, segment...)
		}
		require.Equal(t, words, joined, "the segments must be the response")
	})
}
