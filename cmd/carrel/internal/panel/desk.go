//go:build !js

package panel

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
)

// This file serves what the teacher's desk shows. What it does is in desk_orders.go.

func (s *Server) deskRoutes() []route {
	return []route{
		{"GET /desk/stations", teacherOnly, s.serveDesk},
		{"GET /desk/transcript", teacherOnly, s.serveTranscript},
		{"GET /desk/csv/{file}", teacherOnly, s.serveCSV},
		{"POST /desk/allow", teacherOnly, order(s.allow)},
		{"POST /desk/restart", teacherOnly, order(s.restartAll)},
		{"POST /desk/dismiss", teacherOnly, order(s.dismissStation)},
		{"POST /desk/erase", teacherOnly, order(s.erase)},
	}
}

func (s *Server) openDesk() {
	s.scribe = &scribe{
		store: s.options.Config.Records, notice: s.notice,
		urge: make(chan struct{}, 1), waiting: map[int64]records.Turn{},
		onSaved: func() {
			for _, live := range s.liveLessons() {
				live.do(func() {}) // it flushes before it sleeps again
			}
		},
	}
	if !s.options.Class {
		return
	}
	if err := s.scribe.load(); err != nil {
		s.notice(err.Error())
	}
	s.running.Go(func() { s.scribe.run(s.ctx.Done()) })
}

// closeDesk saves the last turns, once every lesson has closed.
func (s *Server) closeDesk() error { return s.scribe.write() }

func (s *Server) liveLessons() []*liveLesson {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.SortedFunc(maps.Values(s.lessons), func(a, b *liveLesson) int {
		return cmp.Compare(a.entry.ID, b.entry.ID)
	})
}

