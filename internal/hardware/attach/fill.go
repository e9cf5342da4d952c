package attach

import (
	"time"

	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/internal/sideband"
)

// The ASCII controls that matter before a byte is a key.
const (
	xon, xoff = 0x11, 0x13
	quit      = 0x1c // Ctrl-\
	rubout    = 0x7f
)

// readerStart is how long a tape reader may take to obey an XON.
const readerStart = time.Second

// A fillFilter tells keys from the bytes that only look like them. A person makes
// one byte at a time, while tape and noise come at the speed of the line. So:
//
//   - A zero is a break if it comes alone, and is otherwise fill or leader. Once a
//     port has reported a break itself, every zero is fill.
//   - A rubout in a stream is a tape's, and means nothing.
//   - CR CR LF in a stream is one line end.
//   - Ctrl-\, which ends a lesson, is noise unless it comes alone.
type fillFilter struct {
	habits
	out    *sideband.Queue
	window time.Duration // bytes closer than this are in a stream

	reported bool
	last     byte // as plain returns it
	lastAt   time.Time
	resumed  time.Time // when we last started the reader
	filling  bool      // nothing but fill has come since a line's end
	erasing  bool      // the last byte was a typist's rubout

	inDoubt bool // what the last byte is depends on whether another follows at once
	doubted byte // that byte, as it came
}

func newFillFilter(h habits, out *sideband.Queue) fillFilter {
	window := max(h.frame.Duration()*3/2+60*time.Millisecond, 150*time.Millisecond)
	return fillFilter{habits: h, out: out, window: window, reported: h.breaks == "port", filling: true}
}

// plain returns the ASCII control that a byte stands for, or else something that is none.
func (f *fillFilter) plain(c byte) byte {
	switch {
	case f.frame.Data == 5:
		controls := map[baudot.Code]byte{baudot.Blank: 0, baudot.CR: '\r', baudot.LF: '\n', baudot.LTRS: rubout}
		if control, ok := controls[baudot.Code(c&31)]; ok {
			return control
		}
		return ' '
	case f.sevenBit:
		return c & 0x7f
	}
	return c
}

func (f *fillFilter) send(c byte, now time.Time) {
	if f.plain(c) == xon {
		f.resumed = now
	}
}

func (f *fillFilter) hear(s symbol, now time.Time) {
	f.expire(now)
	c := byte(s)
	plain := f.plain(c)
	switch {
	case s == reportedBreak:
		f.reported = f.breaks != "zero"
		f.inDoubt = false // a port may give a zero as well
		f.out.Add(0)
	case c == 0 && (f.breaks == "zero" || f.ownCode && !f.reported):
		f.out.Add(0)
	case f.ownCode:
		if c != 0 {
			f.out.Add(c)
		}
	case plain == xon || plain == xoff:
		f.out.Add(plain) // so that the link knows it, whatever its eighth bit
	default:
		f.followDoubt(plain)
		f.sort(c, plain, now)
		f.last = plain
		f.lastAt = now
	}
}

// followDoubt settles the byte in doubt, which another has followed at once.
func (f *fillFilter) followDoubt(next byte) {
	switch {
	case !f.inDoubt:
	case f.last == '\r' && next != '\n':
		f.out.Add(f.doubted)
	case f.last == quit:
		f.ignoreQuit()
	}
	f.inDoubt = false
}

func (f *fillFilter) ignoreQuit() {
	f.out.Signal(sideband.Note(`a Ctrl-\ among other characters was taken for noise`))
}

func (f *fillFilter) sort(c, plain byte, now time.Time) {
	gap := now.Sub(f.lastAt)
	streaming := gap <= f.window || now.Sub(f.resumed) <= readerStart
	erasing := false
	f.doubted = c
	switch {
	case plain == 0:
		isFill := f.reported || c != 0 || f.filling && (streaming || gap <= f.window*3/2)
		f.inDoubt = !isFill
		f.filling = true
	case plain == rubout && f.frame.Data == 5: // it is the letters shift too
		f.out.Add(c)
	case plain == rubout && f.tape && (f.filling || streaming && !f.erasing):
	case plain == quit && gap <= f.window && f.last != '\r' && f.last != '\n':
		f.ignoreQuit()
	case plain == quit, plain == '\r' && f.last == '\r' && streaming:
		f.inDoubt = true
	default:
		f.out.Add(c)
		f.filling = plain == '\r' || plain == '\n'
		erasing = plain == rubout
	}
	f.erasing = erasing
}

// deadline returns when the byte in doubt will have come alone.
func (f *fillFilter) deadline() (time.Time, bool) { return f.lastAt.Add(f.window), f.inDoubt }

func (f *fillFilter) expire(now time.Time) {
	if deadline, waiting := f.deadline(); waiting && !now.Before(deadline) {
		f.inDoubt = false
		f.filling = f.last == '\r'
		f.out.Add(f.doubted)
	}
}
