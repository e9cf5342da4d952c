package main

import (
	"bufio"
	"context"
	"database/sql"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each sitting raises its student's count in a variable and in common, both in
// one time slice, and then in a dataset and the data file.
const tally = `common  tally,counts,2
dataset tally,64
name    n2
calc    n3⇐1-(n2='b')
        n1⇐n1+1
        nc(n3)⇐nc(n3)+1
dataout n3,n1
output  «s,n1»
`

const tallyReport = `common  tally,counts,2
dataset tally,64
name    n2
calc    n3⇐1-(n2='b')
datain  n3,n10
write   counts «s,n1» «s,nc(n3)» «s,n10»
abort   record
`

// victimVariable holds a command line, an argument a line, for a process that is to be killed.
const victimVariable = "CARREL_VICTIM"

func TestMain(m *testing.M) {
	if args := os.Getenv(victimVariable); args != "" {
		beVictim(strings.Split(args, "\n"))
		return
	}
	m.Run()
}

// beVictim plays sittings until one fails, and says when each has been saved.
func beVictim(args []string) {
	fmt.Println("ready")
	// Whatever goes to standard error is taken for a failure by the killer, who reads it.
	for execute(context.Background(), args, strings.NewReader("\n"), io.Discard, os.Stdout) == 0 {
		fmt.Println("saved")
	}
	fmt.Println("a sitting failed")
}

// kill runs a victim for a while, and returns how many sittings it said were saved.
func kill(t *testing.T, after time.Duration, args ...string) (saved int) {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), victimVariable+"="+strings.Join(args, "\n"))
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	for lines := bufio.NewScanner(out); lines.Scan(); {
		switch lines.Text() {
		case "ready":
			time.AfterFunc(after, func() { _ = cmd.Process.Kill() }) // it may have failed already
		case "saved":
			saved++
		default:
			t.Error(lines.Text())
		}
	}
	require.Error(t, cmd.Wait())
	return saved
}

// Two processes use one directory, and each is killed 40 times.
func TestKills(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts 80 processes")
	}
	data, lesson := t.TempDir(), tempFile(t, "tally.tutor", tally)
	// Records go by a lesson's folder, and its name without the ending.
	report := filepath.Join(filepath.Dir(lesson), "tally.report")
	require.NoError(t, os.WriteFile(report, []byte(tallyReport), 0o600))
	t.Run("students", func(t *testing.T) {
		for seed, student := range []string{"a", "b"} {
			t.Run(student, func(t *testing.T) {
				t.Parallel()
				flags := []string{"--student", student, "--data", data, "--speed", "max"}
				began := time.Now()
				require.Zero(t, invoke(t, "\n", append([]string{"run", lesson}, flags...)...).status)
				// Kills fall over a few sittings, however fast this machine is.
				span, random := min(3*time.Since(began), 150*time.Millisecond), rand.New(rand.NewPCG(uint64(seed), 8))
				for count, filed, round := 1, 1, 0; round < 40; round++ {
					after := time.Duration(random.Int64N(int64(span)))
					saved := kill(t, after, append([]string{"run", lesson}, flags...)...)
					got := invoke(t, "", append([]string{"run", report, "--lang", "tutor"}, flags...)...)
					found := regexp.MustCompile(`counts (\d+) (\d+) (\d+)`).FindStringSubmatch(got.stdout)
					require.NotNil(t, found, "%+v", got)
					variable, _ := strconv.Atoi(found[1])
					record, _ := strconv.Atoi(found[3])
					require.Equal(t, found[1], found[2], "the variable and the common were saved apart")
					require.GreaterOrEqual(t, variable, count+saved) // a sitting may be saved and not yet told of
					if saved > 0 {
						filed = count + saved
						stored := invoke(t, "", "records", "data", "--data", data, "--student", student, "--format=csv")
						require.Contains(t, stored.stdout,
							fmt.Sprintf("output,,'%d,", filed))
					}
					require.GreaterOrEqual(t, record, filed)
					count = variable
				}
			})
		}
	})
	db, err := sql.Open("sqlite", filepath.Join(data, "carrel.db"))
	require.NoError(t, err)
	var verdict string
	require.NoError(t, db.QueryRow("PRAGMA integrity_check").Scan(&verdict))
	assert.Equal(t, "ok", verdict)
	require.NoError(t, db.Close())
}

// Virtual time stands still while a piped run waits for a line.
func TestARunThatWaitsForInputIsSaved(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits four seconds")
	}
	t.Parallel()
	data, lesson := t.TempDir(), tempFile(t, "slow.tutor", "pause 1\nscore 77\n")
	in, typist := io.Pipe()
	status := make(chan int)
	go func() {
		args := []string{"run", lesson, "--student", "ann", "--data", data, "--speed", "max"}
		status <- execute(t.Context(), args, in, io.Discard, io.Discard)
	}()
	assert.Eventually(t, func() bool {
		return strings.Contains(invoke(t, "", "records", "progress", "--data", data).stdout, "77")
	}, time.Minute, 200*time.Millisecond)
	require.NoError(t, typist.Close())
	assert.Zero(t, <-status)
}
