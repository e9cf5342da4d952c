package panel

import (
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/scenario"
)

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
	folder, texts := folderOf(e), map[string]string{}
	for _, d := range diags[:min(len(diags), most)] {
		m := mistake{File: filepath.Base(d.File), Line: d.Line, Column: d.Col, Message: d.Message, Warning: d.Warning}
		if _, read := texts[m.File]; !read {
			texts[m.File], _ = textfile.Unicode([]byte(contentOf(folder, m.File))) // there may be no line to show
		}
		if lines := strings.SplitN(texts[m.File], "\n", d.Line+1); d.Line > 0 && d.Line <= len(lines) {
			m.Source = fmt.Sprintf("%.200s", lines[d.Line-1])
		}
		mistakes = append(mistakes, m)
	}
	return mistakes
}

func (live *liveLesson) whyNoTest() error {
	switch {
	case live.entry.remote():
		return errors.New("making a scenario would type everything at the host again; use --record")
	case live.history == nil:
		return errors.New("a kiosk keeps no record of its sittings")
	case live.history.dropped != nil:
		return fmt.Errorf("no test can be made: %w", live.history.dropped)
	}
	return nil
}

// serveScenario sends the sitting as a test.
func serveScenario(w http.ResponseWriter, _ *http.Request, t *tab) error {
	live := t.lesson
	var sitting scenario.Sitting
	err := live.call(func() error {
		if err := live.whyNoTest(); err != nil {
			return err
		}
		sitting = scenario.Sitting{Config: live.config, Inputs: slices.Clone(live.history.inputs)}
		return nil
	})
	if err != nil {
		return err
	}
	if !live.entry.builtin() {
		sitting.Files, sitting.Config.Lesson = live.reads.texts(), "."
		if lesson, err := filepath.EvalSymlinks(live.entry.lesson); err == nil && lesson != folderOf(live.entry) {
			sitting.Config.Lesson = filepath.Base(lesson)
		}
	}
	archive, err := sitting.Scenario()
	if err == nil {
		send(w, "text/plain; charset=utf-8", archive)
	}
	return err
}
