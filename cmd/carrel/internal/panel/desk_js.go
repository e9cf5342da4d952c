package panel

import "github.com/carrel/carrel/interp"

// An exported site is one person's. It has no desk and keeps no transcripts,
// and so its engine need not hold the readers of records.

type (
	scribe     struct{}
	transcript struct{}
)

func (*Server) openDesk()           {}
func (*Server) closeDesk() error    { return nil }
func (*Server) deskRoutes() []route { return nil }

func (*liveLesson) transcribe(*sitter, interp.Reason) {}
func (*tab) awaitsSaving() bool                       { return false }
