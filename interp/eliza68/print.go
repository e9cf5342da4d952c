package eliza68

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A format is what the code words of an instruction list ask for.
type format struct {
	width                                      int
	noCR, noType, concat, lprint, tags, progpr bool
	file                                       string
	close                                      bool
}

// defaultWords is the length of a line, in words of six characters.
const defaultWords = 14

// format reads an instruction list, which may be 0 or absent.
func (m *machine) format(codes datum) format {
	f := format{width: defaultWords * slip.CellWidth}
	if codes == nil || slip.Equal(codes, zero) {
		return f
	}
	for words := m.words(m.list(codes)); len(words) > 0; words = words[1:] {
		switch code := words[0]; code.Word() {
		case "NWORD":
			words = words[1:]
			if len(words) == 0 || m.integer(words[0].Datum) < 1 {
				m.failf("a number of words must follow NWORD")
			}
			f.width = min(m.integer(words[0].Datum), 1<<24) * slip.CellWidth
		case "DISK":
			if len(words) < 3 {
				m.failf("the two names of a file must follow DISK")
			}
			f.file, words = m.fileName(words[1].Datum, words[2].Datum), words[2:]
		case "NOCR":
			f.noCR = true
		case "NOTYPE":
			f.noType = true
		case "CONCAT":
			f.concat = true
		case "LPRINT":
			f.lprint = true
		case "TAGS":
			f.tags = true
		case "PROGPR":
			f.progpr = true
		case "CLOSE":
			f.close = true
		case ",":
		default:
			m.failf("%s is not a code word", brief(code.Datum))
		}
	}
	return f
}

// A writer lays out one piece of output.
type writer struct {
	*machine
	format
	text  []byte
	tight bool   // no blank is wanted before the next word
	last  string // the last word
	// inside is the word before the last, if the last was a period or a comma
	// with no blank after it.
	inside string
	label  bool // in program format, the last word was an asterisk
}

func (m *machine) newWriter(codes datum) *writer {
	return &writer{machine: m, format: m.format(codes), tight: true}
}

// print writes a list without its parentheses, or a datum.
func (m *machine) print(d, codes datum) {
	w := m.newWriter(codes)
	if l, ok := d.(*list); ok {
		w.whole(l, false)
	} else {
		w.atom(atom{Datum: d})
	}
	w.finish()
}

// whole writes a list that is not a sublist.
func (w *writer) whole(l *list, parentheses bool) { w.sublist(l, parentheses || w.lprint, 1) }

func (w *writer) sublist(l *list, parentheses bool, depth int) {
	w.descend(depth)
	if parentheses {
		w.atom(atom{Datum: word("(")})
	}
	w.atoms(w.words(l), depth)
	if w.lprint && l.Description != nil {
		w.atom(atom{Datum: word("DLIST"), TightRight: true})
		w.sublist(l.Description, true, depth+1)
	}
	if parentheses {
		w.atom(atom{Datum: word(")")})
	}
}

// atoms writes the elements of a list that lies at that depth.
func (w *writer) atoms(words []atom, depth int) {
	for _, a := range words {
		switch l := a.List(); {
		case l == nil:
			w.atom(a)
			if w.tags && a.Scanned {
				w.tagsOf(a.Word())
			}
		case l.Top().Is("/") && !w.tags:
		case depth == 1 && w.concat && !l.Top().Is("/"):
			w.sublist(l, false, depth+1)
		default:
			w.tight = w.tight || a.TightLeft
			w.sublist(l, true, depth+1)
		}
	}
}

func (w *writer) tagsOf(name word) {
	if tags := w.wordTags(name); len(tags) > 0 {
		l := w.put(w.newList(), atom{Datum: word("/"), TightRight: true})
		for _, tag := range tags {
			w.put(l, atom{Datum: tag})
		}
		w.sublist(l, true, 2)
	}
}

// atom writes anything but a list. A period or a comma has a blank after it
// and none before; other punctuation keeps the blanks it was written with.
func (w *writer) atom(a atom) {
	text := w.textOf(a)

	stop := text == "." || text == ","
	if w.progpr && text == "*" {
		w.text = bytes.TrimRight(w.text, "\t\n")
		w.blanks("\n", 1)
	}
	if tight := w.tight || a.TightLeft || stop || text == ")" || isOneWord(w.inside, w.last, text); !tight {
		w.text = append(w.text, ' ')
	}
	w.charge(stepsPerWord+len(text), w.params.Print)
	w.must(w.limits.CheckFile(int64(len(w.text))))
	w.text = append(w.text, text...)
	w.tight = a.TightRight && !stop || text == "("
	w.inside = ""
	if stop && a.TightRight {
		w.inside = w.last
	}
	w.last = text
	if w.progpr {
		w.indent(text)
	}
}

// isOneWord reports whether a period or a comma stands within a number or an
// abbreviation, as in 1,000 or V2.0 or U.S., and so has no blank after it.
func isOneWord(before, stop, after string) bool {
	last, _ := utf8.DecodeLastRuneInString(before)
	first, _ := utf8.DecodeRuneInString(after)
	if unicode.IsDigit(last) && unicode.IsDigit(first) {
		return true
	}
	isInitial := func(w string) bool { return len(w) == 1 && isName(word(w)) }
	return stop == "." && isInitial(before) && isInitial(after)
}

// indent follows a word in program format.
func (w *writer) indent(text string) {
	switch {
	case text == "." || text == "," || text == ":":
		w.blanks("\n\t", 1)
	case w.label:
		w.blanks("\t", 1)
	}
	w.label = text == "*"
	w.tight = w.tight || w.label
}

// textOf gives an address a number, in octal, when it is first printed.
func (w *writer) textOf(a atom) string {
	var c *slip.Cell
	switch d := a.Datum.(type) {
	case *slip.Cell:
		c = d
	case *slip.Reader:
		c = d.At
	case *group:
		return brief(d)
	default:
		return a.Text()
	}
	if c.Address == 0 {
		w.addresses = w.addresses%0o37777 + 1
		c.Address = 0o40000 + w.addresses
	}
	return strconv.FormatUint(uint64(c.Address), 8)
}

func (w *writer) blanks(blank string, n int) {
	n = max(n, 0)
	if n > 0 {
		w.must(w.limits.CheckFile(int64(len(w.text)) + int64(n)))
		w.charge(n, 0)
		w.text = append(w.text, strings.Repeat(blank, n)...)
		w.tight = true
	}
}

// finish ends the line and sends the output where the code words say.
func (w *writer) finish() {
	text := string(w.text)
	if w.progpr {
		text = strings.TrimSuffix(text, "\t")
	}
	switch {
	case !w.noCR && !strings.HasSuffix(text, "\n"):
		text += "\n"
	case w.noCR && !w.tight:
		text += " "
	}
	if w.file != "" {
		w.write(w.file, prose.Wrap(text, w.width))
	}
	if w.close {
		w.disk.writing = false
	}
	if !w.noType {
		if w.explain != nil {
			w.tellPrinted(text)
		}
		w.show(text, w.width)
	}
}

// show prints text on the console, in lines no longer than width or the paper.
func (m *machine) show(text string, width int) {
	if columns, _ := m.env.Console.Size(); columns > 0 && (width == 0 || columns < width) {
		width = columns
	}
	m.must(m.env.Console.Print(prose.Wrap(text, width)))
}

// say prints a line of the system's own, which is never recorded.
func (m *machine) say(line string) { m.show(line+"\n", 0) }
