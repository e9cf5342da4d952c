package rigs_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs/rigtest"
)

// advised starts a lesson that waits before it prints, and gathers its hints.
func advised(t *testing.T, file, text, rig, terminal string) (*rigtest.Rig, *[]string) {
	t.Helper()
	r, hints := rigtest.New(t).Write(file, text).Start(file, "--rig", rig, "--terminal", terminal), new([]string)
	r.Current().OnHint(func(advice string) { *hints = append(*hints, advice) })
	return r, hints
}

// gaps are the characters, of ASCII's and the euro sign, that each terminal loses.
var gaps = []struct{ rig, terminal, typed, printed string }{
	{"ctss", "ibm2741", "[]`{}~€", "[]`{}~€"},
	{"ctss", "ibm1050", "[]`{}~€", "[]`{}~€"},
	{"ctss", "tty35", "`{|}~€", "^`{}~€"},
	{"ctss", "tty37", "€", "€"},
	{"thor", "tty33", "`{|}~€", "`{|}~€"},
	{"thor", "philco", "`{|}~€", "`{|}~€"},
	{"isvd", "sanders720", "€", "€"},
	{"bare", "ideal", "", ""},
}

// harmless is all else that TRAC takes as it stands within parentheses.
func harmless(lacking string) string {
	text := "é\a"
	for c := ' '; c <= '~'; c++ {
		if !strings.ContainsRune(lacking+"()'", c) {
			text += string(c)
		}
	}
	return text
}

// assertToldOnce wants one hint, that names the character and then all of ASCII's that are lacking.
func assertToldOnce(t *testing.T, hints []string, c rune, lacking string) {
	t.Helper()
	require.Len(t, hints, 1, "%c", c)
	first, rest, _ := strings.Cut(hints[0], ". ")
	assert.Contains(t, first, " "+string(c))
	assert.Contains(t, rest, strings.Join(strings.Split(strings.TrimSuffix(lacking, "€"), ""), " "))
}

func TestAMissingKeyIsToldOfOnceAnInput(t *testing.T) {
	for _, g := range gaps {
		t.Run(g.terminal, func(t *testing.T) {
			r, hints := advised(t, "a.trac", "", g.rig, g.terminal)
			r.Say("#(ds,a,(" + harmless(g.typed) + "))")
			assert.Empty(t, *hints)
			for _, c := range g.typed {
				r, hints := advised(t, "a.trac", "", g.rig, g.terminal)
				r.Say("#(ds,a," + string(c) + string(c) + ")")
				if g.terminal == "philco" && c == '€' { // the one that its keyboard lacks, and not THOR
					g.typed = ""
				}
				assertToldOnce(t, *hints, c, g.typed)
			}
		})
	}
}

func TestACharacterThatCannotBePrintedIsToldOfOnce(t *testing.T) {
	for _, g := range gaps {
		t.Run(g.terminal, func(t *testing.T) {
			printing := func(text string) []string {
				r, hints := advised(t, "a.trac", "#(ds,A,("+text+"))'", g.rig, g.terminal)
				r.Say("#(ps,##(cl,A))")
				r.Say("#(ps,##(cl,A))")
				return *hints
			}
			assert.Empty(t, printing(harmless(g.printed)))
			for _, c := range g.printed {
				assertToldOnce(t, printing(string(c)+g.printed), c, g.printed)
			}
		})
	}
}

func TestWhatBCDLacksIsToldOf(t *testing.T) {
	const lacking = "!%;<>[\\]^_`{|}~"
	play := func(text string) []string {
		r, hints := advised(t, "a.eliza", "(HI)(NONE ((0) (OH)))", "ctss", "tty37")
		r.Say(text)
		return *hints
	}
	assert.Empty(t, play(harmless(lacking+`?"`)))
	for _, c := range lacking {
		assertToldOnce(t, play(string(c)+" "+string(c)), c, lacking)
	}
}

func TestALostSignOfArithmeticIsToldOfEveryTime(t *testing.T) {
	for _, sum := range []string{"2^3", "50%", "5!", "√9", "2·3", "[2+3]*4", "2^3^2"} {
		r, hints := advised(t, "a.eliza", "(HI)(NONE ((0) (OH)))", "ctss", "ibm2741")
		r.Say(sum)
		r.Say(sum)
		assert.Len(t, *hints, 2, sum)
	}
}
