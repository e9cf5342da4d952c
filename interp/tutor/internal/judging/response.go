package judging

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/calc"
	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/display"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sentence"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The judging copy of a response, and the commands that take it as characters.

func responseCommands() compiler.Group {
	return compiler.Group{Judging: compiler.Commands{
		"bump":   compileBump,
		"put":    compilePut(cutPut),
		"putd":   compilePut(cutPutd),
		"putv":   compilePutv,
		"storea": compileStorea,
		"loada":  compileLoada,
		"open":   compileOpen,
		"close":  compileClose,
		"exact":  compileExact,
		"exactc": compileExactc,
		"exactv": compileExactv,
	}}
}

// A judgingCopy is the response as the judging commands see it.
type judgingCopy struct {
	codes   []byte
	origins []int // for each code, the stroke that it came from, or noStroke

	// What is worked out from the codes when it is first wanted.
	split     bool
	text      []rune
	starts    []int // for each character of text, and its end, an index of codes
	words     []sentence.Word
	formula   *calc.Formula
	meaning   *sentence.Meaning
	meaningIn *sentence.Vocabulary
}

const noStroke = -1

var shiftCode = []byte{sixbit.Shift}

func (j *judgingCopy) replace(codes []byte, origins []int) {
	*j = judgingCopy{codes: codes, origins: origins}
}

// characterize returns the characters of some codes, with accents apart from
// their letters, and where each starts. A last index marks their end.
func characterize(codes []byte) (text []rune, starts []int) {
	start := 0
	for i, code := range codes {
		if code == sixbit.Shift || code == sixbit.Access {
			continue
		}
		if r, size := utf8.DecodeRuneInString(sixbit.Decode(codes[start : i+1])); size > 0 {
			text, starts = append(text, r), append(starts, start)
		}
		start = i + 1
	}
	return text, append(starts, len(codes))
}

// wording returns the characters of some codes as words are compared: a letter
// of the alternate font is a letter of its own, and FONT is no character.
func wording(codes []byte) (text []rune, starts []int) {
	const alternateLetters = 0xF0000 // a private plane
	all, at := characterize(codes)
	alternate := false
	for i, r := range all {
		if r == screen.Font {
			alternate = !alternate
			continue
		}
		if alternate && unicode.IsLetter(r) {
			r += alternateLetters
		}
		text, starts = append(text, r), append(starts, at[i])
	}
	return text, append(starts, len(codes))
}

// responseWords returns the words of the judging copy.
func (s *state) responseWords() []sentence.Word {
	j := &s.judgingCopy
	if !j.split {
		j.text, j.starts = wording(j.codes)
		j.words, j.split = lexiconOf(s.Program).dictionary.Split(j.text), true
		s.Owe(40 * len(j.codes))
	}
	return j.words
}

// A span is the strokes from one up to another.
type span struct{ from, to int }

// spanOf returns the strokes that a word of the judging copy came from.
func (j *judgingCopy) spanOf(w sentence.Word) span {
	first, last := j.origins[j.starts[w.Start]], j.origins[j.starts[w.End]-1]
	if first == noStroke || last == noStroke {
		return span{}
	}
	return span{first, last + 1}
}

// blankOut turns characters of the judging copy into spaces.
func (j *judgingCopy) blankOut(start, end int) {
	for i := j.starts[start]; i < j.starts[end]; i++ {
		j.codes[i] = sixbit.Space
	}
	j.replace(j.codes, j.origins)
}

func (s *state) bump(unwanted []byte) {
	j, n := &s.judgingCopy, 0
	for i, code := range j.codes {
		if !slices.Contains(unwanted, code) {
			j.codes[n], j.origins[n] = code, j.origins[i]
			n++
		}
	}
	s.Owe(2 * len(j.codes))
	if n < len(j.codes) {
		j.replace(j.codes[:n], j.origins[:n])
	}
}

