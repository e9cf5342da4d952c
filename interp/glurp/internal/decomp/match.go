package decomp

import "slices"

// A Store is where a match finds its lists and pays for its work.
// An error from it ends the match.
type Store interface {
	// RuleList returns a stored list that is wanted so many lists deep.
	RuleList(name string, depth int) ([]Rule, error)
	WordList(name string) (map[string]bool, error)
	// Tried is told of each rule, and of the word it is tried at, from 0.
	Tried(r Rule, at int) error
	// Spend is told of steps taken, and of all the bytes that the match holds.
	Spend(steps, bytes int) error
}

// A Result tells how a response fitted.
type Result struct {
	Rule     int    // counted from 0
	Branch   string // the inner branch point that was reached, if one was
	Segments [][]Word
}

// A node is an item together with all that must match after it. The rules of a
// stored list become nodes when the list is first reached, so a match never
// tries one node at one word twice, however its lists nest.
type node struct {
	item
	next     *node
	depth    int
	numbered bool // the list is the whole rule, so its own items are the segments
	rules    []Rule
	choices  []*node
	seen     []uint64 // a bit for each word
}

const (
	bytesPerNode = 200
	stepsPerNode = 50
	stepsPerTry  = 5
)

// A try is a node to match from a word on. For a list, choice is the next rule.
type try struct {
	n          *node
	at, choice int
}

type matcher struct {
	store   Store
	words   []Word
	untried []try
	cuts    []int // segment i begins at word cuts[i]
	steps   int
	bytes   int
}

// Match returns how the first rule that fits does so, or nil if none does.
// Each 0 takes as few words as it can.
func Match(rules []Rule, words []Word, store Store) (*Result, error) {
	m := matcher{store: store, words: words}
	for i, r := range rules {
		if err := store.Tried(r, 0); err != nil {
			return nil, err
		}
		first := m.chain(r, &node{item: item{kind: accept}}, 0, true)
		m.cuts = m.cuts[:0]
		m.untried = append(m.untried[:0], try{n: first})
		end, err := m.run()
		if err != nil {
			return nil, err
		} else if end.n != nil {
			return m.result(i, end), nil
		}
	}
	return nil, nil
}

// chain links a rule's items in front of next.
func (m *matcher) chain(r Rule, next *node, depth int, numbered bool) *node {
	whole := len(r.items) == 1 && r.items[0].kind == ruleList
	for i, it := range slices.Backward(r.items) {
		next = &node{item: it, next: next, depth: depth, numbered: numbered && whole}
		if numbered && !whole {
			next = &node{item: item{kind: mark, count: i}, next: next}
		}
	}
	m.steps += stepsPerNode * (1 + len(r.items))
	m.bytes += bytesPerNode * (1 + len(r.items))
	return next
}

// run searches depth first, and returns the try that reached an end, if any did.
func (m *matcher) run() (try, error) {
	for len(m.untried) > 0 {
		t := m.untried[len(m.untried)-1]
		m.untried = m.untried[:len(m.untried)-1]
		if err := m.store.Spend(m.steps+stepsPerTry+len(t.n.words), m.bytes); err != nil {
			return try{}, err
		}
		m.steps = 0
		if t.n.kind == branch || t.n.kind == accept && t.at == len(m.words) {
			return t, nil
		}
		if err := m.step(t); err != nil {
			return try{}, err
		}
	}
	return try{}, nil
}

// step tries one node, and adds what is to be tried after it.
func (m *matcher) step(t try) error {
	n, rest := t.n, m.words[t.at:]
	take := func(count int) { m.untried = append(m.untried, try{n: n.next, at: t.at + count}) }
	switch n.kind {
	case mark:
		// A mark is passed again only when all that followed it has failed.
		m.cuts = append(m.cuts[:n.count], t.at)
		take(0)
	case anyWords:
		if m.revisits(n, t.at) {
			break
		}
		if n.next.kind == branch {
			take(len(rest))
			break
		}
		if len(rest) > 0 {
			m.untried = append(m.untried, try{n: n, at: t.at + 1})
		}
		take(0)
	case countWords:
		if n.count <= len(rest) {
			take(n.count)
		}
	case phrase:
		spells := func(w Word, key string) bool { return w.Key == key }
		if slices.EqualFunc(rest[:min(len(rest), len(n.words))], n.words, spells) {
			take(len(n.words))
		}
	case oneOf:
		if len(rest) > 0 && slices.Contains(n.words, rest[0].Key) {
			take(1)
		}
	case wordList:
		for _, name := range n.words {
			list, err := m.store.WordList(name)
			if err != nil {
				return err
			} else if len(rest) > 0 && list[rest[0].Key] {
				take(1)
				break
			}
		}
	case ruleList:
		return m.choose(t)
	}
	return nil
}

// choose tries the next rule of a stored list.
func (m *matcher) choose(t try) (err error) {
	n := t.n
	if t.choice == 0 && n.seen == nil {
		n.rules, err = m.store.RuleList(n.list.Name, n.depth+1)
		if err != nil {
			return err
		}
	}
	if t.choice == 0 && m.revisits(n, t.at) || t.choice == len(n.rules) {
		return nil
	}
	if t.choice == len(n.choices) {
		next := n.next
		if b := n.list.Branches; t.choice < len(b) && b[t.choice] != "" {
			next = &node{item: item{kind: branch, list: Reference{Name: b[t.choice]}}}
		}
		n.choices = append(n.choices, m.chain(n.rules[t.choice], next, n.depth+1, n.numbered))
	}
	if n.numbered {
		m.cuts = m.cuts[:0]
	}
	m.untried = append(m.untried, try{n, t.at, t.choice + 1}, try{n: n.choices[t.choice], at: t.at})
	return m.store.Tried(n.rules[t.choice], t.at)
}

// revisits notes that a node is tried at a word, and reports whether it had been.
func (m *matcher) revisits(n *node, at int) bool {
	if n.seen == nil {
		n.seen = make([]uint64, len(m.words)/64+1)
		m.steps += len(n.seen)
		m.bytes += 8 * len(n.seen)
	}
	seen := n.seen[at/64]&(1<<(at%64)) != 0
	n.seen[at/64] |= 1 << (at % 64)
	return seen
}

func (m *matcher) result(rule int, end try) *Result {
	r := &Result{Rule: rule, Branch: end.n.list.Name}
	cuts := append(m.cuts, end.at)
	for i := range m.cuts {
		r.Segments = append(r.Segments, m.words[cuts[i]:cuts[i+1]])
	}
	return r
}
