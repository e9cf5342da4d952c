package eliza68_test

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// script returns a script whose START is on line 3, if the keywords take one line.
func script(keywords, program string) string {
	return keywords + "\n(PROG (MAIN GOTO(POPTOP(DAHIN)).\n*START " + program + " .\n" +
		"*SAY TXTPRT(SEMBLY, 0).\n*NOKEY TYPE('NOTHING ').\nEND)\n"
}

// unit returns a script with the labels that the control script expects.
func unit(name, keywords, program string) string {
	text := keywords + "\n(PROG (" + name + " LABEL=POPTOP(DAHIN), GOTO(LABEL).\n*START " + program + " .\n"
	for _, label := range []string{"FINISH", "CHANGE", "SUBSCR", "QUIT", "NOKEY"} {
		text += "*" + label + " GROUP=0, NEWTOP('" + label + ", DAHIN).\n"
	}
	return text + "*AGAIN KKK(KA(GROUP)).\nEND)\n"
}

// A sitting is one run of main.script.
type sitting struct {
	interptest.Student
	params eliza68.Params
	limits interp.Limits
	beside []string // names and texts
	files  files
	names  []string // answers to WHICH SCRIPT PLEASE, if not the usual one
	err    error    // nil if the script quit, and io.EOF if it waits

	explained bool // the machine is to give its reasons
}

func newSitting(beside ...string) *sitting {
	return &sitting{params: eliza68.DefaultParams(), limits: interp.DefaultLimits(), beside: beside, files: files{}}
}

// play returns all that was printed, without the last line's end.
func (s *sitting) play(t testing.TB, text string, inputs ...string) string {
	t.Helper()
	lesson := interptest.Lesson(t, s.limits, append([]string{"main.script", text}, s.beside...)...)
	program, diags := eliza68.Compile(lesson, s.params)
	require.NoError(t, diags.Err())
	s.Inputs = inputs
	s.Printed.Reset()
	env := s.Env(lesson)
	env.Files = s.files
	if s.explained {
		interptest.Reasons(env)
	}
	if s.names != nil {
		env.Ask = func(string, string) (name string, _ error) {
			name, s.names = s.names[0], s.names[1:]
			return name, nil
		}
	}
	s.err = program.Run(env)
	return strings.TrimSuffix(s.Printed.String(), "\n")
}

func (s *sitting) waits() bool { return errors.Is(s.err, io.EOF) }

func play(t testing.TB, text string, inputs ...string) string {
	t.Helper()
	s := newSitting()
	printed := s.play(t, text, inputs...)
	require.ErrorIs(t, s.err, io.EOF)
	return printed
}

// files is a data directory.
type files map[string]string

func (f files) Read(name string) ([]byte, error) {
	if text, ok := f[name]; ok {
		return []byte(text), nil
	}
	return nil, fs.ErrNotExist
}

func (f files) Write(name string, data []byte) error {
	f[name] = string(data)
	return nil
}

func (f files) Append(name string, data []byte) error {
	if _, ok := f[name]; !ok {
		return fs.ErrNotExist
	}
	f[name] += string(data)
	return nil
}

func (f files) Remove(name string) error {
	_, err := f.Read(name)
	delete(f, name)
	return err
}

func (f files) List() ([]string, error) { return slices.Sorted(maps.Keys(f)), nil }

// sample returns one of the project's samples of a stored format.
func sample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(testenv.Root(t, "testdata", "formats", name))
	require.NoError(t, err)
	return string(data)
}
