package eliza66

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza66/internal/hayden"
	"github.com/carrel/carrel/interp/internal/interptest"
)

const none = "\n(NONE ((0) (NONE ONE) (NONE TWO)))"

func talk(t testing.TB, limits interp.Limits, text string, inputs ...string) (*interptest.Student, error) {
	t.Helper()
	lesson := interptest.Lesson(t, limits, "t.eliza", text)
	program, diags := Compile(lesson, DefaultParams())
	require.NoError(t, diags.Err())
	student := &interptest.Student{Inputs: inputs}
	return student, program.Run(student.Env(lesson))
}

func TestReplies(t *testing.T) {
	for name, c := range map[string]struct{ script, inputs, want string }{
		"answers take turns": {
			"(A ((A) (ONE) (TWO)) ((0) (OTHER)))",
			"a|a b|a|a|x|x",
			"ONE|OTHER|TWO|ONE|NONE ONE|NONE TWO",
		},
		"parts": {
			"(A ((0 A 2 (*X Y) 0) (5 - 4 - 3 - 1)))",
			"p a q r y s t",
			"S T - Y - Q R - P",
		},
		"higher rank wins":           {"(A ((0) (A)))(B 5 ((0) (B)))", "a b", "B"},
		"equal rank: first wins":     {"(A 5 ((0) (A)))(B 5 ((0) (B)))", "a b", "A"},
		"the stack is never sorted":  {"(A 9 ((0) (NEWKEY)))(B 1 ((0) (B)))(C 5 ((0) (C)))", "a b c|a", "B|NONE ONE"},
		"first clause with a key":    {"(A ((0) (1)))", "x, y but a z. a w", "A Z"},
		"one replacement":            {"(A = B ((0) (1)))(B = C)", "a b", "B C"},
		"tags after replacement":     {"(M = P)(P DLIST(/ KIN))(A ((0 (/KIN) 0) (2)))", "a m", "P"},
		"link after failed rules":    {"(A ((Z) (Z)) (=B))(B ((0) (B)))", "a", "B"},
		"no rule fits":               {"(A ((Z) (Z)))", "a|a|a|a", "HMMM|GO ON , PLEASE|I SEE|PLEASE CONTINUE"},
		"PRE":                        {"(A ((A 0) (PRE (B 2 2) (=B))))(B ((B 0) (2)))", "a x", "X X"},
		"modern punctuation":         {"(A ((0) (1)))", "Well: “a” isn’t é? No", "A ISN'T É"},
		"NONE is no keyword":         {"", "none memory", "NONE ONE"},
		"() fits anything":           {"(A (() (OK)))", "a b", "OK"},
		"a plain sublist never fits": {"(A ((A (B)) (NO)) ((0) (OK)))", "a b", "OK"},
		"accents may be left out": {
			"(CRÊPE ((0 CRÊPE SUCRÉE) (2 3 ÉTÉ)))",
			"crepe sucree|crêpe sucrèe",
			"CREPE SUCREE ÉTÉ|CRÊPE SUCREE ÉTÉ",
		},
		"accents in classes and links": {
			"(MÈRE DLIST(/PARENTÉ))(A (=DESOLE))(DÉSOLÉ ((0 (/PARENTE) (*ÂGÉE)) (OUI)))",
			"a mere agee",
			"OUI",
		},
		"letters that are spelled out": {"(STRAßE = WEG ((0) (1)))", "strasse|Straße", "WEG|WEG"},
		"the exact spelling wins":      {"(OÙ ((0) (WHERE)))(OU ((0) (OR)))", "où|ou", "WHERE|OR"},
		"keywords that fold alike": {
			"(PÂTE ((0) (P)))(PÂTÉ 1 ((DU PÂTÉ) (Q)) ((0) (NEWKEY)))",
			"du pate|pate",
			"Q|P",
		},
		"memory": {
			"(MY ((0) (OK)))(MEMORY MY (0 = ZERO 1) (0 = ONE 1) (0 = TWO 1) (0 = THREE 1))",
			"my kids|my time|x|x|x|x|x", "OK|OK|ONE MY KIDS|NONE ONE|NONE TWO|NONE ONE|ZERO MY TIME",
		},
	} {
		student, err := talk(t, interp.DefaultLimits(), "()"+c.script+none, strings.Split(c.inputs, "|")...)
		require.ErrorIs(t, err, io.EOF, name)
		assert.Equal(t, c.want+"|", strings.ReplaceAll(student.Printed.String(), "\n", "|"), name)
	}
}

