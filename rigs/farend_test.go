package rigs

import (
	"fmt"
	"io"
	"math/bits"
	"strings"
	"sync"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/param"
)

// A cable is one connection to a far end, in memory so that it keeps synctest's time.
type cable struct {
	far     *farEnd
	toUs    chan byte
	cut     chan struct{}
	cutOnce sync.Once
}

func (c *cable) Read(buf []byte) (int, error) {
	select {
	case buf[0] = <-c.toUs:
		return 1, nil
	case <-c.cut:
	}
	select {
	case buf[0] = <-c.toUs:
		return 1, nil
	default:
		return 0, io.EOF
	}
}

func (c *cable) Write(data []byte) (int, error) {
	c.far.mu.Lock()
	stalled := time.Until(c.far.stalledUntil)
	c.far.mu.Unlock()
	time.Sleep(stalled)
	select {
	case <-c.cut:
		return 0, io.ErrClosedPipe
	default:
	}
	c.far.mu.Lock()
	defer c.far.mu.Unlock()
	for _, b := range data {
		if c.far.loop {
			c.toUs <- b
		}
		c.far.receive(b)
	}
	return len(data), nil
}

func (c *cable) Close() error {
	c.cutOnce.Do(func() { close(c.cut) })
	return nil
}

// A tube is as much of a VT100's screen as a mirror uses.
type tube struct {
	cells       [24][80]byte
	row, column int
	sequence    []byte
}

func (s *tube) receive(b byte) {
	switch {
	case b == 0x1b || len(s.sequence) > 0 && (b == '[' || b < '@'):
		s.sequence = append(s.sequence, b)
	case len(s.sequence) > 0:
		s.obey(b)
		s.sequence = nil
	case b >= ' ' && b&0xc0 != 0x80 && s.column < len(s.cells[0]): // one cell for a character of UTF-8
		s.cells[s.row][s.column] = b
		s.column++
	}
}

func (s *tube) obey(command byte) {
	switch command {
	case 'H':
		row, column := 1, 1
		_, _ = fmt.Sscanf(string(s.sequence), "\x1b[%d;%d", &row, &column) // it may have neither
		s.row, s.column = row-1, column-1
	case 'J':
		clear(s.cells[s.row+1:])
		fallthrough
	case 'K':
		clear(s.cells[s.row][s.column:])
	}
}

func (s *tube) text() string {
	var text []byte
	for _, row := range s.cells {
		text = append(text, row[:]...)
	}
	return string(text)
}

// A farEnd is a real terminal, with its habits.
type farEnd struct {
	kind   string
	frame  bus.Frame
	eighth int  // space, mark, even or odd
	loop   bool // it is on a single current loop
	fill   string

	mu           sync.Mutex
	cable        *cable
	stalledUntil time.Time
	readerOff    bool
	paper        []byte
	escaped      bool
	shift        baudot.Shift
	upper        bool
	words        protocol.TCPWords
	panel        *plato.Terminal
	panelBus     *bus.Bus
	tube         *tube // if it shows a screen, and not paper
}

func (f *farEnd) isPlato() bool { return strings.HasPrefix(f.kind, "plato") }

// plug returns a new connection.
func (f *farEnd) plug() *cable {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.cable = &cable{far: f, toUs: make(chan byte, 4096), cut: make(chan struct{})}
	return f.cable
}

// switchOn loses all that the terminal remembers.
func (f *farEnd) switchOn() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.shift = baudot.Shift{}
	f.escaped = false
	if f.tube != nil {
		*f.tube = tube{}
	}
	if !f.isPlato() {
		return
	}
	config := plato.Configure("plato5", param.Set{})
	if f.kind == "plato-ascii" {
		config.Line.Protocol = "ascii"
	}
	f.panelBus = bus.New(1, time.Time{})
	f.panel = plato.New(f.panelBus, "far", config)
	f.panel.Line().Up.OnReceive = func(value uint32, _ bus.Status) {
		bytes := protocol.Input(value).AppendTCP(nil)
		if f.kind == "plato-ascii" {
			bytes = []byte{f.withEighth(byte(value))}
		}
		for _, b := range bytes {
			f.cable.toUs <- b
		}
	}
}

func (f *farEnd) withEighth(c byte) byte {
	odd := byte(bits.OnesCount8(c) & 1)
	return c | [...]byte{0, 1, odd, 1 - odd}[f.eighth]<<7
}

// receive prints a byte. The paper has no white space, since lines may be folded.
func (f *farEnd) receive(b byte) {
	r := rune(b & 0x7f)
	switch {
	case f.kind == "plato-ascii":
		f.panel.Line().Down.Send(uint32(b))
		_ = f.panelBus.Settle(time.Minute)
		return
	case f.isPlato():
		if word, whole := f.words.Feed(b); whole {
			f.panel.Line().Down.Send(uint32(word))
			_ = f.panelBus.Settle(time.Minute)
		}
		return
	case f.tube != nil:
		f.tube.receive(b)
		return
	case f.kind == "baudot":
		r = f.shift.Decode(baudot.Code(b))
	case f.kind == "ibm2741":
		code := ibm2741.Code(b & 0o77)
		f.upper = code == ibm2741.UC || f.upper && code != ibm2741.LC && code != ibm2741.EOA
		r = code.Glyph(f.upper)
	case r == 0x11 || r == 0x13:
		f.readerOff = r == 0x13
	case r == 0x1b || f.escaped:
		f.escaped = r < '@' || r == '['
		return
	}
	if r > ' ' && r < 0x7f {
		f.paper = append(f.paper, byte(r))
	}
}

// put sends bytes as they are, at the pace of the line.
func (f *farEnd) put(bytes ...byte) {
	for _, b := range bytes {
		f.mu.Lock()
		c := f.cable
		f.mu.Unlock()
		c.toUs <- b
		time.Sleep(f.frame.Duration())
	}
}

// spell returns the bytes for a line, with the terminal's own line end and fill.
func (f *farEnd) spell(line string) (bytes []byte) {
	switch f.kind {
	case "baudot":
		var shift baudot.Shift
		var codes []baudot.Code
		for _, r := range line + "\r\n" {
			codes = shift.Append(codes, r)
		}
		for _, code := range append(codes, baudot.LTRS, baudot.Blank) {
			bytes = append(bytes, byte(code))
		}
	case "ibm2741":
		codes := []ibm2741.Code{ibm2741.EOA, ibm2741.LC}
		for _, r := range line + "\n" {
			key, _ := ibm2741.Encode(r)
			codes = append(codes, key.Code)
		}
		for _, code := range append(codes, ibm2741.EOT) {
			bytes = append(bytes, bridge.Pack(f.frame, uint32(code)))
		}
	case "telnet":
		bytes = []byte(line + "\r\x00")
	default:
		for _, c := range []byte(line + "\r" + f.fill) {
			bytes = append(bytes, f.withEighth(c))
		}
	}
	return bytes
}

func (f *farEnd) typeLine(line string) {
	if !f.isPlato() {
		f.put(f.spell(line)...)
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.panel.Type(line + "\n")
	_ = f.panelBus.Settle(time.Minute)
}

// tearOff returns what can be read, and starts a fresh piece of paper.
func (f *farEnd) tearOff() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.isPlato() {
		return squeeze(strings.Join(f.panel.Lines(), ""))
	}
	if f.tube != nil {
		return squeeze(f.tube.text())
	}
	text := string(f.paper)
	f.paper = nil
	return squeeze(text)
}

// squeeze keeps the letters alone, which every terminal has, as capitals.
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if r < 'A' || r > 'Z' {
			return -1
		}
		return r
	}, strings.ToUpper(text))
}
