package colby_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/colby"
	"github.com/carrel/carrel/interp/internal/interptest"
)

const lists = `TRANSFORMS FORMAL 1 I'M = I AM $ BOX KITE = BOXKITE $ BOX = CRATE $ UM = $ *
TRANSFORMS REVERSE 2 I = YOU $ YOU = I $ MY = YOUR $ I AM = YOU ARE $ *
TRANSFORMS CUT 3 AND THEN = $ UNLESS = FOR NOW $ *
PROPERTIES COLOUR = RED, SKY BLUE, SKY $ *
`

// source puts pages, which begin on line 6, into a whole program.
func source(pages string) string { return lists + "KEYS\n" + pages + "\n* FINISH *\n" }

// records is the least of an interp.Records: one table, and no undoing.
type records map[string][]byte

func (r records) View(f func(interp.Tx) error) error   { return f(r) }
func (r records) Update(f func(interp.Tx) error) error { return f(r) }
func (r records) Put(_, key string, v []byte) error    { r[key] = v; return nil }
func (r records) Delete(_, key string) error           { delete(r, key); return nil }

func (r records) Get(_, key string) ([]byte, bool, error) { return r[key], r[key] != nil, nil }

func (r records) Scan(_, _ string, visit func(string, []byte) error) error {
	for key, v := range r {
		if err := visit(key, v); err != nil {
			return err
		}
	}
	return nil
}

// play returns what the lesson typed, with | for each line end, and its mistake.
func play(t testing.TB, limits interp.Limits, store interp.Records, text string, inputs ...string) (string, error) {
	t.Helper()
	l := interptest.Lesson(t, limits, "t.colby", text)
	program, diags := colby.Compile(l, colby.DefaultParams())
	if err := diags.Err(); err != nil {
		return "", err
	}
	student := &interptest.Student{Inputs: inputs}
	env := student.Env(l)
	env.Records = store
	if _, timed := t.(*testing.B); !timed {
		interptest.Reasons(env) // which must change nothing
	}
	err := program.Run(env)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.ReplaceAll(strings.TrimSuffix(student.Printed.String(), "\n"), "\n", "|"), err
}

// A dialogue is pages, inputs separated by |, and the lines wanted in reply.
type dialogue struct{ name, pages, inputs, want string }

func check(t *testing.T, dialogues []dialogue) {
	t.Helper()
	for _, d := range dialogues {
		t.Run(d.name, func(t *testing.T) {
			got, err := play(t, interp.DefaultLimits(), records{}, source(d.pages), strings.Split(d.inputs, "|")...)
			require.NoError(t, err)
			assert.Equal(t, d.want, got)
		})
	}
}

