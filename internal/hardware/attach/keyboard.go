package attach

import (
	"math/bits"
	"slices"
	"time"

	"github.com/carrel/carrel/internal/action"
)

// A model keeps every key until it can strike it, so what a real terminal may
// send ahead has to be bounded here.
const (
	typeAhead = 4096                   // keys at once, as from a paste or a paper tape
	keyTime   = 100 * time.Millisecond // to earn another, while the model is striking them
	idleTime  = 10 * time.Second       // or while it is not
	breakCost = 20                     // a named key may hold the line for a long time
)

// A keyboard strikes a real terminal's keys on the model.
type keyboard struct {
	station Station

	owed     time.Duration // keyTime for each key not yet earned back
	lookedAt time.Duration
	lastKey  time.Duration
	flooded  bool

	damaged  uint8 // one bit for each of the last eight bytes
	doubtful bool
}

// admit reports whether there is room for that many keys.
func (k *keyboard) admit(keys int) bool {
	now, last := k.station.Bus.Now(), k.station.Terminal.LastKey()
	earned := now - k.lookedAt
	if last == k.lastKey {
		earned /= idleTime / keyTime
	}
	k.owed, k.lookedAt, k.lastKey = max(k.owed-earned, 0), now, last
	if cost := time.Duration(keys) * keyTime; k.owed+cost <= typeAhead*keyTime {
		k.owed += cost
		return true
	}
	if !k.flooded {
		k.flooded = true
		k.station.Notice("keys are coming faster than the machine takes them, and some are lost")
	}
	return false
}

func (k *keyboard) strike(r rune) {
	if k.admit(1) {
		k.station.Act(action.Action{Verb: action.Type, Text: string(r)})
	}
}

// press strikes the first of the named keys that the model has.
func (k *keyboard) press(names ...string) {
	keys := k.station.Terminal.Keys()
	i := slices.IndexFunc(names, func(name string) bool { return slices.Contains(keys, name) })
	if i < 0 {
		return
	}
	cost := 1
	if slices.Contains([]string{"ATTN", "BREAK", "QUIT"}, names[i]) {
		cost = breakCost
	}
	if k.admit(cost) {
		k.station.Act(action.Action{Verb: action.Press, Text: names[i]})
	}
}

func (k *keyboard) attention() { k.press("ATTN", "BREAK", "STOP") }

// judge notes whether a byte made sense, and says so once if few do.
func (k *keyboard) judge(sound bool, line string) {
	if k.suspect(sound) {
		k.station.Notice("garbled input: probably the wrong speed or parity; this end is at " + line + ", and takes baud=N and format=7E1")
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
