package attach

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/textfile"
)

func selectricKind() Kind {
	return Kind{
		Names: []string{"ibm2741", "2741"}, Model: "ibm2741",
		Link:    bridge.Options{Frame: ibm2741.DefaultParams().Frame(), Paced: true},
		Options: sieveOptions, Bind: bindSelectric,
		prepare: func(k *Kind, spec bridge.Spec) error {
			if k.Link.Frame.Data < 6 {
				return fmt.Errorf("format=%s: a 2741's code has six bits", spec.Options["format"])
			}
			return k.sift(spec, habits{ownCode: true})
		},
	}
}

// longThought is how long a real 2741's keyboard stays locked after the last
// character while the site is busy, which may be on another station's account.
const longThought = 5 * time.Second

// A selectric is a real IBM 2741. It prints what is typed for itself, and its
// line is turned around here, since it is never quite in step with the model.
type selectric struct {
	keyboard
	link    *bridge.Link
	host    ibm2741.Host
	release *bus.Timer
	active  time.Duration // when the last mark or key came
}

func bindSelectric(station Station, link *bridge.Link, _ bridge.Spec) (Binding, error) {
	p, ok := station.Terminal.(devices.Printer)
	if !ok {
		return nil, fmt.Errorf("the %s is a screen, which needs the kind ansi", station.Terminal.Model())
	}
	s := &selectric{keyboard: keyboard{station: station}, link: link}
	s.host = ibm2741.Host{
		Send:  func(c ibm2741.Code) { link.Write(bridge.Pack(link.Frame(), uint32(c))) },
		Break: func() { link.Break(ibm2741.DefaultParams().Break) },
		OnKey: s.strike, OnAttention: s.attention,
	}
	s.release = station.Bus.NewTimer(s.considerRelease)
	s.release.SetBackground(true)
	f := newFollower(station, link, p.Paper(), s, true)
	s.use(f)
	f.cleanup = append(f.cleanup, s.release.Stop)
	link.OnReceive = s.receive
	if station.Handover {
		s.restart()
	}
	return f, nil
}

func (s *selectric) receive(data string) {
	for _, c := range []byte(data) {
		code, sound := bridge.Unpack(s.link.Frame(), c)
		s.judge(sound, s.link.Frame())
		switch {
		case sound:
			s.host.Receive(ibm2741.Code(code))
		case c == 0: // a break, as a port reads it
			s.attention()
		}
	}
	s.busy()
}

func (s *selectric) restart() {
	s.host.Reset()
	s.host.Print('\n')
	s.busy()
}

func (s *selectric) print(m paper.Mark) {
	s.busy()
	if m.By == paper.Student && (m.Rune != '\n' || s.host.Column() == 0 || !s.host.HasLine()) {
		return
	}
	if m.Rune == '\n' {
		s.host.Print('\n')
		return
	}
	at := columnFor(s.host.Column(), int(m.Col))
	for s.host.Column() < at {
		s.host.Print(' ')
	}
	for s.host.Column() > at {
		s.host.Print('\b')
	}
	s.host.SetRed(m.Red)
	if !s.host.Print(m.Rune) && !s.host.Print([]rune(textfile.ASCII(string(m.Rune)) + " ")[0]) {
		s.host.Print(' ')
	}
}

func (s *selectric) caughtUp(int) {}

func (s *selectric) busy() {
	s.active = s.station.Bus.Now()
	if !s.release.Pending() {
		s.release.After(glance)
	}
}

// considerRelease unlocks the keyboard once the machine waits for the student.
func (s *selectric) considerRelease() {
	now := s.station.Bus.Now()
	quiet := now-max(s.active, s.station.Terminal.LastKey()) > longThought && s.station.begun()
	switch {
	case !s.host.HasLine() || !s.link.Up():
	case s.link.Queued() == 0 && (s.station.Bus.Settled() || quiet):
		s.host.SetRed(false)
		s.host.Release()
	default:
		s.release.After(glance)
	}
}
