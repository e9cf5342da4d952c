package source

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// outline returns each statement as its periods, command and tag.
func outline(text string) (all []string) {
	for _, b := range Read("f", text) {
		for _, st := range b.Statements {
			all = append(all, strings.Repeat(".", st.Indent)+st.Command+"|"+st.Tag.String())
		}
	}
	return all
}

func TestStatements(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"any gap": {"at 101\nat\t102\nat      103\nendarrow\n",
			[]string{"at|101", "at|102", "at|103", "endarrow|"}},
		"blanks in a tag": {"write    in by one \nwrite\t  in by two\n",
			[]string{"write| in by one ", "write|  in by two"}},
		"a wide field":    {"at        1\nwrite     a\nwrite      b\n", []string{"at|1", "write|a", "write| b"}},
		"no field":        {"at    1\nunit    a\nwrite    b\n", []string{"at|1", "unit|a", "write|b"}},
		"tabs for blanks": {"write\ta\tb\n\t\tc\n", []string{"write|a       b\n        c"}},
		"continued": {"write   one\n          two\n\tthree\n  four\n",
			[]string{"write|one\n  two\nthree\nfour"}},
		"continued, narrowly": {"write one\n      two\n       three\n", []string{"write|one\ntwo\n three"}},
		"an empty line": {"write   one\n        \n        two\n        \n\nat      1\n",
			[]string{"write|one\n\ntwo", "at|1"}},
		"comments": {"* a\ncalc    a  $$ b\n* c\n        $$ d\n        e$$f\nc old style\n",
			[]string{"calc|a\ne"}},
		"labels": {"1a\n2       x\n        y\n", []string{"1a|", "2|x\ny"}},
		"indented": {".       calc    a\n.               b\n.       .       at      1\n.\n",
			[]string{".calc|a\nb", "..at|1"}},
		"indented by tabs":    {".\tcalc\ta\n.\t\tb\n.\t*note\n.\tat\t1\n", []string{".calc|a\nb", ".at|1"}},
		"indented narrowly":   {". write a\n.       b\n. . at 1\n", []string{".write|a\nb", "..at|1"}},
		"a star in a text":    {"write   a\n        * b\n", []string{"write|a\n* b"}},
		"nothing to continue": {"        a\n", []string{"|a"}},
		"a title alone":       {"demo  (tutor    a, 2 blocks)\nunit    a\n", []string{"unit|a"}},
	} {
		assert.Equal(t, c.want, outline(c.text), name)
	}
}

const listing = `demo  (tutor    a, 7 blocks)
  01/02/80 | a. n. author | notes

=== block 'one'  kind 00  9 words  (block 1)
unit    a
write   x↑2 ↓

=== block 'shapes'  kind 42  320 words  (block 2)
df;5{70}

=== block 'two  *'  kind 00  4 words  (block 3)
        more
at      101
`

func TestListing(t *testing.T) {
	text := "write|x" + string(sixbit.Super) + "2 " + string(sixbit.Sub) + "\nmore"
	assert.Equal(t, []string{"unit|a", text, "at|101"}, outline(listing))
	blocks := Read("f", listing)
	require.Len(t, blocks, 3)
	assert.Equal(t, "two  *", blocks[2].Name)
	assert.Equal(t, interp.Pos{File: "f", Line: 13, Col: 1}, blocks[2].Statements[0].Pos)
	assert.True(t, Recognise(listing))
	assert.False(t, Recognise("(HELLO)\nSTART\nunit of measure\n"))
}

func TestSpellings(t *testing.T) {
	up, down := string(sixbit.Super), string(sixbit.Sub)
	for written, want := range map[string]string{
		"{^54}{^72}{^73}{^56}{75}⌫":  "≠≤≥‡" + string(sixbit.Font) + "\b",
		"{'67}{^'03}{00}{76}":        string(sixbit.SuperLock) + "©",
		"{'36}a{'37}⌫{'36}{'41}":     "a\b_",
		"{pi}{deg}{<<}s,x{>>}{|}{(}": "π°«s,x»‡{",
		"{12} {a} {":                 "{12} {a} {",
		"x↑2 press ↑ or ↓":           "x" + up + "2 press ↑ or ↓",
		"H₂O m⁻³":                    "H" + down + "2O m" + up + "-" + up + "3",
	} {
		assert.Equal(t, want, spell(written, false), written)
	}
	for name, r := range names {
		assert.NotEmpty(t, sixbit.Encode(string(r)), name)
	}
}

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "[]",
		"a, f(b,c) ,[d,e]":   `["a" "f(b,c)" "[d,e]"]`,
		"a,,b,":              `["a" "" "b" ""]`,
		`',',"(",b`:          `["','" "\"(\"" "b"]`,
		"a,\nb\nc\n,d\n\n,,": `["a" "b" "c" "d" "" ""]`,
		"it's,a;b":           `["it's" "a" "b"]`,
	} {
		assert.Equal(t, want, fmt.Sprintf("%q", NewTag(text, interp.Pos{}).Split(",;")), text)
	}
}

func TestTagsKnowTheirPlace(t *testing.T) {
	items := Read("f", "*\ndo      π,b\n* c\n          d(e)\n")[0].Statements[0].Tag.Split(",")
	assert.Equal(t, interp.Pos{File: "f", Line: 2, Col: 11}, items[1].Pos())
	name, inside, ok := items[2].Call()
	assert.True(t, ok)
	assert.Equal(t, "d", name.String())
	assert.Equal(t, interp.Pos{File: "f", Line: 4, Col: 13}, inside.Pos())
	_, _, ok = NewTag("(a)+(b)", interp.Pos{}).Call()
	assert.False(t, ok)
}

func FuzzRead(f *testing.F) {
	f.Add(listing)
	f.Add(". \t. calc\ta(',\n.\t\t{^7}\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, b := range Read("f", text) {
			for _, st := range b.Statements {
				for _, item := range st.Tag.Split(",;") {
					name, _, _ := item.Call()
					require.GreaterOrEqual(t, name.Pos().Line, st.Pos.Line)
				}
			}
		}
	})
}
