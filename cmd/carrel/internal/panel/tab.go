package panel

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/rigs"
)

// A tab is a browser tab that has joined a live lesson. It outlives a connection. Its id and
// live lesson never change, and the rest belongs to the live lesson's goroutine.
type tab struct {
	id     string // a secret: whoever has it is this student
	lesson *liveLesson

	student  string
	number   int // of its station; 0 if it could not sign on
	watching int // another station that it shows instead, or 0
	problem  error
	link     *link // nil while the tab is away
	left     time.Time
	acted    time.Time
	notices  []string
	idled    bool // a kiosk has just been reset
	gone     bool
}

// tab returns the tab that a tab had, or else a new one.
func (s *Server) tab(e entry, id, student string) (*tab, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.tabs[id]; old != nil && old.lesson.entry.ID == e.ID {
		return old, nil
	}
	if s.ctx.Err() != nil {
		return nil, errGone
	}
	if len(s.tabs) >= s.options.Stations {
		return nil, fmt.Errorf("all %d stations are in use", s.options.Stations)
	}
	live := s.lessons[e.ID]
	if live == nil {
		live = newLiveLesson(s, e)
		s.start(live)
	}
	if student == "" {
		student = s.options.Config.Student
	}
	fresh := &tab{id: rand.Text(), lesson: live, student: student, left: time.Now()}
	if s.shelf.sole == nil {
		fresh.acted = fresh.left // choosing a lesson starts a kiosk's wait
	}
	s.tabs[fresh.id] = fresh
	live.do(func() {
		live.tabs = append(live.tabs, fresh)
		fresh.signOn()
	})
	return fresh, nil
}

// owns reports whether the tab has the time controls and faults: it has been
// in the live lesson longest, or all the other tabs have gone, as when someone closes
// the page and opens it again. A kiosk has no owner.
func (s *tab) owns() bool {
	tabs := s.lesson.tabs
	if s.lesson.server.options.Kiosk || len(tabs) == 0 {
		return false
	}
	return tabs[0] == s || !slices.ContainsFunc(tabs, func(t *tab) bool { return t != s && t.present() })
}

// reloadTime is how long a tab may take to load the page again.
const reloadTime = 3 * time.Second

// present reports whether the tab's tab is there, or was a moment ago.
func (s *tab) present() bool { return s.link != nil || time.Since(s.left) < reloadTime }

func (s *tab) stationAt(number int) *rigs.Station {
	if s.lesson.site == nil {
		return nil
	}
	return s.lesson.site.Station(number)
}

// station returns the tab's own station, or nil.
func (s *tab) station() *rigs.Station { return s.stationAt(s.number) }

// shown returns the station that the tab is looking at, or nil.
func (s *tab) shown() *rigs.Station {
	if s.watching != 0 {
		if st := s.stationAt(s.watching); st != nil {
			return st
		}
		s.watching = 0
	}
	return s.station()
}

// signOn takes the lowest vacant station.
func (s *tab) signOn() {
	s.number, s.problem = 0, nil
	if s.lesson.site == nil {
		return
	}
	number := 1
	for s.stationAt(number) != nil {
		number++
	}
	st, err := s.lesson.site.SignOn(number, s.student)
	s.problem = err
	if err == nil {
		s.number = number
		st.OnHint(s.tell)
	}
}

func (s *tab) signOff() {
	if st := s.station(); st != nil {
		st.SignOff()
	}
	s.number = 0
}

// again starts the lesson afresh at this tab.
func (s *tab) again() {
	s.signOff()
	s.signOn()
}

// reset readies a kiosk for the next visitor.
func (s *tab) reset() {
	s.again()
	s.acted, s.idled = time.Time{}, true
}

// leave gives the tab up, and closes the live lesson if it was the last.
func (s *tab) leave() {
	live, server := s.lesson, s.lesson.server
	s.signOff()
	s.connect(nil)
	s.gone, live.tabs = true, slices.DeleteFunc(live.tabs, func(t *tab) bool { return t == s })
	if len(live.tabs) == 0 && live.pacer.Paused() {
		live.pacer.SetPaused(false) // nobody is left to do it
	}
	server.mu.Lock()
	defer server.mu.Unlock()
	delete(server.tabs, s.id)
	if len(live.tabs) > 0 || live.kept {
		return
	}
	for _, other := range server.tabs {
		if other.lesson == live {
			return // someone is on the way in
		}
	}
	// Saved before anyone can open the lesson again.
	live.shut()
	live.empty, live.next = true, func() {}
	delete(server.lessons, live.entry.ID)
}

// connect gives the tab to a new connection, or to none.
func (s *tab) connect(l *link) {
	if s.link != nil {
		close(s.link.frames)
	}
	s.link, s.left = l, time.Now()
}

func (s *tab) tell(message string) {
	const most = 5
	s.notices = append(s.notices[max(len(s.notices)-most+1, 0):], message)
}

// A command is a message from a tab.
type command struct {
	Do     string  `json:"do"`
	Text   string  `json:"text"`
	Wire   string  `json:"wire"`
	X      int     `json:"x"`
	Y      int     `json:"y"`
	Number float64 `json:"number"`
}

// obey carries out a command.
func (s *tab) obey(c command) error {
	if s.gone {
		return nil
	}
	s.acted = time.Now()
	switch c.Do {
	case "type", "press", "touch":
		return s.strike(c)
	case "again":
		s.again()
	case "leave":
		s.leave()
	default:
		if !s.owns() {
			return errNotOwner
		}
		return s.control(c)
	}
	return nil
}

func (s *tab) strike(c command) error {
	st := s.station()
	switch {
	case st == nil:
		return nil
	case s.watching != 0:
		return errors.New("you are watching another station; go back to your own to type")
	case c.Do == "press":
		return st.Press(c.Text)
	case c.Do == "touch":
		return st.Touch(min(max(c.X, 0), 511), min(max(c.Y, 0), 511))
	}
	st.Type(c.Text)
	return nil
}
