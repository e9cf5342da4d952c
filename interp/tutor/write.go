package tutor

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// Text, with the commands embedded in it.

func writeFamily() family {
	return family{commands: map[string]command{
		"write":  {compile: compileWrite},
		"writec": {compile: compileWritec},
	}}
}

// A piece is one part of a text. It is a command that changes the pen, or else
// characters that are worked out, or else fixed ones.
type piece struct {
	command op
	shown   func(*station) string
	fixed   string
}

func (p *piece) text(s *station) string {
	if p.shown != nil {
		return p.shown(s)
	}
	return p.fixed
}

// embeddable gives the command for each name that an embed may begin with.
var embeddable = map[string]string{
	"s": "show", "z": "showz", "t": "showt", "e": "showe", "o": "showo", "a": "showa", "m": "mode",
	"show": "show", "showz": "showz", "showt": "showt", "showe": "showe", "showo": "showo", "showa": "showa",
	"at": "at", "atnm": "atnm", "mode": "mode", "size": "size", "rotate": "rotate", "c": "color", "color": "color",
}

// nextEmbed finds the first embed in t. It returns the offsets of its brackets,
// and its name and tag; start is -1 if there is none.
func (c *compiler) nextEmbed(t tag) (start, end int, name string, inner tag) {
	const longestName, longestEmbed = 8, 2048
	text := t.String()
	for ; start < len(text); start++ {
		opener, closer := "«", "»"
		if text[start] == '<' {
			opener, closer = "<<", ">>"
		}
		rest, opens := strings.CutPrefix(text[start:], opener)
		if !opens {
			continue
		}
		name, _, named := strings.Cut(rest[:min(len(rest), longestName)], ",")
		if !named || name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz") != "" {
			continue
		}
		line, _, _ := strings.Cut(rest[:min(len(rest), longestEmbed)], "\n")
		length := strings.Index(line, closer)
		switch known := embeddable[name] != ""; {
		case known && length >= 0:
			from := start + len(opener)
			return start, from + length + len(closer), embeddable[name], t.Slice(from+len(name)+1, from+length)
		case known:
			c.failf(t.From(start), "this embed has no closing %s", closer)
		case length >= 0 && opener == "«":
			c.failf(t.From(start), "-%s- cannot be embedded%s", name, c.hint(name, maps.Keys(embeddable)))
		}
	}
	return -1, -1, "", t
}

// pieces compiles a text. The alternate font ends with each line.
func (c *compiler) pieces(t tag) (pieces []piece) {
	alternate, warned := false, false
	for rest := t; rest.String() != ""; {
		start, end, name, inner := c.nextEmbed(rest)
		if start < 0 {
			start, end = len(rest.String()), len(rest.String())
		}
		var fixed strings.Builder
		text := rest.Slice(0, start).String()
		for i, r := range text {
			switch {
			case r == screen.Font:
				alternate = !alternate
			case r == '\n' && alternate:
				fixed.WriteRune(screen.Font)
				alternate = false
			case r == '«' && !quotes(text[i:]):
				r = '⇐' // as a listing prints it
			case r > '~' && !warned && !screen.CanShow(r):
				c.warnf(rest.From(i), "the terminal has no %q, and shows a box: a -charset- can supply it", r)
				warned = true
			}
			fixed.WriteRune(r)
		}
		if fixed.Len() > 0 {
			pieces = append(pieces, piece{fixed: fixed.String()})
		}
		if format := formats[name]; format != nil {
			pieces = append(pieces, piece{shown: format(c, inner)})
		} else if name == "color" { // as "color display"
			pieces = append(pieces, piece{command: evaluating(c.optional(c.args(inner, 1, 2)))})
		} else if name != "" {
			pieces = append(pieces, piece{command: language.commands[name].compile(c, inner)})
		}
		c.bytes += int64(fixed.Len())
		rest = rest.From(end)
	}
	return pieces
}

// quotes reports whether the « that begins text is closed nearby on its line.
func quotes(text string) bool {
	rest := text[len("«"):min(len(text), 256)]
	i := strings.IndexAny(rest, "«»\n")
	return i >= 0 && strings.HasPrefix(rest[i:], "»")
}

// text compiles a text for a command that stores characters and does not show them.
func (c *compiler) text(t tag) func(*station) string {
	pieces := c.pieces(t)
	if slices.ContainsFunc(pieces, func(p piece) bool { return p.command != nil }) {
		c.failf(t, "only the -show- commands can be embedded in -%s-", c.stmt.Command)
	}
	return func(s *station) string {
		var text strings.Builder
		for i := range pieces {
			text.WriteString(pieces[i].text(s))
			if err := s.prog.lesson.Limits.CheckMemory(int64(text.Len())); err != nil {
				panic(stoppage{err})
			}
		}
		s.owe(text.Len())
		return text.String()
	}
}

