// Package ektapro speaks P-Com, the serial protocol of Kodak's Ektapro slide
// projectors, from both ends: a [Model] of the projector and a [Driver] for it.
//
// The line and the addressing are from Kodak's service manual SM 2547-1. Kodak's
// own specification could not be had, so the commands and replies are those that
// programs for real units use: ektaprogui, mechascan and proj-scan. Unknown are
// the delay of a reply, the unit of a fade, what a move does while another is
// under way, and the state at power-on.
package ektapro

import (
	"fmt"
	"strings"

	"periph.io/x/conn/v3/physic"

	"github.com/carrel/carrel/bus"
)

// Frame returns the framing of the line: 9600 baud, 8N1.
func Frame() bus.Frame { return bus.Frame{Rate: 9600 * physic.Hertz, Data: 8, Stop: 1} }

// The addresses above a projector's own, 0 to 15. Neither kind is answered.
const (
	FirstGroup = 0x10 // to 0x19
	Everyone   = 0x1f
)

// A command is three bytes, of which only the first has its low bit set:
// AAAAA MM 1, then an operation and its value.
type command [3]byte

// An operation is a mode, above the number of a command in that mode.
type operation uint16

const (
	parameter, setReset, direct, request operation = 0 << 8, 1 << 8, 2 << 8, 3 << 8

	goTo       = parameter
	brightness = parameter | 1
	joinGroup  = parameter | 3
	fade       = parameter | 6
	fadeLow    = parameter | 7
	fadeHigh   = parameter | 8

	autofocus   = setReset
	highLight   = setReset | 1
	lockFocus   = setReset | 2
	autoShutter = setReset | 3
	lockKeys    = setReset | 5
	standby     = setReset | 7

	forward      = direct
	back         = direct | 1
	focusForward = direct | 2
	focusBack    = direct | 3
	focusStop    = direct | 4
	openShutter  = direct | 7
	closeShutter = direct | 8
	reset        = direct | 11
	swapLamps    = direct | 12
	clearErrors  = direct | 13
	stopFade     = direct | 15

	askPosition = request | 0xa
	askKeys     = request | 0xb
	askSystem   = request | 0xc
	askIdentity = request | 0xd
)

// fadeUp is the bit of a fade's value that gives its direction. Its length is below.
const fadeUp = 0x80

var names = map[operation]string{
	goTo:         "go to slot",
	brightness:   "brightness",
	joinGroup:    "join group",
	fade:         "fade",
	fadeLow:      "lower fade limit",
	fadeHigh:     "upper fade limit",
	autofocus:    "autofocus",
	highLight:    "high light",
	lockFocus:    "lock focus",
	autoShutter:  "automatic shutter",
	lockKeys:     "lock keys",
	standby:      "standby",
	forward:      "forward",
	back:         "back",
	focusForward: "focus forward",
	focusBack:    "focus back",
	focusStop:    "stop focus",
	openShutter:  "open shutter",
	closeShutter: "close shutter",
	reset:        "reset",
	swapLamps:    "swap lamps",
	clearErrors:  "clear errors",
	stopFade:     "stop fade",
	askPosition:  "position?",
	askKeys:      "keys?",
	askSystem:    "status?",
	askIdentity:  "identity?",
}

func (op operation) mode() operation { return op &^ 0xff }

func encode(address int, op operation, value int) command {
	c := command{byte(address<<3) | byte(op>>8)<<1 | 1}
	switch op.mode() {
	case parameter:
		c[1], c[2] = byte(op)<<4|byte(value>>7&7)<<1, byte(value)<<1
	case request:
		c[1] = byte(op) << 4
	default:
		c[1] = byte(op)<<2 | byte(value&1)<<1
	}
	return c
}

func (c command) decode() (address int, op operation, value int) {
	address, op = int(c[0]>>3), operation(c[0]>>1&3)<<8
	switch op {
	case parameter:
		return address, op | operation(c[1]>>4), int(c[1]>>1&7)<<7 | int(c[2]>>1)
	case request:
		return address, op | operation(c[1]>>4), 0
	default:
		return address, op | operation(c[1]>>2), int(c[1] >> 1 & 1)
	}
}

func (c command) String() string {
	address, op, value := c.decode()
	text, known := names[op]
	switch {
	case !known:
		text = fmt.Sprintf("unknown command % X", c[:])
	case op == fade:
		text += []string{" down ", " up "}[value>>7&1] + fmt.Sprint(value&^fadeUp)
	case op.mode() == parameter:
		text += fmt.Sprint(" ", value)
	case op.mode() == setReset:
		text += []string{" off", " on"}[value]
	}
	if address == Everyone {
		return "all: " + text
	}
	return fmt.Sprintf("%d: %s", address, text)
}

