package tutor

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
)

// TERM-talk and TERM-consult: two people typing to each other on the two lines
// at the foot of the screen.

func talkFamily() family {
	return family{terms: map[string]func(*station){"talk": (*station).termTalk, "consult": (*station).termConsult}}
}

// consultants is the course whose members TERM-consult pages.
const consultants = "consultant"

// A talk is a call, answered or not. Index 0 is the caller, who has the upper line.
type talk struct {
	parties  [2]*station
	lines    [2]string
	answered bool
	consult  bool // the caller's screen is to be shown once it is answered
	replot   bool // and is now to be drawn again, for that purpose
}

var talkLines = [2]int{footUpper, footLower}

func (t *talk) side(s *station) int { return slices.Index(t.parties[:], s) }

// free returns the first station but this one where a wanted person is not talking.
func (s *station) free(wanted func(ledger.ID) bool) (other *station, busy bool) {
	for _, number := range slices.Sorted(maps.Keys(s.site.stations)) {
		if other := s.site.stations[number]; other != s && wanted(other.site.id) {
			if other.site.talk == nil {
				return other, false
			}
			busy = true
		}
	}
	return nil, busy
}

func (s *station) termTalk() {
	if t := s.site.talk; t != nil {
		s.answerCall(t)
		return
	}
	name, k := s.readLine(footLower, "talk to whom? ")
	s.writeLine(footLower, "")
	if k != KeyNext || ledger.Clean(name) == "" {
		return
	}
	want, anyCourse := ledger.ParseID(name), !strings.Contains(name, "/")
	other, busy := s.free(func(id ledger.ID) bool { return id == want || anyCourse && id.Name == want.Name })
	switch {
	case s.site.talk != nil: // a call came meanwhile
		s.answerCall(s.site.talk)
	case other != nil:
		s.call(&talk{parties: [2]*station{s, other}})
	case busy:
		s.writeLine(footLower, want.Name+" is talking to someone else.")
	default:
		s.writeLine(footLower, want.Name+" is not signed on.")
	}
}

func (s *station) termConsult() {
	s.endTalk()
	other, _ := s.free(func(id ledger.ID) bool { return id.Course == consultants })
	if other == nil {
		s.host.Notice(s.site.id.String() + " has asked for a consultant")
		s.writeLine(footLower, "No consultant is free. The operator has been told.")
		return
	}
	s.call(&talk{parties: [2]*station{s, other}, consult: true})
}

func (s *station) call(t *talk) {
	other := t.parties[1]
	s.site.talk, other.site.talk = t, t
	other.writeLine(footLower, s.site.id.String()+" calls: press TERM and type talk")
	s.writeLine(footUpper, "")
	s.writeLine(footLower, "Paging "+other.site.id.String()+". BACK gives up.")
	s.converse(t)
}

// answerCall joins a talk, or comes back to one while being watched.
func (s *station) answerCall(t *talk) {
	if !t.answered {
		t.answered = true
		if t.consult {
			t.share(t.parties[0])
			t.parties[0].wake()
		}
		for side := range t.lines {
			t.show(side, "")
		}
	}
	s.converse(t)
}

// share lets the other party see what is drawn at a station from now on.
func (t *talk) share(s *station) {
	watcher := t.parties[1-t.side(s)].site.screen
	if watcher.watcher == nil {
		s.site.screen.watcher, t.replot = watcher.Display, true
	}
}

// show brings one party's line up to date on both screens.
func (t *talk) show(side int, line string) {
	const prompt = "> "
	for _, s := range t.parties {
		watcher := s.site.screen.watcher
		s.site.screen.watcher = nil
		if line == "" || t.lines[side] == "" {
			s.writeLine(talkLines[side], prompt+line)
		} else {
			s.retype(talkLines[side]+len(prompt), t.lines[side], line)
		}
		s.site.screen.watcher = watcher
	}
	t.lines[side] = line
}

// converse takes a station's keys until the talk is over, or until the student
// goes back to the lesson to show it to the other party.
func (s *station) converse(t *talk) {
	side := t.side(s)
	for s.site.talk == t {
		if t.replot && s.site.screen.watcher != nil {
			t.replot = false
			s.replot()
		}
		k, line := s.keyWithin(Forever), t.lines[side]
		switch {
		case s.site.talk != t || k == KeyTimeUp:
		case k == KeyBack && s.site.screen.watcher != nil:
			return
		case k == KeyBack || k == KeyBack1:
			s.endTalk()
		case !t.answered:
		case k == KeyLab1:
			t.share(s)
		case k == KeyNext || k == KeyErase1:
			t.show(side, "")
		case k == KeyErase:
			_, size := utf8.DecodeLastRuneInString(line)
			t.show(side, line[:len(line)-size])
		default:
			if more := s.typed(k); more != "" && s.site.talk == t {
				if utf8.RuneCountInString(line) >= lineWidth-3 {
					t.show(side, "")
				}
				t.show(side, t.lines[side]+more)
			}
		}
	}
	if s.site.overdrawn {
		s.site.overdrawn = false
		s.replot()
	}
}

// replot draws the page again by starting the main unit again. It does not return.
func (s *station) replot() {
	s.inhibits &^= inhibitErase
	s.jump(s.main)
}

// endTalk hangs up, if the station is in a talk or is being called.
func (s *station) endTalk() {
	t := s.site.talk
	if t == nil {
		return
	}
	for side, party := range t.parties {
		t.parties[1-side].site.overdrawn = party.site.screen.watcher != nil
		party.site.talk, party.site.screen.watcher = nil, nil
	}
	for _, party := range t.parties {
		party.writeLine(footLower, "")
		if t.answered {
			party.writeLine(footUpper, "")
		}
		if party != s {
			party.wake()
		}
	}
}

// A mirror is a station's display, which another station may be watching.
type mirror struct {
	Display
	watcher Display
	hurried bool // nothing may wait
}

func (m *mirror) Clear() {
	m.Display.Clear()
	if m.watcher != nil {
		m.watcher.Clear()
	}
}

func (m *mirror) Text(mode Mode, x, y int, text []rune) {
	m.Display.Text(mode, x, y, text)
	if m.watcher != nil {
		m.watcher.Text(mode, x, y, text)
	}
}

func (m *mirror) Dot(mode Mode, x, y int) {
	m.Display.Dot(mode, x, y)
	if m.watcher != nil {
		m.watcher.Dot(mode, x, y)
	}
}

func (m *mirror) Line(mode Mode, x1, y1, x2, y2 int) {
	m.Display.Line(mode, x1, y1, x2, y2)
	if m.watcher != nil {
		m.watcher.Line(mode, x1, y1, x2, y2)
	}
}

func (m *mirror) Block(mode Mode, x1, y1, x2, y2 int) {
	m.Display.Block(mode, x1, y1, x2, y2)
	if m.watcher != nil {
		m.watcher.Block(mode, x1, y1, x2, y2)
	}
}

func (m *mirror) Flow() error {
	if m.hurried {
		return nil
	}
	return m.Display.Flow()
}

func (m *mirror) Catchup() error {
	if m.hurried {
		return nil
	}
	return m.Display.Catchup()
}
