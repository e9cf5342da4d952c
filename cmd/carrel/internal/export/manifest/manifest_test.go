package manifest

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
)

func TestVersion1Opens(t *testing.T) {
	data, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "site-v1.json"))
	require.NoError(t, err)
	site, err := Parse(data)
	require.NoError(t, err)
	assert.Equal(t, rigs.Config{Lesson: "lessons/quiz.eliza", Terminal: "tty35", Speed: 2, Seed: 7}, site.Config())
	assert.Equal(t, map[string]int{"lessons/quiz.eliza": 24}, site.Files)

	_, err = Parse([]byte(`{"format":"carrel-site","version":2}`))
	assert.ErrorContains(t, err, "version 2")
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"format":"carrel-site","version":1,"seed":1,"files":{"a":1}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if site, err := Parse(data); err == nil {
			require.Equal(t, site.Lesson, site.Config().Lesson)
		}
	})
}
