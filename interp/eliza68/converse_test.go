package eliza68_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// dialogue plays inputs and replies in turn, after an opening that prints nothing.
func dialogue(t *testing.T, text string, turns ...string) {
	t.Helper()
	var inputs, replies []string
	for turn := range slices.Chunk(turns, 2) {
		inputs, replies = append(inputs, turn[0]), append(replies, turn[1])
	}
	assert.Equal(t, strings.Join(replies, "\n"), play(t, text, inputs...))
}

// says returns a keyword that answers with its name and the input.
func says(phrase, rank, name string) string {
	return "(" + phrase + " (" + rank + " " + name + " ((0) (" + name + " 1) SAY) NOKEY)) "
}

func TestPrecedence(t *testing.T) {
	dialogue(t, script(says("TEA", "", "T")+says("MILK", "", "M")+says("CAKE", "5", "C"), "0"),
		"milk, tea", "M MILK, TEA",
		"tea. milk", "T TEA. MILK",
		"tea and cake", "C TEA AND CAKE",
		"teapot", "NOTHING",
		"", "NOTHING")
}

func TestPhrases(t *testing.T) {
	keywords := says("FISH (*1) CHIPS (*0) PEAS", "9", "MEAL") +
		says("FISH", "", "F") +
		says("IS (*A AN) EEL", "", "EEL") +
		says("EXTRAORDINARY", "", "X") + says("NOT TRUE", "", "NT")
	dialogue(t, script(keywords, "0"),
		"fish and chips peas", "MEAL FISH AND CHIPS PEAS",
		"fish n chips with some peas too", "MEAL FISH N CHIPS WITH SOME PEAS TOO",
		"fish chips peas", "F FISH CHIPS PEAS",
		"it is an eel", "EEL IT IS AN EEL",
		"extraordinary", "X EXTRAORDINARY",
		"extraordinarily", "NOTHING",
		"that's not true", "NT THAT'S NOT TRUE")
}

func TestSubstitutions(t *testing.T) {
	keywords := says("BOAT", "3", "B") + says("SEA", "20", "S") + says("NOKEYS", "", "N") +
		"(SHIP = BOAT) (BAOT = BOAT.) (BOTE = BAOT .) (YACHT = SLOOP (30 (BOAT))) (RAFT = RAFT ((BOAT))) (UM =) " +
		"(TO = FRO TO.) (FRO = TO.) (MAN O WAR = BOAT.)"
	dialogue(t, script(keywords, "0"),
		"a ship", "N A BOAT",
		"a bote", "B A BOAT",
		"sea yacht", "B SEA SLOOP",
		"raft sea", "S RAFT SEA",
		"um raft um", "B RAFT",
		"to", "N TO TO",
		"man o war", "B BOAT")
}

func TestDecomposition(t *testing.T) {
	const tags = "(AUNT DLIST(/FEMALE KIN)) (UNCLE DLIST(/MALE KIN)) "
	for _, c := range []struct{ rule, reassembly, input, want string }{
		{"0 RED 2 0", "3 / 1 / 4", "one red two three four", "TWO THREE / ONE / FOUR"},
		{"0 RED 2", "1", "red one", ""},
		{"0 A 0", "1 - 3", "x a y a z", "X - Y A Z"},
		{"0 (*RUN RUNS 7) 0", "2", "she runs", "RUNS"},
		{"0 (*RUN RUNS 7) 0", "2", "7.0", "7.0"},
		{"0 (/KIN MALE) 0", "2", "aunt and uncle", "UNCLE"},
		{"0 (/NOT) 0", "1 2", "i can't", "I CAN NOT"},
		{"0 (COND G 2 AND LE 4) 0", "2", "2 5 4 3", "4"},
		{"0 (COND L 0 OR E 9) 0", "2", "3 -1.50", "-1.50"},
		{"0 (COND GE LIMIT) 0", "2", "9 10", "10"},
		{"0 (COND EPS 30 .1) 0", "2", "26.9 33.1 27", "27"},
		{"0 (COND EPS -30 .1) 0", "2", "30 -33", "-33"},
		{"0 (COND LIST) 0", "2 3", "x (y (z)) w", "(Y (Z)) W"},
		{"0 (A 0) 0", "2", "(b c) (a d)", "(A D)"},
		{"0 UN$ABLE 0", "(2,2) (2,1)$(2,3) 2", "unable unthinkable", "THINK UNABLE UNTHINKABLE"},
		{"$OO$", "(1,3)$(1,2)$(1,1) (1,1)$ED RE$(1,1)", "book", "KOOB BED REB"},
		{"$ING", "1", "ing", ""},
		{"1", "1 IN 1968", "it's", "IT'S IN 1968"},
		{"0", "1", "$5 for 1,000 x-rays", "$5 FOR 1,000 X-RAYS"},
		{"0", "1", "smile :) (always", "SMILE :) (ALWAYS)"},
	} {
		if c.want == "" {
			c.want = "NOTHING"
		}
		text := script(tags+"(NOKEYS (N (("+c.rule+") ("+c.reassembly+") SAY) NOKEY))", "LIMIT=10")
		assert.Equal(t, c.want, play(t, text, c.input), "(%s) on %q", c.rule, c.input)
	}
}