func TestStatements(t *testing.T) {
	const parts = " $ GO L $ SAY (*NO*) $ L REC (31, *<* 1 *><* 2 *><* 3 *>*) $ SAY (31) $"
	check(t, []dialogue{
		{"SAY string", "- NOKEY SAY (*O.K.  fly it\n  NOW , THEN ! *) $", "X", "O.K. FLY IT NOW, THEN!"},
		{"SAY ends the reply", "- NOKEY SAY (0) $ SAY (*MORE*) $", "I FLY", "I FLY"},
		{"DEC word", "- NOKEY DEC (0 KITE 0)" + parts, "A KITE A KITE|KITES", "< A >< KITE >< A KITE >|NO"},
		{"DEC count", "- NOKEY DEC (2 0 1)" + parts, "A B C|A B", "< A B >< >< C >|NO"},
		{"DEC property", "- NOKEY DEC (0 /COLOUR 0)" + parts, "A SKY BLUE ONE|BLUE", "< A >< SKY BLUE >< ONE >|NO"},
		{"DEC gives a phrase back", "- NOKEY DEC (/COLOUR BLUE 0)" + parts, "SKY BLUE", "< SKY >< BLUE >< >"},
		{"DEC counts no comma", "- NOKEY DEC (1 1 0)" + parts, "WELL, I RAN, FAST", "< WELL >< I >< RAN, FAST >"},
		{
			"DEC clears even if it fails",
			"- NOKEY MOVE (0, 20) $ DEC (NEVER) $ POP $ REC (31, *<* 20 *>* 0) $ SAY (31) $",
			"A",
			"< > A",
		},
		{
			"REC reverses shelves only",
			"- NOKEY DEC (0 1 0) $ REC (30, *DO YOU MEAN* 2 3 * ? *) $ SAY (30) $",
			"I'M MY AUNT",
			"DO YOU MEAN YOU ARE YOUR AUNT?",
		},
		{"REC reverses once", "- NOKEY REC (0, 0) $ SAY (0) $", "I SEE YOU", "YOU SEE I"},
		{"REC above 30", "- NOKEY REC (31, 0 *AND* 0) $ SAY (31) $", "I RUN", "I RUN AND I RUN"},
		{"REC quotation marks", `- NOKEY REC (31, *SO "* 0 *" (REALLY)?*) $ SAY (31) $`, "HIGH", `SO "HIGH" (REALLY)?`},
		{
			"BELIEF and DUMP",
			"- NOKEY BELIEF (0) $ BELIEF (40) $ DUMP $ SAY (0) $",
			"A|B",
			"BELIEFS -|A.|A|BELIEFS -|A.|B.|B",
		},
		{
			"BELIEF fills a gap",
			"- NOKEY BELIEF (0) $ - GAP CLEAR (51) $ - SHOW DUMP $",
			"SHOW|A|B|GAP|C|SHOW",
			"BELIEFS -|C.|B.",
		},
		{
			"CLEAR and TEST",
			"- NOKEY TEST (0) $ SAY (*EMPTY*) $ CLEAR (0) $ TEST (0) $ SAY (*CLEARED*) $",
			"A|",
			"CLEARED|EMPTY",
		},
		{"GO", "- NOKEY GO B $ A SAY (*A*) $ B C GO A $", "X", "A"},
		{
			"reader GO",
			"- NOKEY GO A, B, C $ A SAY (*A*) $ B SAY (*B*) $ C GO D, A $ D SAY (*D*) $",
			"|||||",
			"A|B|D|A|B|A",
		},
		{"TRANSFER", "- NOKEY TRANSFER P $ SAY (*NO*) $ - P SAY (0) $", "X", "X"},
		{
			"REKEY",
			"- A 3 REKEY $ - B 2 TRANSFER A $ - C 1 SAY (0) $ - NOKEY SAY (*NONE*) $",
			"A B. SO C|A B|C",
			"SO C|NONE|C",
		},
		{"REKEY takes the original", "- A 2 CLEAR (0) $ REKEY $ - B 1 SAY (0) $", "A B", "A B"},
		{
			"RESTORE",
			"- A 3 REC (0, *A C*) $ RESTORE $ - B 2 SAY (*B*) $ - C 1 REC (31, 0 *+* 21 *+* 22) $ SAY (31) $",
			"Z. A B",
			"A C + Z + A C",
		},
		{"RESTORE at the start", "- START REC (0, *B*) $ RESTORE $ - B SAY (0) $", "", "B"},
		{
			"STACK",
			"- A 9 STACK (B) $ STACK (C) $ SAY (*A*) $ - B SAY (0) $ - C SAY (*C*) $",
			"A|A|X. SO B|A",
			"A|C|SO B|A",
		},
		{"POP", "- A 9 POP $ STACK (B) $ STACK (C) $ POP $ REKEY $ - B SAY (*B*) $ - C SAY (*C*) $", "A", "B"},
		{"MOVE", "- NOKEY REC (41, *OLD*) $ MOVE (0, 41) $ REC (31, 41 0) $ SAY (31) $", "I", "I I"},
		{
			"SLIDE 1",
			"- NOKEY SLIDE 1 (0, 41) $ SLIDE 1 (40, 41) $ SLIDE 1 (0, 0) $ REC (31, 41 *+* 0) $ SAY (31) $",
			"A B C|D",
			"A + C B|A D +",
		},
		{
			"SUBR and RETURN",
			`- NOKEY DEC (1 0) $ SUBR (S, 2 $ A, B) $ A SAY (*A*) $ B REC (32, 0 *+* 1 *+* 21 *+* 31) $ SAY (32) $
			- S MOVE (0, 31) $ CLEAR (21) $ DEC (1) $ RETURN (1) $ RETURN (2) $`,
			"X Y|X Y Z",
			"A|X Y Z + X + X Y Z + Y Z",
		},
		{
			"SUBR recursion",
			`- NOKEY SUBR (BACK, 0 $ L) $ L SAY (31) $
			- BACK DEC (1 0) $ SUBR (BACK, 2 $ L) $ RETURN (1) $ L SLIDE 1 (1, 31) $ RETURN (1) $`,
			"A B C D",
			"D C B A",
		},
		{"SAY leaves a subroutine", "- NOKEY SUBR (S, 0 $ L) $ L SAY (*NO*) $ - S SAY (0) $", "A|B", "A|B"},
		{
			"SET, UNSET and FLAG",
			"- ON SET (750) $ - OFF UNSET (750) $ - NOKEY FLAG (750) $ SAY (*1*) $ SAY (*0*) $",
			"|ON||OFF|",
			"0|1|0",
		},
		{
			"COMMENT",
			"- NOKEY COMMENT ANY * THING, 'AT' (ALL)\n- EVEN THIS $ FLAG (1) $ COMMENT SKIPPED $ SAY (*A*) $",
			"",
			"A",
		},
		{"IGNORE", "- A 2 IGNORE (A) $ SAY (*A*) $ - B 1 SAY (*B*) $", "A B|A B|A B", "A|B|A"},
		{"PREFER", "- A 2 PREFER (B) $ SAY (*A*) $ - B 1 SAY (*B*) $", "A B|A B|A B", "A|B|A"},
		{"a verb as a label", "- TEST 1 GO SET $ SAY (*NO*) $ SET SAY (*YES*) $", "TEST", "YES"},
	})
}

