package sentence

import (
	"fmt"
	"math/bits"
	"slices"
)

// An Answer is the tag of an -answer- or a -wrong-.
type Answer struct {
	sentences []sentence // any of which will do
	size      int
}

type sentence struct {
	slots    [][]term // the required words in order, each with its synonyms
	optional []term
}

// mostSlots bounds the required words of a sentence. No response has room for more.
const mostSlots = 150

// Answer parses a tag such as "<it,is,a> (right,rt) triangle". A comma outside
// brackets begins another acceptable sentence.
func (d *Dictionary) Answer(tag string) (*Answer, error) {
	items, err := d.items(tag)
	if err != nil {
		return nil, err
	}
	a := &Answer{sentences: make([]sentence, 1)}
	for i, it := range items {
		terms, err := d.terms(it.texts)
		if err != nil {
			return nil, err
		}
		a.size += len(terms)
		switch s := &a.sentences[len(a.sentences)-1]; {
		case it.bracket == '<':
			s.optional = append(s.optional, terms...)
		case it.bracket != ',':
			s.slots = append(s.slots, terms)
			if len(s.slots) > mostSlots {
				return nil, fmt.Errorf("more than %d required words, which no response has room for", mostSlots)
			}
		case !s.blank() && i+1 < len(items):
			a.sentences = append(a.sentences, sentence{})
		}
	}
	return a, nil
}

func (s *sentence) blank() bool { return len(s.slots) == 0 && len(s.optional) == 0 }

// Size returns the number of words that each word of a response is compared with.
func (a *Answer) Size() int { return a.size }

// Judge compares a response with the answer.
func (a *Answer) Judge(response []Word, specs Specs) Verdict {
	var best Verdict
	for i := range a.sentences {
		v := a.sentences[i].judge(response, specs)
		if v.Match {
			return v
		}
		if i == 0 || v.Nearness > best.Nearness {
			best = v
		}
	}
	return best
}

// A pairing is a response being paired with the slots of a sentence.
type pairing struct {
	*sentence
	fits   [][]fit // by word, then slot; the last is for the optional words
	slotOf []int   // for each word that begins a required term; otherwise negative
	filled []bool
	marks  []Mark
}

const (
	unpaired = -1
	passed   = -2 // optional, or the rest of a phrase
)

func (s *sentence) judge(response []Word, specs Specs) Verdict {
	if s.blank() {
		return Verdict{Match: len(response) == 0, Marks: make([]Mark, len(response))}
	}
	p := &pairing{
		sentence: s, slotOf: slices.Repeat([]int{unpaired}, len(response)),
		filled: make([]bool, len(s.slots)), marks: make([]Mark, len(response)),
	}
	p.compare(response, specs)
	p.pairInOrder()
	p.pairTheRest(response, specs)
	if !specs.NoOrder {
		p.markOrder()
	}
	v := Verdict{Marks: p.marks, Incomplete: slices.Contains(p.filled, false)}
	if specs.NoOrder && v.Incomplete && len(response) > 0 {
		p.marks[len(response)-1] |= MissingAfter
	}
	v.Match = !v.Incomplete && !v.Has(specs.Faults())
	v.Nearness = p.nearness()
	return v
}

// compare finds every way to take the words. One that is spelled as some word
// of the tag is never taken for a misspelling of another.
func (p *pairing) compare(response []Word, specs Specs) {
	width := len(p.slots) + 1
	all := make([]fit, len(response)*width)
	for i := range response {
		row := all[i*width : (i+1)*width]
		for j, synonyms := range p.slots {
			row[j] = specs.bestFit(response[i:], synonyms)
		}
		row[len(p.slots)] = specs.bestFit(response[i:], p.optional)
		exact := 0
		for _, f := range row {
			if f.mark&Misspelled == 0 {
				exact = max(exact, f.words)
			}
		}
		for j, f := range row {
			if f.mark&Misspelled != 0 && f.words <= exact {
				row[j] = fit{}
			}
		}
		p.fits = append(p.fits, row)
	}
}

