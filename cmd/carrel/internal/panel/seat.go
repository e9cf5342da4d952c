package panel

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/internal/house"
	"github.com/carrel/carrel/rigs"
)

// A seat is one tab's place in a hall. It outlives a connection. Its id and
// hall never change, and the rest belongs to the hall's goroutine.
type seat struct {
	id   string // a secret: whoever has it is this student
	hall *hall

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

// seat returns the seat that a tab had, or else a new one.
func (s *Server) seat(e entry, id, student string) (*seat, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.seats[id]; old != nil && old.hall.entry.ID == e.ID {
		return old, nil
	}
	if s.ctx.Err() != nil {
		return nil, errGone
	}
	if len(s.seats) >= s.options.Stations {
		return nil, fmt.Errorf("all %d stations are in use", s.options.Stations)
	}
	h := s.halls[e.ID]
	if h == nil {
		h = newHall(s, e)
		s.start(h)
	}
	if student == "" {
		student = s.options.Config.Student
	}
	fresh := &seat{id: rand.Text(), hall: h, student: student, left: time.Now()}
	if s.shelf.sole == nil {
		fresh.acted = fresh.left // choosing a lesson starts a kiosk's wait
	}
	s.seats[fresh.id] = fresh
	h.do(func() {
		h.seats = append(h.seats, fresh)
		fresh.signOn()
	})
	return fresh, nil
}

// owns reports whether the seat has the time controls and faults: it has been
// in the hall longest, or all the other tabs have gone, as when someone closes
// the page and opens it again. A kiosk has no owner.
func (s *seat) owns() bool {
	seats := s.hall.seats
	if s.hall.server.options.Kiosk || len(seats) == 0 {
		return false
	}
	return seats[0] == s || !slices.ContainsFunc(seats, func(t *seat) bool { return t != s && t.present() })
}

// reloadTime is how long a tab may take to load the page again.
const reloadTime = 3 * time.Second

// present reports whether the seat's tab is there, or was a moment ago.
func (s *seat) present() bool { return s.link != nil || time.Since(s.left) < reloadTime }

func (s *seat) stationAt(number int) *rigs.Station {
	if s.hall.site == nil {
		return nil
	}
	return s.hall.site.Station(number)
}

// station returns the seat's own station, or nil.
func (s *seat) station() *rigs.Station { return s.stationAt(s.number) }

// shown returns the station that the tab is looking at, or nil.
func (s *seat) shown() *rigs.Station {
	if s.watching != 0 {
		if st := s.stationAt(s.watching); st != nil {
			return st
		}
		s.watching = 0
	}
	return s.station()
}

// signOn takes the lowest vacant station.
func (s *seat) signOn() {
	s.number, s.problem = 0, nil
	if s.hall.site == nil {
		return
	}
	number := house.Vacant(s.stationAt)
	st, err := s.hall.site.SignOn(number, s.student)
	s.problem = err
	if err == nil {
		s.number = number
		st.OnHint(s.tell)
	}
}

func (s *seat) signOff() {
	if st := s.station(); st != nil {
		st.SignOff()
	}
	s.number = 0
}

// again starts the lesson afresh at this seat.
func (s *seat) again() {
	s.signOff()
	s.signOn()
}

// reset readies a kiosk for the next visitor.
func (s *seat) reset() {
	s.again()
	s.acted, s.idled = time.Time{}, true
}

// leave gives the seat up, and closes the hall if it was the last.
func (s *seat) leave() {
	h, server := s.hall, s.hall.server
	s.signOff()
	s.connect(nil)
	s.gone, h.seats = true, slices.DeleteFunc(h.seats, func(t *seat) bool { return t == s })
	if len(h.seats) == 0 && h.pacer.Paused() {
		h.pacer.SetPaused(false) // nobody is left to do it
	}
	server.mu.Lock()
	defer server.mu.Unlock()
	delete(server.seats, s.id)
	if len(h.seats) > 0 || h.kept {
		return
	}
	for _, other := range server.seats {
		if other.hall == h {
			return // someone is on the way in
		}
	}
	// Saved before anyone can open the lesson again.
	h.shut()
	h.empty, h.next = true, func() {}
	delete(server.halls, h.entry.ID)
}

// connect gives the seat to a new connection, or to none.
func (s *seat) connect(l *link) {
	if s.link != nil {
		close(s.link.frames)
	}
	s.link, s.left = l, time.Now()
}

func (s *seat) tell(message string) {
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
func (s *seat) obey(c command) error {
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

func (s *seat) strike(c command) error {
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