// The bits of the replies, each of which starts with AAAAA 110.
const (
	// Position: byte 2, and the low three also byte 5 of the identity.
	inGate, secondLamp, inStandby, inHighLight = 8, 4, 2, 1
	// Status, byte 2.
	resetting, bothLamps, busy, atZero = 0x10, 0x0c, 2, 1
	// Status, byte 3.
	liftError, trayError, commandError, overrun, overflow, framingError = 0x80, 0x40, 0x20, 0x10, 8, 4
	// Identity, byte 5.
	hasAutofocus, largeTray = 0x40, 8
)

func replyHeader(address int) byte { return byte(address<<3 | 6) }

func replyLength(question operation) int {
	if question == askIdentity {
		return 5
	}
	return 3
}

// answers reports whether the bytes are a well-formed reply to a question.
func answers(reply []byte, question operation) bool {
	if len(reply) != replyLength(question) || reply[0]&7 != 6 {
		return false
	}
	switch question {
	case askPosition:
		return reply[1]>>4 == 0xa && reply[2] <= 140
	case askSystem:
		return reply[1]>>6 == 3 && reply[2]&3 == 3
	default:
		return reply[1]>>4 == 0xd
	}
}

// flags names the bits of a byte that are set, from the highest down.
func flags(bits byte, names ...string) []string {
	var set []string
	for i, name := range names {
		if bits>>(7-i)&1 == 1 && name != "" {
			set = append(set, name)
		}
	}
	return set
}

func errorNames(bits byte) string {
	set := flags(bits,
		"lift motor error", "tray motor error", "command error", "overrun", "buffer overflow", "framing error")
	return strings.Join(set, ", ")
}

// controllerType is the type that firmware/carousel gives, which no Ektapro has.
const controllerType = 0

// modelNames are the projectors, by the type in their identity.
var modelNames = map[byte]string{
	controllerType: "Carousel controller",
	4:              "Ektapro 4020",
	5:              "Ektapro 5000",
	6:              "Ektapro 5020",
	7:              "Ektapro 4010/7000",
	8:              "Ektapro 7010/7020",
	9:              "Ektapro 9000",
	10:             "Ektapro 9010/9020",
}

func describeIdentity(reply []byte) string {
	model, known := modelNames[reply[2]>>4]
	if !known {
		model = fmt.Sprint("P-Com device of type ", reply[2]>>4)
	}
	return fmt.Sprintf("%s, version %x.%02x, tray of %d", model, reply[2]&15, reply[3], trayOf(reply))
}

func trayOf(identity []byte) int {
	if identity[4]&largeTray != 0 {
		return 140
	}
	return 80
}

func describeReply(reply []byte) string {
	var parts []string
	switch {
	case answers(reply, askIdentity):
		parts = []string{describeIdentity(reply)}
	case answers(reply, askPosition):
		modes := flags(reply[1]<<4, "slide in gate", "second lamp", "standby", "high light")
		parts = append([]string{fmt.Sprint("at slot ", reply[2])}, modes...)
	case answers(reply, askSystem):
		parts = flags(reply[1]<<3, "resetting", "", "", "busy")
		if parts == nil {
			parts = []string{"ready"}
		}
		if faults := errorNames(reply[2]); faults != "" {
			parts = append(parts, faults)
		}
	default:
		return fmt.Sprintf("garbled: % X", reply)
	}
	return fmt.Sprintf("%d: %s", reply[0]>>3, strings.Join(parts, ", "))
}

// A Log puts whole commands and replies on wires that lead nowhere, so that a
// trace shows them by name. A nil Log does nothing.
type Log struct {
	Commands *bus.Channel // the three bytes, first byte highest
	Replies  *bus.Channel // up to five bytes likewise, below a bit that marks where they start
}

// NewLog adds the wires NAME.command and NAME.reply to a bus.
func NewLog(b *bus.Bus, name string) *Log {
	l := &Log{b.NewChannel(name+".command", 24, 0), b.NewChannel(name+".reply", 41, 0)}
	l.Commands.LogOnly, l.Replies.LogOnly = true, true
	l.Commands.Decode = func(v uint64) string { return command{byte(v >> 16), byte(v >> 8), byte(v)}.String() }
	l.Replies.Decode = func(v uint64) string {
		var reply []byte
		for ; v > 0xff; v >>= 8 {
			reply = append([]byte{byte(v)}, reply...)
		}
		return describeReply(reply)
	}
	return l
}

func (l *Log) command(c command) {
	if l != nil {
		l.Commands.Send(uint64(c[0])<<16 | uint64(c[1])<<8 | uint64(c[2]))
	}
}

func (l *Log) reply(reply []byte) {
	if l == nil || len(reply) == 0 {
		return
	}
	v := uint64(1)
	for _, c := range reply[:min(len(reply), 5)] {
		v = v<<8 | uint64(c)
	}
	l.Replies.Send(v)
}
