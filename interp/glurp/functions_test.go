package glurp

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	appendixC = `AD AN BA BC BE BO CB CC CE CI CK CL CN CO CP CR CS DC DD DE DF DI DN DS DT DV EQ FO FR GO ID IN KS LC
		LG LI LK LN LO ML MN NB NC NT PC PF PL PS PT RD RH RT SC SD SH SN SR SS SU TB TF TO XQ YZ ZZ`
	appendixD = "AORAN COUNT COUNT*** ENDINS LOOP LOOP*** NUMBER PB SLIDE SC1* SC2* SC3* MOUNT TAKEN WD"
	carrels   = "START*** SCRIPTS*** SCRIPT*** NAMES*** NAMED*** DONE***"
)

func TestEveryFunctionExistsAndHasExamples(t *testing.T) {
	assert.ElementsMatch(t, strings.Fields(appendixC), slices.Collect(maps.Keys(new(session).functions())))
	assert.ElementsMatch(t, strings.Fields(appendixD+" "+carrels),
		slices.Collect(maps.Keys(new(session).permanentForms())))
	for name := range strings.FieldsSeq(appendixC + " " + appendixD + " " + carrels) {
		assert.True(t, slices.ContainsFunc(functionExamples[name], func(e example) bool {
			return strings.Contains(e.statements, "#("+name) && e.want != ""
		}), "no example shows the result of %s", name)
	}
}

var dataFiles = []string{
	"trades.csv", "TRADE,WAGE,SCHOOL,OUTDOORS,PROTECTION KEY\nBAKER,90,1,no,\nDIVER,200,2,yes,K\nFARMER,70,1,yes,\n",
	"trades.school.csv", "CODE,MEANING\n1,high school\n2,apprenticeship\n",
	"slides.csv", "SLIDE,VLBL,TRY,PSTN,CNCRRNTM,DSCRPTN\nOVEN,1,A,3,An oven,\nHELMET,1,B,12,,\nBARN,0,,,,A red barn\n",
	"inquirers.csv", "ID,NICK,PASSWORD\nR1,RAY,\nR2,ROZ,SESAME\n",
}

// An example is statements, one a line, and what they show and then log.
// The steps 800.00 and 900.00 are there to branch to.
type example struct{ statements, want string }

func (e example) script() string {
	return numbered(strings.Split(e.statements, "\n")...) +
		"700.00 GOTO 999.00\n800.00 #(PS:at 800)#(GO:999.00)\n900.00 #(PS:at 900)\n999.00 #()\n"
}

const (
	bits  = "#(DS:A:1100)#(DS:B:10101)"
	lists = "#(DS:A:red green, blue)#(DS:B:BLUE  RED)#(DS:C:old)"
	song  = "#(DS:S:row-row+boat)#(SS:S:-:+)"
)

