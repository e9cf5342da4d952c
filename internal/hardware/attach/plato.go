package attach

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/devices/plato/touch"
	"github.com/carrel/carrel/internal/action"
)

// platoKind returns the kind for a PLATO terminal, or for what passes for one.
// The model is a V, since all that it can draw can be passed on to a IV.
func platoKind(name string, d dialect) Kind {
	return Kind{
		Names: []string{name}, Model: "plato5", Needs: plato.Models(),
		Link: bridge.Options{Frame: d.frame()}, Options: d.options(),
		PacedOnSerial: true, Answers: true, Spell: d.spell,
		Bind: func(station Station, link *bridge.Link, spec bridge.Spec) (Binding, error) {
			return bindPlato(station, link, spec, d)
		},
		prepare: func(k *Kind, spec bridge.Spec) error {
			if bits := k.Link.Frame.Data; bits < 7 {
				return fmt.Errorf("format=%s: PLATO's protocols need 7 or 8 bits", spec.Options["format"])
			}
			return nil
		},
	}
}

// Inputs and words beyond those that a lesson sees.
const (
	wasReset   = protocol.Status + 2     // from a V, and from the line adapter
	signOff    = protocol.Status + 0o177 // from an emulator that is closing
	dropOutput = protocol.NOP + 2        // to either, to forget what it has queued
	askFlow    = 0x52                    // the echo code that turns flow control on
	flowIsOn   = protocol.Echo + 0x53
)

const (
	// answerTime is how long a terminal is taken for one that may yet say it is a IV.
	answerTime = time.Second
	// redrawGap is the least time between redraws that the terminal asks for.
	redrawGap = time.Second
)

// A platoTerminal is a real PLATO terminal that shows what the model does.
//
// Each drawing of the screen starts with an echo request, the greeting, whose
// answer tells what the terminal can do. Output does not wait for it.
type platoTerminal struct {
	cleanup
	keyboard
	dialect
	model  *plato.Terminal
	link   *bridge.Link
	line   *platoLine
	inputs platoInputs
	probes prober

	greeting protocol.Word
	greeted  bool // it has been answered
	profile  protocol.Profile
	chosen   bool // by the user, so the answer does not change it
	patience *bus.Timer
	heldMask protocol.Word // for a V, once it is taken for one

	encoder    protocol.Encoder
	stopMirror func() // nil while the link is down
	redrawing  *bus.Timer
	nextRedraw time.Duration
}

func bindPlato(station Station, link *bridge.Link, spec bridge.Spec, d dialect) (Binding, error) {
	t := &platoTerminal{
		keyboard: keyboard{station: station}, dialect: d, model: station.Terminal.(*plato.Terminal), link: link,
		greeting: protocol.LDE | protocol.AskType, profile: d.likeliest,
	}
	profile, err := spec.Choice("profile", "auto", "plato4", "plato5")
	if err != nil {
		return nil, err
	}
	t.chosen = profile != "auto"
	if t.chosen {
		t.profile = map[string]protocol.Profile{"plato4": protocol.PlatoIV, "plato5": protocol.PlatoV}[profile]
	}
	seconds, err := spec.Int("probe", 5, 3600)
	if err != nil {
		return nil, err
	}
	if flow, _ := spec.Choice("flow", "xon", "none"); d.ascii && flow == "xon" { // Find has checked it
		t.greeting = protocol.LDE | askFlow
	}
	t.line = newPlatoLine(station, link, d, spec)
	t.patience, t.redrawing = background(station.Bus, t.settleProfile), background(station.Bus, t.redraw)
	t.probes.timer = background(station.Bus, t.probe)
	if spec.Path != "" { // a caller's connection cannot fail unnoticed
		t.probes.period = time.Duration(seconds) * time.Second
	}

	t.claim(link)
	t.cleanup = append(t.cleanup, t.stop)
	link.OnReceive, link.OnSent = t.receive, t.line.next
	link.OnDown = func(string) { t.stop() }
	link.OnUp = func() {
		if link.Up() && t.stopMirror == nil {
			t.inputs, t.probes.silent = platoInputs{}, false
			t.draw(false)
		}
	}
	start := station.Bus.NewTimer(link.OnUp) // by when a new link has been opened
	start.After(0)
	t.cleanup = append(t.cleanup, start.Stop)
	return t, nil
}

func background(b *bus.Bus, f func()) *bus.Timer {
	t := b.NewTimer(f)
	t.SetBackground(true)
	return t
}

// Poke does nothing, since the model tells of each change.
func (*platoTerminal) Poke() {}

func (t *platoTerminal) busy() bool { return len(t.line.queue) > 0 }

// draw greets the terminal and sends it the whole screen, and then every change.
// If again is set, it has had output that it should forget.
func (t *platoTerminal) draw(again bool) {
	t.greeted, t.heldMask, t.encoder = false, 0, t.newEncoder(t.profile)
	if again && !t.ascii {
		t.command(dropOutput)
		t.command(protocol.LDM | protocol.LoadCount) // nothing else ends an error
	}
	t.command(t.greeting)
	if !t.ascii && !t.chosen {
		t.patience.After(answerTime)
	}
	if _, showing := t.model.Microfiche().Slide(); again && !showing {
		t.command(protocol.SSF) // the lamp may have been left on
	}
	t.stopMirror = t.model.Mirror(relay{t.encoder, t}, t.line.send)
	t.probes.start()
}

