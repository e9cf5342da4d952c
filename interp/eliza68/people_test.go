package eliza68_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// The answers are model-labelled.
func TestYesNoOrNeither(t *testing.T) {
	const question = "NEWTOP('(YES A NO B NOTKN C O'E D), TABLE). *A TYPE('YES '). *B TYPE('NO '). " +
		"*C TYPE('UNSURE '). *D TYPE('NEITHER ')"
	for want, answers := range map[string]string{
		"YES": "yes|yep|that is true|you are right|sure|sure why not|ok, no problem|no doubt|that's correct|" +
			"yes, it is not a mammal|yes i am sure|certainly",
		"NO": "no|nah|that is not true|that isn't right|that isnt correct|not ok|it can't be true|that is untrue|" +
			"i don't think that is right|not quite right|that wasn't true|it is never true|far from correct|" +
			"that is certainly wrong|yeah no|i am sure that is false|certainly not|no, that is not correct|" +
			"ok but that is not true|that doesn't sound right|it is not at all true",
		"UNSURE": "i am not sure|not sure|i'm not too sure|i am not really sure|i can't be sure|no idea|idk|dunno|" +
			"i don't know if that is true|unsure|i have no clue|no i am not sure",
		"NEITHER": "maybe|maybe true|that might be right|i doubt that is true|is that true|are you sure|yes and no|" +
			"that is not wrong|i am sure it is not|sure not|true, perhaps|ok i don't agree|partly right|" +
			"i wonder whether that is correct|nothing you say is true",
	} {
		for answer := range strings.SplitSeq(answers, "|") {
			assert.Equal(t, want, play(t, script("", question), answer), answer)
			assert.Equal(t, want, play(t, unit("MAIN", "", question), answer), answer)
		}
	}
}

func TestRenamingWhenISay(t *testing.T) {
	const understood = "I UNDERSTAND. PLEASE CONTINUE."
	dialogue(t, script(says("NOKEYS", "", "N"), "0"),
		"when i say si digo i mean when i say", understood,
		"si digo es decir i mean i mean.", understood,
		"si digo gato, es decir cat", understood,
		"gato", "N CAT",
		"si digo gato es decir tiger", understood,
		"gato", "N TIGER")
}

func TestAccentsMakeNoDifference(t *testing.T) {
	keywords := says("CRÊPE SUCRÉE", "", "C") + says("PÂTE", "", "A") + says("PÂTÉ", "", "B") +
		"(GALETTE = GALETTE ((CREPE SUCREE))) (STRAßE = WEG) (MÈRE DLIST(/KIN))" +
		"(NOKEYS (N (((/KIN) (*ÂGÉE)) (OUI) SAY ($ÉE) ((1,1)) SAY (0) (1) SAY) NOKEY))"
	dialogue(t, script(keywords, "0"),
		"crepe sucree", "C CREPE SUCREE",
		"crêpe sucrée", "C CRÊPE SUCRÉE",
		"pâté", "B PÂTÉ",
		"galette", "C GALETTE",
		"strasse", "WEG",
		"mere agee", "OUI",
		"fumee", "FUM")
}

func TestAmounts(t *testing.T) {
	dialogue(t, script("(NOKEYS (N ((0 (COND) 0) (2) SUM) NOKEY))", "0 . *SUM TYPE(SEMBLY, TOP(SEMBLY)+0)"),
		"about $2.75 each", "$2.75 2.75",
		"1,000 miles", "1,000 1000.0",
		"it is $12,500.50", "$12,500.50 12500.5",
		"4,7", "4 4.0",
		"1,2345", "1 1.0",
		"$ type(max(1,200))", "200.0\nREADY")
}

func TestTypePrintsItsTextAsWritten(t *testing.T) {
	for _, text := range []string{
		"THE FARE IS $2.75 OR $1,000.", "THE 'X' AXIS", "SAY 'YES', OR 'NOT YET.' THEN WAIT", "'X' IS LEVEL",
		"IN THE '60S", "THE DOGS', NOT MINE", "AT 9 A.M. IN THE U.S.A. WITH V2.0",
	} {
		assert.Equal(t, text, play(t, script("", "TYPE('"+text+" ')")))
	}
	assert.Equal(t, "SUM 1.0 MEAN 2.0", play(t, script("", "X=1, Y=2, TYPE('SUM 'X,'MEAN 'Y)")))
}

