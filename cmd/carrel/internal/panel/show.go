package panel

import "net/http"

// Protect puts another server's pages behind the guard: those of a slide show,
// which has no teacher and no students.
func (g Guard) Protect(pages http.Handler) http.Handler { return g.wrap(pages) }
