package plato

import "github.com/carrel/carrel/devices/plato/protocol"

// Replay stands in for the host, and sends a recording of its output down the
// line at the line's pace: words in their TCP framing on a classic line, and
// otherwise bytes of the ASCII protocol. [protocol.IsClassic] tells which.
func (t *Terminal) Replay(recording []byte) {
	var words protocol.TCPWords
	down := t.line.Down
	down.OnIdle = func() {
		for len(recording) > 0 && !down.Busy() {
			b := recording[0]
			recording = recording[1:]
			if t.line.ASCII {
				if b == 0xFF && len(recording) > 0 && recording[0] == 0xFF {
					recording = recording[1:] // doubled, as Telnet requires
				}
				down.Send(uint32(b))
			} else if w, ok := words.Feed(b); ok {
				down.Send(uint32(w))
			}
		}
	}
	if !down.Busy() {
		down.OnIdle()
	}
}