// delimited splits a list of texts that begins with its delimiter, and may end
// with it. A line end beside a delimiter is not text.
func (c *compiler) delimited(t tag) (items []tag) {
	_, size := utf8.DecodeRuneInString(t.String())
	delimiter := t.String()[:size]
	from, at := size, size
	add := func(to int) {
		item := t.Slice(from, to)
		if before, after, broken := item.Cut("\n"); broken && before.Blank() {
			item = after
		}
		items = append(items, item.Slice(0, len(strings.TrimSuffix(item.String(), "\n"))))
	}
	for at < len(t.String()) {
		start, end, _, _ := c.nextEmbed(t.From(at))
		if start < 0 {
			start, end = len(t.String())-at, len(t.String())-at
		}
		for i := 0; ; {
			n := strings.Index(t.Slice(at+i, at+start).String(), delimiter)
			if n < 0 {
				break
			}
			add(at + i + n)
			i += n + size
			from = at + i
		}
		at += end
	}
	if last := t.From(from); last.String() != "" && (!last.Blank() || delimiter == "‡") || len(items) < 2 && from > size || len(items) == 0 {
		add(len(t.String()))
	}
	return items
}

func compileWrite(c *compiler, t tag) op {
	pieces := c.pieces(t)
	return func(s *station) { s.show(pieces) }
}

// compileWritec takes whatever ends the condition for the delimiter.
func compileWritec(c *compiler, t tag) op {
	i := t.Index(separators + "\n")
	if i < 0 {
		c.failf(t, "-writec- takes a condition, and then texts set off by commas, by ‡ or by line ends")
	}
	// A line end is the delimiter only if no other follows at once.
	if rest := t.From(i).Trim(); rest.Index(separators) == 0 {
		i += strings.Index(t.From(i).String(), rest.String())
	}
	condition, choices := c.choice(t.Slice(0, i)), each(c.delimited(t.From(i)), c.pieces)
	return func(s *station) {
		if pieces := choices[condition.pick(s, len(choices))]; pieces != nil {
			s.show(pieces)
		}
	}
}

// What automatic erasing remembers of one statement.
const (
	longestMark = 1 << 14 // bytes: several screens
	mostRedone  = 64      // pieces
)

// show writes a statement's text, and notes it for automatic erasing.
// The font and the direction end with the statement.
func (s *station) show(pieces []piece) {
	scr := s.scr
	mark, alternate, left := screen.Mark{Pen: scr.Pen}, scr.Alternate, scr.Left
	first, marked := 0, 0 // the mark's first piece, and the length of all marks
	// Local variables are gone by the time that the text is erased.
	redo := s.judge.stage == weighing && len(pieces) <= mostRedone && len(s.mem.Banks[expr.Local]) == 0
	for i := range pieces {
		p := &pieces[i]
		if p.command != nil {
			p.command(s)
			if mark.Text != "" {
				mark = screen.Mark{Earlier: new(mark)}
			}
			mark.Pen, first = scr.Pen, i+1
			continue
		}
		text := p.text(s)
		marked += len(text)
		if marked <= longestMark {
			mark.Text += text
		}
		if redo {
			mark.Again = s.reworded(pieces[first:i+1], mark.Text)
		}
		s.write(text)
	}
	scr.Last, scr.Alternate, scr.Left = mark, alternate, left
	s.flow()
}

// reworded returns a function that works out a text anew. TUTOR erases a reply by
// executing it once more, so a value that has changed is not erased cleanly.
// If the text now has no value, the function returns what was shown.
func (s *station) reworded(pieces []piece, shown string) func() string {
	return func() string {
		var text strings.Builder
		if expr.Try(func() {
			for i := 0; i < len(pieces) && text.Len() < longestMark; i++ {
				text.WriteString(pieces[i].text(s))
			}
		}) != nil {
			return shown
		}
		return text.String()
	}
}

// write is Screen.Write for text of any length.
func (s *station) write(text string) {
	for text != "" {
		n := min(len(text), 256)
		for n < len(text) && !utf8.RuneStart(text[n]) {
			n++
		}
		s.scr.Write(text[:n])
		s.flowIfLong()
		text = text[n:]
	}
}
