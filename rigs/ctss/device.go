package ctss

import (
	"math/bits"

	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/ibm7750"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// A device is a row of the supervisor's table of consoles (module ADPI).
type device struct {
	typ       ibm7750.Field
	columns   int
	selectric bool
	teletype  teletype.Model // if not selectric

	// What a person is told of the characters that cannot be typed, and printed.
	noKeys, noType string
}

const (
	useTTY37       = "; --terminal tty37 has all of ASCII, and --rig bare every character."
	selectricLacks = "It lacks [ ] ` { } ~" + useTTY37
)

var (
	tty35 = &device{
		typ: 1, columns: teletype.Model35.Columns(), teletype: teletype.Model35,
		noKeys: "It lacks ` { | } ~" + useTTY37, noType: "CTSS sends it nothing for ^ ` { } ~" + useTTY37,
	}
	ibm1050 = &device{typ: 2, columns: ibm2741.Columns, selectric: true, noKeys: selectricLacks, noType: selectricLacks}
	tty37   = &device{
		typ:      7,
		columns:  teletype.Model37.Columns(),
		teletype: teletype.Model37,
		noKeys:   rigkit.OnlyASCII,
		noType:   rigkit.OnlyASCII,
	}

	devicesByName = map[string]*device{
		"tty35": tty35, "ibm1050": ibm1050, "tty37": tty37,
		"ibm2741": {typ: 8, columns: ibm2741.Columns, selectric: true, noKeys: selectricLacks, noType: selectricLacks},
	}
)

func deviceOfType(typ ibm7750.Field) *device {
	for _, d := range devicesByName {
		if d.typ == typ {
			return d
		}
	}
	return nil
}

func parity(v uint32) uint32 { return uint32(bits.OnesCount32(v) & 1) }

// field returns the output field for a line code, with its check bit.
func (d *device) field(code uint32) ibm7750.Field {
	switch {
	case d.selectric:
		return ibm7750.Character(code|(parity(code)^1)<<6, 7)
	case d == tty37:
		return ibm7750.Character(code|parity(code)<<7, 8)
	default:
		return ibm7750.Character(code|0o200, 8)
	}
}

// Characters that the supervisor gives a meaning of its own.
const (
	red        = '\x0e'
	black      = '\x0f'
	printerOff = '\x12'
	printerOn  = '\x14'
)

const unknownColumn = 0

// A converter translates between text and one console's line code, and keeps
// track of its carriage so as to wait for it.
type converter struct {
	*device
	column     int  // counted from 1
	upper      bool // of output
	inputUpper bool
	fields     []ibm7750.Field
	omitted    func(r rune) // if set, is told of each character that has no code
}

// longestExpansion is the most fields that one character makes, with the
// shift that may end its message.
const longestExpansion = 9

func (c *converter) put(code uint32) { c.fields = append(c.fields, c.field(code)) }

func (c *converter) wait(bitTimes int) {
	c.fields = append(c.fields, ibm7750.Hold, ibm7750.Field(bitTimes))
}

func (c *converter) advance(columns int) {
	if c.column != unknownColumn {
		c.column = max(c.column+columns, 1)
	}
}

func (c *converter) toTabStop() int {
	if c.column == unknownColumn {
		return 20
	}
	return 10 - (c.column-1)%10
}

// add appends the fields for one character.
func (c *converter) add(r rune) {
	switch r {
	case '\n':
		c.newLine()
	case '\f':
		if c.column != 1 {
			c.newLine()
		}
	case '\t':
		if c.column != unknownColumn && c.column+c.toTabStop() > c.columns {
			c.newLine()
		}
		c.tab()
	case '\b':
		c.backspace()
	case red, black, printerOff, printerOn:
		c.command(r)
	default:
		c.graphic(r)
	}
}

func (c *converter) newLine() {
	from := c.column
	if from == unknownColumn {
		from = c.columns
	}
	from, c.column = min(from, c.columns+1), 1
	switch {
	case c.selectric:
		c.put(uint32(ibm2741.NL))
		c.wait(8 + from)
	case c.device == tty37:
		c.put('\n')
		c.wait(from / 4)
	default:
		c.put('\r')
		c.wait(from / 4)
	}
}

func (c *converter) tab() {
	d := c.toTabStop()
	c.advance(d)
	switch {
	case c.selectric:
		c.put(uint32(ibm2741.HT))
		c.wait(4 + d)
	case c.device == tty37:
		c.put('\t')
		c.wait(1 + 3*d)
	default:
		c.put('\t')
		c.wait(18 + 3*d)
	}
}

func (c *converter) backspace() {
	switch {
	case c.selectric:
		c.put(uint32(ibm2741.BS))
		c.wait(5)
	case c.device == tty37:
		c.put('\b')
	default:
		return
	}
	c.advance(-1)
}

// command sends a change of ribbon, or turns the printer off or on.
func (c *converter) command(r rune) {
	ribbon := r == red || r == black
	switch {
	case c.device == tty37:
		c.put(0o33)
		c.put(map[rune]uint32{red: '3', black: '4', printerOff: ':', printerOn: ';'}[r])
		c.fields = append(c.fields, ibm7750.Idle)
	case c.selectric && ribbon:
		letter, _ := ibm2741.Encode('a' + r - red)
		c.put(uint32(ibm2741.PRE))
		c.put(uint32(letter.Code))
		c.fields = append(c.fields, ibm7750.Idle)
	case c.selectric && r == printerOff:
		c.put(uint32(ibm2741.BYP))
	case c.selectric:
		c.put(uint32(ibm2741.RES))
	case !ribbon:
		c.put(uint32(r))
	}
}

func (c *converter) graphic(r rune) {
	key, ok := ibm2741.Key{Code: ibm2741.Code(r)}, ' ' <= r && r <= '~'
	switch {
	case c.selectric:
		key, ok = ibm2741.Encode(r)
	case c.device == tty37:
	case 'a' <= r && r <= 'z':
		key.Code -= 'a' - 'A'
	case r == '|':
		key.Code = '^' // which the Model 35 prints as an arrow
	default:
		ok = ok && r < '`' && r != '^'
	}
	if !ok {
		if c.omitted != nil {
			c.omitted(r)
		}
		return
	}
	if c.column > c.columns {
		c.newLine()
	}
	c.shift(key.Shift)
	c.put(uint32(key.Code))
	c.advance(1)
}

func (c *converter) shift(to ibm2741.Code) {
	if to != 0 && c.upper != (to == ibm2741.UC) {
		c.upper = !c.upper
		c.put(uint32(to))
	}
}

// endMessage returns the fields so far, leaving the console in lower case.
// They are valid until the next add.
func (c *converter) endMessage() []ibm7750.Field {
	c.shift(ibm2741.LC)
	fields := c.fields
	c.fields = c.fields[:0]
	return fields
}

// typed returns the character for an input value, or 0 for a shift, a bad
// character or one that means nothing.
func (c *converter) typed(value ibm7750.Field) rune {
	var r rune
	switch code := ^uint32(value); {
	case c.selectric:
		r = c.typedOnSelectric(code & 0o177)
	case c.device == tty37 && parity(code&0o377) != 0:
	case c.device == tty35 && code&0o177 == '\r':
		r = '\n'
	case c.device == tty37 || code&0o177 != '\n':
		r = rune(code & 0o177)
	}
	switch {
	case r == '\n':
		c.column = 1
	case r == '\t':
		c.advance(c.toTabStop())
	case r == '\b':
		c.advance(-1)
	case r < ' ' || r > '~':
		return 0
	default:
		c.advance(1)
	}
	return r
}

func (c *converter) typedOnSelectric(lineBits uint32) rune {
	if parity(lineBits) == 0 {
		return 0
	}
	code := ibm2741.Code(lineBits & 0o77)
	switch code {
	case ibm2741.UC, ibm2741.LC:
		c.inputUpper = code == ibm2741.UC
	case ibm2741.NL:
		return '\n'
	case ibm2741.HT:
		return '\t'
	case ibm2741.BS:
		return '\b'
	}
	switch r := code.Glyph(c.inputUpper); r {
	case '¢':
		return '\\'
	case '¬':
		return '^'
	default:
		return r
	}
}
