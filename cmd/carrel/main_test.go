package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
)

// An outcome is what a command line did.
type outcome struct {
	status         int
	stdout, stderr string
}

// invoke runs a command line, with a data directory of its own unless it names one.
func invoke(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	if len(args) > 0 && args[0] == "run" && !slices.Contains(args, "--data") {
		args = append(args, "--data", t.TempDir())
	}
	var stdout, stderr bytes.Buffer
	status := execute(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestRealConversations(t *testing.T) {
	dir := testenv.Shared(t, "real", "eliza66")
	play := func(name, script string, flags ...string) {
		args := []string{"run", filepath.Join(dir, script), "--no-echo", "--speed", "max"}
		got := invoke(t, contentOf(t, filepath.Join(dir, name+".in")), append(args, flags...)...)
		_, replies, _ := strings.Cut(got.stdout, "\n")
		want := outcome{0, contentOf(t, filepath.Join(dir, name+".expected")), ""}
		assert.Equal(t, want, outcome{got.status, replies, got.stderr}, "%s %v", name, flags)
	}
	cases := strings.Split(strings.TrimSpace(contentOf(t, filepath.Join(dir, "cases.tsv"))), "\n")[1:]
	require.NotEmpty(t, cases)
	for _, row := range cases {
		c := strings.Split(row, "\t")
		if c[0] == "ctss-tape-100" { // a log of the 1965 program, which spaced its commas
			play(c[0], c[1], "--rig", "bare", "--set", "eliza66.spaced=true")
		} else {
			play(c[0], c[1], "--rig", "bare")
		}
	}
	for _, console := range []string{"ibm2741", "ibm1050", "tty35", "tty37"} {
		play("cacm-1966", "doctor-1966.txt", "--terminal", console)
	}
	got := invoke(t, "", "check", filepath.Join(dir, "tape-102.txt"))
	assert.Equal(t, 1, got.status)
	assert.Contains(t, got.stdout, "tape-102.txt:48:")
}

const echoScript = "(HI)(NONE ((0) (1)))"

func TestExitStatus(t *testing.T) {
	good, bad := tempFile(t, "a b.ELIZA", echoScript), tempFile(t, "bad.eliza", "(HI")
	loop := tempFile(t, "loop.eliza", "()(A (=A))"+echoScript[4:])
	unclosed := tempFile(t, "a.LIBE", "(F(X) = IF X THEN 1)")
	odd := tempFile(t, "odd.eliza", "()(A (=B))"+echoScript[4:])
	for _, c := range []struct {
		status int
		says   string
		args   []string
	}{
		{0, "HI", []string{"run", good, "--speed", "max"}},
		{0, "HI", []string{"run", filepath.Dir(good), "--speed", "max"}},
		{0, "builtin:adviser", []string{"run"}},
		{0, "warning", []string{"check", good, odd}},
		{0, "ibm2741.baud", []string{"devices"}},
		{0, "carrel ", []string{"version"}},
		{1, "bad.eliza:1:1: this ( is never closed", []string{"run", bad}},
		{1, "bad.eliza:1:1:", []string{"check", bad, good}},
		{0, "step limit", []string{"run", loop, "--rig", "bare", "--set", "limits.steps=1000"}},
		{1, "limits.file", []string{"run", good, "--set", "limits.file=5"}},
		{1, "missing.eliza", []string{"run", "missing.eliza"}},
		{1, "give --lang", []string{"check", tempFile(t, "notes.txt", "shopping")}},
		{1, "a.LIBE:1:9: this IF has no closing colon", []string{"check", unclosed}},
		{1, "a.dict:1:9: a point is", []string{"check", tempFile(t, "a.dict", "((A) (1 (2)))")}},
		{2, "cannot be run", []string{"run", tempFile(t, "a.dict", "((A) (1 (2 3)))")}},
		{1, "0 passed, 1 failed", []string{"test", tempFile(t, "t.txtar", "start builtin:adviser\nsee NOTHING")}},
		{2, "unknown command", []string{"walk"}},
		{2, "unknown flag", []string{"run", good, "--fast"}},
		{2, "positive number", []string{"run", good, "--speed", "0"}},
		{2, `no rig "vax"`, []string{"run", good, "--rig", "vax"}},
		{2, "no terminal", []string{"run", good, "--terminal", "vt100"}},
		{2, "no parameter", []string{"run", good, "--set", "ctss.colour=red"}},
		{2, ".jsonl or .vcd", []string{"run", good, "--trace", "out.txt"}},
		{2, "at least 1 arg", []string{"check"}},
	} {
		got := invoke(t, "a\n", c.args...)
		assert.Equal(t, c.status, got.status, "%v", c.args)
		assert.Contains(t, got.stdout+got.stderr, c.says, "%v", c.args)
	}
}

func TestPipedInputAsPeopleSaveIt(t *testing.T) {
	lesson := tempFile(t, "echo.eliza", echoScript)
	for _, input := range []string{
		"é\nb\n",
		"é\r\nb",
		"\xef\xbb\xbfé\rb\r",                // a byte-order mark
		"\xe9\nb\n",                         // Windows-1252
		"\xff\xfe\xe9\x00\r\x00\n\x00b\x00", // UTF-16
		"é\x1b\nb\x00\n",
	} {
		assert.Equal(t, "HI\nÉ\nB\n", invoke(t, input, "run", lesson, "--rig", "bare", "--no-echo").stdout, "%q", input)
	}
}

func TestAPipedRunGivesItsHintsOnStandardError(t *testing.T) {
	run := func(input string) outcome { return invoke(t, input, "run", "builtin:trac", "--speed", "max") }
	got := run("#(ps,[a])\n#(ps,{b})\n")
	assert.Equal(t, run("#(ps,a)\n#(ps,b)\n").stdout, got.stdout)
	assert.Regexp(t, `^carrel: The ibm2741 has no key for \[, .*\ncarrel: .* no key for \{, .*\n$`, got.stderr)
}

func TestTraceIsTheSameAtAnySpeedAndInReplay(t *testing.T) {
	dir := t.TempDir()
	trace := func(stdin string, flags ...string) string {
		path := filepath.Join(dir, "trace.jsonl")
		got := invoke(t, stdin, append([]string{"run", "builtin:adviser", "--trace", path}, flags...)...)
		require.Equal(t, 0, got.status, got.stderr)
		return contentOf(t, path)
	}
	recording := filepath.Join(dir, "input.jsonl")
	flags := []string{"--set", "ctss.users=5", "--terminal", "tty37", "--seed", "7"}
	fast := trace("yes\n", append(flags, "--speed", "max", "--record", recording)...)
	assert.Contains(t, fast, `"wire":"line1.up"`)
	assert.Equal(t, fast, trace("yes\n", append(flags, "--speed", "20")...))
	assert.Equal(t, fast, trace("", "--replay", recording, "--speed", "max"))
}

func TestARecordingOfAServedSiteReplays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "served.jsonl")
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:adviser", Vacant: true, Record: path})
	require.NoError(t, err)
	site.Bus().RunUntil(time.Minute)
	st, err := site.SignOn(1, "ann")
	require.NoError(t, err)
	st.Say("yes")
	require.NoError(t, site.Bus().Settle(time.Hour))
	require.NoError(t, site.Close())
	got := invoke(t, "", "run", "builtin:adviser", "--speed", "max", "--replay", path)
	assert.Regexp(t, `(?s)login ann.*GOOD. WHAT COMES NEXT`, got.stdout, got.stderr)
}

