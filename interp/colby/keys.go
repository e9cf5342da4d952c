package colby

import (
	"fmt"
	"slices"
)

// A selection is all that decides the pivotal key.
type selection struct {
	input  []sentence
	key    *page // the pivotal key
	chosen int   // its sentence in input, or -1
	stack  []*page
	rekeys int // in this input, that removed no new key

	// The ignore list and the high-priority list hold, for each page, the last
	// turn for which it is on them. A turn is one input; START has turn 1.
	turn               int64
	ignored, preferred []int64
}

// A sentence is one sentence of the input, and the keys in it from left to right.
type sentence struct {
	words []word
	keys  [][]*page
}

func newSelection(pages int) selection {
	return selection{turn: 1, ignored: make([]int64, pages), preferred: make([]int64, pages)}
}

// begin starts the turn of a new input.
func (s *selection) begin() {
	s.turn++
	s.rekeys = 0
	s.input = nil
}

// scan looks a sentence up in the dictionary. Of phrases that begin at the same
// word, the longer comes first.
func (d *dialogue) scan(ws []word) sentence {
	s := sentence{words: ws}
	for i := range ws {
		first := len(s.keys)
		for _, pages := range d.keys.prefixes(ws[i:]) {
			s.keys = slices.Insert(s.keys, first, pages)
		}
	}
	d.handled += len(ws) + len(s.keys)
	return s
}

// outranks reports whether the key p is to be chosen before q.
func (s *selection) outranks(p, q *page) bool {
	if mine, theirs := s.preferred[p.index] >= s.turn, s.preferred[q.index] >= s.turn; mine != theirs {
		return mine
	}
	return p.priority > q.priority
}

// best returns the highest of the input's keys that pass the test, the first
// among equals, and the number of its sentence. Without one, that is the first.
func (d *dialogue) best(test func(*page) bool) (key *page, chosen int) {
	for i, s := range d.input {
		d.handled++
		for _, pages := range s.keys {
			d.handled += len(pages)
			for _, p := range pages {
				if test(p) && (key == nil || d.outranks(p, key)) {
					key, chosen = p, i
				}
			}
		}
	}
	return key, chosen
}

// choose selects the pivotal key, copies its sentence to shelf 0 and fetches its page.
func (d *dialogue) choose() error {
	stacked := len(d.stack) > 0
	if stacked {
		n := len(d.stack)
		d.key, d.stack = d.stack[n-1], d.stack[:n-1]
		_, d.chosen = d.best(func(p *page) bool { return p == d.key })
	} else {
		d.key, d.chosen = d.best(func(p *page) bool { return d.ignored[p.index] < d.turn })
		if d.key == nil {
			d.key = d.noKey
		}
	}
	if len(d.input) == 0 {
		d.shelves[0], d.chosen = nil, -1
	} else {
		d.shelves[0] = d.input[d.chosen].words
	}
	if d.explain != nil {
		d.tellKey(stacked)
	}
	d.page = nil
	if d.key == nil {
		return nil
	}
	return d.fetch(d.key, 0)
}

// rekey sets the pivotal key aside for this input, and chooses another.
func (d *dialogue) rekey(s *statement) error {
	if d.ignored[d.key.index] < d.turn {
		d.ignored[d.key.index] = d.turn
	} else {
		d.rekeys++
		if d.rekeys > d.params.Rekeys {
			return fmt.Errorf("endless %s: more than %d with no reply (raise it with --set colby.rekeys=N)",
				s.verb.name, d.params.Rekeys)
		}
	}
	d.unwind()
	return d.choose()
}

// restore is rekey, with shelf 0 in place of the sentence that it came from.
func (d *dialogue) restore(s *statement) error {
	ws := d.shelves[0]
	d.unwind()
	if d.chosen < 0 {
		d.chosen, d.input = 0, make([]sentence, 1)
	}
	d.input[d.chosen] = d.scan(ws)
	if firstSentence+d.chosen <= lastProtected {
		d.shelves[firstSentence+d.chosen] = ws
	}
	return d.rekey(s)
}

func (d *dialogue) push(s *statement) error {
	if err := d.env.Lesson.Limits.CheckNesting(len(d.stack) + 1); err != nil {
		return fmt.Errorf("too many keys on the stack: %w", err)
	}
	d.stack = append(d.stack, s.page)
	return nil
}

func (d *dialogue) pop(*statement) error {
	d.stack = d.stack[:max(len(d.stack)-1, 0)]
	return nil
}

// ignore and prefer put a key on their list for the rest of this input and all
// of the next. A key that is on both is ignored.
func (d *dialogue) ignore(s *statement) error {
	d.ignored[s.page.index] = d.turn + 1
	return nil
}

func (d *dialogue) prefer(s *statement) error {
	d.preferred[s.page.index] = d.turn + 1
	return nil
}
