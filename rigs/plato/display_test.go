package plato_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/rigtest"
)

// The display commands of TUTOR, seen on the panel. In these tables " / "
// separates the lines of a lesson.

func source(lines string) string { return strings.ReplaceAll(lines, " / ", "\n") + "\n" }

func mistakes(t *testing.T, files ...string) string {
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(source(files[i+1])), 0o600))
	}
	diags, err := rigs.Check(rigs.Config{Lesson: filepath.Join(dir, files[0])})
	require.NoError(t, err)
	return strings.ReplaceAll(diags.Error(), dir+string(filepath.Separator), "")
}

// beside are the files beside every lesson in these tests.
var beside = map[string]string{
	"shapes.charset":  "charset 1 / * two at once / char a slot70 / #....... .......# / ........ ......#.",
	"art/fat.charset": "charset 1 / char a / ########",
	"runes.lineset":   "lineset 1 / char a / draw 0,4;4,4;skip;0,8;0,12",
	"short.micro":     "micro 1 / key w  water, H{sub}2O",
}

func run(t *testing.T, lesson string) *rigtest.Rig {
	rig := rigtest.New(t).Write("x.tutor", source(lesson))
	for name, text := range beside {
		rig.Write(name, source(text))
	}
	sheet := image.NewGray(image.Rect(0, 0, 16, 16))
	sheet.SetGray(9, 15, color.Gray{255})
	rig.Write("sheet.png", encodePNG(t, sheet)).Start("x.tutor")
	require.NoError(t, rig.Current().Err())
	for line := range strings.Lines(mistakes(t, "x.tutor", lesson)) {
		require.Contains(t, line, "warning")
	}
	return rig
}

