package hayden_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza66/internal/hayden"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// short spells a script on one line: | ends a line, and K, D and R begin a key, a decomp and a reasmb.
var short = strings.NewReplacer("|K ", "\nkey: ", "|D ", "\n  decomp: ", "|R ", "\n    reasmb: ", "|", "\n")

// compile puts a greeting on line 1, and xnone at the end.
func compile(t testing.TB, script string) (*interp.Lesson, interp.Program, interp.Diagnostics) {
	t.Helper()
	limits := interp.DefaultLimits()
	limits.Steps = 1e5
	lesson := interptest.Lesson(t, limits, "t", short.Replace("initial: Hi.|"+script+"|K xnone|D *|R none"))
	program, diags := hayden.Compile(lesson, hayden.Costs{})
	return lesson, program, diags
}

func TestReplies(t *testing.T) {
	for _, c := range []struct{ name, script, inputs, want string }{
		{"answers take turns", "K a|D *|R one|R two", "a|a|A|x", "one|two|one|none"},
		{"stars take little", "K a|D * a *|R <(1)> <(2)>.", "X a y a z", "<x> <y a z>."},
		{"a star may take nothing", "K a|D * a * b *|R so (2) ?", "a b", "so ?"},
		{"no star at the ends", "K a|D a *|R (1)", "a b|b a", "b|none"},
		{"letters", "K a|D * comput* *|R (2)", "a Computers", "ers"},
		{"a star against a word", "synon: sad low|K i|D * i am* @sad *|R (3)", "i am low|i am so low", "low|low"},
		{"numbers", "K am|D * am # *|R (2) years", "i am 12 now|i am old", "12 years|none"},
		{"the order of a synon", "synon: kin son aunt|K a|D * @kin *|R (2)", "a aunt and son", "son"},
		{"two classes", "synon: kin son|synon: pet cat|K a|D * @kin * @pet *|R (4) (2)", "a son has a cat", "cat son"},
		{"ranks", "K a|D *|R A|K b 2|D *|R B|K c 2|D *|R C", "a c b", "C"},
		{"the next key", "K a 9|D x|R A|K b|D *|R B", "b a", "B"},
		{"the first sentence that answers", "K a|D *|R (1)|K b 9|D *|R B", "hm, so a! b.", "so a"},
		{"pre and post", "pre: i'm i am|post: i you|post: am are|post: you I|K am|D *|R (1)", "I'm you", "you are I"},
		{"goto", "K a|D *|R goto b|K b|D * x|R B|K c|D *|R C", "a x|a c", "B|C"},
		{"goto nowhere", "K a|D *|R goto b|D *|R A", "a", "A"},
		{"memory", "K my|D $ * my *|R your (2)|D *|R ok", "my cat|my dog|x|x|x", "ok|ok|your cat|your dog|none"},
		{"accents", "K crêpe|D * sucrée *|R (2) brûlé", "CREPE SUCREE ete|crêpe sucrée été", "ete brûlé|été brûlé"},
		{"keys that fold alike", "K pâte|D *|R P|K pâté 1|D du *|R Q", "du pate|du pâte|pate", "Q|P|P"},
		{"hyphens", "K peut-être|D * est-ce *|R (2)", "PEUT-ETRE est ce vrai", "vrai"},
		{"colons, capitals and remarks", "# a remark|Key : A|D *|R at 9:30", "a", "at 9:30"},
	} {
		lesson, program, _ := compile(t, c.script)
		student := &interptest.Student{Inputs: strings.Split(c.inputs, "|")}
		require.ErrorIs(t, program.Run(student.Env(lesson)), io.EOF, c.name)
		assert.Equal(t, "Hi.|"+c.want+"|", strings.ReplaceAll(student.Printed.String(), "\n", "|"), c.name)
	}
}

func TestQuit(t *testing.T) {
	lesson, program, _ := compile(t, "final: So long.|quit: good bye")
	student := &interptest.Student{Inputs: []string{"good bye now", "Well, good bye!", "unread"}}
	require.NoError(t, program.Run(student.Env(lesson)))
	assert.Equal(t, "Hi.\nnone\nSo long.\n", student.Printed.String())
}