func TestDollarSigns(t *testing.T) {
	dialogue(t, script(says("TEA", "", "T"), "N=1, NEWTOP('(O'E ELSE1), TABLE). *ELSE1 TYPE('CAUGHT ')"),
		"tea\nfor two $", "READY",
		"$ N=N+1, TYPE(N)", "N 2.0\nREADY",
		"$type(count(table))", "1\nREADY",
		"tea", "CAUGHT",
		"$ goto say", "T TEA",
		"$ type(n", "N 2.0\nREADY",
		"$ n=1=2", "input:1:1: a command can have only one =, after a variable")
}

func TestTypedProgramsCanBeTurnedOff(t *testing.T) {
	s := newSitting()
	s.params.Dollar = false
	assert.Equal(t, "NOTHING", s.play(t, script("", "0"), "$ type(1)"))
	const refused = "X = main.script:3:8: READ: want one number or short word\n"
	assert.Equal(t, refused+refused+"X = Y = X -2.0 Y INPUT",
		s.play(t, script("", "READ(X), READ(Y), TYPE(X, Y)"), "quit(0)", "(quit(0))", "-2", "input"))
}

const tableKeywords = `(RED (R ((RED DLIST(WARM)) (PLAIN RED) SAY) NOKEY)) (STOP (10000 S ((STOP) (STOPPED) SAY) NOKEY))
	(BLUE (B ((0 DLIST(DARK COLD)) (PLAIN BLUE) SAY) NOKEY)) (NOKEYS (N ((0 (COND) 0) (NUMBER) SAY) NOKEY))`

func TestTable(t *testing.T) {
	for _, c := range [][3]string{
		{"WARM A COLD B", "blue", "B"},
		{"WARM A", "blue", "PLAIN BLUE"},
		{"WARM A O'E B", "blue", "B"},
		{"WARM A O'E B", "red wine", "B"},
		{"WARM A", "red wine", "NOTHING"},
		{"O'E B", "7", "B"},
		{"WARM A", "7", "NUMBER"},
		{"O'E B", "stop", "STOPPED"},
		{"O'E B", "stop it", "NOTHING"},
		{"YES A NO B", "of course not", "B"},
		{"YESQ A", "that's right", "A"},
		{"WARM A COLD B O'E A", "yes, blue", "B"},
		{"O'E B", "yes", "B"},
		{"WARM A", "ok 7", "NUMBER"},
	} {
		text := script(tableKeywords, "NEWTOP('("+c[0]+"), TABLE). *A TYPE('A '). *B TYPE('B ')")
		assert.Equal(t, c[2]+"\nPLAIN RED", play(t, text, c[1], "red"), "(%s) on %q", c[0], c[1])
	}
}

func TestListsOfLabels(t *testing.T) {
	program := "NEWTOP('(WARM (A B C) O'E (B C)), TABLE). *A TYPE('A '), GOTO Z . *B TYPE('B '), GOTO Z . " +
		"*C TYPE('C '), *Z NEWTOP(ELBAT, TABLE)"
	dialogue(t, script(tableKeywords, program), "what", "B", "red", "A", "red", "C", "red", "C", "what", "C")
}

func TestKeyAndExp(t *testing.T) {
	keywords := "(TEA (9 T ((0) () NEXT) NOKEY)) " + says("MILK", "", "M")
	program := `0 . *NEXT HIRANK(KA(GROUP), 0, -1), Z=HIRANK(KA(GROUP), 0, 1),
		IF Z .E. 0 THEN NEWTOP('NOKEY, DAHIN). ELSE KEY=Z, EXP=TYPED('(SO)). :`
	dialogue(t, script(keywords, program), "milk tea", "M SO MILK TEA", "tea", "NOTHING")
}

func TestScriptsShareOnlyWhatIsCommon(t *testing.T) {
	s := newSitting("other.script", unit("OTHER", "(HELLO (H ((0) () HI) HI))", `
		OWNLIST(X.) AND (Y=5), TYPE(X, Y, Z), X=7, Z=8,
		TYPE('LOCAL ' EXISTS(W), 'GLOBAL ' G(0)), NEWTOP('(BACK MAIN), DAHIN). *HI TYPE('HI '). *HOME GROUP=1`))
	printed := s.play(t, script("", `OWN(X.), COMMON(Z), LET(W=4), DEFINE(G(0) = X), X=1, Z=2,
		SCRIPT(2, 'OTHER), GROUP=2, NEWTOP('START, DAHIN). *BACK TYPE(X, Z)`), "hello", "$ goto home")
	assert.Equal(t, "X 0 Y 5.0 Z 2.0\nLOCAL 0 GLOBAL 1.0\nHI\nX 1.0 Z 8.0", printed)
}

