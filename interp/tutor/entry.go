package tutor

import (
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// Typing at an arrow, and the commands that shape it.

func entryFamily() family {
	return family{commands: map[string]command{
		"long":    {compile: compileLong},
		"jkey":    {compile: compileJkey},
		"copy":    {compile: compileCopy},
		"edit":    {compile: compileEdit},
		"force":   {compile: compileForce},
		"getcode": {compile: compileGetcode},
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
	jkeys []*keySet
	ans   bool // ANS is a judging key

	editing    []rune // what EDIT has yet to bring back
	editBuffer *variable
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
	"long": forceLong, "font": forceFont, "left": forceLeft, "micro": forceMicro, "firsterase": forceFirsterase, "caps": forceCaps,
}

func compileForce(c *compiler, t tag) op {
	var set force
	afresh := t.Blank()
	for _, item := range t.Split(",;") {
		if name := item.String(); name == "clear" {
			afresh, set = true, 0
		} else {
			set |= forces[name]
			if forces[name] == 0 {
				c.failf(item, "-force- takes clear, %s", strings.Join(slices.Sorted(maps.Keys(forces)), ", "))
			}
		}
	}
	return func(s *station) {
		if afresh {
			s.judge.forces = 0
		}
		s.judge.forces |= set
	}
}

func compileLong(c *compiler, t tag) op {
	limit := c.exprs(t, 1, 1)[0]
	if n, ok := limit.Constant(); ok && (n < 0 || n > mostLength) {
		c.failf(t, "a response has from 0 to %d characters", mostLength)
	}
	return func(s *station) {
		n := limit.int(s)
		if n < 0 || n > mostLength {
			s.failf("a response has from 0 to %d characters, not %d", mostLength, n)
		}
		s.judge.limit = n
	}
}

func compileJkey(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) { s.judge.jkeys = nil }
	}
	keys := c.keys(t)
	return func(s *station) {
		s.owe(len(s.judge.jkeys))
		if !slices.Contains(s.judge.jkeys, &keys) {
			s.judge.jkeys = append(s.judge.jkeys, &keys)
		}
		s.enable(s.touch || keys.touch, s.external || keys.external)
	}
}

func compileCopy(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) { s.judge.copyText, s.judge.copied = nil, 0 }
	}
	items := c.args(t, 2, 2)
	text, length := c.chars(items[0]), c.expr(items[1])
	return func(s *station) {
		s.judge.copyText, _ = characterize(text.codes(s, length.int(s)))
		s.judge.copied = 0
	}
}

func compileEdit(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) { s.judge.editBuffer = nil }
	}
	buffer := c.wholeVariable(t)
	return func(s *station) { s.judge.editBuffer = &buffer }
}

// collectResponse waits until a response is to be judged. It reports false if
// instead the student goes on from one that was accepted.
func (s *station) collectResponse(a *arrow) bool {
	for {
		k := s.waitKey()
		// These are a response in themselves, and so replace one that was refused.
		whole := k == KeyTimeUp || k.isTouch() || k.isExternal()
		judging := k == KeyNext || k == KeyAns && a.ans ||
			slices.ContainsFunc(a.jkeys, func(set *keySet) bool { return set.has(s, k) })
		typing := k < KeyNext || k.codes() != nil || k == KeyTab || k == KeyMicro
		switch {
		case a.accepted && (judging || k == KeyTimeUp):
			return false
		case a.accepted && (whole || typing):
		case whole || judging && !typing && k != KeyNext && s.judge.forces&forceFirsterase != 0:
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
			if k != KeyNext || !a.blank() || !s.inhibited(inhibitBlanks) {
				return true
			}
		case s.editKey(a, k):
			if !a.shown && s.full(a) {
				return true
			}
		default:
			s.functionKey(k)
		}
	}
}

// full reports whether the response is to be judged for having reached its limit.
func (s *station) full(a *arrow) bool {
	return a.length >= max(a.limit, 1) && (a.limit == 1 && !a.blank() || s.judge.forces&forceLong != 0)
}

// typeKey adds what a key types, and reports whether judging must start.
func (s *station) typeKey(a *arrow, k Key) bool {
	if a.shown && s.judge.forces&forceFirsterase == 0 && a.limit != 1 {
		return false
	}
	text := s.keyText(a, k)
	if a.shown {
		s.eraseTyping(a, 0)
	}
	fitted := s.addTyping(a, []rune(text))
	return s.full(a) || fitted == 0 && text != "" && s.judge.forces&forceLong != 0 || a.limit == 1 && a.length > 0 && k == ' '
}

