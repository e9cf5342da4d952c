package colby_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/colby"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func diagnose(t *testing.T, text string) string {
	t.Helper()
	_, diags := colby.Compile(interptest.Lesson(t, interp.DefaultLimits(), "t", text), colby.DefaultParams())
	return strings.ReplaceAll(diags.Sorted().Error(), "t:", "")
}

// Each mistake is to be reported once, at its place, with nothing in its wake.
func TestMistakesInAPage(t *testing.T) {
	for _, c := range []struct{ code, want string }{
		{"GO LOOP $ LOOP1 POP $", "7:4: unknown label LOOP on page NOKEY; did you mean LOOP1?"},
		{"SUBR (NOKEY, 0 $ L9) $", "7:18: unknown label L9 on page NOKEY"},
		{"L POP $ L POP $", "7:9: the label L is on page NOKEY already"},
		{"TRANSFER NOKY $", "7:10: unknown key NOKY: it has no page; did you mean NOKEY?"},
		{"STACK (WIND) $", "7:8: unknown key WIND: it has no page"},
		{"DEC (/COLOR) $", "7:7: unknown property COLOR; did you mean COLOUR?"},
		{"MOVE (0, 101) $", "7:10: shelf 101 is out of range: want 0 to 100"},
		{"REC (1, 99999999999999999999) $", "7:9: shelf 99999999999999999999 is out of range: want 0 to 100"},
		{
			"SET (751) $ FLAG (0) $",
			"7:6: flag 751 is out of range: want 1 to 750\n7:19: flag 0 is out of range: want 1 to 750",
		},
		{"CLEAR (1)", "7:10: missing $ after CLEAR"},
		{"GO L\nL POP $", "7:5: missing $ after GO"},
		{"REKEY\n- B 1", "7:6: missing $ after REKEY"},
		{"SAY (*OPEN) $", "7:6: this string has no closing * before the next $"},
		{"SAY (1 2) $", "7:8: got 2, want ')': write SAY (SHELF) $ or SAY (*STRING*) $"},
		{"SUBR (NOKEY $ L) $", "7:13: got '$', want ',': write SUBR (KEY, SHELF $ LABEL, LABEL) $"},
		{"SLIDE 2 (1, 2) $", "7:7: got 2, want 1: write SLIDE 1 (SHELF, SHELF) $"},
		{"GO TO L $ L POP $", "7:4: got TO, want a label: write GO LABEL $ or GO LABEL, LABEL $"},
		{
			"RETURN (0) $",
			"7:9: got 0, want the place of a label in SUBR's list, counted from 1: write RETURN (NUMBER) $",
		},
		{"BELIFE (1) $", "7:1: unknown statement BELIFE; did you mean BELIEF?"},
		{"TRANSFR NOKEY $", "7:1: unknown statement TRANSFR; did you mean TRANSFER?"},
		{"POP $ $", "7:7: got '$', want a statement"},
		{"POP $ REKEY $ - NOKEY", "7:17: the key NOKEY has a page already, at line 6"},
		{"COMMENT NOTE\nSET (1) $", "7:13: warning: missing $ after COMMENT? It runs on over what looks like code"},
		{"FLAG (1) $ COMMENT $", "7:12: warning: a COMMENT is a statement, so this is what FLAG skips"},
		{"SET (1) $ - B", "7:1: warning: page NOKEY can run off its end with no reply"},
		{"DEC (51) $", "7:6: warning: 51 words never match: a shelf holds 50"},
		{
			"DEC (" + strings.Repeat("1 ", 21) + ") $",
			"7:46: DEC has more than 20 parts, and only shelves 1 to 20 are for them",
		},
		{"REC (1, *" + strings.Repeat("A ", 51) + "*) $", "7:9: more than the 50 words that a shelf holds"},
	} {
		assert.Equal(t, c.want, diagnose(t, source("- NOKEY\n"+c.code+"\nSAY (0) $"+spare(c.code))), c.code)
	}
}

// spare returns a second reply for code whose last statement may skip the first.
func spare(code string) string {
	if strings.HasPrefix(code, "DEC") || strings.HasSuffix(code, "FLAG (0) $") {
		return " SAY (0) $"
	}
	return ""
}

