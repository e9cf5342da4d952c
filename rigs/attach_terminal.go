package rigs

import (
	"fmt"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/internal/hardware/attach"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// A realTerminal is one that --attach names.
type realTerminal struct {
	attachPoint
	spec bridge.Spec
	kind attach.Kind
	link *bridge.Link
}

// connectTerminals signs on at each real terminal, and opens its port.
func (s *Site) connectTerminals() error {
	for _, t := range s.terminals {
		if s.stations[t.station] == nil {
			if err := s.signOnLike(t.station, "", s.config.Public, ""); err != nil {
				return err
			}
		}
		if s.replay || t.kind.Portless {
			continue
		}
		if err := t.link.Open(t.spec.Path); err != nil {
			return fmt.Errorf("%s: %w", t.attachPoint, err)
		}
	}
	return nil
}

const stopNotice = "STOP1 has ended the lesson. It may have been noise, so the next key there starts it again"

// AwaitsKey reports whether the lesson has been ended by STOP1 from an attached
// terminal, at a site that would otherwise be finished. Noise can spell that key, so
// the bus should be kept running: the next key there signs on a new station of this number.
func (st *Station) AwaitsKey() bool { return st.stopped && st.Ended() && st.Err() == nil }

func (t *realTerminal) bind(st *Station) error {
	s := st.site
	st.inherits = t.link != nil
	if t.link == nil {
		t.kind.Link.Notice = s.setup.Notice
		t.link = bridge.New(s.bus, t.String(), t.kind.Link)
		s.closers = append(s.closers, t.link.Close)
	}
	st.again = func() error {
		if s.stations[t.station] == st {
			st.signOff()
		}
		if s.stations[t.station] != nil {
			return nil
		}
		student := st.Student()
		if s.config.Public != (access.Terms{}) {
			student = "" // it may be someone else
		}
		return s.signOnLike(t.station, student, s.config.Public, "")
	}
	// Where the site outlives its lessons, the next visitor's key starts another.
	restart := func() {
		if err := st.again(); err != nil {
			s.setup.Notice(fmt.Sprintf("%s: %v", t.attachPoint, err))
		}
	}
	outlives := s.config.Vacant || t.station != 1
	due := func() bool { return outlives && st.Ended() || st.AwaitsKey() }
	survivesStop := !outlives && s.edition != nil && !s.firstRelease
	act := func(a action.Action) {
		if t.kind.Answers && due() {
			restart()
			return
		}
		if survivesStop && a.Verb == action.Press && a.Text == "STOP1" {
			st.stopped = true
		}
		st.act(a)
	}
	st.kit.OnEnd = func() {
		if st.AwaitsKey() && !st.gone {
			s.setup.Notice(t.String() + ": " + stopNotice)
		}
	}
	if err := st.bindTerminal(t.kind, t.link, t.spec, t.String(), act); err != nil {
		return err
	}
	if receive := t.link.OnReceive; receive != nil && !t.kind.Answers {
		t.link.OnReceive = func(data string) {
			if due() {
				restart()
			} else {
				receive(data)
			}
		}
	}
	st.detach = append(st.detach, func() { t.link.OnReceive = func(string) { restart() } })
	return nil
}

// bindTerminal puts a real terminal beside the station's model until it signs off.
func (st *Station) bindTerminal(
	kind attach.Kind, link *bridge.Link, spec bridge.Spec, name string, act func(action.Action),
) error {
	if err := kind.Suits(st.kit.Terminal.Model()); err != nil {
		return err
	}
	if m, ok := st.site.machine.(interface{ NoteRealLine(*rigkit.Station) }); ok && !st.site.firstRelease {
		m.NoteRealLine(&st.kit)
	}
	binding, err := kind.Bind(attach.Station{
		Bus: st.site.bus, Terminal: st.kit.Terminal, Down: st.kit.Down, Up: st.kit.Up, Act: act,
		Notice: func(message string) { st.site.setup.Notice(name + ": " + message) },
		Begun:  func() bool { return st.begun },

		Handover:     st.inherits && st.kit.Terms != (access.Terms{}),
		FirstRelease: st.site.firstRelease,
	}, link, spec)
	if err == nil {
		st.binding, st.detach = binding, append(st.detach, binding.Close)
	}
	return err
}
