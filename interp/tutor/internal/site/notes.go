package site

import (
	"strings"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sequencing"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// What a lesson knows of its own troubles, and how it and its students tell
// its author of them.

func notesCommands() compiler.Group {
	comment := func(m *machine.Machine) { sittingOf(m).comment("") }
	return compiler.Group{
		Regular: compiler.Commands{"notes": compileNotes},
		Variables: compiler.IntVariables{
			"zcondok": func(m *machine.Machine) int { return machine.Truth(!needsOf(m.Program).flawed) },
		},
		Terms:  map[string]op{"comment": comment, "comments": comment},
		Finish: func(c *compiler.Compiler) { needsOf(c.Program).flawed = c.Mistakes.Err() != nil },
	}
}

// compileNotes takes "variable,words,title,send". Without send, the student goes on
// from that text, or from none if the tag is blank. The note goes into the data
// file of the student's course, there being no notes files.
func compileNotes(c *compiler.Compiler, t tag) op {
	const most = 120 // words
	items := c.Args(t, 0, 4)
	send := len(items) > 2 && items[len(items)-1].String() == "send"
	if send {
		items = items[:len(items)-1]
	}
	if len(items) == 1 || len(items) == 4 {
		c.Failf(t, "the tag of -notes- is blank, variable,words or variable,words,send, with any title before send")
	}
	text := func(*machine.Machine) string { return "" }
	if len(items) > 0 {
		first, length := c.WholeVariable(items[0]), c.Expr(items[1])
		text = func(m *machine.Machine) string {
			words := first.Words(m, min(length.Int(m), most))
			return strings.TrimSpace(scripts.Replace(sixbit.Decode(sixbit.Unpack(words, len(words)*sixbit.PerWord))))
		}
	}
	if len(items) == 3 {
		body, title := text, c.Chars(items[2])
		text = func(m *machine.Machine) string {
			return strings.TrimSpace(sixbit.Decode(title.Codes(m, sixbit.PerWord))) + ": " + body(m)
		}
	}
	if !send {
		return func(m *machine.Machine) { m.Zreturn = machine.Truth(sittingOf(m).comment(text(m))) }
	}
	return func(m *machine.Machine) {
		s := sittingOf(m)
		note := text(m)
		m.Zreturn = machine.Truth(!s.visit.silenced)
		s.file(ledger.Datum{Kind: "note", Text: note})
	}
}

// comment takes a student's note to the author, a line at a time, and files it
// after a heading. It reports false if the student writes nothing or thinks better of it.
func (s *sitting) comment(heading string) (sent bool) {
	const mostLines = 20
	var lines []string
	s.writeLine(footUpper, "NEXT for another line, SHIFT-NEXT to send, BACK to cancel")
	for more := true; more && len(lines) < mostLines; {
		line, k := sequencing.ReadLine(s.Machine, footLower, "comment ")
		if k != keyset.Next && k != keyset.Next1 {
			lines = nil
			break
		}
		line = strings.TrimSpace(scripts.Replace(line))
		if line != "" {
			lines = append(lines, line)
		}
		more = k == keyset.Next && line != ""
	}
	sequencing.ClearFoot(s.Machine)
	if len(lines) == 0 {
		return false
	}
	s.file(ledger.Datum{Kind: ledger.Comment, Text: strings.TrimSpace(heading + " " + strings.Join(lines, " "))})
	s.writeLine(footLower, "Your comment has been sent.")
	s.Wait(s.Station.Display.Catchup)
	if k := s.KeyWithin(noticeTime); k != keyset.TimeUp {
		s.Press(k)
	}
	s.writeLine(footLower, "")
	return true
}

// noticeTime is how long a message stays at the foot of the screen, unless a key is pressed.
const noticeTime = 2 * time.Second