func TestWhatCanNeverWork(t *testing.T) {
	for _, c := range []struct{ keywords, program, want string }{
		{"(A ((B))) (B ((A)))", "0", "these links go round in a circle, so none is a keyword: A to B to A"},
		{"(A ((B))) (B = C)", "0", "there is no keyword B to treat this as"},
		{"(A (K ((0 A 0) () SAY (A (*B C)) () SAY) NOKEY))", "0", "this rule is never used: the pattern (0 A 0)"},
		{"(A (K ((A (COND L 1)) () SAY (A (COND)) () SAY) NOKEY))", "0", ""},
		{"(THE =) (A (K ((THE A) () SAY) NOKEY))", "0", "the script has already left out THE"},
		{"(A (K ((DON'T A) () SAY) NOKEY))", "0", "the control script has already replaced DON'T by DO NOT"},
		{"(A (K ((DON'T A) () SAY) NOKEY))", "DELSCR(0)", ""},
		{"(A (K ((TRUE A) () SAY) NOKEY)) (TRUE = TRUE)", "0", ""},
		{"(OU = OR) (OÙ = WHERE)", "0", "a terminal without accents cannot tell OÙ from OU"},
		{"(A (K ((0 DLIST(WARM)) () SAY) NOKEY))", "NEWTOP('(WRAM SAY), TABLE)", "no rule has the tag WRAM"},
		{"", "SCRNAM='OTHR", "there is no file othr.script beside this one; did you mean other.script?"},
		{"", "SCRIPT(2, '(OTHER DRAFT))", "there is no file other.draft"},
		{"", "DSKLST('TOWN, 'DICT, LIST(X))", "there is no file town.dict"},
		{"", "LOAD('MINE, '(F))", "there is no file mine.libe"},
		{"", "PRTLC('BOX, 'MEMO, 'INTRO)", "there is no file box.memo"},
		{"", "SCRIPT(2, 'OTHER), SCRNAM='MAIN, LOAD('SLIDES, '(NAM)), DSKLST('A, 'OUT, LIST(X))", ""},
		{"", "TXTPRT(INPUT, '(DISK LOG TEXT)), DSKLST('LOG, 'TEXT, LIST(X))", ""},
		{"", "IF FSTATE('LOG, 'TEXT) THEN DSKLST('LOG, 'TEXT, LIST(X)) :", ""},
	} {
		lesson := interptest.Lesson(t, interp.DefaultLimits(),
			"s.script", script(c.keywords, c.program),
			"Other.script", "",
			"slides/001.png", "")
		diags := eliza68.Check(lesson)
		if c.want == "" {
			assert.Empty(t, diags, c)
		} else if assert.Len(t, diags, 1, c) {
			assert.True(t, diags[0].Warning, c)
			assert.Contains(t, diags[0].Message, c.want)
		}
	}
}

func TestExplanation(t *testing.T) {
	text := script("(CUP = TEA.) (TEA (5 T ((NO TEA) () SAY (0 TEA 0 DLIST(DRINK)) (1) SAY) NOKEY))",
		"NEWTOP('(DRINK POUR O'E SAY), TABLE).\n*POUR IF 1 THEN TYPE('POURED ') :")
	inputs := []string{"a cup", "hm"}
	lesson := interptest.Lesson(t, interp.DefaultLimits(), "main.script", text)
	program, _ := eliza68.Compile(lesson, eliza68.DefaultParams())
	student := &interptest.Student{Inputs: inputs}
	env := student.Env(lesson)
	env.Files = files{}
	told := interptest.Reasons(env)
	require.ErrorIs(t, program.Run(env), io.EOF)
	assert.Equal(t, `place 3: script MAIN
step 1: The script replaces "CUP" by "TEA".
step 1: The only keyword is TEA (rank 5).
rejected 1: "A TEA" does not fit the pattern (NO TEA) of TEA: it has no NO.
matched 1: "A TEA" fits the pattern (0 TEA 0) of TEA. Its pieces: 1 is "A", 2 is "TEA", 3 is empty.
step 4: The rule has the tag DRINK, which the question sends to the label POUR.
step 4: The test of this IF holds, so its THEN part runs.
step 4: This line prints "POURED".
default 6: There is no keyword, so the label NOKEY answers.
step 6: This line prints "NOTHING".
`, told.String())

	unexplained := newSitting()
	assert.Equal(t, student.Printed.String(), unexplained.play(t, text, inputs...)+"\n")
	assert.Equal(t, student.Instructions, unexplained.Instructions)
}