func TestInput(t *testing.T) {
	const echo = "- NOKEY SAY (0) $"
	check(t, []dialogue{
		{"FORMAL", echo, "um, I’m a box kite, in a box/", "I AM A BOXKITE, IN A CRATE"},
		{"CUT", echo, "I RAN, AND THEN FELL|I STAY UNLESS IT RAINS|AND THEN. SO", "I RAN|I STAY FOR NOW|SO"},
		{"CUT before the key", echo + " - B 1 SAY (*B*) $", "A AND THEN B", "A"},
		{
			"no false stops",
			echo,
			"O.K. AT 9:30 IT IS 2.5 FEET - MY AUNT'S 'TOY'",
			"O.K. AT 9:30 IT IS 2.5 FEET - MY AUNT'S 'TOY'",
		},
		{
			"ten sentences",
			"- NOKEY REC (31, 21 22 30) $ SAY (31) $ - Z 1 SAY (0) $",
			"A1!B2? C. D. E. F. G. H. I. J. K|Y|. A. B. C. D. E. F. G. H. I. J. SO Z",
			"A1 B2 J|Y|SO Z",
		},
		{"lines of one sentence", echo, "A\nB", "A B"},
		{"a long sentence", "- NOKEY SAY (22) $", strings.Repeat("A ", 50) + "B C", "B C"},
		{"priority", "- A 1 SAY (*A*) $ - B 2 SAY (0) $ - C 2 SAY (*C*) $", "A. SO B. C|C B", "SO B|C"},
		{
			"key names",
			`* PROPERTIES .WIND = GALE, STIFF BREEZE $ .CALM = STIFF $
			* KEYS - WIND SAY (*W*) $ - CALM SAY (*C*) $ - COLOUR SAY (*K*) $`,
			"GALE|A STIFF BREEZE|STIFF|WIND|BREEZE|RED",
			"W|W|C|W",
		},
		{"accents", "- CRÊPE DEC (0 SUCREE) $ SAY (2) $ SAY (*NO*) $", "crepe sucree|crêpe sucrée", "SUCREE|SUCRÉE"},
		{"START is no key", "- START 0 SAY (*HELLO*) $ " + echo, "START", "HELLO|START"},
	})
}