func TestText(t *testing.T) {
	for _, c := range [][2]string{
		{"at 203 / write one /  two", " /   one /   two"},
		{"at 8,480 / write a / write b", " /  ab"},
		{"at 103 / atnm 106 / write a /  b", "     a /   b"},
		{"at 162 / write abcdefg", strings.Repeat(strings.Repeat(" ", 61)+"@ / ", 2) + strings.Repeat(" ", 61) + "@"},
		{"write " + strings.Repeat("x", 64) + " /  y", strings.Repeat("x", 64) + " / y"},
		{"at 3201 / write a /  b / at 3201 / erase 1", "b"},
		{"at 105 / write four / at where+102 / write «s,where» «s,wherex» «s,wherey»",
			"    four /           211 112 480"},
		{"write né à Zürich, señor ç", "né à Zürich, señor ç"},
		{"write ◆ ‡ «x» a«b ≠ ⇦", "◆ ‡ «x» a⇐b ≠ ⇐"},
		{"write word⌫⌫⌫⌫____", "word"},
		{"write <<s,1+1>> «show,3» a«at,203»b«atnm,301»c /  d", "2 3 a /   b / c /   d"},
		{"write «s,v1«5»«m,e»x«mode,write»«size,0»«rotate,9»y", "5 y"},
		{"writec -1,a,b / writec 0;a,;b, / writec 7‡a‡b, c‡ / writec 0,a,,c", "ab,b, c"},
		{"writec 1,a, /  b, /  c /  d,", "c / d"},
		{"writec 0,«s,1,2»,«t,7,2», / writec 0‡a /  ‡b / writec 0‡no‡ / writec 0‡no‡‡", " 7b"},
		{"write abcdef / at 102 / erase 2 / write X", "a  Xef"},
		{"write abc /  def /  ghi / at 102 / erase 2,2 / write X", "aX / d / ghi"},
		{"at 505 / write gone / erase / write here", "here"},
		{"write gone / erase -1 / write a / erase abort / write b", "b"},
		{"write abc / mode erase / at 102 / write b / mode rewrite / at 101 / write  / write X / write «s,mode»",
			"X0c"},
		{"mode 1,erase,x,erase / mode 0,write,x / write no / mode 9,erase,write / at 101 / show mode", "1"},
		{"size 2,3 / calc v1⇐size+10sizey / size / show v1", "32"},
		{"size 2 / at 0,100 / write ab / size 0 / calc n1⇐wherex / at 101 / show n1", "32"},
		{"plot 129 / plot 128+65", "aA"},
		{"altfont on / write hidden / altfont off / write a{font}b /  c", "      a / c"},
		{"chartst ,shapes / show zreturn / charset x,shapes / chartst x,shapes / show zreturn / " +
			"char 1,0,0,0,0,0,0,0,0 / chartst shapes / show zreturn", "0-10"},
		{"charset x,none / show zreturn / lineset x,none / show zreturn / " +
			"micro x,none / show zreturn / micro x,short / show zreturn", "000-1"},
		{"calc n1⇐'shapes' / charset x,(n1) / show zreturn / charset / chartst shapes / show zreturn", "-10"},
		{"=== block 'main'  kind 00  9 words  (block 1) / charset x,own / show zreturn / " +
			"=== block 'own'  kind 42  320 words  (block 2) / dfo;5hh", "-1"},

		{"write «s,2**.5» «s,-1234.56» «s,.05» «s,123456.7» «s,π,8» «s,2.5,1» «s,0»",
			"1.414 -1235 0.05 123457 3.1415927 3 0"},
		{"write «s,6.7×10**13» «s,1/3000000» «s,.001,4,.01» «s,9.9999»", "6.7×1013 3.333×10-7 0 10"},
		{"write «s,cos(90°)» «s,.1+.2-.3» «s,10**-12,4,0» «e,10**-12,2»", "0 0 1×10-12 1.0×10-12"},
		{"calc n1⇐123456789012345 / show n1", "123456789012345"},
		{"showz 2.5 / write , / showz 100,5", "2.500,100.00"},
		{"showe 1500 / write , / showe -.02,2", "1.500×103,-2.0×10-2"},
		{"calc n1⇐42 / showt π / showt n1 / showt -π,3.1 / showt π,2,2 / showt 123,2", "   3.142      42 -3.1 3.14**"},
		{"showo 8,3 / write , / showo -8", "010,77777777777777777767"},
		{"pack n1,n9,More than ten / showa n1,n9 / showa n1 / showa 'x' / showa \"y\",9", "More than tenMore thanx"},
		{"define array,a(2,2)=v1 / set a⇐1,2,30,40 / at 102 / showt a+1,3", "   2  3 /   31 41"},
		{"define array,a(2)=n1 / set a⇐1,2 / showo a,2 / showa a / showe a,1", "01 02a b1×100 2×100"},
		{"calc n1⇐'one' / calc n2⇐'two' / text n1,2", "one / two"},

		{"at 1319 / draw 1518;1538;skip;1738;where / calc n1⇐where / at 101 / show n1", "1319"},
		{"at 200,200 / circle 50 / calc n1⇐wherex / circle 50,0,90 / calc n2⇐wherey / at 101 / write «s,n1» «s,n2»",
			"200 250"},
		{"gorigin 40,464 / bounds 160,30 / scalex 1 / labelx .5", " /  /  /     0.0       0.5       1.0"},
		{"gorigin 40,440 / bounds 9,64 / scaley 30,10 / labely 10,5", "  30 /  /   20 /  /   10"},
		{"gorigin 40,464 / bounds 160,30 / lscalex 100 / labelx", " /  /  /      1        10        100"},
		{"gorigin 3,487 / graph 16,0,A / hbar 40,-16,=", " /   A / ====="},
		{"gorigin 3,464 / vbar 0,48,*", "* / * / *"},
	} {
		t.Run(c[0], func(t *testing.T) {
			want := source(c[1])
			for _, text := range []string{"abc", "def", "g"} {
				want = strings.Replace(want, "@", text, 1)
			}
			require.Equal(t, want, run(t, c[0]).Text())
		})
	}
}

