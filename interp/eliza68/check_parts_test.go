package eliza68_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// checkPart checks a file that lies beside a script.
func checkPart(t *testing.T, file, text string) string {
	t.Helper()
	beside := script("", "SCORE=0, DEFINE(G(X) = X)")
	lesson := interptest.Lesson(t, interp.DefaultLimits(), file, text, "main.script", beside)
	return strings.ReplaceAll(eliza68.Check(lesson).Sorted().Error(), file+":", "")
}

var libraries = [][2]string{
	{"", ""},
	{"(F(X) = *IN G(H(SCORE)), GOTO IN, GOTO SAY DLIST(A NOTE))\n(H(X) = X)\n(COLORS RED (PALE BLUE))", ""},
	{
		"(F(X) = (X\n(H(X) = X Y)",
		"1:1: unbalanced parentheses: this ( is never closed\n2:9: a comma or a period is missing before Y",
	},
	{"(F(X) = X) STRAY", "1:12: STRAY is outside every list; is there a ) too many before it?"},
	{"(F(X) = IF X THEN 1)", "1:9: this IF has no closing colon"},
	{"(LENGTHY(X) = X)", "1:2: the function LENGTHY is longer than six characters"},
	{"(F(1) = 0)", "1:4: got 1, want a variable, which begins with a letter"},
	{"(F(X) X+1)", "1:1: warning: this defines no function: an = is missing after F and its variables"},
	{"(F(X) = 1)\n(F(X) = 2)", "2:1: warning: F is in the library twice; this is the one used"},
	{"((A) B)", "1:1: warning: LOAD cannot find a list that does not begin with a word"},
	{"(F(X) = GOTO SAT)", "1:14: warning: there is no label SAT, here or in a script beside this; did you mean SAY?"},
	{"(F(X) = NEWTOP('(YES SAT), TABLE))", "1:22: warning: there is no label SAT; did you mean SAY?"},
	{"(F(X) = TPYE(X))", "1:9: warning: there is no function or array TPYE; did you mean TYPE?"},
	{"(F(X) = TOTAL)", "1:9: warning: nothing gives the variable TOTAL a value; for the word, write 'TOTAL"},
}

var dictionaries = [][2]string{
	{"()", ""},
	{"((OAK TREE) (1 (5 1 5 2) 2.0 (1 1)) (NEST) (1 (5 4)) DLIST(CARREL 1))", ""},
	{"", "1:1: there is no dictionary: want ((NAME) (SLIDE (X Y ...) ...) ...)"},
	{"((A) (1 (1 1))", "1:1: unbalanced parentheses: this ( is never closed"},
	{"((A) (1 (1 1)))\n((B) (1 (1 1)))", "2:1: a dictionary is one list, and this is outside it"},
	{"(NEW DLIST(CARREL 2))", "1:1: this has format version 2, and this Carrel reads only up to 1"},
	{"(A (1 (1 1)))", "1:2: got A, want a name in parentheses"},
	{"(() (1 (1 1)))", "1:2: this name is empty"},
	{"((A (B)) (1 (1 1)))", "1:5: got (B), want a word of a name"},
	{"((A))", "1:2: want a list of slides and their points after (A)"},
	{"((A) (B) (1 (1 1)))", "1:2: (A) has no list of slides"},
	{"((A) (1 (1 1) B (1 1)))", "1:15: got B, want the number of a slide, which is a whole number"},
	{"((A) (1 2 3))", "1:9: got 2, want a list of points"},
	{
		"((A) (1 (1 1 2))\n(B) (1 (1 2.5)))",
		"1:9: a point is an X and a Y, and this list has 3 numbers\n" +
			"2:11: got 2.5, want a coordinate, which is a whole number",
	},
	{"((A) (1 (0 1)))", "1:10: warning: a coordinate counts from 1"},
	{"((A) (1 (1 1) 1 (2 2)))", "1:15: warning: slide 1 is here twice; only the first is used"},
	{"((A) (1 (1 1))\n(a) (2 (1 1)))", "2:1: warning: (A) is in the dictionary twice; only the first is found by name"},
}

func TestCheckLibrary(t *testing.T) {
	for _, c := range libraries {
		assert.Equal(t, c[1], checkPart(t, "a.libe", c[0]), c[0])
	}
}

func TestCheckDictionary(t *testing.T) {
	for _, c := range dictionaries {
		assert.Equal(t, c[1], checkPart(t, "a.dict", c[0]), c[0])
	}
}

func TestOurLibrariesAndDictionariesHaveNoWarnings(t *testing.T) {
	for _, pattern := range []string{
		"interp/eliza68/common/*.libe",
		"rigs/lessons/shelf/*/*.libe",
		"rigs/lessons/shelf/*/*.dict",
		"testdata/formats/*.dict",
	} {
		paths, err := filepath.Glob(filepath.Join(testenv.Root(t), pattern))
		require.NoError(t, err)
		require.NotEmpty(t, paths, pattern)
		for _, path := range paths {
			dir, name := filepath.Split(path)
			lesson, err := interp.NewFolder(os.DirFS(filepath.Clean(dir)), dir, interp.DefaultLimits()).Lesson(name)
			require.NoError(t, err)
			assert.Empty(t, eliza68.Check(lesson))
		}
	}
}

func FuzzCheckPart(f *testing.F) {
	for _, c := range append(libraries, dictionaries...) {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, file := range []string{"a.libe", "a.dict"} {
			for _, d := range eliza68.Check(interptest.Lesson(t, interp.DefaultLimits(), file, text)) {
				require.Equal(t, file, d.File, d.Message)
			}
		}
	})
}
