package source

import (
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
)

// A Tag is the text of a statement after its command, or a part of that text,
// and knows where it came from. Continuation lines are joined by "\n".
type Tag struct {
	whole      *tagText
	start, end int
}

type tagText struct {
	text string
	pos  interp.Pos
	long *longText // nil for a short tag of one line, as most are
}

type longText struct {
	lines []tagLine // after the first
	known tagLine   // the last place asked for, from which to count on
}

// shortTag is the most bytes that are counted afresh for each place in a tag.
const shortTag = 256

// A tagLine says where in the file the line at some offset of a tag begins.
type tagLine struct {
	offset int
	pos    interp.Pos
}

// NewTag returns a tag of one line.
func NewTag(text string, pos interp.Pos) Tag {
	return newTag(text, pos, nil)
}

func newTag(text string, pos interp.Pos, continued []tagLine) Tag {
	whole := &tagText{text: text, pos: pos}
	if len(continued) > 0 || len(text) > shortTag {
		whole.long = &longText{lines: continued}
	}
	return Tag{whole, 0, len(text)}
}

func (t Tag) String() string {
	if t.whole == nil {
		return ""
	}
	return t.whole.text[t.start:t.end]
}

// Pos returns where the tag begins.
func (t Tag) Pos() interp.Pos {
	if t.whole == nil {
		return interp.Pos{}
	}
	line, long := tagLine{0, t.whole.pos}, t.whole.long
	if long != nil {
		if n := sort.Search(len(long.lines), func(i int) bool { return long.lines[i].offset > t.start }); n > 0 {
			line = long.lines[n-1]
		}
		if long.known.offset > line.offset && long.known.offset <= t.start {
			line = long.known
		}
	}
	line.pos.Col += utf8.RuneCountInString(t.whole.text[line.offset:t.start])
	if long != nil {
		long.known = tagLine{t.start, line.pos}
	}
	return line.pos
}

// Slice returns the part between two byte offsets.
func (t Tag) Slice(from, to int) Tag { return Tag{t.whole, t.start + from, t.start + to} }

// From returns the part from a byte offset on.
func (t Tag) From(offset int) Tag { return Tag{t.whole, t.start + offset, t.end} }

// Through returns all from the start of t to the end of a later part of the same tag.
func (t Tag) Through(last Tag) Tag { return Tag{t.whole, t.start, last.end} }

const blanks = " \t\n"

// Trim returns the tag without blanks and line ends at either end.
func (t Tag) Trim() Tag {
	text := strings.TrimRight(t.String(), blanks)
	return t.Slice(len(text)-len(strings.TrimLeft(text, blanks)), len(text))
}

// Blank reports whether the tag has nothing but blanks.
func (t Tag) Blank() bool { return strings.TrimLeft(t.String(), blanks) == "" }

// Cut returns what stands on either side of the first sep, untrimmed.
func (t Tag) Cut(sep string) (before, after Tag, found bool) {
	i := strings.Index(t.String(), sep)
	if i < 0 {
		return t, t.From(t.end - t.start), false
	}
	return t.Slice(0, i), t.From(i + len(sep)), true
}

// Lines returns each line, untrimmed.
func (t Tag) Lines() []Tag {
	var lines []Tag
	for more := true; more; {
		var line Tag
		line, t, more = t.Cut("\n")
		lines = append(lines, line)
	}
	return lines
}

// Index returns the offset of the first of the given characters that is outside
// brackets and quotes, or -1.
func (t Tag) Index(chars string) int {
	text, depth, skip := t.String(), 0, 0
	for i, r := range text {
		switch {
		case i < skip:
		case depth == 0 && strings.ContainsRune(chars, r):
			return i
		case r == '(' || r == '[' || r == '{':
			depth++
		case r == ')' || r == ']' || r == '}':
			depth = max(depth-1, 0)
		case r == '\'' || r == '"':
			skip = i + quoted(text[i:])
		}
	}
	return -1
}

// quoted returns the length of the string constant that text begins with, or
// 0 if its quote is not closed nearby on the same line.
func quoted(text string) int {
	const longest = 128
	n := strings.IndexAny(text[1:min(len(text), longest)], text[:1]+"\n")
	if n < 0 || text[1+n] == '\n' {
		return 0
	}
	return n + 2
}

// Split returns the trimmed items between any of the separators, which do not
// count within brackets or quotes. A line end separates too, unless a
// separator stands next to it. A blank tag has no items.
func (t Tag) Split(separators string) []Tag {
	t = t.Trim()
	if t.Blank() {
		return nil
	}
	var items []Tag
	separators += "\n"
	broken := false // the last item was ended by a line end alone
	for {
		i := t.Index(separators)
		if i < 0 {
			return append(items, t.Trim())
		}
		item := t.Slice(0, i).Trim()
		r, size := utf8.DecodeRuneInString(t.From(i).String())
		t = t.From(i + size)
		switch {
		case !item.Blank():
			items, broken = append(items, item), r == '\n'
		case r == '\n':
		case broken:
			broken = false
		default:
			items = append(items, item)
		}
	}
}

// Call splits "name(arguments)" or "name[arguments]". It reports false, and returns the whole as
// the name, if the tag has another form.
func (t Tag) Call() (name, arguments Tag, ok bool) {
	t = t.Trim()
	i := strings.IndexAny(t.String(), "([")
	name, rest := t.Slice(0, max(i, 0)), t.From(i+1)
	n := len(rest.String()) - 1
	if i < 0 || n < 0 || rest.Index(")]") != n {
		return t, t.From(t.end - t.start), false
	}
	return name.Trim(), rest.Slice(0, n), true
}