func course() (*sitting, string) {
	ask := func(name string) string {
		return "TYPE('" + name + " ASKS '), NEWTOP('(YES YES NO NO O'E ELSE1), TABLE). " +
			"*ELSE1 TYPE('ELSE ', INPUT), GOTO START . "
	}
	s := newSitting(
		"a.script", unit("A", "", ask("A")+`*YES PLACE='START, SCRNAM='B, GOTO CHANGE .
			*NO NEWTOP('(BACK A), STORE), PLACE='START, SCRNAM='B, GOTO SUBSCR .
			*BACK TYPE('BACK IN A '), GOTO FINISH`),
		"b.script", unit("B", "", ask("B")+"*YES GOTO FINISH . *NO SCRNAM='LOST, GOTO CHANGE"),
	)
	return s, unit("MAIN", "", `NEWTOP('(DONE MAIN), STORE), PLACE='START, SCRNAM='A, GOTO SUBSCR .
		*DONE TYPE('DONE '), GOTO QUIT`)
}

func TestWhichScriptPlease(t *testing.T) {
	s, main := course()
	s.names = []string{"", "nosuch", "b"}
	assert.Equal(t, "GOOF ON READING FILE NOSUCH SCRIPT\nB ASKS", s.play(t, main))
}

func TestControlScript(t *testing.T) {
	for inputs, want := range map[string]string{
		"yes|sure":                          "A ASKS|B ASKS|DONE",
		"nope|okay":                         "A ASKS|B ASKS|BACK IN A|DONE",
		"no|i understand":                   "A ASKS|B ASKS|BACK IN A|DONE",
		"yes|please go back|yes":            "A ASKS|B ASKS|B ASKS|DONE",
		"i don't understand|yes|quit":       "A ASKS|TRY TO ANSWER ANYWAY.|B ASKS",
		"i really don't know|yes|quit":      "A ASKS|TRY TO ANSWER ANYWAY.|B ASKS",
		"cows do not know it|quit":          "A ASKS|ELSE COWS DO NOT KNOW IT|A ASKS",
		"i mean it|quit":                    "A ASKS|ELSE I MEAN IT|A ASKS",
		"yes|no|yes":                        "A ASKS|B ASKS|GOOF ON READING FILE LOST SCRIPT|DONE",
		"when i say aye i mean yes|aye|aye": "A ASKS|I UNDERSTAND. PLEASE CONTINUE.|B ASKS|DONE",
		"when i say q i mean x y.|when i say q, i mean z|q|quit": "A ASKS|I UNDERSTAND. PLEASE CONTINUE.|" +
			"I UNDERSTAND. PLEASE CONTINUE.|ELSE Z|A ASKS",
	} {
		s, main := course()
		assert.Equal(t, want, strings.ReplaceAll(s.play(t, main, strings.Split(inputs, "|")...), "\n", "|"), inputs)
		assert.NoError(t, s.err, inputs)
	}
}

func TestOverridingTheControlScript(t *testing.T) {
	for _, c := range [][4]string{
		{"", "NUNST A", "i can't understand", "A"},
		{"", "NUNST NOKEY NOTKN A", "i do not know", "A"},
		{"", "QUIT A", "quit", "A"},
		{"", "CONTRL A", "go back", "A"},
		{"", "IMEAN A", "by tea i mean supper", "A"},
		{"", "CONTRL AGAIN O'E A", "quit", "A"},
		{says("QUIT", "", "MINE"), "", "quit", "MINE QUIT"},
		{says("WRONG", "", "MINE"), "NO A", "wrong", "MINE WRONG"},
	} {
		assert.Equal(t, c[3], play(t, script(c[0], "NEWTOP('("+c[1]+"), TABLE). *A TYPE('A ')"), c[2]), c[1])
	}
}

func TestTheControlScriptDoesNotReviveAnAnsweredQuestion(t *testing.T) {
	text := script("", "NEWTOP('(YES A O'E A), TABLE). *A TYPE('A ')")
	assert.Equal(t, "A\nNOTHING\nNOTHING", play(t, text, "yes", "yes", "what"))
	assert.Equal(t, "A\nTRY TO ANSWER ANYWAY.\nNOTHING", play(t, text, "yes", "i do not know", "what"))
}

func TestTwelveWaysToAskForOtherWords(t *testing.T) {
	inputs := append(slices.Repeat([]string{"mumble"}, 200), "yes")
	text := unit("MAIN", "", "NEWTOP('(YES A), TABLE). *A TYPE('STILL ASKED ')")
	lines := strings.Split(play(t, text, inputs...), "\n")
	assert.Equal(t, "STILL ASKED", lines[200])
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(lines[:200]))), 12)
}

func TestWithoutTheControlScript(t *testing.T) {
	s := newSitting()
	s.params.Control = false
	assert.Equal(t, "(A (B))\nNOTHING\ninput:1:1: GROUP is 0, and the control script is not loaded (eliza.control)",
		strings.Replace(s.play(t, script("", "TYPE('(A (B)))"), "quit", "$ group=0"), "READY\n", "", 1))
	assert.True(t, s.waits())
}
