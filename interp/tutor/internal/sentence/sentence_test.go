package sentence

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func split(d *Dictionary, text string) []Word { return d.Split([]rune(text)) }

// markup writes each word followed by a sign for each of its marks.
func markup(response []Word, v Verdict) string {
	var out []string
	for i, w := range response {
		text := w.Text
		for bit, sign := range "^<C~*X$" {
			if v.Marks[i]&(1<<bit) != 0 {
				text += string(sign)
			}
		}
		out = append(out, text)
	}
	return strings.Join(out, " ")
}

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"Well, it's flat!":     "Well|it's|flat",
		"half-moon x-1 -3":     "half|moon|x-1|-3",
		"1.5,2.25. and/or 9/3": "1.5|2.25|and|or|9/3",
		"end.5 (a) 3rd 1/0":    "end|5|a|3rd|1|0",
		"3 + 2 men, 8 / 2× 2":  "3+2|men|8/2×2",
		"3 -2 and 3- 2, 4 + x": "3|-2|and|3-2|4|+|x",
		"1 + 2 + 3x, 6 / 0 +":  "1+2|+|3x|6|0|+",
	} {
		var got []string
		for _, w := range split(&Dictionary{}, text) {
			got = append(got, w.Text)
		}
		assert.Equal(t, want, strings.Join(got, "|"))
	}
}

func TestFindNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"about 12.5 miles": 12.5, "x=-4": -4, "CO2 is 44g": 44, "8×3/2×2+1": 7, "1-1/4.": 0.75, ".5": 0.5,
		"9 - 2 × 3 cats": 3, "32 -5": 32,
	} {
		got, start, end := FindNumber([]rune(text))
		assert.Less(t, start, end, text)
		assert.Equal(t, want, got, text)
	}
	_, start, end := FindNumber([]rune("none - at all."))
	assert.Equal(t, start, end)
}

func TestAnswer(t *testing.T) {
	const moon = "<it,is,a,the> (full,round) moon"
	for _, c := range []struct {
		tag, response string
		specs         Specs
		match         bool
		markup        string
	}{
		{moon, "it is a round moon.", Specs{}, true, "it is a round moon"},
		{moon, "a bright mooon, full", Specs{}, false, "a brightX mooon^~ full<"},
		{moon, "the full", Specs{}, false, "the full$"},
		{moon, "Full Moon", Specs{}, false, "FullC MoonC"},
		{moon, "Full Moon", Specs{OKCap: true}, true, "Full Moon"},
		{"Io", "io", Specs{OKCap: true}, false, "ioC"},
		{moon, "ful moon", Specs{OKSpell: true}, true, "ful~ moon"},
		{moon, "ful moon", Specs{NoSpell: true}, false, "fulX moon^"},
		{moon, "moon, full", Specs{NoOrder: true}, true, "moon full"},
		{moon, "moon", Specs{NoOrder: true}, false, "moon$"},
		{moon, "I saw a full moon", Specs{OKExtra: true}, true, "IX sawX a full moon"},
		{"<a> vitamin a", "a vitamin a", Specs{}, true, "a vitamin a"},
		{"the cat saw the dog", "the dog saw the cat", Specs{}, false, "the dog^ saw< the< cat<"},
		{"Milky*Way galaxy", "Milky-Way galaxy", Specs{}, true, "Milky Way galaxy"},
		{"Milky*Way galaxy", "Milkey Way galaxy", Specs{}, false, "Milkey~ Way~ galaxy"},
		{"Milky*Way galaxy", "Milky galaxy", Specs{}, false, "Milky* galaxy"},
		{"stars, planets and moons", "stars", Specs{}, true, "stars"},
		{"stars, planets and moons", "planets and moons", Specs{}, true, "planets and moons"},
		{"8 planets", "16/2 planets", Specs{}, true, "16/2 planets"},
		{"8 planets", "16/2 planets", Specs{AllWords: true}, false, "16/2X planets^"},
		{"8 planets", "5 + 3 planets", Specs{}, true, "5+3 planets"},
		{"8 planets", "5 + 1 planets", Specs{}, false, "5+1X planets^"},
		{"2 * 4 planets", "8 planets", Specs{}, true, "8 planets"},
		{"(5 + 3,eight) planets", "4 × 2 planets", Specs{}, true, "4×2 planets"},
		{"5 + 3 planets", "5+3 planets", Specs{AllWords: true}, true, "5+3 planets"},
		{"5 + 3 planets", "3 + 5 planets", Specs{AllWords: true}, false, "3+5X planets^"},
		{"8 planets", "7.5 planets", Specs{}, false, "7.5~ planets"},
		{"8 planets", "7.5 planets", Specs{NoDiff: true}, false, "7.5X planets^"},
		{"8 planets", "7.95 planets", Specs{Toler: true}, true, "7.95 planets"},
		{"form <from>", "from", Specs{OKSpell: true}, false, "from$"},
		{"feed them", "feed the", Specs{OKSpell: true}, true, "feed the~"},
		{"feed them", "feed the goat", Specs{OKSpell: true, OKExtra: true}, false, "feed theX goatX$"},
		{"feed them", "now fed tehm", Specs{OKSpell: true, OKExtra: true}, true, "nowX fed~ tehm~"},
		{"", " ?! ", Specs{}, true, ""},
		{"", "moon", Specs{OKExtra: true}, false, "moon"},
	} {
		d := &Dictionary{}
		a, err := d.Answer(c.tag)
		require.NoError(t, err)
		response := split(d, c.response)
		v := a.Judge(response, c.specs)
		assert.Equal(t, c.match, v.Match, "%q for %q", c.response, c.tag)
		assert.Equal(t, c.markup, markup(response, v))
	}
}

