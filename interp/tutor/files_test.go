package tutor

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/word"
	"github.com/carrel/carrel/interp/tutor/records"
	"github.com/carrel/carrel/rigs/store"
)

func TestMistakesInFileCommands(t *testing.T) {
	for statement, want := range map[string]string{
		"attach  a,64,secret":    "Carrel's files have no code words",
		"attach  a,ro,64":        "Carrel's files have no code words",
		"nameset a,63":           "a record has from 64 to 512 words",
		"nameset a,64,31":        "a name has from 1 to 30 characters",
		"setname 'a','b'":        "-setname- takes 0 or 1 arguments",
		"getname 'a'":            "a variable is needed here",
		"delname 'a'":            "-delname- takes no tag",
		"reserve name,1":         "-reserve- takes common, dataset, nameset, name, or records",
		"leslist a,b c":          "the name of a block is needed here",
		"commonx a,10":           "-commonx- takes a lesson, a block and a length",
		"commonx a,b,10,'magic'": "Carrel's files have no code words",
		"notes   n1,2,n5,keep":   "the tag of -notes- is blank, variable,words or",
	} {
		assert.ErrorContains(t, check(t, statement).Err(), want, statement)
	}
}

func TestAMistakeInAUsedBlockHasItsOwnPlace(t *testing.T) {
	mistakes := Check(interptest.Lesson(t, interp.DefaultLimits(),
		"l.txt", "l  (tutor    a, 1 blocks)\n  a | parts | b\n"+
			"=== block 'main'\ndefine  all\nuse     sizes\nuse     absent\nwrite   a\nuse     sizes\n",
		"parts.txt", "=== block 'other'\nwrite   a\n\n"+
			"=== block 'sizes'  kind 40\n* a comment\n        a = 1\n        b = c\n"))
	var got []string
	for _, m := range mistakes {
		got = append(got, m.Error())
	}
	assert.ElementsMatch(t, []string{
		"l.txt:6:9: no lesson beside this one that its title names has a block absent",
		"parts.txt:6:9: this line has no command, and there is no statement for it to continue",
		"parts.txt:7:13: c is not defined",
	}, got)
}

// watchedRecords calls a function after each update, which fails if that does.
type watchedRecords struct {
	interp.Records
	after func() error
}

func (r watchedRecords) Update(f func(interp.Tx) error) error {
	return errors.Join(r.Records.Update(f), r.after())
}

// runOn plays a lesson on a host whose timers never ring.
func runOn(t *testing.T, disk interp.Records, limits interp.Limits, text string) error {
	b := &blindStation{waits: 100}
	site, mistakes := NewSite(interptest.Lesson(t, limits, "l.tutor", text), Host{
		Timing:  DefaultTiming(),
		Records: disk,
		Now:     func() time.Time { return b.now },
		After:   func(time.Duration, func()) {},
		Notice:  func(string) {},
	})
	require.Empty(t, mistakes)
	return site.Run(&Station{
		Number: 1, Student: "ann", Meter: interp.NewMeter(b, false, limits), Rand: rand.New(rand.NewPCG(1, 1)),
		Display: b, Keyboard: b, Peripherals: b,
	})
}

func TestComretSavesAtOnceAndTellsOfFailure(t *testing.T) {
	disk := store.MemoryRecords()
	var saved [][]word.Word
	require.NoError(t, runOn(t, watchedRecords{disk, func() error {
		c, err := ledger.New(disk, 0).Common("l,b", 2)
		require.NoError(t, err)
		saved = append(saved, c.Words)
		if len(saved) == 1 {
			return errors.New("disk full")
		}
		return nil
	}}, interp.DefaultLimits(), "common  l,b,2\ncalc    nc1⇐5\ncomret\ncalc    nc2⇐zreturn\n"))
	assert.Equal(t, [][]word.Word{{5, 0}, {5, 1}}, saved)
}

func TestANoteGoesToTheDataFile(t *testing.T) {
	disk := store.MemoryRecords()
	require.NoError(t, runOn(t, disk, interp.DefaultLimits(),
		"pack    n1,,The well is dry.\nnotes   n1,3,send\noutput  «s,zreturn»\n"+
			"dataoff\nnotes   n1,3,send\ncalc    n9⇐zreturn\ndataon\noutput  «s,n9»\n"))
	events, err := records.Events(disk)
	require.NoError(t, err)
	var got []string
	for _, e := range events {
		got = append(got, e.Kind+" "+e.Text)
	}
	assert.Equal(t, []string{"note The well is dry.", "output -1", "output 0", "signoff "}, got)
}

func TestFilesThatAreNeverSavedMeetTheMemoryLimit(t *testing.T) {
	limits := interp.DefaultLimits()
	limits.Memory = 1 << 20
	for _, body := range []string{
		"nameset a\naddname n1",
		"dataset (n2),64",
		"commonx\ncommonx a,(n2),1000\ncalc    nc1⇐1",
	} {
		err := runOn(t, store.MemoryRecords(), limits, "loop\nadd1    n1\nitoa    n1,n2,n3\n"+body+"\nendloop\n")
		assert.ErrorContains(t, err, "too much is waiting to be saved", body)
	}
}
