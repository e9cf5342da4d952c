package ektapro

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
)

// Params are the timings of an Ektapro's electronics. Its mechanism is a carousel's.
type Params struct {
	Pause    time.Duration `param:"pause" basis:"documented" doc:"a silence that restarts the framing of a command" source:"Kodak service manual SM 2547-1: three byte times"`
	Reply    time.Duration `param:"reply" max:"10s" basis:"estimated" doc:"from a request to its reply" source:"none; mechascan allows 100 ms"`
	Reset    time.Duration `param:"reset" max:"1m" basis:"estimated" doc:"the least time that a reset takes" source:"mechascan waits 2 s before it asks"`
	Jam      time.Duration `param:"jam" basis:"estimated" doc:"from a jam to its report" source:"about 30 s, in the notes of mechascan's author"`
	FadeUnit time.Duration `param:"fade-unit" min:"1ms" max:"10s" basis:"estimated" doc:"the unit of a fade's length" source:"none was found"`

	AfterReset string        `param:"after-reset" oneof:"answers,silent,error,idle" basis:"option" doc:"what it does just after a reset: answer truly, hear nothing, report a command error, or claim to be idle"`
	Recovery   time.Duration `param:"recovery" max:"1m" basis:"estimated" doc:"how long after-reset lasts, unless that is answers" source:"mechascan's comments: for 2 s a unit can stay silent, claim to be idle or raise a command error"`
}

// DefaultParams returns our best figures.
func DefaultParams() Params {
	return Params{
		Pause: 3125 * time.Microsecond, Reply: 2 * time.Millisecond, Reset: 1500 * time.Millisecond,
		Jam: 30 * time.Second, FadeUnit: 100 * time.Millisecond,
		AfterReset: "answers", Recovery: 2 * time.Second,
	}
}

// A Model answers as an Ektapro 5020 does. It starts with its lamp on, sends
// nothing unasked, and has no lens: it accepts the commands that focus.
type Model struct {
	// Log, if set, is given each command for this projector, and each reply.
	Log *Log

	bus       *bus.Bus
	params    Params
	address   int
	mechanism *carousel.Projector
	up        *bus.Serial
	onRefusal func(reason string) // if set, is told why a command had no effect

	partial  []byte
	lastByte time.Duration
	replies  [][]byte
	timers   struct{ reply, reset, jam, fade *bus.Timer }

	settings
	errors    byte
	homing    bool          // a reset has yet to bring the tray to 0
	off       bool          // it has no power
	recovered time.Duration // when it is itself again after a reset
}

// settings are what a reset restores.
type settings struct {
	group            int // 0 for none
	level, low, high int
	modes            byte // secondLamp, inStandby and inHighLight
	autofocus        bool
	from, to         int // of the fade
	since, until     time.Duration
}

// NewModel puts a mechanism on a pair of wires that have the [Frame], at an
// address from 0 to 15. Several may share the wires, as on a chain.
func NewModel(b *bus.Bus, p Params, address int, mechanism *carousel.Projector, down, up *bus.Serial) *Model {
	m := &Model{bus: b, params: p, address: address, mechanism: mechanism, up: up}
	m.timers.reply = b.NewTimer(m.sendReplies)
	m.timers.reset = b.NewTimer(func() {})
	m.timers.jam = b.NewTimer(func() { m.errors |= trayError })
	m.timers.fade = b.NewTimer(m.fade)
	mechanism.OnJam = func() { m.timers.jam.After(p.Jam) }
	others := down.OnReceive
	down.OnReceive = func(value uint32, status bus.Status) {
		m.receive(byte(value), status)
		if others != nil {
			others(value, status)
		}
	}
	m.restore()
	return m
}

func (m *Model) restore() {
	m.settings = settings{high: carousel.FullLamp, autofocus: true}
	m.errors = 0
	m.timers.fade.Stop()
	m.mechanism.SetShutter(true)
	m.mechanism.SetDarkShutter(true)
	m.light(carousel.FullLamp)
}

func (m *Model) receive(c byte, status bus.Status) {
	if m.off {
		return
	}
	silence := m.bus.Now() - m.lastByte - Frame().Duration()
	m.lastByte = m.bus.Now()
	if c&1 == 1 || silence > m.params.Pause || status != 0 {
		m.partial = m.partial[:0]
	}
	switch {
	case status != 0:
		m.errors |= framingError
	case c&1 == 1 || len(m.partial) > 0:
		m.partial = append(m.partial, c)
	}
	if len(m.partial) == len(command{}) {
		m.obey(command(m.partial))
		m.partial = m.partial[:0]
	}
}

func (m *Model) obey(c command) {
	address, op, value := c.decode()
	if !m.answersTo(address) {
		return
	}
	if m.recovering("silent") {
		m.refuse(c, "not heard, so soon after a reset")
		return
	}
	m.Log.command(c)
	if m.recovering("error") && op.mode() == request {
		m.errors |= commandError
		m.refuse(c, "command error, for asking so soon after a reset")
	}
	ok := names[op] != ""
	switch {
	case !ok:
	case op.mode() == parameter:
		ok = m.setParameter(op, value)
	case op.mode() == setReset:
		m.setMode(op, value == 1)
	case op.mode() == direct:
		m.act(op)
	case address == m.address:
		m.answer(op)
	default:
		m.refuse(c, "no reply, since only a question to one address is answered")
	}
	if !ok {
		m.errors |= commandError
		m.refuse(c, "command error, "+m.whyInvalid(op))
	}
}

// recovering reports whether the projector is just after a reset, and behaves in that manner.
func (m *Model) recovering(manner string) bool {
	return m.params.AfterReset == manner && m.bus.Now() < m.recovered
}

