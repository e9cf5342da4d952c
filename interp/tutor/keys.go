package tutor

import (
	"maps"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The names and numbers of keys, and lists of them.

func keysFamily() family {
	return family{
		constants: keyConstants(),
		commands: map[string]command{
			"keytype": {compile: compileKeytype},
			"group":   {compile: compileGroup},
		},
		system: map[string]expr.System{
			"key": {Int: func(s any) int64 { return int64(s.(*station).key.number()) }, Comparand: quotedKey},
		},
	}
}

// The number of a key is ten bits, of which the first two say where it came from.
const (
	shiftedKeys  = 0o100
	functionKeys = 0o200
	touchKeys    = 0o400
	externalKeys = 0o1000
)

var keyNames = map[string]Key{
	"next": KeyNext, "next1": KeyNext1, "back": KeyBack, "back1": KeyBack1, "help": KeyHelp, "help1": KeyHelp1,
	"lab": KeyLab, "lab1": KeyLab1, "data": KeyData, "data1": KeyData1, "stop": KeyStop, "stop1": KeyStop1,
	"erase": KeyErase, "erase1": KeyErase1, "edit": KeyEdit, "edit1": KeyEdit1, "copy": KeyCopy, "copy1": KeyCopy1,
	"super": KeySuper, "super1": KeySuper1, "sub": KeySub, "sub1": KeySub1, "ans": KeyAns, "term": KeyTerm,
	"micro": KeyMicro, "font": KeyFont, "square": KeySquare, "access": KeyAccess, "tab": KeyTab, "cr": KeyCR,
	"assign1": KeyAssign1, "timeup": KeyTimeUp, "space": ' ', "bkspace": '\b',
}

// keyConstants returns the names of keys as expressions know them.
func keyConstants() map[string]int64 {
	numbers := map[string]int64{}
	for name, k := range keyNames {
		numbers[name] = int64(k.number())
	}
	return numbers
}

// typingKeys are the function keys that stand for a character code.
var typingKeys = map[Key][]byte{
	KeySuper: sixbit.Encode(string(sixbit.Super)), KeySuper1: sixbit.Encode(string(sixbit.SuperLock)),
	KeySub: sixbit.Encode(string(sixbit.Sub)), KeySub1: sixbit.Encode(string(sixbit.SubLock)),
	KeyFont: sixbit.Encode(string(sixbit.Font)), KeyCR: sixbit.Encode("\n"), KeyAccess: {sixbit.Access},
	KeyAssign1: append([]byte{sixbit.Shift}, sixbit.Encode("⇐")...),
}

// codes returns the six-bit codes that a key types, if it types any.
func (k Key) codes() []byte {
	if k < KeyNext {
		return sixbit.Encode(string(rune(k)))
	}
	return typingKeys[k]
}

// number returns the key as the system variable gives it.
func (k Key) number() int {
	switch codes := k.codes(); {
	case k >= KeyExternal:
		return externalKeys + int(k-KeyExternal)
	case k >= KeyTouch:
		return touchKeys + int(k-KeyTouch)
	case len(codes) == 1:
		return int(codes[0])
	case len(codes) > 1:
		return shiftedKeys + int(codes[len(codes)-1])
	case k >= KeyNext:
		return functionKeys + 2 + int(k-KeyNext)
	}
	return 0
}

// quotedKey lets "D", which is a shift code and a letter, stand for its key.
func quotedKey(n int64) int64 {
	if n>>6 == int64(sixbit.Shift) {
		return shiftedKeys + n&0o77
	}
	return n
}

// keyNumbered is the inverse of number.
func keyNumbered(n int) (Key, bool) {
	switch {
	case n >= externalKeys && n < externalKeys+256:
		return KeyExternal + Key(n-externalKeys), true
	case n >= touchKeys && n < externalKeys:
		return KeyTouch + Key(n-touchKeys), true
	}
	for k := KeyNext; k <= KeyTimeUp; k++ {
		if k.number() == n {
			return k, true
		}
	}
	codes := []byte{byte(n % shiftedKeys)}
	if n >= shiftedKeys {
		codes = []byte{sixbit.Shift, codes[0]}
	}
	r, _ := utf8.DecodeRuneInString(sixbit.Decode(codes))
	return Key(r), n > 0 && Key(r).number() == n
}

func (k Key) isTouch() bool    { return k >= KeyTouch && k < KeyExternal }
func (k Key) isExternal() bool { return k >= KeyExternal }

// touch returns the square that was touched, counted from 0 at the bottom left.
func (k Key) touch() (column, row int) { return int(k-KeyTouch) >> 4, int(k-KeyTouch) & 15 }

// A keySet is a list of keys and groups of them.
type keySet struct {
	tests           []func(*station, Key) bool
	touch, external bool // it has such inputs in it
}

func (set keySet) has(s *station, k Key) bool {
	s.owe(len(set.tests))
	for _, test := range set.tests {
		if test(s, k) {
			return true
		}
	}
	return false
}

func keysWhere(test func(Key) bool) keySet {
	return keySet{tests: []func(*station, Key) bool{func(_ *station, k Key) bool { return test(k) }}}
}

var builtInGroups = map[string]keySet{
	"alpha":   keysWhere(func(k Key) bool { return k < utf8.RuneSelf && unicode.IsLetter(rune(k)) }),
	"numeric": keysWhere(func(k Key) bool { return '0' <= k && k <= '9' }),
	"funct":   keysWhere(func(k Key) bool { return k >= KeyNext && k < KeyTouch && k.codes() == nil }),
	"keyset":  keysWhere(func(k Key) bool { return k < KeyTouch }),
	"all":     keysWhere(func(Key) bool { return true }),
	"touch":   {tests: keysWhere(Key.isTouch).tests, touch: true},
	"ext":     {tests: keysWhere(Key.isExternal).tests, external: true},
}

// splitKeys splits a list at its commas. A punctuation mark that stands alone
// is a key, even a bracket or a quote.
func splitKeys(t tag) []tag {
	var items []tag
	for t = t.Trim(); !t.Blank(); t = t.Trim() {
		text := t.String()
		r, end := utf8.DecodeRuneInString(text)
		if r == ',' && len(items) > 0 && !strings.HasPrefix(text, ",,") && text != "," {
			t = t.From(1) // after a line end
			continue
		}
		if end < len(text) && text[end] != ',' && text[end] != '\n' {
			end = t.Index(",\n")
			if end < 0 {
				end = len(text)
			}
		}
		items, t = append(items, t.Slice(0, end).Trim()), t.From(min(end+1, len(text)))
	}
	return items
}

// keys compiles a list of keys, groups and places to touch.
func (c *compiler) keys(t tag) keySet {
	const most = 1000
	var all keySet
	for _, item := range splitKeys(t) {
		set := c.key(item)
		all = keySet{append(all.tests, set.tests...), all.touch || set.touch, all.external || set.external}
		c.bytes += int64(8 * len(set.tests))
		if len(all.tests) > most {
			c.failf(item, "a list has at most %d keys", most)
		}
	}
	return all
}

// namedKey returns the key that is written as a character or by its name.
func namedKey(name string) (Key, bool) {
	if r, size := utf8.DecodeRuneInString(name); size > 0 && size == len(name) {
		if r == '«' {
			r = '⇐'
		}
		return keyNumbered(Key(r).number())
	}
	k, ok := keyNames[name]
	return k, ok
}

func (c *compiler) key(t tag) keySet {
	if set, ok := c.groups[t.String()]; ok {
		return set
	}
	if set, ok := builtInGroups[t.String()]; ok {
		return set
	}
	if want, ok := namedKey(t.String()); ok {
		return keysWhere(func(k Key) bool { return k == want })
	}
	name, inside, call := t.Call()
	switch {
	case call && (name.String() == "touch" || name.String() == "t"):
		return keySet{tests: []func(*station, Key) bool{c.touchArea(inside)}, touch: true}
	case call && name.String() == "ext":
		n := c.expr(inside)
		return keySet{tests: []func(*station, Key) bool{func(s *station, k Key) bool { return k.isExternal() && int(k-KeyExternal) == n.int(s) }}, external: true}
	case call && name.Blank():
		n := c.expr(inside)
		return keySet{tests: []func(*station, Key) bool{func(s *station, k Key) bool { return k.number() == n.int(s) }}}
	}
	c.failf(t, "there is no key or group %s%s", clip(t.String()), c.hint(t.String(), maps.Keys(keyNames)))
	return keySet{}
}

// touchArea compiles "1215;8,4" or "100,200;64,32": the bottom left corner of a
// box, and perhaps its size in characters or dots.
func (c *compiler) touchArea(t tag) func(*station, Key) bool {
	const square = 32 // dots
	cornerTag, sizeTag, sized := t.Cut(";")
	corner, size := c.exprs(cornerTag, 1, 2), []number(nil)
	if sized {
		size = c.exprs(sizeTag, 2, 2)
	}
	return func(s *station, k Key) bool {
		if !k.isTouch() {
			return false
		}
		x, y, width, height := corner[0].int(s), 0, 1, 1
		if sized {
			width, height = size[0].int(s), size[1].int(s)
		}
		if len(corner) == 2 {
			y = corner[1].int(s)
		} else {
			x, y = screen.Fine(x)
			width, height = width*screen.CellWidth, height*screen.CellHeight
		}
		column, row := k.touch()
		return x < (column+1)*square && x+width > column*square && y < (row+1)*square && y+height > row*square
	}
}

// cutFirst splits a tag after its first argument.
func (c *compiler) cutFirst(t tag, what string) (first, rest tag) {
	i := t.Index(",\n")
	if i < 0 {
		c.failf(t, "-%s- takes %s", c.stmt.Command, what)
	}
	return t.Slice(0, i).Trim(), t.From(i + 1)
}

func compileKeytype(c *compiler, t tag) op {
	first, rest := c.cutFirst(t, "a variable and a list of keys")
	result, sets := c.variable(first), each(splitKeys(rest), c.key)
	return func(s *station) {
		for i, set := range sets {
			if set.has(s, s.key) {
				result.setInt(s, i)
				return
			}
		}
		result.setInt(s, -1)
	}
}

func compileGroup(c *compiler, t tag) op {
	if len(t.Split(separators)) == 1 { // the later name of -course-
		return language.commands["course"].compile(c, t)
	}
	name, rest := c.cutFirst(t, "a name and a list of keys")
	if c.groups == nil {
		c.groups = map[string]keySet{}
	}
	c.groups[name.String()] = c.keys(rest)
	return nil
}