func TestAnUnbalancedEntryHidesNoEarlierMistake(t *testing.T) {
	const sound = "(HI)\n(A ((0 A) (3)))\n"
	for _, broken := range []string{"(B ((0) (X))", "(B ((0) (X)))\n  (Y)))"} {
		_, diags := Compile(interptest.Lesson(t, interp.DefaultLimits(), "t.eliza", sound+broken+none), DefaultParams())
		require.Len(t, diags, 2, broken)
		assert.Contains(t, diags[0].Message, "there is no part 3")
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "1:1: a script begins with its greeting",
		"(HI)":                                 "1:1: no NONE entry",
		"(HI))" + none:                         "1:5: this ) closes nothing",
		"(HI)\n(A ((0) (X))" + none:            "2:1: this ( is never closed",
		"(HI)\n(A ((0 A) (3)))" + none:         "2:12: there is no part 3: the pattern has 2",
		"(HI)\n(A ((0)))" + none:               "2:4: this rule has no answer",
		"(HI)\n(A B C)" + none:                 "2:4: in the entry for A: got B",
		"(HI)\n(A (((B)) (X)))" + none:         "2:6: warning: this pattern never fits: a list within",
		"(HI)\n(A ((0) (PRE (1) (B))))" + none: "2:9: want (PRE",
		"(HI)\n(MEMORY A (0 = X))" + none:      "2:1: MEMORY has 1 rules, want exactly 4",
		"(HI)\n(A 99999999999 (=A))" + none:    "2:4: the number 99999999999 is too large",
		"(HI)\n(CAT (=CART))" + none:           "2:8: warning: CART is not a keyword with rules; did you mean CAT?",
		"(HI)\n(A (((/KIN)) (X)))" + none:      "2:6: warning: no word has the tag KIN",
		strings.Repeat("(", 10001):             "1:10001: nesting limit",
	} {
		_, diags := Compile(interptest.Lesson(t, interp.DefaultLimits(), "t.eliza", text), DefaultParams())
		assert.Contains(t, diags.Error(), "t.eliza:"+want)
	}
}

func TestAFileOfNothingButMistakesIsCutShort(t *testing.T) {
	text := "(HI)" + strings.Repeat("(A (=A))", 2000) + strings.Repeat(" X", 2000)
	program, diags := Compile(interptest.Lesson(t, interp.DefaultLimits(), "t.eliza", text), DefaultParams())
	assert.Nil(t, program, "an error counts, even after a thousand warnings")
	assert.Len(t, diags, interp.MostDiagnostics+1)
}

func TestRunaways(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Steps, limits.Memory = 1e6, 1<<20
	const memory = "(MEMORY A (0 = 1) (0 = 1) (0 = 1) (0 = 1))"
	for entry, want := range map[string]string{
		"(A (=A))":                   "t.eliza:2:1: step limit",
		"(A ((0) (PRE (1 1) (=A))))": "t.eliza:2:4: memory limit: more than 1 MiB",
		"(A (=A))" + memory:          "t.eliza:2:1: ",
	} {
		student, err := talk(t, limits, "()\n"+entry+none, "a", "x", "x")
		require.ErrorIs(t, err, io.EOF)
		assert.Regexp(t, "^"+want+".*\nNONE ONE\nNONE TWO\n$", student.Printed.String())
	}
}

