package tutor

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// misreadings mends what the scanner made of the appendices.
var misreadings = strings.NewReplacer(
	"Iscale", "lscale", "Iab10p", "lab1op", "Iab1", "lab1", "10p", "1op", "data 1 op", "data1op",
	"ito a", "itoa", "fi ndall", "findall", "a/tfont", "altfont",
	"$c1s$", "$cls$", "In(x)", "ln(x)", "sin (x)", "sin(x)",
	"Idone", "ldone", "Iscore", "lscore", "Istatus", "lstatus",
)

// appendix returns what stands between two phrases of the appendices.
func appendix(t *testing.T, from, to string) string {
	_, text, _ := strings.Cut(testenv.ReadShared(t, "sources", "tutor-language.txt"), "List of TUTOR Commands")
	_, text, begins := strings.Cut(text, from)
	text, _, ends := strings.Cut(text, to)
	require.True(t, begins && ends, "%q to %q", from, to)
	return misreadings.Replace(text)
}

func matches(pattern, text string) (all []string) {
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		all = append(all, m[1])
	}
	return all
}

// testLessons returns the text of every scenario and Go test that runs TUTOR.
func testLessons(t *testing.T) string {
	var all strings.Builder
	for _, dir := range []string{"testdata", "interp/tutor", "rigs/plato"} {
		require.NoError(t, filepath.WalkDir(testenv.Root(t, dir), func(path string, _ fs.DirEntry, err error) error {
			isTest := strings.HasSuffix(path, ".txtar") || strings.HasSuffix(path, "_test.go")
			if err != nil || !isTest || strings.HasSuffix(path, "appendix_test.go") {
				return err
			}
			text, err := os.ReadFile(path)
			if dir != "testdata" || strings.Contains(string(text), ".tutor --") {
				all.Write(text)
			}
			return err
		}))
	}
	return all.String()
}

func TestAppendixC(t *testing.T) {
	functions := appendix(t, "List of Built-in-Calc-Functions", "System Variables")
	expressions := matches(`(?m)^(\w+\(x\)|x \$\w+\$ y) ?$`, functions)
	require.Len(t, expressions, 21)
	variables := matches(`(\w+)`, appendix(t, "THIS BOOK THIS BOOK", "The third column"))
	require.Len(t, variables, 46)

	tests := testLessons(t)
	for _, text := range append(expressions, variables...) {
		assert.Empty(t, check(t, "define  x=v1,y=v2\ncalc    v3⇐"+text), text)
		name := matches(`(\w\w+)`, text)[0]
		assert.True(t, regexp.MustCompile(`\b`+name+`\b`).MatchString(tests), "no test uses %s", name)
	}
}
