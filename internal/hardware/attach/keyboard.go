package attach

import (
	"math/bits"
	"slices"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/action"
)

// A model keeps every key until it can strike it, so what a real terminal may
// send ahead has to be bounded. A [feeder] does that for the characters typed on
// paper. For all else there is an allowance.
const (
	typeAhead = 4096                   // keys at once, as from a paste
	keyTime   = 100 * time.Millisecond // to earn another, while the model is striking them
	idleTime  = 10 * time.Second       // or while it is not
	breakCost = 20                     // a named key may hold the line for a long time
)

const floodNotice = "keys are coming faster than the machine takes them, and some are lost"

// A keyboard strikes a real terminal's keys on the model.
type keyboard struct {
	station Station
	paper   *follower // nil if the model has a screen

	owed     time.Duration // keyTime for each key not yet earned back
	lookedAt time.Duration
	lastKey  time.Duration
	flooded  bool

	damaged  uint8 // one bit for each of the last eight bytes
	doubtful bool
}

// use has the keys go by way of a follower.
func (k *keyboard) use(f *follower) {
	if !k.station.FirstRelease {
		k.paper = f
	}
}

// admit reports whether there is room for that many keys.
func (k *keyboard) admit(keys int) bool {
	now, last := k.station.Bus.Now(), k.station.Terminal.LastKey()
	earned := now - k.lookedAt
	if last == k.lastKey {
		earned /= idleTime / keyTime
	}
	k.owed = max(k.owed-earned, 0)
	k.lookedAt = now
	k.lastKey = last
	if cost := time.Duration(keys) * keyTime; k.owed+cost <= typeAhead*keyTime {
		k.owed += cost
		return true
	}
	if !k.flooded {
		k.flooded = true
		k.station.Notice(floodNotice)
	}
	return false
}

func (k *keyboard) strike(r rune) {
	if k.paper != nil {
		k.paper.feeder.add(r)
	} else if k.admit(1) {
		k.station.Act(action.Action{Verb: action.Type, Text: string(r)})
	}
}

// first returns the first of the named keys that the model has, if it has any.
func (k *keyboard) first(names []string) string {
	keys := k.station.Terminal.Keys()
	for _, name := range names {
		if slices.Contains(keys, name) {
			return name
		}
	}
	return ""
}

func (k *keyboard) has(names ...string) bool { return k.first(names) != "" }

// press strikes the first of the named keys that the model has.
func (k *keyboard) press(names ...string) {
	name, cost := k.first(names), 1
	if name == "ATTN" || name == "BREAK" || name == "QUIT" {
		cost = breakCost
	}
	if name == "" || !k.admit(cost) {
		return
	}
	if cost == breakCost && k.paper != nil {
		k.paper.interrupt()
	}
	k.station.Act(action.Action{Verb: action.Press, Text: name})
}

func (k *keyboard) attention() { k.press("ATTN", "BREAK", "STOP") }

// judge notes whether a byte made sense, and says so once if few do.
func (k *keyboard) judge(sound bool, line bus.Frame) {
	if k.suspect(sound) {
		k.station.Notice("garbled input: probably the wrong speed or parity; this end is at " +
			bridge.Describe(line) + ", and takes baud=N and format=7E1")
	}
}

// suspect notes whether a byte made sense, and reports whether it is time to say that few do.
func (k *keyboard) suspect(sound bool) bool {
	k.damaged <<= 1
	if !sound {
		k.damaged |= 1
	}
	switch n := bits.OnesCount8(k.damaged); {
	case n >= 4 && !k.doubtful:
		k.doubtful = true
		return true
	case n == 0:
		k.doubtful = false
	}
	return false
}