// pairInOrder fills as many slots as can be filled in order, and as well.
func (p *pairing) pairInOrder() {
	n, m := len(p.fits), len(p.slots)
	worth := make([]int, (n+1)*(m+1))
	best := func(i, j int) *int { return &worth[i*(m+1)+j] }
	taking := func(i, j int) int {
		if f := p.fits[i][j]; f.words > 0 {
			return 4*mostSlots + f.worth() + *best(i+f.words, j+1)
		}
		return -1
	}
	for i := n - 1; i >= 0; i-- {
		for j := m - 1; j >= 0; j-- {
			*best(i, j) = max(taking(i, j), *best(i+1, j), *best(i, j+1))
		}
	}
	for i, j := 0, 0; i < n && j < m; {
		switch *best(i, j) {
		case taking(i, j):
			i += p.take(i, j)
			j++
		case *best(i+1, j):
			i++
		default:
			j++
		}
	}
}

// take pairs the words from i on with column j of the fits, if they are all
// free, and returns how many they are.
func (p *pairing) take(i, j int) int {
	f := p.fits[i][j]
	if f.words == 0 || slices.ContainsFunc(p.slotOf[i:i+f.words], func(s int) bool { return s != unpaired }) {
		return 0
	}
	for k := i; k < i+f.words; k++ {
		p.slotOf[k], p.marks[k] = passed, f.mark
	}
	if j < len(p.slots) {
		p.slotOf[i], p.filled[j] = j, true
	}
	return f.words
}

// pairTheRest finds required words that are out of order, and optional ones.
// What is left is extra, or a piece of a phrase.
func (p *pairing) pairTheRest(response []Word, specs Specs) {
	for i := range response {
		for j := range p.slots {
			if !p.filled[j] {
				p.take(i, j)
			}
		}
	}
	for i, w := range response {
		// Where any extra word will do, so will one that is nearly an optional word.
		if !specs.OKExtra || p.fits[i][len(p.slots)].mark == 0 {
			p.take(i, len(p.slots))
		}
		if p.slotOf[i] == unpaired {
			p.marks[i] = Extra
			if p.inMissingPhrase(w, specs) {
				p.marks[i] = BrokenPhrase
			}
		}
	}
}

func (p *pairing) inMissingPhrase(w Word, specs Specs) bool {
	for j, synonyms := range p.slots {
		for _, t := range synonyms {
			if !p.filled[j] && len(t) > 1 && slices.ContainsFunc(t, func(want Word) bool {
				_, ok := specs.compare(w, want)
				return ok
			}) {
				return true
			}
		}
	}
	return false
}

// markOrder marks each word that comes after one it should precede, and each
// place where a required word belongs but is not.
func (p *pairing) markOrder() {
	last := -1
	for i, slot := range p.slotOf {
		switch {
		case slot < 0:
		case slot < last:
			p.marks[i] |= OutOfOrder
		default:
			if slot > last+1 && (i == 0 || p.marks[i-1] != BrokenPhrase) {
				p.marks[i] |= MissingBefore
			}
			last = slot
		}
	}
	if n := len(p.marks); n > 0 && last+1 < len(p.slots) && p.marks[n-1] != BrokenPhrase {
		p.marks[n-1] |= MissingAfter
	}
}

// nearness is 0 unless half of the required words are there.
func (p *pairing) nearness() float64 {
	var found, errs float64
	for _, filled := range p.filled {
		if filled {
			found++
		}
	}
	for _, m := range p.marks {
		errs += float64(bits.OnesCount8(uint8(m)))
		if m&BrokenPhrase != 0 {
			found += 0.5
		}
	}
	if found == 0 || 2*found < float64(len(p.slots)) {
		return 0
	}
	return found / (max(found, float64(len(p.slots))) + errs/2)
}