func TestARunawayCostsOneReply(t *testing.T) {
	lesson, program, _ := compile(t, "K a|D *|R goto a")
	student := &interptest.Student{Inputs: []string{"a", "b"}}
	require.ErrorIs(t, program.Run(student.Env(lesson)), io.EOF)
	assert.Regexp(t, "^Hi.\nt:[23]:.*step limit.*\nnone\n$", student.Printed.String())
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ script, want string }{
		{"K a|D $ *|R x|D * a *|R y|D *|R z", ""},
		{"K a|D *|R x|reasm: y", "5:1: warning: this line is passed over: it does not begin with a tag"},
		{"D *", "2:3: warning: this line is passed over: a decomp belongs under a key"},
		{"pre: a", "want pre: WORD REPLACEMENT"},
		{"post: a b|post: a c", "there is a post for a already, on line 2"},
		{"K a", "the key a has no decomp"},
		{"K a|D *", "this decomp has no reasmb"},
		{"K a|D *|R x|R (2)", "there is no piece (2), for the pattern has 1"},
		{"K a|D *|R goto xnon", "there is no key xnon to go to; did you mean xnone?"},
		{"synon: sad low|K a|D * @sadd *|R x", "there is no synon for @sadd; did you mean sad?"},
		{"K a|D * a *|R x|D * a b *|R y", "this decomp is never used: the one on line 3"},
		{"K a|D *|R x|D * a*|R y", "this decomp is never used: the one on line 3"},
		{"pre: how what|K how|D *|R x", "this key is never used: a pre has turned how into what"},
		{"K a|D * why ?|R x", "this pattern never fits: an input is cut into sentences"},
		{"K ou|D *|R x|K où|D *|R y", "a terminal without accents cannot tell this key où from the one on line 2"},
		{"K a|D * x *|R goto b|K b|D *|R goto a", "these gotos go round in a circle, with no reply: a to b to a"},
		{"K a|D * x *|R goto b|D *|R ok|K b|D * x *|R ok|D *|R goto a", ""},
	} {
		_, program, diags := compile(t, c.script)
		require.NotNil(t, program)
		if c.want == "" {
			assert.Empty(t, diags, c.script)
		} else if assert.Len(t, diags, 1, c.script) {
			assert.Contains(t, diags.Error(), c.want, c.script)
		}
	}
}

func TestExplanation(t *testing.T) {
	lesson, program, _ := compile(t, "post: me you|K my 2|D * my dog *|R Woof.|D * my *|R Your (2)?|K bit|D *|R Ow.")
	env := (&interptest.Student{Inputs: []string{"My cat bit me."}}).Env(lesson)
	told := interptest.Reasons(env)
	require.ErrorIs(t, program.Run(env), io.EOF)
	assert.Equal(t, `step 3: The keys in "my cat bit me" are tried from the highest rank down: `+
		`my (rank 2), bit (rank 0).
rejected 4: "my cat bit me" does not fit the pattern "* my dog *" of the key my: it has no "dog".
matched 6: "my cat bit me" fits the pattern "* my *" of the key my. Its pieces: 1 is empty, 2 is "cat bit me".
step 7: This pattern has one answer. It is "Your (2)?".
step 2: In the reply, "me" is replaced by "you".
`, told.String())
}

func TestRecognise(t *testing.T) {
	assert.True(t, hayden.Recognise("key: a\n\tdecomp: *"))
	assert.False(t, hayden.Recognise("key: a setting\nvalue: 3"))
}

func FuzzScript(f *testing.F) {
	f.Add("quit: z|pre: a b c|post: b é|synon: s b c|K b 3|D $ *@s #* @s|R (2) (1)|D * c*|R goto b|R (2)", "a 12 b, c")
	f.Fuzz(func(t *testing.T, script, input string) {
		lesson, program, _ := compile(t, script)
		if program == nil {
			return
		}
		env := (&interptest.Student{Inputs: []string{input, input, ""}}).Env(lesson)
		interptest.Reasons(env)
		if err := program.Run(env); err != nil {
			require.ErrorIs(t, err, io.EOF)
		}
	})
}
