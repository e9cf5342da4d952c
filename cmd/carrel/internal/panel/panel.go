// Package panel serves Carrel to a browser. Each lesson being played is a
// liveLesson, which runs one site on a goroutine of its own. Each page that has
// joined it is a tab, which routes and messages call a seat.
//
// The routes and messages are private between this package and its own page.
package panel

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/rigs"
)

//go:embed web
var web embed.FS

// Options say what a Server offers, and to whom.
type Options struct {
	// Config is how every lesson is run. Its Lesson is a lesson to offer alone,
	// a folder whose lessons join the built-in ones, or empty.
	Config rigs.Config
	// Fresh gives each site a new seed and today's date.
	Fresh bool
	// Exported says that this is a static site, whose folder is offered without the built-in lessons.
	Exported bool

	// With neither Class nor Kiosk the server is one person's, who may do anything.
	// Otherwise only those who have the guard's TeacherKey may.
	Class bool
	Kiosk bool          // a station forgets its visitor, and starts afresh when left idle
	Allow access.Rights // what students and visitors may do, until the teacher changes it
	// Identify, if set, returns the student of the roster who has a name and a code.
	Identify func(name, code string) (string, error)
	Codes    map[string]string // of the roster, by name, for the teacher to hand out

	// Rehearsal, if set, is the page that plays the built-in slide show. It is offered on the shelf.
	Rehearsal http.Handler

	Guard    Guard
	Stations int           // the most, in all lessons together
	Idle     time.Duration // for a kiosk
	Grace    time.Duration // how long a station waits for its tab to come back
}

// A Server is an [http.Handler].
type Server struct {
	options  Options
	handler  http.Handler
	messages map[string]message
	rights   atomic.Uint64 // see allowed
	guesses  guesses
	scribe   *scribe
	shelf    *shelf
	ctx      context.Context
	stop     context.CancelFunc
	running  sync.WaitGroup

	mu      sync.Mutex
	lessons map[string]*liveLesson // by entry
	tabs    map[string]*tab        // by their secret names
	errs    []error                // from closing lessons
}

// New returns a server. Close it to save what its lessons keep.
func New(o Options) (*Server, error) {
	shelf, err := newShelf(o.Config, o.Exported)
	if err != nil {
		return nil, err
	}
	if o.Class { // the desk and every lesson must have the same stores
		o.Config.Files, o.Config.Records = o.Config.Stores()
	}
	s := &Server{options: o, shelf: shelf, lessons: map[string]*liveLesson{}, tabs: map[string]*tab{}}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.rights.Store(uint64(o.Allow))
	s.handler, s.messages = s.newHandler(), messages()
	s.openDesk()
	return s, nil
}

// servePage sends the page's own files, which hold nobody's data.
func servePage(w http.ResponseWriter, r *http.Request) {
	files, _ := fs.Sub(web, "web") // it fails only on a malformed name
	http.FileServerFS(files).ServeHTTP(w, r)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.handler.ServeHTTP(w, r) }

// Sole returns the lesson that the server offers alone, if it does.
func (s *Server) Sole() (lesson string, ok bool) { return s.options.Config.Lesson, s.shelf.sole != nil }

// A Service lets real terminals into a site. It is called for each site that a
// live lesson opens, and stop is called before that site closes, both on the site's goroutine.
type Service func(*rigs.Site) (stop func(), err error)

// Keep opens a lesson now, and keeps it open with nobody there. The
// lesson is the sole one or a built-in one.
func (s *Server) Keep(lesson string, services ...Service) error {
	e, ok := s.shelf.findLesson(lesson)
	if !ok {
		return errors.New(lesson + " is not on the shelf")
	}
	live := newLiveLesson(s, e)
	live.kept, live.services = true, services
	opened := make(chan error, 1)
	live.do(func() { opened <- live.problem })
	s.mu.Lock()
	s.start(live)
	s.mu.Unlock()
	return <-opened
}

// start runs a live lesson. The caller holds s.mu.
func (s *Server) start(live *liveLesson) {
	s.lessons[live.entry.ID] = live
	s.running.Go(func() {
		if err := live.run(s.ctx); err != nil {
			s.notice(err.Error())
			s.mu.Lock()
			defer s.mu.Unlock()
			s.errs = append(s.errs[:min(len(s.errs), 9)], err)
		}
	})
}

func (s *Server) notice(message string) {
	if f := s.options.Config.Notice; f != nil {
		f(message)
	}
}

// Close signs everyone off and closes every site.
func (s *Server) Close() error {
	s.mu.Lock()
	s.stop()
	s.mu.Unlock()
	s.running.Wait()
	return errors.Join(append(s.errs, s.closeDesk())...)
}

// withTab finds the tab that a route names. A teacher's tab may be watching
// someone, so its name alone does not open it.
func (s *Server) withTab(serve func(http.ResponseWriter, *http.Request, *tab) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		t := s.tabs[r.PathValue("seat")]
		s.mu.Unlock()
		err := errGone
		if t != nil && t.role == teacher && s.roleOf(r) != teacher {
			err = errNotTeacher
		} else if t != nil {
			err = serve(w, r, t)
		}
		switch {
		case err == nil:
		case errors.Is(err, errGone):
			http.Error(w, err.Error(), http.StatusNotFound)
		case errors.Is(err, errNotTeacher):
			http.Error(w, err.Error(), http.StatusForbidden)
		default:
			http.Error(w, err.Error(), http.StatusConflict)
		}
	}
}

var errGone = errors.New("that is no longer here")

// send writes a whole response. If the write fails there is nobody to tell.
func send(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(body)
}

func sendJSON(w http.ResponseWriter, v any) { send(w, "application/json", mustJSON(v)) }

// mustJSON encodes one of this package's own messages, which always can be.
func mustJSON(v any) []byte {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return data
}
