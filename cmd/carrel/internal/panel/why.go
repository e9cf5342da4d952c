package panel

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/lessons"
)

// This file serves the pane that says why the lesson replied as it did.

// What a journal keeps. As in the scope, the first few stations keep the most,
// so that a full site stays small.
const (
	mostTurns    = 200
	mostReasons  = 600     // in one turn
	mostTurnText = 2 << 10 // bytes of one input, output or reason
	deepJournal  = 1 << 20 // bytes
	shortJournal = 32 << 10
)

// A journal is what one sitting's lesson has explained, turn by turn.
type journal struct {
	station *rigs.Station
	turns   []*turn  // the latest, oldest first; never empty
	files   []string // that reasons have named
	drawn   []string // lettering that no screen reader has been told of yet
	changes int
	size    int
	budget  int
}

// A turn is one input, and all that the lesson did until the next.
// Turn 0 is the opening, and has no input.
type turn struct {
	Number  int               `json:"number"`
	Input   string            `json:"input"`
	Output  string            `json:"output"`
	Verdict interp.ReasonKind `json:"verdict,omitempty"`

	reasons []interp.Reason
	omitted int
	size    int
}

// listen has the lesson's journals hear the site that config is about to open.
func (live *liveLesson) listen(config *rigs.Config) {
	live.journals = map[int]*journal{}
	other := config.OnReason
	config.OnReason = func(number int, r interp.Reason) {
		if other != nil {
			other(number, r)
		}
		if live.site != nil && live.site.Station(number) != nil {
			live.journalOf(live.site.Station(number)).add(r)
		}
	}
}

// journalOf returns a station's journal. The last student's at that number is forgotten.
func (live *liveLesson) journalOf(st *rigs.Station) *journal {
	j := live.journals[st.Number()]
	if j == nil || j.station != st {
		j = &journal{station: st, turns: []*turn{{}}, budget: shortJournal}
		if st.Number() <= deepChannels {
			j.budget = deepJournal
		}
		live.journals[st.Number()] = j
	}
	return j
}

func clipped(text string) string {
	if len(text) <= mostTurnText {
		return text
	}
	return strings.ToValidUTF8(text[:mostTurnText], "") + "…"
}

func (j *journal) add(r interp.Reason) {
	const overhead, mostDrawn = 80, 20
	r.Text = clipped(r.Text)
	t := j.turns[len(j.turns)-1]
	switch {
	case r.Kind == interp.KindInput:
		t = &turn{Number: t.Number + 1, Input: r.Text}
		j.turns = append(j.turns, t)
	case r.Kind == interp.KindDrawn:
		j.drawn = append(j.drawn[max(len(j.drawn)-mostDrawn+1, 0):], r.Text)
		return
	case r.Kind == interp.KindOutput && len(t.Output) >= mostTurnText:
		return
	case r.Kind == interp.KindOutput:
		t.Output += r.Text
	case r.IsVerdict() && t.Verdict == "": // kept however long the turn is
		t.Verdict = r.Kind
		j.keep(t, r)
	case len(t.reasons) >= mostReasons || t.size > j.budget:
		t.omitted++
		return
	default:
		j.keep(t, r)
	}
	j.changes++
	t.size += len(r.Text) + overhead
	j.size += len(r.Text) + overhead
	for len(j.turns) > mostTurns || j.size > j.budget && len(j.turns) > 1 {
		j.size -= j.turns[0].size
		j.turns = slices.Delete(j.turns, 0, 1)
	}
}

func (j *journal) keep(t *turn, r interp.Reason) {
	const mostFiles = 200
	t.reasons = append(t.reasons, r)
	if len(j.files) < mostFiles && !slices.Contains(j.files, r.File) {
		j.files = append(j.files, r.File)
	}
}

// takeDrawn returns the lettering that the lesson has drawn at a tab's own
// station since the last call.
func (t *tab) takeDrawn() (drawn []string) {
	if st := t.station(); st != nil && t.watching == 0 {
		j := t.lesson.journalOf(st)
		drawn, j.drawn = j.drawn, nil
	}
	return drawn
}

// An explanation is the list of turns, and the reasons for one of them.
type explanation struct {
	Changes int      `json:"changes"`
	Turns   []turn   `json:"turns"`
	Number  int      `json:"number"` // of the turn explained
	Reasons []reason `json:"reasons"`
	Omitted int      `json:"omitted"` // further reasons, which were not kept
}

