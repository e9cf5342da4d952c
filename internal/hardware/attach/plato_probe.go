package attach

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plato/protocol"
)

// probe asks for an echo, unless output is held up, which would make it late.
func (t *platoTerminal) probe() {
	t.probes.timer.After(t.probes.period)
	if t.line.heldUp() {
		return
	}
	if t.probes.unanswered() >= 2 {
		if !t.probes.silent {
			t.probes.silent = true
			t.station.Notice("no reply: " + t.checks(t.line.serial, t.link.Frame()))
		}
		if t.ascii && !t.busy() { // if it has been off, it is a teletype now
			t.line.send([]byte{protocol.ESC, protocol.EscEnter})
			t.encoder.Forget()
		}
	}
	t.line.cutIn(t.request(t.probes.ask()))
}

// A prober notices what a serial port cannot: that the cable has been out, or
// the terminal off. It numbers its echo requests, so that one that was lost shows
// as a gap in the answers, however slow or fast the bus is running.
type prober struct {
	timer       *bus.Timer
	period      time.Duration // 0 for none
	asked, last int           // counts: of requests, and up to the last answered
	silent      bool          // and the user has been told
}

// The probes' echo codes, which mean nothing else in either protocol.
const firstProbe, probeCodes = 0x20, 32

func isProbe(code int) bool { return firstProbe <= code && code < firstProbe+probeCodes }

func (p *prober) start() {
	p.last = p.asked
	if p.period > 0 {
		p.timer.After(p.period)
	}
}

func (p *prober) unanswered() int { return p.asked - p.last }

func (p *prober) ask() (code int) {
	p.asked++
	return firstProbe + p.asked%probeCodes
}

// hear reports whether a code answers a request, and whether one before it was missed.
func (p *prober) hear(code int) (ours, missed bool) {
	number := p.asked - (p.asked-(code-firstProbe))&(probeCodes-1)
	if number <= p.last {
		return false, false
	}
	missed, p.last = number > p.last+1, number
	return true, missed
}
