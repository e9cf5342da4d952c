package rigs

import (
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/internal/hardware/attach"
)

// longestReply bounds the wait for a lesson that never comes to rest.
const longestReply = 3 * time.Minute

// startReplay schedules a recording's inputs, and its end.
//
// Since the first release, lessons and the control script have grown, and take
// longer to load and to answer. So each line of one of its recordings waits for
// the lesson to finish its turn, as it did when it was piped in.
func (s *Site) startReplay(rec *trace.Recording) {
	s.firstRelease = attach.IsFirstRelease(rec.Inputs)
	s.replay, s.settling = true, !rec.Busy
	end := bus.Input{At: rec.End, Inlet: "site", Data: "end"}
	inputs := append(rec.Inputs, end)

	// A real device keeps its own time, and the bare rig takes none.
	if !rec.FirstRelease || slices.ContainsFunc(inputs, isFromDevice) || s.rig == "bare" {
		s.bus.Replay(inputs)
		return
	}
	s.bus.ReplayPatiently(inputs, func(in bus.Input) time.Duration {
		mayHaveSettled := in == end && s.rig == "ctss" // whatever rec.Busy says
		if mayHaveSettled || action.Parse(in.Data).Verb == action.Say {
			return longestReply
		}
		return 0
	})
}

func isFromDevice(in bus.Input) bool {
	return in.Inlet != "site" && !strings.HasPrefix(in.Inlet, "station ")
}