func TestWhatCanNeverWork(t *testing.T) {
	for _, c := range []struct{ pages, want string }{
		{
			"- A TRANSFER B $ - B TRANSFER A $",
			"6:5: warning: this TRANSFER goes round in a circle, with no reply: page A to B to A",
		},
		{"- A L SET (1) $ GO L $", "6:17: warning: this GO goes round in a circle, with no reply: page A"},
		{"- A L FLAG (1) $ SAY (0) $ SET (1) $ GO L $", ""},
		{"- A SAY (0) $ SAY (1) $", "6:15: warning: this SAY never runs: nothing on page A leads to it"},
		{"- BOX SAY (0) $", "6:3: warning: this page is never chosen: the list FORMAL has already replaced BOX"},
		{"- BOX SAY (0) $ - A TRANSFER BOX $", ""},
		{
			"- UNLESS SAY (0) $",
			"6:3: warning: this page is never chosen: the list CUT has already ended the sentence at UNLESS",
		},
		{
			"- A DEC (I'M 0) $ POP $ SAY (0) $",
			"6:5: warning: this pattern never fits: the list FORMAL has already replaced I'M",
		},
		{
			"* PROPERTIES .A = BIG BOX $ * KEYS - A SAY (0) $",
			"6:14: warning: BIG BOX never leads to the key A: the list FORMAL has already replaced BOX",
		},
	} {
		assert.Equal(t, c.want, diagnose(t, source(c.pages+" - NOKEY SAY (0) $")), c.pages)
	}
}

func TestMistakesInTheParts(t *testing.T) {
	const keys = "KEYS - NOKEY SAY (0) $ *\n"
	const rest = keys + "FINISH *"
	for _, c := range []struct{ text, want string }{
		{rest, ""},
		{"keys — nokey 0 say (0) § * finish *", ""},
		{"TRANSFORMS FORMAL\n2 = TWO $ FINISH = END $ KEYS = KEY $ *" + rest, ""},
		{keys, "1:25: missing FINISH * at the end of the program"},
		{"", "1:1: missing FINISH * at the end of the program"},
		{"FINISH *", "1:1: the program has no pages: want KEYS, and then - NAME PRIORITY"},
		{rest + " MORE", "2:10: warning: what follows FINISH is not read"},
		{"KEYS - NOKEY SAY (0) $\nFINISH *", "1:23: missing * at the end of KEYS"},
		{
			"KEYS - A SAY (0) $ * FINISH *",
			"1:8: warning: there is no page NOKEY, so an input with no key gets no reply",
		},
		{
			"PROPERTES\nA = B $ *\n" + rest,
			"1:1: got PROPERTES, want TRANSFORMS, PROPERTIES, KEYS or FINISH; did you mean PROPERTIES?",
		},
		{"PROPERTIES\nA = B\nC = D $ *" + rest, "2:6: missing $ after this entry of PROPERTIES"},
		{"PROPERTIES\nA = B $\n" + rest, "2:8: missing * at the end of PROPERTIES"},
		{
			"PROPERTIES\nA B = C $ D = $ *" + rest,
			"2:1: want one name before the =, as in NAME = WORD, SOME PHRASE $\n2:11: the property D has no words",
		},
		{
			"PROPERTIES\n.A = B $ *" + rest,
			"2:1: warning: unknown key A: its point makes it a key name, but it has no page",
		},
		{
			"TRANSFORMS CUT 1\nA =\nB = C\n*" + rest,
			"2:4: missing $ after this entry of TRANSFORMS CUT\n3:6: missing $ after this entry of TRANSFORMS CUT",
		},
		{
			"TRANSFORMS CUT 1\nA B $ = C $ *" + rest,
			"2:1: missing = in this entry of TRANSFORMS CUT\n2:7: want a word before the =",
		},
		{
			"TRANSFORMS CUT 1\nA = B $ A = C $ *" + rest,
			"2:9: warning: A is in this list already, and the first entry counts",
		},
		{
			"TRANSFORMS REVERS 1 A = B $ *" + rest,
			"1:12: warning: the list REVERS is never applied: only FORMAL, REVERSE and CUT are; did you mean REVERSE?",
		},
	} {
		assert.Equal(t, c.want, diagnose(t, c.text), c.text)
	}
}

func TestRecognise(t *testing.T) {
	assert.True(t, colby.Recognise(source("- A SAY (0) $")))
	assert.False(t, colby.Recognise("(KEYS ((0) (WHICH KEYS - THE CAR'S)))"))
}

func TestALessonOfNothingButMistakesIsCutShort(t *testing.T) {
	for _, line := range []string{"BELIFE (1) $\n", "GO NOWHERE $\n"} {
		got := strings.Split(diagnose(t, source("- NOKEY\n"+strings.Repeat(line, 5000))), "\n")
		assert.Len(t, got, interp.MostDiagnostics+1)
		assert.Contains(t, got[len(got)-1], "there may be more mistakes")
	}
}
