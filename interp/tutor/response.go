package tutor

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/words"
)

// The judging copy of a response, and the commands that take it as characters.

func responseFamily() family {
	return family{commands: map[string]command{
		"bump":   {judging, compileBump},
		"put":    {judging, compilePut(cutPut)},
		"putd":   {judging, compilePut(cutPutd)},
		"putv":   {judging, compilePutv},
		"storea": {judging, compileStorea},
		"loada":  {judging, compileLoada},
		"open":   {judging, compileOpen},
		"close":  {judging, compileClose},
		"exact":  {judging, compileExact},
		"exactc": {judging, compileExactc},
		"exactv": {judging, compileExactv},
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
	words     []words.Word
	formula   *formula
	meaning   *words.Meaning
	meaningIn *words.Vocabulary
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
func (s *station) responseWords() []words.Word {
	j := &s.judge.judgingCopy
	if !j.split {
		j.text, j.starts = wording(j.codes)
		j.words, j.split = s.prog.judge.dictionary.Split(j.text), true
		s.owe(40 * len(j.codes))
	}
	return j.words
}

// A span is the strokes from one up to another.
type span struct{ from, to int }

// spanOf returns the strokes that a word of the judging copy came from.
func (j *judgingCopy) spanOf(w words.Word) span {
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

func (s *station) bump(unwanted []byte) {
	j, n := &s.judge.judgingCopy, 0
	for i, code := range j.codes {
		if !slices.Contains(unwanted, code) {
			j.codes[n], j.origins[n] = code, j.origins[i]
			n++
		}
	}
	s.owe(2 * len(j.codes))
	if n < len(j.codes) {
		j.replace(j.codes[:n], j.origins[:n])
	}
}

func compileBump(c *compiler, t tag) op {
	if t.String() == "" {
		c.failf(t, "-bump- takes the characters to remove")
	}
	unwanted := sixbit.Encode(strings.ReplaceAll(t.String(), "\n", ""))
	slices.Sort(unwanted)
	unwanted = slices.Compact(unwanted)
	return func(s *station) { s.bump(unwanted) }
}

// put replaces every occurrence of a string. If the result would be too long
// it judges "no" instead, and reports false.
func (s *station) put(old, with []byte) bool {
	j := &s.judge.judgingCopy
	s.owe(len(j.codes))
	n := bytes.Count(j.codes, old)
	if n == 0 || len(old) == 0 {
		return true
	}
	if len(j.codes)+n*(len(with)-len(old)) > max(usualLength, s.judge.limit, len(j.codes)) {
		s.conclude(judgedNo)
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
	s.owe(4 * len(codes))
	return true
}

func cutPut(line string) (old, with string, ok bool) {
	if i := strings.Index(line[1:], "="); i >= 0 {
		return line[:i+1], line[i+2:], true
	}
	return "", "", false
}

func cutPutd(line string) (old, with string, ok bool) {
	_, size := utf8.DecodeRuneInString(line)
	parts := strings.Split(line[size:], line[:size])
	if len(parts) < 2 || len(parts) > 3 || len(parts) == 3 && strings.TrimSpace(parts[2]) != "" {
		return "", "", false
	}
	return parts[0], parts[1], parts[0] != ""
}

// compilePut takes one replacement to a line.
func compilePut(cut func(string) (old, with string, ok bool)) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		var pairs [][2][]byte
		for _, line := range t.Lines() {
			if line.Blank() && !t.Blank() {
				continue
			}
			old, with, ok := "", "", false
			if !line.Blank() {
				old, with, ok = cut(line.String())
			}
			if !ok {
				c.failf(line, "a replacement is written put cat=dog, or putd /cat/dog/")
			}
			pairs = append(pairs, [2][]byte{sixbit.Encode(old), sixbit.Encode(with)})
		}
		return func(s *station) {
			for _, p := range pairs {
				if !s.put(p[0], p[1]) {
					return
				}
			}
		}
	}
}

// storedText compiles a string and its length, which is ten if it is left out.
func (c *compiler) storedText(items []tag) func(*station) []byte {
	text, length := c.chars(items[0]), c.length(items[1:])
	return func(s *station) []byte {
		return slices.DeleteFunc(text.codes(s, length(s)), func(code byte) bool { return code == sixbit.Null })
	}
}

func (c *compiler) length(optional []tag) func(*station) int {
	if len(optional) == 0 {
		return func(*station) int { return sixbit.PerWord }
	}
	return c.expr(optional[0]).int
}

func compilePutv(c *compiler, t tag) op {
	items := c.args(t, 4, 4)
	old, with := c.storedText(items[:2]), c.storedText(items[2:])
	return func(s *station) { s.put(old(s), with(s)) }
}

func compileStorea(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	to, length := c.wholeVariable(items[0]), c.length(items[1:])
	return func(s *station) { to.storeUpTo(s, s.judge.codes, length(s)) }
}

// storeUpTo fills the variables that hold n characters with at most n codes.
func (v variable) storeUpTo(s *station, codes []byte, n int) {
	if n == 0 {
		v.store(s, nil)
		return
	}
	sixbit.Pack(v.text(s, n), codes[:min(n, len(codes))])
}

func (s *station) load(codes []byte) {
	if len(codes) > mostLength {
		s.failf("the judging copy holds %d characters, not %d", mostLength, len(codes))
	}
	s.judge.replace(codes, slices.Repeat([]int{noStroke}, len(codes)))
}

func compileLoada(c *compiler, t tag) op {
	text := c.storedText(c.args(t, 1, 2))
	return func(s *station) { s.load(text(s)) }
}

func compileOpen(c *compiler, t tag) op {
	first := c.wholeVariable(c.args(t, 1, 1)[0])
	return func(s *station) {
		to := first.words(s, len(s.judge.codes))
		for i, code := range s.judge.codes {
			to[i] = first.Convert(integer(int(code)), false)
		}
	}
}

func compileClose(c *compiler, t tag) op {
	items := c.args(t, 2, 2)
	first, length := c.wholeVariable(items[0]), c.expr(items[1])
	return func(s *station) {
		var codes []byte
		for _, w := range first.words(s, length.int(s)) {
			if first.IsFloat() {
				w = integer(int(w.Float()))
			}
			if code := byte(w & 0o77); code != sixbit.Null {
				codes = append(codes, code)
			}
		}
		s.load(codes)
	}
}

func exactCodes(t tag) []byte { return sixbit.Encode(strings.TrimRight(t.String(), " \n")) }

func compileExact(_ *compiler, t tag) op {
	want := exactCodes(t)
	return func(s *station) { s.consider(bytes.Equal(s.judge.codes, want), judgedOK) }
}

func compileExactc(c *compiler, t tag) op {
	condition, items := c.alternatives(t, ",;‡")
	wants := each(items, exactCodes)
	return func(s *station) {
		want := wants[condition.pick(s, len(wants))]
		s.consider(len(want) > 0 && bytes.Equal(s.judge.codes, want), judgedOK)
	}
}

func compileExactv(c *compiler, t tag) op {
	want := c.storedText(c.args(t, 1, 2))
	return func(s *station) { s.consider(bytes.Equal(s.judge.codes, want(s)), judgedOK) }
}

// alternatives splits a condition from the items that follow it. Whichever of
// the delimiters ends the condition also separates the items.
func (c *compiler) alternatives(t tag, delimiters string) (number, []tag) {
	i := t.Index(delimiters)
	if i < 0 {
		c.failf(t, "-%s- takes a condition and then items, with one of %s between them", c.stmt.Command, delimiters)
	}
	return c.choice(t.Slice(0, i)), c.delimited(t.From(i))
}