// TestDots checks dots that are lit, and after a ! those that are dark.
func TestDots(t *testing.T) {
	const graph = "gorigin 100,100 / bounds 200,100 / scalex 10 / scaley 2 / "
	for _, c := range [][2]string{
		{"dot 5,6 / dot 2449 / dot 600,6", "5,6 384,128 !88,6"},
		{"draw 10,10;20,10;skip;30,10; /  40,10 /  40, /  20;", "15,10 !25,10 35,10 40,15"},
		{"at 10,10 / draw ;10,20 / draw ;skip;50,50;60,60;skip / draw 7,7", "10,15 55,55 !30,35 7,7"},
		{"draw -100,50;900,50 / draw 600,0;600,99", "0,50 511,50 !88,60"},
		{"draw 0,0;9,0 / mode erase / draw 5,0;9,0", "4,0 !5,0"},
		{"box 10,10;20,30", "10,20 20,20 15,10 15,30 !15,20 !9,20"},
		{"box 20,30;10,10;3", "8,8 22,32 !7,20 !11,20"},
		{"box 10,10;20,30;-2", "11,20 !9,20"},
		{"at 10,10 / box 20,30 / box", "10,20 15,30 511,99"},
		{"frame 10,10;501,501", "10,99 501,99 !11,99"},
		{"fill 10,10;30,20 / mode erase / fill 12,12;13,13", "20,15 30,20 !31,20 !12,13"},
		{"vector 100,100;200,100", "150,100 200,100 189,104 189,96 189,102"},
		{"vector 100,100;200,100;-20", "180,108 !180,104 190,100"},
		{"vector 100,100;200,100;6", "194,102 !189,104"},
		{"vector 352,352,424,352", "352,352 424,352 413,356"},
		{"at 200,200 / circle 50", "250,200 200,250 150,200 200,150 235,235 !200,200"},
		{"at 200,200 / circle 50,0,90", "235,235 !150,200 !200,150"},
		{"at 200,200 / circle 50,180,90", "165,235 !200,150"},
		{"at 200,200 / circle 50,270,450", "250,200 !150,200"},
		{"circle 32,128,384 / circle 10,250,250", "160,384 96,384 240,250"},
		{"circleb 50,380,273,0,180 / circle 20,100,100,180,90", "430,273 !380,223 100,120 !120,100"},
		{"at 200,200 / circleb 50", "250,202 !250,198"},
		{"window 100,100;200,200 / draw 0,150;511,150 / dot 5,5 / at 200,200 / circle 20 / window / dot 6,6",
			"100,150 200,150 !99,150 !201,150 180,200 !220,200 !5,5 6,6"},
		{"window 0,0;100,511 / size 4 / at 80,100 / write LL", "80,110 !112,110"},

		{"at 0,100 / write _{super}_{sub}__{super1}__{sub1}_", "0,102 8,107 16,97 24,102 32,107 40,107 48,102"},
		{"at 0,100 / write ëË", "2,112 !2,115 10,115"},
		{"at 0,100 / write _ / mode rewrite / at 0,100 / write .", "!0,102"},
		{"size 3 / at 100,100 / write L", "100,104 100,128 118,104 !100,129 !119,104"},
		{"size 2,5 / at 100,100 / write L /  L", "100,144 112,104 112,24"},
		{"size 2 / rotate 90 / at 100,100 / write LL /  L", "96,112 80,100 96,128 128,112"},
		{"rotate 90 / at 100,100 / write _", "107,102"},
		{"size 3 / at 100,100 / write gL / at 100,100 / erase 1", "!118,100 124,110"},

		{"rorigin 100,100 / rdraw 0,0;10,0 / rdot -5,5", "105,100 95,105"},
		{"rorigin 1010 / size 2,3 / rotate 90 / rdraw 10,0;10,10", "72,372 42,372"},
		{"at 50,50 / rorigin / rat 8,0 / write _ / ratnm 50,0 / write _ /  _", "58,52 100,52 58,36"},
		{"rorigin 100,100 / rotate 45 / rbox 0,0;14.14,14.14", "110,110 100,120 90,110 !110,100"},
		{"rorigin 100,100 / rotate 90 / rvector 50,0", "100,120 104,139"},
		{"at 100,100 / size 1,4 / rcircle 10 / rcircleb 20", "110,100 100,140 120,100"},

		{"gorigin 100,200 / axes -50,-100,300,150", "50,200 400,200 100,100 100,350 !401,200"},
		{"origin 100,100 / bounds 50,50 / dot 0,0", "!120,100"},
		{graph + "axes", "300,100 100,200 !99,100"},
		{graph + "gdot 5,1 / graph 1,1 / gdraw 0,2;10,2;skip;10,0;10,1", "200,150 120,150 250,200 300,125 !300,175"},
		{graph + "gat 5,1 / gdraw ;5,2 / gatnm 1,1 / write _ /  _", "200,175 120,152 200,136"},
		{graph + "gbox / gbox 1,1;2,1.5", "300,150 200,200 130,175"},
		{graph + "gvector 5,0 / gvector 5,1;5,2;20", "150,100 189,104 208,180"},
		{graph + "gat 5,1 / gcircle 1 / gcircleb .5", "220,150 200,200 210,150"},
		{graph + "hbar 5,1 / vbar 8,2", "100,150 200,150 !201,150 260,100 260,200"},
		{graph + "markx 5,1 / marky 1", "200,103 120,101 !120,103 97,150 !97,125"},
		{graph + "markx 5,1,1", "200,190 !120,190"},
		{graph + "scalex 20,10 / lscaley 1000,10 / gdot 15,100", "200,150"},
		{graph + "polar 2,2 / gdot 1,90° / gdot 1,0 / polar -1 / gdot 2,2", "100,150 200,100 300,200"},
		{graph + "funct v1/5,v1", "100,100 200,150 300,200"},
		{graph + "funct 1,v1⇐2,4", "140,150 180,150 !181,150 !139,150"},
		{graph + "funct abs(v1-5)/5,v1⇐0,10,10", "200,150 !200,100"},
		{graph + "delta 10 / funct abs(v1-5)/5,v1", "200,150 !200,100"},
		{graph + "funct sqrt(v1-5)×0+1,v1⇐0,10,1", "250,150 !150,150"},
		{graph + "bounds 0,-50,200,50 / funct 9/(v1-4.5),v1⇐4,5,1", "!190,100"},
		{graph + "polar 1 / funct .5,v1", "200,100 100,150 100,50"},
		{graph + "rorigin 5,5 / window 0,0;250,511 / jump two / unit two / gdot 5,1 / gdot 9,1 / rdot 1,1",
			"200,150 !280,150 6,6"},

		{"charset x,shapes / at 0,0 / write {font}aF", "0,15 15,15 14,14 !1,15"},
		{"charset art,fat / at 0,0 / size 3 / write {font}a", "7,15"},
		{"charset x,sheet / at 0,0 / write {font}b", "1,0 !0,0"},
		{"char 35,1,0,0,0,0,0,0,o100000 / at 0,0 / plot 35 / write {font}8", "0,0 7,15 8,0"},
		{"lineset x,runes / size 2 / at 100,100 / write {font}a", "108,104 100,120 !100,108"},
	} {
		t.Run(c[0], func(t *testing.T) {
			rig := run(t, c[0])
			for dot := range strings.FieldsSeq(c[1]) {
				place, dark := strings.CutPrefix(dot, "!")
				first, second, _ := strings.Cut(place, ",")
				x, _ := strconv.Atoi(first)
				y, _ := strconv.Atoi(second)
				require.Equal(t, !dark, terminalOf(rig).Dot(x, y), dot)
			}
		})
	}
}

