package eliza68_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// results has a program for each function, and what it prints with a bar for
// each line's end. P prints any datum, a list in its parentheses. L starts as
// (A B C), and the input to come is "7*6".
var results = map[string][2]string{
	"ABS":    {"P(ABS(-2.5))", "2.5"},
	"ARCCOS": {"P(ARCCOS(.5))", "1.0471976"},
	"ARCSIN": {"P(ARCSIN(.5))", "0.52359878"},
	"ARCTAN": {"P(4*ARCTAN(1))", "3.1415927"},
	"COS":    {"P(COS(1))", "0.54030231"},
	"COT":    {"P(COT(1))", "0.64209262"},
	"CUBE":   {"P(CUBE(-3))", "-27.0"},
	"EXP":    {"P(EXP(1))", "2.7182818"},
	"INTGER": {"P(INTGER(-7.9))", "-7"},
	"INTPRT": {"P(INTPRT(7.9))", "7.0"},
	"LOG":    {"P(LOG(10))", "2.3025851"},
	"MAX":    {"P(MAX(2, 9))", "9.0"},
	"MIN":    {"P(MIN(2, 9))", "2.0"},
	"MODULO": {"P(MODULO(17, 5)), P(MODULO(-17, 5))", "2.0|-2.0"},
	"SIN":    {"P(SIN(1))", "0.84147098"},
	"SQRT":   {"P(SQRT(2))", "1.4142136"},
	"SQUARE": {"P(SQUARE(1.5))", "2.25"},
	"TAN":    {"P(TAN(1))", "1.5574077"},
	"TANH":   {"P(TANH(1))", "0.76159416"},
	"RANDOM": {`LO=1, HI=0, FOR I=1 STEP 1 UNTIL I .G. 500 DO X=RANDOM(0), LO=MIN(LO, X), HI=MAX(HI, X) :
		P(LO .G. 0 .AND. LO .L. .05), P(HI .L. 1 .AND. HI .G. .95)`, "1|1"},
	"RANSET": {"P(RANSET(.3)), X=RANDOM(0), RANSET(.4), P(X .E. RANDOM(0)), RANSET(.3), P(X .E. RANDOM(0))", "0.3|0|1"},
	"AND":    {"P(AND(1, 1)), P(AND(1, 0))", "1|0"},
	"OR":     {"P(OR(0, 1)), P(OR(0, 0))", "1|0"},
	"NOT":    {"P(NOT(0)), P(NOT(1))", "1|0"},

	"LIST":   {"K=L, P(LIST(L)), P(K)", "()|(A B C)"},
	"MTLIST": {"K=L, MAKEDL('(D), L), P(MTLIST(L)), P(K)", "(DLIST(D))|(DLIST(D))"},
	"LEMPTY": {"P(LEMPTY(L)), P(LEMPTY('()))", "0|1"},
	"COUNT":  {"P(COUNT('(AN ENORMOUS (SUB LIST).)))", "5"},
	"LISTOF": {"P(LISTOF('X, 2, L))", "(X 2.0 (A B C))"},
	"NEWTOP": {"SUBST('Y, NEWTOP('X, L)), NEWTOP('(Z), L), P(L)", "((Z) Y A B C)"},
	"NEWBOT": {"SUBST('Y, NEWBOT('X, L)), P(L)", "(A B C Y)"},
	"INLSTR": {"P(INLSTR('(X Y), L)), INLSTR('(Z), MADOBJ('B, L)), P(L)", "()|(X Y A B Z C)"},
	"INLSTL": {"P(INLSTL('(X Y), L)), INLSTL('(Z), MADOBJ('B, L)), P(L)", "()|(A Z B C X Y)"},
	"LINLST": {"K=LINLST('(X (Y (Z))), L), P(K), P(COUNT(K))", "(A B C X (Y (Z)))|10"},
	"STRLST": {"STRLST(LINLST('(X (Y (Z))), LISTOF()), L), P(COUNT(L)), P(BOT(BOT(L)))", "5|(Z)"},
	"LSLCPY": {"K=LSLCPY(LISTOF(L), '(X)), POPTOP(L), P(K)", "(X (B C))"},
	"LSSCPY": {"K=LSSCPY(LISTOF(L), '(X)), POPTOP(L), P(K)", "(X (A B C))"},
	"NULSTR": {"P(NULSTR(L, MADOBJ('B, L), K)), P(K), P(L)", "(B C)|(B C)|(A)"},
	"NULSTL": {"P(NULSTL(L, MADOBJ('B, L), K)), P(L)", "(A B)|(C)"},
	"TOP":    {"P(TOP(L)), P(TOP('(ENORMOUS)))", "A|ENORMO"},
	"BOT":    {"P(BOT(L)), P(BOT('(ENORMOUS)))", "C|US"},
	"NTHTOP": {"P(NTHTOP(L, 3))", "C"},
	"NTHBOT": {"P(NTHBOT(L, 3))", "A"},
	"POPTOP": {"P(POPTOP(L)), P(L)", "A|(B C)"},
	"POPBOT": {"P(POPBOT(L)), P(L), K='(ENORMOUS), POPBOT(K), NEWBOT('X, K), P(K)", "C|(A B)|(ENORMO X)"},
	"MADOBJ": {"P(MADOBJ('X, L)), P(MADOBJ('C, L)), P(NEWBOT('D, L) .E. MADOBJ('D, L))", "0|40001|1"},
	"SUBST":  {"P(SUBST('(X), MADOBJ('B, L))), P(L)", "B|(A (X) C)"},
	"SUBSTP": {"P(SUBSTP('X, L)), P(L)", "A|(X B C)"},
	"SUBSBT": {"P(SUBSBT('X, L)), P(L)", "C|(A B X)"},
	"REMOVE": {"P(REMOVE(MADOBJ('B, L))), P(L)", "B|(A C)"},
	"REPLAC": {"P(REPLAC('(A B A C A B), '(A B), '(ENORMOUS)))", "(ENORMOUS A C ENORMOUS)"},
	"EXISTS": {"P(EXISTS(L)), P(EXISTS(K))", "1|0"},
	"ATOM":   {"X=1, P(ATOM(L)), P(ATOM(X)), P(ATOM(TOP(L)))", "0|1|1"},
	"ALL":    {"P(ALL('(C A), '(A (B C)))), P(ALL('(A X Y), L))", "TRUE|X"},
	"ANY":    {"P(ANY('(X C A), '(A (B C)))), P(ANY('(ENORMOUS), '(ENORMOUSLY)))", "C|FALSE"},
	"NONE":   {"P(NONE('(X Y), L)), P(NONE('(X B), L))", "TRUE|B"},
	"LSTDIF": {"P(LSTDIF('(A (B 1)), '(A (B 1.0)))), P(LSTDIF('(A (B)), '(A (C))))", "0|-1"},

	"MAKEDL": {"TXTPRT(MAKEDL('(X Y), L), 0), P(L)", "A B C|(A B C DLIST(X Y))"},
	"NODLST": {"K='(A DLIST(X Y) B), P(NODLST(K)), P(K), P(NODLST(K))", "(X Y)|(A B)|0"},
	"LSTNAM": {"P(LSTNAM('(A DLIST(X Y)))), P(LSTNAM(L))", "(X Y)|0"},
	"ITSVAL": {"K='(DLIST(X Y Y Z)), P(ITSVAL('Y, K)), P(ITSVAL('Z, K)), P(ITSVAL('X, L))", "Z|0|0"},
	"VAL":    {"K='(ENORMOUS Y Y Z 3 (W)), P(VAL('Y, K)), P(VAL(3, K)), P(VAL('Z, K))", "Z|(W)|NONE"},
	"NEWVAL": {"P(NEWVAL('X, 'Y, L)), P(NEWVAL('X, 'Z, L)), P(L)", "0|Y|(A B C DLIST(X Z))"},
	"NOATVL": {"K='(DLIST(X Y V W)), P(NOATVL('X, K)), P(NOATVL('X, K)), P(K)", "Y|0|(DLIST(V W))"},

	"SEQRDR": {"R=SEQRDR(L), SEQLR(R), S=R, SEQLR(R), P(SEQLR(S)), P(SEQLR(R))", "B|C"},
	"SEQLR":  {"R=SEQRDR('(A)), P(SEQLR(R)), P(SEQLR(R)), P(SEQLR(R))", "A|NIL|A"},
	"SEQLL":  {"R=SEQRDR('(A B)), P(SEQLL(R)), P(SEQLL(R)), P(SEQLL(R))", "B|A|NIL"},
	"SEQPTR": {"R=SEQRDR(L), SEQLR(R), P(REMOVE(SEQPTR(R))), P(SEQLR(R))", "A|B"},
	"INDCTR": {"FOR R=SEQRDR('(7 ENORMOUS)) STEP UNTIL SEQLR(R) .E. 'NIL DO P(INDCTR(R)) :", "0|3|1"},
	"MRKIND": {"R=SEQRDR(L), SEQLR(R), MRKIND(0, SEQPTR(R)), P(INDCTR(R))", "0"},
	"MRKNEG": {
		"R=SEQRDR(L), SEQLR(R), P(R .G. 0), P(MRKNEG(SEQPTR(R)) .E. SEQPTR(R)), P(R .L. 0), P(L)",
		"1|1|1|(AB C)",
	},
	"MRKPOS": {"K='(ENORMOUS), MRKPOS(MADOBJ('ENORMO, K)), P(K)", "(ENORMO US)"},
	"MRKLST": {"MRKLST(1, L), P(LSTMRK(L)), MRKLST(0, L), P(LSTMRK(L))", "1|0"},
	"LSTMRK": {"P(LSTMRK(L))", "0"},

	"ADDKEY": {"P(ADDKEY(SA(1), '(B = Z))), KEY(L, SA(1), LIST(K)), P(L)", "(B = Z)|(A Z C)"},
	"KEY":    {"P(TOP(KEY('(OAK ELM OAK), SA(1), LIST(K)))), P(COUNT(K)), P(KEY(L, SA(1), K))", "ELM|3|0"},
	"WASKEY": {
		"KEY('(OAK ELM), SA(1), LIST(K)), P(WASKEY('K1, K)), P(WASKEY('K1, K)), P(COUNT(K))",
		"(OAK (1 K1 ((0) () SAY) NOKEY))|0|1",
	},
	"HIRANK": {`KEY('(OAK FIR ELM OAK FIR), SA(1), LIST(K)), P(TOP(HIRANK(K, 0, 1))), P(COUNT(K)),
		P(TOP(HIRANK(K, 2, -1))), P(COUNT(K)), P(TOP(HIRANK(K, 2, 0))), P(COUNT(K)),
		P(HIRANK(K, 9, 1))`, "ELM|5|FIR|4|ELM|2|0"},
	"MATCH":  {"P(MATCH('(0 B 0 0), L, '(X))), P(MATCH('(B 0), L, LIST(K)))", "(X (A) (B) () (C))|0"},
	"ASSMBL": {"P(ASSMBL('(2 AND 1 .), '((X Y) (Z)), L))", "(A B C Z AND X Y.)"},

	"IF":     {"IF 1 .L. 2 THEN P('A), IF 0 THEN P('B) ELSE P('C) : ELSE P('D) : P('E)", "A|C|E"},
	"FOR":    {"FOR I=6, S=0 STEP -2, P(I) UNTIL I .E. 0 DO S=S+I : P(S)", "4.0|2.0|0.0|12.0"},
	"GOTO":   {"GOTO X, P(1), *X GOTO(TOP(L)), P(2), *A P(3)", "3.0"},
	"DEFINE": {"DEFINE(FIB(N) = IF N .L. 2 THEN N ELSE FIB(N-1)+FIB(N-2) :), P(FIB(10))", "55.0"},
	"LET":    {"X=1, LET(F(Y) = LET (X=5) (Z=2), X*Y*Z), P(F(3)), P(X), P(EXISTS(Z))", "30.0|1.0|0"},
	"EVAL":   {"P(EVAL('(X=2, X**3))), P(X), P(EVAL('L))", "8.0|2.0|(A B C)"},
	"QUIT":   {"P(1), QUIT(0), P(2)", "1.0"},
	"TIME":   {"P(TIME(0))", "32400.0"},
	"TODAY":  {"P(TODAY(L))", "(A B C 3/4, 900.0)"},
	"XECOM":  {"P(XECOM('(PRINT TWO LISTS)))", "(one 1)|(two (2))|(PRINT TWO LISTS)"},

	"TYPE": {
		"X=2, TYPE('WE HAVE ', L, 'SPACE(X) ', X, 'AND ' X, 'TAB(1) ', (COUNT(L)), 'LINE(2) ', (LISTOF('Z)))",
		"WE HAVE A B C  X 2.0 AND 2.0\tCOUNT(L) 3||Z",
	},
	"TXTPRT": {"P(TXTPRT('(A (B), C), 0) .NE. 0)", "A (B), C|1"},
	"READ":   {"P(READ(X)), P(X)", "X = 42.0|42.0"},
	"RDLONL": {"P(RDLONL(L))", "(A B C 7*6)"},
	"PRTLC":  {"PRTLC('ALL, 'MEMO, 'LAST)", "Yours truly,|  Eliza"},
	"PRTUC":  {"PRTUC('ALL, 'MEMO, 'FIRST)", "DEAR READER"},
	"FSTATE": {"P(FSTATE('TWO, 'LISTS)), P(FSTATE('NO, 'LISTS))", "1|0"},
	"DSKLST": {
		"FOR I=1 STEP 1 UNTIL I .G. 3 DO P(DSKLST('TWO, 'LISTS, L)) : P(DSKLST('NO, 'LISTS, L))",
		"(A B C ONE 1)|(A B C ONE 1 TWO (2))|DONE|GOOF ON READING FILE NO LISTS|GOOF",
	},
	"DSKCLS": {
		"DSKLST('TWO, 'LISTS, L), P(DSKCLS(0,0,0)), P(DSKCLS(0,0,0)), P(DSKLST('TWO, 'LISTS, LIST(K)))",
		"DONE|GOOF ON CLOSING FILE. NONE IS OPEN|GOOF|(ONE 1)",
	},
	"ARCHRD": {
		"P(ARCHRD('BOX, 'B, LIST(K))), P(ARCHRD('BOX, 'B, K)), P(ARCHRD('BOX, 'C, K))",
		"(BEE)|DONE|GOOF ON READING FILE C IN BOX ARCHIV|GOOF",
	},
	"LOAD": {
		"EVAL(LOAD('MY, '(TWICE), LIST(K))), P(TWICE(4)), P(COUNT(K)), P(LOAD('MY, '(THRICE), K))",
		"8.0|1|THRICE NOT FOUND IN MY LIBE|GOOF",
	},
	"SCRIPT": {
		"P(SCRIPT(2, 'NO)), P(SCRIPT(2, '(OTHER SCRIPT))), P(SCRIPT(3, 'OTHER)), GROUP=3, NEWTOP('START, DAHIN)",
		"GOOF ON READING FILE NO SCRIPT|GOOF|(OTHER SCRIPT)|OTHER|IN THE OTHER|NOTHING",
	},
	"DELSCR": {"SCRIPT(2, 'OTHER), P(SCRPN(2)), DELSCR(2), P(SCRPN(2))", "OTHER|0"},

	// The index leaves these out.
	"TRACE":  {"TRACE(ON), X=TOP(L), GOTO Y, *Y TRACE(OFF), X=1", "TOP((A B C))|X = A|GOTO Y|TRACE(OFF)"},
	"SHOW":   {"P(SHOW(3))", "3.0"},
	"CALLER": {"P(CALLER(0))", "1"},
	"RANGE": {
		"S=0, FOR I=1 STEP 1 UNTIL I .G. 60 DO X=RANGE(3, 5), NEWVAL(X, 1, L) : " +
			"P(COUNT(LSTNAM(L))), P(ITSVAL(3, L)+ITSVAL(5, L))",
		"6|2.0",
	},
}

