package main

import (
	"bytes"
	"io"
	"os"
)

// heldReasons takes the lines of --explain. Where they would break into a
// reply, a front end has them held until the reply is complete.
type heldReasons struct {
	to   io.Writer
	held bytes.Buffer
	// divert, if set, takes each line in place of the writer.
	divert func(line string)
	// midLine is whether the lesson has left a line unfinished where the reasons go.
	midLine bool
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
	if r.midLine && r.held.Len() > 0 {
		r.midLine = false
		_, _ = io.WriteString(r.to, "\n")
	}
	_, _ = r.held.WriteTo(r.to) // there is nowhere to report that standard error has failed
	r.held.Reset()
}

// beside returns a writer for the lesson's own text. If that and the reasons go
// to one place, each reason then begins a line, even after a prompt.
func (r *heldReasons) beside(out io.Writer) io.Writer {
	if !sameFile(out, r.to) {
		return out
	}
	return lineWatcher{out, &r.midLine}
}

// A lineWatcher notes whether the last line written is unfinished.
type lineWatcher struct {
	to      io.Writer
	midLine *bool
}

func (w lineWatcher) Write(p []byte) (int, error) {
	if len(p) > 0 {
		*w.midLine = p[len(p)-1] != '\n'
	}
	return w.to.Write(p)
}

// sameFile reports whether two streams lead to one terminal, pipe or file.
func sameFile(a, b io.Writer) bool {
	fileA, okA := a.(*os.File)
	fileB, okB := b.(*os.File)
	if !okA || !okB {
		return false
	}
	infoA, errA := fileA.Stat()
	infoB, errB := fileB.Stat()
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