// keyText returns what a key types. MICRO and ACCESS read a second key.
func (s *station) keyText(a *arrow, k Key) (text string) {
	switch forced := s.judge.forces; {
	case k == KeyMicro:
		text, _ = s.scr.Micro(rune(s.waitKey()))
	case k == KeyAccess:
		if r, ok := screen.Access(rune(s.waitKey())); ok {
			text = string(r)
		}
	case k == KeyTab:
		s.with(a.cursor, func() { text = strings.Repeat(" ", s.scr.TabWidth()) })
	case forced&forceMicro != 0 && s.scr.Micros[rune(k)] != "":
		text = s.scr.Micros[rune(k)]
	case forced&forceCaps != 0 && 'a' <= k && k <= 'z':
		text = string(rune(k - 'a' + 'A'))
	default:
		text = sixbit.Decode(k.codes())
	}
	return text
}

// addTyping echoes as much of text as the response has room for, and returns
// how much that is.
func (s *station) addTyping(a *arrow, text []rune) (fitted int) {
	add := func(r rune) {
		a.strokes, a.length = append(a.strokes, stroke{r, a.cursor}), a.length+len(codesOf(r))
		s.with(a.cursor, func() {
			s.scr.Write(string(r))
			a.cursor = s.scr.Pen
		})
	}
	for _, r := range text {
		if len(a.strokes) == 0 && s.judge.forces&forceFont != 0 && a.limit > 0 {
			add(screen.Font)
		}
		// Where one character is wanted, it may be any character.
		if a.length+len(codesOf(r)) > a.limit && (a.limit != 1 || !a.blank()) || len(a.strokes) > mostLength {
			break
		}
		add(r)
		fitted++
	}
	s.owe(20 * fitted)
	return fitted
}

// eraseTyping takes back the judgment, and the response from stroke i on.
func (s *station) eraseTyping(a *arrow, i int) {
	// The mark of a superscript goes with its character.
	for i > 0 && i < len(a.strokes) && (a.strokes[i-1].r == screen.Super || a.strokes[i-1].r == screen.Sub) {
		i--
	}
	text := string(a.typing(i))
	a.cursor = a.penAt(i)
	s.scr.Unwrite(screen.Mark{Pen: a.cursor, Text: text})
	a.strokes, a.length = a.strokes[:i], a.length-len(sixbit.Encode(text))
	if i == 0 {
		a.copied = 0
	}
	s.retract(a)
}

// editKey obeys a key that corrects the response, and reports whether it is one.
func (s *station) editKey(a *arrow, k Key) bool {
	canEdit := !s.inhibited(inhibitEdit) && (a.limit <= usualLength || a.editBuffer != nil)
	switch {
	case k == KeyErase:
		s.eraseTyping(a, max(len(a.strokes)-1, 0))
	case k == KeyErase1:
		i := len(a.strokes)
		for i > 0 && a.strokes[i-1].r == ' ' {
			i--
		}
		for i > 0 && a.strokes[i-1].r != ' ' {
			i--
		}
		s.eraseTyping(a, i)
	case (k == KeyEdit || k == KeyEdit1) && canEdit && (a.shown || len(a.editing) == 0):
		a.editing = a.typing(0)
		if a.editBuffer != nil {
			a.editBuffer.store(s, sixbit.Encode(string(a.editing)))
		}
		s.eraseTyping(a, 0)
	case a.shown:
		return false
	case (k == KeyEdit || k == KeyEdit1 || k == KeySquare) && len(a.editing) > 0:
		a.editing = a.editing[s.addTyping(a, portion(a.editing, k)):]
	case k == KeyCopy || k == KeyCopy1 || k == KeySquare:
		a.copied += s.addTyping(a, portion(a.copyText[a.copied:], k))
	default:
		return false
	}
	return true
}

// portion returns as much of text as a key brings in: a character, a word with
// the spaces before it, or all.
func portion(text []rune, k Key) []rune {
	n := 0
	switch k {
	case KeyEdit1, KeyCopy1:
		return text
	case KeySquare:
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
