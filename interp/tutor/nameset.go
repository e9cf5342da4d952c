package tutor

import (
	"bytes"
	"cmp"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Namesets: files in which each name has its own records. -datain- and
// -dataout- move those of the selected name.

func namesetFamily() family {
	ofNameset := func(get func(n nameset) int) variableFunc {
		return func(s *station) int {
			if n, ok := s.nameset(); ok {
				return get(n)
			}
			return 0
		}
	}
	return family{
		commands: map[string]command{
			"nameset": {compile: compileNameset},
			"setname": {compile: compileSetname},
			"getname": {compile: compileGetname},
			"names":   {compile: compileNames},
			"addname": {compile: compileAddname},
			"delname": {compile: compileDelname},
			"rename":  {compile: compileRename},
			"addrecs": {compile: compileAddrecs},
			"delrecs": {compile: compileDelrecs},
		},
		variables: map[string]variableFunc{
			"zinfo":   ofNameset(func(n nameset) int { return n.entry().Info }),
			"znindex": ofNameset(func(n nameset) int { return n.index + 1 }),
			"znscpn":  ofNameset(nameset.characters),
			"znsnams": ofNameset(func(n nameset) int { return len(n.Entries()) }),
			"znsrecs": ofNameset(nameset.records),
			"znsmaxn": ofNameset(func(nameset) int { return mostNames }),
			"znsmaxr": ofNameset(func(nameset) int { return mostRecords }),
		},
	}
}

const (
	mostNames = 10000
	infoMask  = 1<<24 - 1
)

var usualNameset = ledger.Shape{Words: leastRecord, Characters: ledger.MostCharacters}

// What zreturn is after -setname-.
const (
	matchedExactly = iota - 1
	matchedOne
	matchedSeveral
	matchedNone
	nothingToMatch // no nameset is attached
)

// A nameset is the attached file as one station sees it, until that next waits.
type nameset struct {
	*ledger.File
	s     *station
	index int // of the selected name, or -1
}

// nameset reports false if no file is attached, or a dataset is. One that has
// not been made counts as an empty nameset.
func (s *station) nameset() (nameset, bool) {
	f := s.attachedFile()
	if f == nil || f.Words > 0 && f.Characters == 0 {
		return nameset{}, false
	}
	index, found := f.Find(s.site.visit.attached().selected)
	s.owe(20)
	if !found {
		index = -1
	}
	return nameset{f, s, index}, true
}

func (n nameset) characters() int { return cmp.Or(n.Shape, usualNameset).Characters }

// entry returns the selected name, or a blank one.
func (n nameset) entry() ledger.Entry {
	if n.index < 0 {
		return ledger.Entry{}
	}
	return n.Entries()[n.index]
}

func (n nameset) records() (sum int) {
	n.s.owe(len(n.Entries()) / 4)
	for _, e := range n.Entries() {
		sum += e.Records
	}
	return sum
}

// name evaluates as much of a string as a name has room for.
func (n nameset) name(text characters) (name ledger.Name) {
	sixbit.Pack(name[:], text.codes(n.s, n.characters()))
	return name
}

func (n nameset) choose(name ledger.Name) { n.s.site.visit.attach().selected = name }

// compileNameset makes a nameset, if there is none, and attaches it. It takes a
// name, and perhaps the words in a record and the characters in a name.
func compileNameset(c *compiler, t tag) op {
	items := c.args(t, 1, 3)
	name := c.fileName(items[0], "a nameset")
	var given ledger.Shape
	if len(items) > 1 {
		given.Words = c.recordSize(items[1])
	}
	if len(items) > 2 {
		given.Characters = c.constant(items[2])
		if given.Characters < 1 || given.Characters > ledger.MostCharacters {
			c.failf(items[2], "a name has from 1 to %d characters", ledger.MostCharacters)
		}
	}
	return func(s *station) {
		s.attachFile(name(s), given.Words, access{})
		n, ok := s.nameset()
		ok = ok && (n.Characters == 0 || cmp.Or(given.Characters, n.Characters) == n.Characters)
		if ok {
			old := cmp.Or(n.Shape, usualNameset)
			s.must(n.Reshape(ledger.Shape{Words: cmp.Or(given.Words, old.Words), Characters: cmp.Or(given.Characters, old.Characters)}))
		} else {
			s.site.visit.dataset = ""
		}
		s.zreturn = truth(ok)
	}
}

// compileSetname takes a name or its beginning, nextname, backname or a blank tag.
func compileSetname(c *compiler, t tag) op {
	find := func(nameset) (index, result int) { return -1, matchedExactly }
	if items := c.args(t, 0, 1); len(items) == 1 {
		switch text := items[0].String(); {
		case text == "nextname" && !c.defined(text):
			find = nameset.next
		case text == "backname" && !c.defined(text):
			find = nameset.previous
		default:
			name := c.chars(items[0])
			find = func(n nameset) (int, int) { return n.match(n.name(name)) }
		}
	}
	return func(s *station) {
		n, ok := s.nameset()
		s.zreturn = nothingToMatch
		if ok {
			n.index, s.zreturn = find(n)
			n.choose(n.entry().Name)
		}
	}
}

// next goes on from where the selected name is, or was until another station deleted it.
func (n nameset) next() (index, result int) {
	index, found := n.Find(n.s.site.visit.attached().selected)
	if found {
		index++
	}
	return n.at(index)
}

func (n nameset) previous() (index, result int) {
	index = len(n.Entries())
	if from := n.s.site.visit.attached().selected; from != (ledger.Name{}) {
		index, _ = n.Find(from)
	}
	return n.at(index - 1)
}

func (n nameset) at(index int) (_, result int) {
	if index < 0 || index >= len(n.Entries()) {
		return -1, matchedNone
	}
	return index, matchedExactly
}

// match finds a name, or else the first that begins with it.
func (n nameset) match(name ledger.Name) (index, result int) {
	index, found := n.Find(name)
	start := bytes.TrimRight(sixbit.Unpack(name[:], ledger.MostCharacters), "\x00")
	begins := func(i int) bool {
		return i < len(n.Entries()) && bytes.Equal(start, sixbit.Unpack(n.Entries()[i].Name[:], len(start)))
	}
	switch {
	case found:
		return index, matchedExactly
	case len(start) == 0 || !begins(index):
		return -1, matchedNone
	case begins(index + 1):
		return index, matchedSeveral
	}
	return index, matchedOne
}

// compileGetname stores the selected name, and perhaps its extra information.
func compileGetname(c *compiler, t tag) op {
	items := c.args(t, 1, 2)
	to, info := c.wholeVariable(items[0]), each(items[1:], c.variable)
	return func(s *station) {
		n, ok := s.nameset()
		if !ok {
			s.failf("no nameset is attached")
		}
		e := n.entry()
		copy(to.text(s, n.characters()), e.Name[:])
		if len(info) > 0 {
			info[0].setInt(s, e.Info)
		}
	}
}

// compileNames takes "first name's position,buffer,its length,count". Each name
// in the buffer is followed by a word with its records and extra information.
func compileNames(c *compiler, t tag) op {
	const recordsShift = word.Bits - 15
	items := c.args(t, 4, 4)
	from, to, room, count := c.expr(items[0]), c.wholeVariable(items[1]), c.expr(items[2]), c.variable(items[3])
	return func(s *station) {
		first, buffer, stored := from.int(s), to.words(s, room.int(s)), 0
		switch n, ok := s.nameset(); {
		case !ok:
			s.zreturn = noNameset
		case first < 1 || first > len(n.Entries()):
			s.zreturn = outOfRange
		default:
			size := sixbit.Words(n.characters())
			stored, s.zreturn = min(len(n.Entries())-(first-1), len(buffer)/(size+1)), -1
			for i, e := range n.Entries()[first-1:][:stored] {
				words := buffer[i*(size+1):]
				copy(words, e.Name[:size])
				words[size] = word.Word(e.Records)<<recordsShift | word.Word(e.Info&infoMask)
			}
		}
		count.setInt(s, stored)
	}
}
