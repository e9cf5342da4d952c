//go:build unix

package soundtrack

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// started waits until a file has so many lines, and returns them.
func started(t *testing.T, file string, n int) (lines []string) {
	require.Eventually(t, func() bool {
		data, _ := os.ReadFile(file)
		lines = strings.Fields(string(data))
		return len(lines) == n
	}, time.Minute, time.Millisecond)
	return lines
}

func alive(t *testing.T, pid string) bool {
	n, err := strconv.Atoi(pid)
	require.NoError(t, err)
	return syscall.Kill(n, 0) == nil
}

func TestEachRoundReplacesThePlayer(t *testing.T) {
	log, notices := filepath.Join(t.TempDir(), "log"), make(chan string, 9)
	track := New("echo $$ >> '"+log+"'; exec sleep 600", func(message string) { notices <- message })
	track.Play(0)
	started(t, log, 1)
	track.Pause()
	track.Resume(3 * time.Second)
	track.Play(0)
	players := started(t, log, 2)
	assert.Equal(t, []bool{false, true}, []bool{alive(t, players[0]), alive(t, players[1])})
	track.Play(time.Minute)
	assert.Contains(t, <-notices, "off until the next round")
	assert.False(t, alive(t, players[1]))
	track.Close()
	assert.Empty(t, notices)
}

func TestAPlayerThatCanStartAnywhere(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	track := New("echo {from} $$ >> '"+log+"'; exec sleep 600", func(message string) { t.Error(message) })
	track.Play(20500 * time.Millisecond)
	started(t, log, 2)
	track.Pause()
	track.Resume(time.Minute)
	words := started(t, log, 4)
	track.Close()
	assert.Equal(t, []string{"20.500", "60.000"}, []string{words[0], words[2]})
	assert.False(t, alive(t, words[1]) || alive(t, words[3]))
}

func TestAPlayerThatFails(t *testing.T) {
	notices := make(chan string, 1)
	track := New("echo starting >&2; echo no sound card >&2; exit 3", func(message string) { notices <- message })
	track.Play(0)
	const want = "the sound player failed (exit status 3): no sound card"
	assert.Equal(t, want, <-notices)
	track.Close()
	assert.Equal(t, want, track.Fault())
}
