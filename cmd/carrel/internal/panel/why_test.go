package panel

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
)

func TestAJournalStaysSmallAndKeepsEachVerdict(t *testing.T) {
	j := &journal{turns: []*turn{{}}, budget: shortJournal}
	for range 50 {
		j.add(interp.Reason{Kind: interp.KindInput, Text: "again"})
		for range 2 * mostReasons {
			j.add(interp.Reason{Kind: interp.KindStep, Text: strings.Repeat("é", mostTurnText)})
		}
		j.add(interp.Reason{Kind: interp.KindWrong, Text: "at last"})
	}
	assert.Less(t, j.size, 2*shortJournal)
	e := j.explain("")
	assert.Equal(t, 50, e.Number)
	assert.Equal(t, "at last", e.Reasons[len(e.Reasons)-1].Text)
	assert.Equal(t, 2*mostReasons+1, len(e.Reasons)+e.Omitted)
}

func TestOnlyALessonsProgramsAreSources(t *testing.T) {
	top := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(top, "course"), 0o700))
	want := map[string]bool{"course/a.txt": true, "course/b.glurp": true, "course/marks.csv": false, "c.glurp": false}
	for name := range want {
		require.NoError(t, os.WriteFile(filepath.Join(top, name), []byte("text"), 0o600))
	}
	for name, shown := range want {
		_, err := readSource(ownEntry(filepath.Join(top, "course/a.txt"), "a"), filepath.Join(top, name))
		assert.Equal(t, shown, err == nil, name)
	}
}

func TestAStudentHasThePaneOnlyIfAllowed(t *testing.T) {
	for rights, want := range map[access.Rights]int{0: http.StatusForbidden, access.Explain: http.StatusOK} {
		f := serve(t, func(o *Options) { o.Class, o.Allow = true, rights }, "a.eliza", parrot)
		ann := f.open("a.eliza", "student=ann")
		ann.until(func() bool { return strings.Contains(ann.text, "HELLO") })
		assert.Equal(t, want == http.StatusOK, ann.hello.Explain)
		f.atTab(ann.hello.Seat, func(t *tab) { t.station().Say("secret") })
		f.awaitRest(ann.hello.Seat)
		for _, route := range []string{"why", "source/0"} {
			status, body := f.get("/seat/" + ann.hello.Seat + "/" + route)
			assert.Equal(t, want, status, route)
			assert.NotContains(t, body, f.dir)
		}

		// The next sitting has the same number, and nothing of the last.
		f.atTab(ann.hello.Seat, (*tab).again)
		_, body := f.get("/seat/" + ann.hello.Seat + "/why")
		assert.NotContains(t, body, "SECRET")
	}
}
