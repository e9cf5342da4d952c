package rigs

import (
	"time"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
)

// How a caller who has finished sending is watched. All is by the wall clock.
const (
	finishedLook = 50 * time.Millisecond
	// After so many looks with no change, a no-operation is sent. The second fails
	// if the caller has really hung up, which looks the same until then.
	firstProbe, secondProbe = 10, 20
	// After so many, the lesson is taken to be waiting, however busy others keep the site.
	lastLook = 1200
)

// A finishedCaller has closed its half of the connection, as a script does when
// its input ends. It keeps its station until all that it typed has been answered.
type finishedCaller struct {
	site   *Site
	number int
	link   *bridge.Link

	seen  [2]int64 // the terminal's last key, and how much it had shown
	still int      // looks since either changed
	rests int      // looks in a row at which the whole site was at rest
}

// letFinish starts the watch. A replay needs none, since the sign-off is recorded.
func (s *Site) letFinish(number int, link *bridge.Link) {
	if !s.replay {
		(&finishedCaller{site: s, number: number, link: link}).lookSoon()
	}
}

func (c *finishedCaller) lookSoon() { time.AfterFunc(finishedLook, func() { c.site.bus.Post(c.look) }) }

func (c *finishedCaller) look() {
	st := c.site.stations[c.number]
	if st == nil || st.call != c.link {
		return
	}
	c.still++
	c.rests++
	if now := progressOf(st.kit.Terminal); now != c.seen {
		c.seen = now
		c.still = 0
	}
	if c.still == 0 || !c.site.bus.Settled() {
		c.rests = 0
	}
	if c.rests == 2 || c.still == lastLook {
		st.SignOff()
		return
	}
	if (c.still == firstProbe || c.still == secondProbe) && c.link.Queued() == 0 {
		c.link.Write(0)
	}
	c.lookSoon()
}

func progressOf(terminal devices.Terminal) [2]int64 {
	progress := [2]int64{int64(terminal.LastKey())}
	switch t := terminal.(type) {
	case devices.Printer:
		progress[1] = t.Paper().Len()
	case devices.Screen:
		progress[1] = int64(t.Changes())
	}
	return progress
}
