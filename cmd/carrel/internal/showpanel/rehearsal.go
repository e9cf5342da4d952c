package showpanel

import (
	"context"
	"image"
	"image/jpeg"
	"net/http"
	"strconv"
	"sync"

	"github.com/carrel/carrel/internal/hardware/projection"
)

// A film is a rehearsal as the page plays it.
type film struct {
	Show       string    `json:"show"`
	Length     float64   `json:"length"`
	Rounds     int       `json:"rounds"`
	Projectors []reel    `json:"projectors"`
	Landings   []landing `json:"landings"`
	Findings   []finding `json:"findings"`
}

// A reel is all that one projector does. Each frame is its time, the slot, the
// lamp, and what the gate holds.
type reel struct {
	Name   string       `json:"name"`
	Frames [][4]float64 `json:"frames"`
}

// What the gate holds, as the screen sees it.
const (
	gateShut = iota
	gateSlide
	gateClear // an open shutter and no slide, which is white light
	gateMoving
)

type landing struct {
	Cue
	Round int     `json:"round"`
	Time  float64 `json:"time"`
	Late  float64 `json:"late,omitempty"`
}

type finding struct {
	Cue     int    `json:"cue"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	Warning bool   `json:"warning,omitempty"`
}

// screen is the size of a picture on the page: the shape of a 35 mm slide.
var screen = image.Pt(900, 600)

type rehearsalPage struct {
	name     string
	rehearse func(context.Context) (*projection.Rehearsal, error)

	mu     sync.Mutex // one rehearsal or picture at a time, as both are costly
	latest *projection.Rehearsal
}

// Rehearsal returns the page that plays a rehearsal. Each time the page is
// loaded it calls rehearse, which must keep the frames, so it follows edits to the show.
func Rehearsal(name string, rehearse func(context.Context) (*projection.Rehearsal, error)) http.Handler {
	page := &rehearsalPage{name: name, rehearse: rehearse}
	mux := http.NewServeMux()
	addPage(mux, "rehearsal")
	mux.HandleFunc("GET /film", page.film)
	mux.HandleFunc("GET /picture/{projector}/{slide}", page.picture)
	return mux
}

func (p *rehearsalPage) film(w http.ResponseWriter, request *http.Request) {
	r, err := p.play(request.Context())
	if err != nil {
		writeJSON(w, http.StatusUnprocessableEntity, failure{err.Error()})
		return
	}
	f := film{Show: p.name, Length: r.Length.Seconds(), Rounds: r.Played, Landings: []landing{}, Findings: []finding{}}
	for i, part := range r.Parts {
		f.Projectors = append(f.Projectors, reel{part.Name, framesOf(r, i)})
	}
	for _, l := range r.Landings {
		f.Landings = append(f.Landings,
			landing{cueOf(l.CueInfo, l.Projector.Name), l.Round, l.Time.Seconds(), l.Late.Seconds()})
	}
	for _, found := range r.Findings {
		f.Findings = append(f.Findings, finding{found.Cue.Number, found.Cue.Line, found.Message, found.Warning})
	}
	writeJSON(w, http.StatusOK, f)
}

func (p *rehearsalPage) play(ctx context.Context) (*projection.Rehearsal, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	r, err := p.rehearse(ctx)
	if err == nil {
		p.latest = r
	}
	return r, err
}

func framesOf(r *projection.Rehearsal, part int) [][4]float64 {
	var frames [][4]float64
	for _, f := range r.Frames[part] {
		gate := gateShut
		switch {
		case f.Moving:
			gate = gateMoving
		case f.Open && r.Trays[part].Has(f.Slot):
			gate = gateSlide
		case f.Open:
			gate = gateClear
		}
		seconds := float64(f.Time.Milliseconds()) / 1000
		frames = append(frames, [4]float64{seconds, float64(f.Slot), float64(f.Lamp), float64(gate)})
	}
	return frames
}

func (p *rehearsalPage) picture(w http.ResponseWriter, r *http.Request) {
	picture := p.fitted(r.Context(), r.PathValue("projector"), r.PathValue("slide"))
	if picture == nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", "image/jpeg")
	_ = jpeg.Encode(w, picture, &jpeg.Options{Quality: 92}) // the client has gone
}

// fitted returns a slide of the latest rehearsal, or nil if it has none such.
func (p *rehearsalPage) fitted(ctx context.Context, projector, slide string) image.Image {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.latest == nil {
		r, err := p.rehearse(ctx)
		if err != nil {
			return nil
		}
		p.latest = r
	}
	part, badPart := strconv.Atoi(projector)
	number, badNumber := strconv.Atoi(slide)
	if badPart != nil || badNumber != nil || part < 0 || part >= len(p.latest.Trays) {
		return nil
	}
	tray := p.latest.Trays[part]
	if !tray.Has(number) {
		return nil
	}
	return tray.Picture(number, screen)
}
