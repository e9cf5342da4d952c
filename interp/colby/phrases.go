package colby

import "iter"

// phrases maps runs of words to values. The zero value is empty.
type phrases[V any] struct {
	next    map[edge]int32 // a trie, whose root is node 0
	values  map[int32]V
	longest int
}

type edge struct {
	node   int32
	symbol symbol
}

// update sets a phrase's value to what f makes of the old one, if there was one.
func (p *phrases[V]) update(phrase []word, f func(old V, found bool) V) {
	if p.next == nil {
		p.next, p.values = map[edge]int32{}, map[int32]V{}
	}
	var node int32
	for _, w := range phrase {
		e := edge{node, w.symbol}
		node = p.next[e]
		if node == 0 {
			node = int32(len(p.next)) + 1
			p.next[e] = node
		}
	}
	old, found := p.values[node]
	p.values[node], p.longest = f(old, found), max(p.longest, len(phrase))
}

// has reports whether the symbols are one of the phrases.
func (p *phrases[V]) has(phrase []symbol) bool {
	var node int32
	for _, s := range phrase {
		node = p.next[edge{node, s}]
		if node == 0 {
			return false
		}
	}
	_, found := p.values[node]
	return found
}

// prefixes yields the length and value of each phrase that begins ws,
// the shortest first.
func (p *phrases[V]) prefixes(ws []word) iter.Seq2[int, V] {
	return func(yield func(int, V) bool) {
		var node int32
		for i := 0; i < len(ws) && ws[i].symbol != 0; i++ {
			node = p.next[edge{node, ws[i].symbol}]
			if node == 0 {
				return
			}
			if v, found := p.values[node]; found && !yield(i+1, v) {
				return
			}
		}
	}
}

// prefix returns the longest phrase that begins ws, or a length of 0.
func (p *phrases[V]) prefix(ws []word) (length int, value V) {
	for n, v := range p.prefixes(ws) {
		length, value = n, v
	}
	return length, value
}

// transform appends ws to dst, with the left sides of a list replaced by their
// right sides. It makes one pass, so I = YOU and YOU = I can stand together.
func transform(dst, ws []word, list *phrases[[]word]) []word {
	for len(ws) > 0 {
		n, right := list.prefix(ws)
		if n == 0 {
			dst, ws = add(dst, ws[0]), ws[1:]
			continue
		}
		if len(right) > 0 {
			if ws[0].lead != "" {
				dst = add(dst, word{lead: ws[0].lead})
			}
			dst = add(addAll(dst, right), word{tail: ws[n-1].tail})
		}
		ws = ws[n:]
	}
	return dst
}

// truncate ends a sentence at the first left side of a list, which its right
// side replaces. It may change ws.
func truncate(ws []word, list *phrases[[]word]) []word {
	for i := range ws {
		if n, right := list.prefix(ws[i:]); n > 0 {
			return addAll(ws[:i], right)
		}
	}
	return ws
}
