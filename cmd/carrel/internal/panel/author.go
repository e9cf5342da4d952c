package panel

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/scenario"
)

// companions are the endings of the text files that a lesson may read,
// besides other lessons.
var companions = []string{".csv", ".charset", ".lineset", ".micro", ".libe", ".dict"}

// sources returns a lesson's folder, and the text files there that it may be made of.
func sources(e entry) (dir string, files []fs.FileInfo) {
	dir, own := filepath.Split(e.lesson)
	if info, err := os.Stat(e.lesson); err == nil && info.IsDir() {
		dir, own = e.lesson, ""
	}
	all, _ := os.ReadDir(filepath.Clean(dir))
	for _, f := range all {
		name := f.Name()
		companion := slices.Contains(companions, strings.ToLower(filepath.Ext(name)))
		if name == own || name[0] != '.' && (rigs.IsLesson(name) || companion) {
			if info, err := f.Info(); err == nil && info.Mode().IsRegular() {
				files = append(files, info)
			}
		}
	}
	return filepath.Clean(dir), files
}

// used narrows a lesson's sources to itself, the data files, and whatever
// those mention by name. It returns their text.
func used(e entry) map[string]string {
	dir, files := sources(e)
	texts, mentions := map[string]string{}, ""
	whole := dir == filepath.Clean(e.lesson)
	for before := -1; before != len(texts); {
		before = len(texts)
		for _, f := range files {
			name := strings.ToLower(f.Name())
			stem, _, _ := strings.Cut(name, ".")
			_, known := texts[f.Name()]
			if known || f.Size() > interp.DefaultLimits().File ||
				!whole && f.Name() != filepath.Base(e.lesson) &&
					!strings.HasSuffix(name, ".csv") && !mentioned(mentions, stem) {
				continue
			}
			data, _ := os.ReadFile(filepath.Join(dir, f.Name())) // one that cannot be read is reported by the rig
			texts[f.Name()], _ = textfile.Unicode(data)
			mentions += " " + strings.Join(strings.FieldsFunc(strings.ToLower(texts[f.Name()]), isSeparator), " ") + " "
		}
	}
	return texts
}

func isSeparator(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r < 0x80 }

func mentioned(words, stem string) bool {
	return strings.Contains(words, " "+strings.Join(strings.FieldsFunc(stem, isSeparator), " ")+" ")
}

// stampOf returns a value that changes when a file beside the lesson is saved.
func stampOf(e entry) string {
	if e.builtin() {
		return ""
	}
	var stamp strings.Builder
	_, files := sources(e)
	for _, f := range files {
		fmt.Fprintln(&stamp, f.Name(), f.Size(), f.ModTime().UnixNano())
	}
	return stamp.String()
}

const watchTime = 300 * time.Millisecond

// watch restarts the lesson when one of its files has been saved. It waits
// for a change to stand still, as an editor may write in several steps.
func (live *liveLesson) watch(ctx context.Context, loaded string, texts map[string]string) {
	ticker := time.NewTicker(watchTime)
	defer ticker.Stop()
	for last := loaded; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		stamp := stampOf(live.entry)
		if stamp == last && stamp != loaded {
			loaded = stamp
			if now := used(live.entry); !maps.Equal(now, texts) {
				texts = now
				live.do(func() { live.next = live.restart })
			}
		}
		last = stamp
	}
}

// A mistake is a diagnostic with the line that it is about.
type mistake struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	Warning bool   `json:"warning"`
	Source  string `json:"source"`
}

func findMistakes(c rigs.Config, e entry) []mistake {
	const most = 50
	if e.builtin() {
		return nil
	}
	diags, _ := rigs.Check(c) // a lesson that cannot be read will not open either, and that is shown
	if len(diags) == 0 {
		return nil
	}
	var mistakes []mistake
	texts := used(e)
	for _, d := range diags[:min(len(diags), most)] {
		m := mistake{File: filepath.Base(d.File), Line: d.Line, Column: d.Col, Message: d.Message, Warning: d.Warning}
		if lines := strings.SplitN(texts[m.File], "\n", d.Line+1); d.Line > 0 && d.Line <= len(lines) {
			m.Source = fmt.Sprintf("%.200s", lines[d.Line-1])
		}
		mistakes = append(mistakes, m)
	}
	return mistakes
}

// serveScenario sends the sitting as a test.
func serveScenario(w http.ResponseWriter, _ *http.Request, t *tab) error {
	live := t.lesson
	var sitting scenario.Sitting
	err := live.call(func() error {
		switch {
		case live.entry.remote():
			return errors.New("making a scenario would type everything at the host again; use --record")
		case live.history == nil:
			return errors.New("a kiosk keeps no record of its sittings")
		case live.history.overflowed:
			return errors.New("this sitting is too long to be made a scenario")
		}
		sitting = scenario.Sitting{Config: live.config, Inputs: slices.Clone(live.history.inputs)}
		return nil
	})
	if err != nil {
		return err
	}
	if !live.entry.builtin() {
		dir, _ := sources(live.entry)
		sitting.Files = used(live.entry)
		sitting.Config.Lesson, err = filepath.Rel(dir, filepath.Clean(live.entry.lesson))
		if err != nil {
			return err
		}
	}
	archive, err := sitting.Scenario()
	if err == nil {
		send(w, "text/plain; charset=utf-8", archive)
	}
	return err
}
