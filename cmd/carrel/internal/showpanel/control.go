package showpanel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/hardware/projection"
)

// Control answers for a running show. Its fields belong to the goroutine of the
// stage's bus, which its handlers ask to do the work.
type Control struct {
	Name       string
	Stage      *projection.Stage
	Show       projection.Show
	Lamps      []*projection.LampLog // one for each of the stage's projectors
	SoundFault func() string         // nil if there is no sound

	late, missed int
	unmet        map[*projection.Projector]string // why its last cue was missed
	notices      []Notice
}

// A Status is all that a running show says of itself.
type Status struct {
	Version int              `json:"version"`
	Show    string           `json:"show"`
	State   projection.State `json:"state"`
	Round   int              `json:"round"`
	Cue     int              `json:"cue"` // the latest; 0 before the first
	Cues    int              `json:"cues"`
	At      float64          `json:"at"`
	Length  float64          `json:"length,omitempty"` // of a round of a cue sheet
	Late    int              `json:"late"`             // cues, since the show began
	Missed  int              `json:"missed"`

	Projectors []Projector `json:"projectors"`
	Faults     []string    `json:"faults"` // what is wrong now
	Notices    []Notice    `json:"notices"`
}

// A Projector is the state of one, as far as its driver knows.
type Projector struct {
	Name      string  `json:"name"`
	Kind      string  `json:"kind"`
	Port      string  `json:"port"`
	Model     string  `json:"model,omitempty"`
	Tray      int     `json:"tray"`
	Slot      int     `json:"slot"`
	Sure      bool    `json:"sure"` // it is at rest at that slot
	Empty     bool    `json:"empty"`
	Lamp      int     `json:"lamp"` // 0 to 1000
	LampHours float64 `json:"lampHours"`
	Fault     string  `json:"fault,omitempty"`
}

// A Notice is something that the show has told its standard error.
type Notice struct {
	Time time.Time `json:"time"`
	Text string    `json:"text"`
}

const mostNotices = 20

// Note keeps a notice, for whoever asks later.
func (c *Control) Note(text string) {
	c.notices = append(c.notices, Notice{time.Now().Truncate(time.Second), text})
	c.notices = c.notices[max(len(c.notices)-mostNotices, 0):]
}

// Count takes account of what became of a cue.
func (c *Control) Count(p projection.Progress) {
	if c.unmet == nil {
		c.unmet = map[*projection.Projector]string{}
	}
	switch {
	case p.Missed:
		c.missed++
		c.unmet[p.Projector] = fmt.Sprintf("missed cue %d", p.Number)
		return
	case p.Late > 0:
		c.late++
	}
	if p.Slide != 0 {
		delete(c.unmet, p.Projector)
	}
}

// Handler returns the page and the routes that docs/guides/shows.md lists.
func (c *Control) Handler() http.Handler {
	mux := http.NewServeMux()
	addPage(mux, "control")
	mux.HandleFunc("GET /status", c.order(func() {}))
	mux.HandleFunc("GET /health", c.health)
	mux.HandleFunc("GET /cues", c.cues)
	mux.HandleFunc("POST /pause", c.order(c.Stage.Pause))
	mux.HandleFunc("POST /resume", c.order(c.Stage.Resume))
	mux.HandleFunc("POST /next", c.order(c.Stage.Next))
	mux.HandleFunc("POST /prev", c.order(func() { c.Show.Step(true) }))
	mux.HandleFunc("POST /trigger", c.order(c.Stage.Trigger))
	mux.HandleFunc("POST /cue/{number}", func(w http.ResponseWriter, r *http.Request) {
		c.answer(w, r, func() error { return c.goTo(r.PathValue("number")) })
	})
	mux.HandleFunc("POST /new-lamp/{projector}", func(w http.ResponseWriter, r *http.Request) {
		c.answer(w, r, func() error { return c.newLamp(r.PathValue("projector")) })
	})
	return mux
}

func (c *Control) goTo(word string) error {
	number, err := strconv.Atoi(word)
	if err != nil {
		return fmt.Errorf("got %q, want the number of a cue", word)
	}
	return c.Show.GoTo(number)
}