// A reason is an [interp.Reason] that names no path of this machine.
type reason struct {
	Kind   interp.ReasonKind `json:"kind"`
	Text   string            `json:"text"`
	File   string            `json:"file"`   // to show
	Source int               `json:"source"` // to ask for: an index of the journal's files
	Line   int               `json:"line"`
	Last   int               `json:"last"`
}

// serveWhy explains the turn that the request names, or else the latest. It
// sends nothing if the page already has that count of changes.
func serveWhy(w http.ResponseWriter, r *http.Request, t *tab) error {
	var e *explanation
	err := t.lesson.call(func() error {
		st := t.shown()
		if st == nil {
			return errGone
		}
		if j := t.lesson.journalOf(st); r.FormValue("changes") != strconv.Itoa(j.changes) {
			e = j.explain(r.FormValue("turn"))
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case e == nil:
		w.WriteHeader(http.StatusNoContent)
	default:
		sendJSON(w, e)
	}
	return nil
}

func (j *journal) explain(number string) *explanation {
	chosen := j.turns[len(j.turns)-1]
	e := &explanation{Changes: j.changes, Reasons: []reason{}}
	for _, t := range j.turns {
		e.Turns = append(e.Turns, turn{Number: t.Number, Input: t.Input, Output: t.Output, Verdict: t.Verdict})
		if strconv.Itoa(t.Number) == number {
			chosen = t
		}
	}
	e.Number, e.Omitted = chosen.Number, chosen.omitted
	for _, r := range chosen.reasons {
		e.Reasons = append(e.Reasons, reason{
			Kind: r.Kind, Text: r.Text, Line: r.Line, Last: max(r.Last, r.Line),
			File: filepath.Base(r.File), Source: slices.Index(j.files, r.File),
		})
	}
	return e
}

var errNoSource = errors.New("these lines are not in one of the lesson's files")

// serveSource sends a file that one of this station's own reasons has named.
func serveSource(w http.ResponseWriter, r *http.Request, t *tab) error {
	var file string
	err := t.lesson.call(func() error {
		st := t.shown()
		if st == nil {
			return errGone
		}
		files := t.lesson.journalOf(st).files
		i, err := strconv.Atoi(r.PathValue("file"))
		if err != nil || i < 0 || i >= len(files) {
			return errGone
		}
		file = files[i]
		return nil
	})
	if err != nil {
		return err
	}
	text, err := readSource(t.lesson.entry, file)
	if err != nil {
		return errNoSource // the error itself has a path in it
	}
	send(w, "text/plain; charset=utf-8", []byte(text))
	return nil
}

// readSource returns the text of a program, if it is built in or in the lesson's
// own folder. It returns no file of data, whatever a reason may say.
func readSource(e entry, file string) (string, error) {
	if path, ok := strings.CutPrefix(filepath.ToSlash(file), lessons.Prefix); ok {
		name, rest, _ := strings.Cut(path, "/")
		l, err := lessons.Find(name)
		if err != nil {
			return "", err
		}
		return textIn(interp.NewFolder(l.Files, name, interp.DefaultLimits()), rest)
	}
	lesson, err := resolve(e.lesson)
	if err != nil {
		return "", err
	}
	file, err = resolve(file)
	if err != nil {
		return "", err
	}
	ending := strings.ToLower(filepath.Ext(file))
	if file != lesson && !rigs.IsLesson(file) && ending != ".libe" && ending != ".dict" {
		return "", errNoSource
	}
	dir := filepath.Dir(lesson)
	if info, err := os.Stat(lesson); err == nil && info.IsDir() {
		dir = lesson
	}
	name, err := filepath.Rel(dir, file)
	if err != nil || !filepath.IsLocal(name) {
		return "", fmt.Errorf("%s: %w", file, errNoSource)
	}
	return textIn(interp.NewFolder(os.DirFS(dir), dir, interp.DefaultLimits()), filepath.ToSlash(name))
}

// resolve returns a path that is absolute, and has no link in it.
func resolve(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

func textIn(folder *interp.Folder, name string) (string, error) {
	l, err := folder.Lesson(name)
	if err != nil {
		return "", err
	}
	return l.Text, nil
}