func TestWhatCanNeverWork(t *testing.T) {
	const circle = "these links go round in a circle, with no reply: "
	for _, c := range []struct{ script, want string }{
		{"(A (=B))(B (=A))", circle + "A to B to A"},
		{"(A ((0 X 0) (=B)) ((0) (OK)))(B ((0 X 0) (=A)) ((0) (OK)))", circle + "A to B to A"},
		{"(A ((X) (OK)) (=B))(B ((Y) (OK)) (=A))", circle + "A to B to A"},
		{"(A ((0) (PRE (1) (=A))))", circle + "A to A"},
		{"(A ((0 X 0) (=B)) ((0) (OK)))(B ((0 X 0) (OK)) ((0) (=A)))", ""},
		{"(A ((0) (=A) (OK)))", ""},
		{"(A ((1 0) (PRE (2) (=A))) ((0) (OK)))", ""},
		{"(A ((0) (X)) ((A) (Y)))", "this rule is never used: the pattern (0) on line 1 takes all that it would"},
		{"(A ((0 (*A B) 0) (X)) ((1 A B) (Y)))", "this rule is never used: the pattern (0 (*A B) 0) on line 1"},
		{"(A ((A 1) (X)) ((A 0) (Y)))", ""},
		{"(I = YOU ((0 I 0) (X)))", "this pattern never fits: I has become YOU before any pattern is tried"},
		{"(I = YOU ((0 I 0) (X)))(YOU = I)", ""},
		{"(A ((0 BUT 0) (X)))", "this pattern never fits: an input is cut at BUT"},
		{"(A ((0 WHY?) (X)))", "this pattern never fits: the punctuation in WHY? is never part of a typed word"},
		{"(MR. ((0) (X)))", "this entry is never used: the punctuation in MR. is never"},
		{"(BUT ((0) (X)))", "this entry is never used: an input is cut at BUT"},
		{"(OU ((0) (X)))(OÙ ((0) (Y)))", "a terminal without accents cannot tell OÙ from OU"},
		{"(A = X)(À = Y)", "on a terminal without accents À is typed as A"},
		{"(ÊTES = SUIS)(ETES = SUIS)", ""},
	} {
		_, diags := Compile(interptest.Lesson(t, interp.DefaultLimits(), "t", "()"+c.script+none), DefaultParams())
		if c.want == "" {
			assert.Empty(t, diags, c.script)
		} else if assert.Len(t, diags, 1, c.script) {
			assert.Contains(t, diags.Error(), "warning: "+c.want, c.script)
		}
	}
	_, diags := Compile(interptest.Lesson(t, interp.DefaultLimits(), "t", "()(NONE ((0) (NEWKEY)))"), DefaultParams())
	assert.Contains(t, diags.Error(), circle+"NONE to NONE")
}

