package rigtest_test

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/rigs/rigtest"
)

// newCounter adds a device that answers each byte with 42 and its complement.
func newCounter(bench *rigtest.Bench) serial.Port {
	var down, up *bus.Serial
	bench.Do(func(b *bus.Bus) {
		down, up = b.NewSerial("counter.down", bridge.Plain(9600)), b.NewSerial("counter.up", bridge.Plain(9600))
		down.OnReceive = func(uint32, bus.Status) {
			up.Send(42)
			up.Send(^uint32(42))
		}
	})
	return bench.Port(down, up)
}

// count is the counter's driver, with one of some planted bugs or none.
func count(port serial.Port, bug string) (byte, error) {
	timeout, checked := 100*time.Millisecond, byte(0xff)
	switch bug {
	case "top-bit":
		checked = 0x7f
	case "no-timeout":
		timeout = serial.NoTimeout
	}
	if err := port.SetReadTimeout(timeout); err != nil {
		return 0, err
	}
	if _, err := port.Write([]byte("?")); err != nil {
		return 0, err
	}
	var reply [2]byte
	for i := range reply {
		n, err := port.Read(reply[i : i+1])
		if n == 0 && bug == "stuck" {
			select {}
		}
		if n == 0 && bug == "panic" {
			panic("no reply")
		}
		if n == 0 {
			return 0, errors.Join(errors.New("no reply"), err)
		}
	}
	if (reply[0]^reply[1])&checked != checked {
		return 0, errors.New("a bad check")
	}
	return reply[0], nil
}

// TestCounter passes unless the environment plants a bug in the driver.
func TestCounter(t *testing.T) {
	runs := 0
	rigtest.Sweep(t, func(t *testing.T, bench *rigtest.Bench) {
		runs++
		if n, err := count(newCounter(bench), os.Getenv("PLANTED_BUG")); err == nil {
			assert.EqualValues(t, 42, n)
		}
	})
	t.Log("runs:", runs)
}

// runCounter runs TestCounter, or a part of it, in a process of its own, where it may fail.
func runCounter(t *testing.T, bug, pattern string) (output string, failed bool) {
	cmd := exec.Command(os.Args[0], "-test.run", pattern, "-test.v")
	cmd.Env = append(os.Environ(), "PLANTED_BUG="+bug, "TMPDIR="+t.TempDir())
	out, err := cmd.CombinedOutput()
	return string(out), err != nil
}

func TestSweepTriesEverySingleFault(t *testing.T) {
	out, failed := runCounter(t, "", "^TestCounter$")
	require.False(t, failed, out)
	assert.Contains(t, out, "runs: 34", "one with no fault, and for each of 3 bytes a drop, 8 flips, a delay and a cut")
	assert.NotContains(t, out, "never struck")
}

func TestSweepFindsPlantedBugs(t *testing.T) {
	for bug, want := range map[string][]string{
		"top-bit":    {`does not survive "flip 7 after 0" on counter.up`, "counter.up         0xaa", "waveform: "},
		"no-timeout": {`does not survive "drop after 0" on counter.down`, "the test hangs", "rigtest_test.count"},
		"stuck":      {`does not survive "drop after 0" on counter.down`, "blocked for ever"},
		"panic":      {`does not survive "drop after 0" on counter.down`, "panic: no reply"},
	} {
		t.Run(bug, func(t *testing.T) {
			out, failed := runCounter(t, bug, "^TestCounter$")
			require.True(t, failed, out)
			for _, text := range want {
				require.Contains(t, out, text)
			}
			alone := regexp.MustCompile(`go test -run '(.*)'`).FindStringSubmatch(out)
			require.NotNil(t, alone, out)
			out, _ = runCounter(t, bug, alone[1])
			assert.Contains(t, out, want[0]+", after surviving 0 other faults")
		})
	}
}
