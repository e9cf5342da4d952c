package site

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sequencing"
)

// TERM-talk and TERM-consult: two people typing to each other on the two lines
// at the foot of the screen.

func talkCommands() compiler.Group {
	return compiler.Group{Terms: map[string]op{"talk": termTalk, "consult": termConsult}}
}

// consultants is the course whose members TERM-consult pages.
const consultants = "consultant"

// A talk is a call, answered or not. Index 0 is the caller, who has the upper line.
type talk struct {
	parties  [2]*sitting
	lines    [2]string
	answered bool
	consult  bool // the caller's screen is to be shown once it is answered
	replot   bool // and is now to be drawn again, for that purpose
}

// The two lines at the foot of the screen.
const (
	footUpper = sequencing.FootUpper
	footLower = sequencing.FootLower
)

func (s *sitting) writeLine(coarse int, text string) { sequencing.WriteLine(s.Machine, coarse, text) }

var talkLines = [2]int{footUpper, footLower}

func (t *talk) side(s *sitting) int { return slices.Index(t.parties[:], s) }

// free returns the first station but this one where a wanted person is not talking.
func (s *sitting) free(wanted func(ledger.ID) bool) (other *sitting, busy bool) {
	for _, number := range slices.Sorted(maps.Keys(s.stations)) {
		if other := s.stations[number]; other != s && wanted(other.id) {
			if other.talk == nil {
				return other, false
			}
			busy = true
		}
	}
	return nil, busy
}

func termTalk(m *machine.Machine) {
	s := sittingOf(m)
	if t := s.talk; t != nil {
		s.answerCall(t)
		return
	}
	name, k := sequencing.ReadLine(m, footLower, "talk to whom? ")
	s.writeLine(footLower, "")
	if k != keyset.Next || ledger.Clean(name) == "" {
		return
	}
	want, anyCourse := ledger.ParseID(name), !strings.Contains(name, "/")
	other, busy := s.free(func(id ledger.ID) bool { return id == want || anyCourse && id.Name == want.Name })
	switch {
	case s.talk != nil: // a call came meanwhile
		s.answerCall(s.talk)
	case other != nil:
		s.call(&talk{parties: [2]*sitting{s, other}})
	case busy:
		s.writeLine(footLower, want.Name+" is talking to someone else.")
	default:
		s.writeLine(footLower, want.Name+" is not signed on.")
	}
}

func termConsult(m *machine.Machine) {
	s := sittingOf(m)
	s.endTalk()
	other, _ := s.free(func(id ledger.ID) bool { return id.Course == consultants })
	if other == nil {
		m.Host.Notice(s.id.String() + " has asked for a consultant")
		s.writeLine(footLower, "No consultant is free. The operator has been told.")
		return
	}
	s.call(&talk{parties: [2]*sitting{s, other}, consult: true})
}

func (s *sitting) call(t *talk) {
	other := t.parties[1]
	s.talk, other.talk = t, t
	other.writeLine(footLower, s.id.String()+" calls: press TERM and type talk")
	s.writeLine(footUpper, "")
	s.writeLine(footLower, "Paging "+other.id.String()+". BACK gives up.")
	s.converse(t)
}

// answerCall joins a talk, or comes back to one while being watched.
func (s *sitting) answerCall(t *talk) {
	if !t.answered {
		t.answered = true
		if t.consult {
			t.share(t.parties[0])
			t.parties[0].Wake()
		}
		for side := range t.lines {
			t.show(side, "")
		}
	}
	s.converse(t)
}

// share lets the other party see what is drawn at a station from now on.
func (t *talk) share(s *sitting) {
	watcher := t.parties[1-t.side(s)].screen
	if watcher.watcher == nil {
		s.screen.watcher, t.replot = watcher.Display, true
	}
}

// show brings one party's line up to date on both screens.
func (t *talk) show(side int, line string) {
	const prompt = "> "
	for _, s := range t.parties {
		watcher := s.screen.watcher
		s.screen.watcher = nil
		if line == "" || t.lines[side] == "" {
			s.writeLine(talkLines[side], prompt+line)
		} else {
			sequencing.Retype(s.Machine, talkLines[side]+len(prompt), t.lines[side], line)
		}
		s.screen.watcher = watcher
	}
	t.lines[side] = line
}

// converse takes a station's keys until the talk is over, or until the student
// goes back to the lesson to show it to the other party.
func (s *sitting) converse(t *talk) {
	side := t.side(s)
	for s.talk == t {
		if t.replot && s.screen.watcher != nil {
			t.replot = false
			replot(s.Machine)
		}
		k, line := s.KeyWithin(machine.Forever), t.lines[side]
		switch {
		case s.talk != t || k == keyset.TimeUp:
		case k == keyset.Back && s.screen.watcher != nil:
			return
		case k == keyset.Back || k == keyset.Back1:
			s.endTalk()
		case !t.answered:
		case k == keyset.Lab1:
			t.share(s)
		case k == keyset.Next || k == keyset.Erase1:
			t.show(side, "")
		case k == keyset.Erase:
			_, size := utf8.DecodeLastRuneInString(line)
			t.show(side, line[:len(line)-size])
		default:
			if more := sequencing.Typed(s.Machine, k); more != "" && s.talk == t {
				if utf8.RuneCountInString(line) >= sequencing.LineWidth-3 {
					t.show(side, "")
				}
				t.show(side, t.lines[side]+more)
			}
		}
	}
	if s.overdrawn {
		s.overdrawn = false
		replot(s.Machine)
	}
}

// replot draws the page again by starting the main unit again. It does not return.
func replot(m *machine.Machine) {
	m.Inhibits &^= machine.InhibitErase
	m.Jump(m.Main)
}

// endTalk hangs up, if the station is in a talk or is being called.
func (s *sitting) endTalk() {
	t := s.talk
	if t == nil {
		return
	}
	for side, party := range t.parties {
		t.parties[1-side].overdrawn = party.screen.watcher != nil
		party.talk, party.screen.watcher = nil, nil
	}
	for _, party := range t.parties {
		party.writeLine(footLower, "")
		if t.answered {
			party.writeLine(footUpper, "")
		}
		if party != s {
			party.Wake()
		}
	}
}
