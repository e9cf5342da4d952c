package tutor

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// faulty marks each mistake on its own line, with the column and the message.
const faulty = `        stray $$ 9: this line has no command, and there is no statement for it to continue
define  a=v1,2b=v2 $$ 14: "2b" cannot be defined: a name is a letter, and then letters and digits
        f(a)=a+1 $$ 11: a function's argument must not be a name that is already defined, as a is
        g(p1,p2,p3,p4,p5,p6,p7)=0 $$ 11: a function has at most 6 arguments
        minus=- $$ 16: a number or a name is missing
        a=v3 $$ 9: warning: a is defined again
        segment,s=v1,60 $$ 22: a segment has from 1 to 59 bits, and lies within bits 1 to 60
        segmentv,t=v1,30 $$ 18: a first bit and a number of bits must follow, and then perhaps "signed"
        array,A(2,3,4)=v1 $$ 17: an array has one dimension or two, as in (10), (3,20) or (-3,0;5,8)
        array,B(16,16)=vc1 $$ 24: an array has at most 255 elements
        array,C(3)=v149 $$ 20: the index 151 is not from 1 to 150
        array,D(3)=v1,array,E(2)=v5,segment,seg=v9,4
define  mine,studnet $$ 14: studnet is neither a definition, as in name=v1, nor an earlier set; did you mean student?
use     absent $$ 9: there is no lesson absent.tutor beside this one
term    early $$ 1: a -term- must be in a unit
unit    first
wirte   hello $$ 1: there is no command -wirte-; did you mean write?
next    secnod $$ 9: there is no unit secnod; did you mean second?
do      second(1,2) $$ 9: unit second takes 1 argument(s), not 2
do      ,first,second $$ 9: the condition is missing
jump $$ 5: -jump- takes 1 or more arguments, not 0
calc    a⇐1
        a⇐2b $$ 12: b is not defined
        D⇐E $$ 10: the arrays differ in shape
calc    a=1 $$ 9: warning: = compares, and the result is not used; to assign, write ⇐ or :=
goto    a<=3,x,q $$ 9: warning: <= assigns; to compare, write ≤ or =<
calcs   a,1,2 $$ 11: -calcs- is written condition,variable⇐value,value...
set     E⇐1,2,3 $$ 9: the array has only 2 elements
zero    seg(1),2 $$ 9: a whole variable is needed here, not a segment
randu   3 $$ 9: a variable is needed here
pause   D $$ 9: a whole array cannot be used here
pause   keys=nxet $$ 14: there is no key or group nxet; did you mean next?
transfr v1;v2 $$ 9: -transfr- is written from;to;length
pack    v1 $$ 9: -pack- is written variable,count,text or variable,,text
end     now $$ 9: the tag of -end- is blank, help or lesson
term    index
1twice
1twice $$ 1: this unit already has a label 1twice
doto    1twice,a⇐1,2 $$ 9: the label of a -doto- must come after it
doto    5,a,1 $$ 11: a loop begins with an assignment, such as i⇐1
doto    5,a⇐1,2
doto    8,a⇐1,2 $$ 1: this -doto- runs past the label 5, which ends a -doto- around it
5
8
branch  9later $$ 9: there is no label 9later in this unit
entry   inner
9later
else $$ 1: this -else- has no -if- before it
outloop $$ 1: this -outloop- is not in a -loop-
if      a<=3 $$ 9: warning: <= assigns; to compare, write ≤ or =<
else
elseif  a=1 $$ 1: this -elseif- comes after the -else-
endif
if      a=1
        write   hello $$ 9: a statement within -if- is indented by a period in the first column
endif
loop $$ 1: this -loop- has no -endloop- in its unit
unit    second(a)
term    index $$ 9: the term "index" already leads to unit first
unit    first $$ 9: there is already a unit first, at line 16
unit    q $$ 9: a unit cannot be called q, which has a meaning in lists of units
unit    wide
        row(257) $$ 9: a unit has at most 256 local variables
`

func TestEveryMistakeIsReported(t *testing.T) {
	var want []string
	for i, line := range strings.Split(faulty, "\n") {
		if _, mark, marked := strings.Cut(line, "$$ "); marked {
			want = append(want, fmt.Sprintf("l.tutor:%d:%s", i+1, mark))
		}
	}
	assert.Equal(t, strings.Join(want, "\n"), check(t, faulty).Error())
}

