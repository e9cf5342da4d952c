package panel

import (
	"cmp"
	"errors"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/carrel/carrel/internal/access"
)

// This file decides who someone is, and on what terms they have a station.

// teachersName is that of a teacher who gives none. No student can take it.
const teachersName = "teacher/author"

// A signOnError is a refusal that a student can mend by giving another name or code.
type signOnError struct{ error }

// nameOf returns the name under which whoever made a request is to sign on.
func (s *Server) nameOf(r *http.Request) (string, error) {
	const mostBytes = 120 // so that the reason for a refusal stays short too
	name, who := strings.TrimSpace(r.FormValue("student")), s.roleOf(r)
	switch {
	case who == visitor:
		return "", nil
	case len(name) > mostBytes || strings.ContainsFunc(name, unicode.IsControl):
		return "", errors.New("that name is too long, or is not plain text")
	case s.private():
		return cmp.Or(name, s.options.Config.Student), nil
	case who == teacher:
		return cmp.Or(name, teachersName), nil
	}
	var err error
	if s.options.Identify == nil {
		name, err = access.Spell(name), access.CheckName(name)
	} else {
		name, err = s.guesses.try(r, name, s.options.Identify)
	}
	if err != nil {
		return "", signOnError{err}
	}
	return name, nil
}

// guesses counts the wrong codes of the present minute. It goes by machine and
// name together, so that a guesser shuts out neither a classmate nor the class.
type guesses struct {
	mu    sync.Mutex
	since time.Time
	wrong map[string]int
}

const mostGuesses = 10 // in a minute

func (g *guesses) try(r *http.Request, name string, identify func(name, code string) (string, error)) (string, error) {
	host, _, _ := net.SplitHostPort(r.RemoteAddr) // the server has written it
	key := host + " " + access.Bare(name)
	g.mu.Lock()
	defer g.mu.Unlock()
	if time.Since(g.since) > time.Minute {
		g.since, g.wrong = time.Now(), map[string]int{}
	}
	if g.wrong[key] >= mostGuesses {
		return "", errors.New("there have been too many wrong codes; wait a minute")
	}
	student, err := identify(name, r.FormValue("code"))
	if err != nil {
		g.wrong[key]++
	}
	return student, err
}

// serveSignOn checks a name and code for the page's form. It starts nothing.
func (s *Server) serveSignOn(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, mostMessage)
	name, err := s.nameOf(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	sendJSON(w, name)
}

// serveSignOut has a browser forget the teacher's key.
func serveSignOut(w http.ResponseWriter, r *http.Request) {
	cookie := cookieFor(r, teacherSecret)
	cookie.MaxAge = -1
	http.SetCookie(w, cookie)
}

// termsFor returns the terms on which someone in a role has a station.
func (s *Server) termsFor(who role) access.Terms {
	var terms access.Terms
	if who != teacher {
		terms.Withheld, terms.Keep = access.All&^s.allowed(), access.KeepApart
	}
	if s.options.Kiosk {
		terms.Keep = access.KeepNothing
	}
	return terms
}

// publicTerms are those of a real terminal, which is never the teacher's.
func (s *Server) publicTerms() access.Terms {
	switch {
	case s.private():
		return access.Terms{}
	case s.options.Kiosk:
		return s.termsFor(visitor)
	}
	terms := s.termsFor(student)
	terms.Ask = access.AskName
	if s.options.Identify != nil {
		terms.Ask = access.AskNameAndCode
	}
	return terms
}

// termsIn is termsFor a lesson. A tool that is open to someone must run what they type.
func (live *liveLesson) termsIn(terms access.Terms) access.Terms {
	if live.entry.tool {
		terms.Withheld &^= access.Programs
	}
	return terms
}
