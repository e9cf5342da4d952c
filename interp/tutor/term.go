package tutor

import (
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// The TERM key, and the two lines at the foot of the screen that it talks on.

func termFamily() family {
	return family{commands: map[string]command{
		"term":   {compile: compileTerm(false)},
		"termop": {compile: compileTerm(true)},
	}}
}

// compileTerm makes the unit reachable by a word. A blank tag takes every word
// that leads nowhere else.
func compileTerm(onPage bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		name := strings.ToLower(t.Trim().String())
		if c.unit == nil {
			c.failAt(c.stmt.Pos, "a -%s- must be in a unit", c.stmt.Command)
		}
		if other := c.prog.terms[name].unit; other != nil && other != c.unit {
			c.failf(t, "the term %q already leads to unit %s", clip(name), other.name)
		}
		c.prog.terms[name] = pointer{c.unit, onPage}
		return nil
	}
}

const (
	footUpper = 3101
	footLower = 3201
	lineWidth = screen.Dots / screen.CellWidth
)

// askTerm is the TERM key. It reports whether the key was taken.
func (s *station) askTerm() bool {
	if s.inhibited(inhibitTerm) {
		return false
	}
	name, k := s.readLine(footLower, "what term? ")
	s.writeLine(footLower, "")
	name = strings.ToLower(strings.TrimSpace(name))
	if k != KeyNext || name == "" {
		return true
	}
	to, own := s.prog.terms[name]
	if special := language.terms[name]; special != nil && !own {
		special(s)
		return true
	}
	if !own {
		to = s.prog.terms[""]
	}
	s.asked(KeyTerm, to.unit != nil)
	s.offer(to)
	return true
}

// plainly draws in the normal size and font, and leaves the lesson's pen alone.
func (s *station) plainly(coarse int, draw func()) {
	pen := s.scr.Pen
	s.scr.Pen = screen.Pen{}
	s.scr.At(screen.Fine(coarse))
	draw()
	s.scr.Pen = pen
}

// writeLine replaces a line of the screen, from a place on.
func (s *station) writeLine(coarse int, text string) {
	room := lineWidth + 1 - coarse%100
	if runes := []rune(text); len(runes) > room {
		text = string(runes[:room])
	}
	s.plainly(coarse, func() {
		s.scr.EraseChars(room, 1)
		s.scr.Write(text)
	})
}

// readLine shows a prompt and an arrow, and returns what is typed there and the
// function key that ends it. A -time- that runs out meanwhile is held back.
func (s *station) readLine(coarse int, prompt string) (string, Key) {
	prompt += string(screen.Arrow) + " "
	s.writeLine(coarse, prompt)
	coarse += utf8.RuneCountInString(prompt)
	held := s.alarms[alarmKey]
	s.cancelTime()
	for line := ""; ; {
		before := line
		switch k := s.readKey(); k {
		case KeyNext, KeyNext1, KeyBack, KeyBack1, KeyTerm:
			s.alarms[alarmKey] = held
			return line, k
		case KeyErase:
			_, size := utf8.DecodeLastRuneInString(line)
			line = line[:len(line)-size]
		case KeyErase1:
			line = line[:strings.LastIndexByte(strings.TrimRight(line, " "), ' ')+1]
		default:
			if utf8.RuneCountInString(line) < lineWidth-coarse%100 {
				line += s.typed(k)
			}
		}
		s.retype(coarse, before, line)
	}
}

// typed returns the text that a key adds to a line. MICRO reads a second key.
func (s *station) typed(k Key) string {
	switch k {
	case KeyMicro, KeyAccess:
		if r, ok := screen.Access(rune(s.readKey())); ok && r != screen.Leftward {
			return string(r)
		}
	case KeySuper:
		return string(screen.Super)
	case KeySuper1:
		return string(screen.SuperLock)
	case KeySub:
		return string(screen.Sub)
	case KeySub1:
		return string(screen.SubLock)
	}
	if k < ' ' || k >= KeyNext {
		return ""
	}
	return string(rune(k))
}

// retype brings a line on the screen up to date, sending only what has changed.
func (s *station) retype(coarse int, before, after string) {
	kept, change, mode := before, strings.TrimPrefix(after, before), screen.Write
	if len(after) < len(before) {
		kept, change, mode = after, before[len(after):], screen.Erase
	}
	s.plainly(coarse, func() {
		stem := strings.TrimRight(kept, string(screen.Super)+string(screen.Sub))
		s.scr.AtNM(s.scr.Measure(stem))
		s.scr.Mode = mode
		s.scr.Write(kept[len(stem):] + change)
	})
}
