package panel

import "net/http"

// Protect puts another server's pages behind the guard: those of a slide show,
// which has no teacher and no students.
func (g Guard) Protect(pages http.Handler) http.Handler { return g.wrap(pages) }

func (s *Server) serveRehearsal(w http.ResponseWriter, r *http.Request) {
	if s.options.Rehearsal == nil {
		http.NotFound(w, r)
		return
	}
	http.StripPrefix("/rehearsal", s.options.Rehearsal).ServeHTTP(w, r)
}