func TestOnlyANearResponseIsMarkedUp(t *testing.T) {
	d := &Dictionary{}
	a, err := d.Answer("the red planet Mars")
	require.NoError(t, err)
	near := func(text string) float64 { return a.Judge(split(d, text), Specs{}).Nearness }
	assert.Zero(t, near("the moon"))
	assert.Positive(t, near("red planet"))
	assert.Greater(t, near("the red plannet Mars"), near("red planet"))
}

func TestCompare(t *testing.T) {
	pairs := []string{"fotograf photograph", "oribt orbit", "sae sea", "dogs dog", "cafe café", "teliscoppe telescope"}
	for _, pair := range pairs {
		got, want, _ := strings.Cut(pair, " ")
		assert.Positive(t, Compare(got, want), pair)
	}
	for _, pair := range []string{"car cat", "light right", "no on", "north south", "planet plasma", "a b"} {
		got, want, _ := strings.Cut(pair, " ")
		assert.Equal(t, -1, Compare(got, want), pair)
	}
	assert.Zero(t, Compare("same", "same"))
}

func TestListsAndSymbols(t *testing.T) {
	d := &Dictionary{}
	require.NoError(t, d.List("big,large,huge,very*big"))
	d.Change(',', Alone)
	d.Change(';', Comma)
	d.Change('\'', Null)
	d.Alias('k', 'c')
	a, err := d.Answer("(vast;(big)) , <<big>> cats")
	require.NoError(t, err)
	for text, want := range map[string]bool{
		"very big, huge kat's": true, "vast,cats": true, "vast cats": false, "big, cats": false,
	} {
		assert.Equal(t, want, a.Judge(split(d, text), Specs{}).Match, text)
	}
}

func TestAChangedOperatorJoinsNoNumbers(t *testing.T) {
	d := &Dictionary{}
	d.Change('+', Alone)
	a, err := d.Answer("(1,one) + (2,two)")
	require.NoError(t, err)
	for text, want := range map[string]bool{"1 + 2": true, "1+2": true, "one + 4/2": true, "3": false} {
		assert.Equal(t, want, a.Judge(split(d, text), Specs{}).Match, text)
	}
}

func TestMistakesInTags(t *testing.T) {
	for tag, want := range map[string]string{
		"(a,b": "( has no )", "a)": ") closes nothing", "<a)": "< is closed by )", "()": "no words",
		"((nolist))": `no -list- named "nolist"`, "why?": "punctuation mark ?",
		strings.Repeat("a ", 151): "more than 150",
	} {
		_, err := (&Dictionary{}).Answer(tag)
		assert.ErrorContains(t, err, want)
	}
}

