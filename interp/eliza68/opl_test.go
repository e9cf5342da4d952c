package eliza68_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPrograms(t *testing.T) {
	for program, want := range map[string]string{
		"TYPE(2+3*4, 2**3**2, -2**2, 10-4 -3, 7/2, 2*-3, (1+1)*2)":     "14.0 512.0 -4.0 3.0 3.5 -6.0 4.0",
		"TYPE(1/3, 1E20, .00000125, 479001600, COUNT(TEM)+COUNT(TEM))": "0.33333333 1.0E20 1.25E-6 479001600.0 0",
		"X=2, TYPE(X.E.2, X .NE. 2 .OR. X .GE. 2 .AND. .NOT. X .L. 2)": "1 1",
		"X='APE, Y='BEE, TYPE(X .L. Y)":                                "1",
		"X=1, // A COMMENT, X=2. //\n TYPE(X)":                         "X 1.0",
		"type('lower case, too.it's fine ')":                           "LOWER CASE, TOO. IT'S FINE",
		"TYPE('NO BLANK', 'WORD)":                                      "NO BLANK WORD",
		"TYPE('LINE(1) '), TYPE('A (B) C: D ')":                        "\nA (B) C: D",

		"V='(ARRAY), M='(ARRAY 2 3), M(2, 3)=4, V(90)=M(SQRT(4), (X=2, X+1))+1, " +
			"LIST(V(1)), NEWTOP('A, V(1)), TYPE(V(90), M(1, 1), V(1))": "5.0 0 A",

		// A quoted list is one list, however often it is reached, and is never erased.
		"N=0, *A X='(ONCE), TYPE('IT IS ', X), Y=X, MTLIST(Y), N=N+1, IF N .L. 2 THEN GOTO A :": "IT IS ONCE\nIT IS",
		"N=0, *A X='(ONE), TYPE(X), X='(TWO), N=N+1, IF N .L. 2 THEN GOTO A :":                  "ONE\nONE",

		"DEFINE(F(N) = OWN(S.), *A S=S+N, N=N-1, IF N .G. 0 THEN GOTO A : S), *A TYPE(F(3), F(4))": "6.0 10.0",
		"DEFINE(F(N) = IF N THEN 'YES. : 'NO), TYPE(F(1), F(0))":                                   "YES NO",
		"DEFINE(F(0) = EVAL('(GOTO OUT))), X=1+F(0), TYPE('NO '). *OUT TYPE('OUT ')":               "OUT",
		"FOR I=1 STEP I=I*3 UNTIL I .G. 9 DO FOR J=1 STEP 1 UNTIL J .G. 1 DO TYPE(I*J) : :":        "1.0\n3.0\n9.0",
		"FOR I=1 STEP 1 UNTIL Q .E. 'DONE DO Q='DONE : TYPE(I)":                                    "I 2.0",
	} {
		assert.Equal(t, want, play(t, script("", program)), program)
	}
}

func TestCodeWords(t *testing.T) {
	for _, c := range [][3]string{
		{"(A (B (C)))", "", "A (B (C))"},
		{"(A (B (C)))", "CONCAT", "A B (C)"},
		{"(A (B DLIST(X)) DLIST(Y))", "LPRINT", "(A (B DLIST(X)) DLIST(Y))"},
		{"(ANN (/GIRL) RAN)", "", "ANN RAN"},
		{"(ANN (/GIRL) RAN)", "TAGS", "ANN (/GIRL) RAN"},
		{"(ONE TWO THREE FOUR FIVE)", "NWORD 2", "ONE TWO\nTHREE FOUR\nFIVE"},
		{"(" + strings.Repeat("ABCD ", 18) + ")", "", strings.Repeat("ABCD ", 16) + "ABCD\nABCD"},
		{"(A)", "NOCR", "A "},
		{"(A)", "NOTYPE", ""},
		{
			"(X=1, IF X .E. 1 THEN Y=2 : Z=3 . *A GOTO A .)",
			"PROGPR",
			"X=1,\n\tIF X .E. 1 THEN Y=2 :\n\tZ=3.\n*A\tGOTO A.",
		},
	} {
		assert.Equal(t, c[2], play(t, script("", "TXTPRT('"+c[0]+", '("+c[1]+"))")), c[1])
	}
	tagged := script("(AUNT DLIST(/KIN))", "NEWTOP('(O'E A), TABLE). *A TXTPRT(INPUT, '(TAGS))")
	assert.Equal(t, "MY AUNT (/KIN)", play(t, tagged, "my aunt"))
}

