package cuesheet

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

const ms = time.Millisecond

func TestTheSampleOfVersionOne(t *testing.T) {
	text, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "cues-v1.cues"))
	require.NoError(t, err)
	sheet, err := Parse("f", string(text))
	require.NoError(t, err)
	assert.Equal(t, &Sheet{
		File:       "f",
		Projectors: []Projector{{"0", 2}, {"1", 3}, {"left", 4}},
		Cues: []Cue{
			{Line: 2, At: 4000 * ms, Slide: 1},
			{Line: 3, At: 12000 * ms, Projector: 1, Slide: 1, Fade: 2000 * ms},
			{Line: 4, At: 20500 * ms, Projector: 2, Slide: 2, Add: true},
			{Line: 5, At: 25000 * ms, Wait: true},
			{Line: 6, At: 30000 * ms, Projector: 1, Fade: 500 * ms, Add: true},
		},
		Length: time.Minute,
	}, sheet)
}

func TestSpellingsOfOneCue(t *testing.T) {
	for _, line := range []string{
		"1:02.5 1 7 dissolve 1.5s add",
		"  01:02.50\t01\t007\tADD\tFade 1500ms # the ship",
		"0:01:02.5 1 7 dissolve 1.5 add",
		"62.5 1 7 dissolve 1.5 s add",
		"1m2.5s 1 7 dissolve 0:01.5 add",
		"+1:00.5 1 7 dissolve 1.5s add",
		`"1:02.5","1","7","dissolve 1.5s","add",,`,
		"1:02.5,1,7,dissolve 1.5 s,add",
		"1:02.5, 1, 7, dissolve 1.5s, add",
		"1:02,5;1;7;dissolve 1,5s;add",
		"1:02,5 1 7 dissolve 1,5s add",
		`"1:02,5",1,7,"dissolve 1,5s",add`,
		`"1:02.5,1,7,dissolve 1.5s,add"`,
	} {
		sheet, err := Parse("f", "Time Projector Slide\n0:02 0 1 cut\n"+line)
		if assert.NoError(t, err, line) {
			want := Cue{Line: 3, At: 62500 * ms, Projector: 1, Slide: 7, Fade: 1500 * ms, Add: true}
			assert.Equal(t, want, sheet.Cues[1], line)
			assert.Equal(t, "1", sheet.Projectors[1].Name)
		}
	}
}

func TestHeadingsSayWhatEachColumnHolds(t *testing.T) {
	want := Cue{Line: 2, At: 2500 * ms, Slide: 7, Fade: 1500 * ms, Add: true}
	for _, text := range []string{
		"Time,Slide,Projector,How|0:02.5,7,1,dissolve 1.5s add|0:09,,,loop",
		`Cue,Title,Time (s),Projector,Slide,How,Notes|1,"Ship #2, at sea",2.5,1,7,"fade 1.5, add",cut here|2,,9,loop`,
		"Time;Projector;Slide;Dissolve;Add|0:02,5;1;7;1,5;x|;;;;|# a remark;;;;|0:09;loop;;;",
		"Time\tProjector\tSlide\tHow\tNotes|0:02.5\t1\t7\tdissolve 1.5s add\tThe ship|0:09\tloop",
		"Time\t\tProjector\tSlide|0:02.5\t1\t\t7\tdissolve 1.5s add|0:09 loop",
		",Time,Projector,Slide|,0:02.5,1,7,dissolve 1.5s,add,# a ship,at sea|0:09 loop",
		"Zeit;Projektor;Dia|0:02,5;1;7;dissolve 1,5s;add|0:09;loop",
		"sep=;|0:02,5;1;7;dissolve 1,5s;add|0:09;loop",
	} {
		text = strings.ReplaceAll(text, "|", "\n")
		sheet, err := Parse("f", text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, []Cue{want}, sheet.Cues, text)
			assert.Equal(t, []Projector{{"1", 2}}, sheet.Projectors, text)
			assert.Equal(t, 9*time.Second, sheet.Length, text)
			assert.True(t, Resembles(text), text)
		}
	}
}

func TestHeadingsFindMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"Time,Projector,Slide,How|0:02,0,1|,1,1,add": "f:3: this row has no time",
		"Time,Projector,Slide,How|0:02,,1,2":         "f:2: this row has no projector",
		"Time,Projector,Slide,Mood|0:02,0,1,calm":    `f:2: got "calm"`,
		"Time Slide Projector|0:02 1 2":              "f:1: put the columns in the order",
		"12:00:04 AM,0,1":                            "f:1: the spreadsheet has saved a time of day",
	} {
		_, err := Parse("f", strings.ReplaceAll(text, "|", "\n"))
		assert.ErrorContains(t, err, want)
	}
}

func TestDoubts(t *testing.T) {
	for text, want := range map[string]string{
		"00:04:00,0,1|00:12:00,1,1":       "[f:2: this cue is 12 minutes in",
		"00:04:00,0,1|00:12:01,1,1":       "[]",
		"4:00 0 1|12:00 1 1":              "[]",
		"0:05 0 1 dissolve 30s|0:10 end":  "[f:1: the show ends 25s before this dissolve does]",
		"0:05 0 1 dissolve 30s|0:10 loop": "[]",
	} {
		sheet, err := Parse("f", strings.ReplaceAll(text, "|", "\n"))
		require.NoError(t, err)
		assert.Contains(t, fmt.Sprint(sheet.Doubts), want, text)
	}
}

func TestMistakes(t *testing.T) {
	var seventeen string
	for i := range 17 {
		seventeen += fmt.Sprintf("%d p%d 1|", i, i)
	}
	for text, want := range map[string]string{
		"# nothing":                    "f: the sheet has no cues",
		"0:04 wait":                    "f: the sheet has no cues",
		"0:61 0 1":                     `f:1: got "0:61", want a time`,
		"-4s 0 1":                      "want a time",
		"25:00:00 0 1":                 "at most 24 hours",
		"9 0 1|8 1 1":                  "f:2: 0:08 comes before the line above, at 0:09",
		"4 0":                          "want a time, a projector, and a slide",
		"4 16 1":                       "0 to 15",
		"4 0 0|5 0 141":                "f:1: got \"0\", want a slide from 1 to 140, or dark\nf:2: got \"141\"",
		"4 0 1 disolve 2s":             `got "disolve"`,
		"4 0 1 dissolve":               "dissolve needs its length",
		"4 0 1 cut dissolve 2s":        "this has two",
		"4 0 1|4 1 1":                  "f:2: this takes the screen at the same time as line 1",
		"4 0 1|4 0 2 add":              "line 1 has a slide for this projector",
		"4 0 1|9 loop|10 0 2":          "f:3: this is never reached",
		"0 0 1|0 loop":                 "at least a second",
		"version 2|x":                  "cue sheets of version 1",
		seventeen:                      "f:17: a show has at most 16 projectors",
		strings.Repeat("+1 0 1|", 1e5): "f:10001: a sheet has at most 10000 cues",
	} {
		_, err := Parse("f", strings.ReplaceAll(text, "|", "\n"))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("0:04 0 1\n+2s left dark dissolve 1 s add\n9 wait\n1:00:00 loop")
	f.Add("Cue,Time,Slide,Projector,Fade,Add\n1,\"0:04,5\",1,0,2,x")
	f.Fuzz(func(t *testing.T, text string) {
		sheet, err := Parse("f", text)
		if err != nil {
			return
		}
		var last time.Duration
		for _, cue := range sheet.Cues {
			require.True(t, cue.At >= last && cue.At <= sheet.Round(0) && cue.Fade >= 0)
			require.Less(t, cue.Projector, len(sheet.Projectors))
			again, err := ParseTime(FormatTime(cue.At))
			require.NoError(t, err)
			require.Equal(t, cue.At.Round(ms), again)
			last = cue.At
		}
	})
}
