package rigs

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
)

// Printers then ran up to a page behind, and the recorded times depend on that.
func TestTheFirstReleasesRecordingOfATeletypeReplays(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "old.eliza")
	require.NoError(t, os.WriteFile(lesson, []byte(parrot), 0o600))
	site, err := Open(Config{Lesson: lesson, Replay: "testdata/teletype-first-release.jsonl"})
	require.NoError(t, err)
	for site.Replaying() {
		require.True(t, site.Bus().Step())
	}
	assert.Contains(t, site.Station(1).Text(), "SAY ONE\n\nHEARD ONE\nSAY TWO\n\nHEARD TWO\n")
	require.NoError(t, site.Bus().ReplayErr())
	require.NoError(t, site.Close())
}

func TestARecordingThatEndsWithOutputUnsentReplaysToItsEnd(t *testing.T) {
	const cutShort = `{"format":"carrel-recording","version":1,"seed":1,"args":["--attach=terminal=tty33:pty:line"]}
{"t":0,"inlet":"terminal","text":"up 2"}
{"t":90000000000}
`
	dir := t.TempDir()
	config := Config{Lesson: filepath.Join(dir, "a.eliza"), Replay: filepath.Join(dir, "run")}
	require.NoError(t, os.WriteFile(config.Lesson, []byte(parrot), 0o600))
	require.NoError(t, os.WriteFile(config.Replay, []byte(cutShort), 0o600))
	site, err := Open(config)
	require.NoError(t, err)
	for site.Replaying() {
		require.True(t, site.Bus().Step(), "it waits for a printer that is not there")
	}
	assert.True(t, site.Bus().Held())
	require.NoError(t, site.Close())
}

func TestBreakStopsARealPrinterWithinALine(t *testing.T) {
	const line = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG"
	lesson := filepath.Join(t.TempDir(), "endless.trac")
	require.NoError(t, os.WriteFile(lesson, []byte("#(ds,l,(#(ps,("+line+"\n))#(cl,l)))#(cl,l)'"), 0o600))
	for _, rig := range []string{"ctss", "thor", "bare"} {
		for _, speed := range []float64{1, 20, bus.MaxSpeed} {
			synctest.Test(t, func(t *testing.T) {
				o := &ordeal{T: t, random: rand.New(rand.NewPCG(1, 1)), far: &farEnd{kind: "tty33"}}
				o.start(Config{Lesson: lesson, Rig: rig}, speed)
				time.Sleep(3 * time.Minute)
				_, printed, _ := strings.Cut(o.far.tearOff(), "DOG")
				assert.Greater(t, len(printed), 500, "%s at %.3g", rig, speed)
				assert.True(t, strings.HasPrefix(strings.Repeat(squeeze(line), 100), printed), "nothing is lost")
				o.far.put(0)
				time.Sleep(time.Minute)
				assert.Less(t, len(o.far.tearOff()), 60, "%s at %.3g", rig, speed)
			})
		}
	}
}
