package main

import (
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func scenarioFolder(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"a.txtar":        "bench tty33\nfault up drop\nsend hi\nsee HI",
		"deep/b.txtar":   "bench tty33\nsend hi\nsee '<BYE>'",
		"deep/notes.txt": "",
		"._a.txtar":      "what macOS leaves",
	} {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func TestTestTakesFoldersAndPatterns(t *testing.T) {
	dir := scenarioFolder(t)
	got := invoke(t, "", "test", dir, filepath.Join(dir, "a.txtar"))
	assert.Equal(t, statusFailed, got.status)
	const want = `(?s)^ok .*a.txtar: warning: the fault "drop" on up never struck\nFAIL .*1 passed, 1 failed`
	assert.Regexp(t, want, got.stdout)

	assert.Zero(t, invoke(t, "", "test", dir, "--run", `a\.txtar`).status)
	assert.Equal(t, statusUsage, invoke(t, "", "test", dir, "--run", "nothing like it").status)
	assert.Contains(t, invoke(t, "", "test", t.TempDir()).stderr, "holds no .txtar file")
}

func TestTestReportsForMachines(t *testing.T) {
	report := filepath.Join(t.TempDir(), "junit.xml")
	got := invoke(t, "", "test", scenarioFolder(t), "--json", "--junit", report)
	var results []testResult
	for line := range strings.Lines(got.stdout) {
		var r testResult
		require.NoError(t, json.Unmarshal([]byte(line), &r))
		results = append(results, r)
	}
	require.Len(t, results, 2)
	assert.True(t, results[0].Passed)
	assert.Len(t, results[0].Warnings, 1)
	assert.Contains(t, results[1].Failure, "b.txtar:3: see")

	data, err := os.ReadFile(report)
	require.NoError(t, err)
	var suites junitSuites
	require.NoError(t, xml.Unmarshal(data, &suites))
	assert.Equal(t, []int{2, 1}, []int{suites.Tests, suites.Failures})
	assert.Nil(t, suites.Suite.Cases[0].Failure)
	assert.Contains(t, suites.Suite.Cases[1].Failure.Text, "<BYE>")
}

func TestUpdateWritesOnlyGoldenTraces(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	const script = "bench tty33\r\nsend a\r\ngolden trace down\r\n-- notes --\r\nkept\r\n"
	file := tempFile(t, "a.txtar", script)
	assert.Contains(t, invoke(t, "", "test", file).stdout, `"carrel test --update" writes it`)
	require.Zero(t, invoke(t, "", "test", file, "--update").status)
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Equal(t, script+"-- trace --\r\ncarrel-golden 1\r\n0.000000000 0.100000000 down 0x61 # a\r\n", string(data))
	assert.Zero(t, invoke(t, "", "test", file).status)

	slower := tempFile(t, "b.txtar", strings.Replace(string(data), "tty33", "tty33 --set tty33.baud=100", 1))
	assert.Regexp(t, `got  0.000000000 0.110000000 down 0x61(?s:.*)waveform: `, invoke(t, "", "test", slower).stdout)
	careless := tempFile(t, "c.txtar", strings.Replace(script, "golden trace", "golden notes", 1))
	assert.Contains(t, invoke(t, "", "test", careless, "--update").stdout, "would overwrite it")
}