// scenarioLessons returns the files of each of this package's scenarios, as
// names and texts in turn.
func scenarioLessons(t testing.TB) (all [][]string) {
	paths, err := filepath.Glob(testenv.Root(t, "testdata", "tutor", "*.txtar"))
	require.NoError(t, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		var files []string
		for _, f := range txtar.Parse(data).Files {
			files = append(files, f.Name, string(f.Data))
		}
		all = append(all, files)
	}
	return all
}

// A scenario would not notice that a statement had been skipped.
func TestScenariosCompile(t *testing.T) {
	for _, files := range scenarioLessons(t) {
		for i := 0; i < len(files); i += 2 {
			if ext := filepath.Ext(files[i]); files[i] != "faulty.tutor" && ext != ".charset" && ext != ".micro" {
				thisFirst := slices.Concat(files[i:], files[:i])
				assert.NoError(t, Check(interptest.Lesson(t, interp.DefaultLimits(), thisFirst...)).Err())
			}
		}
	}
}

func TestExecutionErrors(t *testing.T) {
	for statement, cause := range map[string]string{
		"zero    v149,3":                  "there is no variable v(151): they run from 1 to 150",
		"zero    v1,-1":                   "the length -1 is negative",
		"move    v1,0,v2,1":               "a string has no character 0: they are numbered from 1",
		"move    'a',11,v2,1":             "a string that is not in a variable has only 10 characters",
		"pack    v150,,more than ten":     "there is no variable v(151): they run from 1 to 150",
		"find    1,n1,5,n6,0":             "the increment must not be 0",
		"sort    n1;3,1,50,20":            "the field to sort by must lie within one word of an entry",
		"setperm 5000":                    "a permutation has from 0 to 3000 integers, not 5000",
		"press   o377":                    "-press- was given a number that is no key's",
		"transfr storage,1;v1;2":          "2 words from word 1 do not lie within the 0 of storage",
		"doto    1,v1⇐1,9\n1 v2⇐1/(v1-5)": "division by zero",
	} {
		mistakes, err := runBlind(t, interp.DefaultLimits(), "unit    u\n"+statement)
		require.Empty(t, mistakes)
		var where interp.Diagnostic
		require.ErrorAs(t, err, &where, statement)
		assert.Equal(t, 2+strings.Count(statement, "\n"), where.Line, statement)
		assert.Equal(t, "execution error in unit u: "+cause, where.Message)
	}
}

func TestTenLevelsOfDo(t *testing.T) {
	const lesson = "imain   u\nunit    main\ndo      down\nunit    down\ndo      (n1⇐n1+1)<%d,down,x\nunit    u\n"
	_, err := runBlind(t, interp.DefaultLimits(), fmt.Sprintf(lesson, 10))
	require.NoError(t, err)
	_, err = runBlind(t, interp.DefaultLimits(), fmt.Sprintf(lesson, 11))
	assert.ErrorContains(t, err, "more than 10 levels deep")
}

var runaways = map[string]string{
	"branch":  "1\nbranch  1",
	"doto":    "doto    1,v1⇐1,2,0\n1",
	"kernel":  "doto    1,v1⇐1,1e11\n1       v2⇐v2+sin(v1)+v1**1.5",
	"loop":    "loop\nendloop",
	"goto":    "goto    u",
	"jump":    "jump    u",
	"do":      "do      e,v1⇐1,1e12\nunit    e\n        big(128)",
	"press":   "next    u\npress   next",
	"pause":   "pause   0\ngoto    u",
	"iferror": "iferror u\ncalc    v1⇐1/v1",
	"compute": "compute v1,'1+2sin3',7\ngoto    u",
	"sort":    "sorta   vc1;1500\ngoto    u",
	"search":  "search  vc1,7000,vc1,15000,1,n1\ngoto    u",
	"setperm": "setperm 3000\nrandp   n1\ngoto    u",
	"array":   "define  array,A(15,15)=vc1\ncalc    A⇐A∘A\ngoto    u",
	"clock":   "clock   n1\nday     v2\ngoto    u",
}

func TestRunawaysMeetTheStepLimit(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Steps = 200_000
	for name, text := range runaways {
		mistakes, err := runBlind(t, limits, "unit    u\n"+text)
		require.Empty(t, mistakes, name)
		assert.ErrorContains(t, err, "step limit", name)
	}
}

