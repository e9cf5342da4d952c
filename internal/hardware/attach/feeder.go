package attach

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/action"
)

const (
	// mostKeys is how many keys may wait: more than a roll of tape has.
	mostKeys = 128 << 10
	// A tape reader is stopped when stopReader keys wait, and told again whenever
	// their number has doubled. It is started when no more than startReader wait.
	stopReader, startReader = 128, 16
	// atHand is how many keys the model may have yet to strike.
	atHand = 4
	// A reader that stays silent after an XON is sent another this much later, a few times.
	restartGap, mostRestarts = 3 * time.Second, 3
)

// A feeder keeps a real terminal's keys until a model that prints is ready for
// them, and stops and starts its tape reader so that few have to wait.
type feeder struct {
	station Station
	behind  func() bool  // the real printer has yet to catch up
	control func(c byte) // sends XON or XOFF; nil if the terminal takes neither
	soon    *bus.Timer   // something has changed
	poll    *bus.Timer   // nothing tells when a program starts to read
	restart *bus.Timer

	keys     []rune
	feeding  bool
	stopAt   int // the number of keys at which to send XOFF
	stopped  bool
	restarts int // XONs since the last key
	flooded  bool
}

func newFeeder(station Station, behind func() bool) *feeder {
	f := &feeder{station: station, behind: behind, stopAt: stopReader}
	f.soon = station.Bus.NewTimer(f.feed)
	f.poll = background(station.Bus, f.feed)
	f.restart = background(station.Bus, f.startReader)
	return f
}

func (f *feeder) close() {
	f.abandon()
	f.soon.Stop()
	f.poll.Stop()
	f.restart.Stop()
}

// abandon forgets the keys that wait, and leaves a stopped reader stopped.
func (f *feeder) abandon() {
	f.keys = nil
	f.stopped = false
	f.stopAt = stopReader
	f.restarts = 0
	f.restart.Stop()
}

func (f *feeder) add(r rune) {
	f.restart.Stop()
	f.restarts = 0
	if len(f.keys) == mostKeys {
		if !f.flooded {
			f.station.Notice(floodNotice)
		}
		f.flooded = true
		return
	}
	f.keys = append(f.keys, r)
	f.feed()
	if f.control != nil && len(f.keys) >= f.stopAt {
		f.stopAt = 2 * len(f.keys) // a sender that takes no notice is not told too often
		f.stopped = true
		f.control(xoff)
	}
}

// poke feeds the model once the present event is over.
func (f *feeder) poke() {
	if len(f.keys) > 0 && !f.feeding && !f.soon.Pending() {
		f.soon.After(0)
	}
}

func (f *feeder) ready() bool {
	if model, ok := f.station.Terminal.(interface{ Waiting() int }); ok && model.Waiting() >= atHand {
		return false
	}
	if model, ok := f.station.Terminal.(interface{ Busy() bool }); ok && model.Busy() {
		return false
	}
	return f.station.begun() && !f.behind()
}

func (f *feeder) feed() {
	before := len(f.keys)
	f.feeding = true
	for len(f.keys) > 0 && f.ready() {
		key := f.keys[0]
		f.keys = f.keys[1:]
		f.station.Act(action.Action{Verb: action.Type, Text: string(key)})
	}
	f.feeding = false
	if len(f.keys) < before { // the model may be ready again as soon as it has run
		f.poke()
	}
	if len(f.keys) > 0 {
		f.poll.After(glance)
	} else {
		f.flooded = false
	}
	if f.stopped && len(f.keys) <= startReader {
		f.stopped = false
		f.stopAt = stopReader
		f.restarts = 0
		f.startReader()
	}
}

func (f *feeder) startReader() {
	f.control(xon)
	f.restarts++
	if f.restarts < mostRestarts {
		f.restart.After(restartGap)
	}
}

// reconnected repeats what the reader was last told, which it may have missed.
func (f *feeder) reconnected() {
	switch {
	case f.stopped:
		f.control(xoff)
	case f.restarts > 0:
		f.restarts = 0
		f.startReader()
	}
}
