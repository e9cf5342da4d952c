package rigtest_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/rigtest"
)

const down, up = "ektapro.down", "ektapro.up"

// askStatus has an Ektapro asked for its status, and returns at once.
func askStatus(t *testing.T, reporter rigtest.T) *rigtest.Traffic {
	bench := rigtest.Live(t)
	traffic := bench.Watch(reporter)
	write(t, bench.Ektapro(0, carousel.DefaultParams()).Port, 0x07, 0xc0, 0x00)
	return traffic
}

func TestChecksThatHold(t *testing.T) {
	golden := testenv.Root(t, "testdata", "formats", "golden-v1.txt")
	synctest.Test(t, func(t *testing.T) {
		traffic := askStatus(t, t)
		question := traffic.Expect(down, 3125*time.Microsecond, []byte{0x07, 0xc0}, 0)
		question.Gap(1041*time.Microsecond, 1042*time.Microsecond)
		traffic.Quiet(up, 2*ms)
		reply := traffic.Expect(up, 5125*time.Microsecond, "\x06\xcd\x03")
		assert.Equal(t, 5125*time.Microsecond, reply.Start)
		traffic.Quiet(up, time.Hour)
		traffic.Gap(up, ms, 2*ms)
		traffic.Golden(golden)
	})
}

func TestChecksThatFail(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	stale := filepath.Join(dir, "stale.txt")
	const aNanosecondOut = "carrel-golden 1\n0.000000000 0.001041667 ektapro.down 0x07\n"
	require.NoError(t, os.WriteFile(stale, []byte(aNanosecondOut), 0o600))
	for want, check := range map[string]func(*rigtest.Traffic){
		"got  0x06 0xcd 0x03\n":      func(tr *rigtest.Traffic) { tr.Expect(up, time.Second, 0x06, 0x03) },
		"got  them after 3.125ms":    func(tr *rigtest.Traffic) { tr.Expect(down, 3*ms, 0xc0, 0x00) },
		"want 0x06 on ektapro.up":    func(tr *rigtest.Traffic) { tr.Expect(up, 0, 0x06) },
		"1.041666ms from 0x07 to 0x": func(tr *rigtest.Traffic) { tr.Expect(down, time.Second, 7, 0xc0).Gap(0, ms) },
		"needs two characters":       func(tr *rigtest.Traffic) { tr.Expect(down, time.Second, 7).Gap(0, time.Hour) },
		"got  0x06 after 5.125ms":    func(tr *rigtest.Traffic) { tr.Quiet(up, 6*ms) },
		"there are ektapro.down":     func(tr *rigtest.Traffic) { tr.Quiet("sideways", 0) },
		"does not fit in the 8 bits": func(tr *rigtest.Traffic) { tr.Expect(up, time.Second, 0x100) },
		"cannot expect 1.5":          func(tr *rigtest.Traffic) { tr.Expect(up, time.Second, 1.5) },
		"CARREL_UPDATE=1":            func(tr *rigtest.Traffic) { tr.Golden(filepath.Join(dir, "none.txt")) },
		"(line 2)\ngot  0.000000000": func(tr *rigtest.Traffic) { tr.Golden(stale, down) },
		"got  them out of order, at 0s": func(tr *rigtest.Traffic) {
			tr.Expect(up, time.Second, 0x06)
			tr.Expect(down, time.Second, 0x07)
		},
		"want 0x03 on ektapro.up": func(tr *rigtest.Traffic) { // it crossed only once
			tr.Expect(up, time.Second, 0x03)
			tr.Expect(up, time.Second, 0x03)
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := &spy{T: t}
			traffic := askStatus(t, s)
			time.Sleep(4 * ms)
			assert.PanicsWithValue(t, s, func() { check(traffic) }, want)
			assert.Contains(t, s.message, want)
			assert.Regexp(t, `ektapro.command +0x07c000 +0: `, s.message, "the traffic is decoded")
			waveform := regexp.MustCompile(`waveform: (.*)`).FindStringSubmatch(s.message)
			require.NotNil(t, waveform, s.message)
			assert.FileExists(t, waveform[1])
		})
	}
}

func TestGoldenIsWrittenOnRequest(t *testing.T) {
	path := filepath.Join(t.TempDir(), "testdata", "status.txt")
	for _, update := range []string{"1", ""} {
		t.Setenv("CARREL_UPDATE", update)
		synctest.Test(t, func(t *testing.T) {
			traffic := askStatus(t, t)
			time.Sleep(time.Second)
			traffic.Golden(path, up)
		})
	}
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(data), "0.007208333 0.008250000 ektapro.up 0x03\n")
}

func TestALessonsWiresCanBeWatched(t *testing.T) {
	r := rigtest.Start(t, "builtin:adviser", "--terminal", "tty35")
	traffic := r.Watch()
	r.Type("yes")
	traffic.Expect("line1.up", 300*ms, "YES").Gap(100*ms, 100*ms)
}
