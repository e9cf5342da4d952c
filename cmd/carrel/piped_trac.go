package main

import (
	"regexp"
	"strings"

	"github.com/carrel/carrel/rigs"
)

// A feeder gives piped lines to a station. Each is one input, except in TRAC
// that has meta characters of its own. That is typed as it stands, so that it
// means what it would in a file.
type feeder struct {
	station  *rigs.Station
	verbatim bool
	unended  bool // text has been typed since the last meta character
}

// strayBlanks matches those at the end of a line that TRAC drops from a file.
var strayBlanks = regexp.MustCompile(`([)',]|,\() +$`)

// feed gives a line. Ahead is as much of what follows it as has arrived.
func (f *feeder) feed(line, ahead string) {
	meta, wantsMeta := f.station.Meta()
	if wantsMeta {
		line = strayBlanks.ReplaceAllString(line, "$1")
	}
	f.verbatim = f.verbatim || wantsMeta && endsInputs(line+"\n"+ahead, meta)
	if !f.verbatim {
		f.station.Say(line)
		return
	}
	if text := strings.TrimSpace(line); text != "" {
		f.unended = wantsMeta && meta != '\n' && !strings.HasSuffix(text, string(meta))
	}
	f.station.Type(line + "\n")
}

// endsInputs reports whether text has a meta character after a call or at the end of a line.
func endsInputs(text string, meta rune) bool {
	m := string(meta)
	return strings.Contains(text, ")"+m) || strings.Contains(text, m+"\n") || strings.Contains(text, m+"\r")
}

// finish sends a last input that has no meta character, and reports whether there was one.
func (f *feeder) finish() bool {
	_, wantsMeta := f.station.Meta()
	sends := f.unended && wantsMeta
	if sends {
		f.station.Say("")
	}
	f.unended = false
	return sends
}
