package plato

import (
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato/protocol"
)

// registers are the state that output changes, in either protocol.
type registers struct {
	x, y, margin int
	mode         plasma.Mode
	data         protocol.DataMode
	address      int
	uncovered    bool
	selected     int // character memory

	vertical, reverse, double bool

	cornered         bool // a block's first corner has come
	cornerX, cornerY int
}

const wrap = plasma.Size - 1

// onlyDraws reports whether a classic word changes nothing but the registers, the
// memory and the panel. Such words can wait until somebody looks.
func onlyDraws(value uint32) bool {
	switch w := protocol.Word(value); w.Kind() {
	case protocol.Data, protocol.LDC, protocol.LDA:
		return true
	case protocol.LDM:
		return w&protocol.LoadCount == 0
	default:
		return false
	}
}

// execute acts on a classic word.
func (t *Terminal) execute(w protocol.Word) {
	switch w.Kind() {
	case protocol.Data:
		t.dataWord(w)
	case protocol.LDM:
		t.loadMode(w)
	case protocol.LDC:
		t.loadCoordinate(w)
	case protocol.LDA:
		t.address = w.Operand()
		if t.profile == protocol.PlatoIV {
			t.address = protocol.M2Origin + 2*(w.Operand()&1023)
		}
	case protocol.LDE:
		t.echo(w.Operand() & 127)
	case protocol.SSF, protocol.AUD, protocol.EXT:
		t.command(w)
	}
}

func (t *Terminal) loadMode(w protocol.Word) {
	t.mode, t.data, t.cornered = plasma.Mode(w>>1&3), protocol.DataMode(w>>3&7), false
	if t.profile == protocol.PlatoIV {
		t.data &= 3
		if t.mode == plasma.Inverse {
			t.mode = plasma.Erase
		}
	}
	if w&protocol.EraseScreen != 0 {
		t.clear()
	}
}

func (t *Terminal) loadCoordinate(w protocol.Word) {
	if t.profile == protocol.PlatoIV {
		w &^= protocol.Relative | protocol.SetMargin
	}
	register, value := &t.x, w.Operand()&wrap
	if w&protocol.AxisY != 0 {
		register = &t.y
	}
	if w&protocol.Relative != 0 {
		if w&protocol.Subtract != 0 {
			value = -value
		}
		value += *register
	}
	*register = value & wrap
	if w&protocol.SetMargin != 0 {
		t.margin = *register
	}
}

func (t *Terminal) dataWord(w protocol.Word) {
	switch t.data {
	case protocol.TextMode:
		t.code(int(w >> 12 & 0o77))
		t.code(int(w >> 6 & 0o77))
		t.code(int(w & 0o77))
	case protocol.LoadMode:
		t.store(uint16(w))
	default:
		t.point(w.Point())
	}
}

// code acts on one of the three codes in a word of text.
func (t *Terminal) code(c int) {
	switch {
	case c == protocol.Uncover:
		t.uncovered = true
	case t.uncovered:
		t.uncovered = false
		if c < protocol.SelectM0+4 || t.profile == protocol.PlatoV {
			t.control(c)
		}
	case t.selected < 2:
		t.char(plasma.Char(t.selected<<6 | c))
	default:
		t.loadedChar(c)
	}
}

// askMemory is the echo code to which a V answers with a byte of its memory.
const askMemory = 0o175

// maxReplies bounds the replies that wait for the slower line to the host.
const maxReplies = 256

func (t *Terminal) echo(code int) {
	if t.profile == protocol.PlatoV {
		switch code {
		case protocol.AskType:
			code += 3
		case askMemory:
			code = int(t.ram.get(t.address) & 127)
		case protocol.AskBeep:
			if t.OnBeep != nil {
				t.OnBeep()
			}
			return
		}
	}
	t.reply(code)
}

func (t *Terminal) reply(code int) {
	if t.line.Up.Queued() < maxReplies {
		t.transmit(protocol.Echo + protocol.Input(code))
	}
}

// command passes an SSF, AUD or EXT word to its device.
func (t *Terminal) command(w protocol.Word) {
	n := w.Operand()
	switch kind, device := w.Kind(), n&^0o1777; {
	case kind == protocol.EXT:
		if t.OnExternal != nil {
			t.OnExternal(uint16(n))
		}
	case kind == protocol.AUD && n&protocol.AudioGo == 0:
		t.message = n
	case kind == protocol.AUD && n&protocol.AudioRecord != 0:
		t.audio.Record(t.message>>5, t.message, n)
	case kind == protocol.AUD:
		t.audio.Play(t.message>>5, t.message, n)
	case device == 0 || t.profile == protocol.PlatoIV:
		t.fiche.Select(n, n&protocol.LampOn != 0, n&protocol.ShutterClosed == 0)
	case device == protocol.InterruptMask:
		t.touch.Enabled, t.external = n&protocol.EnableTouch != 0, n&protocol.EnableExt != 0
	}
	t.reflect(func(e protocol.Encoder) { e.Command(w) })
}
