package sentence

import (
	"errors"
	"strings"
)

// Keywords are the words that a -match- looks for.
type Keywords struct {
	groups [][]term
	size   int
}

// Keywords parses a list such as "dog,(cat,feline),horse". The end of a line
// will do for a comma.
func (d *Dictionary) Keywords(tag string) (*Keywords, error) {
	items, err := d.items(strings.NewReplacer(",\n", ",", "\n,", ",", "\n", ",").Replace(tag))
	if err != nil {
		return nil, err
	}
	k := &Keywords{groups: make([][]term, 1)}
	for i, it := range items {
		terms, err := d.terms(it.texts)
		if err != nil {
			return nil, err
		}
		k.size += len(terms)
		switch last := &k.groups[len(k.groups)-1]; {
		case it.bracket == ',':
			k.groups = append(k.groups, nil)
		case it.bracket == '<':
			return nil, errors.New("a key word cannot be optional")
		case *last == nil:
			*last = terms
		case it.bracket == 0 && items[i-1].bracket == 0:
			(*last)[0] = append((*last)[0], terms[0]...) // words side by side are a phrase
		default:
			k.groups = append(k.groups, terms)
		}
	}
	if k.size == 0 {
		return nil, errors.New("want words to look for")
	}
	return k, nil
}

// Size returns the number of words that each word of a response is compared with.
func (k *Keywords) Size() int { return k.size }

// Find returns the position in the list of the response's first key word, and
// the characters it takes up. The position is -1 if there is none.
func (k *Keywords) Find(response []Word, specs Specs) (position, start, end int) {
	specs.NoSpell = specs.NoSpell || !specs.OKSpell
	for i, w := range response {
		var best fit
		for j, synonyms := range k.groups {
			if f := specs.bestFit(response[i:], synonyms); f.mark&specs.Faults() == 0 && f.worth() > best.worth() {
				best, position = f, j
			}
		}
		if best.words > 0 {
			return position, w.Start, response[i+best.words-1].End
		}
	}
	return -1, 0, 0
}
