package tutor

import (
	"strings"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// What a lesson knows of its own troubles, and how it and its students tell
// its author of them.

func notesFamily() family {
	comment := func(s *station) { s.comment("") }
	return family{
		commands:  map[string]command{"notes": {compile: compileNotes}},
		variables: map[string]variableFunc{"zcondok": func(s *station) int { return truth(!s.prog.site.flawed) }},
		terms:     map[string]func(*station){"comment": comment, "comments": comment},
		finish:    func(c *compiler) { c.prog.site.flawed = c.mistakes.Err() != nil },
	}
}

// compileNotes takes "variable,words,send". Without send, the student goes on
// from that text, or from none if the tag is blank. The note goes into the data
// file of the student's course, there being no notes files.
func compileNotes(c *compiler, t tag) op {
	const most = 120 // words
	items := c.args(t, 0, 3)
	if len(items) == 1 || len(items) == 3 && items[2].String() != "send" {
		c.failf(t, "the tag of -notes- is blank, variable,words or variable,words,send")
	}
	text := func(*station) string { return "" }
	if len(items) > 0 {
		first, length := c.wholeVariable(items[0]), c.expr(items[1])
		text = func(s *station) string {
			words := first.words(s, min(length.int(s), most))
			return strings.TrimSpace(scripts.Replace(sixbit.Decode(sixbit.Unpack(words, len(words)*sixbit.PerWord))))
		}
	}
	if len(items) < 3 {
		return func(s *station) { s.zreturn = truth(s.comment(text(s))) }
	}
	return func(s *station) {
		note := text(s)
		s.zreturn = truth(!s.site.visit.silenced)
		s.file(ledger.Datum{Kind: "note", Text: note})
	}
}

// comment takes a student's note to the author, a line at a time, and files it
// after a heading. It reports false if the student writes nothing or thinks better of it.
func (s *station) comment(heading string) (sent bool) {
	const mostLines = 20
	var lines []string
	s.writeLine(footUpper, "NEXT for another line, SHIFT-NEXT to send, BACK to cancel")
	for more := true; more && len(lines) < mostLines; {
		line, k := s.readLine(footLower, "comment ")
		if k != KeyNext && k != KeyNext1 {
			lines = nil
			break
		}
		line = strings.TrimSpace(scripts.Replace(line))
		if line != "" {
			lines = append(lines, line)
		}
		more = k == KeyNext && line != ""
	}
	s.clearFoot()
	if len(lines) == 0 {
		return false
	}
	s.file(ledger.Datum{Kind: ledger.Comment, Text: strings.TrimSpace(heading + " " + strings.Join(lines, " "))})
	s.writeLine(footLower, "Your comment has been sent.")
	s.wait(s.env.Display.Catchup)
	if k := s.keyWithin(noticeTime); k != KeyTimeUp {
		s.press(k)
	}
	s.writeLine(footLower, "")
	return true
}

// noticeTime is how long a message stays at the foot of the screen, unless a key is pressed.
const noticeTime = 2 * time.Second
