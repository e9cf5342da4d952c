package panel

import (
	"errors"
	"net/http"

	"golang.org/x/image/font/gofont/gomono"

	"github.com/carrel/carrel/internal/access"
)

// This file says who may do what. A route or a message that is not in its
// tables does not exist, and one whose rule is left blank is the teacher's alone.

// A role is what a request, or a tab, is to the server.
type role string

const (
	teacher role = "teacher" // also a kiosk's staff, and the one person of a private server
	student role = "student"
	visitor role = "visitor"
)

// A rule says who besides the teacher may do something.
type rule struct {
	students, visitors bool
	ifAllowed          access.Rights // and anyone at all, once the teacher has allowed this
}

var (
	teacherOnly = rule{}
	notVisitors = rule{students: true}
	everyone    = rule{students: true, visitors: true}
)

// A route is one kind of HTTP request.
type route struct {
	pattern string
	rule    rule
	serve   http.HandlerFunc
}

func (s *Server) routes() []route { return append(s.stationRoutes(), s.deskRoutes()...) }

func (s *Server) stationRoutes() []route {
	return []route{
		{"GET /", everyone, servePage},
		{"GET /type.ttf", everyone, func(w http.ResponseWriter, _ *http.Request) { send(w, "font/ttf", gomono.TTF) }},
		{"GET /shelf", everyone, s.serveShelf},
		{"GET /cover", everyone, s.serveCover},
		{"GET /rehearsal/", notVisitors, s.serveRehearsal},
		{"GET /socket", everyone, s.serveSocket},
		{"POST /signon", notVisitors, s.serveSignOn},
		{"POST /signout", teacherOnly, serveSignOut},
		{"GET /seat/{seat}/slide/{projector}", everyone, s.withTab(serveSlide)},
		{"GET /seat/{seat}/audio", everyone, s.withTab(serveAudio)},
		{"GET /seat/{seat}/traffic", everyone, s.withTab(serveTraffic)},
		{"GET /seat/{seat}/why", rule{ifAllowed: access.Explain}, s.withTab(serveWhy)},
		{"GET /seat/{seat}/source/{file}", rule{ifAllowed: access.Explain}, s.withTab(serveSource)},
		{"GET /seat/{seat}/scope", notVisitors, s.withTab(serveScope)},
		{"GET /seat/{seat}/sitting.vcd", teacherOnly, s.withTab(serveVCD)},
		{"GET /seat/{seat}/sitting.txtar", teacherOnly, s.withTab(serveScenario)},
	}
}

// A message is one kind of [command] that a tab may send.
type message struct {
	rule rule
	obey func(*tab, command) error
}

// messages has each kind under the command's Do.
func messages() map[string]message {
	return map[string]message{
		"type":     {everyone, (*tab).strike},
		"newline":  {everyone, (*tab).strike},
		"habits":   {everyone, (*tab).chooseHabits},
		"terminal": {everyone, (*tab).chooseTerminal},
		"press":    {everyone, (*tab).strike},
		"touch":    {everyone, (*tab).strike},
		"again":    {everyone, func(t *tab, _ command) error { t.again(); return nil }},
		"leave":    {everyone, func(t *tab, _ command) error { t.leave(); return nil }},
		"pause":    {teacherOnly, (*tab).control},
		"play":     {teacherOnly, (*tab).control},
		"step":     {teacherOnly, (*tab).control},
		"speed":    {teacherOnly, (*tab).control},
		"rewind":   {teacherOnly, (*tab).control},
		"fault":    {teacherOnly, (*tab).control},
		"watch":    {teacherOnly, (*tab).control},
	}
}

var errNotTeacher = errors.New("only the teacher can do that")

// private reports whether the server is one person's.
func (s *Server) private() bool { return !s.options.Class && !s.options.Kiosk }

// roleOf returns the role of whoever made a request.
func (s *Server) roleOf(r *http.Request) role {
	switch {
	case s.private() || s.options.Guard.isTeacher(r):
		return teacher
	case s.options.Kiosk:
		return visitor
	default:
		return student
	}
}

// allowed returns the rights that the teacher has given to everyone else.
func (s *Server) allowed() access.Rights { return access.Rights(s.rights.Load()) }

// permits reports whether a rule lets someone through.
func (s *Server) permits(r rule, who role) bool {
	return who == teacher || who == student && r.students || who == visitor && r.visitors ||
		s.allowed().Has(r.ifAllowed)
}

// may reports whether the person at a tab has a right.
func (t *tab) may(right access.Rights) bool {
	return t.lesson.server.permits(rule{ifAllowed: right}, t.role)
}

// newHandler puts each route behind its rule.
func (s *Server) newHandler() http.Handler {
	mux := http.NewServeMux()
	for _, route := range s.routes() {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) {
			if !s.permits(route.rule, s.roleOf(r)) {
				http.Error(w, errNotTeacher.Error(), http.StatusForbidden)
				return
			}
			route.serve(w, r)
		})
	}
	return s.options.Guard.wrap(mux)
}