func TestKeywords(t *testing.T) {
	d := &Dictionary{}
	k, err := d.Keywords("oak,(elm,ash)\nscots pine,,fir")
	require.NoError(t, err)
	for text, want := range map[string][3]int{
		"an ash and an oak": {1, 3, 6}, "scots pine": {2, 0, 10}, "fir": {4, 0, 3}, "oaks": {-1, 0, 0},
	} {
		position, start, end := k.Find(split(d, text), Specs{})
		assert.Equal(t, want, [3]int{position, start, end}, text)
	}
}

func TestVocabulary(t *testing.T) {
	d := &Dictionary{}
	require.NoError(t, d.Endings("3,s,ing"))
	const tag = "<does,the,how> orbit/3, heav//y/ier\n(planet,Mars=4,Venus=2/ian=7,red*planet=4),(two,2),planet"
	v, repeated, err := d.Vocabulary(tag, false)
	require.NoError(t, err)
	assert.Equal(t, []string{"planet"}, repeated)
	concept, err := v.Concept(d, "the planet orbits")
	require.NoError(t, err)
	reduce := func(v *Vocabulary, text string, specs Specs) *Meaning { return v.Reduce(split(d, text), specs) }

	for _, c := range []struct {
		text  string
		specs Specs
		is    bool
	}{
		{"does the red planet orbit?", Specs{}, true},
		{"orbiting Venus", Specs{}, false},
		{"orbiting Venus", Specs{NoOrder: true}, true},
		{"Mars orbitts", Specs{}, false},
		{"Mars orbitts", Specs{OKSpell: true}, true},
		{"Mars slowly orbits", Specs{}, false},
		{"Mars slowly orbits", Specs{OKExtra: true}, true},
		{"heavy Mars orbits", Specs{OKExtra: true}, false},
	} {
		assert.Equal(t, c.is, reduce(v, c.text, c.specs).Is(concept), "%+v", c)
	}
	assert.Equal(t, []Mark{Extra, Misspelled, 0, 0}, reduce(v, "cold Marrs heavier 1+1", Specs{}).Marks)
	m := reduce(v, "Venusian red planet", Specs{})
	assert.Equal(t, []int{7, 4, 0}, []int{m.Number(concept, 0), m.Number(concept, 1), m.Number(concept, 2)})

	_, err = v.Concept(d, "heav")
	assert.ErrorContains(t, err, `"heav" is not in the vocabulary; did you mean heavy?`)

	plain, _, err := d.Vocabulary(tag, true)
	require.NoError(t, err)
	assert.True(t, reduce(plain, "Mars orbits", Specs{}).Is(concept))
	assert.False(t, reduce(plain, "Mars orbitts", Specs{OKSpell: true}).Is(concept))
	assert.False(t, reduce(plain, "orbits Mars", Specs{NoOrder: true}).Is(concept))
}

func TestShortWordsAmongExtraOnes(t *testing.T) {
	d := &Dictionary{}
	v, _, err := d.Vocabulary("them,pill,oars,rope,anchor", false)
	require.NoError(t, err)
	for text, want := range map[string]Mark{
		"the": Extra, "then": Extra, "ply": Extra, "ripe": Extra, "ropey": Extra,
		"pil": Misspelled, "rpoe": Misspelled, "oar": Misspelled, "Ropes": Misspelled, "ancor": Misspelled,
	} {
		assert.Equal(t, []Mark{want}, v.Reduce(split(d, text), Specs{OKSpell: true, OKExtra: true}).Marks, text)
	}
}

func FuzzTags(f *testing.F) {
	f.Add("<a,b> (c,d*e,(l)) 3/4, f", "a d e .75")
	f.Add("w=1/s/0=2,x//y", "ws, Xy!")
	f.Fuzz(func(t *testing.T, tag, text string) {
		d := &Dictionary{}
		require.NoError(t, d.List("l,m,n"))
		require.NoError(t, d.Endings("0,s"))
		response := split(d, text)
		FindNumber([]rune(text))
		if a, err := d.Answer(tag); err == nil {
			require.Len(t, a.Judge(response, Specs{OKCap: true}).Marks, len(response))
		}
		if k, err := d.Keywords(tag); err == nil {
			k.Find(response, Specs{OKSpell: true})
		}
		if v, _, err := d.Vocabulary(tag, false); err == nil {
			require.Len(t, v.Reduce(response, Specs{}).Marks, len(response))
			_, _ = v.Concept(d, text)
		}
	})
}