// stop drops what has not been sent, and lets the lesson go on alone.
func (t *platoTerminal) stop() {
	if t.stopMirror != nil {
		t.stopMirror()
		t.stopMirror = nil
	}
	t.patience.Stop()
	t.redrawing.Stop()
	t.probes.timer.Stop()
	t.line.reset()
}

func (t *platoTerminal) redraw() {
	t.stop()
	t.nextRedraw = max(t.nextRedraw, t.station.Bus.Now()) + redrawGap
	t.draw(true)
}

// redrawSoon is for a terminal whose picture cannot be trusted.
func (t *platoTerminal) redrawSoon() {
	if !t.redrawing.Pending() {
		t.redrawing.At(t.nextRedraw)
	}
}

func (t *platoTerminal) command(w protocol.Word) {
	t.encoder.Command(w)
	t.pass()
}

func (t *platoTerminal) pass() { t.line.send(t.encoder.TakeBytes()) }

// A relay is the encoder as the model sees it. It leaves some commands out, and
// passes on a redraw piece by piece, so that a probe can go between the pieces.
type relay struct {
	protocol.Encoder
	to *platoTerminal
}

func (r relay) Command(w protocol.Word) {
	if r.to.admits(w) {
		r.Encoder.Command(w)
	}
}

func (r relay) Text(mode plasma.Mode, x, y int, text []protocol.Code) {
	r.Encoder.Text(mode, x, y, text)
	r.to.pass()
}

func (r relay) Dot(mode plasma.Mode, x, y int) {
	r.Encoder.Dot(mode, x, y)
	r.to.pass()
}

func (r relay) Line(mode plasma.Mode, x1, y1, x2, y2 int) {
	r.Encoder.Line(mode, x1, y1, x2, y2)
	r.to.pass()
}

func (r relay) Load(slot int, columns [8]uint16) {
	r.Encoder.Load(slot, columns)
	r.to.pass()
}

// admits reports whether a command that the model was given is to be passed on now.
func (t *platoTerminal) admits(w protocol.Word) bool {
	mayBeIV := t.patience.Pending() || t.profile == protocol.PlatoIV
	switch kind := w.Kind(); {
	case kind == protocol.LDE: // the model has answered
		return false
	case kind == protocol.AUD: // its layout is a guess, and emulators take it for music
		return false
	case kind == protocol.SSF && w.Operand() >= protocol.InterruptMask && mayBeIV:
		t.heldMask = w // a IV would take it for a slide
		return false
	}
	return true
}

// settleProfile takes the terminal for what it has been treated as.
func (t *platoTerminal) settleProfile() {
	t.patience.Stop()
	if t.heldMask != 0 && t.profile == protocol.PlatoV {
		t.command(t.heldMask)
		t.heldMask = 0
	}
}

func (t *platoTerminal) receive(data string) {
	for _, c := range []byte(data) {
		if t.stopMirror == nil { // a key has started another lesson, with a binding of its own
			return
		}
		in, whole, sound := t.inputs.feed(c, t.ascii)
		if t.ascii && t.line.noteParity(c) {
			t.redrawSoon()
		}
		if t.suspect(sound) {
			t.station.Notice(t.garbled(t.line.serial, t.link.Frame()))
		}
		if whole {
			t.take(in)
		}
	}
}

func (t *platoTerminal) take(in protocol.Input) {
	name, function := in.KeyName()
	switch n := int(in - in.Kind()); {
	case function:
		t.press(name)
	case name != "":
		t.strike([]rune(name)[0])
	case in.Kind() == protocol.Touch && t.admit(1):
		x := n>>4*touch.Pitch + touch.Pitch/2
		y := n&15*touch.Pitch + touch.Pitch/2
		t.station.Act(action.Action{Verb: action.Touch, X: x, Y: y})
	case in.Kind() == protocol.External && t.admit(1):
		t.model.External(byte(n))
	case in.Kind() == protocol.Echo:
		t.echoed(in)
	case in == protocol.PauseOutput || in == protocol.ResumeOutput:
		t.line.pause(in == protocol.PauseOutput)
	case in == wasReset || in.Kind() == protocol.WordCount && !t.ascii:
		t.redrawSoon()
	case in == signOff:
		t.press("STOP1")
	}
}

func (t *platoTerminal) echoed(in protocol.Input) {
	if t.probes.silent {
		t.probes.silent = false
		t.station.Notice("it answers again")
	}
	if code := int(in - protocol.Echo); isProbe(code) {
		if ours, missed := t.probes.hear(code); missed || ours && !t.greeted {
			t.redrawSoon()
		}
		return
	}
	if t.greeted {
		return
	}
	t.greeted = true
	switch profile := protocol.ProfileOf(in); {
	case t.ascii:
		t.inputs.ascii.Flow = in == flowIsOn
	case t.chosen || profile == t.profile:
		t.settleProfile()
	default:
		t.profile = profile
		t.redrawing.At(t.nextRedraw - redrawGap) // sooner, since a redraw has just asked
	}
}
