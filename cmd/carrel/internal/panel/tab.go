package panel

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/rigs"
)

// A tab is a browser tab that has joined a lesson. It outlives a connection.
// Its id and lesson never change, and the rest belongs to the lesson's goroutine.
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

// tab returns the tab that a page had before, or else a new one.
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
// in the lesson longest, or all the other tabs have gone, as when someone closes
// the page and opens it again. A kiosk has no owner.
func (t *tab) owns() bool {
	tabs := t.lesson.tabs
	if t.lesson.server.options.Kiosk || len(tabs) == 0 {
		return false
	}
	return tabs[0] == t || !slices.ContainsFunc(tabs, func(other *tab) bool { return other != t && other.present() })
}

// reloadTime is how long a tab may take to load the page again.
const reloadTime = 3 * time.Second

// present reports whether the tab's page is there, or was a moment ago.
func (t *tab) present() bool { return t.link != nil || time.Since(t.left) < reloadTime }

func (t *tab) stationAt(number int) *rigs.Station {
	if t.lesson.site == nil {
		return nil
	}
	return t.lesson.site.Station(number)
}

// station returns the tab's own station, or nil.
func (t *tab) station() *rigs.Station { return t.stationAt(t.number) }

// shown returns the station that the tab is looking at, or nil.
func (t *tab) shown() *rigs.Station {
	if t.watching != 0 {
		if st := t.stationAt(t.watching); st != nil {
			return st
		}
		t.watching = 0
	}
	return t.station()
}

// signOn takes the lowest vacant station.
func (t *tab) signOn() {
	t.number, t.problem = 0, nil
	if t.lesson.site == nil {
		return
	}
	number := 1
	for t.stationAt(number) != nil {
		number++
	}
	st, err := t.lesson.site.SignOn(number, t.student)
	t.problem = err
	if err == nil {
		t.number = number
		st.OnHint(t.tell)
	}
}

func (t *tab) signOff() {
	if st := t.station(); st != nil {
		st.SignOff()
	}
	t.number = 0
}

// again starts the lesson afresh at this tab.
func (t *tab) again() {
	t.signOff()
	t.signOn()
}

// reset readies a kiosk for the next visitor.
func (t *tab) reset() {
	t.again()
	t.acted, t.idled = time.Time{}, true
}

// leave gives the tab up, and closes the lesson if it was the last.
func (t *tab) leave() {
	live, server := t.lesson, t.lesson.server
	t.signOff()
	t.connect(nil)
	t.gone, live.tabs = true, slices.DeleteFunc(live.tabs, func(other *tab) bool { return other == t })
	if len(live.tabs) == 0 && live.pacer.Paused() {
		live.pacer.SetPaused(false) // nobody is left to do it
	}
	server.mu.Lock()
	defer server.mu.Unlock()
	delete(server.tabs, t.id)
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
func (t *tab) connect(l *link) {
	if t.link != nil {
		close(t.link.frames)
	}
	t.link, t.left = l, time.Now()
}

func (t *tab) tell(message string) {
	const most = 5
	t.notices = append(t.notices[max(len(t.notices)-most+1, 0):], message)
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
func (t *tab) obey(c command) error {
	if t.gone {
		return nil
	}
	t.acted = time.Now()
	switch c.Do {
	case "type", "press", "touch":
		return t.strike(c)
	case "again":
		t.again()
	case "leave":
		t.leave()
	default:
		if !t.owns() {
			return errNotOwner
		}
		return t.control(c)
	}
	return nil
}

func (t *tab) strike(c command) error {
	st := t.station()
	switch {
	case st == nil:
		return nil
	case t.watching != 0:
		return errors.New("you are watching another station; go back to your own to type")
	case c.Do == "press":
		return st.Press(c.Text)
	case c.Do == "touch":
		return st.Touch(min(max(c.X, 0), 511), min(max(c.Y, 0), 511))
	}
	st.Type(c.Text)
	return nil
}