func TestFunctions(t *testing.T) {
	const keywords = "(OAK (1 K1 ((0) () SAY) NOKEY)) (FIR (2 K2 ((0) () SAY) NOKEY)) (ELM (3 K3 ((0) () SAY) NOKEY))"
	for name, c := range results {
		t.Run(name, func(t *testing.T) {
			require.Regexp(t, `\b`+name+`\b`, c[0], "the program must use the function")
			s := newSitting(
				"two.lists", "(one 1)\n(two (2))\n",
				"all.memo", "==> FIRST MEMO <==\nDear reader\n\n==> last.memo <==\nYours truly,\n  Eliza\n",
				"box.archiv", sample(t, "eliza68-v1.archiv"),
				"my.libe", "(HALF(X) = X/2)\n(TWICE(X) = 2*X DLIST(DOUBLES))\n",
				"other.script", script("", "TYPE('IN THE OTHER ')"),
			)
			text := script(keywords, "DEFINE(P(D) = TXTPRT(D, '(LPRINT))), L='(A B C), "+c[0])
			var inputs []string
			if name == "READ" || name == "RDLONL" || name == "SCRIPT" {
				inputs = []string{"7*6"}
			}
			assert.Equal(t, c[1], strings.ReplaceAll(s.play(t, text, inputs...), "\n", "|"))
			assert.Equal(t, name != "QUIT", s.waits(), "%v", s.err)
		})
	}
}

