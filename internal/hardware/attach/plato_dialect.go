package attach

import (
	"strings"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato/protocol"
)

// A dialect is one of the ways to talk to a PLATO terminal.
type dialect struct {
	ascii     bool             // or else classic words, in their TCP framing
	likeliest protocol.Profile // until the terminal says
}

var (
	classicDialect = dialect{likeliest: protocol.PlatoV} // as emulators are
	adapterDialect = dialect{likeliest: protocol.PlatoIV}
	asciiDialect   = dialect{likeliest: protocol.PlatoV, ascii: true}
)

// frame returns the usual format of a serial port.
func (d dialect) frame() bus.Frame {
	if d.ascii {
		frame, _ := bridge.Reframe(bus.Frame{}, "1200", "7E1") // both are constants
		return frame
	}
	return bridge.Plain(9600)
}

func (d dialect) options() []string {
	if d.ascii {
		return []string{"probe"}
	}
	return []string{"profile", "probe"}
}

func (d dialect) newEncoder(profile protocol.Profile) protocol.Encoder {
	if d.ascii {
		return protocol.NewASCII()
	}
	return protocol.NewClassic(profile)
}

// request returns the bytes that ask for an echo, and do nothing else.
func (d dialect) request(code int) []byte {
	e := d.newEncoder(protocol.PlatoIV)
	e.Take() // whatever an encoder starts with
	e.Command(protocol.LDE | protocol.Word(code))
	return e.TakeBytes()
}

// spell returns what shows a message on an empty screen.
func (d dialect) spell(message string) []byte {
	const left, top, right = 32, 400, plasma.Size - 32
	e, x, y := d.newEncoder(protocol.PlatoIV), left, top // a V understands all that a IV does
	e.Clear()
	for word := range strings.FieldsSeq(message) {
		var codes []protocol.Code
		for _, r := range word {
			if c, ok := plasma.CharOf(r); ok && c < plasma.Char(protocol.Loadable) {
				codes = append(codes, protocol.Code(c))
			}
		}
		if x > left && x+8*len(codes) > right {
			x, y = left, y-16
		}
		space, _ := plasma.CharOf(' ')
		e.Text(plasma.Rewrite, x, y, append(codes, protocol.Code(space)))
		x += 8 * (len(codes) + 1)
	}
	e.Flush()
	return e.TakeBytes()
}

// checks says what to look at when a terminal does not answer.
func (d dialect) checks(serial bool, frame bus.Frame) string {
	advice := "check that the terminal is on, and that it speaks the classic protocol (or use plato-ascii)"
	if d.ascii {
		advice = "check that the terminal is on, and that it speaks the ASCII protocol (or use plato-classic)"
	}
	if serial {
		advice += "; this end is at " + bridge.Describe(frame) + ", and takes baud=N and format=7E1"
	}
	return advice
}

// garbled is the diagnosis for input that makes no sense.
func (d dialect) garbled(serial bool, frame bus.Frame) string {
	if serial {
		return "garbled input, probably from the wrong speed or parity: " + d.checks(serial, frame)
	}
	return "garbled input: " + d.checks(serial, frame)
}

// A platoInputs reads what a terminal sends.
type platoInputs struct {
	ascii   protocol.ASCIIInputs
	classic protocol.TCPInputs
	begun   bool // the last byte was the first of a classic input
	watch   parityWatch
}

// feed takes a byte. It returns any input that is now whole, and whether the
// byte made sense where it came.
func (r *platoInputs) feed(c byte, ascii bool) (in protocol.Input, whole, sound bool) {
	if !ascii {
		in, whole = r.classic.Feed(c)
		sound, r.begun = whole || c < 8 && !r.begun, c < 8
		return in, whole, sound
	}
	// Even parity is the protocol's own, and an emulator sends none. Only a byte
	// that is neither can be damaged.
	sound = r.watch.sound(c)
	if !sound && c >= 0x80 && withEighthBit(c, "even") != c {
		return 0, false, false
	}
	in, whole = r.ascii.Feed(c)
	return in, whole, sound
}