func TestMistakesAtRunTime(t *testing.T) {
	for _, c := range []struct{ pages, want string }{
		{
			"- A\nL REC (31, 31 0) $ GO L $",
			"t.colby:7:3: page A, line 7: shelf overflow: more than 50 words for shelf 31",
		},
		{"- A L MOVE (0, 1) $\nSLIDE 1 (1, 2) $ GO L $", "page A, line 7: shelf overflow"},
		{"- A STACK (A) $\nREKEY $", "page A, line 7: endless REKEY"},
		{"- A REKEY $ - NOKEY\nRESTORE $", "page NOKEY, line 7: endless RESTORE"},
		{"- A\nL SUBR (A, 0 $ L) $", "page A, line 7: endless recursion in SUBR A: nesting limit"},
		{"- A L STACK (A) $ GO L $", "page A, line 6: too many keys on the stack"},
		{"- A L GO L $", "page A, line 6: step limit"},
		{"- A TRANSFER A $", "page A, line 6: step limit"},
		{"- A RETURN (1) $", "page A, line 6: RETURN with no SUBR"},
		{
			"- A L SUBR (S, 0 $ L) $\n- S RETURN (2) $",
			"page S, line 7: RETURN (2), but the SUBR at line 6 has no label 2",
		},
		{"- A REC (31, *.*) $ L REC (31, 31 31) $ GO L $", "step limit"},
	} {
		limits := interp.DefaultLimits()
		limits.Steps = 3_000_000
		_, err := play(t, limits, records{}, source(c.pages), "A")
		assert.ErrorContains(t, err, c.want, c.pages)
	}
}

func TestExplanation(t *testing.T) {
	lesson := interptest.Lesson(t, interp.DefaultLimits(), "t.colby", source(`- SAD 9 REKEY $
- MY 2 DEC (0 MY DOG 0) $ SAY (*WOOF*) $
  DEC (0 MY /COLOUR 0) $ REC (5, *WHY* 2 3) $ SAY (5) $
- NOKEY SAY (*GO ON*) $`))
	program, _ := colby.Compile(lesson, colby.DefaultParams())
	env := (&interptest.Student{Inputs: []string{"um my red sad", "hm"}}).Env(lesson)
	env.Records = records{}
	told := interptest.Reasons(env)
	require.ErrorIs(t, program.Run(env), io.EOF)
	assert.Equal(t, `step 1: The list FORMAL turns "UM MY RED SAD" into "MY RED SAD".
step 6: The keys are MY (rank 2), SAD (rank 9). SAD is chosen, since none has a higher rank.
place 6: page SAD
step 6: REKEY gives up the key SAD for the next.
step 7: The only key is MY (rank 2).
place 7: page MY
rejected 7: "MY RED SAD" does not fit the pattern (0 MY DOG 0): it has no DOG.
step 8: "MY RED SAD" fits the pattern (0 MY /COLOUR 0). `+
		`Its pieces go on shelves: 1 is empty, 2 is "MY", 3 is "RED", 4 is "SAD".
step 8: REC puts "WHY YOUR RED" on shelf 5, with the list REVERSE applied to what came from shelves.
matched 8: The page MY replies "WHY YOUR RED".
default 9: No key is left in the input, so the page NOKEY answers.
place 9: page NOKEY
step 9: The page NOKEY replies "GO ON".
`, told.String())
}

func TestRecursionMeetsTheMemoryLimit(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Memory = 1 << 20
	_, err := play(t, limits, records{}, source("- A L SUBR (A, 0 $ L) $"), "A")
	assert.ErrorContains(t, err, "memory limit")
}

