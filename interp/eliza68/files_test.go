package eliza68_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/internal/interptest"
)

func TestRecording(t *testing.T) {
	s := newSitting()
	s.params.Programmer = 42
	const record = "STOUT='(CONCAT CLOSE DISK TALK OUT), STOUTN='(NOTYPE CONCAT CLOSE DISK TALK OUT)"
	text := script("", record+", TYPE('HELLO ')")
	assert.Equal(t, "HELLO\nNOTHING", s.play(t, text, "isn't it"))
	s.play(t, text, "quit")
	assert.Equal(t, files{"talk.42": "HELLO\nISN'T IT\nNOTHING\nHELLO\nQUIT\n"}, s.files)
}

func TestAppendingToAFileInAnotherEncoding(t *testing.T) {
	s := newSitting()
	s.files["a.b"] = "\xff\xfeO\x00\n\x00"
	s.play(t, script("", "TXTPRT('(É), '(DISK A B))"))
	assert.Equal(t, files{"a.b": "O\nÉ\n"}, s.files)
}

func TestFiles(t *testing.T) {
	const write = "TXTPRT('(NEW), '(NOTYPE DISK OLD TEXT)), "
	for _, c := range []struct {
		program, printed string
		files            files
	}{
		{write + "0", "", files{"old.text": "Old\nNEW\n"}},
		{"XECOM('(DELETE OLD TEXT)), TYPE(FSTATE('OLD, 'TEXT)), " + write + "0", "0", files{"old.text": "NEW\n"}},
		{write + "XECOM('(RENAME OLD TEXT B 7, LISTF))", "B 7\nMAIN SCRIPT", files{"b.7": "Old\nNEW\n"}},
		{"XECOM('((DELETE NO SUCH) (RM X)))", "FILE NO SUCH NOT FOUND.\n 'RM' NOT FOUND.", files{}},
		{
			"XECOM('(ARCHIV C ALL TEXT OLD)), PRTLC('ALL, 'TEXT, 'OLD)",
			"Old",
			files{"all.text": "CARREL ARCHIVE 1\n==> OLD TEXT <==\nOld\n"},
		},
		{
			"XECOM('(ARCHIV C ALL TEXT OLD)), " + write +
				"XECOM('(ARCHIV R ALL TEXT OLD, DELETE OLD TEXT, ARCHIV T ALL TEXT OLD, " +
				"ARCHIV X ALL TEXT OLD, ARCHIV D ALL TEXT OLD))",
			"OLD TEXT", files{"all.text": "CARREL ARCHIVE 1\n", "old.text": "Old\nNEW\n"},
		},
		{"PRTUC('ALL, 'TEXT, 'OLD)", "OLD", files{}},
	} {
		s := newSitting("old.text", "Old\n")
		assert.Equal(t, c.printed, s.play(t, script("", c.program)), c.program)
		assert.Equal(t, c.files, s.files, c.program)
	}
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	words := rapid.SampledFrom([]string{
		"A", "LONGWINDED", "IT'S", "7", "-2.50", ".", ",", "X-1", ".E.", "É", "(", ")", "DLIST(P Q)",
	})
	testenv.Property(t, func(r *rapid.T) {
		input := "x " + strings.Join(rapid.SliceOfN(words, 0, 40).Draw(r, "words"), " ")
		input = strings.Repeat("(", strings.Count(input, ")")) + input
		text := script("", `RDLONL(LIST(A)), TXTPRT(A, '(NOTYPE LPRINT NWORD 3 DISK F F)),
			TYPE(LSTDIF(A, DSKLST('F, 'F, LIST(B))), LSTDIF(A, STRLST(LINLST(A, LISTOF()), LISTOF())))`)
		require.Equal(r, "0 0", play(t, text, input))
	})
}

// meteredFiles counts the bytes that are read or written whole.
type meteredFiles struct {
	files
	whole int
}

func (f *meteredFiles) Read(name string) ([]byte, error) {
	f.whole += len(f.files[name])
	return f.files.Read(name)
}

func (f *meteredFiles) Write(name string, data []byte) error {
	f.whole += len(data)
	return f.files.Write(name, data)
}

func TestRecordingDoesNotGoOverTheFileAtEachInput(t *testing.T) {
	lesson := interptest.Lesson(t, interp.DefaultLimits(), "main.script", script("", "STOUTN='(NOTYPE CLOSE DISK A B)"))
	program, diags := eliza68.Compile(lesson, eliza68.DefaultParams())
	require.NoError(t, diags.Err())
	student := interptest.Student{Inputs: slices.Repeat([]string{"hello"}, 200)}
	env, disk := student.Env(lesson), &meteredFiles{files: files{}}
	env.Files = disk
	require.ErrorIs(t, program.Run(env), io.EOF)
	assert.Equal(t, strings.Repeat("HELLO\n", 200), disk.files["a.b"])
	assert.Equal(t, 2*len("HELLO\n"), disk.whole, "it is made once and read once")
}

func TestALaterFormatIsRefused(t *testing.T) {
	s := newSitting(
		"old.dict", "((A) (1 (1 1)))", "new.dict", "((A) (1 (1 1)) DLIST(CARREL 2))",
		"old.archiv", "==> A DATA <==\n(AY)\n", "new.archiv", "CARREL ARCHIVE 2\n==> A DATA <==\n(AY)\n",
	)
	for call, want := range map[string]string{
		"DSKLST('OLD, 'DICT, TEM)": `^A 1 \(1 1\)$`,
		"ARCHRD('OLD, 'A, TEM)":    "^AY$",
		"DSKLST('NEW, 'DICT, TEM)": "DSKLST: new.dict has format version 2, and this Carrel reads only up to 1$",
		"ARCHRD('NEW, 'A, TEM)":    "ARCHRD: new.archiv has format version 2",
	} {
		assert.Regexp(t, want, s.play(t, script("", "TYPE("+call+")")))
	}
}
