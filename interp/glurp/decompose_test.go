package glurp

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp/glurp/internal/decomp"
)

// decomposed applies a statement that branches to 100.00, 200.00 or 300.00,
// and returns which it took, or 0, and the segments.
func decomposed(t *testing.T, statement, response string) string {
	t.Helper()
	script := numbered(
		"#(DS:PETS:cat DOG, newt)#(DS:WANT:(I (*WANT NEED),GIVE ME))#(DS:ASK:((WANT) 0,0 PLEASE))"+
			"#(DS:CLEAN:((NEG),0))#(DS:HOS:(HO (HOS),HO))",
		"KEYBOARD", "DECOMP:"+statement, "#(PC:0)#(GO:400.00)",
	) + "100.00 #(PC:1)#(GO:400.00)\n200.00 #(PC:2)#(GO:400.00)\n300.00 #(PC:3)\n" +
		"400.00 #(LOOP:I:6:(#(PC:/##(KS:#(I)))))"
	return strings.TrimRight(newBench().run(t, script, response), "/")
}

func TestDecomp(t *testing.T) {
	for _, c := range [][3]string{
		{"TEA:100.00", "Tea!", "1/Tea"},
		{"TEA:100.00", "more tea", "0"},
		{":100.00", "", "1"},
		{
			"0 WHEN WE 0 THEN 0:100.00",
			"when we eat, or don't, then then rest",
			"1//when we/eat, or don't/then/then rest",
		},
		{"0 PAY 1 0:100.00", "they pay $1,200.50 'a week'", "1/they/pay/$1,200.50/a week"},
		{"1,2,0 3 0:100.00:200.00:300.00", "2", "2/2"},
		{"1,2,0 3 0:100.00:200.00:300.00", "two words", "0"},
		{"(*A B),C,D:100.00:200.00", "d", "2/d"},
		{"A,B:*:200.00", "a", "0/a"},
		{"0 (/PETS) 0:100.00", "my Newt bites", "1/my/Newt/bites"},
		{"(/NONE),(NONE):100.00", "", "0"},
		{"SO (WANT) 0:100.00", "so I need a job", "1/so/I need/a job"},
		{"(ASK):100.00", "give me time", "1/give me/time"},
		{"(ASK:*:300.00):100.00", "time please", "3/time/please"},
		{"(WANT:200.00) MONEY:100.00", "I want love", "2/I want"},
		{"(ASK:200.00):100.00", "I want true love", "2/I want/true love"},
		{"0 (CLEAN:200.00:*) 0 SWIM 0:100.00", "I swim, but not well", "2//I swim, but not well"},
		{"0 (CLEAN:200.00:*) 0 SWIM 0:100.00", "I swim well", "1///I/swim/well"},
		{"(HOS) HO:100.00", "ho ho ho", "1/ho ho/ho"},
	} {
		assert.Equal(t, c[2], decomposed(t, c[0], c[1]), "%q on %q", c[0], c[1])
	}
}

func TestPermanentLists(t *testing.T) {
	for name, text := range permanentLists {
		_, err := decomp.Parse(text)
		require.NoError(t, err, name)
	}
	for want, responses := range map[string][]string{
		"1": {"yes", "Okay, then.", "I think so", "sure", "y", "I do", "yes, I don't mind"},
		"2": {"no", "No way!", "I don't think so", "of course not", "not okay", "I do not", "never"},
		"3": {"maybe", "I don't know", "I'm not sure", "not really sure", "no idea", "I can't decide"},
		"0": {"plumber", "", "notably"},
	} {
		for _, response := range responses {
			assert.Equal(t, want, decomposed(t, "(POS),(NEG),(UNSURE):100.00:200.00:300.00", response)[:1], response)
		}
	}
	assert.Equal(t, "3", decomposed(t, "(POS:*:*:300.00):100.00", "well, I think so")[:1])
}

func TestManyWildcardsTakeLinearTime(t *testing.T) {
	assert.Equal(t, "0", decomposed(t, strings.Repeat("0 (CLEAN) A ", 15)+"B:100.00", strings.Repeat("a ", 2000)))
}