var functionExamples = map[string][]example{
	"AD": {
		{"#(PS:#(AD:-3:10) #(ad:99999999999999999999:1))", "7 100000000000000000000"},
		{"#(PS:#(AD:$1,100:0.25) #(ML:12.5:4) #(DV:-7.5:2) #(SU:15%:1) #(AD:700.00:10))", "$1100.25 50 -4 14% 700.10"},
	},
	"SU": {{"#(PS:#(SU:3:10))", "-7"}},
	"ML": {{"#(PS:#(ML:-3:12))", "-36"}},
	"DV": {{"#(PS:#(DV:7:2) #(DV:-7:2) #(DV:1:0:Z))#(DV:1:0:*800.00)", "3 -4 Z|at 800"}},
	"AN": {{"#(PS:#(AN:N:5) #(AN:N:-2) #(N))", "5 3 3"}},
	"SN": {{"#(DS:N:5)#(PS:#(SN:N:7) #(N))", "-2 -2"}},
	"MN": {{"#(DS:N:5)#(PS:#(MN:N:7) #(N))", "35 35"}},
	"DN": {{"#(DS:N:9)#(PS:#(DN:N:2) #(DN:N:0:Z) #(N))", "4 Z 4"}},
	"CP": {
		{"#(PS:#(CP:9:10:<:=:>)#(CP::0:<:=:>)#(CP:-1:-2:<:=:>))#(CP:1:1:*800.00:*900.00)", "<=>|at 900"},
		{"#(PS:#(CP:1,100:1000:<:=:>)#(CP:12.50:13:<:=:>)#(CP:800 €:800.0:<:=:>))", "><="},
	},
	"EQ": {
		{"#(PS:#(EQ:Yes:YES:y:n)#(EQ:1:01:y:n)#(EQ:::800.00))", "yn800.00"},
		{"#(EQ:a:b:*800.00:*900.00)#(PS:never)", "at 900"},
		{"#(EQ:a:a:(#(GO:800.00)):(#(GO:900.00)))", "at 800"},
	},

	"DS": {
		{"#(DS:Two words:(a,b#(PC:!)))#(PS:##(TWO WORDS))#(two words)", "a,b#(PC:!)!"},
		{"#(DS:POS:x)#(SS:POS:YES)#(DD:POS)#(DS:WD:x)#(PS:#(CN:POS:5)#(CN:POS:5)[#(WD)])", "0 YES0 YES[]"},
	},
	"SS": {{song + "#(PS:#(S:1:2) #(S::2))", "row1row2boat rowrow2boat"}},
	"CL": {{song + "#(PS:#(CL:S:1:2) #(CL:AORAN:egg)#(CL))", "row1row2boat AN egg"}},
	"CC": {{"#(DS:S:ab)#(PS:#(CC:S:Z)#(CC:S:Z)#(CC:S:Z)#(CC:NONE:Z))", "abZZ"}},
	"CN": {{song + "#(PS:#(CN:S:4:Z)/#(CN:S:7:Z)/#(CN:S:-1:Z)/#(S))", "rowr/Z/r/rowboat"}},
	"CS": {{song + "#(PS:#(CS:S:Z)/#(CS:S:Z)/#(CS:S:Z)/#(CS:S:Z))", "row/row/boat/Z"}},
	"IN": {{song + "#(PS:#(IN:S:BO:Z)/#(IN:S:row:Z)/#(S))", "rowrow/Z/at"}},
	"CR": {{lists + "#(PS:#(PT:A)#(CR:A)#(PT:A))", "redred"}},
	"CO": {{lists + "#(CO:C:C::B)#(PS:#(C)/#(B))", "oldBLUE  RED/BLUE  RED"}},
	"DD": {{lists + "#(DD:A:c)#(PS:#(LN:/))", "B"}},
	"SD": {{"#(DS:TMP1:)#(DS:ATMP:)#(DS:tmp2:)#(SD:TMP)#(PS:#(LN:/))", "ATMP"}},
	"LN": {{lists + "#(PS:#(LN:, ))", "A, B, C"}},

	"NT": {{lists + "#(PT:A)#(NT:A:new top)#(NT:D:only)#(PS:#(A)/#(D))", "new top green, blue/only"}},
	"NB": {
		{lists + "#(PT:A)#(NB:A:last)#(NB:D:only)#(PS:#(A)/#(D))", "green, blue last/only"},
		{"#(DS:A:x y)#(PT:A)#(PT:A)#(NB:A:z)#(PS:#(A)/#(CR:A)#(A))", "z/x y z"},
	},
	"PT": {{lists + "#(PS:#(LOOP:I:5:([#(PT:A:Z)])))#(PT:NONE:*800.00)", "[red][green][,][blue][Z]|at 800"}},
	"DI": {
		{"#(DS:A:a b A ab c)#(DI:A:a:c)#(PS:#(A))", "b ab"},
		{"#(DS:A:a b c d)#(PT:A)#(PT:A)#(DI:A:a:c)#(PS:#(A)/#(CR:A)#(A))", "d/b d"},
	},
	"CE": {{lists + "#(PS:#(CE:B:A:Z:C)#(C)/#(CE:A:B:Z:C)#(C))", "Zold/red blue"}},
	"CI": {{lists + "#(PS:#(CI:B:A:Z:C)#(C)/#(CI:A:B:Z:C)#(C)/#(A))", "Zold/green ,/red green, blue"}},

	"BA": {{bits + "#(BA:A:B)#(BA:B:001)#(PS:#(A) #(B))", "10000 00100"}},
	"BO": {{bits + "#(BO:A:B)#(PS:#(A))", "11101"}},
	"BE": {{bits + "#(BE:A:B)#(PS:#(A))", "01101"}},
	"BC": {{bits + "#(BC:A)#(PS:#(A))", "00111111"}},
	"CB": {{bits + "#(PS:#(CB:B)#(CB:NONE))", "30"}},
	"TB": {{bits + "#(PS:#(TB:A:2:on:off) #(TB:A:3:on:off) #(TB:A:99:on:off) #(TB:A:0:on:off))", "on off off off"}},
	"TO": {{bits + "#(TO:A:3:7:0)#(PS:#(A))", "1110001"}},
	"TF": {{bits + "#(TF:B:1:5:9)#(PS:#(B))", "00100"}},

	"FO": {
		{
			"#(FO:TRADES:BAKER:SCHOOL:N:Z)#(PS:#(N) #(FO:trades:outdoors:list) #(FO:TRADES:BAKER:HAT:N:Z) #(N))",
			"1 011 Z 1",
		},
		{"#(FO:TRADES:OUTDOORS:LIST:*800.00)#(PS:#(LIST))#(FO:TRADES:INDOORS:LIST:*900.00)", "011|at 900"},
	},
	"FR": {
		{
			"#(PS:#(FR:TRADES:BAKER:SCHOOL) #(FR:TRADES:BAKER:WAGE) #(FR:TRADES:OUTDOORS:LIST))",
			"high school 90 DIVER,FARMER",
		},
		{"#(PS:never #(FR:TRADES:KING:WAGE::800.00))", "at 800"},
	},
	"DF": {
		{"#(PS:#(DF:TRADES:BAKER:WAGE::Z) #(DF:TRADES:BAKER:WAGE::Z) #(DF:TRADES:FARMER:WAGE:N:Z)/#(N))", "90 Z /70"},
	},
	"DT": {
		{
			"#(PS:#(DT:TRADES:BAKER:WAGE::Z)/#(FO:TRADES:BAKER:WAGE::gone)/#(DT:TRADES:DIVER:WAGE::protected))",
			"/gone/protected",
		},
	},
	"SR": {{"#(SR:#(NICK):PLAN:JOB:one)#(SR:ANN:PLAN:JOB:two:Z)#(PS:#(FO:#(NICK):PLAN:JOB) #(SR::R:A:X:Z))", "two Z"}},
	"ID": {{"#(PS:#(ID:F:R:A:one:Z)/#(ID:F:R:A:two:Z)/#(FO:F:R:A))", "/Z/one"}},
	"RD": {
		{
			"#(PS:#(RD:F:R:A:one:Z)/#(RD:TRADES:BAKER:WAGE:95:Z)/#(FO:TRADES:BAKER:WAGE)/#(FO:F:R:A::none))",
			"Z//95/none",
		},
	},
	"RH": {{"#(PS:#(RH:TRADES:BAKER:Z) #(RH:TRADES:KING:Z))", "0 Z"}},
	"SH": {{"#(PS:#(SH:TRADES:BAKER:7:Z)/#(RH:TRADES:BAKER)/#(SH:TRADES:KING:7:Z))", "/7/Z"}},
	"DE": {{"#(DS:N:2)#(PS:#(DE:TRADES:SCHOOL:N:Z) #(DE:TRADES:WAGE:N:Z))", "apprenticeship Z"}},
	"DC": {
		{
			"#(DS:L:10111)#(PS:#(DC:TRADES:OUTDOORS:L:Z)/#(DC:TRADES:OUTDOORS:L:Z)/#(L)/#(DC:NONE:LIST:L:Z))",
			"BAKER,FARMER/Z/10111/Z",
		},
		{"#(DC:TRADES:OUTDOORS:NAMES)#(PS:#(NAMES))#(DC:TRADES:OUTDOORS:NAMES:*800.00)", "DIVER,FARMER|at 800"},
	},

	"PS": {{"#(PS:a, b)#(PS:c:ignored)", "a, b|c"}},
	"PC": {{"#(PS:a)#(PC:b)#(PC: c)", "ab c"}},
	"PL": {
		{lists + "#(PL:B:+)#(PL:x  y:/)", "BLUE+RED|x/y"},
		{lists + "#(PL:##(C):/)#(PL:UNSET:/)#(PC:.)", "old|."},
	},
	"PF": {{song + "#(CS:S)#(PF:S)", "row<1><^>row<2>boat"}},
	"SC": {{"#()\n#(SC)", "MAIN 002.00"}},
	"CK": {{"KEYBOARD\n#(PS:#(CK))", "Tea, please.;response=Tea, please."}},
	"KS": {{"KEYBOARD\nDECOMP:0 PLEASE\n#(PS:#(KS:2)/#(KS:1)/#(KS:3)/#(KS:0))", "please/Tea//;response=Tea, please."}},
	"LK": {{"#(DS:S:oh no)#(LK:S)#(PS:#(CK))\nDECOMP:(NEG):800.00", "oh no|at 800"}},

	"GO": {
		{"#(GO:900.00)#(PS:never)", "at 900"},
		{"#(GO:#(AD:1:1))", `!main.glurp:1:8: got "2", want a step number such as 010.00`},
	},
	"RT": {{"#(RT:900.00)#(PS:first)", "first|at 900"}},
	"XQ": {{"#(XQ:MAIN:800.00)#(PS:never)", "at 800"}},
	"LI": {{"#(PS:#(LI:R9:Z)/#(LI:r2:Z)/#(NICK)/#(PASSWORD))", "Z//ROZ/SESAME;login="}},
	"LO": {{
		"#(PS:[#(LN:/)])#(FO:F:R:A::(#(DS:X:1)#(SR:F:R:A:1)#(LO)#(PS:never)))",
		"[]\fINFORMATION SYSTEM FOR VOCATIONAL DECISIONS||Please type your name.|" +
			"\fThat name is not on the list. Please type it again.|" +
			"[NICK/PASSWORD];logout=;response=Tea, please.;response=R1;login=",
	}},
	"LG": {{"#(LG:note #(AD:1:1))", ";message=note 2"}},
	"LC": {{"#(PS:a)#(LC)#(PS:b)\nCRT+ c", "a|b|c;crt=b;crt=c"}},
	"NC": {{"#(LC)#(PS:a)#(NC)#(PS:b)", "a|b;crt=a"}},
	"YZ": {
		{
			"#(DS:L:A,0)#(YZ)\nDECOMP:B,(L)",
			";decomp=at word 1 try: B;decomp=at word 1 try: (L);decomp=at word 1 try: A;decomp=at word 1 try: " +
				"0;decomp=fits: (L)",
		},
	},
	"ZZ": {{"#(YZ)\nDECOMP:A\n#(ZZ)\nDECOMP:B", ";decomp=at word 1 try: A"}},

	"AORAN":  {{"#(DS:A***:x)#(PS:#(AORAN:OWL), #(AORAN:hen)#(A***))", "AN OWL, A hen"}},
	"ENDINS": {{"#(PS:#(ENDINS:nurses:are:is) #(ENDINS:NURSE:are:is) #(ENDINS::are:is))", "are is is"}},
	"COUNT": {
		{"#(DS:S:éclair)#(PS:#(CC:S)#(COUNT:S)#(COUNT:S))", "é56"},
		{"#(DS:COUNT:4)#(PS:#(AN:COUNT:10) #(COUNT) #(COUNT:COUNT))", "14 14 2"},
	},
	"COUNT***": {{"#(DS:A***:12)#(DS:B***:3)#(PS:#(COUNT***)#(LN))", "123"}},
	"LOOP": {
		{"#(PS:#(LOOP:I:2:(#(LOOP:J:#(I):(#(I)#(J) ))))#(LOOP:K:0:never).)", "11 21 22 ."},
		{"#(LOOP:I:9:(#(EQ:#(I):3:*002.00)))\n#(PS:#(I))", "3"},
	},
	"LOOP***": {{"#(DS:I:4)#(PS:#(LOOP***:I:8:(#(I))))", "567"}},
	"NUMBER":  {{"#(NUMBER:042:800.00:900.00)", "at 800"}, {"#(NUMBER:4a2:800.00:900.00)", "at 900"}},
	"PB": {
		{bits + "#(PB:B:3:5)#(PB:A::2)", "10100|11"},
		{bits + "#(PB:A:1:999)", "11" + strings.Repeat("0", 253)},
	},
	"WD": {{"#(DS:S:(Well, (is it)?))#(PS:#(LOOP:I:4:([#(WD:S:Z)])))#(WD:S:800.00)", "[Well][is][it][Z]|at 800"}},
	"TAKEN": {
		{"#(TO:STAKEN:2)#(TAKEN:1:800.00)#(TAKEN:2:900.00)", "at 900"},
		{"#(SR:ANN:TAKEN:ETAKEN:001)#(TAKEN:3:800.00:900.00)", "at 800"},
		{"#(TAKEN:3:800.00:900.00)", "at 900"},
	},
	"SLIDE": {
		{
			"#(SLIDE:OVEN:130)#(SLIDE:OVEN)#(SLIDE:HELMET)",
			"MOUNT SLIDE TRAY A ON PROJECTOR 1|An oven|An oven|MOUNT SLIDE TRAY B ON PROJECTOR 2;slides [3 3 12]",
		},
		{"#(SLIDE:BARN)#(SLIDE:NONE)#(DS:FILE:TRADES)#(SLIDE:OVEN)#(PS:#(LN:/))", "A red barn|FILE"},
	},
	"SC1*": {{"#(DS:ID***:BARN)#(SC1*)", "A red barn"}},
	"SC2*": {{"#(DS:ID***:OVEN)#(DS:TRAY2***:A)#(SC2*)#(PS:#(PROJ***)#(PR2***))", "An oven|21;slides [3]"}},
	"SC3*": {{"#(DS:ID***:HELMET)#(SC3*)", ";slides [12]"}},
	"MOUNT": {
		{
			"#(DS:ID***:HELMET)#(DS:A***:B)#(DS:PR1***:5)#(MOUNT)#(PS:#(TRAY2***)#(PR1***))",
			"MOUNT SLIDE TRAY B ON PROJECTOR 2|B0;slides [12]",
		},
	},

	"START***":   {{"#(PS:#(START***))", "MAIN"}},
	"SCRIPTS***": {{"#(PS:#(SCRIPTS***))", "MAIN"}},
	"SCRIPT***":  {{"#(DS:R:the main one)#(PS:<#(SCRIPT***)>#(LK:R)#(SCRIPT***))", "<>MAIN"}},
	"NAMES***":   {{"#(PS:#(NAMES***)/#(NAMES***:SLIDES))", "SLIDES, TRADES/BARN, HELMET, OVEN, VLBL"}},
	"NAMED***": {
		{
			"#(DS:S:the wage of a diver?)#(LK:S)#(PS:#(NAMED***)/#(NAMED***:TRADES)/#(NAMED***:TRADES:DIVER))",
			"/DIVER/WAGE",
		},
	},
	"DONE***": {
		{"#(FR:TRADES:DIVER:WAGE)#(PS:#(DONE***:SCRIPTS) #(DONE***:RECORDS) #(DONE***:RESPONSES))", "MAIN DIVER 0"},
	},
}