// newLamp also knows a projector by its wiring, since another command may call it something else.
func (c *Control) newLamp(name string) error {
	var names []string
	for i, p := range c.Stage.Projectors {
		if strings.EqualFold(p.Name, name) || p.Plan.Key() == name {
			c.Lamps[i].Renew()
			return nil
		}
		names = append(names, p.Name)
	}
	return fmt.Errorf("the show has no projector %q: there are %s", name, strings.Join(names, ", "))
}

// patience is how long the show may take to answer before it counts as hung.
const patience = 5 * time.Second

var errHung = errors.New("the show does not answer")

// ask calls f on the show's goroutine.
func ask[T any](ctx context.Context, c *Control, f func() T) (result T, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	results := make(chan T, 1)
	c.Stage.Bus.Post(func() {
		if ctx.Err() == nil { // an order that has been reported as failed must not be obeyed later
			results <- f()
		}
	})
	select {
	case result = <-results:
		return result, nil
	case <-ctx.Done():
		return result, errHung
	}
}

func (c *Control) order(do func()) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		c.answer(w, r, func() error {
			do()
			return nil
		})
	}
}

// answer carries out an order, and gives the status once the show has acted on it.
func (c *Control) answer(w http.ResponseWriter, r *http.Request, do func() error) {
	refusal, err := ask(r.Context(), c, do)
	if refusal != nil {
		writeJSON(w, http.StatusNotFound, failure{refusal.Error()})
		return
	}
	var status Status
	if err == nil {
		status, err = ask(r.Context(), c, c.status)
	}
	if err != nil {
		writeJSON(w, http.StatusServiceUnavailable, failure{err.Error()})
		return
	}
	writeJSON(w, http.StatusOK, status)
}

func (c *Control) health(w http.ResponseWriter, r *http.Request) {
	status, err := ask(r.Context(), c, c.status)
	if err != nil {
		status.Faults = []string{err.Error()}
	}
	code := http.StatusOK
	if len(status.Faults) > 0 {
		code = http.StatusServiceUnavailable
	}
	writeJSON(w, code, map[string]any{"ok": code == http.StatusOK, "state": status.State, "faults": status.Faults})
}

func (c *Control) cues(w http.ResponseWriter, r *http.Request) {
	cues, err := ask(r.Context(), c, func() []Cue {
		cues := []Cue{}
		for _, cue := range c.Show.Cues() {
			cues = append(cues, cueOf(cue, c.Stage.Projectors[cue.Projector].Name))
		}
		return cues
	})
	if err != nil {
		writeJSON(w, http.StatusServiceUnavailable, failure{err.Error()})
		return
	}
	writeJSON(w, http.StatusOK, cues)
}

func (c *Control) status() Status {
	place := c.Show.Place()
	status := Status{
		Version: 1, Show: c.Name, State: c.Stage.State(),
		Round: place.Round, Cue: place.Cue, Cues: len(c.Show.Cues()),
		At: place.At.Round(time.Millisecond).Seconds(), Length: place.Length.Seconds(),
		Late: c.late, Missed: c.missed,
		Faults: []string{}, Notices: append([]Notice{}, c.notices...),
	}
	slices.Reverse(status.Notices)
	for i, p := range c.Stage.Projectors {
		s := p.Status()
		state := Projector{
			Name: p.Name, Kind: p.Plan.Kind, Port: p.Plan.Path,
			Tray: s.Tray, Slot: s.Slot, Sure: s.Sure, Empty: s.Empty,
			Lamp: p.Lamp(), LampHours: math.Round(c.Lamps[i].Hours()*1e4) / 1e4,
			Fault: cmp.Or(s.Fault, c.unmet[p]),
		}
		if p.Ektapro != nil {
			state.Model = p.Ektapro.Identity()
		}
		if state.Fault != "" {
			status.Faults = append(status.Faults, fmt.Sprintf("projector %s: %s", p.Name, state.Fault))
		}
		status.Projectors = append(status.Projectors, state)
	}
	if c.SoundFault != nil && c.SoundFault() != "" {
		status.Faults = append(status.Faults, c.SoundFault())
	}
	return status
}