func compileBump(c *compiler.Compiler, t tag) op {
	if t.String() == "" {
		c.Failf(t, "-bump- takes the characters to remove")
	}
	unwanted := sixbit.Encode(strings.ReplaceAll(t.String(), "\n", ""))
	slices.Sort(unwanted)
	unwanted = slices.Compact(unwanted)
	return func(m *machine.Machine) { stateOf(m).bump(unwanted) }
}

// put replaces every occurrence of a string. If the result would be too long
// it judges "no" instead, and reports false.
func (s *state) put(old, with []byte) bool {
	j := &s.judgingCopy
	s.Owe(len(j.codes))
	n := bytes.Count(j.codes, old)
	if n == 0 || len(old) == 0 {
		return true
	}
	if len(j.codes)+n*(len(with)-len(old)) > max(usualLength, s.limit, len(j.codes)) {
		s.refuse("the replacement would make it too long")
		return false
	}
	var codes []byte
	var origins []int
	for i := 0; i < len(j.codes); {
		if !bytes.HasPrefix(j.codes[i:], old) {
			codes, origins = append(codes, j.codes[i]), append(origins, j.origins[i])
			i++
			continue
		}
		for k := range with { // spread over the strokes that it replaces
			origins = append(origins, j.origins[i+k*(len(old)-1)/max(len(with)-1, 1)])
		}
		codes = append(codes, with...)
		i += len(old)
	}
	j.replace(codes, origins)
	s.Owe(4 * len(codes))
	return true
}

// A replacement is one line of a -put- or a -putd-, in six-bit codes.
type replacement struct{ old, with []byte }

// A cutter reads a line that is not blank as a replacement.
type cutter func(line string, listing bool) (r replacement, ok bool)

// replacing requires something to replace, except in a listing. That spells as
// nothing a code that no key here types, and so is never in a response.
func replacing(old, with string, listing bool) (replacement, bool) {
	return replacement{sixbit.Encode(old), sixbit.Encode(with)}, old != "" || listing
}

func cutPut(line string, listing bool) (replacement, bool) {
	i := strings.Index(line[1:], "=")
	if i < 0 {
		return replacement{}, false
	}
	return replacing(line[:i+1], line[i+2:], listing)
}

func cutPutd(line string, listing bool) (replacement, bool) {
	if r, ok := cutPutdCodes(line); ok && listing {
		return r, true
	}
	_, size := utf8.DecodeRuneInString(line)
	parts := strings.Split(line[size:], line[:size])
	if len(parts) < 2 || len(parts) > 3 || len(parts) == 3 && strings.TrimSpace(parts[2]) != "" {
		return replacement{}, false
	}
	return replacing(parts[0], parts[1], listing)
}

// cutPutdCodes looks for the three delimiters among the line's codes. A string
// that ends in SHIFT runs into the delimiter after it, and a listing prints the
// two as one character: "/ / ?" puts a SHIFT after each space.
func cutPutdCodes(line string) (replacement, bool) {
	codes := sixbit.Encode(strings.TrimRight(line, " "))
	if len(codes) == 0 || codes[0] == sixbit.Shift || codes[0] == sixbit.Access {
		return replacement{}, false
	}
	parts := bytes.Split(codes[1:], codes[:1])
	if len(parts) != 3 || len(parts[2]) > 0 {
		return replacement{}, false
	}
	return replacement{parts[0], parts[1]}, true
}

// compilePut takes one replacement to a line.
func compilePut(cut cutter) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		var replacements []replacement
		for _, line := range t.Lines() {
			if line.Blank() && !t.Blank() {
				continue
			}
			r, ok := replacement{}, false
			if !line.Blank() {
				r, ok = cut(line.String(), c.Program.Listing)
			}
			if !ok {
				c.Failf(line, "a replacement is written put cat=dog, or putd /cat/dog/")
			}
			replacements = append(replacements, r)
		}
		return func(m *machine.Machine) {
			for _, r := range replacements {
				if !stateOf(m).put(r.old, r.with) {
					return
				}
			}
		}
	}
}