func TestACommentThatBeginsWithASignKeepsItsDistance(t *testing.T) {
	assert.Equal(t, "SUM 3.0 = 1.0 + 2.0: RIGHT", play(t, script("", "TYPE('SUM ' 3, '= ' 1, '+ ' 2, ': RIGHT ')")))
}

func TestAMistakeLeavesTheStudentAtThePrompt(t *testing.T) {
	for program, want := range map[string]string{
		"POPTOP(LISTOF())":             "3:8: POPTOP: the list is empty",
		"X=1,\n Y=X/(X-1)":             "4:2: /: division by zero",
		"SQRT(-1)":                     "3:8: SQRT: the result is not a real number",
		"TOTAL=1, TYPE(TOTL)":          "3:17: TYPE: TOTL has no value; did you mean TOTAL?",
		"NEWTOP('A, 'B)":               "3:8: NEWTOP: got B, want a list",
		"TOP(TEM, 1)":                  "3:8: TOP: got 2 arguments, want 1",
		"POPTPO(TEM)":                  "3:8: there is no function or array POPTPO; did you mean POPTOP?",
		"NAM(1, 2, 3)":                 "3:8: there is no function or array NAM; LOAD it from SLIDES LIBE",
		"GOTO('SAT)":                   "3:8: GOTO: there is no label SAT; did you mean SAY?",
		"A='(ARRAY 2), A(3)=1":         "3:22: A: subscript 3 is beyond the maximum, 2",
		"A(3)=1":                       "3:8: A is not an array: first write A='(ARRAY)",
		"SCRIPT(1, 'MAIN)":             "3:8: SCRIPT: group area 1 is the active one",
		"GROUP=4":                      "3:16: GROUP is 4, and that area has no script",
		"KEY=3":                        "3:14: got 3.0, want a keyword structure",
		"DAHIN=0":                      "3:16: DAHIN must be a list, and was 0.0",
		"TXTPRT(TEM, '(LOUD))":         "3:8: TXTPRT: LOUD is not a code word",
		"FSTATE('/, 'A)":               "3:8: FSTATE: got /, want a file's name",
		"INLSTR(TEM, TEM)":             "3:8: INLSTR: a list cannot be inserted in itself",
		"EVAL('(X=))":                  "3:16: EVAL: want a number, a name or a list after =",
		"RANGE('A, 2)":                 "3:8: in RANGE: -: got A, want a number",
		"DEFINE(F(X) =\nTOP(X)), F(1)": "4:1: in F: TOP: got 1.0, want a list",
		"A=NEWTOP(1, TEM), POPTOP(TEM), REMOVE(A)": "3:39: REMOVE: the cell at that address has been removed",
	} {
		assert.Equal(t, "main.script:"+want+"\nNOTHING", play(t, script("", program), "hello"), program)
	}
}

func TestAMistakeKeepsTheQuestionOpen(t *testing.T) {
	text := script("", "NEWTOP('(YES A NO B), TABLE). *A TOP(0). *B TYPE('B ')")
	assert.Equal(t, "main.script:3:41: TOP: got 0.0, want a list\nB", play(t, text, "yes", "no"))
}

func TestReadAsksAgain(t *testing.T) {
	assert.Equal(t, "X = main.script:3:8: READ: want a number, a name or a list after +\nX = X RED",
		play(t, script("", "READ(X), TYPE(X)"), "1+", "red"))
}

func TestTheControlScriptCostsNothingToStart(t *testing.T) {
	with, without := newSitting(), newSitting()
	without.params.Control = false
	with.play(t, script("", "0"))
	without.play(t, script("", "0"))
	assert.Positive(t, with.Instructions)
	assert.Equal(t, without.Instructions, with.Instructions)
}

func BenchmarkExchange(b *testing.B) {
	s, main := course()
	inputs := make([]string, 1000)
	for i := range inputs {
		inputs[i] = "well, i really don't know what to say"
	}
	for b.Loop() {
		s.play(b, main, inputs...)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(inputs)), "ns/input")
}

func BenchmarkLoop(b *testing.B) {
	text := script("", "FOR I=1, S=0 STEP 1 UNTIL I .G. 100000 DO S=S+I*I :")
	for b.Loop() {
		play(b, text)
	}
}
