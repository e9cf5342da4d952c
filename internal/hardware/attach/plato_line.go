package attach

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plato/line"
	"github.com/carrel/carrel/devices/plato/protocol"
)

const (
	// mostAhead is how many words, or thrice as many bytes, the model may be ahead.
	mostAhead = 8
	// longestPause ends a pause whose end may have been lost.
	longestPause = 10 * time.Second
	// asciiSocketRate is the pace of the ASCII protocol where no port sets one.
	// It keeps up with anything that the model's line can carry.
	asciiSocketRate = 4800
)

// A platoLine gives output to the link at the pace of a line. One word to the
// model may be hundreds to a real terminal, and a redraw is thousands, so the
// model's line is stalled until the real one has nearly caught up.
type platoLine struct {
	station Station
	link    *bridge.Link
	wire    *bus.Serial // for its pace, and for traces
	ascii   bool
	serial  bool      // the link has a rate of its own
	frame   bus.Frame // of its bytes

	// PLATOTerm reads FF FF as one FF even on a port, and FF is what even parity makes
	// of 7F. So 7F goes without its check bit until the terminal is known to use parity.
	usesParity bool
	checkBits  int  // right ones that it has sent
	cheated    bool // a 7F has gone without it

	queue   []uint32
	paused  *bus.Timer
	release func() // the hold on the bus during a pause
}

func newPlatoLine(station Station, link *bridge.Link, d dialect, spec bridge.Spec) *platoLine {
	l := &platoLine{
		station: station, link: link,
		ascii: d.ascii, serial: hasRate(spec), frame: link.Frame(),
		usesParity: spec.Options["format"] != "",
		release:    func() {},
	}
	if !l.serial && spec.Options["format"] == "" {
		l.frame = bridge.Plain(asciiSocketRate)
	}
	name := strings.TrimSuffix(station.Down.Name(), ".down") + ".real"
	if d.ascii {
		l.wire = station.Bus.NewSerial(name, l.frame)
		l.wire.Decode = func(v uint64) string { return strconv.QuoteRuneToASCII(rune(v)) }
	} else {
		frame, _ := station.Down.Frame()
		if !frame.Synchronous { // the model is on the ASCII protocol
			frame = line.DefaultParams().DownFrame()
		}
		frame.Synchronous = false // or a word a little late would lose a slot
		l.wire = station.Bus.NewSerial(name, frame)
		l.wire.Decode = func(v uint64) string { return protocol.Word(v).String() }
	}
	l.wire.Tap(l.write) // as a frame starts, since the port takes its own time over it
	l.wire.OnIdle = l.next
	l.paused = background(station.Bus, func() { l.pause(false) })
	return l
}

// startsCommand marks a word or byte in the queue before which another command may go.
const startsCommand = 1 << 31

// send queues an encoder's bytes, which are whole commands.
func (l *platoLine) send(output []byte) { l.insert(len(l.queue), output) }

// cutIn is send for a command that changes no state, and need not wait its turn.
func (l *platoLine) cutIn(output []byte) {
	at := slices.IndexFunc(l.queue, func(v uint32) bool { return v&startsCommand != 0 })
	if at < 0 {
		at = len(l.queue)
	}
	l.insert(at, output)
}

func (l *platoLine) insert(at int, output []byte) {
	var words protocol.TCPWords
	values := make([]uint32, 0, 16)
	for _, c := range output {
		if l.ascii {
			values = append(values, uint32(c))
		} else if w, whole := words.Feed(c); whole {
			values = append(values, uint32(w))
		}
	}
	if len(values) > 0 {
		values[0] |= startsCommand
		l.queue = slices.Insert(l.queue, at, values...)
		l.next()
	}
}

// next starts a word or byte if it may.
func (l *platoLine) next() {
	if len(l.queue) > 0 && !l.wire.Busy() && !l.paused.Pending() && !l.linkFull() {
		l.wire.Send(l.queue[0] &^ startsCommand)
		l.queue = l.queue[1:]
	}
	l.station.Down.Stall(l.behind())
}

func (l *platoLine) write(e bus.Event) {
	switch {
	case e.Status&bus.Lost != 0:
	case l.ascii && e.Value == 0x7f && !l.usesParity:
		l.cheated = l.frame.Parity != bus.NoParity
		l.link.Write(0x7f)
	case l.ascii:
		l.link.Write(bridge.Pack(l.frame, uint32(e.Value)))
	default:
		l.link.Write(protocol.Word(e.Value).AppendTCP(nil)...)
	}
}

// noteParity takes a byte from the terminal. It reports whether that shows it to
// use parity, after it has been sent a byte with none.
func (l *platoLine) noteParity(c byte) (misled bool) {
	if _, sound := bridge.Unpack(l.frame, c); !sound || c < 0x80 || l.usesParity {
		return false
	}
	// One right check bit might be noise.
	l.checkBits++
	l.usesParity = l.checkBits >= 2
	return l.usesParity && l.cheated
}

// linkFull leaves so little in a port's queue that a pause takes effect at once.
func (l *platoLine) linkFull() bool {
	switch {
	case !l.serial:
		return l.link.Full()
	case l.ascii:
		return l.link.Queued() > 0
	default:
		return l.link.Queued() > 3
	}
}

func (l *platoLine) behind() bool {
	return len(l.queue) > 3*mostAhead || !l.ascii && len(l.queue) > mostAhead
}

// heldUp reports whether the terminal or the link is keeping output back.
func (l *platoLine) heldUp() bool {
	return l.paused.Pending() || l.linkFull() && !l.wire.Busy()
}

func (l *platoLine) pause(paused bool) {
	l.release()
	l.paused.Stop()
	if paused {
		l.release = l.station.Bus.Hold()
		l.paused.After(longestPause)
	}
	l.next()
}

// reset forgets the queue and any pause.
func (l *platoLine) reset() {
	l.queue = nil
	l.pause(false)
}