func TestExplanation(t *testing.T) {
	const text = `()
(MY = YOUR 2
  ((0 YOUR DOG 0) (WOOF))
  ((0 YOUR 0) (WHY YOUR 3)
    (NEWKEY)))
(OLD (=NONE))
(MEMORY MY (0 = EARLIER) (0 = EARLIER) (0 = EARLIER) (0 = EARLIER))` + none
	inputs := []string{"well, my old cat", "old", "hm"}
	lesson := interptest.Lesson(t, interp.DefaultLimits(), "t.eliza", text)
	program, _ := Compile(lesson, DefaultParams())
	student := &interptest.Student{Inputs: inputs}
	env := student.Env(lesson)
	told := interptest.Reasons(env)
	require.ErrorIs(t, program.Run(env), io.EOF)
	assert.Equal(t, `step 2: Only the first clause with a keyword is kept: "MY OLD CAT".
step 2: MY is replaced by YOUR.
step 2: The keywords are MY (rank 2), OLD (rank 0). MY is tried first, since none has a higher rank.
step 7: MY is the memory keyword, so a reply is also stored for later: "EARLIER".
rejected 3: "YOUR OLD CAT" does not fit the pattern (0 YOUR DOG 0) of MY: it has no DOG.
matched 4: "YOUR OLD CAT" fits the pattern (0 YOUR 0) of MY. Its pieces: 1 is empty, 2 is "YOUR", 3 is "OLD CAT".
step 4: This rule gives its 2 answers in turn, and number 1 is next. `+
		`It is (WHY YOUR 3), where a number stands for that piece.
step 6: The only keyword is OLD (rank 0).
step 6: OLD is a link to NONE, whose rules are used.
default 8: There is no keyword to answer, so the NONE entry does.
step 8: This rule gives its 2 answers in turn, and number 1 is next. It is (NONE ONE).
default 7: There is no keyword. On every fourth input that brings back the oldest memory, which MY stored earlier.
`, told.String())

	unexplained, _ := talk(t, interp.DefaultLimits(), text, inputs...)
	assert.Equal(t, unexplained.Printed.String(), student.Printed.String())
	assert.Equal(t, unexplained.Instructions, student.Instructions)
}

func table(t *testing.T, elem ...string) (rows [][]string) {
	t.Helper()
	for line := range strings.Lines(testenv.ReadShared(t, elem...)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	require.Greater(t, len(rows), 1)
	return rows[1:]
}

func TestHash(t *testing.T) {
	assert.Equal(t, uint64(0o302551256060), lastCell("HERE"))
	assert.Equal(t, lastCell("ED"), lastCell("INVENTED"))
	assert.Equal(t, 14, hash(lastCell("ALWAYS"), 7))
	for _, row := range table(t, "real", "eliza66", "hash-vectors.tsv") {
		bits, err := strconv.Atoi(row[2])
		require.NoError(t, err)
		assert.Equal(t, row[3], strconv.Itoa(hash(lastCell(row[1]), bits)), row[0])
	}
}

// The charges must reproduce the fit that they come from: its median error
// against the counted instructions is under 7%.
func TestCostFollowsTheOriginal(t *testing.T) {
	text := testenv.ReadShared(t, "real", "eliza66", "ctss-tape-100.txt")
	idle, _ := talk(t, interp.DefaultLimits(), text)
	assert.InEpsilon(t, 8_243_863, idle.Instructions, 0.1, "loading")
	var errors []float64
	for _, row := range table(t, "real", "ctss", "eliza-cost.tsv") {
		if row[0] == "100" && row[1][0] != '(' {
			counted, err := strconv.ParseFloat(row[3], 64)
			require.NoError(t, err)
			student, _ := talk(t, interp.DefaultLimits(), text, row[1])
			errors = append(errors, math.Abs(float64(student.Instructions-idle.Instructions)/counted-1))
		}
	}
	slices.Sort(errors)
	assert.Less(t, errors[len(errors)/2], 0.07)
}

func FuzzScript(f *testing.F) {
	const entry = "(A = B 5 DLIST(/T) ((0 (*A B) (/T) 2) (1 2) (=A) (NEWKEY) (PRE (4) (=A))))"
	f.Add("(HI)"+entry+"(MEMORY A (0=1)(0=1)(0=1)(0=1))"+none, "a b, c")
	f.Fuzz(func(t *testing.T, text, input string) {
		limits := interp.DefaultLimits()
		limits.Steps = 1e4
		lesson := interptest.Lesson(t, limits, "t.eliza", text)
		program, diags := Compile(lesson, DefaultParams())
		require.Equal(t, program == nil, diags.Err() != nil)
		if program != nil {
			student := &interptest.Student{Inputs: []string{input, input, "", input}}
			env := student.Env(lesson)
			interptest.Reasons(env)
			if err := program.Run(env); !hayden.Recognise(text) { // which may quit
				require.Error(t, err)
			}
		}
	})
}