// BenchmarkRunaway measures how long each takes to meet the default limit.
func BenchmarkRunaway(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(runaways)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := runBlind(b, interp.DefaultLimits(), "unit    u\n"+runaways[name])
				require.ErrorContains(b, err, "step limit")
			}
		})
	}
}

func TestLimitsOnSource(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Memory, limits.Nesting = 1<<20, 50
	doubling := "define  a0=v1\n"
	for i := range 40 {
		doubling += fmt.Sprintf("        a%d=a%d+a%[2]d\n", i+1, i)
	}
	for _, c := range []struct{ text, want string }{
		{strings.Repeat("calc    v1⇐v1+1\n", 9000), "memory limit"},
		{strings.Repeat("wrong!\n", 9000), "memory limit"},
		{"at      " + strings.Repeat("1,", 20_000), "memory limit"},
		{"write   a\n" + strings.Repeat(" b\n", 9000), "memory limit"},
		{doubling + "calc    v1⇐a17\n", "memory limit"},
		{doubling, "once its names are replaced"},
		{strings.Repeat("if      -1\n", 51), "nesting limit"},
		{strings.Repeat("doto    1,v1⇐1,2\n", 51) + "1", "nesting limit"},
		{"calc    " + strings.Repeat("(", 51) + "1" + strings.Repeat(")", 51), "nesting limit"},
	} {
		assert.ErrorContains(t, Check(interptest.Lesson(t, limits, "l.tutor", c.text)).Err(), c.want, c.text[:20])
	}
}

// TestAnyCommandWithAnyTag gives every command tags made of odd parts.
func TestAnyCommandWithAnyTag(t *testing.T) {
	parts := []string{
		"", "", "0", "1", "2", "-1", "5", "1e17", "-1e17", "1e300", "-0", ".5",
		"o37777777777777777777", "n1", "v2", "v3", "n4", "nc1", "v150", "nl1", "v(n4)",
		"A", "A(n1)", "s(n4)", "f", "'ab'", "n1⇐1", "A⇐2", "s(1)⇐n4", "u", "w", "w(1)",
		"w(;n1)", "q", "x", "1l", "a", "next", "(", ")", "«s,v3»", "keys=all", "t(101)",
		"common", "c", "storage", "lesson", "on", "a=v1", "segment", "array", "B(2)=v1", "i:", "key",
	}
	const start = `common  9
storage 9
define  array,A(2,2)=v11,segment,s=n20,7,s
        segmentf,f=n21,1,3
calc    n3⇐o37777777777777777777
        n4⇐-o37777777777777777777
unit    u
`
	names, random := language.Commands(), rand.New(rand.NewPCG(4, 8))
	limits := interp.DefaultLimits()
	limits.Steps = 20_000
	for i := range 12 * len(names) {
		text := start
		opening := []string{"at      1", "arrow   101\nok"}[random.IntN(2)]
		for _, name := range []string{opening, names[i%len(names)], names[random.IntN(len(names))]} {
			text += name + " "
			for n := random.IntN(1 + random.IntN(8)); n >= 0 && !strings.Contains(name, " "); n-- {
				text += parts[random.IntN(len(parts))] + []string{",", ",", ",", ",", ",", ";", "\n\t"}[random.IntN(7)]
			}
			text = strings.TrimRight(text, ",;\n\t ") + "\n"
		}
		text += "1l\nunit    w(n5)\n"
		require.NotPanics(t, func() { _, _ = runBlind(t, limits, text, 'a', KeyNext, KeyHelp, KeyNext) }, text)
	}
}

// FuzzLesson compiles and runs whatever it is given.
func FuzzLesson(f *testing.F) {
	f.Add(faulty)
	for _, files := range scenarioLessons(f) {
		f.Add(files[1])
	}
	limits := interp.DefaultLimits()
	limits.Steps, limits.Memory = 50_000, 8<<20
	f.Fuzz(func(t *testing.T, text string) {
		keys := []Key{'a', KeyNext, KeyHelp, KeyBack, KeyTerm, '1', KeyNext, KeyTouch + 9, KeyNext, KeyData, KeyNext}
		mistakes, _ := runBlind(t, limits, text, keys...)
		for _, d := range mistakes {
			require.Equal(t, "l.tutor", d.File)
		}
	})
}
