package thor

import (
	"time"

	"github.com/carrel/carrel/devices/ibm1301"
)

// startOthers sets the PDP-1's other users thinking, computing and using their
// files, for ever. They have nothing to do with the 7090, but they take the
// disk's arm away from it.
func (m *machine) startOthers() {
	random := m.Bus.Rand("thor users")
	draw := func(mean time.Duration) time.Duration { return time.Duration(random.ExpFloat64() * float64(mean)) }
	for range m.params.Users {
		j := &job{}
		timer := m.Bus.NewTimer(func() { m.pdpTurns.request(j, int64(draw(m.params.Burst)/m.pdp.Cycle)) })
		timer.SetBackground(true)
		think := func() { timer.After(draw(m.params.Think)) }
		track := random.IntN(thorCylinders * ibm1301.CylinderTracks)
		files := ibm1301.Request{Track: track, Characters: fileCharacters, Done: think}
		j.done = func() {
			if random.Float64() < m.params.Files {
				m.pdpDisk.Access(files)
			} else {
				think()
			}
		}
		think()
	}
}