func TestFunctions(t *testing.T) {
	for name, examples := range functionExamples {
		t.Run(name, func(t *testing.T) {
			for _, e := range examples {
				b := newBench(dataFiles...)
				got := append([]string{b.run(t, e.script(), "Tea, please.", "R1")}, b.logged(t)...)
				if b.slides != nil {
					got = append(got, fmt.Sprint("slides ", b.slides))
				}
				assert.Equal(t, e.want, strings.Join(got, ";"), e.statements)
			}
		})
	}
}

func TestDecodingComesInPieces(t *testing.T) {
	csv, all := "NAME,BIG\n", []string{}
	for i := range 60 {
		all = append(all, fmt.Sprintf("NUMBER %02d", i))
		csv += all[i] + ",yes\n"
	}
	got := newBench("many.csv", csv).run(t,
		numbered("#(FO:MANY:BIG:LIST:L)", "#(PS:#(DC:MANY:BIG:L:*003.00))#(GO:002.00)", "#()"))
	assert.Equal(t, strings.Join(all[:25], ",")+"|"+strings.Join(all[25:50], ",")+"|"+strings.Join(all[50:], ","), got)
}

func TestTakenOutlastsLogout(t *testing.T) {
	b := newBench()
	b.run(t, numbered("#(LI:DI)#(TO:STAKEN:4)#(LO)"))
	script := numbered("KEYBOARD", "#(LI:##(CK))#(TAKEN:4:003.00:004.00)", "#(PS:taken)", "#()")
	assert.Equal(t, "taken", b.run(t, script, "di"))
	assert.Empty(t, b.run(t, script, "ed"))
}
