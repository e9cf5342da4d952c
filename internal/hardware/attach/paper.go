package attach

import (
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/paper"
)

// A printer is a real terminal's way of making the model's marks.
type printer interface {
	// restart forgets where the carriage is, and moves to a fresh line.
	restart()
	print(paper.Mark)
	// caughtUp is called when there is no more to print, with the model's column.
	caughtUp(column int)
}

// A follower copies a model's paper to a real terminal, as fast as the link
// takes it. The roll is the only queue, so nothing here grows.
type follower struct {
	cleanup
	line    *bus.Serial // the model's; may be nil
	link    *bridge.Link
	roll    *paper.Roll
	printer printer
	rows    func() int // how many lines are worth printing again
	next    int64      // the mark to print next
	safe    int64      // those before this are known to have left
	dropped bool
}

func newFollower(station Station, link *bridge.Link, roll *paper.Roll, p printer) *follower {
	f := &follower{line: station.Down, link: link, roll: roll, printer: p, rows: func() int { return 24 }, dropped: !link.Up()}
	f.claim(link)
	f.cleanup = append(f.cleanup, func() { f.stall(false) })
	f.cleanup = append(f.cleanup, roll.Watch(func(paper.Mark) { f.catchUp() }))
	f.after(station.Up, f.Poke) // a backspace leaves no mark
	link.OnDown = func(string) { f.drop(f.safe) }
	link.OnUp = func() {
		if f.dropped {
			f.dropped = false
			f.reprint(f.safe)
		}
	}
	link.OnSent = func() {
		if link.Queued() == 0 {
			f.safe = f.next
		} else {
			f.safe = max(f.safe, f.next-int64(link.Queued())) // a mark is a byte at least
		}
		f.Poke()
	}
	return f
}

// follow binds an ASCII terminal to a model that prints.
func follow(station Station, link *bridge.Link, roll *paper.Roll, p printer, t *ascii) Binding {
	f := newFollower(station, link, roll, p)
	f.rows = func() int { return t.rows }
	t.enter = func() { t.strike('\n') }
	t.redraw = func() {
		if link.Queued() == 0 {
			f.reprint(0)
		}
	}
	if t.glass { // it may have been switched off meanwhile
		link.OnDown = func(string) { f.drop(0) }
	}
	return f
}

// drop notes that the link is lost, and with it all from the given mark on.
// The lesson goes on without it.
func (f *follower) drop(mark int64) {
	f.dropped, f.safe = true, mark
	f.stall(false)
}

// Poke prints what is new, and follows the carriage.
func (f *follower) Poke() {
	if f.catchUp() {
		f.printer.caughtUp(f.roll.Column())
	}
}

// catchUp prints what is new, and reports whether the link took it all.
func (f *follower) catchUp() bool {
	defer func() { f.stall(f.link.Up() && f.roll.Len()-f.next > mostBehind) }()
	if !f.link.Up() {
		return false
	}
	f.next = max(f.next, f.roll.Len()-paper.Kept) // what is older has been torn off
	for m := range f.roll.Since(f.next) {
		if f.link.Full() {
			return false
		}
		f.next++
		f.printer.print(m)
	}
	return true
}

// mostBehind is about a page of marks. A terminal that is further behind than
// that, being slow or having sent XOFF, holds the machine back.
const mostBehind = 2000

func (f *follower) stall(stalled bool) {
	if f.line != nil {
		f.line.Stall(stalled)
	}
}

// reprint goes back to the start of the line that has the given mark, but by no
// more than a screenful.
func (f *follower) reprint(mark int64) {
	n := max(f.roll.Len()-paper.Kept, 0)
	starts := []int64{n}
	for m := range f.roll.Since(n) {
		n++
		if m.Rune == '\n' {
			starts = append(starts, n)
		}
	}
	starts = starts[max(len(starts)-f.rows(), 0):]
	for len(starts) > 1 && starts[1] <= mark {
		starts = starts[1:]
	}
	f.next, f.safe = starts[0], starts[0]
	f.printer.restart()
	f.Poke()
}

// An asciiPrinter prints on a teletype, or on glass as if it were one.
type asciiPrinter struct {
	*ascii
	column  int // on the model's line
	folded  int // columns of that line which are on earlier lines here
	reached int // the column after the last that has been printed on
	typing  bool
	red     bool
	out     []byte
}

func (p *asciiPrinter) restart() {
	p.out, p.red = p.out[:0], false
	if p.escapes {
		p.out = append(p.out, "\x1b[m\x1b[H\x1b[J"...)
	} else {
		p.newLine()
	}
	p.column, p.folded, p.reached = 0, 0, 0
	p.write(p.out)
}

func (p *asciiPrinter) newLine() {
	p.out = append(p.out, "\r\n"+strings.Repeat("\x00", p.fill)...)
}

func (p *asciiPrinter) print(m paper.Mark) {
	p.out, p.typing = p.out[:0], m.By == paper.Student
	switch at := int(m.Col); {
	case m.Rune == '\n':
		p.ribbon(false)
		if !p.typing || !p.localFeed {
			p.newLine()
		}
		p.column, p.folded, p.reached = 0, 0, 0
	case p.typing && p.localEcho:
		p.column = at + 1
	case p.glass && !p.typing && at < p.reached && (m.Rune == '_' || m.Rune == ' '):
		// On glass an underline would wipe out its letter.
	default:
		p.moveTo(at)
		p.ribbon(m.Red)
		p.put(p.glyph(m.Rune))
	}
	p.write(p.out)
}

func (p *asciiPrinter) put(r rune) {
	if p.columns > 0 && p.column-p.folded >= p.columns {
		p.newLine()
		p.folded = p.column
	}
	p.out = utf8.AppendRune(p.out, r)
	p.column++
	p.reached = max(p.reached, p.column)
}

func (p *asciiPrinter) moveTo(column int) {
	if column < p.column && (p.capitals || column < p.folded) {
		// There is no going back, so the character goes where the carriage is.
		p.folded -= p.column - column
		p.column = column
	}
	for ; p.column > column; p.column-- {
		p.out = append(p.out, '\b')
	}
	for p.column < column {
		if p.escapes && p.column < p.reached {
			p.out, p.column = append(p.out, "\x1b[C"...), p.column+1
		} else {
			p.put(' ')
		}
	}
}

func (p *asciiPrinter) ribbon(red bool) {
	switch {
	case !p.escapes || red == p.red:
	case red:
		p.out = append(p.out, "\x1b[31m"...)
	default:
		p.out = append(p.out, "\x1b[m"...)
	}
	p.red = red
}

// caughtUp wipes from glass what the typist has taken back.
func (p *asciiPrinter) caughtUp(column int) {
	if p.glass && p.typing && !p.localEcho && column == p.column-1 && column >= p.folded {
		p.column, p.reached = column, column
		p.write([]byte("\b \b"))
	}
}