func TestEveryFunctionOfTheIndexHasAResult(t *testing.T) {
	manual := testenv.ReadShared(t, "sources", "eliza-scriptwriters-manual-1968.txt")
	_, index, found := strings.Cut(manual, "INDEX OF FUNCTIONS")
	require.True(t, found)
	index = strings.NewReplacer("\n1F\t", "\nIF\t", "MAKEDE", "MAKEDL").Replace(index) // slips of the scan
	names := map[string]bool{}
	for _, column := range regexp.MustCompile(`(?m)^[A-Z ]+\t`).FindAllString(index, -1) {
		for name := range strings.FieldsSeq(column) {
			names[name] = true
			assert.Contains(t, results, name)
		}
	}
	assert.Len(t, names, 103)
}

func TestSlideFunctions(t *testing.T) {
	dictionary := sample(t, "eliza68-v1.dict")
	for _, c := range []struct{ call, needs, want string }{
		{"NAM('(OAK TREE), D, OUT)", "VALIST", "(Z 1 2)"},
		{"NAMPTS('(OAK TREE), D, OUT)", "VALIST", "(Z 1 (5 1 5 2 4 3 6 3 5 4) 2 (1 1))"},
		{"SLD(2, D, OUT)", "FIXIT", "(Z (OAK TREE) (POND))"},
		{"NAMSLD('(POND), 2.0, D, OUT)", "VALIST FIXIT", "(Z 7 7 8 7)"},
		{"ATPT(1, 5, 4, D, OUT)", "FIXIT", "(Z (OAK TREE) (NEST))"},
		{"MAXNAM('(POND), D)", "VALIST", "2"},
		{"LISTOF(MAXPTS('(POND), D, OUT), OUT)", "NAMSLD VALIST FIXIT", "(2 (Z 7 7 8 7))"},
		{"MAXSLD(1, D, OUT)", "FIXIT", "(Z OAK TREE)"},
		{"MSLPTS(2, D, OUT)", "NAMSLD VALIST FIXIT", "(Z (POND) 7 7 8 7)"},
		{"CENTER('(OAK TREE), 1, D, OUT)", "VALIST FIXIT", "(Z 5 3)"},
		{"OUTLIN('(OAK TREE), 1, D, OUT)", "VALIST FIXIT", "(Z 5 4 6 3 5 1 4 3)"},
		{"ISITIN('(B C), '((A) (B C)))", "", "1"},
		{"ISITIN('(B), '((A) (B C)))", "", "0"},
		{"VALIST('(B), '((A) (B) (B) C))", "", "C"},
		{"FLOAT(COUNT(OUT))", "", "1.0"},
		{"FIXIT(2.7)", "", "2"},
		{"VERT('(NEST), '(POND), 1, D)", "OUTLIN VALIST FIXIT", "2.0"},
		{"VERT('(POND), '(NEST), 1, D)", "OUTLIN VALIST FIXIT", "-2.0"},
		{"VERT('(OAK TREE), '(POND), 1, D)", "OUTLIN VALIST FIXIT", "1.0"},
		{"VERT('(POND), '(OAK TREE), 1, D)", "OUTLIN VALIST FIXIT", "-1.0"},
		{"HOR('(NEST), '(OAK TREE), 1, D)", "OUTLIN VALIST FIXIT", "0.0"},
		{"HOR('(POND), '(OAK TREE), 1, D)", "OUTLIN VALIST FIXIT", "2.0"},

		{"NAM('(OAK), D, OUT)", "VALIST", "NONE"},
		{"NAMPTS('(OAK), D, OUT)", "VALIST", "NONE"},
		{"SLD(3, D, OUT)", "FIXIT", "NONE"},
		{"NAMSLD('(NEST), 2, D, OUT)", "VALIST FIXIT", "NONE"},
		{"ATPT(1, 1, 5, D, OUT)", "FIXIT", "NONE"},
		{"MAXNAM('(OAK), D)", "VALIST", "NONE"},
		{"MAXPTS('(OAK), D, OUT)", "NAMSLD VALIST FIXIT", "NONE"},
		{"MAXSLD(3, D, OUT)", "FIXIT", "NONE"},
		{"MSLPTS(3, D, OUT)", "NAMSLD VALIST FIXIT", "NONE"},
		{"CENTER('(NEST), 2, D, OUT)", "VALIST FIXIT", "NONE"},
		{"OUTLIN('(NEST), 2, D, OUT)", "VALIST FIXIT", "NONE"},
		{"VERT('(POND), '(NEST), 2, D)", "OUTLIN VALIST FIXIT", "NONE"},
		{"HOR('(NEST), '(POND), 2, D)", "OUTLIN VALIST FIXIT", "NONE"},
	} {
		name, _, _ := strings.Cut(strings.TrimPrefix(c.call, "LISTOF("), "(")
		s := newSitting("park.dict", dictionary)
		program := "EVAL(LOAD('SLIDES, '(" + name + " " + c.needs + "))), DSKLST('PARK, 'DICT, LIST(D)), OUT='(Z), " +
			"TXTPRT(" + c.call + ", '(LPRINT))"
		assert.Equal(t, c.want, s.play(t, script("", program)), c.call)
	}
}
