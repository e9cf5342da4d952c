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

func check(t *testing.T, text string) string {
	t.Helper()
	program, diags := eliza68.Compile(interptest.Lesson(t, interp.DefaultLimits(), "s", text), eliza68.DefaultParams())
	assert.Equal(t, diags.Err() == nil, program != nil)
	return strings.ReplaceAll("\n"+diags.Sorted().Error(), "\ns:", "\n")[1:]
}

func TestCheck(t *testing.T) {
	sound := script("", "X=1")
	edit := func(old, replacement string) string { return strings.Replace(sound, old, replacement, 1) }
	const tea = "(TEA (T ((0) () SAY) NOKEY))"
	for _, c := range [][2]string{
		{sound + " \n// THE END //\n", ""},
		{"", "1:1: there is no program section: a script ends with (PROG (NAME ... END)"},

		{script("", "TYPE(TOP(TEM)"), "3:12: unbalanced parentheses: this ( is never closed"},
		{script("", "TYPE(TEM))"), "3:17: unbalanced parentheses: this ) closes nothing"},
		{
			script(tea[:len(tea)-1]+"\n(PIE (P ((0) () SAY) NOKEY))", "0"),
			"1:1: unbalanced parentheses: this ( is never closed",
		},
		{script(tea+")", "0"), "1:29: unbalanced parentheses: this ) closes nothing"},
		{edit("END)", ""), "5:1: the program must end with END)"},
		{edit("END)", "))"), "6:1: the program must end with END)"},
		{sound + "STRAY WORDS", "7:1: STRAY is outside every list; is there a ) too many before it?"},
		{script("", "X=1, // OPEN\n"), "3:13: this comment has no closing //"},
		{script("", "TYPE('OPEN COMMENT)"), "3:13: this comment has no closing apostrophe, which follows a blank"},

		{script("", "IF 1 THEN X=1"), "3:8: this IF has no closing colon"},
		{script("", "FOR I=1 STEP 1 UNTIL 1 DO IF 1 THEN X=1 :"), "3:8: this FOR has no closing colon"},
		{script("", "X=1 :"), "3:12: this colon closes no IF or FOR"},
		{script("", "IF 1 X=1 :"), "3:13: got X, want THEN"},
		{script("", "IF X=1 THEN 0 :"), "3:12: write .E. to compare; = assigns"},
		{script("", "X=Y=1"), "3:11: a command can have only one =, after a variable"},
		{script("", "X=1 Y=2"), "3:10: a comma or a period is missing before Y"},
		{script("", "X=1\n*A X=2"), "3:10: a comma or a period is missing before *"},

		{script("", "GOTO SAT"), "3:13: there is no label SAT; did you mean SAY?"},
		{script("", "DEFINE(F(X) = *IN X), GOTO IN"), "3:35: there is no label IN"},
		{
			script("(TEA (T ((0) () THERE) AGAIN))", "0"),
			"1:17: there is no label THERE\n" +
				"1:24: warning: there is no label AGAIN, so this leads to the control script's",
		},
		{script("", "*SAY 0"), "4:2: the label SAY is repeated"},
		{edit("*START", "*BEGIN"), "2:2: the program has no label START, which every script needs"},
		{edit("*NOKEY", "*OTHER"), "2:2: the program has no label NOKEY, which every script needs"},

		{
			script("", "COUNTER=1, *FARAWAY 0"),
			"3:8: the variable COUNTER is longer than six characters\n" +
				"3:20: the label FARAWAY is longer than six characters",
		},
		{edit("MAIN", "LENGTHY"), "2:8: the script name LENGTHY is longer than six characters"},
		{edit("MAIN", ""), "2:9: the script's name is missing after (PROG ("},
		{script("(TEA (TEATIME ((0) () SAY) NOKEY))", "0"), "1:7: the keycode TEATIME is longer than six characters"},
		{
			script("(TEA (262144 T ((0) () SAY) NOKEY))", "0"),
			"1:7: a precedence number must be an integer from 0 to 262143",
		},
		{script("(TEA (T ((0) () SAY)))", "0"), "1:9: these rules need a label after them, for when none fits"},
		{script("(TEA (T ((0) SAY) NOKEY))", "0"), "1:14: got SAY, want a reassembly rule in parentheses"},
		{script("(TEA (T (((COND L)) () SAY) NOKEY))", "0"), "1:11: L in COND needs 1 number"},
		{
			script("(TEA (T ((0) ((1,1)) SAY) NOKEY))", "0"),
			"1:15: part 1 of the decomposition is not a word with a dollar sign",
		},
		{script("(TEA)", "0"), "1:1: TEA has no rules, substitution or DLIST"},

		{
			script(tea+"\n"+tea, "0"),
			"2:1: warning: TEA is in the keyword section twice; this is the one used\n" +
				"2:1: warning: the keycode T is repeated",
		},
		{script("(CHA = CHA ((TEA)))", "0"), "1:1: warning: there is no keyword TEA to treat this as"},
		{
			script("(TEA (T ((0) (2) SAY) NOKEY))", "0"),
			"1:15: warning: the decomposition has no part 2, so this is only a number",
		},
		{script("", "NEWTOP('(YES SAT NO (SAY)), TABLE)"), "3:21: warning: there is no label SAT; did you mean SAY?"},
		{script("", "X='ELEPHANT"), "3:11: warning: a datum holds six characters, so this is 'ELEPHA"},
		{
			script("", "TPYE(1), TOP()"),
			"3:8: warning: there is no function or array TPYE; did you mean TYPE?\n" +
				"3:17: warning: TOP: got 0 arguments, want 1",
		},
		{
			script("", "OWN(X), WHILE=1"),
			"3:8: warning: in 1968 a period had to follow the last variable of OWN\n" +
				"3:16: warning: in 1968 the name WHILE was reserved",
		},
		{
			script("", "TYPE('(THE END)), TYPE('OH! ')"),
			"3:19: warning: in 1968 END) closed the whole program, even here\n" +
				"3:34: warning: in 1968 a script could not contain !",
		},
		{
			script("", "X=2. *A X .E. 3, X=(X .E. 3)"),
			"3:11: warning: in 1968 a period needed a blank between it and a number\n" +
				"3:16: warning: this compares and does nothing; write = to assign",
		},
		{
			script("", "SCRNAM=SECOND, TYPE(SECOND)"),
			"3:15: warning: nothing gives the variable SECOND a value; for the word, write 'SECOND",
		},
		{script("", "TYPE(A, B, C, D, STORE), LIST(A), READ(B), C=1, COMMON(D), TRACE(OFF)"), ""},
		{edit("GOTO(POPTOP(DAHIN)).", ""), "2:2: warning: the program should begin with GOTO(POPTOP(DAHIN))"},
	} {
		assert.Equal(t, c[1], check(t, c[0]), c[0])
	}
}

