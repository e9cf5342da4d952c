package judging

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sequencing"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// Typing at an arrow, and the commands that shape it.

func entryCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{
		"long":    compileLong,
		"jkey":    compileJkey,
		"copy":    compileCopy,
		"edit":    compileEdit,
		"force":   compileForce,
		"getcode": compileGetcode,
	}}
}

// The lengths of a response, in six-bit codes.
const (
	usualLength = 150
	mostLength  = 300
)

// An entry is a response as it is typed.
type entry struct {
	strokes  []stroke
	length   int        // in codes
	cursor   screen.Pen // after the last stroke
	accepted bool       // it has satisfied the arrow

	limit int
	jkeys []*sequencing.KeyList
	ans   bool // ANS is a judging key

	editing    []rune // what EDIT has yet to bring back
	editBuffer *machine.Variable
	copyText   []rune
	copied     int // how much of it COPY has brought in
}

// A stroke is one character of a response.
type stroke struct {
	r   rune
	pen screen.Pen // before it
}

func codesOf(r rune) []byte { return sixbit.Encode(string(r)) }

// penAt returns the pen before stroke i, or after the last.
func (e *entry) penAt(i int) screen.Pen {
	if i < len(e.strokes) {
		return e.strokes[i].pen
	}
	return e.cursor
}

// typing returns the response from stroke i on.
func (e *entry) typing(i int) []rune {
	text := make([]rune, 0, len(e.strokes)-i)
	for _, st := range e.strokes[i:] {
		text = append(text, st.r)
	}
	return text
}

// blank reports whether nothing has been typed that could be seen.
func (e *entry) blank() bool {
	return !slices.ContainsFunc(e.strokes, func(st stroke) bool { return st.r != ' ' && st.r != screen.Font })
}

// A force is a set of the options of -force-.
type force uint8

const (
	forceLong force = 1 << iota
	forceFont
	forceLeft
	forceMicro
	forceFirsterase
	forceCaps
)

var forces = map[string]force{
	"long": forceLong, "font": forceFont, "left": forceLeft,
	"micro": forceMicro, "firsterase": forceFirsterase, "caps": forceCaps,
}

func compileForce(c *compiler.Compiler, t tag) op {
	var set force
	afresh := t.Blank()
	for _, item := range t.Split(",;") {
		if name := item.String(); name == "clear" {
			afresh, set = true, 0
		} else {
			set |= forces[name]
			if forces[name] == 0 {
				c.Failf(item, "-force- takes clear, %s", strings.Join(slices.Sorted(maps.Keys(forces)), ", "))
			}
		}
	}
	return func(m *machine.Machine) {
		s := stateOf(m)
		if afresh {
			s.forces = 0
		}
		s.forces |= set
	}
}

func compileLong(c *compiler.Compiler, t tag) op {
	limit := c.Exprs(t, 1, 1)[0]
	if n, ok := limit.Constant(); ok && (n < 0 || n > mostLength) {
		c.Failf(t, "a response has from 0 to %d characters", mostLength)
	}
	return func(m *machine.Machine) {
		n := limit.Int(m)
		if n < 0 || n > mostLength {
			m.Failf("a response has from 0 to %d characters, not %d", mostLength, n)
		}
		stateOf(m).limit = n
	}
}

func compileJkey(c *compiler.Compiler, t tag) op {
	if t.Blank() {
		return func(m *machine.Machine) { stateOf(m).jkeys = nil }
	}
	keys := sequencing.CompileKeys(c, t)
	return func(m *machine.Machine) {
		s := stateOf(m)
		m.Owe(len(s.jkeys))
		if !slices.Contains(s.jkeys, &keys) {
			s.jkeys = append(s.jkeys, &keys)
		}
		m.Enable(m.Touch || keys.Touch, m.External || keys.External)
	}
}

func compileCopy(c *compiler.Compiler, t tag) op {
	if t.Blank() {
		return func(m *machine.Machine) {
			s := stateOf(m)
			s.copyText, s.copied = nil, 0
		}
	}
	items := c.Args(t, 2, 2)
	text, length := c.Chars(items[0]), c.Expr(items[1])
	return func(m *machine.Machine) {
		s := stateOf(m)
		s.copyText, _ = characterize(text.Codes(m, length.Int(m)))
		s.copied = 0
	}
}

func compileEdit(c *compiler.Compiler, t tag) op {
	if t.Blank() {
		return func(m *machine.Machine) { stateOf(m).editBuffer = nil }
	}
	buffer := c.WholeVariable(t)
	return func(m *machine.Machine) { stateOf(m).editBuffer = &buffer }
}

// collectResponse waits until a response is to be judged. It reports false if
// instead the student goes on from one that was accepted.
func (s *state) collectResponse(a *arrow) bool {
	for {
		k := s.WaitKey()
		// These are a response in themselves, and so replace one that was refused.
		whole := k == keyset.TimeUp || k.IsTouch() || k.IsExternal()
		judging := k == keyset.Next || k == keyset.Ans && a.ans ||
			slices.ContainsFunc(a.jkeys, func(set *sequencing.KeyList) bool { return set.Has(s.Machine, k) })
		typing := k < keyset.Next || k.Codes() != nil || k == keyset.Tab || k == keyset.Micro
		switch {
		case a.accepted && (judging || k == keyset.TimeUp):
			return false
		case a.accepted && (whole || typing):
		case whole || judging && !typing && k != keyset.Next && s.forces&forceFirsterase != 0:
			if a.shown {
				s.eraseTyping(a, 0)
			}
			return true
		case a.shown && judging:
			s.eraseTyping(a, 0)
		case typing:
			if s.typeKey(a, k) || judging {
				return true
			}
		case judging:
			if k != keyset.Next || !a.blank() || !s.Inhibited(machine.InhibitBlanks) {
				return true
			}
		case s.editKey(a, k):
			if !a.shown && s.full(a) {
				return true
			}
		default:
			sequencing.FunctionKey(s.Machine, k)
		}
	}
}

