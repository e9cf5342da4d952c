package minorca

import (
	"slices"
	"strings"
)

// A value is a string or a list. A string is also a list of one item, and the
// null string a list of none. Its items may be shared, and must not be changed.
type value struct {
	items []string
	list  bool
}

func text(s string) value {
	if s == "" {
		return value{}
	}
	return value{items: []string{s}}
}

// String returns the value as CRT shows it.
func (v value) String() string {
	return strings.Join(v.items, ", ")
}

// perItem is the memory that an item takes besides its text, and perVariable
// that of a variable besides its items.
const perItem, perVariable = 32, 160

func sizeOf(items []string) int64 {
	size := int64(perItem * len(items))
	for _, s := range items {
		size += int64(len(s))
	}
	return size
}

// A variable holds a value, with room at its top so that both ends grow cheaply.
type variable struct {
	store []string // the items are store[top:]
	top   int
	list  bool
	size  int64
}

func (v *variable) value() value { return value{v.store[v.top:], v.list} }

func (v *variable) set(to value) {
	*v = variable{store: slices.Clone(to.items), list: to.list, size: sizeOf(to.items)}
}

func (v *variable) putTop(items []string) {
	if len(items) > v.top {
		old := v.store[v.top:]
		v.top = len(items) + len(old)
		v.store = append(make([]string, v.top, v.top+len(old)), old...)
	}
	v.top -= len(items)
	copy(v.store[v.top:], items)
	v.list = true
	v.size += sizeOf(items)
}

func (v *variable) putBottom(items []string) {
	if len(v.store)+len(items) > cap(v.store) {
		v.store, v.top = v.store[v.top:], 0 // growing need not copy what was taken
	}
	v.store = append(v.store, items...)
	v.list = true
	v.size += sizeOf(items)
}

// pop removes the top item, which is null if there is none.
func (v *variable) pop() string {
	if v.top == len(v.store) {
		return ""
	}
	v.size -= sizeOf(v.store[v.top : v.top+1])
	v.top++
	return v.store[v.top-1]
}

// key returns the spelling by which items and strings are compared: case, accents
// and outer blanks do not count, nor a whole number's plus sign or leading zeros.
func key(s string) string {
	s = fold(s)
	if s == "" || s[0] > '9' || !wholeNumber.MatchString(s) {
		return s
	}
	digits := strings.TrimLeft(s, "+-0")
	switch {
	case digits == "":
		return "0"
	case s[0] == '-':
		return "-" + digits
	}
	return digits
}

func keySet(items []string) map[string]bool {
	set := make(map[string]bool, len(items))
	for _, s := range items {
		set[key(s)] = true
	}
	return set
}

func indexOf(items []string, sought string) int {
	sought = key(sought)
	return slices.IndexFunc(items, func(s string) bool { return key(s) == sought })
}

// sift returns the items that are, or are not, among the others.
func sift(items, others []string, among bool) value {
	set := keySet(others)
	unwanted := func(s string) bool { return set[key(s)] != among }
	return value{items: slices.DeleteFunc(slices.Clone(items), unwanted), list: true}
}