func TestInverseNeedsAPlatoV(t *testing.T) {
	lesson := source("mode inverse / write a")
	start(t, lesson).Not().Dot(0, 511)
	rig := start(t, lesson, "--terminal=plato5")
	rig.Dot(0, 511)
	rig.At(101, "a")
}

func TestPace(t *testing.T) {
	const key = 130 * time.Millisecond // coming up the line, and a word or two
	for lesson, want := range map[string]time.Duration{
		"write " + strings.Repeat("abcdefgh ", 7) + "x" + strings.Repeat("y", 476): 3 * time.Second,
		"doto 1,n1⇐1,60 / dot n1,n1 / 1":                                           time.Second,
		"doto 1,n1⇐1,20 / draw n1,n1 / 1":                                          time.Second,
		"doto 1,n1⇐1,40 / draw n1,7 / 1":                                           2 * time.Second,
		"size 1 / write Pack my box with five dozen jugs, Bo":                      6 * time.Second,
		"size 3 / at 600,100 / write out of sight / size 0 / delay 1":              time.Second,
		"doto 1,n1⇐0,59 / char n1,1,2,3,4,5,6,7,n1 / 1":                            8 * time.Second,
		"dot 1,1 / delay .5 / dot 2,2":                                             500 * time.Millisecond,
		"charset x,shapes / catchup / charset x,shapes":                            400 * time.Millisecond,
	} {
		rig := run(t, "pause / "+lesson)
		rig.Press("NEXT")
		margin := float64(want)/12 + float64(30*time.Millisecond)
		require.InDelta(t, want+key, rig.Elapsed(), margin, "%.30s took %v", lesson, rig.Elapsed())
	}
}

