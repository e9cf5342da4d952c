package main

import (
	"bytes"
	"io"
)

// heldReasons takes the lines of --explain. Where they would break into a
// reply, a front end has them held until the reply is complete.
type heldReasons struct {
	to   io.Writer
	held bytes.Buffer
	// divert, if set, takes each line in place of the writer.
	divert func(line string)
}

// mostHeld bounds what is held, since a lesson may never come to rest.
const mostHeld = 1 << 20

// Write takes one whole line.
func (r *heldReasons) Write(line []byte) (int, error) {
	if r.divert != nil {
		r.divert(string(bytes.TrimSuffix(line, []byte("\n"))))
		return len(line), nil
	}
	if r.held.Len() > mostHeld {
		r.release()
	}
	return r.held.Write(line)
}

func (r *heldReasons) release() {
	_, _ = r.held.WriteTo(r.to) // there is nowhere to report that standard error has failed
	r.held.Reset()
}
