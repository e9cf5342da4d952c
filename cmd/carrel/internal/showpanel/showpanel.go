// Package showpanel lets people and programs reach a slide show: the control
// routes and page of one that is running, and the page that plays a rehearsal.
//
// Its handlers admit everyone. The caller puts them behind the panel's guard,
// or on a socket that only the show's own user can open.
package showpanel

import (
	"embed"
	"encoding/json"
	"net/http"

	"github.com/carrel/carrel/internal/hardware/projection"
)

//go:embed web
var web embed.FS

// addPage serves a page at the root, with its script and the files that both pages share.
func addPage(mux *http.ServeMux, name string) {
	files := map[string]string{
		"{$}":        name + ".html",
		name + ".js": name + ".js",
		"common.js":  "common.js",
		"show.css":   "show.css",
		"icon.svg":   "icon.svg",
		"wall.js":    "wall.js",
	}
	for route, file := range files {
		mux.HandleFunc("GET /"+route, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, web, "web/"+file)
		})
	}
}

func writeJSON(w http.ResponseWriter, status int, v any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(v) // the client has gone
}

// A failure is the body of an answer that is an error.
type failure struct {
	Error string `json:"error"`
}

// A Cue is one change of what is seen. All times in JSON are seconds.
type Cue struct {
	Number    int     `json:"number"`
	Line      int     `json:"line,omitempty"`
	At        float64 `json:"at"`
	Projector string  `json:"projector"`
	Slide     int     `json:"slide"` // 0 for dark
	Manner    string  `json:"manner,omitempty"`
}

func cueOf(c projection.CueInfo, projector string) Cue {
	return Cue{
		Number: c.Number, Line: c.Line, At: c.At.Seconds(),
		Projector: projector, Slide: c.Slide, Manner: c.Manner(),
	}
}