func TestMistakesInDisplayCommands(t *testing.T) {
	for lesson, want := range map[string]string{
		"write a «s,1":        "1:9: this embed has no closing »",
		"write «shw,1»":       "-shw- cannot be embedded",
		"write «s,nothing»":   "1:10:",
		"write дом":           "warning: the terminal has no 'д'",
		"writec 1":            "-writec- takes a condition",
		"pack n1,,«at,101»":   "only the -show- commands",
		"at 1,2,3":            "a place is line×100 + column",
		"at 1299":             "warning: 1299 is off the coarse grid",
		"gat 1010":            "a place is x,y here",
		"draw":                "takes places",
		"box 1;2;3;4":         "takes two places",
		"circle 5,6":          "for an arc two angles",
		"mode bold":           `not "bold"`,
		"axes 1,2,3":          "takes the lengths",
		"funct v1,v1,5":       "takes a function and its variable",
		"char 1,2":            "takes 9 arguments",
		"charset x,none":      "warning: there is no none.charset",
		"charset ..,../x.txt": "warning: there is no",
		"charset x,bad":       "bad.charset:3:1: this row has 3 dots: want 8",
		"lineset x,bad":       "bad.lineset:1:1: this is version 2",
		"micro x,bad":         `bad.micro:2:1: "ab" is not one key`,
		"charset x,junk":      "x.tutor:1:1: junk.png: png: invalid format",
	} {
		require.Contains(t, mistakes(t, "x.tutor", lesson, "bad.charset", "charset 1 / char a / #.#",
			"bad.lineset", "lineset 2", "bad.micro", "micro 1 / key ab c", "junk.png", "not a picture"), want, lesson)
	}
	for lesson, want := range map[string]string{
		"scalex 0":                "the same value",
		"lscaley -1":              "only positive",
		"labelx .000001":          "less than a dot apart",
		"char 63,0,0,0,0,0,0,0,0": "no character slot 63",
		"plot 256":                "0 to 255",
		"slide -1":                "no slide -1",
		"play 128":                "no message 128",
	} {
		require.ErrorContains(t, start(t, source(lesson)).Current().Err(), want, lesson)
	}
}

// TestAbsurdArguments checks that no number makes a display command panic, hang
// or flood the line.
func TestAbsurdArguments(t *testing.T) {
	forms := `at @,@ / write ab|at @ / erase 3|size @ / write a /  b|
		size 1 / rotate @ / write a|erase @|erase @,@|size @ / erase 9|
		draw 5,5;@,@|box 5,5;@,@;@|vector 5,5;@,9;@|circle @|circleb @,@,9|
		circle 9,1,@|fill 0,0;@,9|window @,@;9,9 / circle 5|
		show @,@|showt @,@|showt 1,@,@|showe @,@|showz 1,@|showo 1,@|showa n1,@|text n1,@|tabset @|plot @|
		axes @,@ / labelx / marky @,@|scalex @ / labelx / funct v1,v1|
		lscalex @ / labelx / funct v1,v1|scalex @+1,@ / labelx 1|
		gorigin @,@ / labely / hbar @,1,x / vbar 1,@,x / graph @,@,x|polar @ / funct 1,v1 / gcircle @|funct 1,v1⇐0,@`
	for form := range strings.SplitSeq(forms, "|") {
		for _, n := range []string{"0", "(-1)", "(10**300)", "(-(10**300))", "(10**-290)", "(2**40)"} {
			lesson := source(strings.ReplaceAll(strings.TrimSpace(form), "@", n))
			rig := start(t, lesson, "--set=limits.steps=1000000")
			if err := rig.Current().Err(); err != nil {
				require.NotContains(t, err.Error(), "internal error", lesson)
			}
			require.Less(t, rig.Bus().Now(), 5*time.Minute, lesson)
		}
	}
}

func TestPicturesInTheManualAreCurrent(t *testing.T) {
	dir := testenv.Root(t, "docs", "display")
	rig := rigtest.Start(t, filepath.Join(dir, "pages.tutor"))
	for _, name := range []string{"text", "figures", "graphs"} {
		data, err := os.ReadFile(filepath.Join(dir, name+".png"))
		require.NoError(t, err)
		want, err := png.Decode(bytes.NewReader(data))
		require.NoError(t, err)
		same := encodePNG(t, want) == encodePNG(t, rig.Current().Image())
		require.True(t, same, "docs/display/%s.png is out of date", name)
		rig.Press("NEXT")
	}
}