// eachLesson calls f for each lesson that is being played, on its own goroutine, and waits.
func (s *Server) eachLesson(f func(*liveLesson) error) error {
	var errs []error
	for _, live := range s.liveLessons() {
		if err := live.call(func() error { return f(live) }); !errors.Is(err, errGone) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

// A desk is all that the teacher's page shows.
type desk struct {
	Kiosk     bool               `json:"kiosk"`
	Address   string             `json:"address"` // what follows the host in the students' address
	Rights    []string           `json:"rights"`
	Allowed   []string           `json:"allowed"`
	Trouble   string             `json:"trouble,omitempty"`
	Lessons   []deskLesson       `json:"lessons"`
	Surprises []records.Surprise `json:"surprises"`
	Students  []attendance       `json:"students"`
}

type deskLesson struct {
	ID       string        `json:"id"`
	Title    string        `json:"title"`
	Revised  bool          `json:"revised"` // it has been saved since someone here started it
	Mistake  string        `json:"mistake,omitempty"`
	Stations []deskStation `json:"stations"`
}

type deskStation struct {
	Number  int    `json:"number"`
	Student string `json:"student"`
	State   string `json:"state"`
	Stuck   string `json:"stuck,omitempty"` // why
	Place   string `json:"place"`
	Answers int    `json:"answers"`
	Answer  string `json:"answer"` // the latest
	Verdict string `json:"verdict"`
	Showing string `json:"showing"` // the end of what the lesson last said
	Quiet   int    `json:"quiet"`   // seconds since the last key
}

// A student counts as stuck after so many misses in a row, or so long without a key.
const (
	stuckMisses = 3
	stuckTime   = 3 * time.Minute
)

func (s *Server) serveDesk(w http.ResponseWriter, _ *http.Request) {
	d := desk{
		Kiosk: s.options.Kiosk, Address: strings.TrimPrefix(s.options.Guard.URL("host"), "http://host"),
		Rights: (access.All &^ access.Common).Names(), Allowed: s.allowed().Names(), Lessons: []deskLesson{},
	}
	if d.Kiosk {
		d.Rights = access.All.Names()
	}
	_ = s.eachLesson(func(live *liveLesson) error { // which does not fail
		d.Lessons = append(d.Lessons, live.forDesk(time.Now()))
		return nil
	})
	s.scribe.report(&d)
	d.Students = withRoster(d.Students, s.options.Codes)
	sendJSON(w, d)
}

func (live *liveLesson) forDesk(now time.Time) deskLesson {
	l := deskLesson{ID: live.entry.ID, Title: live.entry.Title}
	if i := slices.IndexFunc(live.mistakes, func(m mistake) bool { return !m.Warning }); i >= 0 {
		m := live.mistakes[i]
		l.Mistake = fmt.Sprintf("%s, line %d: %s", m.File, m.Line, m.Message)
	}
	tabs := make(map[int]*tab, len(live.tabs))
	for _, t := range live.tabs {
		tabs[t.number] = t
	}
	stations := live.stations()
	l.Stations = make([]deskStation, 0, len(stations))
	for _, st := range stations {
		if t := tabs[st.Number()]; t == nil || !t.owns() {
			l.Revised = l.Revised || live.outdated[st]
			l.Stations = append(l.Stations, live.sitterAt(st).forDesk(t, now))
		}
	}
	return l
}

// forDesk describes a sitter, whose tab is nil at a real terminal.
func (s *sitter) forDesk(t *tab, now time.Time) deskStation {
	s.noteKeys(now)
	st, answered := s.station, s.judged
	if s.answers == 0 {
		answered = s.latest
	}
	d := deskStation{
		Number: st.Number(), Student: st.Student(), State: "working", Place: s.place, Answers: s.answers,
		Answer: ending(answered.answer), Verdict: verdicts[answered.verdict], Showing: ending(s.latest.reply),
		Quiet: int(now.Sub(s.acted).Seconds()),
	}
	if d.Place == "" && answered.line > 0 { // the language has no units or steps
		d.Place = fmt.Sprint("line ", answered.line)
	} else if d.Place == "" {
		d.Place = "the conversation"
	}
	switch {
	case !st.Named():
		d.Student, d.State = "", "signing on"
	case st.Ended() && st.Err() != nil:
		d.State, d.Stuck = "stopped", st.Err().Error()
	case st.Ended():
		d.State = "finished"
	case t != nil && t.link == nil:
		d.State = "away"
	case st.Terms().Keep == access.KeepNothing:
	case s.misses >= stuckMisses:
		d.Stuck = fmt.Sprintf("%d wrong or unexpected answers in a row", s.misses)
	case now.Sub(s.acted) > stuckTime:
		d.Stuck = fmt.Sprintf("no key for %d minutes", d.Quiet/60)
	}
	if st.Terms().Keep == access.KeepNothing {
		d.Student = "visitor"
	}
	return d
}

// ending returns as much of the end of a text as the desk has room for.
func ending(text string) string {
	const most = 160
	if len(text) <= most {
		return text
	}
	return "…" + strings.ToValidUTF8(text[len(text)-most:], "")
}

// report fills in the part of a desk that comes from the transcripts.
func (sc *scribe) report(d *desk) {
	const mostSurprises = 30
	sc.mu.Lock()
	defer sc.mu.Unlock()
	all := sc.tally.Commonest()
	d.Surprises = append([]records.Surprise{}, all[:min(len(all), mostSurprises)]...)
	d.Students = make([]attendance, 0, len(sc.students))
	for _, key := range slices.Sorted(maps.Keys(sc.students)) {
		d.Students = append(d.Students, *sc.students[key])
	}
	if sc.failure != nil {
		d.Trouble = "Answers are not being saved: " + sc.failure.Error()
	}
}

// withRoster gives students their codes, and adds those who have yet to come.
func withRoster(students []attendance, codes map[string]string) []attendance {
	byKey := make(map[string]attendance, len(students))
	for _, a := range students {
		byKey[access.Key(a.Name)] = a
	}
	for name, code := range codes {
		a := byKey[access.Key(name)]
		a.Name, a.Code = name, code
		byKey[access.Key(name)] = a
	}
	students = students[:0]
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		students = append(students, byKey[key])
	}
	return students
}

// stored returns the data directory, with the latest turns in it.
func (s *Server) stored() (records.Source, error) {
	if !s.options.Class {
		return records.Source{}, errors.New("only a class keeps transcripts")
	}
	_ = s.scribe.write() // what was saved before can still be read
	return records.Source{Records: s.options.Config.Records, Files: s.options.Config.Files}, nil
}

func (s *Server) serveTranscript(w http.ResponseWriter, r *http.Request) {
	turns := []records.Turn{}
	from, err := s.stored()
	if err == nil {
		err = records.Turns(from.Records, r.FormValue("student"), func(t records.Turn) { turns = append(turns, t) })
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	sendJSON(w, turns)
}

// serveCSV sends one kind of record, as carrel records does, for all students or the one named.
func (s *Server) serveCSV(w http.ResponseWriter, r *http.Request) {
	query := records.Query{Kinds: []string{strings.TrimSuffix(r.PathValue("file"), ".csv")}}
	query.Student = r.FormValue("student")
	sheet := bytes.NewBufferString("\ufeff") // without which a spreadsheet may misread the accents
	var tables []records.Table
	from, err := s.stored()
	if err == nil {
		err = s.eachLesson(func(live *liveLesson) error { return live.withSite((*rigs.Site).Save) })
	}
	if err == nil {
		tables, err = records.Read(from, query)
	}
	if err == nil {
		err = records.WriteCSV(sheet, tables)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	send(w, "text/csv; charset=utf-8", sheet.Bytes())
}

// withSite calls f if the lesson has started.
func (live *liveLesson) withSite(f func(*rigs.Site) error) error {
	if live.site == nil {
		return nil
	}
	return f(live.site)
}
