package main

import (
	"bufio"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAPasteAtATerminalLosesNothing(t *testing.T) {
	person, program, err := pty.Open()
	require.NoError(t, err)
	require.NoError(t, pty.Setsize(person, &pty.Winsize{Rows: 24, Cols: 80}))
	status := make(chan int, 1)
	args := []string{"run", tempFile(t, "a.eliza", echoScript), "--speed", "max", "--data", t.TempDir()}
	go func() { status <- execute(t.Context(), args, program, program, os.Stderr) }()

	screen, raw := bufio.NewReader(person), ""
	decoration := regexp.MustCompile("\x1b7.*?\x1b8|\x1b\\[[0-9;]*[a-zA-Z]|\r")
	readTo := func(end string) string {
		for {
			line, err := screen.ReadString('\n')
			require.NoError(t, err)
			raw += line
			if strings.Contains(decoration.ReplaceAllString(line, ""), end) {
				return decoration.ReplaceAllString(raw, "")
			}
		}
	}
	readTo("HI\n")
	paste, want := "me@home\r", ""
	for i := range 100 {
		paste += fmt.Sprintf("line %d\r\r", i)
		want += fmt.Sprintf("line %d\n\nLINE %[1]d\n", i)
	}
	_, err = person.WriteString(paste)
	require.NoError(t, err)
	text := readTo("LINE 99")
	assert.Contains(t, text, want)
	assert.Contains(t, text, "me@home\n\nME@HOME")
	assert.Regexp(t, `virtual \d.* wall \d.* lag \d`, raw)

	_, err = person.WriteString("\x03")
	require.NoError(t, err)
	assert.Equal(t, statusDone, <-status)
	require.NoError(t, person.Close())
	require.NoError(t, program.Close())
}
