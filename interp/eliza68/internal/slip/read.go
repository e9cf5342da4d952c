package slip

import (
	"strings"

	"github.com/carrel/carrel/interp"
)

// mostMistakes is where a reader gives up on a file.
const mostMistakes = 100

// A Text is what reading made.
type Text struct {
	List        *List // of everything at the top level
	Cells       int
	Diagnostics interp.Diagnostics
	// Garbled holds the first and last lines of each list that was never closed.
	Garbled [][2]int
}

// ReadTyped reads a student's input. A parenthesis left open is closed at the
// end, and one too many is a word. It fails only at a limit.
func ReadTyped(text string, limits interp.Limits) (Text, error) {
	r := newReader("", text, limits)
	r.comments, r.prose = false, true
	for a, ok := r.next(); ok && r.limit == nil; a, ok = r.next() {
		a.Line, a.Col = 0, 0
		switch {
		case a.Is("("):
			r.open(a)
		case a.Is(")") && r.depth() > 0:
			r.closeTo(r.depth() - 1)
		default:
			r.add(a)
		}
		r.prose = r.depth() == 0
	}
	return r.Text, r.limit
}

// ReadFile reads a file of lists, such as a script. In a list that begins with
// PROG, END) closes the program.
func ReadFile(file, text string, limits interp.Limits) Text {
	read := func(byLayout bool) Text {
		r := newReader(file, text, limits)
		r.byLayout = byLayout
		r.readFile()
		return r.Text
	}
	if t := read(false); t.Garbled == nil {
		return t
	}
	// The layout usually shows which parenthesis is at fault. No reading is
	// kept during another, since each may fill the memory.
	if t := read(true); t.Diagnostics.Err() != nil {
		return t
	}
	return read(false)
}

type reader struct {
	scanner
	Text
	file   string
	limits interp.Limits
	limit  error
	lists  []Atom // those that are open, the whole text first

	// byLayout takes a label or a parenthesis in the first column to begin
	// something new.
	byLayout  bool
	lastLine  int32 // of the atom before this one
	strayLine int32 // where something was last found outside every list
}

func newReader(file, text string, limits interp.Limits) *reader {
	r := &reader{scanner: newScanner(text, true), file: file, limits: limits}
	r.List = New()
	r.lists = []Atom{{Datum: r.List}}
	return r
}

func (r *reader) depth() int        { return len(r.lists) - 1 }
func (r *reader) closeTo(depth int) { r.lists = r.lists[:depth+1] }
func (r *reader) innermost() *List  { return r.lists[r.depth()].List() }

func (r *reader) pos(a Atom) interp.Pos {
	return interp.Pos{File: r.file, Line: int(a.Line), Col: int(a.Col)}
}

func (r *reader) errorf(a Atom, format string, args ...any) {
	r.Diagnostics = append(r.Diagnostics, r.pos(a).Errorf(format, args...))
}

func (r *reader) add(a Atom) {
	cells := max(1, len(a.Word())/CellWidth)
	r.limit = r.limits.CheckMemory(int64(r.Cells+cells) * SourceBytes)
	if r.limit == nil {
		r.Cells += r.innermost().Append(a)
	}
}

// open begins a sublist or, after the word DLIST, a description list.
func (r *reader) open(a Atom) {
	l, outer := New(), r.innermost()
	l.File = r.file
	r.Cells += ListCells
	a.Datum, a.TightRight = l, false
	if last := outer.Bottom(); last.Is("DLIST") && !last.prev.Joined {
		last.Remove()
		outer.Description = l
	} else {
		r.add(a)
	}
	r.lists = append(r.lists, a)
	if r.limit == nil {
		r.limit = r.limits.CheckNesting(r.depth())
	}
}

func (r *reader) inProgram() bool { return r.depth() >= 2 && r.lists[1].List().Top().Is("PROG") }

func (r *reader) readFile() {
	for len(r.Diagnostics) < mostMistakes {
		a, ok := r.next()
		if !ok {
			r.finish(Atom{Line: r.lastLine, Col: 1})
			return
		}
		r.fileAtom(a)
		if r.limit != nil {
			r.errorf(a, "%v", r.limit)
			r.List, r.Garbled = nil, nil
			return
		}
		r.lastLine = a.Line
	}
	r.List = nil
}

func (r *reader) fileAtom(a Atom) {
	switch {
	case a.Is("("):
		if r.byLayout && a.Col == 1 && !r.inProgram() || r.depth() > 0 && r.beginsProgram() {
			r.abandon(0)
		}
		r.open(a)
	case a.Is(")"):
		r.close(a)
	case a.Is("END") && r.inProgram() && strings.HasPrefix(strings.TrimLeft(r.rest, " \t"), ")"):
		r.end(a)
	case r.depth() == 0:
		if r.strayLine != a.Line {
			r.errorf(a, "%.20s is outside every list; is there a ) too many before it?", a.Text())
		}
		r.strayLine = a.Line
	default:
		if r.byLayout && a.Is("*") && a.Col == 1 && r.inProgram() && !r.inDefinition() {
			r.abandon(2)
		}
		r.add(a)
	}
}

func (r *reader) beginsProgram() bool {
	rest, ok := strings.CutPrefix(r.rest, "PROG")
	return ok && !r.inProgram() && strings.HasPrefix(strings.TrimLeftFunc(rest, isBlank), "(")
}

func (r *reader) inDefinition() bool {
	before := r.lists[2].List().Bottom().prev
	return before.Is("DEFINE") || before.Is("LET")
}

func (r *reader) close(a Atom) {
	switch {
	case r.depth() == 2 && r.inProgram() && r.atEnd(")"):
		r.errorf(a, "the program must end with END)")
		r.rest = ""
		r.closeTo(0)
	case r.depth() == 0 || r.depth() == 2 && r.inProgram():
		r.errorf(a, "unbalanced parentheses: this ) closes nothing")
	default:
		r.closeTo(r.depth() - 1)
	}
}

// end takes END) inside parentheses for a word, unless it is the last thing.
func (r *reader) end(a Atom) {
	ahead := r.scanner
	ahead.next()
	if r.depth() > 2 && ahead.skip() {
		if len(r.Diagnostics) < mostMistakes/2 { // so that warnings alone never end the reading
			r.Diagnostics = append(r.Diagnostics, r.pos(a).Warnf("in 1968 END) closed the whole program, even here"))
		}
		r.add(a)
		return
	}
	r.scanner = ahead
	r.abandon(2)
	r.closeTo(0)
}

// atEnd reports whether nothing is left but one optional word.
func (r *reader) atEnd(optional Word) bool {
	ahead := r.scanner
	a, ok := ahead.next()
	return !ok || a.Is(optional) && !ahead.skip()
}

// abandon closes the lists below that depth, and blames the outermost.
func (r *reader) abandon(depth int) {
	if r.depth() > depth {
		r.errorf(r.lists[depth+1], "unbalanced parentheses: this ( is never closed")
		r.Garbled = append(r.Garbled, [2]int{int(r.lists[depth+1].Line), int(r.lastLine)})
		r.closeTo(depth)
	}
}

func (r *reader) finish(end Atom) {
	if r.unclosed.Line > 0 {
		r.errorf(r.unclosed, "this comment has no closing //")
	}
	if r.inProgram() {
		r.abandon(2)
		r.errorf(end, "the program must end with END)")
		r.closeTo(0)
	}
	r.abandon(0)
}
