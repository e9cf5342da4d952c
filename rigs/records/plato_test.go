package records_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
	"github.com/carrel/carrel/rigs/store"
)

func TestCommentsAreKeptThoughDataAreOff(t *testing.T) {
	const lesson = `output  not a comment
dataoff
unit    moon
pause   keys=next,term
pack    n1,,Gate 4:
notes   n1,1
`
	path, kept := filepath.Join(t.TempDir(), "sky.tutor"), store.MemoryRecords()
	require.NoError(t, os.WriteFile(path, []byte(lesson), 0o600))
	site, err := rigs.Open(rigs.Config{Lesson: path, Student: "ann/physics", Records: kept})
	require.NoError(t, err)
	for _, step := range [][2]string{
		{"", "TERM"}, {"comment", "NEXT"}, {"forget it", "BACK"},
		{"", "TERM"}, {"comment", "NEXT"}, {"Too hard,", "NEXT"}, {"and too long", "NEXT1"},
		{"", "NEXT"}, {"stuck", "NEXT1"}, {},
	} {
		site.Bus().RunUntil(site.Bus().Now() + 10*time.Second)
		site.Station(1).Terminal().Type(step[0])
		if step[1] != "" {
			site.Station(1).Terminal().Press(step[1])
		}
	}
	require.NoError(t, site.Close())

	tables, err := records.Read(records.Source{Records: kept}, records.Query{Kinds: []string{"comments"}})
	require.NoError(t, err)
	require.Len(t, tables, 1)
	require.Len(t, tables[0].Rows, 2)
	for i, want := range []string{"Too hard, and too long", "Gate 4: stuck"} {
		row := tables[0].Rows[i]
		assert.Equal(t, []any{"ann", "physics", "sky", "moon"}, []any{row[0], row[1], row[2], row[4]})
		assert.EqualValues(t, want, row[5])
	}
}