// storedText compiles a string and its length, which is ten if it is left out.
func storedText(c *compiler.Compiler, items []tag) func(*machine.Machine) []byte {
	text, length := c.Chars(items[0]), compileLength(c, items[1:])
	return func(m *machine.Machine) []byte {
		return slices.DeleteFunc(text.Codes(m, length(m)), func(code byte) bool { return code == sixbit.Null })
	}
}

func compileLength(c *compiler.Compiler, optional []tag) func(*machine.Machine) int {
	if len(optional) == 0 {
		return func(*machine.Machine) int { return sixbit.PerWord }
	}
	return c.Expr(optional[0]).Int
}

func compilePutv(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 4, 4)
	old, with := storedText(c, items[:2]), storedText(c, items[2:])
	return func(m *machine.Machine) { stateOf(m).put(old(m), with(m)) }
}

func compileStorea(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	to, length := c.WholeVariable(items[0]), compileLength(c, items[1:])
	return func(m *machine.Machine) { to.StoreUpTo(m, stateOf(m).codes, length(m)) }
}

func (s *state) loadCopy(codes []byte) {
	if len(codes) > mostLength {
		s.Failf("the judging copy holds %d characters, not %d", mostLength, len(codes))
	}
	s.replace(codes, slices.Repeat([]int{noStroke}, len(codes)))
}

func compileLoada(c *compiler.Compiler, t tag) op {
	text := storedText(c, c.Args(t, 1, 2))
	return func(m *machine.Machine) { stateOf(m).loadCopy(text(m)) }
}

func compileOpen(c *compiler.Compiler, t tag) op {
	first := c.WholeVariable(c.Args(t, 1, 1)[0])
	return func(m *machine.Machine) {
		s := stateOf(m)
		to := first.Words(m, len(s.codes))
		for i, code := range s.codes {
			to[i] = first.Convert(machine.Integer(int(code)), false)
		}
	}
}

func compileClose(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 2, 2)
	first, length := c.WholeVariable(items[0]), c.Expr(items[1])
	return func(m *machine.Machine) {
		var codes []byte
		for _, w := range first.Words(m, length.Int(m)) {
			if first.IsFloat() {
				w = machine.Integer(int(w.Float()))
			}
			if code := byte(w & 0o77); code != sixbit.Null {
				codes = append(codes, code)
			}
		}
		stateOf(m).loadCopy(codes)
	}
}

func exactCodes(t tag) []byte { return sixbit.Encode(strings.TrimRight(t.String(), " \n")) }

func compileExact(_ *compiler.Compiler, t tag) op {
	want := exactCodes(t)
	return func(m *machine.Machine) {
		s := stateOf(m)
		s.consider(bytes.Equal(s.codes, want), judgedOK, differentCharacters)
	}
}

func compileExactc(c *compiler.Compiler, t tag) op {
	condition, items := splitAlternatives(c, t, ",;‡")
	wants := compiler.Each(items, exactCodes)
	return func(m *machine.Machine) {
		s := stateOf(m)
		want := wants[condition.Pick(m, len(wants))]
		s.consider(len(want) > 0 && bytes.Equal(s.codes, want), judgedOK, differentCharacters)
	}
}

func compileExactv(c *compiler.Compiler, t tag) op {
	want := storedText(c, c.Args(t, 1, 2))
	return func(m *machine.Machine) {
		s := stateOf(m)
		s.consider(bytes.Equal(s.codes, want(m)), judgedOK, differentCharacters)
	}
}

// splitAlternatives splits a condition from the items that follow it. Whichever of
// the delimiters ends the condition also separates the items.
func splitAlternatives(c *compiler.Compiler, t tag, delimiters string) (machine.Number, []tag) {
	i := t.Index(delimiters)
	if i < 0 {
		c.Failf(t, "-%s- takes a condition and then items, with one of %s between them",
			c.Statement.Command, delimiters)
	}
	return c.Choice(t.Slice(0, i)), display.SplitTexts(c, t.From(i))
}