func TestReleasedRecordingReplays(t *testing.T) {
	for _, baud := range []string{"110", "45"} { // it must outlive a correction to the timings
		got := invoke(t, "", "run", "builtin:adviser", "--speed", "max", "--no-echo", "--set", "tty35.baud="+baud,
			"--replay", testenv.Root(t, "testdata", "formats", "recording-v1.jsonl"))
		assert.Equal(t, outcome{0, "COME IN AND SIT DOWN. WHAT ARE YOU WORKING ON\nGOOD. WHAT COMES NEXT\n", ""}, got)
	}
}

// BenchmarkDoctor is the workload of the comparison with anthay/ELIZA: one op
// is the nine inputs of the 1966 paper that lack "my", 5,000 times, piped.
func BenchmarkDoctor(b *testing.B) {
	var nine string
	for line := range strings.Lines(testenv.ReadShared(b, "real", "eliza66", "cacm-1966.in")) {
		if !slices.Contains(strings.Fields(strings.ToLower(line)), "my") {
			nine += line
		}
	}
	script, input := testenv.Shared(b, "real", "eliza66", "doctor-1966.txt"), strings.Repeat(nine, 5000)
	for _, rig := range []string{"bare", "ctss"} {
		b.Run(rig, func(b *testing.B) {
			args := []string{"run", script, "--rig", rig, "--speed", "max", "--data", b.TempDir()}
			for b.Loop() {
				require.Zero(b, execute(b.Context(), args, strings.NewReader(input), io.Discard, os.Stderr))
			}
		})
	}
}

// endless is a standard input that always has another line.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, "hello\n"), nil }

// failing is a standard output that takes nothing.
type failing struct{ err error }

func (f failing) Write([]byte) (int, error) { return 0, f.err }

func TestARunEndsWhenItsOutputFails(t *testing.T) {
	for _, rig := range []string{"bare", "ctss", "isvd"} {
		for err, want := range map[error]int{syscall.EPIPE: statusDone, syscall.ENOSPC: statusFailed} {
			picture := filepath.Join(t.TempDir(), "last.png")
			args := []string{"run", "builtin:adviser", "--rig", rig, "--speed", "max"}
			args = append(args, "--data", t.TempDir(), "--screenshot", picture)
			assert.Equal(t, want, execute(t.Context(), args, endless{}, failing{err}, io.Discard), "%s: %v", rig, err)
			assert.FileExists(t, picture)
		}
	}
}

func TestAReplayWritesEveryScreen(t *testing.T) {
	recording := filepath.Join(t.TempDir(), "run.rec")
	first := invoke(t, "Ada\nyes\n", "run", "builtin:careers", "--speed", "max", "--record", recording)
	require.Contains(t, first.stdout, "Hello, Ada.")
	assert.Equal(t, first, invoke(t, "", "run", "builtin:careers", "--speed", "max", "--replay", recording))
}
