//go:build !js

package panel

import (
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
)

// order makes a route of something that the teacher has the server do.
func order(do func(*http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, mostMessage)
		if err := do(r); err != nil {
			http.Error(w, err.Error(), http.StatusConflict)
		}
	}
}

// allow replaces the rights of students and visitors. The tools and the
// explanations follow at once, and the rest at each station's next start.
func (s *Server) allow(r *http.Request) error {
	var rights access.Rights
	if err := rights.Set(r.FormValue("rights")); err != nil {
		return err
	}
	s.rights.Store(uint64(rights))
	return s.eachLesson(func(live *liveLesson) error {
		for _, t := range slices.Clone(live.tabs) {
			if !s.offers(live.entry, t.role) {
				t.dismiss(statusRefused, errNoLesson.Error())
			} else if t.link != nil {
				t.link.view = nil // so that it has a new hello
			}
		}
		return live.withSite(func(site *rigs.Site) error {
			site.SetPublic(live.termsIn(s.publicTerms()))
			return nil
		})
	})
}

// inLesson calls f for the lesson that a request names, on its goroutine.
func (s *Server) inLesson(r *http.Request, f func(*liveLesson) error) error {
	s.mu.Lock()
	live := s.lessons[r.FormValue("lesson")]
	s.mu.Unlock()
	if live == nil {
		return errGone
	}
	return live.call(func() error { return f(live) })
}

// restartAll starts a lesson again for everyone, as its files now are.
func (s *Server) restartAll(r *http.Request) error {
	return s.inLesson(r, func(live *liveLesson) error {
		live.next = live.restart
		return nil
	})
}

// dismissStation signs off whoever is at one station.
func (s *Server) dismissStation(r *http.Request) error {
	number, _ := strconv.Atoi(r.FormValue("station")) // there is no station 0
	return s.inLesson(r, func(live *liveLesson) error {
		chosen := func(st *rigs.Station) bool { return st.Number() == number }
		return live.dismiss("your teacher has signed you off", chosen)
	})
}

// dismiss signs off the students and visitors at some stations.
func (live *liveLesson) dismiss(why string, chosen func(*rigs.Station) bool) error {
	var errs []error
	for _, st := range live.stations() {
		if st.Real() && chosen(st) {
			errs = append(errs, st.Restart())
		}
	}
	for _, t := range slices.Clone(live.tabs) {
		switch st := t.station(); {
		case st == nil || !chosen(st):
		case t.role == visitor:
			t.reset()
		case t.role == student:
			t.dismiss(statusSignOn, why)
		}
	}
	return errors.Join(errs...)
}

// erase deletes what is stored of one student, or of all. They are signed off
// first, since a sitting would write some of it back.
func (s *Server) erase(r *http.Request) error {
	student, all := r.FormValue("student"), r.FormValue("all") == "true"
	if all == (student != "") {
		return errors.New("name one student to erase, or all")
	}
	from, err := s.stored()
	if err != nil {
		return err
	}
	chosen := func(st *rigs.Station) bool { return all || access.Key(st.Student()) == access.Key(student) }
	_ = s.eachLesson(func(live *liveLesson) error { // on a full disk, erasing may be the cure
		live.catchUp()
		live.history.drop(errors.New("a student has been erased since this sitting began"))
		live.scope.forget()
		err := live.dismiss("your teacher has erased your records", chosen)
		live.forgetDeparted()
		if all && !live.empty {
			live.next = live.restart // its commons are in memory too
		}
		return errors.Join(err, live.withSite((*rigs.Site).Save))
	})
	_ = s.eachLesson(func(*liveLesson) error { return nil }) // which waits for those restarts

	sc := s.scribe
	_ = sc.write()
	sc.writing.Lock()
	defer sc.writing.Unlock()
	sc.drop(func(t records.Turn) bool { return all || access.Key(t.Student) == access.Key(student) })
	if all {
		err = records.EraseAll(from)
	} else {
		_, err = records.Erase(from, student)
	}
	return errors.Join(err, sc.load())
}

// drop forgets some of the turns that have not been written.
func (sc *scribe) drop(doomed func(records.Turn) bool) {
	sc.mu.Lock()
	defer sc.mu.Unlock()
	for serial, t := range sc.waiting {
		if doomed(t) {
			delete(sc.waiting, serial)
		}
	}
}
