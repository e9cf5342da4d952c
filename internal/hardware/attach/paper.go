package attach

import (
	"math"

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

// columnFor returns where a carriage must go to be at a column of the model. The
// model counts no further than its last column, which stands for all beyond it.
func columnFor(carriage, column int) int {
	if column == math.MaxUint16 {
		return max(carriage, column)
	}
	return column
}

// How many marks a real terminal may be behind before it holds the machine back.
const (
	// On a line with a rate, so few that a break stops the printing at once.
	aWord = 8
	// On a network, where a page is gone in a moment.
	aPage = 2000
	// While a printer is unplugged, as many as the roll is sure to keep for it.
	aRoll = paper.Kept / 2
)

const (
	aLine     = 80 // marks
	mostBytes = 16 // that wait in a link with a rate
)

// A follower copies a model's paper to a real terminal, as fast as the link
// takes it. The roll is the only queue, so nothing here grows.
type follower struct {
	cleanup
	station Station
	link    *bridge.Link
	roll    *paper.Roll
	printer printer
	feeder  *feeder
	paced   bool
	// rows, for glass, returns how many lines it shows. Paper has no such limit.
	rows func() int

	next    int64 // the mark to print next
	safe    int64 // those before this are known to have left
	dropped bool
}

func newFollower(station Station, link *bridge.Link, roll *paper.Roll, p printer, paced bool) *follower {
	f := &follower{station: station, link: link, roll: roll, printer: p, dropped: !link.Up()}
	f.paced = paced && !station.FirstRelease
	f.feeder = newFeeder(station, f.behind)
	f.claim(link)
	f.cleanup = append(f.cleanup, func() { f.stall(false) }, f.feeder.close)
	f.cleanup = append(f.cleanup, roll.Watch(func(paper.Mark) { f.catchUp() }))
	f.after(station.Up, f.Poke) // a backspace leaves no mark
	f.stall(false)
	link.OnDown = func(string) {
		f.dropped = true
		f.stall(f.behind())
	}
	link.OnUp = f.reconnected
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

// reconnected redraws glass, which may have been switched off meanwhile, and goes
// on with paper from the line that was broken off.
func (f *follower) reconnected() {
	if !f.dropped {
		return
	}
	f.dropped = false
	f.feeder.reconnected()
	if f.rows != nil {
		f.reprint(0)
		return
	}
	if f.next > 0 {
		f.station.Notice("printing goes on from the start of the line that was broken off")
	}
	f.reprint(f.safe)
}

// Poke prints what is new, and follows the carriage.
func (f *follower) Poke() {
	if f.catchUp() {
		f.printer.caughtUp(f.roll.Column())
	}
}

func (f *follower) busy() bool { return f.link.Up() && f.next < f.roll.Len() }

// catchUp prints what is new, and reports whether the link took it all.
func (f *follower) catchUp() bool {
	defer func() { f.stall(f.behind()) }()
	f.feeder.poke()
	if !f.link.Up() {
		return false
	}
	if torn := f.roll.Len() - paper.Kept; f.next < torn {
		f.next = torn
		f.station.Notice("more was typed elsewhere than the terminal could print, and the oldest of it is left out")
	}
	for m := range f.roll.Since(f.next) {
		if f.link.Full() || f.paced && f.link.Queued() >= mostBytes {
			return false
		}
		f.next++
		f.printer.print(m)
	}
	return true
}

// behind reports whether the machine should wait for the terminal. Glass that is
// unplugged holds up nothing, since it will be redrawn.
func (f *follower) behind() bool {
	switch lag := f.roll.Len() - f.next; {
	case !f.link.Up():
		return f.rows == nil && lag > aRoll
	case f.paced:
		return lag > aWord
	default:
		return lag > aPage
	}
}

// stall stops the model's line or, if it has none, the model itself.
func (f *follower) stall(stalled bool) {
	model, stallable := f.station.Terminal.(interface{ Stall(bool) })
	if f.station.Down != nil {
		f.station.Down.Stall(stalled)
	} else if stallable && !f.station.FirstRelease {
		model.Stall(stalled)
	}
}

// interrupt is for the break key. The machine cannot take back what it printed
// while the terminal was unplugged, so that is passed over here.
func (f *follower) interrupt() {
	f.feeder.abandon()
	if f.paced && f.roll.Len()-f.next > aLine {
		f.next = f.roll.Len()
		f.safe = f.next
		f.station.Notice("the break has cancelled what was waiting to be printed")
		f.printer.restart()
	}
}

// reprint goes back to the start of the line that has the given mark, but on
// glass by no more than a screenful.
func (f *follower) reprint(mark int64) {
	n := max(f.roll.Len()-paper.Kept, 0)
	starts := []int64{n}
	for m := range f.roll.Since(n) {
		n++
		if m.Rune == '\n' {
			starts = append(starts, n)
		}
	}
	if f.rows != nil {
		starts = starts[max(len(starts)-f.rows(), 0):]
	}
	for len(starts) > 1 && starts[1] <= mark {
		starts = starts[1:]
	}
	f.next, f.safe = starts[0], starts[0]
	f.printer.restart()
	f.Poke()
}