func (m *Model) refuse(c command, reason string) {
	if m.onRefusal != nil {
		m.onRefusal(fmt.Sprintf("%v: %s", c, reason))
	}
}

func (m *Model) whyInvalid(op operation) string {
	switch {
	case names[op] == "":
		return "since P-Com has no such command"
	case op == goTo:
		return fmt.Sprintf("since the tray holds %d", m.mechanism.State().Tray)
	case op == joinGroup:
		return "since the groups are 0 to 9"
	}
	return fmt.Sprint("since the brightest is ", carousel.FullLamp)
}

// answersTo reports whether commands to an address are for this projector.
func (m *Model) answersTo(address int) bool {
	return address == m.address || address == Everyone || m.group != 0 && address == m.group
}

// SetPower switches the projector off or on. While it is off its lamp is dark
// and it hears nothing, though a change of slide runs to its end. Switching it
// on resets it.
func (m *Model) SetPower(on bool) {
	if on {
		m.Reset()
		return
	}
	m.off = true
	m.replies = m.replies[:0]
	m.partial = m.partial[:0]
	m.timers.fade.Stop()
	m.light(0)
}

func (m *Model) setParameter(op operation, value int) (ok bool) {
	switch {
	case op == goTo:
		return m.mechanism.Seek(value) == nil
	case op == joinGroup: // the sources leave open which of two ranges is meant
		ok = value&^FirstGroup <= 9
		if ok {
			m.group = FirstGroup | value
		}
		return ok
	case op == fade:
		m.from, m.to = m.level, m.low
		if value&fadeUp != 0 {
			m.to = m.high
		}
		m.since = m.bus.Now()
		m.until = m.since + time.Duration(value&(fadeUp-1))*m.params.FadeUnit
		m.fade()
	case value > carousel.FullLamp:
		return false
	case op == brightness:
		m.timers.fade.Stop()
		m.light(value)
	case op == fadeLow:
		m.low = value
	default:
		m.high = value
	}
	return true
}

// fade moves the lamp on, fifty times a second.
func (m *Model) fade() {
	now := m.bus.Now()
	if now >= m.until {
		m.timers.fade.Stop()
		m.light(m.to)
		return
	}
	m.light(m.from + int(time.Duration(m.to-m.from)*(now-m.since)/(m.until-m.since)))
	m.timers.fade.At(min(now+time.Second/50, m.until))
}

func (m *Model) light(level int) {
	m.level = level
	if m.modes&inStandby != 0 {
		level = 0
	}
	m.mechanism.SetLamp(level)
}

func (m *Model) setMode(op operation, on bool) {
	switch op {
	case autofocus:
		m.autofocus = on
	case autoShutter:
		m.mechanism.SetDarkShutter(on)
	case highLight:
		m.modes = m.modes&^inHighLight | bit(on, inHighLight)
	case standby:
		m.modes = m.modes&^inStandby | bit(on, inStandby)
		m.light(m.level)
	}
}

func bit(set bool, mask byte) byte {
	if set {
		return mask
	}
	return 0
}

func (m *Model) act(op operation) {
	switch op {
	case forward:
		m.mechanism.Step(1)
	case back:
		m.mechanism.Step(-1)
	case openShutter, closeShutter:
		m.mechanism.SetShutter(op == openShutter)
	case swapLamps:
		m.modes ^= secondLamp
	case stopFade:
		m.timers.fade.Stop()
	case clearErrors:
		m.errors &= trayError
		if m.mechanism.State().Phase != carousel.Jammed {
			m.errors = 0
		}
	case reset:
		m.Reset()
	}
}

// Reset does what the command does, or switching off and on. It frees a jam,
// as whoever resets a real projector would have done first.
func (m *Model) Reset() {
	m.off = false
	m.recovered = m.bus.Now() + m.params.Recovery
	m.restore()
	m.timers.jam.Stop()
	m.timers.reset.After(m.params.Reset)
	if m.mechanism.State().Phase == carousel.Jammed {
		m.mechanism.Free()
	}
	_ = m.mechanism.Seek(0) // every tray has one
	m.homing = true
}

func (m *Model) answer(question operation) {
	s := m.mechanism.State()
	moving := s.Phase != carousel.Resting
	m.homing = m.homing && (m.timers.reset.Pending() || moving && m.mechanism.Target() == 0)
	reply := []byte{replyHeader(m.address)}
	switch question {
	case askPosition:
		reply = append(reply, 0xa0|bit(s.Loaded, inGate)|m.modes, byte(s.Slot))
	case askSystem:
		state := bit(m.homing, resetting) | bit(moving || m.homing, busy) | bit(s.Slot == 0, atZero)
		if m.recovering("idle") {
			state &= atZero
		}
		reply = append(reply, 0xc0|bothLamps|state, m.errors|3)
	case askIdentity:
		reply = append(reply, 0xd0, 0x64, 0x80, bit(m.autofocus, hasAutofocus)|bit(s.Tray == 140, largeTray)|m.modes)
	default:
		m.refuse(encode(m.address, question, 0), "no reply, since no source says what it should be")
		return
	}
	const room = 64 // bytes; questions can come faster than their answers go
	if m.up.Queued()+5*len(m.replies) > room {
		m.errors |= overflow
		return
	}
	m.replies = append(m.replies, reply)
	if !m.timers.reply.Pending() {
		m.timers.reply.After(m.params.Reply)
	}
}

func (m *Model) sendReplies() {
	for _, reply := range m.replies {
		m.Log.reply(reply)
		for _, c := range reply {
			m.up.Send(uint32(c))
		}
	}
	m.replies = m.replies[:0]
}