func TestAWordyStudentDoesNotEndTheLesson(t *testing.T) {
	lesson := source("- NOKEY REC (31, *SO* 0) $ SAY (31) $")
	got, err := play(t, interp.DefaultLimits(), records{}, lesson, strings.Repeat("A ", 50), "B")
	require.NoError(t, err)
	const mistake = "t.colby:6:9: page NOKEY, line 6: shelf overflow: more than 50 words for shelf 31"
	assert.Equal(t, mistake+"|PLEASE USE SHORTER SENTENCES.|SO B", got)
}

func TestFullBeliefShelvesAreReportedOnce(t *testing.T) {
	var inputs []string
	for i := range 53 {
		inputs = append(inputs, fmt.Sprint("B", i+1))
	}
	lesson := source("- NOKEY BELIEF (0) $ - LAST SAY (100) $")
	got, err := play(t, interp.DefaultLimits(), records{}, lesson, append(inputs, "LAST")...)
	require.NoError(t, err)
	const warning = "t.colby:6:9: warning: page NOKEY, line 6: " +
		"shelf overflow: shelves 51 to 100 are full, so no more beliefs are kept"
	assert.Equal(t, warning+"|B50", got)
}

func TestStoredBeliefs(t *testing.T) {
	sample, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "colby-beliefs-1.json"))
	require.NoError(t, err)
	store := records{"ann": sample}
	lesson := source("- NOKEY BELIEF (0) $ DUMP $ - WHAT MOVE (51, 0) $ DEC (0 /COLOUR 0) $ SAY (2) $")

	got, err := play(t, interp.DefaultLimits(), store, lesson, "WHAT", "IT IS TORN")
	require.NoError(t, err)
	assert.Equal(t, "RED|BELIEFS -|MY KITE IS RED, NOT BLUE.|IT IS TORN.|I DO NOT FLY IT.", got)

	var lessons []string
	require.NoError(t, colby.Beliefs(store, func(_ string, all []colby.Belief) {
		for _, b := range all {
			lessons = append(lessons, fmt.Sprint(b.Shelf, b.Lesson))
		}
	}))
	assert.Equal(t, []string{"51kites", "52t", "53kites"}, lessons)

	for value, want := range map[string]string{
		`{"version":2}`: "version 2",
		`{"version":1,"beliefs":[{"shelf":101}]}`: "shelf 101",
		`[`: "beliefs of ann",
	} {
		_, err = play(t, interp.DefaultLimits(), records{"ann": []byte(value)}, lesson)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzProgram(f *testing.F) {
	const pages = `- A 1 DEC (0 /COLOUR 1) $ REC (1, *X, (* 2) $ L SUBR (A, 3 $ L) $ SLIDE 1 (0, 51) $ GO L, L $
		- NOKEY COMMENT $ RESTORE $`
	f.Add(source(pages), `A "b". O.K. - c, 1.5`)
	f.Add("KEYS - START BELIEF (0) $ DUMP $ * FINISH", "")
	f.Fuzz(func(t *testing.T, text, input string) {
		limits := interp.DefaultLimits()
		limits.Steps = 20_000
		_, err := play(t, limits, records{}, text, input, input)
		_, one := errors.AsType[interp.Diagnostic](err)
		_, many := errors.AsType[interp.Diagnostics](err)
		_, limit := errors.AsType[*interp.LimitError](err)
		if err != nil && !one && !many && !limit && !errors.Is(err, io.ErrShortWrite) {
			t.Fatalf("an error with no place: %v", err)
		}
	})
}

func BenchmarkReply(b *testing.B) {
	lesson := source("- KITE 5 DEC (0 MY /COLOUR KITE 0) $ GO L $ REKEY $ L REC (1, *WHY* 2 3 4 5 *?*) $ CLEAR (1) $")
	inputs := make([]string, b.N)
	for i := range inputs {
		inputs[i] = "Well, I'm sure my sky blue kite is stuck in the tree."
	}
	_, err := play(b, interp.DefaultLimits(), records{}, lesson, inputs...)
	require.NoError(b, err)
}
