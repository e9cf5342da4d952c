package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARunTellsOfADoubtfulCodePage(t *testing.T) {
	remarks := func(greeting, table string) string {
		dir := t.TempDir()
		lesson := filepath.Join(dir, "a.glurp")
		require.NoError(t, os.WriteFile(lesson, []byte("010.00 CRT Trades: "+greeting+"\n"), 0o600))
		require.NoError(t, os.WriteFile(filepath.Join(dir, "trades.csv"), []byte("RECORD,WAGE\n"+table+",1\n"), 0o600))
		got := invoke(t, "", "run", lesson, "--rig", "bare")
		require.Zero(t, got.status, got.stderr)
		return got.stderr
	}
	const teacher = "u\xe8itel" // in Czech; Windows-1252 has è for its č
	assert.Regexp(t, `a.glurp:1:.*"uèitel"`, remarks(teacher, "Baker"))
	assert.Regexp(t, `trades.csv:2:.*"uèitel"`, remarks("hello", teacher))
	assert.Empty(t, remarks("\xe9l\xe8ve \xe0 l'\xe9cole", "B\xe4cker f\xfcr S\xfc\xdfes"))
	assert.Empty(t, remarks("don\x92t go to the caf\xe9", "Baker"))
}