func TestAVariableMayHaveItsValueFromAnotherScript(t *testing.T) {
	lesson := interptest.Lesson(t, interp.DefaultLimits(),
		"a.script", script("", "TYPE(SCORE)"),
		"b.script", script("", "SCORE=0"))
	_, diags := eliza68.Compile(lesson, eliza68.DefaultParams())
	assert.Empty(t, diags)
}

func TestManyWarningsDoNotEndTheReading(t *testing.T) {
	assert.Equal(t, "1", play(t, script("", strings.Repeat("L='(THE END), ", 200)+"TYPE(NOT(0))")))
}

func TestDeepSourceIsRefused(t *testing.T) {
	for _, opener := range []string{"(", "- ", "IF 1 THEN ", "2**"} {
		assert.Contains(t, check(t, script("", strings.Repeat(opener, 20_000)+"1")), "nesting limit", opener)
	}
	assert.Empty(t, check(t, script("", strings.Repeat("1+", 20_000)+"1")))
}

func ourScripts(t testing.TB) []string {
	paths, err := filepath.Glob(testenv.Root(t, "rigs", "lessons", "shelf", "*", "*.script"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return append(paths, filepath.Join("common", "contrl.script"), filepath.Join("common", "unit.script"))
}

func TestOurScriptsHaveNoWarnings(t *testing.T) {
	for _, path := range ourScripts(t) {
		dir, name := filepath.Split(path)
		lesson, err := interp.NewFolder(os.DirFS(filepath.Clean(dir)), dir, interp.DefaultLimits()).Lesson(name)
		require.NoError(t, err)
		_, diags := eliza68.Compile(lesson, eliza68.DefaultParams())
		assert.Empty(t, diags)
		assert.True(t, eliza68.Recognise(lesson.Text), path)
	}
}

// fuzzPlay wants any script and input to end without a panic.
func fuzzPlay(t *testing.T, text string, inputs ...string) {
	s := newSitting("two.lists", "(A 1)\n(B (2))\n")
	s.limits.Steps, s.limits.Memory, s.limits.Nesting = 400_000, 2<<20, 200
	s.explained = true
	if program, _ := eliza68.Compile(interptest.Lesson(t, s.limits, "main.script", text), s.params); program != nil {
		s.play(t, text, inputs...)
	}
}

func FuzzScript(f *testing.F) {
	const phrases = "(A (*0) B = C (3 (RED))) (C DLIST(/D))"
	const patterns = "(NOKEYS (N ((0 $A$ (COND L 1) (/NOT) (*A B)) ((2,1)$(2,3) 1) SAY) NOKEY))"
	f.Add(script(tableKeywords+phrases, "NEWTOP('(WARM (SAY NOKEY)), TABLE)"), "a red b (1")
	f.Add(script(patterns, "0"), "when i say a i mean b")
	f.Fuzz(func(t *testing.T, text, input string) { fuzzPlay(t, text, input, input) })
}

func FuzzProgram(f *testing.F) {
	for _, c := range results {
		f.Add(c[0])
	}
	text := script("(OAK (1 K1 ((0) () SAY) NOKEY))", "DEFINE(P(D) = TXTPRT(D, '(LPRINT))), L='(A B C)")
	f.Fuzz(func(t *testing.T, program string) { fuzzPlay(t, text, "$ "+program, "oak", "yes") })
}