// full reports whether the response is to be judged for having reached its limit.
func (s *state) full(a *arrow) bool {
	return a.length >= max(a.limit, 1) && (a.limit == 1 && !a.blank() || s.forces&forceLong != 0)
}

// typeKey adds what a key types, and reports whether judging must start.
func (s *state) typeKey(a *arrow, k keyset.Key) bool {
	forgiven := s.Station.Forgiving != nil && s.Station.Forgiving()
	if a.shown && s.forces&forceFirsterase == 0 && a.limit != 1 && !forgiven {
		return false
	}
	text := s.keyText(a, k)
	if a.shown {
		s.eraseTyping(a, 0)
	}
	fitted := s.addTyping(a, []rune(text))
	return s.full(a) || fitted == 0 && text != "" && s.forces&forceLong != 0 || a.limit == 1 && a.length > 0 && k == ' '
}

// keyText returns what a key types. MICRO and ACCESS read a second key.
func (s *state) keyText(a *arrow, k keyset.Key) (text string) {
	switch forced := s.forces; {
	case k == keyset.Micro:
		text, _ = s.Screen.Micro(rune(s.WaitKey()))
	case k == keyset.Access:
		if r, ok := screen.Access(rune(s.WaitKey())); ok {
			text = string(r)
		}
	case k == keyset.Tab:
		withPen(s.Machine, a.cursor, func() { text = strings.Repeat(" ", s.Screen.TabWidth()) })
	case forced&forceMicro != 0 && s.Screen.Micros[rune(k)] != "":
		text = s.Screen.Micros[rune(k)]
	case forced&forceCaps != 0 && 'a' <= k && k <= 'z':
		text = string(rune(k - 'a' + 'A'))
	default:
		text = sixbit.Decode(k.Codes())
	}
	return text
}

// addTyping echoes as much of text as the response has room for, and returns
// how much that is.
func (s *state) addTyping(a *arrow, text []rune) (fitted int) {
	add := func(r rune) {
		a.strokes, a.length = append(a.strokes, stroke{r, a.cursor}), a.length+len(codesOf(r))
		withPen(s.Machine, a.cursor, func() {
			s.Screen.Write(string(r))
			a.cursor = s.Screen.Pen
		})
	}
	for _, r := range text {
		if len(a.strokes) == 0 && s.forces&forceFont != 0 && a.limit > 0 {
			add(screen.Font)
		}
		// Where one character is wanted, it may be any character.
		if a.length+len(codesOf(r)) > a.limit && (a.limit != 1 || !a.blank()) || len(a.strokes) > mostLength {
			break
		}
		add(r)
		fitted++
	}
	s.Owe(20 * fitted)
	return fitted
}

// eraseTyping takes back the judgment, and the response from stroke i on.
func (s *state) eraseTyping(a *arrow, i int) {
	// The mark of a superscript goes with its character.
	for i > 0 && i < len(a.strokes) && (a.strokes[i-1].r == screen.Super || a.strokes[i-1].r == screen.Sub) {
		i--
	}
	text := string(a.typing(i))
	a.cursor = a.penAt(i)
	s.Screen.Unwrite(screen.Mark{Pen: a.cursor, Text: text})
	a.strokes, a.length = a.strokes[:i], a.length-len(sixbit.Encode(text))
	if i == 0 {
		a.copied = 0
	}
	s.retract(a)
}

// editKey obeys a key that corrects the response, and reports whether it is one.
func (s *state) editKey(a *arrow, k keyset.Key) bool {
	canEdit := !s.Inhibited(machine.InhibitEdit) && (a.limit <= usualLength || a.editBuffer != nil)
	switch {
	case k == keyset.Erase:
		s.eraseTyping(a, max(len(a.strokes)-1, 0))
	case k == keyset.Erase1:
		i := len(a.strokes)
		for i > 0 && a.strokes[i-1].r == ' ' {
			i--
		}
		for i > 0 && a.strokes[i-1].r != ' ' {
			i--
		}
		s.eraseTyping(a, i)
	case (k == keyset.Edit || k == keyset.Edit1) && canEdit && (a.shown || len(a.editing) == 0):
		a.editing = a.typing(0)
		if a.editBuffer != nil {
			a.editBuffer.Store(s.Machine, sixbit.Encode(string(a.editing)))
		}
		s.eraseTyping(a, 0)
	case a.shown:
		return false
	case (k == keyset.Edit || k == keyset.Edit1 || k == keyset.Square) && len(a.editing) > 0:
		a.editing = a.editing[s.addTyping(a, portion(a.editing, k)):]
	case k == keyset.Copy || k == keyset.Copy1 || k == keyset.Square:
		a.copied += s.addTyping(a, portion(a.copyText[a.copied:], k))
	default:
		return false
	}
	return true
}

// portion returns as much of text as a key brings in: a character, a word with
// the spaces before it, or all.
func portion(text []rune, k keyset.Key) []rune {
	n := 0
	switch k {
	case keyset.Edit1, keyset.Copy1:
		return text
	case keyset.Square:
		return text[:min(1, len(text))]
	}
	for n < len(text) && text[n] == ' ' {
		n++
	}
	for n < len(text) && text[n] != ' ' {
		n++
	}
	return text[:n]
}
