package decomp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/internal/prose"
	"github.com/carrel/carrel/interp/internal/reach"
)

// Want says why a rule did not fit these words, as a clause.
func (r Rule) Want(words []Word) string {
	keys := make([]string, len(words))
	for i, w := range words {
		keys[i] = w.Key
	}
	has := func(phrase string) bool { return strings.Contains(" "+strings.Join(keys, " ")+" ", " "+phrase+" ") }
	var lists []string
	least, stretches := 0, false
	for _, it := range r.items {
		phrased := strings.Join(it.words, " ")
		switch {
		case it.kind == phrase && !has(phrased):
			return "it does not have " + prose.Clip(phrased)
		case it.kind == oneOf && !slices.ContainsFunc(it.words, has):
			return "it has none of the words " + prose.Clip(phrased)
		case it.kind == wordList:
			lists = append(lists, it.words...)
		case it.kind == ruleList:
			lists = append(lists, it.list.Name)
		}
		least += len(it.slots())
		stretches = stretches || it.kind == anyWords
	}
	switch {
	case lists != nil:
		return "nothing on the list " + prose.Clip(strings.Join(lists, " or ")) + " fits there"
	case !stretches && least != len(words):
		return fmt.Sprintf("the rule wants the number of words to be %d, not %d", least, len(words))
	}
	return "its words are not in the places that the rule wants"
}

// Slots returns the rule as a check can know it. Where it has a list of rules
// the slots take more than it does, and are not exact.
func (r Rule) Slots() (slots []reach.Slot, exact bool) {
	exact = true
	for _, it := range r.items {
		slots = append(slots, it.slots()...)
		exact = exact && it.kind != ruleList
		if len(it.list.Branches) > 0 { // it need not be matched to its end
			return []reach.Slot{{Stretch: true}}, false
		}
	}
	return slots, exact
}

func (it item) slots() []reach.Slot {
	switch it.kind {
	case countWords:
		return reach.Count(it.count)
	case oneOf:
		return []reach.Slot{{Words: append([]string{}, it.words...)}}
	case wordList:
		return []reach.Slot{{Test: strings.ToUpper(strings.Join(it.words, " "))}}
	case phrase:
		slots := make([]reach.Slot, len(it.words))
		for i := range slots {
			slots[i].Words = it.words[i : i+1]
		}
		return slots
	}
	return []reach.Slot{{Stretch: true}}
}
